import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import {
  factorLu,
  factorSparse,
  type SparseFactors,
  type SparseMatrix,
  sparseProduct,
  type SparseSystem,
  sparseToDense,
  widthOf,
  Workspace,
} from '../src/index.ts';
import { diagonal, type Entry, gridOf, laplacian, matrixOf, randomNumbers } from './grids.ts';

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

const FORMS = [
  [false, false],
  [false, true],
  [true, false],
  [true, true],
] as const;

function vectorsFor({ rows, complex }: SparseMatrix, count: number, where = workspace): Float64Array {
  return where.copy(Float64Array.from({ length: rows * count * widthOf(complex) }, randomNumbers(count)));
}

function distance(x: Float64Array, exact: Float64Array): number {
  const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return largest(x.map((value, at) => value - exact[at])) / largest(exact);
}

/** Of the solutions for right-hand sides that are made from known ones. */
function errorOf(factors: SparseFactors, matrix: SparseMatrix, count = 1, system = 0, where = workspace): number {
  const exact = vectorsFor(matrix, count, where);
  const vectors = where.float64(exact.length);
  sparseProduct(where, matrix, exact, vectors, { count });
  factors.solve([{ system, vectors, count }]);
  return distance(vectors, exact);
}

async function deficiencyOf(system: SparseSystem): Promise<number> {
  return (await factorSparse(workspace, [system])).deficiency[0];
}

/** A few entries in each row and none on the diagonal; but a cycle through all unknowns keeps it regular. */
function randomEntries(size: number, perRow: number, symmetric: boolean, seed: number): Entry[] {
  const random = randomNumbers(seed);
  const entries = Array.from({ length: size * perRow }, (_, at): Entry => {
    const row = at % size;
    return [row, at < size ? (row + 1) % size : Math.floor(((random() + 1) / 2) * size), random(), random()];
  });
  return symmetric
    ? entries.flatMap(([i, j, re, im]): Entry[] => [
        [i, j, re, im],
        [j, i, re, im],
      ])
    : entries;
}

