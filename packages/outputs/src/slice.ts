// The plane in which a picture shows a problem in space.
import type { Layout } from '@huygens/core';
import type { Posed } from './numbers.ts';

const PROBES = 64;
/** Shares of the geometry's width, each tried only if no plane at the one before cuts anything. */
const LEVELS = [0.5, 0.25, 0.1, 0.37];
/** A plane is given up for a later one only if that is this much better. */
const LOYALTY = 1.3;

export interface Slice {
  /** The axis across it, and its coordinate there. */
  readonly axis: number;
  readonly level: number;
}

/** How often the region changes between neighbouring points of a grid a little wider than the geometry. */
function crossingsOf({ bounds: { min, max }, locate }: Layout, { axis, level }: Slice): number {
  const count = PROBES ** 2;
  const position = min.map((low, own) => {
    const stride = own === (axis + 1) % 3 ? 1 : PROBES;
    const share = (i: number): number => ((Math.floor(i / stride) % PROBES) - 0.5) / (PROBES - 2);
    return new Float64Array(count).map((_, i) => (own === axis ? level : low + share(i) * (max[own] - low)));
  });
  const regions = locate({ count, position });
  const differs = (i: number, other: number): number => Number(other >= 0 && regions[i] !== regions[other]);
  return regions.reduce((sum, _, i) => sum + differs(i, i - 1) + differs(i, i - PROBES), 0);
}

/** A plane through the middle that cuts the most surface, and along which a plane wave travels. Level ones come first. */
export function sliceOf({ layout, incident }: Pick<Posed, 'layout' | 'incident'>): Slice {
  const { min, max } = layout.bounds;
  const direction = incident.find((field) => field.direction)?.direction ?? [0, 0, 0];
  const at = (axis: number, share: number): Slice => ({ axis, level: min[axis] * (1 - share) + max[axis] * share });
  for (const share of layout.regions[0].bounded ? [] : LEVELS) {
    const scored = [2, 1, 0].map((axis) => {
      const slice = at(axis, share);
      return { slice, score: crossingsOf(layout, slice) * (1.01 - direction[axis] ** 2) };
    });
    const best = scored.reduce((a, b) => (b.score > LOYALTY * a.score ? b : a));
    if (best.score > 0) return best.slice;
  }
  return at(2, 0.5);
}
