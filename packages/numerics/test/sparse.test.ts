import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import {
  addSparse,
  type Complex,
  plus,
  scaleSparse,
  sparseDiagonal,
  sparseFromTriplets,
  type SparseMatrix,
  sparseToDense,
  subSparse,
  times,
  transposeSparse,
  Workspace,
} from '../src/index.ts';

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

const [ROWS, COLUMNS] = [3, 70];
const whole = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max });
const entries = fc.array(fc.tuple(whole(-1, ROWS - 1), whole(-1, COLUMNS - 1), whole(-9, 9), whole(-9, 9)), {
  maxLength: 600,
  size: 'max',
});
type Entry = (row: number, column: number) => Complex;
const matrices = fc.tuple(entries, fc.boolean()).map(([list, complex]): [SparseMatrix, Entry] => [
  sparseFromTriplets(workspace, {
    rows: ROWS,
    columns: COLUMNS,
    complex,
    row: list.map(([row]) => row),
    column: list.map(([, column]) => column),
    values: list.flatMap((entry) => entry.slice(2, complex ? 4 : 3)),
  }),
  (row, column) =>
    list
      .filter(([i, j]) => i === row && j === column)
      .reduce((sum, [, , re, im]) => plus(sum, { re, im: complex ? im : 0 }), { re: 0, im: 0 }),
]);

function expectEntries(matrix: SparseMatrix, entry: Entry): void {
  const { rows, columns, rowStart, column, complex } = matrix;
  const wanted = Array.from({ length: rows * columns }, (_, at) => entry(Math.floor(at / columns), at % columns));
  expect([...sparseToDense(workspace, matrix).data]).toEqual(
    wanted.flatMap(({ re, im }) => (complex ? [re + 0, im + 0] : [re + 0])),
  );
  for (let row = 0; row < rows; row++) {
    const own = [...column.subarray(rowStart[row], rowStart[row + 1])];
    expect(own).toEqual([...new Set(own)].sort((a, b) => a - b));
  }
}

test('sums, blocks, scalings and transposes have the entries of their definitions, in sorted rows', () => {
  const beta = { re: 2, im: -3 };
  const [rows, columns] = [Int32Array.of(2, 0), Int32Array.of(9, 1, 60)];
  const [left, right] = [ROWS, COLUMNS].map((length) => Float64Array.from({ length }, (_, index) => index + 2));
  fc.assert(
    fc.property(matrices, matrices, ([a, inA], [b, inB]) => {
      expectEntries(a, inA);
      expectEntries(addSparse(workspace, a, b), (i, j) => plus(inA(i, j), inB(i, j)));
      expectEntries(addSparse(workspace, a, b, { alpha: -1, beta }), (i, j) =>
        plus(times(-1, inA(i, j)), times(beta, inB(i, j))),
      );
      expectEntries(subSparse(workspace, a, rows, columns), (i, j) => inA(rows[i], columns[j]));
      expectEntries(scaleSparse(workspace, a, { left, right }), (i, j) => times(left[i] * right[j], inA(i, j)));
      expectEntries(transposeSparse(workspace, a), (i, j) => inA(j, i));
      const { re, im } = sparseDiagonal(a);
      expect({ re: re[1], im: im?.[1] ?? 0 }).toEqual(inA(1, 1));
    }),
    { seed: 1, numRuns: 15 },
  );
});

test('entries, rows and columns outside the matrix are refused', () => {
  const triplets = { rows: 2, columns: 2, complex: false, row: [0], column: [1], values: [1] };
  expect(() => sparseFromTriplets(workspace, { ...triplets, column: [2] })).toThrow('outside');
  const a = sparseFromTriplets(workspace, triplets);
  expect(() => subSparse(workspace, a, Int32Array.of(2), Int32Array.of(0))).toThrow('outside');
  expect(() => subSparse(workspace, a, Int32Array.of(0), Int32Array.of(1, 1))).toThrow('repeated');
});
