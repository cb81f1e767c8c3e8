import { check, solve, sweep } from '@huygens/standard';
import type { Json, ProblemInput, Result } from '@huygens/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const SQUARE = { type: 'rectangle', min: [0, 0], max: [1, 1] };
const KITE = { type: 'curve', x: 'cos(t) + 0.65 * cos(2 * t) - 0.65', y: '1.5 * sin(t)' };
const POINTS = [
  [0.3, 0.8],
  [0.71, 0.13],
  [0.5, 0.25],
];

const fixed = (value: Json) => ({ type: 'dirichlet', value });
const onCells = (element: string, count: number) => ({
  discretization: { type: 'fem', element, cells: [count, count] },
});
const run = (problem: object) => solve(problem as ProblemInput, { threads: 1 });
const column = (result: Result, list: string, key: string) =>
  (result[list] as Record<string, Json>[]).map((row) => row[key]);

function pairs(value: unknown): number[][] {
  if (Array.isArray(value)) return value.flatMap(pairs);
  const { re, im } = typeof value === 'number' ? { re: value, im: 0 } : (value as { re: number; im: number });
  return [[re, im]];
}

function errorOf(found: unknown, wanted: unknown): number {
  const [ours, theirs] = [pairs(found), pairs(wanted)];
  const gaps = theirs.map(([re, im], i) => Math.hypot(ours[i][0] - re, ours[i][1] - im));
  return Math.max(...gaps) / Math.max(...theirs.map((pair) => Math.hypot(...pair)));
}

/** Solves by finite elements, and compares each named column with that of integral equations. */
async function agrees(problem: object, columns: readonly string[], reference: object = {}): Promise<void> {
  const tolerance = 2e-3;
  const found = await run({ ...problem, tolerance, method: { discretization: 'fem' } });
  const wanted = await run({ ...problem, ...reference, tolerance: 1e-5, method: { discretization: 'boundary' } });
  expect(found.converged).toBe(true);
  for (const [list, key] of columns.map((name) => name.split('.'))) {
    expect(errorOf(column(found, list, key), column(wanted, list, key)), key).toBeLessThan(tolerance);
  }
}

describe('finite elements and integral equations agree', () => {
  test('on a penetrable kite, inside it, beyond the mesh and far away', () =>
    agrees(
      {
        equation: { type: 'helmholtz', k: 2 },
        bodies: [{ shape: KITE, material: { k: 3, rho: 2 } }],
        incident: { type: 'plane-wave', angle: 0.3 },
        outputs: {
          points: [
            [0, 0.2],
            [1.5, 0.5],
            [30, 4],
          ],
          farField: { count: 7 },
          loads: true,
        },
      },
      ['points.scattered', 'farField.value', 'bodies.flux'],
    ));

  test('on a charged slit beside a point source in open space', () =>
    agrees(
      {
        equation: 'laplace',
        bodies: [{ shape: { type: 'arc', x: 't', y: '0.3 * t^2', range: [-1, 1] }, boundary: fixed('1 + x') }],
        incident: { type: 'point-source', at: [0.5, 1] },
        outputs: {
          points: [
            [0, -0.4],
            [50, 9],
          ],
          loads: true,
        },
      },
      ['points.scattered', 'bodies.flux'],
    ));

  test('on the constant that Neumann data leave free', () =>
    agrees(
      {
        equation: 'laplace',
        domain: { shape: SQUARE, boundary: { type: 'neumann', value: 'ny - 0.25' } },
        incident: { type: 'point-source', at: [0.4, 0.6] },
        outputs: { points: POINTS },
      },
      ['points.value'],
    ));

  test('on a source in a medium whose jump is an expression for one and a wall for the other', () =>
    agrees(
      {
        equation: { type: 'helmholtz', omega: 6, speed: 'hypot(x - 0.5, y - 0.5) < 0.3 ? 1 : 1.5' },
        domain: { shape: SQUARE, boundary: 'impedance' },
        incident: { type: 'point-source', at: [0.45, 0.55] },
        outputs: { points: POINTS },
      },
      ['points.value'],
      {
        equation: { type: 'helmholtz', k: 4 },
        bodies: [{ shape: { type: 'circle', center: [0.5, 0.5], radius: 0.3 }, material: { k: 6 } }],
      },
    ));
});

