import { constantValues, isRefusal, quietContext, readProblem } from '@huygens/core';
import { complex, magnitude, plus, times, Workspace } from '@huygens/numerics';
import { check, solve, standardPlugins } from '@huygens/standard';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SurfaceEquations } from '../packages/boundary/src/surfaces/equations.ts';
import { denseEvaluator } from '../packages/fmm/src/dense.ts';
import { doubleLayerOnSurfaces } from '../packages/formulations/src/surfaces/index.ts';
import { lcnOnSurfaces } from '../packages/quadrature/src/surfaces/rule.ts';
import { relativeError, sphereSeries, sphericalHankel } from '../validation/sphere-series.ts';

const SPHERE = { type: 'sphere', center: [0, 0, 0], radius: 1 };
const FAR = [
  [2, 0.5, 1.5],
  [0, -1.8, 0.1],
];
const ONE_THREAD = { threads: 1 };
const PLANE_WAVE = { type: 'plane-wave', direction: [0, 0, 1] };

/** exp(ikr) / r about a point, as expressions and as numbers. */
function source({ re, im }, at) {
  const offsets = ['x', 'y', 'z'].map((axis, index) => `(${axis} - (${at[index]}))`);
  const r = `sqrt(${offsets.map((offset) => `${offset}^2`).join(' + ')})`;
  const ik = re === 0 ? `(${-im})` : `(${-im} + ${re}i)`;
  const u = `(exp(${ik} * ${r}) / ${r})`;
  const distance = (point) => Math.hypot(...point.map((x, axis) => x - at[axis]));
  const value = (point) => {
    const d = distance(point);
    return times(Math.exp(-im * d) / d, complex(Math.cos(re * d), Math.sin(re * d)));
  };
  return {
    equation: re ? { type: 'helmholtz', k: `${re} + ${im}i` } : im ? { type: 'yukawa', lambda: im } : 'laplace',
    u,
    dn: `(${u} * (${ik} - 1 / ${r}) / ${r} * (${offsets[0]} * nx + ${offsets[1]} * ny + ${offsets[2]} * nz))`,
    value,
    gradient: (point) =>
      point.map((x, axis) =>
        times((x - at[axis]) / distance(point), times(complex(-im - 1 / distance(point), re), value(point))),
      ),
  };
}

test("the sphere's harmonics are eigenfunctions of S, D, S' and D'", async () => {
  const [k, l, tolerance] = [1.5, 2, 1e-6];
  const posed = { equation: { type: 'helmholtz', k }, bodies: [{ shape: SPHERE, boundary: 'sound-hard' }] };
  const { problem } = await readProblem(posed, { plugins: standardPlugins });
  const workspace = Workspace.open(ONE_THREAD);
  const context = quietContext(workspace);
  const system = doubleLayerOnSurfaces(problem);
  const first = lcnOnSurfaces({ order: 10, panels: 1 })({
    layout: problem.layout,
    system,
    tolerance,
    poles: [],
    workspace,
  });
  if (isRefusal(first)) throw new Error(first.refused);
  const [double] = system.fields[0];
  const single = { ...double, single: double.double, double: [] };
  const one = (_, { count }) => constantValues(count, 1);
  const rows = ['value', 'derivative'].flatMap((trace) =>
    [single, double].map((potential) => ({ traces: [{ potentials: [potential], [trace]: one }], local: [] })),
  );
  const equations = await SurfaceEquations.of(first.rule, rows, tolerance, context);
  await equations.planSums(() => denseEvaluator, tolerance, context);
  const [x, y, z] = first.rule.nodes.position;
  const harmonic = x.map((_, node) => x[node] * z[node] + x[node] ** 2 - y[node] ** 2);
  const { value: h, slope } = sphericalHankel(l + 1, k)[l];
  const both = plus(times(complex(0, k * k * slope.re), h), -0.5);
  const eigenvalues = [times(complex(0, k * h.re), h), both, both, times(complex(0, k ** 3 * slope.re), slope)];
  for (const [row, bound] of [1e-5, 1e-5, 1e-5, 1e-2].entries()) {
    const { re, im } = await equations.apply(row, [{ re: harmonic }]);
    const errors = harmonic.map((value, node) =>
      magnitude(plus(complex(re[node], im[node]), times(-value, eigenvalues[row]))),
    );
    expect(Math.max(...errors) / magnitude(eigenvalues[row])).toBeLessThan(bound);
  }
  workspace.release();
});

