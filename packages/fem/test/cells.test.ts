import { constantValues, type Cut, type Mesh, type Piece } from '@huygens/core';
import { complex, type SparseMatrix, sparseProduct, subSparse } from '@huygens/numerics';
import { range } from '@huygens/numerics/internal';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { absorbing, dirichlet, gridMesh, type GridProblem, onGrid, robin } from './problems.ts';
import { addDense, denseOf, distance, largestOf, workspace } from './solving.ts';

const waves = { form: { wavenumber: (x: number) => 3 + x }, conditions: { all: absorbing(3), left: dirichlet() } };
const flow = { form: { diffusion: 0.1, velocity: [1, (x: number) => x - 0.4] }, conditions: { top: dirichlet() } };
const solid = {
  form: { young: (x: number) => (x < 0.5 ? 1 : 50), poisson: 0.45 },
  conditions: { left: dirichlet(), top: robin(2) },
};

const PROBLEMS: Record<string, GridProblem> = {
  'p1 waves': { cells: [4, 3], ...waves },
  'p3 waves': { cells: [3, 2], element: 'p3', ...waves, conditions: { all: absorbing(3, 0, 2) } },
  'cr waves': { cells: [3, 3], element: 'cr', ...waves },
  'p2 waves in space': { cells: [2, 1, 2], element: 'p2', ...waves },
  'p2 flow': { cells: [3, 3], element: 'p2', ...flow },
  'upwind flow': { cells: [4, 4], element: 'upwind', ...flow },
  'a mixed solid': { cells: [2, 2], element: 'p3', mixed: true, ...solid },
  'a solid in space': { cells: [2, 2, 1], ...solid },
};

function times(matrix: SparseMatrix, x: Float64Array): Float64Array {
  const y = workspace.float64(matrix.rows);
  sparseProduct(workspace, matrix, workspace.copy(x), y);
  return y;
}

test.each(Object.keys(PROBLEMS))('the pieces of %s add up to the whole, and hold its blocks', (name) => {
  const { operator } = onGrid(workspace, PROBLEMS[name]);
  const { cells } = operator;
  const whole = denseOf(operator.sparse());
  const partitions = fc.array(fc.nat(2), { minLength: cells.count, maxLength: cells.count });
  const property = fc.property(partitions, (partition) => {
    const sum = new Float64Array(whole.length);
    for (const part of new Set(partition)) {
      const piece = cells.piece(range(cells.count).filter((cell) => partition[cell] === part));
      addDense(sum, piece.neumann(workspace), piece.unknowns);
      const block = subSparse(workspace, operator.sparse(), piece.unknowns);
      expect(distance(denseOf(piece.dirichlet(workspace)), denseOf(block))).toBeLessThan(1e-14);
      expect(
        piece.cut.inside.every((cell, i) => partition[cell] === part && partition[piece.cut.outside[i]] !== part),
      ).toBe(true);
    }
    expect(distance(sum, whole)).toBeLessThan(1e-14);
  });
  fc.assert(property, { seed: 2, numRuns: 3 });
});

/** The cells with x < 1/2. */
function leftHalf(problem: GridProblem): Piece {
  const { cells } = onGrid(workspace, problem).operator;
  const { corners, cornersPerCell: n, vertices } = cells;
  const isLeft = (cell: number): boolean =>
    corners.subarray(n * cell, n * (cell + 1)).every((v) => vertices.position[0][v] <= 0.5);
  return cells.piece(range(cells.count).filter(isLeft));
}

const everywhere = ({ measure }: Cut, value: number): Float64Array => measure.map(() => value);

test.each([
  ['p1', [2, 3], 1],
  ['p3', [2, 3], 3],
  ['q1', [2, 3], 1],
  ['p2', [2, 2, 2], 2],
] as const)('the cut of %s on %j cells integrates polynomials', (element, cells, n) => {
  const { cut, points } = leftHalf({ cells, element });
  const [x, y] = points.position;
  const u = y.map((value, i) => value ** n + 7 * (x[i] - 0.5));
  const square = (matrix: SparseMatrix): number => times(matrix, u).reduce((sum, value, i) => sum + value * u[i], 0);
  expect(cut.measure.reduce((sum, value) => sum + value)).toBeCloseTo(1, 14);
  expect(distance(cut.centres.normal?.[0] ?? x, everywhere(cut, 1))).toBeLessThan(1e-14);
  expect([...cut.unknowns].every((place) => x[place] === 0.5)).toBe(true);
  expect(square(cut.mass({ re: everywhere(cut, 2) }, workspace))).toBeCloseTo(2 / (2 * n + 1), 13);
  expect(square(cut.stiffness({ re: everywhere(cut, 1) }, workspace))).toBeCloseTo((n * n) / (2 * n - 1), 12);
  const direction = cells.map(() => everywhere(cut, 3));
  expect(square(cut.transport(direction, workspace))).toBeCloseTo(3 / 2, 13);
  expect(cut.mass({ re: everywhere(cut, 0) }, workspace).column).toHaveLength(0);
});

