import { type Mesh, type Points, pointsFrom, type Stretch, type Values } from '@huygens/core';
import { complex, type Complex, magnitude, times, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  discretize,
  type ElementName,
  errorIndicators,
  fluxThrough,
  overCells,
  overSides,
  sampleFunction,
} from '../src/assembly/index.ts';
import { ruleOn } from '../src/elements/quadrature.ts';
import { REFERENCE } from '../src/elements/reference.ts';
import { refineMesh } from '../src/mesh/refine.ts';
import { triangulate } from '../src/mesh/triangulate.ts';
import { interpolate, unknownsOf } from './functions.ts';
import { accepted, disc, layOut, pointAt, solid } from './mesh-checks.ts';
import { absorbing, dirichlet, formOf, gridMesh, type GridProblem, neumann, onGrid, robin } from './problems.ts';
import { distance, errorsOf, expectOrders, type Formula, solved, valuesAt, workspace } from './solving.ts';

const ELEMENTS: [ElementName, number, number][] = [
  ['p1', 2, 1],
  ['p2', 2, 2],
  ['p3', 2, 3],
  ['q1', 2, 1],
  ['cr', 2, 1],
  ['p1', 3, 1],
  ['p2', 3, 2],
];

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const sum = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0);
const wave = (phase: number): Complex => complex(Math.cos(phase), Math.sin(phase));

/** The unit square or cube, with its inner vertices moved smoothly. */
function warped(element: ElementName, dimension: number, count: number): Mesh {
  const each = (value: number): number[] => new Array<number>(dimension).fill(value);
  const mesh = gridMesh(each(0), each(1), each(count), element === 'q1' ? 'quadrilateral' : 'alternating');
  const { position } = mesh.vertices;
  const bump = position[0].map((_, i) => position.reduce((all, x) => all * 4 * x[i] * (1 - x[i]), 1));
  const moved = position.map((x, axis) => x.map((value, i) => value + (bump[i] * (axis + 1)) / 30));
  return { ...mesh, vertices: { ...mesh.vertices, position: moved } };
}

function onWarped(element: ElementName, dimension: number, count: number): GridProblem {
  return { element, cells: new Array<number>(dimension).fill(count), mesh: warped(element, dimension, count) };
}

test.each(['triangle', 'tetrahedron'] as const)('rules on a %s are exact to their degree', (shape) => {
  const cell = REFERENCE[shape];
  const dimension = cell.centre.length;
  const powers = fc.array(fc.nat(4), { minLength: dimension, maxLength: dimension });
  const exact = fc.property(powers, fc.nat(1), (power, spare) => {
    const { points, weights } = ruleOn(cell, sum(power) + spare);
    const found = sum(points.map((point, q) => point.reduce((all, x, axis) => all * x ** power[axis], weights[q])));
    const wanted = power.reduce((all, n) => all * factorial(n), 1) / factorial(sum(power) + dimension);
    expect(found / wanted).toBeCloseTo(1, 13);
  });
  fc.assert(exact, { seed: 1, numRuns: 150 });
});

