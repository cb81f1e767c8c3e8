// huygens sum, and a boundary value problem whose kernel is only a formula.
import fs from 'node:fs';
import path from 'node:path';
import { commands, definePlugin, equations, type Kernel, z } from '@huygens/core';
import { assertConforms, checkKernel } from '@huygens/core/testing';
import { fastSum } from '@huygens/fmm';
import { formulaKernel, greenKernel } from '@huygens/fmm/synthesis';
import { runCommand, solve, standardPlugins, sum } from '@huygens/standard';
import { beforeAll, describe, expect, test } from 'vitest';
import anisotropic from '../examples/plugins/anisotropic/src/index.ts';
import { buildCommand, folderWith, huygens } from './command.ts';

const ONE = { re: 1, im: 0 };

function pluginsWith(kernel: Kernel) {
  const create = () => ({ type: 'own', kernel: () => kernel, conductivity: ONE, sourceStrength: ONE });
  return [
    ...standardPlugins,
    definePlugin({ name: 'own', contributes: [equations.provide('own', { summary: '', create })] }),
  ];
}

function sumOfTable(table: string, keys = '') {
  const host = { readFile: () => new TextEncoder().encode(table) };
  return sum(
    { file: 'a.yaml', content: `kernel: { formula: r }\nsources: { file: s.csv${keys} }\ntargets: [[3, 4]]` },
    { host },
  );
}

const spiral = (count: number) =>
  Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((wave) => Math.sqrt(i / count) * wave(2.4 * i)));

describe('a screened, anisotropic kernel that is not shipped', () => {
  const kernel = greenKernel({
    formula: 'besselk(0, 2 * sqrt(x^2 / 3 + y^2)) / (2 * pi * sqrt(3))',
    pde: '3 u_xx + u_yy - 4 u',
  });

  test('conforms', async () =>
    assertConforms(await checkKernel(kernel, { equation: (u) => [3 * u.xx.re, u.yy.re, -4 * u.value.re] })));

  test('solves a boundary value problem by qbx and fmm', async () => {
    const problem = {
      equation: 'own',
      domain: { shape: { type: 'ellipse', axes: [1, 0.6] }, boundary: { type: 'dirichlet', value: 'exp(x + y)' } },
      method: { quadrature: 'qbx', evaluator: 'fmm' },
      outputs: {
        points: [
          [0.3, 0.2],
          [0, 0.599],
        ],
      },
    };
    const result = await solve(problem, { plugins: pluginsWith(kernel), threads: 1 });
    expect(result).toMatchObject({ converged: true, method: { evaluator: { type: 'fmm' } } });
    for (const { at, value } of result.points) expect(value).toBeCloseTo(Math.exp(at[0] + at[1]), 6);
  });
});

test('qbx keeps ten digits of a gradient beside the wall, for a slanted kernel', async () => {
  const points = Array.from({ length: 10 }, (_, i) =>
    [Math.cos(i), 0.6 * Math.sin(i)].map((x) => x * (1 - 10 ** -(1 + (i % 5)))),
  );
  const result = await solve({
    plugins: [anisotropic],
    equation: { type: 'anisotropic-laplace', xx: 2.5, xy: 1.5, yy: 2.5 },
    domain: { shape: { type: 'ellipse', axes: [1, 0.6] }, boundary: { type: 'dirichlet', value: 'x^2 - y^2' } },
    tolerance: 1e-10,
    method: { quadrature: 'qbx', evaluator: 'dense' },
    outputs: { points, gradient: true },
  });
  expect(result.converged).toBe(true);
  for (const { at, gradient } of result.points) expect(Math.abs(gradient[0] - 2 * at[0])).toBeLessThan(2e-10);
});

