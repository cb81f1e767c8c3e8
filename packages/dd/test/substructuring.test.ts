import { describe, expect, test } from 'vitest';
import { absorbing, dirichlet, type GridProblem } from '../../fem/test/problems.ts';
import { onRanks } from './ranks.ts';
import { distance, solveBy, withSystem } from './schwarz-harness.ts';

const source = (x, y) => Math.sin(5 * x + 1) + y;
const held = { left: dirichlet() };
const PROBLEMS: Record<string, GridProblem> = {
  darcy: {
    cells: [12, 10],
    form: { diffusion: (x, y) => (y > 0.3 && y < 0.6 ? 1e4 : 1 + x) },
    source,
    conditions: held,
  },
  solid: {
    cells: [6, 5],
    element: 'p2',
    form: { young: 2, poisson: 0.3, force: [0, -1] },
    conditions: { left: dirichlet([0, 0]) },
  },
  box: { cells: [4, 4, 4], source, conditions: held },
  waves: { cells: [12, 12], form: { wavenumber: 7 }, source, conditions: { left: absorbing(7) } },
  flow: { cells: [12, 12], form: { diffusion: 0.2, velocity: [1, 0.5] }, source, conditions: held },
};
const GENERAL = [{ type: 'schur' }, { type: 'schur', direct: true }, { type: 'neumann-neumann' }];
const DEFINITE = [
  { type: 'bdd' },
  { type: 'bdd', coarse: 'floating' },
  { type: 'bdd', coarse: 'nicolaides' },
  { type: 'feti' },
];
const boxes = (...count) => ({ type: 'boxes', count });

describe.each(Object.keys(PROBLEMS))('%s', (name) => {
  test('every method gives the undecomposed solution', () =>
    withSystem(PROBLEMS[name], async (bench) => {
      const { x } = await solveBy(bench, 'sparse-lu');
      const definite = bench.operator.symmetry === 'definite';
      for (const method of definite ? [...GENERAL, ...DEFINITE] : GENERAL) {
        for (const partition of [{ type: 'graph', count: 5 }, name === 'box' ? boxes(2, 2, 2) : boxes(3, 3)]) {
          const preconditioner = { ...method, partition };
          const solved = await solveBy(bench, { type: definite ? 'cg' : 'gmres', tolerance: 1e-9, preconditioner });
          expect(solved.reason, JSON.stringify(preconditioner)).toBeUndefined();
          expect(distance(solved.x, x), JSON.stringify(preconditioner)).toBeLessThan(1e-7);
          if ('direct' in method) expect(solved.iterations).toBe(1);
        }
      }
    }));
});

// FETI splits the condensed load evenly, so the two halves agree from the start.
test.each([
  ['neumann-neumann', 1],
  ['feti', 0],
])('%s takes %i steps on two subdomains that mirror each other', (type, iterations) =>
  withSystem({ cells: [12, 8], element: 'q1', source, conditions: { all: dirichlet() } }, async (bench) => {
    const solved = await solveBy(bench, { type: 'cg', preconditioner: { type, partition: boxes(2, 1) } });
    expect(solved).toMatchObject({ converged: true, iterations });
  }),
);

test.each(['bdd', 'feti'])('the steps of %s do not grow with the number of subdomains', async (type) => {
  const steps = (count) =>
    withSystem({ cells: [4 * count, 4 * count], source, conditions: held }, async (bench) => {
      const preconditioner = { type, partition: boxes(count, count), ...(type === 'bdd' && { coarse: 'floating' }) };
      const { iterations, coarseSize } = await solveBy(bench, { type: 'cg', tolerance: 1e-8, preconditioner });
      expect(coarseSize).toBe(count * (count - 1));
      return iterations;
    });
  expect(await steps(8)).toBeLessThanOrEqual((await steps(4)) + 3);
});

test('subdomains with no inside, and a chain that the coarse problem alone solves, are handled', async () => {
  for (const [cells, partition] of [
    [[4, 4], boxes(4, 4)],
    [[6, 1], boxes(3, 1)],
  ]) {
    await withSystem({ cells, source: 1, element: 'q1', conditions: held }, async (bench) => {
      const { x } = await solveBy(bench, 'sparse-lu');
      for (const method of [...GENERAL, ...DEFINITE]) {
        const solved = await solveBy(bench, { type: 'cg', preconditioner: { ...method, partition } });
        expect(distance(solved.x, x), JSON.stringify(method)).toBeLessThan(1e-8);
      }
    });
  }
});

test.each([GENERAL[1], DEFINITE[0], DEFINITE[3]])('three ranks take the steps of one: %j', async (method) => {
  const solver = { type: 'cg', tolerance: 1e-8, preconditioner: { ...method, partition: boxes(3, 2) } };
  const run = (transport?) => withSystem(PROBLEMS.solid, (bench) => solveBy(bench, solver), transport);
  const alone = await run();
  for (const { x, iterations } of await onRanks(3, run)) {
    expect(Math.abs(iterations - alone.iterations)).toBeLessThanOrEqual(1);
    expect(distance(x, alone.x)).toBeLessThan(1e-7);
  }
});

test('bdd and feti refuse a system that is not definite', () =>
  withSystem(PROBLEMS.waves, async (bench) => {
    for (const preconditioner of ['bdd', 'feti']) {
      await expect(solveBy(bench, { type: 'gmres', preconditioner })).rejects.toThrow(/positive definite/);
    }
  }));
