import type { Point2 } from '@huygens/core';

export const EPSILON = Number.EPSILON;

/** Points that are closer than this share of a shape's size are meant to be one. */
export const COINCIDENCE = 1e-12;

/** The scale of a shape. */
export interface Extent {
  /** The diagonal of its bounding box. */
  readonly size: number;
  /** What rounding may do to one of its points. */
  readonly rounding: number;
}

export function extentOf(points: Iterable<Point2>): Extent {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  const size = Math.hypot(right - left, top - bottom);
  return { size, rounding: 4 * EPSILON * (size + Math.max(-left, right, -bottom, top)) };
}

/** The distance below which points of two shapes, or of one, coincide. */
export function coincidence(a: Extent, b: Extent = a): number {
  return COINCIDENCE * Math.min(a.size, b.size) + 4 * Math.max(a.rounding, b.rounding);
}

export function distance(a: Point2, b: Point2): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** Math.hypot is several times slower, and lengths here are far from overflow. */
export function norm(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}
