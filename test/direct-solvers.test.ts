// The direct solvers on finite element systems: ours, and the system's where they are installed.
import {
  createRegistry,
  isInputError,
  isRefusal,
  localSolvers,
  preconditioners,
  readChoice,
  solvers,
} from '@huygens/core';
import { refinedSolver } from '@huygens/core/internal';
import { checkSolver } from '@huygens/core/testing';
import { factorSparse, widthOf, Workspace } from '@huygens/numerics';
import { solve, standardPlugins } from '@huygens/standard';
import { describe, expect, test, vi } from 'vitest';
import { type Bench, distance, solveBy, withSystem } from '../packages/dd/test/schwarz-harness.ts';
import { absorbing, dirichlet, type GridProblem } from '../packages/fem/test/problems.ts';

const registry = createRegistry(standardPlugins);

async function isInstalled(name: string): Promise<boolean> {
  try {
    return Boolean((await readChoice(registry, solvers, name)).create(registry));
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}

const [hasUmfpack, hasOpenblas] = [await isInstalled('umfpack'), await isInstalled('openblas')];

function on<T>(problem: GridProblem, work: (bench: Bench) => Promise<T>): Promise<T> {
  return withSystem(problem, (bench) => work({ ...bench, registry }));
}

/** A solution, and the right-hand side that it answers. */
async function manufactured({ operator, context }: Bench): Promise<[Float64Array, Float64Array]> {
  const length = operator.size * widthOf(operator.complex);
  const x = context.workspace.copy(Float64Array.from({ length }, (_, at) => Math.sin(at * at)));
  const b = context.workspace.float64(length);
  await operator.apply(x, b, 1);
  return [x, b];
}

const held = { all: dirichlet() };
const PROBLEMS: [string, GridProblem][] = [
  ['Poisson', { cells: [6, 6], element: 'p3', conditions: held }],
  ['Helmholtz', { cells: [18, 18], form: { wavenumber: 20 }, conditions: { all: absorbing(20) } }],
  ['convection', { cells: [9, 9], element: 'p2', form: { diffusion: 1e-3, velocity: [1, 2] }, conditions: held }],
  ['a solid', { cells: [4, 3, 3], form: { young: 2e11, poisson: 0.3 }, conditions: { left: dirichlet([0, 0, 0]) } }],
];

describe.each(['sparse-lu', 'lu', 'umfpack'])('%s', (name) => {
  const it = test.skipIf(name === 'umfpack' && !hasUmfpack);

  it.each(PROBLEMS)('solves %s, as a solver and as a local solver', (_, problem) =>
    on(problem, async (bench) => {
      const [x, b] = await manufactured(bench);
      const solution = await solveBy({ ...bench, b }, name);
      expect(solution.converged).toBe(true);
      expect(distance(solution.x, x)).toBeLessThan(1e-11);
      const { operator, context } = bench;
      const local = (await readChoice(registry, localSolvers, name)).create();
      const factors = await local.factor([{ matrix: operator.sparse!(), symmetry: operator.symmetry }], context);
      factors.solve([{ system: 0, vectors: b, count: 1 }]);
      expect(factors.deficiency).toEqual([0]);
      expect(distance(b, x)).toBeLessThan(1e-11);
    }),
  );

  it.each([1, 1e8])('reports a floating problem at a contrast of %s', (contrast) =>
    on({ cells: [15, 15], source: 1, form: { diffusion: (x) => (x < 0.4 ? contrast : 1) } }, async (bench) => {
      const { converged, reason, x } = await solveBy(bench, name);
      expect([converged, x.every(Number.isFinite)]).toEqual([false, true]);
      expect(reason).toContain('singular');
    }),
  );

  it('bends nearly incompressible steel as it bends the same body of unit stiffness', async () => {
    const bent = (young: number): Promise<number> => {
      const form = { young, poisson: 0.4999999, force: [0, young] };
      return on(
        { cells: [8, 4], element: 'p2', mixed: true, form, conditions: { left: dirichlet([0, 0]) } },
        async (bench) => {
          const { converged, x } = await solveBy(bench, name);
          expect(converged).toBe(true);
          return x.reduce((work, entry, at) => work + (entry * bench.b[at]) / young, 0);
        },
      );
    };
    expect((await bent(2e11)) / (await bent(1))).toBeCloseTo(1, 9);
  });
});

test('a stiff inclusion at a contrast of 1e12 is solved, with a warning of what rounding costs', async () => {
  const peak = (contrast: number, warnings: string[]): Promise<number> => {
    const diffusion = (x: number, y: number): number => (Math.hypot(x - 0.5, y - 0.5) < 0.2 ? contrast : 1);
    return on({ cells: [20, 20], source: 1, form: { diffusion }, conditions: held }, async (bench) => {
      const context = { ...bench.context, warn: (text: string) => void warnings.push(text) };
      const { converged, x } = await solveBy({ ...bench, context }, 'sparse-lu');
      expect(converged).toBe(true);
      return Math.max(...x);
    });
  };
  const [mild, extreme]: string[][] = [[], []];
  const error = Math.abs((await peak(1e12, extreme)) / (await peak(1e6, mild)) - 1);
  expect(mild).toEqual([]);
  expect(error).toBeLessThan(Number(/by (\S+) of/.exec(extreme[0])![1]));
});

test.each([
  [1e-4, true],
  [0.9, false],
])('factors that are wrong by %s are corrected or reported', (error, converged) =>
  on(PROBLEMS[0][1], async (bench) => {
    const { operator, context } = bench;
    const [x, b] = await manufactured(bench);
    const factors = await factorSparse(context.workspace, [{ matrix: operator.sparse!() }]);
    const solveVectors = (vectors: Float64Array, count: number): void => {
      factors.solve([{ system: 0, vectors, count }]);
      vectors.forEach((entry, at) => (vectors[at] = (1 - error) * entry));
    };
    const solution = await refinedSolver(operator, { singular: false, solveVectors }, 1e-12, context).solve(b, 1);
    expect(solution.converged).toBe(converged);
    if (converged) expect(distance(solution.x, x)).toBeLessThan(1e-10);
    else expect(solution.reason).toContain('unstable');
  }),
);

test.each<GridProblem>([
  { cells: [90, 90] },
  { cells: [400, 10], max: [40, 1] },
  { cells: [30, 30], element: 'p3' },
  { cells: [20, 20], element: 'p2', form: { young: 1, poisson: 0.3 } },
  { cells: [14, 14, 14] },
])('the forecast of sparse-lu is above the memory of its factors, and near the peak: %j', (problem) =>
  on(problem, async ({ operator, system, context }) => {
    const matrix = operator.sparse!();
    const volume = { ...system.volume!, entriesPerRow: matrix.rowStart[matrix.rows] / matrix.rows };
    const forecast = (await readChoice(registry, localSolvers, 'sparse-lu')).create().forecast({ ...system, volume });
    const { workspace } = context;
    const { parallel } = Workspace.prototype;
    const systems = [{ matrix, symmetric: true, places: operator.places!().position }];
    const [free, seen] = [workspace.freeBytes, [0]];
    const kernels = vi.spyOn(Workspace.prototype, 'parallel');
    kernels.mockImplementation(function (this: Workspace, ...args) {
      seen.push(free - workspace.freeBytes);
      parallel.apply(this, args);
    });
    const { bytes } = await factorSparse(workspace, systems).finally(() => kernels.mockRestore());
    expect(forecast.bytes).toBeGreaterThan(bytes);
    expect(forecast.bytes / Math.max(...seen)).toBeLessThan(1.7);
  }),
);

test('methods refuse the systems that are not theirs, and native ones are never chosen', () =>
  on(PROBLEMS[0][1], async ({ system }) => {
    const assess = async (name: string, offers: typeof system.offers): Promise<object> =>
      (await readChoice(registry, solvers, name)).create(registry).assess({ ...system, offers });
    expect(await assess('sparse-lu', ['matrix', 'entries'])).toEqual({ refused: expect.stringContaining('sparse') });
    expect(isRefusal(await assess('skeletonization', system.offers))).toBe(true);
    for (const name of ['block', 'skeletonization']) {
      expect(isRefusal((await readChoice(registry, preconditioners, name)).create(registry).assess(system))).toBe(true);
    }
    const automatic = [...registry.defaults(solvers), ...registry.defaults(localSolvers)].map(({ type }) => type);
    expect(automatic).toContain('sparse-lu');
    expect(automatic.filter((name) => ['umfpack', 'openblas'].includes(name))).toEqual([]);
  }));

test.skipIf(!hasOpenblas)('openblas meets the contract of a solver', async () => {
  const findings = await checkSolver((await readChoice(registry, solvers, 'openblas')).create(registry));
  if (isRefusal(findings)) throw new Error(findings.refused);
  expect(findings.filter(({ error, bound }) => !(error <= bound))).toEqual([]);
});

describe('a library that the problem names', () => {
  const problem = {
    equation: 'laplace',
    domain: { shape: 'circle', boundary: { type: 'dirichlet', value: 'x' } },
    method: { solver: { type: 'openblas', library: './no-such-library.so' } },
    outputs: { points: [[0.5, 0]] },
  } as const;

  test('is refused by a host that loads no code', () =>
    expect(solve(problem, { host: {} })).rejects.toMatchObject({
      message: expect.stringContaining('not allowed'),
      key: ['method', 'solver', 'library'],
    }));

  test.skipIf(!hasOpenblas)('is an input error if it is missing', () =>
    expect(solve(problem, { host: { locateLibrary: (name) => name } })).rejects.toMatchObject({
      message: expect.stringContaining('cannot be loaded from'),
      key: ['method', 'solver', 'library'],
    }),
  );
});
