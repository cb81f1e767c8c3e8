import type { Context, LinearOperator } from '@huygens/core';
import { complex, factorLu, gemm, type Matrix, zeroMatrix } from '@huygens/numerics';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { annulus, framed } from '../../../validation/experiments/midura-meshes.ts';
import { frameStretch } from '../../../validation/experiments/midura.ts';
import { absorbing, dirichlet, type GridProblem, neumann, onGrid } from '../../fem/test/problems.ts';
import { relativeError } from '../../solvers/test/harness.ts';
import { chainOf } from '../src/sweep/partitions.ts';
import { onRanks } from './ranks.ts';
import { decomposed, inWorkspace, solveWith, stepsOf, undecomposed, vectorOf } from './sweeping.ts';

const DOUBLE = ['symmetric-gauss-seidel', 'block-jacobi', 'block-gauss-seidel', 'block-symmetric-gauss-seidel'];
const ORDERS = ['jacobi', 'gauss-seidel', ...DOUBLE];
const source = (x: number, y: number): number => 1 + Math.sin(5 * x + 3 * y);
const GUIDE: GridProblem = {
  cells: [12, 4],
  max: [2, 1],
  form: { wavenumber: 5 },
  source,
  conditions: { all: absorbing(5), top: dirichlet() },
};
const FLOW: GridProblem = {
  cells: [12, 4],
  form: { diffusion: 0.05, velocity: [(_, y) => y - 0.3, 0.5], reaction: 1 },
  source,
  conditions: { left: dirichlet(1), bottom: dirichlet() },
};
const OPEN: GridProblem = { cells: [1, 1], form: { wavenumber: 3 }, source, conditions: { right: absorbing(3) } };
const BOX: GridProblem = {
  cells: [6, 2, 2],
  max: [2, 1, 1],
  form: { wavenumber: 3 },
  source,
  conditions: { all: absorbing(3) },
};

/** Checks that each preconditioner gives the undecomposed solution, and returns their steps. */
function agreeing(problem: GridProblem, methods: readonly object[], type = 'gmres'): Promise<number[]> {
  return inWorkspace(async (context) => {
    const { operator, load } = onGrid(context.workspace, problem);
    const exact = await undecomposed(operator, load.vector, context);
    const steps: number[] = [];
    for (const preconditioner of methods) {
      const { x, converged, iterations } = await solveWith({ type, preconditioner }, operator, load.vector, context);
      expect(converged, JSON.stringify(preconditioner)).toBe(true);
      expect(relativeError(x, exact), JSON.stringify(preconditioner)).toBeLessThan(1e-7);
      steps.push(iterations!);
    }
    return steps;
  });
}

let turn = 0;
/** Orders take turns with the two kinds of unknowns, and the next condition has them the other way round. */
function everyOrder(condition: unknown): object[] {
  turn++;
  return ORDERS.map((variant, index) => ({
    type: 'sweep',
    strips: 3,
    variant,
    unknowns: ['volume', 'interface'][(turn + index) % 2],
    interface: condition,
  }));
}