test.each([2, 3])('panels of order %i converge at least at that order on a torus', async (order) => {
  const { equation, u, value } = source(complex(0), [1, 0, 0]);
  const points = [
    [2.5, 0.5, 1],
    [0, 0, 0.5],
  ];
  const errors = [];
  for (const panels of [2, 3]) {
    const bodies = [
      { shape: { type: 'torus', center: [0, 0, 0], radii: [1, 0.5] }, boundary: { type: 'dirichlet', value: u } },
    ];
    const method = { quadrature: { type: 'lcn', order, panels } };
    errors.push(
      relativeError(
        await solve({ equation, bodies, method, tolerance: 10 ** -(order + 1), outputs: { points } }, ONE_THREAD),
        'value',
        points.map(value),
      ),
    );
  }
  expect(Math.log(errors[0] / errors[1]) / Math.log(3 / 2)).toBeGreaterThan(order - 0.5);
  expect(errors[1]).toBeLessThan(10 ** -order);
});

describe('exact solutions', () => {
  const CONDITIONS = {
    dirichlet: ({ u }) => ({ type: 'dirichlet', value: u }),
    neumann: ({ dn }) => ({ type: 'neumann', value: dn }),
    robin: ({ u, dn }) => ({ type: 'robin', alpha: '-0.1 - x^2', value: `${dn} - (0.1 + x^2) * ${u}` }),
    impedance: ({ u, dn }) => ({ type: 'impedance', value: `-${dn} - 2i * ${u}` }),
  };
  test.for([
    { condition: 'dirichlet', k: complex(Math.PI), inside: false },
    { condition: 'neumann', k: complex(Math.PI), inside: false },
    { condition: 'impedance', k: complex(2), inside: false },
    { condition: 'robin', k: complex(0, 1.5), inside: false },
    { condition: 'neumann', k: complex(1, 0.5), inside: true },
    { condition: 'dirichlet', k: complex(0), inside: true },
  ])('$condition with k = $k, inside: $inside', async ({ condition, k, inside }) => {
    const exact = source(k, inside ? [3, 2, 2] : [0.1, 0.15, -0.1]);
    const part = { shape: SPHERE, boundary: CONDITIONS[condition](exact) };
    const points = inside
      ? [
          [0.1, 0.2, 0.3],
          [0, -0.5, 0],
        ]
      : FAR;
    const problem = {
      equation: exact.equation,
      ...(inside ? { domain: part } : { bodies: [part] }),
      tolerance: 1e-3,
      outputs: { points },
    };
    const result = await solve(problem, ONE_THREAD);
    expect(result.converged).toBe(true);
    expect(relativeError(result, 'value', points.map(exact.value))).toBeLessThan(1e-3);
  });

  test('values and gradients keep the tolerance on the surface and next to it', async () => {
    const exact = source(complex(0), [0.1, 0.15, -0.1]);
    const points = [
      [0, 0, 1],
      [0.6, 0.8, 0],
      [1, 1, 1].map((x) => x / Math.sqrt(3)),
      [0, -1 - 1e-9, 0],
      [1.02, 0, 0.1],
    ];
    const bodies = [{ shape: SPHERE, boundary: CONDITIONS.dirichlet(exact) }];
    const result = await solve(
      { equation: 'laplace', bodies, tolerance: 1e-4, outputs: { points, gradient: true } },
      ONE_THREAD,
    );
    expect(relativeError(result, 'value', points.map(exact.value))).toBeLessThan(1e-4);
    result.points.forEach(({ gradient }, index) =>
      exact.gradient(points[index]).forEach(({ re }, axis) => expect(Math.abs(gradient[axis] - re)).toBeLessThan(1e-4)),
    );
  });

  test('conditions may change from side to side', async () => {
    const sides = { left: { type: 'dirichlet', value: 'x + y' }, right: { type: 'dirichlet', value: 'x + y' } };
    const domain = {
      shape: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] },
      boundary: { type: 'neumann', value: 'nx + ny' },
      sides,
    };
    const problem = { equation: 'laplace', domain, tolerance: 1e-2, outputs: { points: [[0.3, 0.6, 0.2]] } };
    expect((await check(problem)).method.discretization.type).toBe('fem');
    const result = await solve({ ...problem, method: { discretization: 'boundary' } }, ONE_THREAD);
    expect(relativeError(result, 'value', [0.9])).toBeLessThan(1e-2);
  });

  test('pure Neumann data give the solution of mean zero, or are refused', async () => {
    const problem = (value) => ({
      equation: 'laplace',
      domain: { shape: SPHERE, boundary: { type: 'neumann', value } },
      tolerance: 1e-3,
      outputs: { points: [[0.2, 0.1, 0.5]] },
    });
    expect(
      relativeError(await solve(problem('2 * x * nx - 2 * y * ny + nz'), ONE_THREAD), 'value', [0.53]),
    ).toBeLessThan(1e-3);
    await expect(solve(problem('1 + nz'), ONE_THREAD)).rejects.toThrow(/not compatible/);
  });

  test('a penetrable sphere scatters as its series says', async () => {
    const material = { k: 2, rho: 0.5 };
    const problem = {
      equation: { type: 'helmholtz', k: 1 },
      bodies: [{ shape: SPHERE, material }],
      incident: PLANE_WAVE,
      tolerance: 1e-3,
      outputs: { points: FAR },
    };
    expect(
      relativeError(await solve(problem, ONE_THREAD), 'scattered', FAR.map(sphereSeries(1, material))),
    ).toBeLessThan(1e-3);
  });

  test.for([1e-9, 1e9])('a coated conductor of radius %d has its capacitance', async (radius) => {
    const bodies = [
      { shape: { ...SPHERE, radius }, boundary: { type: 'dirichlet', value: 1 } },
      { shape: { ...SPHERE, radius: 2 * radius }, material: { epsilon: 3 } },
    ];
    const result = await solve({ equation: 'laplace', bodies, outputs: { loads: true } }, ONE_THREAD);
    expect(result.bodies.map(({ flux }) => Number((flux / (-2 * Math.PI * radius)).toFixed(3)))).toEqual([1, 3]);
  });

  test("a screened sphere's flux", async () => {
    const bodies = [{ shape: SPHERE, boundary: { type: 'dirichlet', value: 1 } }];
    const result = await solve(
      { equation: { type: 'yukawa', lambda: 2 }, bodies, outputs: { loads: true } },
      ONE_THREAD,
    );
    expect(result.bodies[0].flux / (-12 * Math.PI)).toBeCloseTo(1, 4);
  });

  test('seeded ellipsoids meet their tolerance', async () => {
    const between = (low, high) => fc.integer({ min: 100 * low, max: 100 * high }).map((n) => n / 100);
    const property = fc.asyncProperty(
      fc.array(between(0.5, 1.25), { minLength: 3, maxLength: 3 }),
      between(0, 2),
      async (axes, k) => {
        const exact = source(complex(k), [0.05, 0, -0.05]);
        const bodies = [
          { shape: { type: 'ellipsoid', center: [0, 0, 0], axes }, boundary: CONDITIONS.dirichlet(exact) },
        ];
        const result = await solve(
          { equation: exact.equation, bodies, tolerance: 1e-3, outputs: { points: FAR } },
          ONE_THREAD,
        );
        expect(relativeError(result, 'value', FAR.map(exact.value))).toBeLessThan(1e-3);
      },
    );
    await fc.assert(property, { seed: 10, numRuns: 3 });
  });
});

