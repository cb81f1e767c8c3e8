import { preconditioners, quietContext } from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { cg } from '../src/iterative/cg.ts';
import { gmres } from '../src/iterative/gmres.ts';
import { solveIteratively } from '../src/iterative/solve.ts';
import { approach, forecast, operatorOf, productOf, randomVectors, relativeError, seeded } from './harness.ts';

const workspace = Workspace.open();
const context = quietContext(workspace);
afterAll(() => workspace.release());
const copy = async (x, y) => y.set(x);

async function solveWith(choice, operator, b, { count = 1, symmetry = undefined, contributes = [] } = {}) {
  const system = forecast({ size: operator.size, complex: operator.complex, symmetry });
  const made = await approach({ preconditioner: 'none', ...choice }, system, contributes);
  return (await made.prepare(operator, 1e-10, context)).solve(b, count);
}

function nearIdentity(size, complex, seed, symmetric) {
  const random = Float64Array.from({ length: 2 * size * size }, seeded(seed));
  const at = (i, j) => (symmetric ? Math.min(i, j) * size + Math.max(i, j) : i * size + j);
  return operatorOf(
    workspace,
    size,
    complex,
    (i, j, part) => Number(i === j && !part) + random[2 * at(i, j) + part] / (3 * size ** 0.5),
  );
}

test.each(['gmres', 'cg', 'bicgstab', 'stationary'])(
  '%s meets its true residual on random systems of any scale',
  (type) =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 40 }),
        fc.boolean(),
        fc.integer(),
        fc.constantFrom(1e-170, 1, 1e170),
        async (size, complex, seed, scale) => {
          const operator = nearIdentity(size, complex && type !== 'cg', seed, type === 'cg');
          const b = randomVectors(workspace, operator, 2, seed);
          const scaled = workspace.copy(b.map((value) => value * scale));
          const solved = await solveWith({ type, preconditioner: 'none' }, operator, scaled, {
            count: 2,
            symmetry: type === 'cg' ? 'definite' : undefined,
          });
          expect(solved.converged).toBe(true);
          const product = await productOf(workspace, operator, solved.x);
          expect(
            relativeError(
              product.map((value) => value / scale),
              b,
            ),
          ).toBeLessThan(1e-10);
        },
      ),
      { seed: 5, numRuns: 15 },
    ),
);

test('cg obeys the Chebyshev bound in the energy norm', async () => {
  const [size, condition] = [200, 400];
  const diagonal = (i) => 1 + ((condition - 1) * i) / (size - 1);
  const operator = operatorOf(workspace, size, false, (i, j) => (i === j ? diagonal(i) : 0));
  const b = randomVectors(workspace, operator);
  const energy = (x) =>
    Math.sqrt(b.reduce((sum, value, i) => sum + (value - diagonal(i) * x[i]) ** 2 / diagonal(i), 0));
  const monitor = (x, steps) => {
    expect(energy(x)).toBeLessThan(2 * (19 / 21) ** steps * energy(new Float64Array(size)));
    return steps === 50;
  };
  const solved = await solveIteratively(
    cg,
    operator,
    copy,
    b,
    1,
    { tolerance: 0, maxIterations: 99, monitor },
    context,
  );
  expect(solved).toMatchObject({ converged: true, iterations: 50 });
});

test('cg refuses a system that is not known to be definite, and reports one that turns out not to be', async () => {
  const operator = operatorOf(workspace, 2, false, (i, j) => (i === j ? 1 - 3 * i : 0));
  const b = workspace.copy(Float64Array.of(1, 1));
  await expect(solveWith({ type: 'cg' }, operator, b)).rejects.toThrow(/positive definite system/);
  const solved = await solveWith({ type: 'cg' }, operator, b, { symmetry: 'definite' });
  expect(solved).toMatchObject({ converged: false, reason: expect.stringMatching(/not positive definite/) });
});

