import { pointsFrom } from '@huygens/core';
import { singularValues, sparseToDense } from '@huygens/numerics';
import { expect, test } from 'vitest';
import { errorIndicators, fluxThrough, sampleFunction } from '../src/assembly/index.ts';
import { dirichlet, type Given, neumann, onGrid } from './problems.ts';
import { distance, errorsOf, expectOrders, type Formula, solved, workspace } from './solving.ts';

const moduli = (young: number, nu: number): number[] => [
  young / (2 + 2 * nu),
  (young * nu) / ((1 + nu) * (1 - 2 * nu)),
];

test.each([
  ['p1', 2, false, 1, 8],
  ['q1', 2, false, 1, 8],
  ['p2', 2, false, 2, 4],
  ['p2', 2, true, 2, 4],
  ['p3', 2, true, 3, 3],
  ['p2', 3, false, 2, 2],
  ['p2', 3, true, 2, 2],
] as const)(
  '%s in %i dimensions (mixed: %s) converges at its order',
  async (element, dimension, mixed, order, first) => {
    // u = a exp(b·x), with a traction on the right and a body force.
    const [a, b] = [
      [1, -2, 0.5],
      [0.6, 0.8, -0.7],
    ].map((vector) => vector.slice(0, dimension));
    const dot = (p: number[], q: number[]): number => p.reduce((sum, x, i) => sum + x * q[i], 0);
    const [mu, lambda] = moduli(2, 0.3);
    const times =
      (factor: number): Formula =>
      (x, y, z) =>
        factor * Math.exp(dot(b, [x, y, z]));
    const u = a.map(times);
    const force = a.map((_, i) => times(-mu * dot(b, b) * a[i] - (lambda + mu) * dot(a, b) * b[i]));
    const traction = a.map((_, i) => times(mu * (a[i] * b[0] + a[0] * b[i]) + (i ? 0 : lambda * dot(a, b))));
    const conditions = { all: dirichlet(u), right: neumann(traction) };
    const [errors, estimates]: [{ l2: number; h1: number }[], number[]] = [[], []];
    for (const count of [first, 2 * first]) {
      const form = { young: 2, poisson: 0.3, force };
      const system = onGrid(workspace, { cells: a.map(() => count), element, mixed, form, conditions });
      expect(system.operator.symmetry).toBe(mixed ? 'symmetric' : 'definite');
      const found = await solved(system);
      errors.push(errorsOf(found, ...u));
      estimates.push(errorIndicators(found, system.load).reduce((sum, square) => sum + square));
    }
    expectOrders(errors, order + 1);
    expect(Math.log2(estimates[0] / estimates[1]) / 2).toBeGreaterThan(order - 0.3);
  },
);

test('the mixed form does not lock, where the plain one does', async () => {
  const u: Formula[] = [(x, y) => Math.sin(3 * x) * Math.cos(3 * y), (x, y) => -Math.cos(3 * x) * Math.sin(3 * y)];
  const error = async (poisson: number, mixed: boolean): Promise<number> => {
    const force = u.map(
      (f): Formula =>
        (x, y) =>
          18 * moduli(1, poisson)[0] * (f(x, y, 0) as number),
    );
    const problem = { form: { young: 1, poisson, force }, conditions: { all: dirichlet(u) } };
    return errorsOf(await solved(onGrid(workspace, { ...problem, cells: [8, 8], element: 'p2', mixed })), ...u).h1;
  };
  const compressible = await error(0.3, true);
  expect(await error(0.4999999, true)).toBeLessThan(1.1 * compressible);
  expect(await error(0.4999999, false)).toBeGreaterThan(3 * compressible);
});

const layered =
  (steel: number, rubber: number): Given =>
  (_, y) =>
    y < 0.5 ? steel : rubber;
const sandwich = { young: layered(210e9, 0.1e9), poisson: layered(0.3, 0.4999) };

test.each(['p2', 'p3'] as const)('with %s the pressure jumps between steel and rubber', async (element) => {
  // Both layers are stretched alike along x, and are free of stress across.
  const v: Formula = (_, y) => (-0.3 / 0.7) * Math.min(y, 0.5) - (0.4999 / 0.5001) * Math.max(y - 0.5, 0);
  const held = dirichlet([(x) => x, v]);
  const system = onGrid(workspace, {
    cells: [3, 4],
    element,
    mixed: true,
    form: sandwich,
    conditions: { left: held, right: held },
  });
  const found = await solved(system);
  expect(errorsOf(found, (x) => x, v).l2).toBeLessThan(1e-11);
  const [steel, rubber] = [210e9 / (1 - 0.3 ** 2), 0.1e9 / (1 - 0.4999 ** 2)];
  const { companions = [] } = sampleFunction(
    found,
    pointsFrom([
      [0.4, 0.49],
      [0.4, 0.51],
    ]),
    { gradient: true },
  );
  expect(distance(companions[0].re, Float64Array.of(steel, rubber, 0, 0, 0, 0, 0, 0))).toBeLessThan(1e-11);
  expect(companions[0].re[1] / rubber).toBeCloseTo(1, 8);
  const force = fluxThrough(found, system.load, [1], 0).map(({ re }) => re);
  expect(distance(Float64Array.from(force), Float64Array.of((steel + rubber) / 2, 0))).toBeLessThan(1e-11);
});

test('the mixed form is about as well conditioned as the contrast allows, in any unit of length', () => {
  const conditions = [1, 1e-6].map((size) => {
    const form = {
      young: (_: number, y: number) => (y < size / 2 ? 210e9 : 0.1e9),
      poisson: (_: number, y: number) => (y < size / 2 ? 0.3 : 0.4999),
    };
    const problem = { cells: [4, 4], max: [size, size], element: 'p2', mixed: true, form } as const;
    const { operator } = onGrid(workspace, { ...problem, conditions: { left: dirichlet(), right: dirichlet() } });
    const values = singularValues(workspace, sparseToDense(workspace, operator.sparse()));
    return Math.max(...values) / Math.min(...values);
  });
  expect(conditions[0]).toBeLessThan(500 * 2100);
  expect(conditions[1] / conditions[0]).toBeCloseTo(1, 6);
});

test('what cannot work is refused', () => {
  const solid = { cells: [2, 2], form: { young: 1, poisson: 0.3 } };
  expect(() => onGrid(workspace, { ...solid, element: 'cr' })).toThrow(/not stable/);
  expect(() => onGrid(workspace, { ...solid, mixed: true })).toThrow(/order 2 or 3/);
  expect(() => onGrid(workspace, { ...solid, cells: [1, 1, 1], element: 'p3' })).toThrow(
    /no element p3 on a tetrahedron/,
  );
  const { operator } = onGrid(workspace, { ...solid, form: { young: 1, poisson: (x) => x } });
  expect(() => operator.sparse()).toThrow(/Poisson's ratio/);
});