describe('exact solutions', () => {
  test('are met to the tolerance wherever they lie and whatever their size', async () => {
    const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const cases = fc.tuple(
      between(1, 4),
      between(-3, 3),
      between(0, 2),
      fc.constantFrom(1e-9, 1, 1e9),
      fc.constantFrom(0, 100),
    );
    const property = fc.asyncProperty(cases, async ([a, b, c, size, shift]) => {
      const [x, y] = [`(x / ${size} - ${shift})`, `(y / ${size})`];
      const phase = `(a * ${x} + b * ${y})`;
      const result = await run({
        parameters: { a, b, c },
        equation: {
          type: 'laplace',
          epsilon: `exp(c * ${x})`,
          source: `exp(c * ${x}) * ((a^2 + b^2) * sin(${phase}) - c * a * cos(${phase})) / ${size ** 2}`,
        },
        domain: {
          shape: { type: 'circle', center: [(0.5 + shift) * size, 0.5 * size], radius: 0.6 * size },
          boundary: fixed(`sin(${phase})`),
        },
        outputs: { points: POINTS.map(([u, v]) => [(u + shift) * size, v * size]) },
      });
      expect(result).toMatchObject({ converged: true, method: { discretization: { type: 'fem' } } });
      expect(
        errorOf(
          column(result, 'points', 'value'),
          POINTS.map(([u, v]) => Math.sin(a * u + b * v)),
        ),
      ).toBeLessThan(1e-4);
    });
    await fc.assert(property, { seed: 7, numRuns: 3 });
  });

  test.each([
    ['p1', 20],
    ['p1', 150],
    ['q1', 20],
    ['cr', 20],
    ['p3', 4],
  ])('tell the error of %s on %i cells to a factor 3', async (element, count) => {
    const result = await run({
      equation: { type: 'laplace', source: '13 * sin(2 x + 3 y)' },
      domain: { shape: SQUARE, boundary: fixed('sin(2 x + 3 y)') },
      method: onCells(element, count),
      outputs: { points: POINTS },
    });
    const error = errorOf(
      column(result, 'points', 'value'),
      POINTS.map(([x, y]) => Math.sin(2 * x + 3 * y)),
    );
    expect(Math.abs(Math.log(result.errorEstimate! / error))).toBeLessThan(Math.log(3));
  });

  test('show the error of a fixed mesh that a jump cuts through', async () => {
    const result = await run({
      equation: { type: 'laplace', epsilon: 'x < 0.37 ? 1 : 100' },
      domain: { shape: SQUARE, boundary: 'neumann', sides: { left: 'dirichlet', right: fixed(1) } },
      tolerance: 1e-4,
      method: onCells('p2', 10),
      outputs: { points: [[0.2, 0.5]] },
    });
    expect(result.converged).toBe(false);
    expect(result.errorEstimate! / errorOf(column(result, 'points', 'value'), [0.2 / (0.37 + 0.0063)])).toBeCloseTo(
      1,
      0,
    );
  });

  test.each(['p2', 'q1'])('show the error of %s cells that step over a thin layer', async (element) => {
    const result = await run({
      equation: { type: 'laplace', epsilon: 'abs(x - 0.437) < 0.0025 ? 0.005 : 1' },
      domain: { shape: SQUARE, boundary: 'neumann', sides: { left: 'dirichlet', right: fixed(1.995) } },
      method: onCells(element, 10),
      outputs: { points: [[0.3, 0.5]] },
    });
    const [found] = column(result, 'points', 'value') as number[];
    expect(result.errorEstimate).toBeCloseTo(1 - 0.3 / found, 1);
    expect(result.errorEstimate).toBeGreaterThan(0.4);
  });

  test('show the error of linear elements that lock', async () => {
    const result = await run({
      equation: { type: 'elasticity', young: 1, poisson: 0.499999 },
      domain: {
        shape: SQUARE,
        boundary: 'neumann',
        sides: { left: 'dirichlet', right: { type: 'neumann', value: [0, 1] } },
      },
      method: onCells('q1', 6),
      outputs: { points: [[1, 0.5]] },
    });
    expect(result.errorEstimate).toBeGreaterThan(0.3);
    expect(result.warnings[0]).toMatch(/q1 is too stiff/);
  });

  test('a source that no sample finds is not passed over in silence', async () => {
    const { warnings } = await run({
      equation: { type: 'laplace', source: 'exp(-(x - 500)^2)' },
      domain: { shape: SQUARE, boundary: 'dirichlet' },
      method: { discretization: { type: 'fem', element: 'p1' } },
    });
    expect(warnings).toEqual([expect.stringMatching(/source is zero wherever/)]);
  });

  test('a free, nearly incompressible solid under tension has its stress, and no rigid motion', async () => {
    const nu = 0.4999;
    const result = await run({
      equation: { type: 'elasticity', young: 2, poisson: nu },
      domain: { shape: SQUARE, boundary: { type: 'neumann', value: ['nx', 0] } },
      method: onCells('p2', 3),
      outputs: { points: [[0.2, 0.9]], gradient: true },
    });
    const [along, across] = [(1 - nu * nu) / 2, (-nu * (1 + nu)) / 2];
    expect(result.method.discretization.mixed).toBe(true);
    expect(errorOf(column(result, 'points', 'value'), [[-0.3 * along, 0.4 * across]])).toBeLessThan(1e-9);
    expect(
      errorOf(column(result, 'points', 'gradient'), [
        [along, 0],
        [0, across],
      ]),
    ).toBeLessThan(1e-9);
    expect(
      errorOf(column(result, 'points', 'stress'), [
        [1, 0],
        [0, 0],
      ]),
    ).toBeLessThan(1e-9);
  });

  test('a point source in 3D is read on a slice', async () => {
    const { grid } = await run({
      equation: { type: 'laplace', epsilon: 2 },
      domain: {
        shape: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] },
        boundary: fixed('1 / (8 * pi * hypot(x - 0.5, y - 0.4, z - 0.6)) + x * z'),
      },
      incident: { type: 'point-source', at: [0.5, 0.4, 0.6] },
      method: { discretization: { type: 'fem', cells: [2, 2, 2] } },
      outputs: { grid: { min: [0, 0.3, 0], max: [1, 0.3, 0.5], size: [3, 2] } },
    });
    expect(errorOf((grid as Record<string, Json>).scattered, [0, 0, 0, 0, 0.25, 0.5])).toBeLessThan(1e-12);
  });

  test('a point source just off a rigid wall is doubled by its image', async () => {
    const result = await run({
      equation: 'laplace',
      domain: { shape: SQUARE, boundary: fixed('-log(hypot(x, y - 0.513)) / pi'), sides: { left: 'neumann' } },
      incident: { type: 'point-source', at: [1e-6, 0.513] },
      method: onCells('p2', 10),
      outputs: { points: POINTS },
    });
    const wanted = POINTS.map(([x, y]) => -Math.log(Math.hypot(x, y - 0.513)) / Math.PI);
    expect(errorOf(column(result, 'points', 'value'), wanted)).toBeLessThan(2e-3);
  });

  test('the flux of a body in a varying medium is that of its condition', async () => {
    const result = await run({
      equation: { type: 'laplace', epsilon: '3 + x' },
      domain: { shape: SQUARE, boundary: fixed('x') },
      bodies: [
        { shape: { type: 'rectangle', min: [0.25, 0.25], max: [0.5, 0.5] }, boundary: { type: 'neumann', value: 2 } },
      ],
      method: onCells('p1', 4),
      outputs: { loads: true },
    });
    expect(errorOf(column(result, 'bodies', 'flux'), [2])).toBeLessThan(1e-12);
  });

  test('show the error of upwinding that smears a vortex', async () => {
    const { errorEstimate } = await run({
      equation: { type: 'convection-diffusion', diffusion: 1e-5, velocity: ['0.5 - y', 'x - 0.5'], source: 4e-5 },
      domain: { shape: SQUARE, boundary: fixed('-(x - 0.5)^2 - (y - 0.5)^2') },
      method: { discretization: { type: 'finite-difference', cells: [10, 10] } },
      outputs: { points: [[0.5, 0.6]] },
    });
    expect(errorEstimate).toBeGreaterThan(0.9);
  });

  test('a point source beside a small rigid body gives what integral equations do', async () => {
    const problem = {
      equation: 'laplace',
      domain: { shape: SQUARE, boundary: 'dirichlet' },
      bodies: [{ shape: { type: 'circle', center: [0.5, 0.5], radius: 0.01 }, boundary: 'neumann' }],
      incident: { type: 'point-source', at: [0.5101, 0.5] },
      outputs: { points: POINTS },
    };
    const found = await run({ ...problem, method: { discretization: { type: 'fem', size: 0.2 } } });
    const wanted = await run({ ...problem, tolerance: 1e-4 });
    expect(errorOf(column(found, 'points', 'value'), column(wanted, 'points', 'value'))).toBeLessThan(5e-3);
  });

  test('a sweep of the data keeps the factors of a fixed mesh', async () => {
    const { sweep: points } = await sweep(
      {
        parameters: { a: 0 },
        sweep: { parameter: 'a', values: [1, 2] },
        equation: { type: 'convection-diffusion', diffusion: 1, velocity: [1, 0], source: 1 },
        domain: { shape: SQUARE, boundary: fixed('x + a * y') },
        method: onCells('p2', 3),
        outputs: { points: [[0.3, 0.8]] },
      } as ProblemInput,
      { threads: 1 },
    );
    expect(points[1].result!.reused).toBe(true);
    expect(
      errorOf(
        points.map(({ result }) => column(result!, 'points', 'value')),
        [1.1, 1.9],
      ),
    ).toBeLessThan(1e-12);
  });
});

