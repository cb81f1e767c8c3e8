import { check, solve } from '@huygens/standard';
import { expect, test } from 'vitest';
import { column, disc, halfDisc, relativeError, solved } from './transmission-support.ts';

const NODES = 32;
const base = {
  equation: { type: 'helmholtz', k: 1 },
  bodies: [
    { shape: halfDisc(1), material: { k: 2, rho: 1 / 4 } },
    { shape: halfDisc(-1), material: { k: 4, rho: 1 / 16 } },
  ],
  incident: { type: 'plane-wave', angle: 0 },
  tolerance: 1e-3,
  outputs: { farField: { count: 8 } },
};
const withOptions = (options, method = {}) => ({
  ...base,
  method: {
    formulation: { type: 'boundary-dd', ...options },
    quadrature: { type: 'sigmoid', nodes: [NODES, NODES, NODES], grading: 3 },
    solver: 'gmres',
    ...method,
  },
});

test('the solver sees the interface system, and better operators or elimination cut its steps', async () => {
  const robin = await solved(withOptions({ transmission: 'robin' }));
  expect(robin.unknowns).toBe(6 * NODES);
  for (const [options, unknowns] of [
    [{ transmission: 'square-root' }, 6 * NODES],
    [{ transmission: 'dtn' }, 6 * NODES],
    [{ transmission: 'robin', elimination: 'lu' }, 2 * NODES],
    [{ transmission: 'dtn', elimination: 'neumann' }, 2 * NODES],
  ]) {
    const result = await solved(withOptions(options));
    expect(result.unknowns).toBe(unknowns);
    expect(result.iterations).toBeLessThan(robin.iterations / 2);
    expect(relativeError(column(result.farField), column(robin.farField))).toBeLessThan(1e-3);
  }
});

test('the estimate holds what a short Neumann series leaves, which no finer mesh would show', async () => {
  const exact = await solved(withOptions({ transmission: 'robin', elimination: 'lu' }));
  const cut = await solve(withOptions({ transmission: 'robin', elimination: 'neumann', terms: 2 }), { threads: 1 });
  const error = relativeError(column(cut.farField), column(exact.farField));
  expect(error).toBeGreaterThan(base.tolerance);
  expect(cut.converged).toBe(false);
  expect(cut.errorEstimate).toBeGreaterThan(0.8 * error);
});

test.each(['robin', 'dtn', 'square-root'])('%s has no resonance where a subdomain has one', async (transmission) => {
  // The first zeros of J0 and of J1: the disc's Dirichlet and Neumann eigenvalues, seen from outside and inside.
  const problem = {
    ...base,
    equation: { type: 'helmholtz', k: 2.404825557695773 },
    bodies: [{ shape: disc(0, 0, 1), material: { k: 3.831705970207512 } }],
    tolerance: 1e-10,
  };
  const found = await solved({ ...problem, method: { formulation: { type: 'boundary-dd', transmission } } });
  expect(relativeError(column(found.farField), column((await solved(problem)).farField))).toBeLessThan(2e-10);
});

test('a body far smaller than the wavelength, which scatters little of the data that are exchanged', async () => {
  const problem = {
    ...base,
    equation: { type: 'helmholtz', k: 1e-3 },
    bodies: [{ shape: { type: 'ellipse', axes: [1, 0.6] }, material: { k: 2e-3, rho: 0.25 } }],
  };
  const found = await solved({ ...problem, method: { formulation: 'boundary-dd', solver: 'gmres' } });
  expect(relativeError(column(found.farField), column((await solved(problem)).farField))).toBeLessThan(2e-3);
});

test.each([
  [/no periodic parameter/, withOptions({}, { quadrature: 'lcn' })],
  [/factors stored matrices/, withOptions({}, { evaluator: 'fmm' })],
  [/skeletonization cannot be used/, withOptions({}, { solver: 'skeletonization' })],
  [/series of fixed length/, withOptions({ elimination: 'neumann', terms: 10 }, { quadrature: 'sigmoid' })],
  [/Neumann series, which is not in use/, withOptions({ terms: 10 })],
])('it is refused with %s', async (reason, problem) => {
  await expect(check(problem)).rejects.toThrow(reason);
});
