// Each result is new, with sorted rows and no entry repeated. Entries that are zero stay in the pattern.
import { complex, type Scalar } from '../complex.ts';
import { type Matrix, widthOf, zeroMatrix } from '../dense/matrix.ts';
import type { Workspace } from '../runtime/workspace.ts';
import type { SparseMatrix } from './matrix.ts';
import { RowBuilder, type SparseShape } from './rows.ts';

/** Entries in any order. The values are interleaved if they are complex. */
export interface Triplets extends SparseShape {
  readonly row: ArrayLike<number>;
  readonly column: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** The entries of a diagonal matrix; real if `im` is left out. */
export interface Diagonal {
  readonly re: Float64Array;
  readonly im?: Float64Array;
}

function entriesOf({ rowStart, rows }: SparseMatrix): number {
  return rowStart[rows] - rowStart[0];
}

/** Adds (re + i im) times a row of `a`, with its columns moved to `place`, where that is not negative. */
function addRow(to: RowBuilder, a: SparseMatrix, row: number, re: number, im: number, place?: Int32Array): void {
  const { rowStart, column, values } = a;
  for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
    const target = place ? place[column[at]] : column[at];
    if (target < 0) continue;
    const x = values[a.complex ? 2 * at : at];
    const y = a.complex ? values[2 * at + 1] : 0;
    to.add(target, re * x - im * y, re * y + im * x);
  }
}

/** Repeated entries are added. One with a negative row or column is left out. */
export function sparseFromTriplets(workspace: Workspace, triplets: Triplets): SparseMatrix {
  const { rows, columns, row, column, values } = triplets;
  const count = row.length;
  const width = widthOf(triplets.complex);
  if (column.length < count || values.length < width * count) {
    throw new RangeError(`${count} triplets need as many columns, and ${width * count} doubles.`);
  }
  const first = new Int32Array(rows).fill(-1);
  const next = new Int32Array(count);
  for (let at = count - 1; at >= 0; at--) {
    if (row[at] < 0 || column[at] < 0) continue;
    if (!(row[at] < rows && column[at] < columns)) {
      throw new RangeError(`The entry (${row[at]}, ${column[at]}) is outside a matrix of ${rows} × ${columns}.`);
    }
    next[at] = first[row[at]];
    first[row[at]] = at;
  }
  const builder = new RowBuilder(triplets, count);
  for (let i = 0; i < rows; i++) {
    for (let at = first[i]; at >= 0; at = next[at]) {
      builder.add(column[at], values[width * at], width === 2 ? values[2 * at + 1] : 0);
    }
    builder.endRow();
  }
  return builder.finish(workspace);
}

/** alpha a + beta b, where both factors are 1 by default. It is complex if any of the four is. */
export function addSparse(
  workspace: Workspace,
  a: SparseMatrix,
  b: SparseMatrix,
  factors: { readonly alpha?: Scalar; readonly beta?: Scalar } = {},
): SparseMatrix {
  const { rows, columns } = a;
  if (b.rows !== rows || b.columns !== columns) {
    throw new RangeError(`Cannot add ${rows} × ${columns} to ${b.rows} × ${b.columns}.`);
  }
  const [alpha, beta] = [complex(factors.alpha ?? 1), complex(factors.beta ?? 1)];
  const shape = { rows, columns, complex: a.complex || b.complex || alpha.im !== 0 || beta.im !== 0 };
  const builder = new RowBuilder(shape, entriesOf(a) + entriesOf(b));
  for (let row = 0; row < rows; row++) {
    addRow(builder, a, row, alpha.re, alpha.im);
    addRow(builder, b, row, beta.re, beta.im);
    builder.endRow();
  }
  return builder.finish(workspace);
}

/** These rows and columns, in the order given. No column may be named twice. */
export function subSparse(
  workspace: Workspace,
  a: SparseMatrix,
  rows: Int32Array,
  columns: Int32Array = rows,
): SparseMatrix {
  const place = new Int32Array(a.columns).fill(-1);
  columns.forEach((column, index) => {
    if (place[column] !== -1) throw new RangeError(`Column ${column} is repeated, or outside the matrix.`);
    place[column] = index;
  });
  const entries = rows.reduce((sum, row) => sum + a.rowStart[row + 1] - a.rowStart[row], 0);
  if (Number.isNaN(entries)) throw new RangeError('A row is outside the matrix.');
  const builder = new RowBuilder({ rows: rows.length, columns: columns.length, complex: a.complex }, entries);
  for (const row of rows) {
    addRow(builder, a, row, 1, 0, place);
    builder.endRow();
  }
  return builder.finish(workspace);
}

/** diag(left) a diag(right). Either may be left out. */
export function scaleSparse(
  workspace: Workspace,
  a: SparseMatrix,
  { left, right }: { readonly left?: Float64Array; readonly right?: Float64Array },
): SparseMatrix {
  if ((left && left.length !== a.rows) || (right && right.length !== a.columns)) {
    throw new RangeError(`The diagonals do not fit a matrix of ${a.rows} × ${a.columns}.`);
  }
  const builder = new RowBuilder(a, entriesOf(a));
  for (let row = 0; row < a.rows; row++) {
    addRow(builder, a, row, left ? left[row] : 1, 0);
    builder.endRow();
  }
  const scaled = builder.finish(workspace);
  const { column, values } = scaled;
  const shift = widthOf(a.complex) - 1;
  for (let at = 0; right && at < values.length; at++) values[at] *= right[column[at >> shift]];
  return scaled;
}

/** Without conjugation. */
export function transposeSparse(workspace: Workspace, a: SparseMatrix): SparseMatrix {
  const { rows, columns, rowStart } = a;
  const rowOf = new Int32Array(rowStart[rows]).fill(-1);
  for (let row = 0; row < rows; row++) rowOf.fill(row, rowStart[row], rowStart[row + 1]);
  const row = a.column.subarray(0, rowOf.length);
  return sparseFromTriplets(workspace, { ...a, rows: columns, columns: rows, row, column: rowOf });
}

export function sparseDiagonal({ rows, columns, complex, rowStart, column, values }: SparseMatrix): Diagonal {
  const re = new Float64Array(Math.min(rows, columns));
  const im = complex ? new Float64Array(re.length) : undefined;
  for (let row = 0; row < re.length; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      if (column[at] !== row) continue;
      re[row] += values[im ? 2 * at : at];
      if (im) im[row] += values[2 * at + 1];
    }
  }
  return im ? { re, im } : { re };
}

export function sparseToDense(workspace: Workspace, a: SparseMatrix): Matrix {
  const { rows, columns, rowStart, column, values } = a;
  const dense = zeroMatrix(workspace, rows, columns, a.complex);
  const width = widthOf(a.complex);
  for (let row = 0; row < rows; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      const to = width * (row * columns + column[at]);
      for (let part = 0; part < width; part++) dense.data[to + part] += values[width * at + part];
    }
  }
  return dense;
}
