// Boxes along the axes, and the places and sizes of cells.
import type { Bounds, Mesh, Points } from '@huygens/core';
import { range } from '@huygens/numerics/internal';

export function longestSide({ min, max }: Bounds): number {
  return Math.max(...max.map((high, axis) => high - min[axis]));
}

/** How far a coordinate lies beyond the box; 0 within it. */
export function beyond({ min, max }: Bounds, axis: number, x: number): number {
  return Math.max(0, min[axis] - x, x - max[axis]);
}

/** How far the box must be widened to hold a point. */
export function distanceFrom(box: Bounds, { position }: Points, index: number): number {
  let distance = 0;
  for (let axis = 0; axis < position.length; axis++) {
    distance = Math.max(distance, beyond(box, axis, position[axis][index]));
  }
  return distance;
}

export function centresOf({ count, corners, vertices }: Mesh, cells: Int32Array): Points {
  const perCell = corners.length / count;
  const position = vertices.position.map((axis) => {
    const centres = new Float64Array(cells.length);
    for (let i = 0; i < cells.length; i++) {
      for (let at = perCell * cells[i], end = at + perCell; at < end; at++) centres[i] += axis[corners[at]] / perCell;
    }
    return centres;
  });
  return { count: cells.length, position };
}

/** The centre of each cell, and a radius about it that holds the cell. */
export function ballsOf(mesh: Mesh): Points & { readonly radius: Float64Array } {
  const { count, corners, vertices } = mesh;
  const perCell = corners.length / count;
  const { position } = centresOf(mesh, range(count));
  const radius = new Float64Array(count);
  for (let at = 0; at < corners.length; at++) {
    const cell = Math.floor(at / perCell);
    let square = 0;
    for (let axis = 0; axis < position.length; axis++) {
      square += (vertices.position[axis][corners[at]] - position[axis][cell]) ** 2;
    }
    radius[cell] = Math.max(radius[cell], Math.sqrt(square));
  }
  return { count, position, radius };
}

export function distanceTo(at: readonly number[], { position }: Points, index: number): number {
  let square = 0;
  for (let axis = 0; axis < at.length; axis++) square += (position[axis][index] - at[axis]) ** 2;
  return Math.sqrt(square);
}

/** Rises from 0 at t = 0 to 1 at t = 1, with three continuous derivatives. */
export function smoothStep(t: number): { value: number; slope: number } {
  const s = Math.min(1, Math.max(0, t));
  const [square, hump] = [s * s, s * (1 - s)];
  return { value: square * square * (35 + s * (-84 + s * (70 - 20 * s))), slope: 140 * hump * hump * hump };
}
