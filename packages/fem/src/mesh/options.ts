import type { Bounds, Vertex } from '@huygens/core';

/** Within `radius` of a point, cells shrink to size × (r / radius)^(1 - exponent). */
export interface Grading {
  /** From 1, for no grading, down toward 0. */
  readonly exponent: number;
  readonly radius: number;
  /** The size at which grading stops. If left out, that of a cell as large as its distance from the point. */
  readonly smallest?: number;
}

export interface MeshOptions {
  /** The length that edges should have. */
  readonly size: number | ((region: number, x: number, y: number) => number);
  /** By how much the size may grow over a unit of distance; 0.3 if left out. */
  readonly gradation?: number;
  /** The angle by which a wall may turn along one facet; 0.4 if left out, and never above 0.5. */
  readonly turn?: number;
  readonly corners?: (vertex: Vertex) => Grading | undefined;
  /** They become vertices, save those where there is no field. */
  readonly points?: readonly { readonly at: readonly number[]; readonly grading?: Grading }[];
  /** For open space: nested rectangles round the shapes, the innermost first. The last one cuts the mesh off. */
  readonly frames?: readonly Bounds[];
  readonly maxCells?: number;
}