describe.each(ELEMENTS)('%s in %i dimensions', (element, dimension, order) => {
  const u = (x: number, y: number, z: number): number => Math.exp(x + z / 2) * Math.sin(y + 1);
  const curvature = dimension === 3 ? 1 / 4 : 0;

  test('converges at its order, with variable coefficients and every kind of condition', async () => {
    const problem = {
      form: { diffusion: (x: number) => 1 + x, reaction: (_: number, y: number) => 2 + y },
      source: (x: number, y: number, z: number) => (1 + y - (1 + x) * curvature) * u(x, y, z),
      conditions: {
        all: dirichlet(u),
        left: neumann((x, y, z) => -u(x, y, z)),
        right: robin(
          (_, y) => y,
          (x, y, z) => (1 + y) * u(x, y, z),
        ),
      },
    };
    const first = dimension === 2 ? 8 : 5 - order;
    const [errors, estimates]: [{ l2: number; h1: number }[], number[]] = [[], []];
    for (const count of [first, 2 * first]) {
      const system = onGrid(workspace, { ...onWarped(element, dimension, count), ...problem });
      expect(system.operator.symmetry).toBe('definite');
      const found = await solved(system);
      errors.push(errorsOf(found, u));
      estimates.push(Math.sqrt(sum(errorIndicators(found, system.load))));
    }
    expectOrders(errors, order + 1);
    expect(errors[1].l2).toBeLessThan(2 * (1 / (2 * first)) ** (order + 1));
    const effectivity = estimates.map((estimate, i) => estimate / errors[i].h1);
    expect(effectivity[1]).toBeGreaterThan(1);
    expect(effectivity[1]).toBeLessThan(15);
    expect(effectivity[1] / effectivity[0]).toBeCloseTo(1, 0.4);
  });

  test('is exact for a polynomial of its order, on the sides and just outside too', async () => {
    const line = (x: number, y: number, z: number): number => 1 + x - y / 2 + z;
    const exact: Formula = (x, y, z) => line(x, y, z) ** order;
    const square = dimension === 2 ? 1.25 : 2.25;
    const source: Formula = (x, y, z) => -order * (order - 1) * square * line(x, y, z) ** (order - 2);
    const system = onGrid(workspace, {
      ...onWarped(element, dimension, 3),
      source,
      conditions: { all: dirichlet(exact) },
    });
    const found = await solved(system);
    const rows = [
      [0.3, 0.6, 0.2],
      [0, 0.5, 0.5],
      [1, 1, 1],
      [1 + 1e-15, 0.2, 0.7],
      [0.4, -0.02, 0.5],
    ];
    const points = pointsFrom(rows, dimension);
    const { value, gradient = [] } = sampleFunction(found, points, { gradient: true });
    expect(distance(value.re, valuesAt(points, [exact]).re)).toBeLessThan(1e-13);
    const slope: Formula = (x, y, z) => (-order / 2) * line(x, y, z) ** (order - 1);
    expect(distance(gradient[1].re, valuesAt(points, [slope]).re)).toBeLessThan(1e-12);
    const nodal = interpolate(system.space, (at) => valuesAt(at, [exact]));
    expect(distance(unknownsOf(nodal, false), unknownsOf(found, false))).toBeLessThan(1e-13);
    if (element !== 'q1') expect(sum(errorIndicators(found, system.load))).toBeLessThan(1e-20);
  });
});

describe('between two curves', async () => {
  const layout = await layOut({ type: 'ellipse', center: [0, 0], axes: [2, 1.5] }, [solid(disc(0.2, 0, 0.6))]);
  const coarse = accepted(triangulate(layout, { size: 0.5, turn: 0.35 }));
  const meshes = [coarse, refineMesh(coarse, layout.walls)];
  const u: Formula = (x, y) => Math.log(Math.hypot(x - 0.1, y - 0.1));
  const outflow = neumann((x, y, _, [nx, ny]) => ((x - 0.1) * nx + (y - 0.1) * ny) / ((x - 0.1) ** 2 + (y - 0.1) ** 2));
  const hole = layout.walls.findIndex(({ outside }) => outside === 0);
  const on = (mesh: Mesh, element: ElementName, inner: typeof outflow): Parameters<typeof solved>[0] => {
    const sides = layout.walls.map((wall, i) => ({ ...wall, condition: i === hole ? inner : dirichlet(u) }));
    const system = discretize({ mesh, element, media: [{ form: formOf({ diffusion: 3 }) }], sides }, workspace);
    return { operator: system.operator, load: system.load() };
  };

  test.each([
    ['p1', 1],
    ['p2', 2],
    ['p3', 3],
  ] as const)('%s keeps its order and follows the curves', async (element, order) => {
    const found = [await solved(on(meshes[0], element, outflow)), await solved(on(meshes[1], element, outflow))];
    expectOrders(
      found.map((one) => errorsOf(one, u)),
      order + 1,
    );
    const misses = found.map((one) => {
      let length = 0;
      overSides(one, [hole], 0, ({ weights }) => (length += sum(weights)));
      return Math.abs(length - 1.2 * Math.PI);
    });
    expect(Math.log2(misses[0] / misses[1])).toBeGreaterThan(order + 0.8);
    const onCurve = pointsFrom(
      [0.1, 1, 2.5, 4].flatMap((t) => [
        [2 * Math.cos(t), 1.5 * Math.sin(t)],
        [0.2 + 0.6 * Math.cos(t), 0.6 * Math.sin(t)],
      ]),
    );
    expect(distance(sampleFunction(found[1], onCurve).value.re, valuesAt(onCurve, [u]).re)).toBeLessThan(
      0.3 / 10 ** order,
    );
  });

  test('the flux has twice the order, and balances exactly', async () => {
    const errors = [];
    for (const mesh of meshes) {
      const system = on(mesh, 'p2', dirichlet(u));
      const found = await solved(system);
      const [inner, outer] = [hole, 1 - hole].map((side) => fluxThrough(found, system.load, [side], 0)[0].re);
      expect(inner).toBeCloseTo(outer, 11);
      errors.push(Math.abs(inner / (6 * Math.PI) - 1));
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.6);
    expect(errors[1]).toBeLessThan(1e-5);
  });
});

