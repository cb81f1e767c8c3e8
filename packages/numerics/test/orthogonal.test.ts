import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import {
  copyMatrix,
  factorPivotedQr,
  factorQr,
  gemm,
  interpolateColumns,
  interpolateRows,
  type Interpolation,
  type Matrix,
  type Qr,
  singularValues,
  subMatrix,
  widthOf,
  Workspace,
  zeroMatrix,
} from '../src/index.ts';
import { entry, largestDifference, randomMatrix } from './matrices.ts';

const workspace = Workspace.open({ threads: 2 });
afterAll(() => workspace.release());

const size = fc.integer({ min: 1, max: 75 });
const ZERO = { re: 0, im: 0 };

function transposeOf(a: Matrix): Matrix {
  const copy = zeroMatrix(workspace, a.columns, a.rows, a.complex);
  copyMatrix(workspace, a, copy, 'transpose');
  return copy;
}

function withSingularValues(rows: number, columns: number, complex: boolean, values: number[]): Matrix {
  const right = zeroMatrix(workspace, columns, rows, complex);
  values.forEach((value, i) => (right.data[i * (rows + 1) * widthOf(complex)] = value));
  factorQr(workspace, randomMatrix(workspace, columns, values.length, complex, 1)).applyQ(right);
  const a = transposeOf(right);
  factorQr(workspace, randomMatrix(workspace, rows, values.length, complex, 2)).applyQ(a);
  return a;
}

function productOf({ r, applyQ }: Qr, rows: number): Matrix {
  const product = zeroMatrix(workspace, rows, r.columns, r.complex);
  copyMatrix(workspace, r, subMatrix(product, 0, 0, r.rows, r.columns));
  applyQ(product);
  return product;
}

function columnError(a: Matrix, { skeleton, redundant, coefficients }: Interpolation): number {
  const chosen = zeroMatrix(workspace, a.rows, skeleton.length, a.complex);
  skeleton.forEach((column, j) =>
    copyMatrix(workspace, subMatrix(a, 0, column, a.rows, 1), subMatrix(chosen, 0, j, a.rows, 1)),
  );
  const others = zeroMatrix(workspace, a.rows, redundant.length, a.complex);
  gemm(workspace, chosen, coefficients, others, { transposeB: 'transpose' });
  return largestDifference(others, (i, j) => entry(a, i, redundant[j]));
}

test('Q is unitary, R is triangular, and their product is A', () => {
  const property = fc.property(size, size, fc.boolean(), (rows, columns, complex) => {
    const a = randomMatrix(workspace, rows, columns, complex);
    const qr = factorQr(workspace, a);
    const product = productOf(qr, rows);
    expect(largestDifference(product, (i, j) => entry(a, i, j))).toBeLessThan(2e-14);
    qr.applyQ(product, 'adjoint');
    expect(largestDifference(product, (i, j) => (i > j ? ZERO : entry(qr.r, i, j)))).toBeLessThan(2e-14);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('pivoted QR has a decreasing diagonal', () => {
  const property = fc.property(size, size, fc.boolean(), (rows, columns, complex) => {
    const a = randomMatrix(workspace, rows, columns, complex);
    const qr = factorPivotedQr(workspace, a);
    const diagonal = Array.from({ length: qr.rank }, (_, i) => Math.abs(entry(qr.r, i, i).re));
    expect(qr.rank).toBe(Math.min(rows, columns));
    expect(diagonal).toEqual([...diagonal].sort((left, right) => right - left));
    expect(largestDifference(productOf(qr, rows), (i, j) => entry(a, i, qr.order[j]))).toBeLessThan(2e-14);
  });
  fc.assert(property, { seed: 2, numRuns: 40 });
});

test.each([
  [90, 70, false, 4],
  [70, 90, true, 4],
  [1800, 300, false, 12],
  [900, 300, true, 12],
])('interpolation of %i × %i finds the rank at 1e-10 (complex: %s)', (rows, columns, complex, perDecade) => {
  const values = Array.from({ length: 16 * perDecade }, (_, i) => 10 ** (-i / perDecade));
  const a = withSingularValues(rows, columns, complex, values);
  const found = interpolateColumns(workspace, a, { tolerance: 1e-10 });
  expect(Math.abs(found.skeleton.length / perDecade - 10.5)).toBeLessThan(1);
  expect(new Set([...found.skeleton, ...found.redundant]).size).toBe(columns);
  expect(columnError(a, found)).toBeLessThan(1e-10);
  expect(largestDifference(found.coefficients, () => ZERO)).toBeLessThan(3);
  expect(interpolateColumns(workspace, a, { mostRank: 37 }).skeleton.length).toBe(37);
});

test('a batch finds exact ranks, from none to full', async () => {
  const shapes = [
    [9, 7, 0],
    [9, 7, 3],
    [5, 9, 5],
    [0, 4, 0],
    [2000, 270, 40],
    [9, 7, 7],
    [2000, 270, 0],
  ];
  const matrices = shapes.map(([rows, columns, rank]) => withSingularValues(rows, columns, false, Array(rank).fill(1)));
  const found = await interpolateRows(workspace, matrices.map(transposeOf), { tolerance: 1e-12 });
  expect(found.map(({ skeleton }) => skeleton.length)).toEqual(shapes.map(([, , rank]) => rank));
  matrices.forEach((a, index) => expect(columnError(a, found[index])).toBeLessThan(1e-14));
});

test('singular values are those that the matrix was built from, at any scale', () => {
  const sides = fc.integer({ min: 1, max: 140 });
  const property = fc.property(
    sides,
    sides,
    fc.boolean(),
    fc.constantFrom(1e-170, 1, 1e170),
    (rows, columns, complex, scale) => {
      const values = Array.from({ length: Math.min(rows, columns) }, (_, i) => scale * 0.8 ** (i - (i % 2)));
      const found = singularValues(workspace, withSingularValues(rows, columns, complex, values));
      expect(Math.max(...values.map((value, i) => Math.abs(found[i] - value)))).toBeLessThan(5e-15 * scale);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test('the second difference has its known singular values, and zero has zeros', () => {
  const n = 200;
  const a = zeroMatrix(workspace, n, n, false);
  expect([...singularValues(workspace, a)]).toEqual(Array(n).fill(0));
  for (let i = 0; i < n; i++)
    for (let j = Math.max(0, i - 1); j <= Math.min(n - 1, i + 1); j++) a.data[i * n + j] = i === j ? 2 : -1;
  singularValues(workspace, a).forEach((value, i) =>
    expect(value).toBeCloseTo(2 + 2 * Math.cos((Math.PI * (i + 1)) / (n + 1)), 13),
  );
  a.data[7] = NaN;
  expect(() => singularValues(workspace, a)).toThrow('finite');
});