describe('sum', () => {
  test.each([
    ['laplace', [3, 4], -Math.log(5) / (2 * Math.PI)],
    [{ type: 'laplace', epsilon: 2 }, [3, 0, 4], 1 / (40 * Math.PI)],
    [{ type: 'yukawa', lambda: 0.2 }, [3, 0, 4], Math.exp(-1) / (20 * Math.PI)],
    [
      { type: 'helmholtz', k: 'pi / 10' },
      [3, 0, 4],
      { re: expect.closeTo(0, 15), im: expect.closeTo(1 / (20 * Math.PI), 15) },
    ],
  ])('%j gives the field of a point source at %j', async (kernel, target, exact) => {
    const { points } = await sum({ kernel, sources: { points: [target.map(() => 0)], charges: 1 }, targets: [target] });
    expect(points[0].value).toEqual(typeof exact === 'number' ? expect.closeTo(exact, 15) : exact);
  });

  test("dipoles and gradients are plain derivatives, whatever the kernel's tensor", async () => {
    const sources = { points: [[0, 0]], dipoles: [2], directions: [[0.6, 0.8]] };
    const [named, written] = await Promise.all(
      [{ type: 'anisotropic-laplace', xx: 4, yy: 1 }, { formula: '-log(x^2 / 4 + y^2) / (8 pi)' }].map((kernel) =>
        sum({ plugins: [anisotropic], kernel, sources, targets: [[1, 2]], gradient: true }),
      ),
    );
    expect(written.points[0].value).toBeCloseTo((2 * (0.6 * 0.5 + 0.8 * 4)) / 4.25 / (8 * Math.PI), 14);
    const numbers = ({ points: [{ value, gradient }] }) => [value, ...gradient];
    expect(numbers(named)).toEqual(numbers(written).map((x) => expect.closeTo(x, 14)));
  });

  test.each([
    ['x,y,charge\n0,0,2', '', 10],
    ['label;Q (nC);Y;X\nNa;0,5;0;0\nCl;2;4;1', '', 6.5],
    ['0 0 2 3', ', columns: [x, y, charge_re, charge_im]', { re: 10, im: 15 }],
    ['x,y\n0,0\n3,4', ', charges: 2i', { re: 0, im: 10 }],
    ['x,y,dipole,nx,ny\n0,0,5,1,0', '', -3],
  ])('the table %j is read', async (table, keys, exact) => {
    const close = (x: number) => expect.closeTo(x, 13);
    const { value } = (await sumOfTable(table, keys)).points[0];
    expect(value).toEqual(typeof exact === 'number' ? close(exact) : { re: close(exact.re), im: close(exact.im) });
  });

  test.each([
    ['0,0,2', /which of the 3 columns/],
    ['x,y,z\n0,0,2', /no charges/],
    ['x,y,charge,charge_i\n0,0,2,1', /"charge_i" is not known/],
    ['x,y,q,charge\n0,0,2,1', /Two columns/],
    ['x,y,dipole\n0,0,2', /no directions/],
    ['x,y,z,charge\n0,0,0,2', /has 2 coordinates/],
  ])('the table %j is refused', (table, message) => expect(sumOfTable(table)).rejects.toThrow(message));

  test.each([
    ['exp(300i r) / r', [expect.stringContaining('No expansion of the kernel meets')]],
    ['abs(x) + r', [expect.stringContaining('all pairs are summed one by one')]],
    ['exp(-3000 r^2)', []],
    ['log(r)', []],
  ])('the fast sum of %s says whether it had to do without expansions', async (formula, expected) => {
    const points = spiral(2000);
    const reach = Math.max(...points.flat());
    const sources = [0, 1].map((axis) => points.map((point) => point[axis] / reach));
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    await fastSum(formulaKernel({ dimension: 2, formula }), {
      sources,
      charges: sources[0],
      tolerance: 1e-4,
      onWarning,
    });
    expect(warnings).toEqual(expected);
  });

  test('a sum that misses on the sample is tightened, and says so if that does not help', async () => {
    const honest = formulaKernel({ dimension: 2, formula: 'log(r)', pde: 'Δu' });
    const run = (loosen: (tolerance: number) => number) => {
      const loose = (job) => ({ ...job, tolerance: loosen(job.tolerance) });
      const rules = (job) => honest.expansions.rules(loose(job));
      const fit = (job, ...rest) => honest.expansions.fit(loose(job), ...rest);
      const forecast = () => ({ seconds: 0, bytes: 0, applySeconds: 0, pairs: 0 });
      const plugins = pluginsWith({ ...honest, expansions: { ...honest.expansions, rules, fit, forecast } });
      return sum({ kernel: 'own', sources: { points: spiral(1000), charges: 1 }, tolerance: 1e-8 }, { plugins });
    };
    const mended = await run((tolerance) => 1e5 * tolerance);
    expect(mended.converged).toBe(true);
    expect(mended.method.evaluator.tolerance).toBeLessThan(1e-9);
    expect(await run(() => 1e-3)).toMatchObject({ converged: false, warnings: [expect.stringContaining('not met')] });
  });
});

test('a plugin adds a command', async () => {
  const twice = commands.provide('twice', {
    summary: 'Doubles.',
    options: (fields) => z.strictObject({ number: fields.real() }),
    create: ({ number }) => ({
      run: async () => ({ result: { converged: true, twice: 2 * number }, summary: [], files: new Map() }),
    }),
  });
  const file = {
    plugins: [definePlugin({ name: 'twice', contributes: [twice] })],
    parameters: { a: 3 },
    number: 'a + 1',
  };
  expect((await runCommand('twice', file, { overrides: ['parameters.a=4'] })).result.twice).toBe(10);
});

test('the file of a sum, given as a problem, is sent to its command', async () => {
  const file = { kernel: 'laplace', sources: { points: [[0, 0]], charges: 1 }, tolerance: 1e-3 };
  await expect(solve(file)).rejects.toMatchObject({ mend: expect.stringContaining('huygens sum FILE') });
  await expect(solve({ ...file, stray: 1 })).rejects.toThrow('The key "kernel" is not known');
});

describe('the command line', () => {
  beforeAll(buildCommand, 600_000);
  const files = {
    'a.yaml': 'kernel:\n  formula: r^2\n  pde: Δ^2 u\nsources: { file: sum.csv }\n',
    'sum.csv': 'x,y,q\n0,0,1\n3,4,2\n',
  };

  test('prints a table, writes one, and overwrites no input', () => {
    const folder = folderWith(files);
    const table = 'x,y,value\n0,0,50\n3,4,25\n';
    expect(huygens(folder, 'sum', 'a.yaml')).toMatchObject({ status: 0, stdout: table });
    expect(huygens(folder, 'sum', 'a.yaml', '--out', 'out').status).toBe(0);
    expect(fs.readFileSync(path.join(folder, 'out/sum.csv'), 'utf8')).toBe(table);
    expect(huygens(folder, 'sum', 'a.yaml', '--out', '.')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is an input'),
    });
  });

  test('refuses a PDE at its line', () => {
    const { status, stderr } = huygens(folderWith(files), 'sum', 'a.yaml', '--set', 'kernel.formula=r^5');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: a.yaml:3: kernel.pde: .*residual/)]);
  });
});