describe('the undecomposed solution', () => {
  test.each([
    'dirichlet',
    { type: 'robin', alpha: complex(1, -2), backward: complex(9, -9) },
    'impedance',
    'taylor',
    { type: 'optimized', order: 0 },
    'optimized',
    'evanescent-damping',
    { type: 'pade', order: 3 },
    { type: 'pml', layers: 3 },
    { type: 'pml', layers: 3, profile: 'constant', extruded: true },
    'dtn',
  ])('of waves comes from every order with %j', (condition) => agreeing(GUIDE, everyOrder(condition)));

  test.each([
    ['p1', 'open'],
    ['upwind', 'open'],
    ['upwind', { type: 'open', order: 0 }],
    ['upwind', 'characteristic'],
  ] as const)('of a flow on %s comes from every order with %j', (element, condition) =>
    agreeing({ ...FLOW, element }, everyOrder(condition)),
  );

  const METHODS = [
    { type: 'sweep', strips: 3 },
    { type: 'non-overlapping', partition: { type: 'boxes', count: 6 } },
  ];
  test.each<[string, GridProblem]>([
    ...(['p3', 'q1', 'cr'] as const).map((element): [string, GridProblem] => [
      element,
      { ...GUIDE, cells: [9, 4], element },
    ]),
    ['a varying medium', { ...GUIDE, form: { wavenumber: (x) => 3 + 2 * x, diffusion: (x) => (x < 1 ? 1 : 5) } }],
    ['a mesh with a hole', { ...OPEN, mesh: annulus(0.5) }],
    [
      'a layer',
      { ...OPEN, mesh: framed(0.6, 1), stretch: frameStretch(3), conditions: { right: dirichlet() }, complex: true },
    ],
    ['a box', BOX],
    ['a closed cavity, which is real', { ...GUIDE, conditions: { all: dirichlet() } }],
    ['a flow on cr', { ...FLOW, element: 'cr' }],
    ['diffusion', { cells: [12, 8], source, conditions: { left: dirichlet() } }],
    [
      'a solid',
      {
        cells: [9, 4],
        form: { young: 1e9, poisson: 0.3, force: [0, 1] },
        conditions: { all: neumann([0, 0]), left: dirichlet([0, 0]) },
      },
    ],
  ])('comes from strips and boxes on %s', (_, problem) => agreeing(problem, METHODS));

  test('comes from rings, ragged parts and the deferred square root', async () => {
    const deferred = { type: 'pade', deferred: true };
    await agreeing({ ...OPEN, mesh: annulus(0.5) }, [
      { type: 'sweep', partition: { type: 'rings', count: 3 } },
      { type: 'sweep', partition: { type: 'graph', count: 5 } },
      { type: 'sweep', strips: 30, interface: 'impedance' },
      { type: 'sweep', strips: 3, variant: 'jacobi', unknowns: 'interface', interface: deferred },
      { type: 'non-overlapping', partition: { type: 'graph', count: 5 }, interface: deferred },
      { type: 'non-overlapping', partition: { type: 'graph', count: 5 }, interface: 'pml' },
    ]);
  });

  test('comes from Robin–Robin and from the problem at zero frequency', async () => {
    await agreeing(GUIDE, [
      ...[2, 3, 5].map((strips) => ({ type: 'robin-robin', strips })),
      { type: 'zero-frequency' },
    ]);
    await agreeing(GUIDE, [{ type: 'robin-robin', strips: 2 }], 'stationary');
  });

  test('comes from one strip', () =>
    agreeing(GUIDE, [
      { type: 'robin-robin', strips: 1 },
      ...['volume', 'interface'].map((unknowns) => ({ type: 'sweep', strips: 1, unknowns })),
    ]));
});

describe('exact conditions', () => {
  test.each(['volume', 'interface'])('make one double sweep enough on the %s', async (unknowns) => {
    const methods = [...DOUBLE, 'jacobi'].map((variant) => ({
      type: 'sweep',
      strips: 4,
      variant,
      unknowns,
      interface: 'dtn',
    }));
    // Jacobi carries the data one strip further in each step.
    expect(await agreeing(GUIDE, methods, 'stationary')).toEqual([1, 1, 1, 1, unknowns === 'volume' ? 2 : 3]);
  });

  test('are those of order 0 for differences of a flow that does not vary along the cuts', () =>
    inWorkspace(async (context) => {
      const [diffusion, speed, reaction] = [0.2, 1, 50];
      const { operator, load } = onGrid(context.workspace, {
        cells: [120, 2],
        max: [12, 1],
        element: 'upwind',
        form: { diffusion, velocity: [speed, 0], reaction },
        source: (x) => Math.sin(x),
        conditions: { left: dirichlet(1) },
      });
      const method = { type: 'sweep', strips: 4, variant: 'block-gauss-seidel', interface: { type: 'open', order: 0 } };
      expect(await stepsOf(method, operator, load.vector, { tolerance: 1e-12 }, context)).toBe(1);
    }));
});

