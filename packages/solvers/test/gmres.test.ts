import {
  type Contribution,
  type LinearOperator,
  type LinearSolution,
  preconditioners,
  quietContext,
} from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { approach, forecast, operatorOf, prepare, productOf, randomVectors, relativeError, seeded } from './harness.ts';

const workspace = Workspace.open({ threads: 1 });
const context = quietContext(workspace);
afterAll(() => workspace.release());

/** Its eigenvalues fill a disc of radius about 0.5 round 1. */
function nearIdentity(size: number, complex: boolean, seed = 1): LinearOperator {
  const random = seeded(seed);
  const spread = (complex ? 0.6 : 0.85) / Math.sqrt(size);
  return operatorOf(workspace, size, complex, (i, j, part) => Number(i === j && part === 0) + spread * random());
}

function diagonal(size: number, value: (i: number) => number): LinearOperator {
  return operatorOf(workspace, size, false, (i, j) => (i === j ? value(i) : 0));
}

async function solve(
  operator: LinearOperator,
  options: object,
  b = randomVectors(workspace, operator),
  count = 1,
): Promise<LinearSolution> {
  return (await prepare('gmres', options, operator, context)).solve(b, count);
}

function scaling(name: string, factor: (i: number) => number, seconds: number): Contribution {
  const cost = { needs: [], settings: { strength: 1 }, seconds, bytes: 0, applySeconds: 0, iterations: 2 };
  return preconditioners.provide(name, {
    summary: 'Scales each entry.',
    create: () => ({
      assess: () => ({
        ...cost,
        prepare: async () => ({ precondition: async (x, y) => y.set(x.map((value, i) => value * factor(i))) }),
      }),
    }),
  });
}

