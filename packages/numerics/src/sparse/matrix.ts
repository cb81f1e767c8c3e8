import { binary } from '../generated/sparse.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { widthOf } from '../dense/matrix.ts';
import { addressOf, factorFor } from '../dense/operands.ts';
import type { Factors } from '../dense/products.ts';

const ENTRIES_PER_TASK = 2 ** 15;

/** Compressed rows, in the workspace. A row's entries may be in any order, and repeated ones add. */
export interface SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  /** Row i has the entries from rowStart[i] up to rowStart[i + 1]. */
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly values: Float64Array;
}

export interface SparseProductOptions extends Factors {
  /** Whether x and y are complex. By default they are if the matrix is. */
  readonly complexVectors?: boolean;
  /** How many vectors lie one after another in x and y. */
  readonly count?: number;
}

/** y = alpha a x + beta y. */
export function sparseProduct(
  workspace: Workspace,
  a: SparseMatrix,
  x: Float64Array,
  y: Float64Array,
  options: SparseProductOptions = {},
): void {
  const { complexVectors = a.complex, count = 1 } = options;
  const { rows, columns, rowStart, column, values } = a;
  if (a.complex && !complexVectors) throw new TypeError('A complex matrix needs complex vectors.');
  const entries = rowStart[rows];
  if (!(entries <= column.length)) throw new RangeError('rowStart does not match the rows and entries of the matrix.');
  const alpha = factorFor(options.alpha ?? 1, complexVectors);
  const beta = factorFor(options.beta ?? 0, complexVectors);
  if (rows === 0) return;
  const doubles = count * widthOf(complexVectors);
  const share = Math.ceil(rows / Math.ceil((entries + rows) / ENTRIES_PER_TASK));
  // prettier-ignore
  workspace.parallel(
    binary, 'sparseRows', Math.ceil(rows / share), share, rows, columns,
    rowStart, column, addressOf(workspace, values, entries * widthOf(a.complex)), a.complex,
    alpha.re, alpha.im, beta.re, beta.im,
    addressOf(workspace, x, columns * doubles), addressOf(workspace, y, rows * doubles), complexVectors, count,
  );
}
