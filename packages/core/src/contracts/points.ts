export type Dimension = 2 | 3;

/** One array for each axis. */
export type Axes = readonly Float64Array[];

export interface Points {
  readonly count: number;
  readonly position: Axes;
  /**
   * What rounding took from `position`: a point lies at position + residue. It keeps apart nodes that crowd a corner.
   * Take differences as (position - position) + (residue - residue).
   */
  readonly residue?: Axes;
  /** Unit vectors. */
  readonly normal?: Axes;
  /** Of the wall, at the nodes of a quadrature. It is 1 on the unit circle. */
  readonly curvature?: Float64Array;
}

/** One number for each point; real if `im` is left out. */
export interface Values {
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

/**
 * Values of a function at points, with its gradient (one entry for each axis) if that was asked for.
 * A vector's components lie one after another in each array, `count` entries apart.
 */
export interface Samples {
  readonly value: Values;
  readonly gradient?: readonly Values[];
  /** The equation's companions, in its order. A field gives them along with the gradient. */
  readonly companions?: readonly Values[];
  /** H, which a field of an electromagnetic equation always gives. Such a field may lack the gradient. */
  readonly magnetic?: Values;
}

export interface Bounds {
  readonly min: readonly number[];
  readonly max: readonly number[];
}
