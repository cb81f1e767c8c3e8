// A solution that is evaluated again, and a factorization that is used again.
import { spawnSync } from 'node:child_process';
import type { Overrides, ProblemInput, Result } from '@huygens/core';
import { openSolution, solve } from '@huygens/standard';
import { describe, expect, onTestFinished, test } from 'vitest';
import { root } from './command.ts';

type Value = number | { re: number; im: number };

const ELLIPSE = { type: 'ellipse', axes: [1, 0.6] };
const SQUARE = { type: 'rectangle', min: [-0.5, -0.5], max: [0.5, 0.5] };
const scatterer = (body: object, method: object = {}) =>
  ({
    parameters: { a: 1 },
    equation: { type: 'helmholtz', k: 3 },
    bodies: [{ shape: ELLIPSE, ...body }],
    incident: { type: 'plane-wave', angle: 0 },
    tolerance: 1e-7,
    method,
    outputs: { points: [[2, 1]] },
  }) as ProblemInput;
const disc = (value: string, method: object = {}) =>
  ({
    equation: 'laplace',
    domain: { shape: 'circle', boundary: { type: 'dirichlet', value } },
    tolerance: 1e-8,
    method,
    outputs: { points: [[0.3, 0.2]] },
  }) as ProblemInput;

async function opened(...args: Parameters<typeof openSolution>) {
  const solution = await openSolution(...args);
  onTestFinished(() => solution.dispose());
  return solution;
}

function valueIn(result: Result): { re: number; im: number } {
  const [{ value, scattered = value }] = result.points as { value: Value; scattered?: Value }[];
  return typeof scattered === 'number' ? { re: scattered, im: 0 } : scattered;
}

async function expectAsAlone(result: Result, problem: ProblemInput, overrides: Overrides): Promise<void> {
  const [a, b] = [result, await solve(problem, { overrides })].map(valueIn);
  expect(result.converged).toBe(true);
  expect(Math.hypot(a.re - b.re, a.im - b.im)).toBeLessThan(2 * Number(problem.tolerance) * Math.hypot(b.re, b.im));
}

describe('evaluate', () => {
  test('gives new points, and refines for those that the first resolutions miss', async () => {
    // Fine ripples fade long before the middle, but not beside the wall.
    const problem = disc('1 + x + 3e-6 re((x + i y)^60)', { quadrature: 'lcn' });
    const solution = await opened({ ...problem, tolerance: 1e-7 });
    const { unknowns } = solution.result;
    const middle = await solution.evaluate({ points: [[-0.1, 0]] });
    expect([middle.unknowns, valueIn(middle).re]).toEqual([unknowns, expect.closeTo(0.9, 7)]);
    const near = await solution.evaluate({ points: [[0.999, 0]], gradient: true });
    const [{ gradient }] = near.points as { gradient: number[] }[];
    expect(near.converged && near.errorEstimate! < 1e-7 && near.errorEstimate !== middle.errorEstimate).toBe(true);
    expect(Math.abs(gradient[0] - 1 - 1.8e-4 * 0.999 ** 59)).toBeLessThan(1e-7);
    expect(near.unknowns).toBeGreaterThan(unknowns);
  });

  test('says so if a fixed resolution cannot give them', async () => {
    const solution = await opened(disc('1 + 1e-3 re((x + i y)^20)', { quadrature: { type: 'kress', nodes: 32 } }));
    expect(solution.result.converged).toBe(true);
    const near = await solution.evaluate({ points: [[0.9, 0.3]] });
    expect([near.converged, near.warnings[0]]).toEqual([false, expect.stringMatching(/too coarse/)]);
  });

  test("is deaf to later changes of the caller's object, and ends with dispose", async () => {
    const problem = disc('x');
    const solution = await openSolution(problem);
    Object.assign(problem.domain!, { shape: { type: 'circle', radius: 0.1 } });
    await expect(solution.evaluate({ points: [[1, 2, 3]] })).rejects.toThrow(/3 coordinates/);
    const pending = solution.evaluate({ points: [[0.5, 0]] });
    solution[Symbol.dispose]();
    expect(valueIn(await pending).re).toBeCloseTo(0.5, 8);
    await expect(solution.evaluate({})).rejects.toThrow(/disposed/);
  });
});

