// Laplacian smoothing that never spoils the worst cell round a vertex.
import type { Draft } from './draft.ts';
import { next, previous, triangleOf } from './triangulation.ts';

const SWEEPS = 3;
/** Moves shorter than this share of an edge are not worth their cost. */
const SLIGHT = 0.02;

/** The squared sine of the least angle between a point and the ring round it; negative if a cell is inverted. */
function worstAngle({ x, y }: Draft, ring: readonly number[], count: number, px: number, py: number): number {
  let worst = 1;
  for (let i = 0; i < count; i++) {
    const b = ring[i + 1 < count ? i + 1 : 0];
    const ax = x[ring[i]] - px;
    const ay = y[ring[i]] - py;
    const bx = x[b] - px;
    const by = y[b] - py;
    const cross = ax * by - ay * bx;
    const first = ax * ax + ay * ay;
    const second = bx * bx + by * by;
    const third = (ax - bx) ** 2 + (ay - by) ** 2;
    worst = Math.min(worst, (cross * Math.abs(cross)) / Math.max(first * second, second * third, third * first));
  }
  return worst;
}

export function smooth(draft: Draft): void {
  const { x, y, corner, twin, region, track } = draft;
  const leaving = new Int32Array(x.length);
  for (let edge = 0; edge < corner.length; edge++) if (region[triangleOf(edge)] >= 0) leaving[corner[edge]] = edge;
  const restless = new Uint8Array(x.length).fill(1);
  const ring: number[] = [];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let vertex = draft.given; vertex < x.length; vertex++) {
      if (track[vertex] >= 0 || !restless[vertex]) continue;
      restless[vertex] = 0;
      let count = 0;
      let dx = 0;
      let dy = 0;
      let edge = leaving[vertex];
      do {
        const other = (ring[count++] = corner[next(edge)]);
        dx += x[other] - x[vertex];
        dy += y[other] - y[vertex];
        edge = twin[previous(edge)];
      } while (edge !== leaving[vertex]);
      if (dx * dx + dy * dy < (SLIGHT * count * draft.distance(vertex, ring[0])) ** 2) continue;
      const before = worstAngle(draft, ring, count, x[vertex], y[vertex]);
      for (let share = 1 / count; share > 0.4 / count; share /= 2) {
        if (worstAngle(draft, ring, count, x[vertex] + share * dx, y[vertex] + share * dy) <= before) continue;
        x[vertex] += share * dx;
        y[vertex] += share * dy;
        for (let i = 0; i < count; i++) restless[ring[i]] = 1;
        break;
      }
    }
  }
}
