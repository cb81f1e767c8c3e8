import { describe, expect, test } from 'vitest';
import { absorbing, dirichlet, type GridProblem } from '../../fem/test/problems.ts';
import { onRanks } from './ranks.ts';
import { type Bench, distance, solveBy, withSystem } from './schwarz-harness.ts';

const wave = (k: number): GridProblem['form'] => ({ wavenumber: k });
const source = (x: number, y: number): number => 1 + x * Math.sin(5 * y);
const CLAMPED = { left: dirichlet([0, 0]) };

const PROBLEMS: Record<string, GridProblem> = {
  'Darcy, P1': {
    cells: [16, 16],
    form: { diffusion: (_x, y) => (y < 0.5 ? 100 : 1) },
    source,
    conditions: { left: dirichlet() },
  },
  'Yukawa, P3': { cells: [6, 6], element: 'p3', form: { reaction: 3 }, source },
  'Poisson, Crouzeix–Raviart': { cells: [10, 10], element: 'cr', source, conditions: { all: dirichlet() } },
  'Poisson, tetrahedra': { cells: [6, 5, 4], source, conditions: { left: dirichlet() } },
  'elasticity, Q1': {
    cells: [12, 10],
    element: 'q1',
    form: { young: 2, poisson: 0.3, force: [0, 1] },
    conditions: CLAMPED,
  },
  'mixed elasticity': {
    cells: [8, 4],
    element: 'p2',
    mixed: true,
    form: { young: 2, poisson: 0.499, force: [0, 1] },
    conditions: CLAMPED,
  },
  convection: {
    cells: [16, 16],
    form: { diffusion: 0.1, velocity: [1, 0.5] },
    source,
    conditions: { all: dirichlet() },
  },
  'waves, P2': {
    cells: [8, 8],
    element: 'p2',
    form: wave(8),
    source,
    conditions: { all: absorbing(8), left: dirichlet() },
  },
  'waves in a cavity': { cells: [16, 16], form: wave(6), source, conditions: { all: dirichlet() } },
  'waves, tetrahedra': { cells: [5, 4, 4], form: wave(3), source, conditions: { all: absorbing(3) } },
};
const VARIANTS = ['asm', 'ras', 'oras', 'soras', 'alternating'];
const SPACES = ['nicolaides', 'dtn', 'geneo', 'geneo2', 'plane-waves'];
const COMBINATIONS = ['balancing', 'additive', 'deflated', 'generic'];
const PARTITIONS = ['boxes', 'graph', 'strips'];
const WEIGHTS = ['smooth', 'multiplicity', 'boolean'];

function gmres(options: object): object {
  return { type: 'gmres', tolerance: 1e-10, preconditioner: { type: 'schwarz', overlap: 1, ...options } };
}

/** Every variant with every coarse space and combination, and the partitions and weights in rotation. */
const METHODS = VARIANTS.flatMap((variant) => [
  { variant },
  ...SPACES.flatMap((coarse) => COMBINATIONS.map((combine) => ({ variant, coarse, combine }))),
])
  .filter((method) => !(method.variant === 'alternating' && 'combine' in method && method.combine === 'generic'))
  .map((method, index) => ({
    coarse: 'none',
    ...method,
    partition: { type: PARTITIONS[index % 3], count: 4 },
    weights: WEIGHTS[Math.floor(index / 3) % 3],
  }));

describe.each(Object.entries(PROBLEMS).map(([name, problem], index) => ({ name, problem, index })))(
  '$name',
  ({ name, problem, index }) => {
    test('each method gives the undecomposed solution', () =>
      withSystem(problem, async (bench) => {
        const { x: exact } = await solveBy(bench, 'sparse-lu');
        // The ten problems see all the methods between them, and the three of waves see those with plane waves.
        const suited = METHODS.filter(({ coarse }, at) =>
          coarse === 'plane-waves' ? name.startsWith('waves') && (at + index) % 3 === 0 : (at + index) % 10 === 0,
        );
        for (const method of [{}, { overlap: 0 }, ...suited]) {
          const { x, converged } = await solveBy(bench, gmres(method));
          expect(converged, JSON.stringify(method)).toBe(true);
          expect(distance(x, exact), JSON.stringify(method)).toBeLessThan(1e-7);
        }
      }));
  },
);