describe('the choice', () => {
  const plain = { equation: 'laplace', domain: { shape: SQUARE, boundary: fixed('x') } };
  const solid = { type: 'elasticity', young: 1, poisson: 0.3 };

  test.each([
    ['boundary', {}],
    ['fem', { method: { solver: 'sparse-lu' } }],
    ['fem', { equation: { type: 'laplace', epsilon: '1 + x' } }],
  ])('is %s for %j', async (type, change) => {
    expect((await check({ ...plain, ...change } as ProblemInput)).method.discretization.type).toBe(type);
  });

  const differences = { discretization: { type: 'finite-difference', cells: [4, 4] } };
  const cg = { discretization: 'fem', solver: 'cg' };
  test.each([
    [
      { domain: { ...plain.domain, shape: { ...SQUARE, rotate: 0.3 } }, method: differences },
      /along the axes/,
      'method,discretization',
    ],
    [{ domain: { shape: SQUARE, boundary: { type: 'robin', alpha: -1 } }, method: cg }, /definite/, 'method,solver'],
    [
      { equation: { type: 'laplace', epsilon: 'x - 0.5' } },
      /epsilon must be positive, and it is -0.49\d* at \(/,
      'equation,epsilon',
    ],
    [{ equation: { ...solid, poisson: 0.5 } }, /below 0.5/, 'equation,poisson'],
    [
      { equation: { ...solid, source: [0, 0, 1] }, domain: { shape: SQUARE, boundary: 'dirichlet' } },
      /3 components/,
      'equation,source',
    ],
    [{ equation: solid }, /is a vector here/, 'domain,boundary,value'],
    [{ domain: { shape: SQUARE, boundary: fixed([1, 2]) } }, /is a scalar/, 'domain,boundary,value'],
    [
      { equation: { type: 'laplace', epsilon: '1 + x' }, method: { discretization: 'boundary' } },
      /epsilon varies/,
      'method,discretization',
    ],
    [{ method: { discretization: 'fem', quadrature: 'kress' } }, /has no quadrature/, 'method,quadrature'],
    [
      {
        equation: { type: 'laplace', source: 1 },
        domain: { shape: SQUARE, boundary: 'neumann' },
        method: onCells('p1', 4),
      },
      /not compatible/,
      'domain,boundary',
    ],
    [
      {
        equation: solid,
        domain: { shape: SQUARE, boundary: { type: 'neumann', value: ['ny', 0] } },
        method: onCells('p2', 2),
      },
      /do not balance/,
      'domain,boundary',
    ],
    [
      {
        equation: { type: 'helmholtz', k: '3 + sin(x)' },
        domain: undefined,
        bodies: [{ shape: SQUARE, boundary: 'sound-soft' }],
      },
      /uniform or layered/,
      'equation',
    ],
    [{ method: onCells('p1', 100_000) }, /too large/, 'method,discretization'],
    [{ method: { discretization: { type: 'fem', size: 1e-9 } } }, /too large/, 'method,discretization'],
    [
      {
        equation: { ...solid, poisson: 0.4999 },
        domain: { shape: SQUARE, boundary: 'dirichlet' },
        method: { discretization: { type: 'fem', element: 'p1' } },
      },
      /p1 is too stiff/,
      'method,discretization,element',
    ],
  ])('refuses %j', async (change, message, key) => {
    const error = (await run({ ...plain, ...change }).catch((thrown: unknown) => thrown)) as Error & { key: string[] };
    expect(error.message).toMatch(message);
    expect(error.key.join()).toBe(key);
  });

  test('says so when the solver makes it', async () => {
    const { warnings } = await run({ ...plain, tolerance: 0.1, method: { solver: 'sparse-lu' } });
    expect(warnings).toEqual([expect.stringMatching(/The solver made the discretization fem/)]);
  });

  test('a linear solver that fails leaves the result unconverged', async () => {
    const result = await run({
      ...plain,
      method: { ...onCells('p1', 30), solver: { type: 'cg', maxIterations: 2, preconditioner: 'none' } },
    });
    expect(result.converged).toBe(false);
  });
});
