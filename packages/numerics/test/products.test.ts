import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import {
  axpy,
  copyMatrix,
  dot,
  gemm,
  gemv,
  norm,
  plus,
  scaleVector,
  sparseProduct,
  times,
  type Transpose,
  Workspace,
  zeroMatrix,
  type Matrix,
} from '../src/index.ts';
import { entry, largestDifference, randomMatrix, seeded, snapshot, sumOfProducts } from './matrices.ts';

const workspace = Workspace.open({ threads: 2 });
afterAll(() => workspace.release());

const transposes = fc.constantFrom<Transpose | undefined>(undefined, 'transpose', 'adjoint', 'conjugate');
const size = fc.integer({ min: 0, max: 19 });

function randomOperand(rows: number, columns: number, complex: boolean, seed: number, transpose?: Transpose): Matrix {
  const turned = transpose === 'transpose' || transpose === 'adjoint';
  return randomMatrix(workspace, turned ? columns : rows, turned ? rows : columns, complex, seed);
}

function checkGemm([m, n, k]: number[], kinds: boolean[], transposeA?: Transpose, transposeB?: Transpose): void {
  const complex = kinds.includes(true);
  const a = randomOperand(m, k, kinds[0], 1, transposeA);
  const b = randomOperand(k, n, kinds[1], 2, transposeB);
  const c = randomMatrix(workspace, m, n, complex, 3);
  const before = snapshot(c);
  const [alpha, beta] = complex
    ? [
        { re: 0.5, im: -2 },
        { re: 1, im: 0.25 },
      ]
    : [-1.5, 0.5];
  gemm(workspace, a, b, c, { alpha, beta, transposeA, transposeB });
  const withMargin = { ...c, rows: m + 1, columns: n + 2 };
  const error = largestDifference(withMargin, (i, j) => {
    if (i >= m || j >= n) return entry(before, i, j);
    const sum = sumOfProducts(
      k,
      (l) => entry(a, i, l, transposeA),
      (l) => entry(b, l, j, transposeB),
    );
    return plus(times(alpha, sum), times(beta, entry(before, i, j)));
  });
  expect(error).toBeLessThan(1e-15 * (k + 4));
}

test('gemm equals the plain sum for every kind and transposition, and writes only its result', () => {
  const kinds = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());
  fc.assert(fc.property(fc.tuple(size, size, size), kinds, transposes, transposes, checkGemm), {
    seed: 1,
    numRuns: 400,
  });
});

test.each([
  [false, false],
  [true, false],
  [false, true],
  [true, true],
])('gemm spans blocks and tasks (complex: %s, %s)', (...kinds) => {
  checkGemm([37, 203, 261], kinds, undefined, 'adjoint');
});

test('gemm with beta = 0 ignores what the result held', () => {
  const a = randomMatrix(workspace, 5, 5, false);
  const c = zeroMatrix(workspace, 5, 5, false);
  c.data.fill(NaN);
  gemm(workspace, a, a, c);
  expect(c.data.every(Number.isFinite)).toBe(true);
});

test('operands that do not fit are refused', () => {
  const [a, c] = [zeroMatrix(workspace, 2, 3, true), zeroMatrix(workspace, 2, 2, false)];
  expect(() => gemm(workspace, a, a, c)).toThrow('2 × 3 times 2 × 3');
  expect(() => gemm(workspace, a, a, c, { transposeB: 'adjoint' })).toThrow('complex result');
  expect(() => gemv(workspace, a, workspace.float64(5), workspace.float64(4))).toThrow('should hold 6');
  expect(() => gemv(workspace, a, new Float64Array(6), workspace.float64(4))).toThrow('outside its workspace');
});