describe('solveWith', () => {
  const [soft, hard] = [{ boundary: 'sound-soft' }, { boundary: 'sound-hard' }];

  test.each([
    ['kress and lu', scatterer(soft)],
    ['a fixed resolution', scatterer(soft, { quadrature: { type: 'kress', nodes: 64 } })],
    ['intermediate densities', scatterer(hard, { formulation: 'regularized-cfie', solver: 'lu' })],
    ['those with fast sums', scatterer(hard, { formulation: 'regularized-cfie', evaluator: 'fmm', solver: 'gmres' })],
    ['corners', scatterer({ ...soft, shape: SQUARE }, { quadrature: 'lcn', solver: 'skeletonization' })],
    ['a material', scatterer({ material: { k: 5 } })],
    ['an impedance that varies', scatterer({ boundary: { type: 'impedance', admittance: '2 + a x' } })],
  ])('another wave uses the factorization again: %s', async (_, problem) => {
    const solution = await opened(problem);
    const changes = { 'incident.angle': 3, 'incident.amplitude': '2i' };
    const result = await solution.solveWith(changes);
    expect(result.reused).toBe(true);
    await expectAsAlone(result, problem, changes);
  });

  test('other boundary data do, also where they are singular at a corner', async () => {
    const problem = { ...disc('x y', { quadrature: 'lcn' }), tolerance: 1e-6 };
    const solution = await opened(problem, { overrides: { 'domain.shape': SQUARE } });
    const smooth = await solution.solveWith(['domain.boundary.value=x^2 - y^2']);
    expect([smooth.reused, valueIn(smooth).re]).toEqual([true, expect.closeTo(0.05, 7)]);
    const rough = await solution.solveWith(['domain.boundary.value=re(sqrt(x + 0.5 + i * (y + 0.5)))']);
    expect(valueIn(rough).re).toBeCloseTo(Math.sqrt((Math.hypot(0.8, 0.7) + 0.8) / 2), 6);
  });

  test('rough data leave a quadrature that was chosen for smooth ones', async () => {
    const solution = await opened({ ...disc('x y'), tolerance: 1e-6 }, { overrides: { 'domain.shape': SQUARE } });
    const rough = await solution.solveWith(['domain.boundary.value=re(sqrt(x - 0.1 + i * (y + 0.501)))']);
    expect([rough.converged, rough.reused]).toEqual([true, undefined]);
    expect(valueIn(rough).re).toBeCloseTo(Math.sqrt((Math.hypot(0.2, 0.701) + 0.2) / 2), 6);
  });

  const curve = (x: unknown) => ({ ...soft, shape: { type: 'curve', x, y: 'sin(t)' } });
  test.each<[string, object, Overrides]>([
    ['the wavenumber', soft, ['equation.k=3.001']],
    ['a parameter inside a curve', curve('a cos(t)'), ['parameters.a=1.001']],
    ['a function', curve(Math.cos), { 'bodies[0].shape.x': (t: number) => 1.001 * Math.cos(t) }],
    ['the kind of condition', soft, ['bodies[0].boundary=sound-hard']],
    ['a coefficient', { boundary: { type: 'robin', alpha: 'a' } }, ['parameters.a=1.001']],
    ['one that varies', { boundary: { type: 'robin', alpha: 'a x' } }, ['parameters.a=1.001']],
    ['a material', { material: { k: '4 a' } }, ['parameters.a=1.001']],
  ])('a change of %s does not', async (_, body, changes) => {
    const problem = scatterer(body);
    const result = await (await opened(problem)).solveWith(changes);
    expect(result.reused).toBeUndefined();
    await expectAsAlone(result, problem, changes);
  });

  test('nor do data that change the equations, by making them complex', async () => {
    const result = await (await opened(disc('x'))).solveWith(['domain.boundary.value=x + i y']);
    expect([result.reused, valueIn(result)]).toEqual([
      undefined,
      { re: expect.closeTo(0.3, 8), im: expect.closeTo(0.2, 8) },
    ]);
  });

  test.each(['kress', 'lcn'])('a source that nears the wall is resolved by %s', async (quadrature) => {
    const solution = await opened(disc('0', { quadrature }), {
      overrides: { incident: { type: 'point-source', at: [0.1, 0] } },
    });
    for (const [x, y] of [
      [0, 0.3],
      [0.55, 0],
      [0, 0.8],
      [0.95, 0],
      [-0.95, 0],
      [0.2, 0],
    ]) {
      const result = await solution.solveWith({ 'incident.at': [x, y] });
      // By the image of the source in the circle.
      const size = x * x + y * y;
      const exact = Math.log(size * ((0.3 - x / size) ** 2 + (0.2 - y / size) ** 2)) / (4 * Math.PI);
      expect(result.converged).toBe(true);
      expect(Math.abs(valueIn(result).re / exact - 1)).toBeLessThan(1e-8);
    }
    expect(valueIn(await solution.evaluate({ points: [[0, 0.5]] })).re).toBeCloseTo(
      Math.log(1.0025) / (4 * Math.PI),
      10,
    );
  });

  test('data that fall between the kept nodes are not missed', async () => {
    const problem = { ...disc('1 + x', { quadrature: 'kress' }), tolerance: 1e-6 };
    const changes = { 'domain.boundary.value': 'x + exp(-(40 (x sin(1.9) - y cos(1.9)))^2)' };
    await expectAsAlone(await (await opened(problem)).solveWith(changes), problem, changes);
  });

  test('many right-hand sides move the choice to a direct solver', async () => {
    const problem = { ...disc('x', { quadrature: { type: 'kress', nodes: 700 } }), tolerance: 1e-4 };
    const solvers = [1, 1000].map(
      async (rightHandSides) => (await opened(problem, { rightHandSides })).result.method.solver,
    );
    const [one, many] = await Promise.all(solvers);
    expect(one).toMatchObject({ type: 'gmres', preconditioner: { type: 'none' } });
    expect(['lu', 'skeletonization']).toContain(many.type);
  });
});

test('many solves leak neither memory nor workers, and the process exits by itself', () => {
  const args = ['--expose-gc', 'scripts/run.js', 'test/many-solves.ts'];
  const run = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8', timeout: 240_000 });
  expect([run.status, run.stderr]).toEqual([0, '']);
  const { before, after, kept, started, outcomes } = JSON.parse(run.stdout);
  expect(outcomes).toEqual(['AbortError', 'InputError', 'solved']);
  expect(kept[1]).toBe(kept[0]);
  expect(after.freeBytes).toBe(before.freeBytes);
  expect(after.heap - before.heap).toBeLessThan(2 ** 21);
  // One memory stays warm, with its worker.
  expect([started > 1, after.workers <= 1]).toEqual([true, true]);
}, 300_000);

test('large workspaces that were released do not pile up', () => {
  const run = spawnSync(process.execPath, ['scripts/run.js', 'test/large-workspaces.ts'], {
    cwd: root,
    encoding: 'utf8',
  });
  expect([run.status, run.stderr]).toEqual([0, '']);
  expect(Number.parseInt(run.stdout)).toBeLessThan(10);
});
