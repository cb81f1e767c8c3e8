import { binary } from '../generated/householder.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, rowOf, subMatrix, widthOf, zeroMatrix } from './matrix.ts';
import { operand } from './operands.ts';
import { copyMatrix, gemm } from './products.ts';

/** Reflectors are applied this many at a time. */
export const PANEL = 32;

/** Q = I - V T Vᴴ, where the columns of V are the rows of `vectors`. */
export interface BlockReflector {
  readonly vectors: Matrix;
  readonly t: Matrix;
}

export function transposed(workspace: Workspace, a: Matrix): Matrix {
  const copy = zeroMatrix(workspace, a.columns, a.rows, a.complex);
  copyMatrix(workspace, a, copy, 'transpose');
  return copy;
}

/** The part of a matrix from one entry to its end. */
export function trailing(a: Matrix, row: number, column: number): Matrix {
  return subMatrix(a, row, column, a.rows - row, a.columns - column);
}

/** Clears what lies to the right of the diagonal. */
export function keepLower(a: Matrix): void {
  for (let row = 0; row < a.rows; row++) rowOf(a, row).fill(0, (row + 1) * widthOf(a.complex));
}

/** Joins the reflectors that are stored to the right of the diagonal of `panel`. */
export function joinReflectors(workspace: Workspace, panel: Matrix, taus: Float64Array): BlockReflector {
  const { rows, columns, complex } = panel;
  const width = widthOf(complex);
  const vectors = zeroMatrix(workspace, rows, columns, complex);
  for (let row = 0; row < rows; row++) {
    vectors.data[row * (columns + 1) * width] = 1;
    rowOf(vectors, row).set(rowOf(panel, row).subarray((row + 1) * width), (row + 1) * width);
  }
  const t = zeroMatrix(workspace, rows, rows, complex);
  gemm(workspace, vectors, vectors, t, { transposeA: 'conjugate', transposeB: 'transpose' });
  workspace.call(binary, 'joinReflectors', rows, t.data, taus, complex);
  return { vectors, t };
}

/** QR, in place, of the matrix whose columns are the rows of `panel`. */
export function reflectPanel(
  workspace: Workspace,
  panel: Matrix,
  taus = workspace.float64(2 * panel.rows),
): BlockReflector {
  const { rows, columns, address, rowStep } = operand(workspace, panel);
  workspace.call(binary, 'reflectPanel', columns, rows, address, rowStep, taus, panel.complex);
  return joinReflectors(workspace, panel, taus);
}

/** Multiplies each row of `a`, taken as a column, by Qᴴ. */
export function reflectRows(workspace: Workspace, { vectors, t }: BlockReflector, a: Matrix): void {
  workspace.scoped((scratch) => {
    const [amounts, mixed] = [0, 1].map(() => zeroMatrix(scratch, a.rows, t.rows, a.complex));
    gemm(scratch, a, vectors, amounts, { transposeB: 'adjoint' });
    gemm(scratch, amounts, t, mixed, { transposeB: 'conjugate' });
    gemm(scratch, mixed, vectors, a, { alpha: -1, beta: 1 });
  });
}

/** a = Q a, or Qᴴ a. */
export function reflectColumns(
  workspace: Workspace,
  { vectors, t }: BlockReflector,
  a: Matrix,
  transpose?: 'adjoint',
): void {
  workspace.scoped((scratch) => {
    const [amounts, mixed] = [0, 1].map(() => zeroMatrix(scratch, t.rows, a.columns, a.complex));
    gemm(scratch, vectors, a, amounts, { transposeA: 'conjugate' });
    gemm(scratch, t, amounts, mixed, { transposeA: transpose });
    gemm(scratch, vectors, mixed, a, { alpha: -1, beta: 1, transposeA: 'transpose' });
  });
}

/** One step of blocked QR on the matrix whose columns are the rows of `a`: the `count` columns from `first`. */
export function reflectBlock(workspace: Workspace, a: Matrix, first: number, count: number, taus: Float64Array): void {
  workspace.scoped((scratch) => {
    const panel = subMatrix(a, first, first, count, a.columns - first);
    reflectRows(scratch, reflectPanel(scratch, panel, taus.subarray(2 * first)), trailing(a, first + count, first));
  });
}

/** Replaces each row of `b` by R⁻¹ times it, where the columns of R are the rows of the square `triangle`. */
export function divideByTriangle(workspace: Workspace, triangle: Matrix, b: Matrix): void {
  for (let end = triangle.rows; end > 0; end -= PANEL) {
    const first = Math.max(0, end - PANEL);
    const solved = subMatrix(b, 0, first, b.rows, end - first);
    const [r, x] = [operand(workspace, trailing(triangle, first, first)), operand(workspace, solved)];
    workspace.call(
      binary,
      'divideByTriangle',
      x.columns,
      x.rows,
      r.address,
      r.rowStep,
      x.address,
      x.rowStep,
      b.complex,
    );
    const above = subMatrix(triangle, first, 0, end - first, first);
    gemm(workspace, solved, above, subMatrix(b, 0, 0, b.rows, first), { alpha: -1, beta: 1 });
  }
}
