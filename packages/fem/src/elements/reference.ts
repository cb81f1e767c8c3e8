import type { CellShape } from '@huygens/core';

export type Vector = readonly number[];

/** The cell of which all cells of one shape are images. */
export interface ReferenceCell {
  readonly shape: CellShape;
  readonly corners: readonly Vector[];
  /** The corners of each facet, anticlockwise round the cell in 2D and as seen from outside in 3D. */
  readonly facets: readonly Vector[];
  readonly centre: Vector;
}

// prettier-ignore
export const REFERENCE: Readonly<Record<CellShape, ReferenceCell>> = {
  triangle: {
    shape: 'triangle',
    corners: [[0, 0], [1, 0], [0, 1]],
    facets: [[0, 1], [1, 2], [2, 0]],
    centre: [1 / 3, 1 / 3],
  },
  quadrilateral: {
    shape: 'quadrilateral',
    corners: [[0, 0], [1, 0], [1, 1], [0, 1]],
    facets: [[0, 1], [1, 2], [2, 3], [3, 0]],
    centre: [1 / 2, 1 / 2],
  },
  tetrahedron: {
    shape: 'tetrahedron',
    corners: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]],
    facets: [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]],
    centre: [1 / 4, 1 / 4, 1 / 4],
  },
};

/** Σ weights[i] × vectors[i]. */
export function combine(weights: Vector, vectors: readonly Vector[]): number[] {
  return vectors[0].map((_, axis) => vectors.reduce((sum, vector, i) => sum + weights[i] * vector[axis], 0));
}

/** The vectors from a facet's first corner to its others. */
export function tangentsOf({ corners, facets }: ReferenceCell, facet: number): Vector[] {
  const [first, ...others] = facets[facet];
  return others.map((corner) => combine([1, -1], [corners[corner], corners[first]]));
}

/** A facet's outward normal, as long as the segment or parallelogram of its tangents is large. */
export function normalOf(cell: ReferenceCell, facet: number): Vector {
  const [a, b] = tangentsOf(cell, facet);
  return b ? [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]] : [a[1], -a[0]];
}

/** The value that `make` gave when this table was first asked for the key. */
export function remembered<Key, Value>(table: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = table.get(key);
  if (value === undefined) table.set(key, (value = make()));
  return value;
}
