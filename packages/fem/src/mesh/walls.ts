import type { Edge, Point2, Wall } from '@huygens/core';

/** It is measured from the nearer end, so that points near a corner keep their accuracy. */
export function pointOn(edge: Edge, t: number): Point2 {
  const from = t <= 0.5 ? 'start' : 'end';
  const { x, y } = edge.sample(Float64Array.of(Math.min(t, 1 - t)), from);
  return [edge[from][0] + x[0], edge[from][1] + y[0]];
}

const PROBES = [0, 0.137, 0.291, 0.5, 0.618, 0.853, 1];

/** Whether it is a line at constant speed. */
export function isStraight({ edge, length }: Wall): boolean {
  const { dx, dy } = edge.sample(Float64Array.from([...PROBES, ...(edge.knots ?? [])]), 'start');
  return dx.every((_, i) => Math.hypot(dx[i] - dx[0], dy[i] - dy[0]) <= 1e-12 * length);
}
