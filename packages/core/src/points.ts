// Small operations on points and boxes that plugins share.
import type { Bounds, Points } from './contracts/points.ts';
import { gather } from './values.ts';

export function gatherPoints({ position, residue, normal }: Points, indices: ArrayLike<number>): Points {
  const pick = (axis: Float64Array): Float64Array => gather(axis, indices);
  return {
    count: indices.length,
    position: position.map(pick),
    residue: residue?.map(pick),
    normal: normal?.map(pick),
  };
}

/** Consecutive points, sharing their storage. */
export function slicePoints(points: Points, start: number, end: number): Points {
  const { position, residue, normal, curvature } = points;
  const cut = (axis: Float64Array): Float64Array => axis.subarray(start, end);
  const part = {
    count: end - start,
    position: position.map(cut),
    residue: residue?.map(cut),
    normal: normal?.map(cut),
  };
  return curvature ? { ...part, curvature: cut(curvature) } : part;
}

export function pointsFrom(rows: readonly (readonly number[])[], dimension = rows[0]?.length ?? 2): Points {
  const position = Array.from({ length: dimension }, (_, axis) => Float64Array.from(rows, (row) => row[axis]));
  return { count: rows.length, position };
}

export function boundsOf({ position }: Points): Bounds {
  return {
    min: position.map((axis) => axis.reduce((least, x) => Math.min(least, x), Infinity)),
    max: position.map((axis) => axis.reduce((most, x) => Math.max(most, x), -Infinity)),
  };
}

export function widened({ min, max }: Bounds, margin: number): Bounds {
  return { min: min.map((low) => low - margin), max: max.map((high) => high + margin) };
}

/** The least box round one or more. */
export function hullOf(boxes: readonly Bounds[]): Bounds {
  return boxes.reduce((hull, { min, max }) => ({
    min: hull.min.map((low, axis) => Math.min(low, min[axis])),
    max: hull.max.map((high, axis) => Math.max(high, max[axis])),
  }));
}

export function diameterOf({ min, max }: Bounds): number {
  return Math.hypot(...min.map((low, axis) => max[axis] - low));
}