test('the six error operators are those of Bouziani, Nataf and Tournier', () =>
  inWorkspace(async (context) => {
    const { workspace } = context;
    const { operator } = onGrid(workspace, { ...GUIDE, cells: [10, 2] });
    const prepare = (variant: string): ReturnType<typeof decomposed> =>
      decomposed(
        { type: 'sweep', strips: 5, unknowns: 'interface', interface: 'impedance', variant },
        operator,
        context,
      );
    const system = (await prepare('jacobi')).recast.operator;
    const { size } = system;
    const matrixOf = (entry: (row: number, column: number, part: number) => number): Matrix => {
      const matrix = zeroMatrix(workspace, size, size, true);
      matrix.data.forEach((_, at) => (matrix.data[at] = entry(Math.floor(at / 2 / size), (at >> 1) % size, at % 2)));
      return matrix;
    };
    const columnsOf = async (apply: (x: Float64Array, y: Float64Array) => Promise<void>): Promise<Matrix> => {
      const columns = Array.from({ length: size }, () => vectorOf(system, context));
      for (const [index, column] of columns.entries())
        await apply(Object.assign(vectorOf(system, context), { [2 * index]: 1 }), column);
      return matrixOf((row, column, part) => columns[column][2 * row + part]);
    };
    const at = ({ data }: Matrix, row: number, column: number, part: number): number =>
      data[2 * (row * size + column) + part];
    const sum = (a: Matrix, b: Matrix, factor = 1): Matrix =>
      matrixOf((...entry) => at(a, ...entry) + factor * at(b, ...entry));
    const product = (...factors: Matrix[]): Matrix =>
      factors.reduce((a, b) => {
        const c = matrixOf(() => 0);
        gemm(workspace, a, b, c);
        return c;
      });
    const one = matrixOf((row, column, part) => Number(row === column && part === 0));
    const whole = await columnsOf((x, y) => system.apply(x, y, 1));
    const T = sum(one, whole, -1);
    // Each seam has two unknowns, and the data at the right and left ends of strips alternate.
    const isLeft = (index: number): boolean => (index >> 1) % 2 === 1;
    const block = (toLeft: boolean, fromLeft: boolean): Matrix =>
      matrixOf((row, column, part) =>
        isLeft(row) === toLeft && isLeft(column) === fromLeft ? at(T, row, column, part) : 0,
      );
    const [Ml, Al, Mr, Ar] = [block(true, true), block(true, false), block(false, false), block(false, true)];
    const [Cl, Cr] = [
      [Ml, Al],
      [Mr, Ar],
    ].map(([passed, reflected]) => {
      const solved = sum(reflected, one, 0);
      factorLu(workspace, sum(one, passed, -1)).solve(solved);
      return solved;
    });
    const errors = {
      jacobi: T,
      'gauss-seidel': product(sum(one, Cl), sum(Mr, Ar)),
      'symmetric-gauss-seidel': product(sum(one, Cr), Cl, sum(Mr, Ar)),
      'block-jacobi': sum(Cl, Cr),
      'block-gauss-seidel': product(sum(one, Cr), Cl),
      'block-symmetric-gauss-seidel': product(sum(one, Cl), Cr, Cl),
    };
    for (const [variant, error] of Object.entries(errors)) {
      const P = await columnsOf((await prepare(variant)).precondition);
      expect(relativeError(sum(one, product(P, whole), -1).data, error.data), variant).toBeLessThan(1e-11);
    }
  }));

test.each<[object, GridProblem]>([
  [{ type: 'sweep', strips: 5 }, GUIDE],
  [{ type: 'sweep', strips: 5, variant: 'block-jacobi' }, GUIDE],
  [{ type: 'sweep', strips: 6, overlap: 3, variant: 'block-jacobi', unknowns: 'interface' }, FLOW],
  [{ type: 'robin-robin', strips: 4 }, GUIDE],
  [
    {
      type: 'non-overlapping',
      partition: { type: 'boxes', count: [2, 2, 2] },
      interface: { type: 'pade', order: 2, deferred: true },
    },
    BOX,
  ],
])('ranks agree on %j, and hold only their own subdomains', async (preconditioner, problem) => {
  const solve = async (context: Context): Promise<{ x: Float64Array; steps: number; assembled: number }> => {
    const { operator, load } = onGrid(context.workspace, problem);
    const cells = operator.cells;
    let assembled = 0;
    const piece: typeof cells.piece = (members) => ((assembled += members.length), cells.piece(members));
    const whole = (): never => expect.unreachable('No rank may use the whole matrix.');
    const spread: LinearOperator = { ...operator, cells: { ...cells, piece }, sparse: whole, apply: whole };
    const { x, iterations } = await solveWith(
      { type: 'gmres', tolerance: 1e-9, preconditioner },
      spread,
      load.vector,
      context,
    );
    return { x: x.slice(), steps: iterations!, assembled };
  };
  const alone = await inWorkspace(solve);
  for (const size of [2, 4]) {
    const ranks = await onRanks(size, (transport) => inWorkspace((context) => solve({ ...context, transport })));
    expect(ranks.reduce((sum, { assembled }) => sum + assembled, 0)).toBe(alone.assembled);
    for (const { x, steps } of ranks) {
      expect(relativeError(x, alone.x)).toBeLessThan(1e-7);
      expect(Math.abs(steps - alone.steps)).toBeLessThanOrEqual(1);
    }
  }
});