test.each([
  ['Darcy, P1', { variant: 'asm', coarse: 'geneo', weights: 'multiplicity', combine: 'deflated' }, [2, 4]],
  ['waves, P2', { variant: 'oras', coarse: 'dtn', combine: 'generic' }, [3]],
  ['waves in a cavity', { coarse: 'plane-waves' }, [4]],
  ['Poisson, tetrahedra', { variant: 'alternating', coarse: 'nicolaides', overlap: 0 }, [2, 3]],
])('%s on several ranks has the answer and the steps of one, and no whole matrix', async (name, options, sizes) => {
  function run(bench: Bench): ReturnType<typeof solveBy> {
    const never = (): never => expect.fail('The whole matrix was asked for.');
    const operator = { ...bench.operator, sparse: never, apply: never };
    return solveBy({ ...bench, operator }, gmres({ partition: { type: 'graph', count: 7 }, ...options }));
  }
  const alone = await withSystem(PROBLEMS[name], run);
  expect(alone.converged).toBe(true);
  for (const ranks of sizes) {
    for (const { x, iterations, coarseSize } of await onRanks(ranks, (line) => withSystem(PROBLEMS[name], run, line))) {
      expect({ iterations, coarseSize }).toEqual({ iterations: alone.iterations, coarseSize: alone.coarseSize });
      expect(distance(x, alone.x)).toBeLessThan(1e-9);
    }
  }
});

test('cg takes the definite methods, and refuses the others with a reason', () =>
  withSystem(PROBLEMS['Darcy, P1'], async (bench) => {
    const cg = (options: object): ReturnType<typeof solveBy> => solveBy(bench, { ...gmres(options), type: 'cg' });
    for (const options of [{}, { variant: 'soras' }, { coarse: 'geneo2', combine: 'additive' }]) {
      expect((await cg(options)).converged).toBe(true);
    }
    const [balancing, deflated] = [await cg({ combine: 'balancing' }), await cg({ combine: 'deflated' })];
    expect(Math.abs(balancing.iterations! - deflated.iterations!)).toBeLessThanOrEqual(2);
    for (const options of [
      { variant: 'ras' },
      { variant: 'oras' },
      { variant: 'alternating' },
      { combine: 'generic' },
    ]) {
      await expect(cg(options)).rejects.toThrow('symmetric positive definite preconditioner');
    }
  }));

test('options that do not go together are refused', () =>
  withSystem(PROBLEMS['Darcy, P1'], async (bench) => {
    const refusals = [
      [{ coarse: 'plane-waves' }, 'are for waves'],
      [{ variant: 'asm', interface: 'robin' }, 'no use for an interface'],
      [{ coarse: 'none', combine: 'additive' }, 'no coarse space to combine'],
      [{ variant: 'alternating', combine: 'generic' }, 'solved at once'],
      [{ coarse: { type: 'geneo', tau: 3, count: 2 } }, 'not both'],
    ] as const;
    for (const [options, reason] of refusals) await expect(solveBy(bench, gmres(options))).rejects.toThrow(reason);
    const boundary = { ...bench, system: { ...bench.system, volume: undefined, offers: [] } };
    await expect(solveBy(boundary, gmres({}))).rejects.toThrow('cells of a volume mesh');
  }));

test.each(SPACES)(
  '%s survives one subdomain, one for each cell, and an overlap that covers everything',
  async (coarse) => {
    const problem = { cells: [3, 3], form: wave(2), source, conditions: { all: dirichlet(), top: absorbing(2) } };
    await withSystem(problem, async (bench) => {
      const { x: exact } = await solveBy(bench, 'sparse-lu');
      for (const [count, overlap] of [
        [1, 1],
        [18, 0],
        [50, 1],
        [4, 9],
      ]) {
        const { x, coarseSize } = await solveBy(bench, gmres({ coarse, overlap, partition: { type: 'graph', count } }));
        expect(distance(x, exact)).toBeLessThan(1e-8);
        expect(coarseSize).toBeLessThanOrEqual(bench.operator.size);
      }
    });
  },
);

test.each(['dtn', 'plane-waves'])('units of length change neither the steps nor the size of %s', async (coarse) => {
  const run = (side: number): ReturnType<typeof solveBy> =>
    withSystem(
      { cells: [18, 18], max: [side, side], form: wave(9 / side), source: 1, conditions: { all: absorbing(9 / side) } },
      (bench) => solveBy(bench, gmres({ coarse, partition: { type: 'boxes', count: 9 } })),
    );
  const { iterations, coarseSize } = await run(1);
  for (const side of [1e-9, 1e9]) expect(await run(side)).toMatchObject({ iterations, coarseSize });
});
