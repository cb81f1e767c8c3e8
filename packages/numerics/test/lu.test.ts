import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { copyMatrix, factorLu, factorLuInSteps, gemm, type Matrix, norm, Workspace, zeroMatrix } from '../src/index.ts';
import { entry, largestDifference, randomMatrix } from './matrices.ts';

const workspace = Workspace.open({ threads: 2 });
afterAll(() => workspace.release());

function realMatrix(rows: number[][]): Matrix {
  return {
    ...zeroMatrix(workspace, rows.length, rows.length, false),
    data: workspace.copy(Float64Array.from(rows.flat())),
  };
}

function checkSolves(n: number, count: number, complex: boolean, seed: number): void {
  const lu = factorLu(workspace, randomMatrix(workspace, n, n, complex, seed));
  const b = randomMatrix(workspace, n, count, complex, seed + 1);
  const vectors = zeroMatrix(workspace, count, n, complex);
  const x = randomMatrix(workspace, n, count, complex, seed + 1);
  copyMatrix(workspace, b, vectors, 'transpose');
  lu.solve(x);
  lu.solveVectors(vectors.data, count);
  const size = norm(workspace, vectors.data);
  expect(lu.singular).toBe(false);
  expect(largestDifference(x, (i, j) => entry(vectors, j, i))).toBeLessThanOrEqual(1e-12 * size);
  gemm(workspace, randomMatrix(workspace, n, n, complex, seed), x, b, { beta: -1 });
  expect(largestDifference(b, () => ({ re: 0, im: 0 }))).toBeLessThanOrEqual(1e-15 * n * size);
}

test('solutions have a residual of the order of rounding', () => {
  fc.assert(fc.property(fc.nat(70), fc.nat(9), fc.boolean(), fc.nat(), checkSolves), { seed: 1, numRuns: 150 });
});

test.each([
  [193, true],
  [384, true],
  [385, false],
  [701, true],
  [1001, false],
])('blocked LU of size %i (complex: %s)', (n, complex) => {
  checkSolves(n, 21, complex, 7);
});

test('a real matrix solves complex right-hand sides', () => {
  const b = randomMatrix(workspace, 30, 3, true, 2);
  const x = randomMatrix(workspace, 30, 3, true, 2);
  factorLu(workspace, randomMatrix(workspace, 30, 30, false)).solve(x);
  gemm(workspace, randomMatrix(workspace, 30, 30, false), x, b, { beta: -1 });
  expect(largestDifference(b, () => ({ re: 0, im: 0 }))).toBeLessThan(1e-12);
});

test('singular means that a pivot is lost, and not that the matrix is badly scaled', () => {
  const singular = (rows: number[][]): boolean => factorLu(workspace, realMatrix(rows)).singular;
  expect(
    singular([
      [0, 0],
      [0, 0],
    ]),
  ).toBe(true);
  expect(
    singular([
      [1, NaN],
      [0, 1],
    ]),
  ).toBe(true);
  expect(
    singular([
      [0.1, 0.2, 0.3],
      [0.4, 0.5, 0.6],
      [0.7, 0.8, 0.9],
    ]),
  ).toBe(true);
  expect(
    singular([
      [0, 1],
      [1, 0],
    ]),
  ).toBe(false);
  expect(
    singular([
      [1e-100, 2e-200],
      [3e100, 1],
    ]),
  ).toBe(false);
});

test('a product of thin matrices is singular', () => {
  const a = zeroMatrix(workspace, 60, 60, true);
  gemm(workspace, randomMatrix(workspace, 60, 50, true), randomMatrix(workspace, 50, 60, true, 2), a);
  expect(factorLu(workspace, a).singular).toBe(true);
});

test('factoring in steps gives the same factors, reports progress, and can be cancelled', async () => {
  const [a, b, c] = [0, 1, 2].map(() => randomMatrix(workspace, 400, 400, true));
  const fractions: number[] = [];
  factorLu(workspace, a);
  await factorLuInSteps(workspace, b, async (fraction) => void fractions.push(fraction));
  expect(largestDifference(a, (i, j) => entry(b, i, j))).toBe(0);
  expect(fractions).toEqual([...fractions].sort((left, right) => left - right));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  await expect(factorLuInSteps(workspace, c, () => Promise.reject(new Error('stop')))).rejects.toThrow('stop');
});