test('the stationary iteration contracts by its spectral radius, and reports divergence', async () => {
  const operator = operatorOf(workspace, 1, false, () => 2.5);
  const b = workspace.copy(Float64Array.of(1));
  const plain = { type: 'stationary', preconditioner: 'none' };
  const { history } = await solveWith({ ...plain, relaxation: 0.2 }, operator, b);
  history.forEach((residual, step) => expect(residual * 2 ** (step + 1)).toBeCloseTo(1, 5));
  expect((await solveWith(plain, operator, b)).reason).toMatch(/diverged/);
});

test.each(['gmres', 'bicgstab', 'stationary'])(
  '%s fails on a nilpotent system that no Krylov space solves',
  async (type) => {
    const operator = operatorOf(workspace, 3, false, (i, j) => Number(j === i + 1));
    const solved = await solveWith(
      { type, maxIterations: 30, preconditioner: 'none' },
      operator,
      workspace.copy(Float64Array.of(1, 0, 0)),
    );
    expect(solved.converged).toBe(false);
    expect(solved.x.every(Number.isFinite)).toBe(true);
  },
);

test('a recast system is iterated on until the true residual of the given one is met', async () => {
  const size = 30;
  const operator = nearIdentity(size, false, 1, false);
  const weight = (i) => (i < 3 ? 1e-4 : 1);
  const weighted = operatorOf(
    workspace,
    size,
    false,
    (i, j) => (weight(i) * operator.matrix.data[i * size + j]) / weight(j),
  );
  const recast = {
    operator: weighted,
    reduce: async (b, g) => g.set(b.map((value, i) => weight(i) * value)),
    recover: async (y, _b, x) => x.set(y.map((value, i) => value / weight(i))),
  };
  const prepare = async () => ({ precondition: copy, recast, coarseSize: 7 });
  const assess = () => ({ needs: [], settings: {}, seconds: 0, bytes: 0, applySeconds: 0, iterations: 9, prepare });
  const contributes = [preconditioners.provide('weighted', { summary: 'Scales rows.', create: () => ({ assess }) })];
  const b = randomVectors(workspace, operator);
  const solved = await solveWith({ type: 'gmres', preconditioner: 'weighted' }, operator, b, { contributes });
  expect(solved).toMatchObject({ converged: true, coarseSize: 7, iterations: solved.history.length });
  expect(relativeError(await productOf(workspace, operator, solved.x), b)).toBeLessThan(1e-10);
});

/** Ranks in one process that meet at every call. */
function ranksOf(size) {
  let [parts, waiting] = [[], []];
  return Array.from({ length: size }, (_, rank) => {
    const share = (values) =>
      new Promise((resolve) => {
        parts[rank] = values.slice();
        if (waiting.push(resolve) < size) return;
        const [all, released] = [parts, waiting];
        [parts, waiting] = [[], []];
        for (const release of released) release(all);
      });
    const sum = async (values) => {
      const all = await share(values);
      values.forEach((_, at) => (values[at] = all.reduce((total, part) => total + part[at], 0)));
    };
    return { rank, size, share, sum };
  });
}

test('vectors spread over ranks, one of them empty, take the same steps', async () => {
  const operator = nearIdentity(20, true, 2, false);
  const b = randomVectors(workspace, operator);
  const limits = { tolerance: 1e-10, maxIterations: 99 };
  const whole = await solveIteratively(gmres, operator, copy, b, 1, limits, context);
  const ends = [0, 14, 14, 40];
  const parts = await Promise.all(
    ranksOf(3).map((transport, rank) => {
      const own = (vector) => vector.subarray(ends[rank], ends[rank + 1]);
      const apply = async (x, y) => {
        const all = Float64Array.from((await transport.share(x)).flatMap((part) => [...part]));
        y.set(own(await productOf(workspace, operator, workspace.copy(all))));
      };
      const spread = { size: own(b).length / 2, complex: true, transport, apply };
      return solveIteratively(gmres, spread, copy, own(b), 1, limits, context);
    }),
  );
  expect(parts.map(({ iterations }) => iterations)).toEqual(parts.map(() => whole.iterations));
  expect(relativeError(Float64Array.from(parts.flatMap(({ x }) => [...x])), whole.x)).toBeLessThan(1e-13);
});