function checkGemv(m: number, n: number, complexMatrix: boolean, mixed: boolean, transposeA?: Transpose): void {
  const complexVectors = complexMatrix || mixed;
  const a = randomOperand(m, n, complexMatrix, 1, transposeA);
  const x = randomMatrix(workspace, 1, n, complexVectors, 2);
  const y = randomMatrix(workspace, 1, m, complexVectors, 3);
  const before = snapshot(y);
  const alpha = complexVectors ? { re: 0.5, im: -2 } : 3;
  gemv(workspace, a, x.data, y.data, { alpha, beta: -1, transposeA, complexVectors });
  const error = largestDifference(y, (_, i) => {
    const sum = sumOfProducts(
      n,
      (l) => entry(a, i, l, transposeA),
      (l) => entry(x, 0, l),
    );
    return plus(times(alpha, sum), times(-1, entry(before, 0, i)));
  });
  expect(error).toBeLessThan(1e-15 * (n + 4));
}

test('gemv equals the plain sum', () => {
  fc.assert(fc.property(size, size, fc.boolean(), fc.boolean(), transposes, checkGemv), { seed: 2, numRuns: 200 });
  checkGemv(501, 403, true, false);
  checkGemv(5001, 43, false, true, 'transpose');
});

test('copyMatrix transposes, conjugates and widens', () => {
  const property = fc.property(
    size,
    fc.integer({ min: 0, max: 70 }),
    fc.boolean(),
    fc.boolean(),
    transposes,
    (m, n, complex, wider, transpose) => {
      const from = randomOperand(m, n, complex, 1, transpose);
      const to = randomMatrix(workspace, m, n, complex || wider, 2);
      copyMatrix(workspace, from, to, transpose);
      expect(largestDifference(to, (i, j) => entry(from, i, j, transpose))).toBe(0);
    },
  );
  fc.assert(property, { seed: 3 });
});

test('dot conjugates its first vector, and axpy and scaleVector take complex factors', () => {
  const x = workspace.copy(Float64Array.of(1, 2, 3, -1));
  const y = workspace.copy(Float64Array.of(0, 1, 2, 2));
  expect(dot(workspace, x, y, true)).toEqual({ re: 6, im: 9 });
  expect(dot(workspace, x, y, false)).toEqual({ re: 6, im: 0 });
  axpy(workspace, { re: 0, im: 1 }, x, y);
  expect([...y]).toEqual([-2, 2, 3, 5]);
  scaleVector(workspace, { re: 1, im: 1 }, y);
  expect([...y]).toEqual([-4, 0, -2, 8]);
});

test.each([1e-200, 1, 1e200])('norm holds at size %d', (scale) => {
  expect(norm(workspace, workspace.copy(Float64Array.of(2 * scale, -3 * scale, 6 * scale))) / scale).toBeCloseTo(7, 14);
});

test.each([
  [false, false],
  [false, true],
  [true, true],
])('a sparse product equals the plain sum (complex: %s, %s)', (complex, complexVectors) => {
  const [rows, columns, random] = [9000, 31, seeded(5)];
  const rowStart = workspace.int32(rows + 1);
  for (let i = 0; i < rows; i++) rowStart[i + 1] = rowStart[i] + (i % 12);
  const column = workspace.copy(Int32Array.from({ length: rowStart[rows] }, () => Math.abs(random()) * columns));
  const values = randomMatrix(workspace, 1, column.length, complex);
  const x = { ...randomMatrix(workspace, 2, columns, complexVectors, 2), stride: columns };
  const y = { ...randomMatrix(workspace, 2, rows, complexVectors, 3), stride: rows };
  const before = snapshot(y);
  const matrix = { rows, columns, complex, rowStart, column, values: values.data };
  sparseProduct(workspace, matrix, x.data, y.data, { alpha: 2, beta: 1, complexVectors, count: 2 });
  const error = largestDifference(y, (vector, i) => {
    const sum = sumOfProducts(
      i % 12,
      (l) => entry(values, 0, rowStart[i] + l),
      (l) => entry(x, vector, column[rowStart[i] + l]),
    );
    return plus(times(2, sum), entry(before, vector, i));
  });
  expect(error).toBeLessThan(1e-14);
});
