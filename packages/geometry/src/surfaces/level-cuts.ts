// Cuts a patch exactly along planes of constant z. A cell in which z rises along one family of lines is cut into strips
// that each contour crosses from side to side; any other is quartered first (after Saye 2015).
import type { Patch, PatchSamples } from '@huygens/core';
import {
  between,
  type Cell,
  contourOf,
  extremeOf,
  latticeOf,
  meetingsOf,
  type Place,
  sampleAt,
  within,
} from './heights.ts';

/** The least rise along the lines, as a share of the steepest slope in the cell. */
const STEADY = 0.2;
/** Only a saddle that lies on a level is quartered this often, and what is left of it has no area to speak of. */
const MOST_QUARTERINGS = 16;
/** In the parameters. */
const SAME = 1e-9;
const LEAST_PART = 1e-3;

export const CORNERS: Readonly<Record<Patch['shape'], readonly Place[]>> = {
  triangle: [
    [0, 0],
    [1, 0],
    [0, 1],
  ],
  quadrilateral: [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
};

/** Points of a curve in the parameters, with its derivatives in s. */
type Border = (lines: readonly number[]) => { at: Place; along: Place }[];

const minus = (a: Place, b: Place): Place => [a[0] - b[0], a[1] - b[1]];

function straight(from: Place, to: Place): Border {
  return (lines) => lines.map((s) => ({ at: between(from, to, s), along: minus(to, from) }));
}

function contour(patch: Patch, cell: Cell, level: number): Border {
  const [across, up] = [minus(cell[1], cell[0]), minus(cell[3], cell[0])];
  return (lines) => {
    const places = contourOf(patch, cell, lines, level).map((t, i) => within(cell, lines[i], t));
    const { du, dv } = sampleAt(patch, places);
    return places.map((at, i) => {
      const climb = -(du[2][i] * across[0] + dv[2][i] * across[1]) / (du[2][i] * up[0] + dv[2][i] * up[1]);
      return { at, along: [across[0] + climb * up[0], across[1] + climb * up[1]] };
    });
  };
}

/** What lies between two borders, for s from `first` to `last`. */
function ruled(patch: Patch, lower: Border, upper: Border, first: number, last: number): Patch {
  const frames = (u: ArrayLike<number>, v: ArrayLike<number>): Place[][] => {
    const lines = [...new Set(Array.from(u))];
    const [lows, highs] = [lower, upper].map((border) => border(lines.map((share) => first + share * (last - first))));
    const numbers = new Map(lines.map((share, index) => [share, index]));
    return Array.from(u, (share, i) => {
      const [low, high] = [lows[numbers.get(share)!], highs[numbers.get(share)!]];
      const along = between([0, 0], between(low.along, high.along, v[i]), last - first);
      return [between(low.at, high.at, v[i]), along, minus(high.at, low.at)];
    });
  };
  const sample = (u: Float64Array, v: Float64Array): PatchSamples => {
    const found = frames(u, v);
    const { position, du, dv } = sampleAt(
      patch,
      found.map(([at]) => at),
    );
    const along = (k: number): Float64Array[] =>
      du.map((axis, index) => axis.map((own, i) => own * found[i][k][0] + dv[index][i] * found[i][k][1]));
    return { position, du: along(1), dv: along(2) };
  };
  const rim = frames([0, 0.4, 1, 1, 1, 0.4, 0, 0], [0, 0, 0, 0.5, 1, 1, 1, 0.5]).map(([at]) => at);
  const corners = CORNERS[patch.shape];
  const isSame = (a: Place, b: Place): boolean => Math.hypot(...minus(a, b)) < SAME;
  const edges = [0, 2, 4, 6].map((start) =>
    corners.findIndex((from, edge) => {
      const [x, y] = minus(corners[(edge + 1) % corners.length], from);
      const points = [rim[start], rim[start + 1], rim[(start + 2) % rim.length]];
      return (
        !isSame(points[0], points[2]) &&
        points.every(([a, b]) => Math.abs(x * (b - from[1]) - y * (a - from[0])) < SAME)
      );
    }),
  );
  return {
    shape: 'quadrilateral',
    degree: patch.degree === 1 ? 2 : undefined,
    shell: patch.shell,
    genus: patch.genus,
    folds: edges.map((edge) => patch.folds[edge] ?? 0),
    borders: edges.map((edge) => patch.borders[edge] ?? false),
    tips: [0, 2, 4, 6].map((at) => patch.tips[corners.findIndex((corner) => isSame(corner, rim[at]))] ?? 0),
    sample,
  };
}

/** Where a piece narrows to a point, that is put at u = 1, as it is for a triangle. */
function piecesBetween(patch: Patch, lower: Border, upper: Border, first: number, last: number): Patch[] {
  const [lows, highs] = [lower([first, last]), upper([first, last])];
  const [opens, closes] = lows.map(({ at }, end) => Math.hypot(...minus(highs[end].at, at)) < SAME);
  if (!opens) return [ruled(patch, lower, upper, first, last)];
  if (!closes) return [ruled(patch, upper, lower, last, first)];
  const middle = (first + last) / 2;
  return [ruled(patch, upper, lower, middle, first), ruled(patch, lower, upper, middle, last)];
}

function cellOf(corners: readonly Place[], turn = 0): Cell {
  const [a, b, c, d] = corners.map((_, index) => corners[(index + turn) % corners.length]);
  return corners.length === 3 ? [a, b, b, c] : [a, b, c, d];
}

/** The cell with these corners along whose lines z rises most steadily, if it does so well enough. */
function risingCell(patch: Patch, corners: readonly Place[]): Cell | undefined {
  const { du, dv } = sampleAt(patch, latticeOf(cellOf(corners)));
  const slopes = (step: Place): number[] =>
    Array.from(du[2], (_, i) => {
      const tangent = du.map((axis, k) => axis[i] * step[0] + dv[k][i] * step[1]);
      return tangent[2] / Math.hypot(...tangent);
    });
  const options = corners.flatMap((_, turn) => {
    const cell = cellOf(corners, turn);
    // A triangle cannot be turned by half, so it is also tried in a mirror.
    const mirrored: Cell[] = corners.length === 3 ? [[cell[3], cell[2], cell[1], cell[0]]] : [];
    return [cell, ...mirrored].map((own) => ({ cell: own, slopes: slopes(minus(own[3], own[0])) }));
  });
  const steepest = Math.max(...options.flatMap((option) => option.slopes));
  const best = options.reduce((a, b) => (Math.min(...b.slopes) > Math.min(...a.slopes) ? b : a));
  return Math.min(...best.slopes) >= STEADY * steepest ? best.cell : undefined;
}

function quarters(corners: readonly Place[]): Place[][] {
  const middles = corners.map((corner, index) => between(corner, corners[(index + 1) % corners.length], 0.5));
  const centre = corners.length === 4 ? [between(middles[0], middles[2], 0.5)] : [];
  const parts = corners.map((corner, index) => [corner, middles[index], ...centre, middles.at(index - 1)!]);
  return corners.length === 4 ? parts : [...parts, middles];
}

function strips(patch: Patch, cell: Cell, levels: readonly number[], slack: number): Patch[] {
  const [a, b, c, d] = cell;
  const met = [...meetingsOf(patch, a, b, levels, slack), ...meetingsOf(patch, d, c, levels, slack)];
  const inner = met.sort((x, y) => x - y).filter((s, index) => s - (met[index - 1] ?? 0) > SAME && s < 1 - SAME);
  const [across, up] = [minus(b, a), minus(d, a)];
  const isMirrored = across[0] * up[1] < across[1] * up[0];
  return [...inner, 1].flatMap((last, index) => {
    const first = inner[index - 1] ?? 0;
    const [low, high] = sampleAt(
      patch,
      [0, 1].map((t) => within(cell, (first + last) / 2, t)),
    ).position[2];
    const crossing = levels.filter((level) => level > low + slack && level < high - slack);
    const borders = [straight(a, b), ...crossing.map((level) => contour(patch, cell, level)), straight(d, c)];
    if (isMirrored) borders.reverse();
    return borders.slice(1).flatMap((upper, at) => piecesBetween(patch, borders[at], upper, first, last));
  });
}

/** A node where a surface touches an interface would meet its own image, so that place is put on the edges of pieces. */
function partedAt(patch: Patch, [u, v]: Place, level: number, slack: number): Patch[] {
  const heights = sampleAt(patch, [
    [0, v],
    [1, v],
    [u, 0],
    [u, 1],
  ]).position[2];
  const [inU, inV] = [u, v].map((place, axis) => {
    const leaves = heights.slice(2 * axis, 2 * axis + 2).every((z) => Math.abs(z - level) > slack);
    return leaves && Math.min(place, 1 - place) > LEAST_PART ? [0, place, 1] : [0, 1];
  });
  if (patch.shape === 'triangle' || inU.length + inV.length === 4) return [patch];
  const lines = inV.map((t) => straight([0, t], [1, t]));
  return inU
    .slice(1)
    .flatMap((last, i) => lines.slice(1).map((upper, j) => ruled(patch, lines[j], upper, inU[i], last)));
}

/** Patches that cover this one, and that no level crosses by more than `slack`. The levels increase. */
export function cutAtLevels(patch: Patch, levels: readonly number[], slack: number): Patch[] {
  const cut = (corners: readonly Place[], depth: number): Patch[] => {
    const whole = cellOf(corners);
    const extremes = [-1, 1].map((sign) => extremeOf(patch, whole, sign, levels));
    const [low, high] = extremes.map(({ height }) => height);
    const crossing = levels.filter((level) => level > low + slack && level < high - slack);
    if (crossing.length === 0 && depth === 0) {
      const touching = extremes.find(({ height }) => levels.some((level) => Math.abs(height - level) <= slack));
      return touching ? partedAt(patch, touching.at, touching.height, slack) : [patch];
    }
    if (crossing.length === 0 || depth === MOST_QUARTERINGS) return strips(patch, whole, [], slack);
    const rising = risingCell(patch, corners);
    return rising ? strips(patch, rising, crossing, slack) : quarters(corners).flatMap((part) => cut(part, depth + 1));
  };
  return cut(CORNERS[patch.shape], 0);
}