test.each([
  ['p1', 1],
  ['p2', 2],
] as const)('%s follows the bends of a mesh of the second order', async (element, order) => {
  // The top of the square becomes the parabola y = 1 + x(1 - x).
  const bent = (count: number): Mesh => {
    const mesh = gridMesh([0, 0], [1, 1], [count, count]);
    const lift = ([x, y]: readonly number[]): number[] => [x, y * (1 + x * (1 - x))];
    const at = (vertex: number): number[] => pointAt(mesh, vertex);
    const pairs = Array.from(mesh.corners, (vertex, i) => [vertex, mesh.corners[i % 3 === 2 ? i - 2 : i + 1]]);
    const middle = pointsFrom(pairs.map(([a, b]) => lift(at(a).map((x, axis) => (x + at(b)[axis]) / 2))));
    const vertices = pointsFrom(Array.from({ length: mesh.vertices.count }, (_, vertex) => lift(at(vertex))));
    return { ...mesh, vertices, bends: { ends: Int32Array.from(pairs.flat()), middle } };
  };
  const u = (x: number, y: number): number => Math.exp(x) * Math.sin(y);
  const problem = { element, form: { velocity: [1, 0] }, source: u, conditions: { all: dirichlet(u) } };
  const errors = [];
  for (const n of [6, 12]) {
    const found = await solved(onGrid(workspace, { ...problem, cells: [n, n], mesh: bent(n) }));
    errors.push(errorsOf(found, u));
    let area = 0;
    overCells(found, undefined, ({ weights }) => (area += sum(weights)));
    expect(area).toBeCloseTo(7 / 6, 13);
  }
  expectOrders(errors, order + 1);
});

test('a jump of a coefficient along the edges of cells is exact, and so is the flux through one side', async () => {
  const conditions = { bottom: dirichlet(0), top: neumann(1) };
  const system = onGrid(workspace, {
    cells: [3, 4],
    form: { diffusion: (_, y) => (y < 0.5 || y >= 1 ? 1 : 1e3) },
    conditions,
  });
  const found = await solved(system);
  expect(errorsOf(found, (_, y) => (y < 0.5 ? 1e3 * y : 499.5 + y)).l2).toBeLessThan(1e-9);
  expect(fluxThrough(found, system.load, [2], 0)[0].re).toBeCloseTo(-1e3, 7);
  expect(fluxThrough(found, system.load, [0], 0)[0].re).toBeCloseTo(0, 7);
});

test.each([1e-9, 1e9])('a unit of length of %d changes nothing', async (unit) => {
  const solve = async (size: number): Promise<Float64Array> => {
    const form = { diffusion: (x: number) => (1 + x / size) * size, velocity: [30, 10], reaction: 1 / size };
    const box = { min: [5 * size, 0], max: [6 * size, size] };
    const conditions = { left: dirichlet((_, y) => y / size), top: robin(2 / size, 1 / size) };
    return (await solved(onGrid(workspace, { cells: [4, 4], element: 'p3', ...box, form, conditions }))).values.re;
  };
  expect(distance(await solve(unit), await solve(1))).toBeLessThan(1e-10);
});

