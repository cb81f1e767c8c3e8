// A graded mesh adapts only wall by wall. Its forecast holds where corners are the sole difficulty.
import type { Layout } from '@huygens/core';
import { MOST_UPSAMPLING, upsamplingFor } from '../kress/oversampling.ts';

/** With more walls than this, looking for narrows would cost too much. */
const MOST_WALLS = 24;
const SEGMENTS = 8;
/** In wall lengths: a wall that is nearer than this to one that it does not meet forms a narrow. */
const NARROW = 0.08;

type Polyline = readonly (readonly [number, number])[];

function distanceTo(line: Polyline, [x, y]: readonly [number, number]): number {
  let least = Infinity;
  for (let index = 1; index < line.length; index++) {
    const [ax, ay] = line[index - 1];
    const dx = line[index][0] - ax;
    const dy = line[index][1] - ay;
    const t = Math.min(1, Math.max(0, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy)));
    least = Math.min(least, (x - ax - t * dx) ** 2 + (y - ay - t * dy) ** 2);
  }
  return Math.sqrt(least);
}

function hasNarrows({ walls, vertices }: Layout): boolean {
  const parameters = Float64Array.from({ length: SEGMENTS + 1 }, (_, index) => index / SEGMENTS);
  const lines = walls.map(({ edge }): Polyline => {
    const { x, y } = edge.sample(parameters, 'start');
    return Array.from(x, (offset, index) => [edge.start[0] + offset, edge.start[1] + y[index]]);
  });
  const meeting = new Set(
    vertices.flatMap(({ ends }) => ends.flatMap((one) => ends.map((other) => one.wall * walls.length + other.wall))),
  );
  return walls.some(({ length }, wall) =>
    lines.some(
      (other, index) =>
        index !== wall &&
        !meeting.has(wall * walls.length + index) &&
        other.some((point) => distanceTo(lines[wall], point) < NARROW * length),
    ),
  );
}

/** False for smooth curves, on which grading is wasted, and for splines, materials, cusps and narrows. */
export function suitsGrading(layout: Layout): boolean {
  const { walls, vertices, regions } = layout;
  if (vertices.length === 0 || regions.length > 1 || walls.length > MOST_WALLS) return false;
  if (walls.some(({ edge }) => edge.breaks?.length)) return false;
  return upsamplingFor(layout) < MOST_UPSAMPLING && !hasNarrows(layout);
}
