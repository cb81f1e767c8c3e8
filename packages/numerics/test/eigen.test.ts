import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import {
  addSparse,
  denseEigen,
  factorLu,
  type Matrix,
  singularValues,
  sparseEigen,
  sparseFromTriplets,
  sparseToDense,
  times,
  Workspace,
  zeroMatrix,
} from '../src/index.ts';
import { entry, largestDifference, randomMatrix, sumOfProducts } from './matrices.ts';

const workspace = Workspace.open();
afterAll(() => workspace.release());

function matrixOf(n, value): Matrix {
  const a = zeroMatrix(workspace, n, n, false);
  a.data.forEach((_, at) => (a.data[at] = value(Math.floor(at / n), at % n)));
  return a;
}

/** The largest entry of a v - λ mass v. */
function residual(a, mass, { re, im }, vectors) {
  const product = (matrix, k, i) =>
    sumOfProducts(
      a.rows,
      (j) => entry(matrix, i, j),
      (j) => entry(vectors, k, j),
    );
  let worst = 0;
  for (let k = 0; k < vectors.rows; k++) {
    for (let i = 0; i < a.rows; i++) {
      const [left, right] = [product(a, k, i), times({ re: re[k], im: im[k] }, product(mass, k, i))];
      worst = Math.max(worst, Math.hypot(left.re - right.re, left.im - right.im));
    }
  }
  return worst;
}

const all = (n) => Array.from({ length: n }, (_, index) => index);
const massOf = (n) => matrixOf(n, (i, j) => (i === j ? 4 : Math.abs(i - j) === 1 || Math.abs(i - j) === n - 1 ? 1 : 0));

test('every eigenpair of a random pencil satisfies it, and the vectors are independent', () => {
  const kinds = fc.constantFrom('symmetric', 'real', 'complex');
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), kinds, fc.integer(), (n, kind, seed) => {
      const random = randomMatrix(workspace, n, n, kind === 'complex', seed);
      const symmetric = kind === 'symmetric';
      const a = symmetric ? matrixOf(n, (i, j) => entry(random, i, j).re + entry(random, j, i).re) : random;
      const [spectrum] = denseEigen(workspace, [{ a, mass: massOf(n), symmetric }]);
      const vectors = spectrum.vectors(all(n));
      expect(residual(a, massOf(n), spectrum, vectors)).toBeLessThan(1e-13);
      expect(singularValues(workspace, vectors)[n - 1]).toBeGreaterThan(1e-4);
      expect([...spectrum.re]).toEqual([...spectrum.re].sort((x, y) => x - y));
    }),
    { seed: 3, numRuns: 40 },
  );
});

test.each([true, false])('a ring has its double eigenvalues at any scale (symmetric: %s)', (symmetric) => {
  const n = 41;
  for (const scale of [1, 1e-200, 1e200]) {
    const a = matrixOf(n, (i, j) => scale * (i === j ? 2 : [1, n - 1].includes(Math.abs(i - j)) ? -1 : 0));
    const [{ re, vectors }] = denseEigen(workspace, [{ a, symmetric }]);
    re.forEach((value, k) =>
      expect(value / scale).toBeCloseTo(2 - 2 * Math.cos((2 * Math.PI * ((k + 1) >> 1)) / n), 12),
    );
    expect(singularValues(workspace, vectors(all(n)))[n - 1]).toBeGreaterThan(0.5);
  }
});

test('a cyclic shift has the roots of unity, and a zero matrix zeros', () => {
  const [cycle, zero] = denseEigen(workspace, [
    { a: matrixOf(12, (i, j) => Number(i === (j + 1) % 12)) },
    { a: matrixOf(3, () => 0) },
  ]);
  const turns = Array.from(cycle.re, (re, k) => (Math.atan2(cycle.im[k], re) * 6) / Math.PI);
  expect(turns.map((turn) => (Math.round(turn) + 12) % 12).sort((x, y) => x - y)).toEqual(all(12));
  cycle.re.forEach((re, k) => expect(Math.hypot(re, cycle.im[k])).toBeCloseTo(1, 13));
  expect(largestDifference(zero.vectors(all(3)), (i, j) => ({ re: Number(i === j), im: 0 }))).toBe(0);
});

test('a mass that is not definite is refused', () => {
  expect(() => denseEigen(workspace, [{ a: massOf(3), mass: matrixOf(3, () => 1) }])).toThrow(/not positive definite/);
});

/** `copies` separate chains with free ends, whose eigenvalues are 2 - 2 cos(kπ/n), plus `added` on the diagonal. */
function chains(n, copies, added = 0) {
  const [row, column, values] = [[], [], []];
  const add = (i, j, re, im = 0) => (row.push(i), column.push(j), values.push(...(added ? [re, im] : [re])));
  for (let i = 0; i < n * copies; i++) {
    if (added) add(i, i, 0, added);
    if (i % n === n - 1) continue;
    for (const [p, q] of [
      [i, i + 1],
      [i + 1, i],
    ]) {
      add(p, p, 1);
      add(p, q, -1);
    }
  }
  const size = n * copies;
  return sparseFromTriplets(workspace, { rows: size, columns: size, complex: added !== 0, row, column, values });
}

function diagonal(values) {
  const at = all(values.length);
  return sparseFromTriplets(workspace, {
    rows: at.length,
    columns: at.length,
    complex: false,
    row: at,
    column: at,
    values,
  });
}

function modesOf(pencils) {
  const factors = pencils.map(({ a, b, shift }) =>
    factorLu(workspace, sparseToDense(workspace, addSparse(workspace, a, b, { beta: -shift }))),
  );
  const solve = (solves) =>
    solves.forEach(({ system, vectors, count }) => factors[system].solveVectors(vectors, count));
  return sparseEigen(workspace, pencils, solve, { tolerance: 1e-9 });
}

test('the lowest modes of sparse pencils are all found, whatever their multiplicity', async () => {
  const n = 40;
  const exact = (k) => 2 - 2 * Math.cos((k * Math.PI) / n);
  const b = (copies) => diagonal(Array(n * copies).fill(1));
  const below = (exact(2) + exact(3)) / 2;
  const pencils = [
    { a: chains(n, 1), b: b(1), shift: -1e-3, definite: true, below },
    { a: chains(n, 9), b: b(9), shift: -1e-3, definite: true, below },
    { a: chains(n, 5, 1e-3), b: b(5), shift: -1e-2, below },
    { a: chains(n, 2), b: b(2), shift: -1e-2, least: 6 },
  ];
  for (const [index, modes] of (await modesOf(pencils)).entries()) {
    const { a, b } = pencils[index];
    const copies = a.rows / n;
    expect(modes.converged).toBe(true);
    expect([...modes.re]).toEqual(all(3 * copies).map((k) => expect.closeTo(exact(Math.floor(k / copies)), 9)));
    expect(residual(sparseToDense(workspace, a), sparseToDense(workspace, b), modes, modes.vectors)).toBeLessThan(1e-6);
    expect(singularValues(workspace, modes.vectors).at(-1)).toBeGreaterThan(0.1);
  }
});

test('a singular right-hand matrix gives only the finite modes: those of the Schur complement', async () => {
  const n = 30;
  const b = diagonal(all(n).map((i) => Number(i === 0 || i === n - 1)));
  const [{ re, converged }] = await modesOf([{ a: chains(n, 1), b, shift: -0.1, definite: true, least: 5 }]);
  expect(converged).toBe(true);
  expect([...re]).toEqual([expect.closeTo(0, 12), expect.closeTo(2 / (n - 1), 12)]);
});