describe('waves', () => {
  const k = 6;

  test('a point source in a guide gives the sum of its modes', async () => {
    const conditions = { all: absorbing(11.6), left: dirichlet(), right: dirichlet() };
    const loading = { points: [{ at: [0.5, 0.5], amplitude: 1 }] };
    const system = onGrid(workspace, {
      cells: [20, 20],
      element: 'p3',
      form: { wavenumber: 11.6 },
      conditions,
      loading,
    });
    expect(system.operator.symmetry).toBe('symmetric');
    const { re, im = re } = sampleFunction(await solved(system), pointsFrom([[0.3, 0.8]])).value;
    expect(Math.hypot(re[0] - 0.0578319, im[0] + 0.0581992)).toBeLessThan(1e-5);
  });

  test('the wall of the second order converges, for an oblique mode', async () => {
    const b = Math.sqrt(k * k - Math.PI ** 2);
    const u: Formula = (x, y) => times(wave(b * x), Math.sin(Math.PI * y));
    const wall = absorbing(k, (x, y, z, [nx]) => times(complex(0, nx * b - k + Math.PI ** 2 / (2 * k)), u(x, y, z)), 2);
    const problem = {
      element: 'p2',
      form: { wavenumber: k },
      conditions: { all: dirichlet(), left: wall, right: wall },
    } as const;
    const errors = [];
    for (const n of [8, 16]) errors.push(errorsOf(await solved(onGrid(workspace, { ...problem, cells: [n, n] })), u));
    expectOrders(errors, 3);
    expect(() => onGrid(workspace, { ...problem, element: 'cr', cells: [2, 2] })).toThrow(/no derivative/);
  });

  test('a stretch continues the solution to complex positions, along a Robin wall too', async () => {
    const stretch: Stretch = ({ position: [x] }) => {
      const re = x.map(() => 1);
      return [{ re, im: x.map((at) => 20 * Math.max(0, at - 1) ** 2) }, { re }];
    };
    const b = Math.sqrt(k * k - 1);
    const u: Formula = (x, y) => times(wave(b * x), Math.cos(y) * Math.exp((-20 / 3) * b * Math.max(0, x - 1) ** 3));
    const conditions = { left: dirichlet(u), right: dirichlet(), top: robin(Math.tan(1)) };
    const problem = {
      cells: [40, 4],
      max: [2, 1],
      element: 'p3',
      form: { wavenumber: k },
      conditions,
      stretch,
      complex: true,
    } as const;
    const system = onGrid(workspace, problem);
    const found = await solved(system);
    expect(errorsOf(found, u).l2).toBeLessThan(1e-4);
    expect(Math.sqrt(sum(errorIndicators(found, system.load)))).toBeLessThan(0.1);
  });

  test('loads on cells and sides stand for a known part of the field', async () => {
    // With a(U, v) taken off the load, the unknown is u - U, and u = 0.
    const known: Formula = (x, y) => times(complex(1, 2), x * y);
    const of =
      (...formulas: Formula[]) =>
      (points: Points): Values[] =>
        formulas.map((f) => valuesAt(points, [f]));
    const terms = of(
      (x, y) => times(k * k, known(x, y, 0)),
      (_, y) => complex(-y, -2 * y),
      (x) => complex(-x, -2 * x),
    );
    const halves = [Int32Array.of(0, 1, 2, 7), Int32Array.of(3, 4, 5, 6)];
    const volume = halves.map((cells) => ({
      cells,
      sample(points: Points): { value: Values; gradient: Values[] } {
        const [value, ...gradient] = terms(points);
        return { value, gradient };
      },
    }));
    const sample = (points: Points): Values => valuesAt(points, [(x, y) => times(complex(0, k), known(x, y, 0))]);
    const loading = { volume, surface: [{ sides: [0, 1, 2, 3], region: 0, sample }] };
    const system = onGrid(workspace, {
      cells: [2, 2],
      element: 'p2',
      form: { wavenumber: k },
      conditions: { all: absorbing(k) },
      loading,
    });
    const found = await solved(system);
    expect(errorsOf(found, (x, y) => times(-1, known(x, y, 0))).l2).toBeLessThan(1e-13);
    expect(sum(errorIndicators(found, system.load))).toBeLessThan(1e-16);
    expect(magnitude(fluxThrough(found, system.load, [1], 0)[0])).toBeLessThan(1e-12);
    expect(() => onGrid(workspace, { cells: [2, 2], loading })).toThrow(/complex/);
  });

  test('the matrix does not depend on the threads', () => {
    const problem = { cells: [25, 25], element: 'p3', form: { wavenumber: (x: number) => 5 + x } } as const;
    const shared = Workspace.open({ threads: 2 });
    const [one, two] = [workspace, shared].map((where) => onGrid(where, problem).operator.sparse().values.slice());
    shared.release();
    expect(distance(two, one)).toBe(0);
  });
});
