// How clear of sharp edges a point lies. There the electric equation would admit charges that are too singular, and so
// gives way to the magnetic one. It keeps resonances away wherever else it holds.
import type { Face, Patch, Points } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';

/** In radians. At a smaller fold the densities are nearly smooth. */
const SHARP_FOLD = 0.5;
/** The band along an edge that is left to the magnetic equation, in widths of the patch. One as wide leads over. */
const BAND = 0.15;
const CURVED_PIECES = 8;
const CORNERS = {
  triangle: [
    [0, 1, 0],
    [0, 0, 1],
  ],
  quadrilateral: [
    [0, 1, 1, 0],
    [0, 0, 1, 1],
  ],
};

interface Segment {
  readonly from: readonly number[];
  readonly step: readonly number[];
  readonly band: number;
}

export function isSharp(fold: number): boolean {
  return Math.abs(fold) > SHARP_FOLD;
}

export function largestFold(face: Face): number {
  return face.patches!().reduce((most, { folds }) => Math.max(most, ...folds.map(Math.abs)), 0);
}

function segmentsOf(patch: Patch): Segment[] {
  if (!patch.folds.some(isSharp)) return [];
  const pieces = patch.degree === 1 ? 1 : CURVED_PIECES;
  const edges = patch.folds.map((_, edge) => {
    const [u, v] = CORNERS[patch.shape].map((ends) =>
      Float64Array.from(
        { length: pieces + 1 },
        (_, i) => ends[edge] + (i / pieces) * (ends[(edge + 1) % ends.length] - ends[edge]),
      ),
    );
    const { position } = patch.sample(u, v);
    return Array.from({ length: pieces }, (_, i) => ({
      from: position.map((axis) => axis[i]),
      step: position.map((axis) => axis[i + 1] - axis[i]),
    }));
  });
  const longest = Math.max(...edges.map((edge) => edge.reduce((sum, { step }) => sum + Math.hypot(...step), 0)));
  const { du, dv } = patch.sample(Float64Array.of(0.4), Float64Array.of(0.4));
  const area = Math.hypot(...[1, 2, 0].map((i) => du[i][0] * dv[(i + 1) % 3][0] - du[(i + 1) % 3][0] * dv[i][0]));
  const band = (BAND * area) / longest / (patch.shape === 'triangle' ? 2 : 1);
  return edges
    .filter((_, edge) => isSharp(patch.folds[edge]))
    .flatMap((edge) => edge.map((piece) => ({ ...piece, band })));
}

function distanceTo({ from, step }: Segment, point: readonly number[]): number {
  const offset = point.map((x, axis) => x - from[axis]);
  const along = offset.reduce((sum, x, axis) => sum + x * step[axis], 0) / Math.hypot(...step) ** 2;
  const share = along > 0 ? Math.min(1, along) : 0;
  return Math.hypot(...offset.map((x, axis) => x - share * step[axis]));
}

/** From 0 near a sharp edge of these faces to 1 well away from all. */
export function clearanceFrom(faces: readonly Face[]): (points: Points) => Float64Array {
  const segments = faces.flatMap((face) => face.patches!().flatMap(segmentsOf));
  if (segments.length === 0) return ({ count }) => new Float64Array(count).fill(1);
  const index = new SpatialIndex({
    position: [0, 1, 2].map((axis) => Float64Array.from(segments, ({ from, step }) => from[axis] + step[axis] / 2)),
    radius: Float64Array.from(segments, ({ step, band }) => Math.hypot(...step) / 2 + 2 * band),
  });
  const known = new WeakMap<Points, Float64Array>();
  return (points) => {
    const [xs, ys, zs] = points.position;
    const clearance = (x: number, i: number): number =>
      index.found
        .subarray(0, index.within(0, x, ys[i], zs[i]))
        .reduce(
          (least, near) => Math.min(least, distanceTo(segments[near], [x, ys[i], zs[i]]) / segments[near].band - 1),
          1,
        );
    if (!known.has(points))
      known.set(
        points,
        xs.map((x, i) => Math.max(0, clearance(x, i))),
      );
    return known.get(points)!;
  };
}