test('the cut of the Crouzeix–Raviart element has a diagonal mass, and no derivative', () => {
  const { cut } = leftHalf({ cells: [2, 4], element: 'cr' });
  const { values } = cut.mass(constantValues(4, complex(0, 2)), workspace);
  expect(distance(values, Float64Array.of(0, 0.5, 0, 0.5, 0, 0.5, 0, 0.5))).toBeLessThan(1e-15);
  expect(() => cut.stiffness(constantValues(4, 1), workspace)).toThrow(/no derivative/);
});

test('finite differences carry along a cut against the flow', () => {
  const { cut, points } = leftHalf({ cells: [2, 2], element: 'upwind' });
  const squares = points.position[1].map((y) => y * y);
  const carried = (b: number): number =>
    times(cut.transport([everywhere(cut, 5), everywhere(cut, b)], workspace), squares)[3];
  expect(carried(1)).toBeCloseTo(0.25, 14);
  expect(carried(-1)).toBeCloseTo(-0.75, 14);
});

test.each([
  [{ cells: [2, 2], element: 'p3' }, 1],
  [{ cells: [2, 2], element: 'p2', mixed: true, form: solid.form }, 3],
  [{ cells: [2, 1, 1], element: 'p2', form: solid.form }, 6],
] as const)('a free body and its pieces have their motions in the kernel (%#)', (problem, count) => {
  const { operator, system } = onGrid(workspace, problem);
  const piece = leftHalf(problem);
  for (const [matrix, motions] of [
    [operator.sparse(), system.nullVectors()],
    [piece.neumann(workspace), piece.motions()],
  ] as const) {
    expect(motions).toHaveLength(count);
    for (const motion of motions) {
      expect(largestOf(motion)).toBeGreaterThan(0.3);
      expect(largestOf(times(matrix, motion))).toBeLessThan(1e-13 * largestOf(matrix.values));
    }
  }
});

test('only the parts that nothing holds are singular', () => {
  const grid = gridMesh([0, 0], [1, 1], [3, 1], 'quadrilateral');
  const corners = grid.corners.filter((_, i) => i < 4 || i >= 8);
  const mesh: Mesh = { ...grid, count: 2, corners, region: new Int32Array(2) };
  const count = (more: Partial<GridProblem>): number =>
    onGrid(workspace, { cells: [3, 1], element: 'q1', mesh, ...more }).system.nullVectors().length;
  expect(count({})).toBe(2);
  expect(count({ conditions: { left: dirichlet() } })).toBe(1);
  expect(count({ conditions: { top: robin((x) => Math.max(0, x - 0.5)) } })).toBe(1);
  expect(count({ form: { reaction: (x) => Number(x < 0.5) }, conditions: { right: robin(1) } })).toBe(0);
});

test('a negative term costs the system its definiteness', () => {
  const symmetry = (more: Partial<GridProblem>): unknown =>
    onGrid(workspace, { cells: [2, 2], ...more }).operator.symmetry;
  expect(symmetry({ form: { reaction: (x) => x, velocity: [0, 0] } })).toBe('definite');
  expect(symmetry({ form: { reaction: (x) => x - 0.5 } })).toBe('symmetric');
  expect(symmetry({ form: { wavenumber: 1 } })).toBe('symmetric');
  expect(symmetry({ conditions: { top: robin(-1) } })).toBe('symmetric');
});

test('coefficients are those at the centres of the cells', () => {
  const form = { diffusion: (x: number) => x, wavenumber: complex(2, 1), velocity: [1, (_: number, y: number) => y] };
  const { cells } = onGrid(workspace, { cells: [2, 2], element: 'q1', form }).operator;
  const { diffusion, wavenumber, velocity = [] } = cells.coefficients(Int32Array.of(3, 0, 3));
  expect([...diffusion.re, ...velocity[1], ...(wavenumber?.im ?? [])]).toEqual([
    0.75, 0.25, 0.75, 0.75, 0.25, 0.75, 1, 1, 1,
  ]);
});
