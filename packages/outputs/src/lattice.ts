// Where the points of a grid lie, and which of them tell most about its error.
import type { Layout, Points } from '@huygens/core';
import { indicesWhere } from '@huygens/numerics/internal';
import type { Posed } from './numbers.ts';
import { sliceOf } from './slice.ts';

/** Of each kind: next to walls, and spread evenly. */
const TELLING_POINTS = 1500;
const MOST_STEPS_ALONG_WALLS = 50_000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * Point (i, j) has index i + j × size[0]. The first lies at `min` and the last at `max`. In 3D it is a slice: those two
 * agree in one coordinate, and `size` counts along the other two.
 */
export interface Lattice {
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly size: readonly number[];
}

/** A box with the geometry and the point sources near it, and room to see the field round them. In 3D, a slice of it. */
export function boxAround({ layout, incident }: Posed): Pick<Lattice, 'min' | 'max'> {
  let { min, max } = layout.bounds;
  const longest = (): number => Math.max(...max.map((high, axis) => high - min[axis]));
  const reach = 3 * longest();
  const near = incident
    .flatMap(({ pole }) => (pole ? [pole.at] : []))
    .filter((at) => at.every((x, axis) => x > min[axis] - reach && x < max[axis] + reach));
  for (const at of near) {
    min = min.map((low, axis) => Math.min(low, at[axis]));
    max = max.map((high, axis) => Math.max(high, at[axis]));
  }
  // A solid is drawn with its displaced outline.
  const [{ bounded, equation }] = layout.regions;
  const inner = equation.form?.kind === 'elastic' ? 0.07 : 0.025;
  const margin = (bounded ? inner : layout.loops.length > 2 ? 0.35 : layout.dimension === 3 ? 0.5 : 0.75) * longest();
  const slice = layout.dimension === 3 ? sliceOf({ layout, incident }) : undefined;
  return {
    min: min.map((low, axis) => (axis === slice?.axis ? slice.level : low - margin)),
    max: max.map((high, axis) => (axis === slice?.axis ? slice.level : high + margin)),
  };
}

/** The two axes that a lattice runs along. */
export function axesOf({ min, max }: Pick<Lattice, 'min' | 'max'>): number[] {
  return [...min.keys()].filter((axis) => min[axis] !== max[axis]);
}

/** With `count` points on the longer side, and cells as nearly square as can be. */
export function squareCells({ min, max }: Pick<Lattice, 'min' | 'max'>, count: number): number[] {
  const sides = axesOf({ min, max }).map((axis) => max[axis] - min[axis]);
  return sides.map((side) => Math.max(2, 1 + Math.round(((count - 1) * side) / Math.max(...sides))));
}

export function pointsOf({ min, max, size }: Lattice): Points {
  const axes = axesOf({ min, max });
  const [xs, ys] = axes.map((axis, side) => {
    const length = size[side];
    return Float64Array.from({ length }, (_, i) =>
      i === length - 1 ? max[axis] : min[axis] + ((max[axis] - min[axis]) * i) / (length - 1),
    );
  });
  const count = xs.length * ys.length;
  const position = min.map((low) => new Float64Array(count).fill(low));
  ys.forEach((y, row) => {
    position[axes[0]].set(xs, row * xs.length);
    position[axes[1]].fill(y, row * xs.length, (row + 1) * xs.length);
  });
  return { count, position };
}

/** At most `most` entries, at a stride that cannot fall into step with the rows. */
function thinned(list: Int32Array, most: number): Int32Array {
  if (list.length <= most) return list;
  return Int32Array.from({ length: most }, (_, i) => list[Math.floor(((i * GOLDEN) % 1) * list.length)]);
}

function markCellAt(x: number, y: number, { min, max, size: [nx, ny] }: Lattice, marks: Uint8Array): void {
  const i = Math.floor(((x - min[0]) / (max[0] - min[0])) * (nx - 1));
  const j = Math.floor(((y - min[1]) / (max[1] - min[1])) * (ny - 1));
  for (let row = Math.max(j, 0); row <= Math.min(j + 1, ny - 1); row++) {
    for (let column = Math.max(i, 0); column <= Math.min(i + 1, nx - 1); column++) marks[column + row * nx] = 1;
  }
}

/** Neighbours in different regions show walls however far the grid zooms in; walking the walls shows thin ones. */
function nextToWalls(lattice: Lattice, { walls }: Layout, regions: Int32Array): Uint8Array {
  const { min, max, size } = lattice;
  const marks = new Uint8Array(regions.length);
  for (let at = 0; at < regions.length; at++) {
    if ((at + 1) % size[0] > 0 && regions[at] !== regions[at + 1]) marks[at] = marks[at + 1] = 1;
    if (at >= size[0] && regions[at] !== regions[at - size[0]]) marks[at] = marks[at - size[0]] = 1;
  }
  const cell = Math.min(...size.map((count, axis) => (max[axis] - min[axis]) / (count - 1)));
  const step = Math.max(cell, walls.reduce((sum, { length }) => sum + length, 0) / MOST_STEPS_ALONG_WALLS);
  for (const { edge, length } of walls) {
    const steps = Math.ceil(length / step);
    const { x, y } = edge.sample(
      Float64Array.from({ length: steps }, (_, i) => (i + 0.5) / steps),
      'start',
    );
    x.forEach((_, i) => markCellAt(edge.start[0] + x[i], edge.start[1] + y[i], lattice, marks));
  }
  return marks;
}

/**
 * Points next to vertices and walls, where errors are largest, and an even spread of the others.
 * It is undefined if the grid is so small that all of it might as well be measured.
 */
export function tellingPoints(lattice: Lattice, layout: Layout, regions: Int32Array): Int32Array | undefined {
  const liveAnd = (marks?: Uint8Array): Int32Array =>
    indicesWhere(regions.length, (index) => regions[index] >= 0 && marks?.[index] !== 0);
  const live = liveAnd();
  if (live.length <= 3 * TELLING_POINTS) return undefined;
  const nextToVertices = new Uint8Array(regions.length);
  for (const { at } of layout.vertices) markCellAt(at[0], at[1], lattice, nextToVertices);
  const kinds = [liveAnd(nextToVertices), liveAnd(nextToWalls(lattice, layout, regions)), live];
  return Int32Array.from(new Set(kinds.flatMap((kind) => [...thinned(kind, TELLING_POINTS)]))).sort();
}