test('flipped faces of a mesh with slivers change nothing', async () => {
  const vertices = ['1 0 0', '0 1 0', '-1 0 0', '0 -1 0', '0 0 1', '0 0 -1', '0.4995 0.4995 0.001'].map(
    (row) => `v ${row}`,
  );
  const faces = [
    [1, 2, 7],
    [2, 5, 7],
    [5, 1, 7],
    [2, 3, 5],
    [3, 4, 5],
    [4, 1, 5],
    [2, 1, 6],
    [3, 2, 6],
    [4, 3, 6],
    [1, 4, 6],
  ];
  const exact = source(complex(0), [0, 0, 0]);
  const run = (flips) => {
    const text = [
      ...vertices,
      ...faces.map((face, index) => `f ${(flips[index] ? [...face].reverse() : face).join(' ')}`),
    ].join('\n');
    const bodies = [{ shape: { type: 'mesh', file: 'body.obj' }, boundary: { type: 'dirichlet', value: exact.u } }];
    const host = { readFile: () => new TextEncoder().encode(text) };
    return solve({ equation: 'laplace', bodies, tolerance: 1e-2, outputs: { points: FAR } }, { ...ONE_THREAD, host });
  };
  const [flips] = fc.sample(fc.array(fc.boolean(), { minLength: 10, maxLength: 10 }), { seed: 3, numRuns: 1 });
  const [clean, flipped] = [await run([]), await run(flips)];
  expect(new Set(flips).size).toBe(2);
  expect(relativeError(clean, 'value', FAR.map(exact.value))).toBeLessThan(1e-2);
  expect(
    relativeError(
      flipped,
      'value',
      clean.points.map(({ value }) => value),
    ),
  ).toBeLessThan(1e-4);
});

