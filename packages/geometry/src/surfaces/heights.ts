// The height z on a patch: its range over a cell of the parameters, and where it meets given levels.
import type { Patch } from '@huygens/core';

/** A point of a patch's parameters. */
export type Place = readonly [number, number];
/** A parallelogram, anticlockwise. A triangle has its second corner twice. */
export type Cell = readonly [Place, Place, Place, Place];

const SHARES = [0, 1, 2, 3, 4, 5, 6].map((index) => index / 6);
const STATIONS = 16;
const ZOOMS = 16;
const MOST_STEPS = 60;

export function between(from: Place, to: Place, share: number): Place {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

export function within([a, b, c, d]: Cell, s: number, t: number): Place {
  return between(between(a, b, s), between(d, c, s), t);
}

export function sampleAt(patch: Patch, places: readonly Place[]): ReturnType<Patch['sample']> {
  return patch.sample(
    ...([0, 1].map((k) => Float64Array.from(places, (place) => place[k])) as [Float64Array, Float64Array]),
  );
}

export function latticeOf(cell: Cell): Place[] {
  return SHARES.flatMap((s) => SHARES.map((t) => within(cell, s, t)));
}

/** The highest point, or with the `sign` -1 the lowest, by lattices that close in on it for as long as a level is within reach. */
export function extremeOf(
  patch: Patch,
  cell: Cell,
  sign: number,
  levels: readonly number[],
): { height: number; at: Place } {
  let [best, place] = [-Infinity, cell[0]];
  for (let zoom = 0; zoom < ZOOMS; zoom++) {
    const lattice = latticeOf(cell);
    const heights = sampleAt(patch, lattice).position[2].map((z) => sign * z);
    const [least, most] = [Math.min(...heights), Math.max(...heights)];
    const at = heights.indexOf(most);
    if (most > best) [best, place] = [most, lattice[at]];
    const isInDoubt = (level: number): boolean => Math.abs(sign * level - best) < (most - least) / 4;
    if (patch.degree === 1 || !levels.some(isInDoubt)) break;

    const [[s0, s1], [t0, t1]] = [Math.floor(at / SHARES.length), at % SHARES.length].map((index) => [
      SHARES[index - 1] ?? 0,
      SHARES[index + 1] ?? 1,
    ]);
    cell = [within(cell, s0, t0), within(cell, s1, t0), within(cell, s1, t1), within(cell, s0, t1)];
  }
  return { height: sign * best, at: place };
}

function bisect(isBeyond: (share: number) => boolean, low: number, high: number): number {
  for (let step = 0; step < MOST_STEPS; step++) {
    const middle = (low + high) / 2;
    if (isBeyond(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The shares of a segment at which it crosses or touches a level. */
export function meetingsOf(patch: Patch, from: Place, to: Place, levels: readonly number[], slack: number): number[] {
  const at = (share: number): { height: number; rise: number } => {
    const { position, du, dv } = sampleAt(patch, [between(from, to, share)]);
    return { height: position[2][0], rise: du[2][0] * (to[0] - from[0]) + dv[2][0] * (to[1] - from[1]) };
  };
  const count = patch.degree === 1 ? 1 : STATIONS;
  const rises = Array.from({ length: count + 1 }, (_, index) => at(index / count).rise);
  const turns = rises.slice(1).flatMap((rise, index) => {
    const before = rises[index];
    if (rise * before > 0 || Math.abs(before) <= slack) return [];
    return [bisect((share) => at(share).rise * before <= 0, index / count, (index + 1) / count)];
  });
  const ends = [0, ...turns, 1];
  const heights = ends.map((share) => at(share).height);
  return levels.flatMap((level) =>
    ends.slice(1).flatMap((end, index) => {
      const [first, last] = [heights[index] - level, heights[index + 1] - level];
      if (Math.abs(last) <= slack) return [end];
      if (Math.abs(first) <= slack || first * last > 0) return [];
      return [bisect((share) => (at(share).height - level) * last >= 0, ends[index], end)];
    }),
  );
}

/** The shares t at which the lines s of a cell reach a level. The height rises with t. */
export function contourOf(patch: Patch, cell: Cell, lines: readonly number[], level: number): number[] {
  const [lows, highs, shares] = [0, 1, 0.5].map((share) => lines.map(() => share));
  for (let step = 0, moved = 1; step < MOST_STEPS && moved > 1e-10; step++) {
    const { position, du, dv } = sampleAt(
      patch,
      lines.map((s, i) => within(cell, s, shares[i])),
    );
    moved = 0;
    lines.forEach((s, i) => {
      const [bottom, top] = [within(cell, s, 0), within(cell, s, 1)];
      const excess = position[2][i] - level;
      const rise = du[2][i] * (top[0] - bottom[0]) + dv[2][i] * (top[1] - bottom[1]);
      if (!(rise > 0)) return;
      (excess > 0 ? highs : lows)[i] = shares[i];
      const guess = Math.min(1, Math.max(0, shares[i] - excess / rise));
      const next = guess >= lows[i] && guess <= highs[i] ? guess : (lows[i] + highs[i]) / 2;
      moved = Math.max(moved, Math.abs(next - shares[i]));
      shares[i] = next;
    });
  }
  return shares;
}
