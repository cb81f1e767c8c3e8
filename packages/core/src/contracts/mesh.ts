import type { Points } from './points.ts';

export type CellShape = 'triangle' | 'quadrilateral' | 'tetrahedron';

/** The `side` of a facet where a mesh cuts open space off. */
export const TRUNCATION = -1;

/** The edges (2D) or triangles (3D) of a mesh that lie on the layout's sides, those between materials too. */
export interface Facets {
  readonly count: number;
  /** Two or three vertices each, in any order. */
  readonly corners: Int32Array;
  /** An index into the layout's `walls` in 2D and `faces` in 3D, or `TRUNCATION`. */
  readonly side: Int32Array;
  /** In 2D, each corner's parameter on its wall's edge, by which cells follow a curve. */
  readonly parameter?: Float64Array;
}

/** Conforming cells of one shape. Each winds anticlockwise, or has a positive volume, once its `bends` are applied. */
export interface Mesh {
  readonly shape: CellShape;
  readonly vertices: Points;
  readonly count: number;
  /** Three or four vertices for each cell. */
  readonly corners: Int32Array;
  /** The layout's region of each cell. */
  readonly region: Int32Array;
  readonly facets: Facets;
  /** The edges that a file of the second order bends: two vertices each, and the point midway along. */
  readonly bends?: { readonly ends: Int32Array; readonly middle: Points };
}
