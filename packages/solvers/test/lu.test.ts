import { quietContext } from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { afterAll, expect, test } from 'vitest';
import { approach, forecast, operatorOf, prepare, productOf, randomVectors, relativeError, seeded } from './harness.ts';

const workspace = Workspace.open({ threads: 1 });
const context = quietContext(workspace);
afterAll(() => workspace.release());

test.each([false, true])(
  'lu solves several right-hand sides and leaves the matrix alone (complex: %s)',
  async (complex) => {
    const operator = operatorOf(workspace, 210, complex, seeded(1));
    const before = operator.matrix!.data.slice();
    const exact = randomVectors(workspace, operator, 5, 2);
    const solution = await (
      await prepare('lu', {}, operator, context)
    ).solve(await productOf(workspace, operator, exact), 5);
    expect(solution.converged).toBe(true);
    expect(relativeError(solution.x, exact)).toBeLessThan(1e-11);
    expect(relativeError(operator.matrix!.data, before)).toBe(0);
  },
);

test('the units of an equation do not steer the pivots', async () => {
  const rows = [
    [2, 2e18],
    [1, 1],
  ];
  const operator = operatorOf(workspace, 2, false, (i, j) => rows[i][j]);
  const { x } = await (await prepare('lu', {}, operator, context)).solve(Float64Array.of(2e18, 2), 1);
  expect(relativeError(x, Float64Array.of(1, 1))).toBeLessThan(1e-15);
});

test.each<[string, (i: number, j: number) => number]>([
  ['zero', () => 0],
  ['of rank two', (i, j) => Math.sin(i + 0.3 * j)],
  ["Hilbert's", (i, j) => 1 / (1 + i + j)],
  ['not finite', (i, j) => 1 / (i - j)],
])('a matrix that is %s does not converge, and x is finite', async (_, entry) => {
  const operator = operatorOf(workspace, 30, false, entry);
  const solution = await (await prepare('lu', {}, operator, context)).solve(randomVectors(workspace, operator), 1);
  expect(solution).toMatchObject({ converged: false, reason: expect.stringMatching(/singular|not finite/) });
  expect(solution.x.every(Number.isFinite)).toBe(true);
});

test('lu needs the matrix, and counts its copy', async () => {
  await expect(approach({ type: 'lu' }, forecast({ offers: ['entries'] }))).rejects.toThrow('stored matrix');
  expect((await approach({ type: 'lu' }, forecast({ size: 1000, complex: true }))).bytes).toBeGreaterThan(16e6);
});
