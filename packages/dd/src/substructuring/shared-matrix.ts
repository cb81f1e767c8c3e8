import type { Transport } from '@huygens/core';
import { type Matrix, rowOf, sparseFromTriplets, type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';

/** A dense block, with the numbers of its rows and columns in a larger matrix. */
export interface PlacedBlock {
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: Matrix;
}

/** The sum of the blocks of all ranks, on each of them. */
export async function sharedMatrix(
  workspace: Workspace,
  blocks: readonly PlacedBlock[],
  { size, complex, transport }: { size: number; complex: boolean; transport?: Transport },
): Promise<SparseMatrix> {
  const count = blocks.reduce((sum, { rows, columns }) => sum + rows.length * columns.length, 0);
  const own = [count, count, count * widthOf(complex)].map((length) => new Float64Array(length));
  let entry = 0;
  for (const { rows, columns, values } of blocks) {
    for (let i = 0; i < rows.length; i++) {
      const line = rowOf(values, i);
      for (let j = 0; j < columns.length; j++, entry++) {
        own[0][entry] = rows[i];
        own[1][entry] = columns[j];
        own[2][entry * widthOf(complex)] = line[j * widthOf(values.complex)];
        if (values.complex) own[2][2 * entry + 1] = line[2 * j + 1];
      }
    }
  }
  const all: Float64Array[] = [];
  for (const array of own) all.push(transport ? joined(await transport.share(array)) : array);
  const [row, column] = [Int32Array.from(all[0]), Int32Array.from(all[1])];
  return sparseFromTriplets(workspace, { rows: size, columns: size, complex, row, column, values: all[2] });
}

/** The first number of each share, and then the total, given the counts at the indices that this rank holds. */
export async function startsOf(counts: Float64Array, transport?: Transport): Promise<Int32Array> {
  await transport?.sum(counts);
  const starts = new Int32Array(counts.length + 1);
  counts.forEach((count, index) => (starts[index + 1] = starts[index] + count));
  return starts;
}