describe('the method', () => {
  const hard = {
    equation: { type: 'helmholtz', k: 1 },
    bodies: [{ shape: SPHERE, boundary: 'sound-hard' }],
    incident: PLANE_WAVE,
    outputs: { points: FAR },
  };

  test('repeats the run', async () => {
    const first = await solve({ ...hard, tolerance: 1e-2 }, ONE_THREAD);
    const again = await solve({ ...hard, tolerance: 1e-2, method: first.method }, ONE_THREAD);
    expect(again.unknowns).toBe(first.unknowns);
    expect(
      relativeError(
        again,
        'value',
        first.points.map(({ value }) => value),
      ),
    ).toBeLessThan(1e-3);
  });

  test('takes no more steps on a finer mesh', async () => {
    const steps = [];
    for (const panels of [2, 4]) {
      const method = { quadrature: { type: 'lcn', order: 2, panels }, solver: { type: 'gmres', tolerance: 1e-4 } };
      steps.push((await solve({ ...hard, method, tolerance: 1e-2 }, ONE_THREAD)).iterations);
    }
    expect(steps[1]).toBeLessThanOrEqual(steps[0]);
  });

  test.for([{ quadrature: 'kress' }, { formulation: 'regularized-cfie' }])('%o is refused in space', async (method) => {
    await expect(check({ ...hard, method })).rejects.toThrow(/only for problems in 2D/);
  });
});

test('a body of the background material scatters nothing', async () => {
  const result = await solve({
    equation: { type: 'helmholtz', k: 1 },
    bodies: [{ shape: { type: 'sphere', center: [0, 0, 0], radius: 1 }, material: { k: 1 } }],
    incident: { type: 'plane-wave', direction: [0, 0, 1] },
    tolerance: 1e-3,
    outputs: {
      points: [
        [0, 0, 2],
        [0.2, 0, 0],
      ],
    },
  });
  expect(result.converged).toBe(true);
  for (const { scattered } of result.points) expect(Math.hypot(scattered.re, scattered.im)).toBeLessThan(1e-3);
});
