// QR with column pivoting, in place, of the matrix whose columns are the rows of the one given.
import { binary } from '../generated/householder.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, rowOf, subMatrix, widthOf, zeroMatrix } from './matrix.ts';
import { operand } from './operands.ts';
import { copyMatrix, gemm } from './products.ts';
import { divideByTriangle, PANEL, reflectBlock, trailing } from './reflectors.ts';
import { norm } from './vectors.ts';

/** Beyond this a pass over the matrix for each pivot runs at the speed of memory, on one thread. */
const MOST_CLASSICAL_DOUBLES = 2 ** 19;
const OVERSAMPLING = 8;

export interface Truncation {
  /** Stop when no column has more left than this times the longest column. By default 0. */
  readonly tolerance?: number;
  readonly mostRank?: number;
}

export interface Pivoting {
  readonly rank: number;
  /** The place that each column came from. */
  readonly order: Int32Array;
  readonly taus: Float64Array;
}

export function isSmall({ rows, columns, complex }: Matrix): boolean {
  return rows * columns * widthOf(complex) <= MOST_CLASSICAL_DOUBLES || Math.min(rows, columns) <= 2 * PANEL;
}

function pivotOneByOne(workspace: Workspace, a: Matrix, tolerance: number, mostRank: number): Pivoting {
  const { rows, columns, address, rowStep } = operand(workspace, a);
  const [order, taus, sizes] = [workspace.int32(rows), workspace.float64(2 * rows), workspace.float64(2 * rows)];
  // prettier-ignore
  const rank = workspace.call(
    binary, 'reflectPivoted', columns, rows, address, rowStep, tolerance, mostRank, order, taus, sizes, a.complex,
  );
  workspace.free(sizes);
  return { rank, order, taus };
}

/** Each row's products with fixed pseudo-random vectors. */
function sketchOf(workspace: Workspace, a: Matrix): Matrix {
  const probes = zeroMatrix(workspace, a.columns, PANEL + OVERSAMPLING, false);
  for (let at = 0, state = 1; at < probes.data.length; at++) {
    probes.data[at] = (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  }
  const sketch = zeroMatrix(workspace, a.rows, probes.columns, a.complex);
  gemm(workspace, a, probes, sketch);
  return sketch;
}

function copyOf(workspace: Workspace, a: Matrix): Matrix {
  const copy = zeroMatrix(workspace, a.rows, a.columns, a.complex);
  copyMatrix(workspace, a, copy);
  return copy;
}

function swapRows(a: Matrix, first: number, second: number): void {
  const kept = rowOf(a, first).slice();
  rowOf(a, first).set(rowOf(a, second));
  rowOf(a, second).set(kept);
}

function rowNorms(workspace: Workspace, a: Matrix): Float64Array {
  return Float64Array.from({ length: a.rows }, (_, row) => norm(workspace, rowOf(a, row)));
}

/** The least rank, up to `done`, that leaves no row more than `negligible`. `left` is what `done` leaves. */
function trimRank(a: Matrix, done: number, left: Float64Array, negligible: number): number {
  const width = widthOf(a.complex);
  let rank = 0;
  for (let row = 0; row < a.rows; row++) {
    const entries = rowOf(a, row);
    let squares = row < done ? 0 : (left[row - done] / negligible) ** 2;
    let at = Math.min(row + 1, done) * width;
    while (at > rank * width && (squares += (entries[at - 1] / negligible) ** 2) <= 1) at--;
    rank = Math.max(rank, Math.ceil(at / width));
  }
  return rank;
}

/**
 * Chooses a panel of pivots at a time from a small sketch, so that the work is in matrix products (Martinsson,
 * Quintana-Ortí, Heavner and van de Geijn 2017). The rank is decided by the true remainders.
 */
function* pivotByPanels(
  workspace: Workspace,
  a: Matrix,
  tolerance: number,
  mostRank: number,
): Generator<void, Pivoting> {
  const order = workspace.int32(a.rows);
  order.forEach((_, row) => (order[row] = row));
  const taus = workspace.float64(2 * a.rows);
  const sketch = sketchOf(workspace, a);
  let left = rowNorms(workspace, a);
  const negligible = Math.max(1e-300, tolerance * left.reduce((most, size) => Math.max(most, size)));
  let done = 0;
  while (done < mostRank && left.some((size) => size > negligible)) {
    const count = Math.min(PANEL, mostRank - done);
    const rest = done + count;
    workspace.scoped((scratch) => {
      const chosen = pivotOneByOne(scratch, copyOf(scratch, trailing(sketch, done, 0)), 0, count).order;
      for (const [index, wanted] of Array.from(chosen.subarray(0, count), (row) => order[done + row]).entries()) {
        const [to, from] = [done + index, order.indexOf(wanted, done)];
        for (const matrix of [a, sketch]) swapRows(matrix, to, from);
        [order[to], order[from]] = [wanted, order[to]];
      }
      reflectBlock(scratch, a, done, count, taus);
      const amounts = copyOf(scratch, subMatrix(a, rest, done, a.rows - rest, count));
      divideByTriangle(scratch, subMatrix(a, done, done, count, count), amounts);
      const taken = subMatrix(sketch, done, 0, count, sketch.columns);
      gemm(scratch, amounts, taken, trailing(sketch, rest, 0), { alpha: -1, beta: 1 });
    });
    done = rest;
    left = rowNorms(workspace, trailing(a, done, done));
    yield;
  }
  return { rank: trimRank(a, done, left, negligible), order, taus };
}

/** It yields between panels of a large matrix. */
export function* pivot(
  workspace: Workspace,
  a: Matrix,
  { tolerance = 0, mostRank = Infinity }: Truncation,
): Generator<void, Pivoting> {
  const most = Math.min(mostRank, a.rows, a.columns);
  return isSmall(a)
    ? pivotOneByOne(workspace, a, tolerance, most)
    : yield* pivotByPanels(workspace, a, tolerance, most);
}

export function runToEnd<Result>(steps: Generator<void, Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
