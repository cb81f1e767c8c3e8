import type { Axes } from './points.ts';

/** Points of a patch, with their derivatives in its parameters. The normal du × dv points out of the shape. */
export interface PatchSamples {
  readonly position: Axes;
  readonly du: Axes;
  readonly dv: Axes;
}

/**
 * A smooth map of the triangle (0, 0), (1, 0), (0, 1), or of the unit square, whose corners are taken anticlockwise from
 * (0, 0). Edge i runs from corner i to the next. Neighbouring patches meet along whole edges.
 */
export interface Patch {
  readonly shape: 'triangle' | 'quadrilateral';
  /** If the map is a polynomial: its total degree. A flat triangle or a parallelogram has 1. */
  readonly degree?: number;
  /** Patches of a layout that are joined, through any others, have the same number here. */
  readonly shell: number;
  /** The number of handles of that shell: 1 for a torus. */
  readonly genus: number;
  /** For each edge, the angle between the normals on its two sides: 0 where the surface is smooth, negative in a groove. */
  readonly folds: readonly number[];
  /** For each edge, whether another face lies beyond it, so that the condition may change. */
  readonly borders: readonly boolean[];
  /** For each corner, the size of the largest fold of any edge that ends there, or the like for the tip of a cone. */
  readonly tips: readonly number[];
  sample(u: Float64Array, v: Float64Array): PatchSamples;
}
