import { binary } from '../generated/householder.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, subMatrix, widthOf, zeroMatrix } from './matrix.ts';
import { operand } from './operands.ts';
import { copyMatrix } from './products.ts';
import { factorQr } from './qr.ts';
import { keepLower, PANEL, reflectColumns, reflectPanel, reflectRows, trailing, transposed } from './reflectors.ts';

/** A square matrix with the same singular values. Its rows are padded, to spread a column over the cache's sets. */
function squareCopy(workspace: Workspace, a: Matrix): Matrix {
  const source = a.rows === a.columns ? a : factorQr(workspace, a.rows > a.columns ? a : transposed(workspace, a)).r;
  const square = { ...zeroMatrix(workspace, source.rows, source.rows + 8, a.complex), columns: source.rows };
  copyMatrix(workspace, source, square);
  return square;
}

/** Leaves PANEL diagonals above the main one, by matrix products alone (Großer and Lang 1999). */
function reduceToBand(workspace: Workspace, a: Matrix): void {
  for (let first = 0; first < a.rows; first += PANEL) {
    const count = Math.min(PANEL, a.rows - first);
    const next = first + count;
    workspace.scoped((scratch) => {
      const columns = subMatrix(a, first, first, a.rows - first, count);
      const panel = transposed(scratch, columns);
      reflectColumns(scratch, reflectPanel(scratch, panel), trailing(a, first, next), 'adjoint');
      keepLower(panel);
      copyMatrix(scratch, panel, columns, 'transpose');

      const rows = subMatrix(a, first, next, Math.min(count, a.rows - next), a.rows - next);
      reflectRows(scratch, reflectPanel(scratch, rows), trailing(a, first + rows.rows, next));
      keepLower(rows);
    });
  }
}

/** All singular values, largest first, each within a few roundings of the largest. The matrix is left as it was. */
export function singularValues(workspace: Workspace, a: Matrix): Float64Array {
  const n = Math.min(a.rows, a.columns);
  if (n === 0) return new Float64Array(0);
  return workspace.scoped((scratch) => {
    const square = squareCopy(scratch, a);
    if (!square.data.every(Number.isFinite)) throw new RangeError('Singular values need finite entries.');
    reduceToBand(scratch, square);
    const { address, rowStep } = operand(scratch, square);
    const work = scratch.float64(6 * PANEL);
    for (let row = 0; row < n - 1; row++)
      scratch.call(binary, 'chaseRow', row, n, PANEL, address, rowStep, work, a.complex);

    const width = widthOf(a.complex);
    const sizes = Float64Array.from({ length: 2 * n - 1 }, (_, index) => {
      const at = ((index >> 1) * (square.stride + 1) + (index & 1)) * width;
      return Math.hypot(...square.data.subarray(at, at + width));
    });
    const largest = sizes.reduce((most, size) => Math.max(most, size)) || 1;
    const squares = scratch.copy(sizes.map((size) => (size / largest) ** 2));
    const values = scratch.float64(n + 3);
    scratch.parallel(binary, 'bisect', Math.ceil(n / 4), n, squares, values);
    return values.slice(0, n).map((value) => value * largest);
  });
}
