// Sparse matrices put together from smaller ones.
import { sparseFromTriplets, type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';

/** The matrix with empty rows and columns after its own. It shares the entries. */
export function padded(matrix: SparseMatrix, size: number): SparseMatrix {
  const rowStart = new Int32Array(size + 1).fill(matrix.rowStart[matrix.rows]);
  rowStart.set(matrix.rowStart.subarray(0, matrix.rows + 1));
  return { ...matrix, rows: size, columns: size, rowStart };
}

/** A matrix, and the row and column of a larger one that each of its own goes to; -1 to leave it out. */
export interface Block {
  readonly matrix: SparseMatrix;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** The sum of the blocks. It is complex if the shape asks for that, or any block is. */
export function fromBlocks(
  shape: { readonly rows: number; readonly columns: number; readonly complex?: boolean },
  blocks: readonly Block[],
  workspace: Workspace,
): SparseMatrix {
  const complex = shape.complex === true || blocks.some(({ matrix }) => matrix.complex);
  const count = blocks.reduce((sum, { matrix }) => sum + matrix.rowStart[matrix.rows], 0);
  const width = widthOf(complex);
  const [row, column, values] = [new Int32Array(count), new Int32Array(count), new Float64Array(width * count)];
  let to = 0;
  for (const { matrix, rows, columns } of blocks) {
    const own = widthOf(matrix.complex);
    for (let i = 0; i < matrix.rows; i++) {
      for (let at = matrix.rowStart[i]; at < matrix.rowStart[i + 1]; at++, to++) {
        row[to] = rows[i];
        column[to] = columns[matrix.column[at]];
        for (let part = 0; part < own; part++) values[width * to + part] = matrix.values[own * at + part];
      }
    }
  }
  return sparseFromTriplets(workspace, { rows: shape.rows, columns: shape.columns, complex, row, column, values });
}

export function negated(matrix: SparseMatrix): SparseMatrix {
  return { ...matrix, values: matrix.values.map((value) => -value) };
}

/** `count` numbers from `first` on. */
export function run(first: number, count: number): Int32Array {
  return new Int32Array(count).map((_, index) => first + index);
}

/** For each of `size` places, where it stands among those chosen, or -1. */
export function ranksOf(chosen: Int32Array, size: number): Int32Array {
  const ranks = new Int32Array(size).fill(-1);
  chosen.forEach((place, index) => (ranks[place] = index));
  return ranks;
}
