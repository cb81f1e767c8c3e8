import type { Edge, Point2 } from '@huygens/core';

/** It is measured from the nearer end, so that points near a corner keep their accuracy. */
export function pointOn(edge: Edge, t: number): Point2 {
  const from = t <= 0.5 ? 'start' : 'end';
  const { x, y } = edge.sample(Float64Array.of(Math.min(t, 1 - t)), from);
  return [edge[from][0] + x[0], edge[from][1] + y[0]];
}