describe.each(FORMS)('complex: %s, symmetric: %s', (complex, symmetric) => {
  test('random matrices with a zero diagonal have the solutions of dense LU', async () => {
    const whole = (min: number, max: number): fc.Arbitrary<number> => fc.integer({ min, max });
    await fc.assert(
      fc.asyncProperty(whole(1, 260), whole(2, 6), whole(1, 21), fc.nat(), async (size, perRow, count, seed) => {
        const matrix = matrixOf(workspace, size, randomEntries(size, perRow, symmetric, seed), complex);
        const [vectors, exact] = [vectorsFor(matrix, count), vectorsFor(matrix, count)];
        factorLu(workspace, sparseToDense(workspace, matrix)).solveVectors(exact, count);
        const factors = await factorSparse(workspace, [{ matrix, symmetric }]);
        factors.solve([{ system: 0, vectors, count }]);
        expect(factors.deficiency).toEqual([0]);
        expect(distance(vectors, exact)).toBeLessThan(1e-8);
      }),
      { seed: 7, numRuns: 25 },
    );
  });

  test('a grid whose every small block resonates is solved by delaying pivots', async () => {
    // With no diagonal, each block with an odd number of points is singular. Sides of 40 and 42 share no mode.
    const { size, edges, places } = gridOf(40, 42);
    const entries = laplacian({ edges }).filter(([i, j]) => i !== j);
    const matrix = matrixOf(workspace, size, entries, complex);
    const factors = await factorSparse(workspace, [{ matrix, symmetric, places }]);
    expect(factors.deficiency).toEqual([0]);
    expect(errorOf(factors, matrix)).toBeLessThan(1e-9);
    expect(errorOf(factors, matrix, 5)).toBeLessThan(1e-9);
  });

  test.each([
    [1e11, 0],
    [1e11, 1e-9],
    [1e-11, 0],
  ])('a saddle point with a stiffness of %s and a compliance of %s keeps its digits', async (stiffness, compliance) => {
    const grid = gridOf(24, 24);
    const constrained = grid.edges.filter((_, at) => at % 7 === 0);
    const entries: Entry[] = [...laplacian(grid, () => stiffness), ...diagonal(grid.size, 0.1 * stiffness)];
    constrained.forEach(([u, v], index) => {
      const p = grid.size + index;
      entries.push([p, u, 1], [u, p, 1], [p, v, -1], [v, p, -1], [p, p, -compliance / stiffness]);
    });
    const matrix = matrixOf(workspace, grid.size + constrained.length, entries, complex);
    const unit = (at: number): number => (at < grid.size * widthOf(complex) ? 1 : stiffness);
    const exact = vectorsFor(matrix, 1);
    const vectors = workspace.float64(exact.length);
    sparseProduct(workspace, matrix, workspace.copy(exact.map((value, at) => value * unit(at))), vectors);
    const factors = await factorSparse(workspace, [{ matrix, symmetric }]);
    factors.solve([{ system: 0, vectors, count: 1 }]);
    expect(factors.deficiency).toEqual([0]);
    expect(
      distance(
        vectors.map((value, at) => value / unit(at)),
        exact,
      ),
    ).toBeLessThan(1e-11);
  });

  test('units of equations and unknowns from 1e-40 to 1e40 cost no digits', async () => {
    const grid = gridOf(20, 20);
    const random = randomNumbers(3);
    const left = Array.from({ length: grid.size }, () => 10 ** (40 * random()));
    const right = symmetric ? left : left.map(() => 10 ** (40 * random()));
    const entries = [...laplacian(grid), ...diagonal(grid.size, -0.7, 0.1)];
    const scaled = entries.map(([i, j, re, im = 0]): Entry => [i, j, left[i] * re * right[j], left[i] * im * right[j]]);
    const [plain, matrix] = [entries, scaled].map((list) => matrixOf(workspace, grid.size, list, complex));
    const exact = vectorsFor(plain, 1);
    const vectors = workspace.float64(exact.length);
    sparseProduct(workspace, plain, exact, vectors);
    vectors.forEach((value, at) => (vectors[at] = value * left[at >> Number(complex)]));
    const factors = await factorSparse(workspace, [{ matrix, symmetric }]);
    factors.solve([{ system: 0, vectors, count: 1 }]);
    expect(factors.deficiency).toEqual([0]);
    expect(
      distance(
        vectors.map((value, at) => value * right[at >> Number(complex)]),
        exact,
      ),
    ).toBeLessThan(1e-10);
  });

  test.each([1, 1e6, 1e12])(
    'a floating grid is singular and a held one is not, at a contrast of %s',
    async (contrast) => {
      const grid = gridOf(45, 45);
      const { size, places } = grid;
      const isStiff = (v: number): boolean => places.every((axis) => axis[v] % 15 > 3 && axis[v] % 15 < 12);
      const random = randomNumbers(5);
      const entries = laplacian(grid, (u, v) => (2 + random()) * (isStiff(u) && isStiff(v) ? contrast : 1));
      const systemOf = (list: Entry[]): SparseSystem => ({
        matrix: matrixOf(workspace, size, list, complex),
        symmetric,
        places,
      });
      expect(await deficiencyOf(systemOf(entries))).toBe(1);
      expect(await deficiencyOf(systemOf([...entries, ...diagonal(45, 1)]))).toBe(0);
    },
  );

  test('each floating piece, empty row and resonance counts as a lost pivot', async () => {
    const grid = gridOf(30, 30);
    const edges = grid.edges.filter(([u, v]) => Math.floor(u / 300) === Math.floor(v / 300));
    const pieces = matrixOf(
      workspace,
      grid.size + 2,
      laplacian({ edges }, () => 0.1),
      complex,
    );
    expect(await deficiencyOf({ matrix: pieces, symmetric })).toBe(5);
    const eigenvalue = 4 * (Math.sin(Math.PI / 60) ** 2 + Math.sin((3 * Math.PI) / 60) ** 2);
    for (const [shift, lost] of [
      [eigenvalue, 2],
      [eigenvalue * (1 + 1e-10), 0],
    ]) {
      const matrix = matrixOf(workspace, grid.size, [...laplacian(grid), ...diagonal(grid.size, -shift)], complex);
      expect(await deficiencyOf({ matrix, symmetric, places: grid.places })).toBe(lost);
    }
  });

  test.each([NaN, Infinity])('an entry of %s is reported', async (value) => {
    const grid = gridOf(12, 12);
    const entries: Entry[] = [...laplacian(grid), ...diagonal(grid.size, 1), [3, 4, value], [4, 3, value]];
    expect(await deficiencyOf({ matrix: matrixOf(workspace, grid.size, entries, complex), symmetric })).toBeGreaterThan(
      0,
    );
  });
});

