// Panels: pieces of patches, and the ways to cut them. Neighbours need not match.
import type { Layout, Patch } from '@huygens/core';
import type { PanelShape } from './element.ts';
import type { Place } from './special-rules.ts';

/** The corners of a part of the unit triangle or square, anticlockwise. */
export type Cell = readonly Place[];

export interface Panel {
  readonly patch: Patch;
  readonly face: number;
  /** In the patch's parameters. */
  readonly corners: Cell;
  /** For each edge, whether densities are singular along it. */
  readonly sharp: readonly boolean[];
}

export const WHOLE: Readonly<Record<PanelShape, Cell>> = {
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

/** A smaller fold, in radians, leaves densities too nearly smooth to be worth grading. */
export const SHARP_FOLD = 0.5;
/** The share of a panel that is cut off along a sharp edge. */
const GRADING = 0.25;

export function shapeOf(cell: Cell): PanelShape {
  return cell.length === 3 ? 'triangle' : 'quadrilateral';
}

function between(from: Place, to: Place, share: number): Place {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/** Where a place of the unit triangle or square lies in a cell. */
export function within(cell: Cell, [a, b]: Place): Place {
  if (cell.length === 4) return between(between(cell[0], cell[1], a), between(cell[3], cell[2], a), b);
  const [[x, y], first, second] = cell;
  return [x + a * (first[0] - x) + b * (second[0] - x), y + a * (first[1] - y) + b * (second[1] - y)];
}

export function partOf(panel: Panel, cell: Cell): Panel {
  const whole = WHOLE[shapeOf(panel.corners)];
  if (cell === whole) return panel;
  const liesOn = (edge: number, [a, b]: Place): boolean => {
    const [from, to] = [whole[edge], whole[(edge + 1) % whole.length]];
    return Math.abs((to[0] - from[0]) * (b - from[1]) - (to[1] - from[1]) * (a - from[0])) < 1e-12;
  };
  const sharp = cell.map((from, index) =>
    panel.sharp.some((is, edge) => is && liesOn(edge, from) && liesOn(edge, cell[(index + 1) % cell.length])),
  );
  return { ...panel, corners: cell.map((place) => within(panel.corners, place)), sharp };
}

/** The shells on which three media meet along some edge. */
export function junctionsOf({ faces }: Layout): Set<number> {
  const [sides, found] = [new Map<number, string>(), new Set<number>()];
  for (const face of faces!) {
    const [{ shell }, own] = [face.patches!()[0], [face.inside, face.outside].sort().join()];
    if ((sides.get(shell) ?? own) !== own) found.add(shell);
    sides.set(shell, own);
  }
  return found;
}

export function evenCuts(parts: number): number[] {
  return Array.from({ length: parts + 1 }, (_, index) => index / parts);
}

/** The square, cut at these places of s and of t. */
export function grid(inS: readonly number[], inT: readonly number[]): Cell[] {
  return inS.slice(1).flatMap((right, i) =>
    inT.slice(1).map((top, j): Cell => [
      [inS[i], inT[j]],
      [right, inT[j]],
      [right, top],
      [inS[i], top],
    ]),
  );
}

/** Equal cells, so many to a side. */
export function evenCells(shape: PanelShape, parts: number): Cell[] {
  if (parts === 1) return [WHOLE[shape]];
  const squares = grid(evenCuts(parts), evenCuts(parts));
  if (shape === 'quadrilateral') return squares;
  return squares
    .flatMap(([a, b, c, d]): Cell[] => [
      [a, b, d],
      [c, d, b],
    ])
    .filter((cell) => cell.every(([a, b]) => a + b < 1 + 1e-9));
}

/** Cuts of a quadrilateral along s (direction 0) or t: toward its sharp ends, or in half if it has none. */
export function gradedCuts({ sharp }: Panel, direction: number, share = GRADING): number[] {
  const [low, high] = direction === 0 ? [sharp[3], sharp[1]] : [sharp[0], sharp[2]];
  if (low && high) return [0, 0.8 * share, 1 - 0.8 * share, 1];
  return [0, low ? share : high ? 1 - share : 0.5, 1];
}

function fromEdge(edge: number): Place[] {
  return [0, 1, 2].map((corner) => WHOLE.triangle[(edge + corner) % 3]);
}

/** The triangle, cut at the middle of an edge. */
export function bisected(edge: number): Cell[] {
  const [from, to, apex] = fromEdge(edge);
  const middle = between(from, to, 0.5);
  return [
    [from, middle, apex],
    [middle, to, apex],
  ];
}

/** The triangle, as strips along these edges, a parallelogram where two of them meet, and the rest. */
export function framed(edges: readonly boolean[], share = GRADING): Cell[] {
  const [below, beyond, left] = edges.map((wanted) => (wanted ? share : 0));
  const inner: Place[] = [
    [left, below],
    [1 - beyond - below, below],
    [left, 1 - beyond - left],
  ];
  // From each inner corner, a line runs on to the edge that leaves the corner, and one to the edge that arrives.
  const leaving: Place[] = [
    [left, 0],
    [1 - below, below],
    [0, 1 - beyond],
  ];
  const arriving: Place[] = [
    [0, below],
    [1 - beyond, 0],
    [left, 1 - left],
  ];
  const cells: Cell[] = [inner];
  edges.forEach((wanted, edge) => {
    const next = (edge + 1) % 3;
    if (wanted) cells.push([leaving[edge], arriving[next], inner[next], inner[edge]]);
    if (wanted && edges[next]) cells.push([WHOLE.triangle[next], leaving[next], inner[next], arriving[next]]);
  });
  return cells;
}
