import { type Graph, sparseFromTriplets, type SparseMatrix, widthOf, type Workspace } from '../src/index.ts';

/** Seeded numbers between -1 and 1. */
export function randomNumbers(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}

export type Entry = readonly [row: number, column: number, re: number, im?: number];

export function matrixOf(workspace: Workspace, size: number, entries: readonly Entry[], complex = false): SparseMatrix {
  const width = widthOf(complex);
  const values = new Float64Array(width * entries.length);
  entries.forEach(([, , re, im = 0], at) => values.set(complex ? [re, im] : [re], width * at));
  const [row, column] = [0, 1].map((part) => entries.map((entry) => entry[part]!));
  return sparseFromTriplets(workspace, { rows: size, columns: size, complex, row, column, values });
}

export interface Grid {
  readonly size: number;
  readonly places: Float64Array[];
  /** Neighbours along the axes. */
  readonly edges: (readonly [number, number])[];
}

export function gridOf(...sides: number[]): Grid {
  const size = sides.reduce((all, side) => all * side, 1);
  const steps = sides.map((_, axis) => sides.slice(0, axis).reduce((all, side) => all * side, 1));
  const places = sides.map((side, axis) => new Float64Array(size).map((_, v) => Math.floor(v / steps[axis]) % side));
  const edges: [number, number][] = [];
  for (let v = 0; v < size; v++) {
    sides.forEach((side, axis) => places[axis][v] + 1 < side && edges.push([v, v + steps[axis]]));
  }
  return { size, places, edges };
}

/** The Laplacian with natural conditions, which is singular. */
export function laplacian(
  { edges }: Pick<Grid, 'edges'>,
  conductance: (u: number, v: number) => number = () => 1,
): Entry[] {
  return edges.flatMap(([u, v]): Entry[] => {
    const value = conductance(u, v);
    return [
      [u, u, value],
      [v, v, value],
      [u, v, -value],
      [v, u, -value],
    ];
  });
}

export function diagonal(size: number, re: number, im = 0): Entry[] {
  return Array.from({ length: size }, (_, i) => [i, i, re, im]);
}

export function graphOf({ size, edges }: Pick<Grid, 'size' | 'edges'>): Graph {
  const start = new Int32Array(size + 1);
  for (const edge of edges) for (const v of edge) start[v + 1]++;
  for (let v = 0; v < size; v++) start[v + 1] += start[v];
  const next = start.slice();
  const neighbours = new Int32Array(start[size]);
  for (const [u, v] of edges) [neighbours[next[u]++], neighbours[next[v]++]] = [v, u];
  return { start, neighbours };
}