describe('the order', () => {
  const plane = gridOf(127, 127);
  const matrix = matrixOf(workspace, plane.size, [...laplacian(plane), ...diagonal(plane.size, 1)]);
  const [x, y] = plane.places;
  const radius = y.map((row) => 1e-9 * 1.2 ** row);

  test.each([
    ['its places', plane.places],
    ['places far from the origin', [x.map((at) => 1e9 + at), y.map((at) => 1e9 - at)]],
    ['places graded toward a corner', [Math.cos, Math.sin].map((f) => radius.map((r, v) => r * f(x[v] / 30)))],
    ['places that all coincide', [new Float64Array(plane.size)]],
    ['no places', undefined],
  ])('of a grid with %s has less than the (31/8) n log₂ n entries of George (1973)', async (_, places) => {
    const factors = await factorSparse(workspace, [{ matrix, symmetric: true, places }]);
    expect(factors.bytes / 8).toBeLessThan(0.8 * (31 / 8) * plane.size * Math.log2(plane.size));
    expect(errorOf(factors, matrix)).toBeLessThan(1e-13);
  });

  test('puts a full row last', async () => {
    const { size } = plane;
    const border = diagonal(size, 1).flatMap(([i]): Entry[] => [
      [i, size, 1],
      [size, i, 1],
    ]);
    const bordered = matrixOf(workspace, size + 1, [...laplacian(plane), ...border]);
    const factors = await factorSparse(workspace, [{ matrix: bordered, symmetric: true }]);
    expect(factors.deficiency).toEqual([0]);
    expect(factors.bytes / 8).toBeLessThan((31 / 8) * size * Math.log2(size));
    expect(errorOf(factors, bordered)).toBeLessThan(1e-9);
  });
});

test('threads share a large system and many small ones, and the scratch is given back', async () => {
  const shared = Workspace.open({ threads: 3 });
  const grids = [gridOf(15, 15, 15), ...Array.from({ length: 30 }, (_, index) => gridOf(index, 9))];
  const systems = grids.map((grid, index) => ({
    matrix: matrixOf(shared, grid.size, [...laplacian(grid), ...diagonal(grid.size, -2.1, 0.01)], index % 3 === 0),
    symmetric: index % 2 === 1,
    places: grid.places,
  }));
  for (const some of [systems, [{ ...systems[0], symmetric: true }]]) {
    const fractions: number[] = [];
    const factors = await factorSparse(shared, some, async (fraction) => void fractions.push(fraction));
    expect(factors.deficiency).toEqual(some.map(() => 0));
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBeCloseTo(1);
    some.forEach(
      ({ matrix }, index) => matrix.rows > 0 && expect(errorOf(factors, matrix, 7, index, shared)).toBeLessThan(1e-9),
    );
  }
  const free = shared.freeBytes;
  const cancel = (fraction: number): Promise<void> =>
    fraction > 0 ? Promise.reject(new Error('stop')) : Promise.resolve();
  await expect(shared.scoped((scope) => factorSparse(scope, systems, cancel))).rejects.toThrow('stop');
  expect(shared.freeBytes).toBe(free);
  shared.release();
});

test('a matrix that is not square, and places or vectors that do not fit, are refused', async () => {
  const matrix = matrixOf(workspace, 2, diagonal(2, 1));
  await expect(factorSparse(workspace, [{ matrix: { ...matrix, columns: 3 } }])).rejects.toThrow('square');
  await expect(factorSparse(workspace, [{ matrix, places: [new Float64Array(1)] }])).rejects.toThrow('Places');
  const factors = await factorSparse(workspace, [{ matrix }]);
  expect(() => factors.solve([{ system: 0, vectors: workspace.float64(3), count: 2 }])).toThrow('should hold');
  expect(() => factors.solve([{ system: 1, vectors: workspace.float64(2), count: 1 }])).toThrow('no system');
});