test('the reported residual is the true one, and meets the tolerance', async () => {
  const restarts = fc.constantFrom(undefined, 5, 17);
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 70 }),
    fc.boolean(),
    fc.nat(),
    restarts,
    async (size, complex, seed, restart) => {
      const operator = nearIdentity(size, complex, seed);
      const b = randomVectors(workspace, operator);
      const { x, converged, residual } = await solve(operator, restart ? { restart } : {}, b);
      expect(converged).toBe(true);
      expect(residual).toBeLessThanOrEqual(1e-10);
      expect(residual).toBeCloseTo(relativeError(await productOf(workspace, operator, x), b), 15);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([1, 3, 7])('%i distinct eigenvalues take that many steps', async (distinct) => {
  expect(
    await solve(
      diagonal(50, (i) => 1 + (i % distinct)),
      {},
    ),
  ).toMatchObject({ converged: true, iterations: distinct });
});

test('a cyclic shift gains nothing until the last step, and so defeats restarts', async () => {
  const shift = operatorOf(workspace, 40, false, (i, j) => Number(i === (j + 1) % 40));
  const b = Float64Array.from({ length: 40 }, (_, i) => Number(i === 0));
  expect(await solve(shift, {}, b)).toMatchObject({ converged: true, iterations: 40 });
  expect(await solve(shift, { restart: 10 }, b)).toMatchObject({
    converged: false,
    iterations: 10,
    residual: 1,
    reason: expect.stringContaining('raise restart'),
  });
});

test('the basis stays orthogonal through a spectrum of eight decades', async () => {
  const solution = await solve(
    diagonal(100, (i) => 10 ** (-0.08 * i)),
    { tolerance: 1e-7 },
  );
  expect(solution.converged).toBe(true);
  expect(solution.iterations).toBeLessThanOrEqual(100);
});

test('right-hand sides that run together end as each would alone', async () => {
  const operator = nearIdentity(60, true);
  const b = randomVectors(workspace, operator, 11);
  b.fill(0, 120, 240);
  const together = await solve(operator, {}, b, 11);
  const alone = await solve(operator, {}, b.subarray(1200));
  expect(together.converged).toBe(true);
  expect([...together.x.subarray(120, 240)]).toEqual(Array(120).fill(0));
  expect(relativeError(together.x.subarray(1200), alone.x)).toBeLessThan(1e-14);
  expect(relativeError(await productOf(workspace, operator, together.x), b)).toBeLessThan(1e-10);
  expect(await solve(operator, {}, b.subarray(120, 240))).toMatchObject({
    converged: true,
    iterations: 0,
    residual: 0,
  });
});

test.each([1e-150, 1e150])('a system of size %d takes the same steps', async (scale) => {
  const plain = await solve(
    diagonal(80, (i) => 1 + i / 20),
    {},
  );
  const operator = diagonal(80, (i) => scale * (1 + i / 20));
  const scaled = await solve(
    operator,
    {},
    randomVectors(workspace, operator).map((value) => value * scale),
  );
  expect(scaled.iterations).toBe(plain.iterations);
  expect(relativeError(scaled.x, plain.x)).toBeLessThan(1e-13);
});

test('it stops promptly at the rounding floor, with its best solution', async () => {
  const solution = await solve(nearIdentity(300, false), { tolerance: 1e-30 });
  expect(solution).toMatchObject({ converged: false, reason: expect.stringContaining('stagnated') });
  expect(solution.residual).toBeLessThan(1e-15);
  expect(solution.iterations).toBeLessThan(90);
});

test('it stops promptly at the noise of an inexact operator', async () => {
  const exact = nearIdentity(300, false);
  const apply: LinearOperator['apply'] = async (x, y, count) => {
    await exact.apply(x, y, count);
    y.set(Float32Array.from(y));
  };
  const solution = await solve({ ...exact, apply }, {});
  expect(solution.converged).toBe(false);
  expect(solution.residual).toBeLessThan(1e-7);
  expect(solution.iterations).toBeLessThan(70);
});

test.each<[string, (i: number) => number]>([
  ['singular', (i) => (i === 0 ? 0 : 1 + i / 200)],
  ['zero', () => 0],
  ['not finite', () => NaN],
])('an operator that is %s does not converge, and x is finite', async (_, value) => {
  const solution = await solve(diagonal(200, value), {}, new Float64Array(200).fill(1));
  expect(solution.converged).toBe(false);
  expect(solution.iterations).toBeLessThan(100);
  expect(solution.x.every(Number.isFinite)).toBe(true);
});

test('maxIterations ends it, and says so', async () => {
  expect(await solve(nearIdentity(50, false), { maxIterations: 4 })).toMatchObject({
    converged: false,
    iterations: 4,
    reason: expect.stringContaining('raise maxIterations'),
  });
});

test("the option overrides prepare's tolerance, and solve's overrides both", async () => {
  const operator = nearIdentity(100, false);
  const b = randomVectors(workspace, operator);
  const solver = await prepare('gmres', { tolerance: 1e-3 }, operator, context, 1e-8);
  expect((await solver.solve(b, 1)).residual).toBeGreaterThan(1e-4);
  expect((await solver.solve(b, 1, 1e-12)).residual).toBeLessThan(1e-12);
  expect((await approach({ type: 'gmres' }, forecast())).settings).toEqual({
    maxIterations: 5000,
    preconditioner: { type: 'none' },
  });
  expect((await approach({ type: 'gmres', tolerance: 1e-3 }, forecast())).settings.tolerance).toBe(1e-3);
});

test('the cheapest preconditioner is chosen, and acts on the right', async () => {
  const slow = scaling('slow', () => 1, 100);
  const exact = scaling('exact', (i) => 1 / (1 + i * i), 1e-3);
  expect((await approach({ type: 'gmres' }, forecast(), [slow])).settings.preconditioner).toEqual({ type: 'none' });
  const chosen = await approach({ type: 'gmres' }, forecast(), [slow, exact]);
  expect(chosen.settings.preconditioner).toEqual({ type: 'exact', strength: 1 });
  const solver = await chosen.prepare(
    diagonal(30, (i) => 1 + i * i),
    1e-12,
    context,
  );
  const { x, iterations } = await solver.solve(new Float64Array(30).fill(1), 1);
  expect(iterations).toBe(1);
  expect(x[3]).toBeCloseTo(0.1, 14);
});

test('cancelling frees the basis', async () => {
  const operator = nearIdentity(100, false);
  const checkpoint = async (_: string, fraction = 0): Promise<void> => {
    if (fraction > 0.5) throw new Error('cancelled');
  };
  const solver = await prepare('gmres', {}, operator, { ...context, checkpoint });
  const b = randomVectors(workspace, operator);
  const free = workspace.freeBytes;
  await expect(solver.solve(b, 1)).rejects.toThrow('cancelled');
  expect(free - workspace.freeBytes).toBeLessThan(2 * b.byteLength);
});