test.each([1e-9, 1e9])('a unit of length of %d changes no count', async (unit) => {
  const methods = [
    ...['pml', 'pade', 'optimized', 'robin'].map((condition) => ({ type: 'sweep', strips: 4, interface: condition })),
    { type: 'robin-robin', strips: 2 },
    { type: 'non-overlapping', partition: { type: 'boxes', count: 4 } },
  ];
  const k = 5 / unit;
  const scaled = {
    ...GUIDE,
    min: [7 * unit, 0],
    max: [9 * unit, unit],
    form: { wavenumber: k },
    source: complex(1, 0),
    conditions: { all: absorbing(k), top: dirichlet() },
  };
  expect(await agreeing(scaled, methods)).toEqual(await agreeing({ ...GUIDE, source: 1 }, methods));
});

test('any parts become a chain, and a chain stays as it is', () =>
  inWorkspace(async ({ workspace }) => {
    const { cells } = onGrid(workspace, { cells: [6, 3] }).operator;
    const parts = fc.int32Array({ min: 0, max: 9, minLength: cells.count, maxLength: cells.count });
    const property = fc.property(parts, (given) => {
      const chain = chainOf(cells, given);
      for (let vertex = 0; vertex < cells.vertices.count; vertex++) {
        const around = chain.filter((_, cell) => cells.corners.subarray(3 * cell, 3 * cell + 3).includes(vertex));
        expect(Math.max(...around) - Math.min(...around)).toBeLessThanOrEqual(1);
      }
      expect(chainOf(cells, chain)).toEqual(chain);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  }));

test('a stationary sweep that diverges says so', () =>
  inWorkspace(async (context) => {
    const form = { diffusion: 1, velocity: [(x: number) => 10 * (x - 1 / 3) * (x - 2 / 3), 0] };
    const { operator, load } = onGrid(context.workspace, { ...FLOW, cells: [40, 8], element: 'upwind', form });
    const preconditioner = {
      type: 'sweep',
      strips: 6,
      unknowns: 'interface',
      interface: { type: 'robin', alpha: -3, backward: 1 },
    };
    const { converged, reason } = await solveWith(
      { type: 'stationary', preconditioner },
      operator,
      load.vector,
      context,
    );
    expect(converged).toBe(false);
    expect(reason).toMatch(/diverged.*gmres/);
  }));

test.each<[object, GridProblem, RegExp]>([
  [{ type: 'sweep', interface: 'pml' }, FLOW, /pml is for waves/],
  [{ type: 'sweep', interface: 'open' }, GUIDE, /for convection-diffusion/],
  [{ type: 'sweep', interface: { type: 'pade', deferred: true } }, GUIDE, /variant: jacobi/],
  [{ type: 'sweep', interface: { type: 'robin', alpha: complex(0, 2) } }, FLOW, /system is real/],
  [{ type: 'sweep', interface: { type: 'robin', alpha: 0 } }, FLOW, /add up to 0/],
  [{ type: 'sweep', strips: 2, partition: 'rings' }, GUIDE, /both say how/],
  [{ type: 'sweep', partition: { type: 'planes', x: [1, 0.5] } }, GUIDE, /increasing order/],
  [{ type: 'robin-robin' }, FLOW, /is for waves/],
  [{ type: 'robin-robin', gamma1: 1 }, GUIDE, /can resonate/],
])('%j is refused', (preconditioner, problem, reason) =>
  inWorkspace((context) =>
    expect(decomposed(preconditioner, onGrid(context.workspace, problem).operator, context)).rejects.toThrow(reason),
  ),
);
