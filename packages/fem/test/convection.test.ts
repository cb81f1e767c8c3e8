import { pointsFrom } from '@huygens/core';
import { expect, test } from 'vitest';
import { sampleFunction } from '../src/assembly/index.ts';
import { dirichlet, onGrid } from './problems.ts';
import { denseOf, distance, errorsOf, expectOrders, type Formula, largestOf, solved, workspace } from './solving.ts';

test.each([
  ['p1', 1, 1, 2],
  ['p2', 1, 2, 3],
  ['p3', 1, 3, 4],
  ['q1', 1, 1, 2],
  ['p1', 1e-8, 1, 1.5],
  ['p2', 1e-8, 2, 2.5],
  ['p3', 1e-8, 3, 3.5],
  ['upwind', 0.1, 1, 1],
] as const)('%s keeps its order at a diffusion of %d', async (element, nu, h1, l2) => {
  const u = (x: number, y: number): number => Math.exp(x) * Math.sin(2 * y);
  const form = { diffusion: (x: number) => nu * (1 + x), velocity: [(_: number, y: number) => 2 + y, -1], reaction: 1 };
  const source: Formula = (x, y) => (nu * (2 + 3 * x) + 3 + y) * u(x, y) - 2 * Math.exp(x) * Math.cos(2 * y);
  const errors = [];
  for (const count of element === 'upwind' ? [24, 48] : [8, 16]) {
    const system = onGrid(workspace, {
      cells: [count, count],
      element,
      form,
      source,
      conditions: { all: dirichlet(u) },
    });
    expect(system.operator.symmetry).toBeUndefined();
    errors.push(errorsOf(await solved(system), u));
  }
  expectOrders(errors, l2, element === 'upwind' ? 0.7 : h1);
});

test.each([
  ['p3', [3, 3], 3],
  ['p2', [2, 2, 2], 2],
] as const)('stabilized %s on %j cells is consistent', async (element, cells, n) => {
  const u: Formula = (x, y, z) => (x + 2 * y + z) ** n;
  const square = cells.length === 2 ? 5 : 6;
  const form = { diffusion: (x: number) => 0.1 + 0.1 * x, velocity: [3, 1, 0].slice(0, cells.length) };
  const source: Formula = (x, y, z) => {
    const line = x + 2 * y + z;
    return (5 - 0.1) * n * line ** (n - 1) - form.diffusion(x) * square * n * (n - 1) * line ** (n - 2);
  };
  const system = onGrid(workspace, { cells, element, form, source, conditions: { all: dirichlet(u) } });
  expect(errorsOf(await solved(system), u).l2).toBeLessThan(1e-11);
});

test('a jump of the diffusion next to a quadrature point does not count as a slope', () => {
  const matrixWith = (jump: number): Float64Array => {
    const form = { diffusion: (x: number) => (x < jump ? 0.1 : 1), velocity: [5, 1] };
    return denseOf(onGrid(workspace, { cells: [1, 1], form }).operator.sparse());
  };
  expect(distance(matrixWith(1 / 6 + 1e-5), matrixWith(1 / 6 + 0.05))).toBeLessThan(1e-14);
});

const ends = { left: dirichlet(0), right: dirichlet(1) };
const nodes = Array.from({ length: 11 }, (_, i) => i);
const midline = pointsFrom(nodes.map((i) => [i / 10, 0.5]));

test('a layer that is not resolved leaves the nodes exact, where Galerkin oscillates', async () => {
  const problem = {
    cells: [10, 2],
    element: 'q1',
    form: { diffusion: 0.01, velocity: [1, 0] },
    conditions: ends,
  } as const;
  const exact = Float64Array.from(nodes, (i) => Math.expm1(10 * i) / Math.expm1(100));
  const error = async (stabilized: boolean): Promise<number> =>
    distance(sampleFunction(await solved(onGrid(workspace, { ...problem, stabilized })), midline).value.re, exact);
  expect(await error(true)).toBeLessThan(1e-12);
  expect(await error(false)).toBeGreaterThan(0.5);
});

test.each(['p1', 'p2', 'p3'] as const)('%s keeps an outflow layer from the upstream half', async (element) => {
  const form = { diffusion: 1e-6, velocity: [1, 0] };
  const problem = { cells: [20, 6], pattern: 'alternating', element, form, conditions: ends } as const;
  const upstream = async (stabilized: boolean): Promise<number> => {
    const u = await solved(onGrid(workspace, { ...problem, stabilized }));
    return largestOf(sampleFunction(u, midline).value.re.subarray(0, 6));
  };
  expect(await upstream(true)).toBeLessThan(1e-3);
  expect(await upstream(false)).toBeGreaterThan(0.1);
});

test.each([1, -1])('upwind differences give the discrete layer for a flow of %d', async (a) => {
  const problem = {
    cells: [10, 3],
    element: 'upwind',
    form: { diffusion: 0.05, velocity: [a, 0] },
    conditions: ends,
  } as const;
  const ratio = 3 ** a;
  const exact = Float64Array.from(nodes, (i) => (ratio ** i - 1) / (ratio ** 10 - 1));
  expect(distance(sampleFunction(await solved(onGrid(workspace, problem)), midline).value.re, exact)).toBeLessThan(
    1e-13,
  );
});

test('upwind differences are the five-point scheme times the area', () => {
  const [dx, dy, nu, a, b, c] = [0.5, 0.25, 0.3, 2, -3, 7];
  const form = { diffusion: nu, velocity: [(x: number) => 4 * x, b], reaction: c };
  const { operator } = onGrid(workspace, { cells: [2, 2], max: [2 * dx, 2 * dy], element: 'upwind', form });
  const [west, east, south, north] = [nu / dx ** 2 + a / dx, nu / dx ** 2, nu / dy ** 2, nu / dy ** 2 - b / dy];
  const stencil = [0, -south, 0, -west, west + east + south + north + c, -east, 0, -north, 0];
  const middle = denseOf(operator.sparse()).subarray(72, 90);
  expect(distance(middle, Float64Array.from(stencil.flatMap((entry) => [entry * dx * dy, 0])))).toBeLessThan(1e-10);
});
