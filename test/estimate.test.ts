// The estimate must tell the truth, above all when the tolerance is missed.
import { definePlugin, preconditioners } from '@huygens/core';
import { check, solve, standardPlugins } from '@huygens/standard';
import { expect, test } from 'vitest';
import { relativeError } from './manufactured.ts';
import { discScattering, SOFT } from './series.ts';

const DISC = { type: 'circle', radius: 1 };
const KITE = { type: 'curve', x: 'cos(t) + 0.65 * cos(2 * t) - 0.65', y: '1.5 * sin(t)' };
const POINTS = [
  [3, 1],
  [-2, 0.5],
];

const scattering = (k, rest, shape = DISC) => ({
  equation: { type: 'helmholtz', k },
  bodies: [{ shape, boundary: 'sound-soft' }],
  incident: { type: 'plane-wave', angle: 0.3 },
  outputs: { points: POINTS },
  ...rest,
});
const errorOf = (result, k) =>
  relativeError(
    result.points.map(({ scattered }) => scattered),
    POINTS.map(discScattering(k, SOFT, 0.3).at),
  );

test.each([
  [{ quadrature: { type: 'kress', nodes: 44 } }, /too coarse/],
  [{ quadrature: { type: 'lcn', order: 4, panels: 12 } }, /too coarse/],
  [{ solver: { type: 'gmres', tolerance: 1e-4, preconditioner: 'none' } }, /linear solver/],
])('%o misses 1e-10, and the estimate gives its error', async (method, reason) => {
  const result = await solve(scattering(12, { method, tolerance: 1e-10 }));
  expect(result.converged).toBe(false);
  expect(result.warnings.join()).toMatch(reason);
  const error = errorOf(result, 12);
  expect(error).toBeGreaterThan(1e-10);
  expect(result.errorEstimate / error).toBeGreaterThan(0.5);
  expect(result.errorEstimate / error).toBeLessThan(5);
});

test('a loose fast sum cannot pass for a tight tolerance', async () => {
  const result = await solve(
    scattering(12, { method: { evaluator: { type: 'fmm', tolerance: 1e-4 } }, tolerance: 1e-10 }),
  );
  expect(result.converged).toBe(false);
});

test('a fixed resolution with no tolerance is kept, with a warning only if it is plainly too coarse', async () => {
  const [coarse, fair] = await Promise.all(
    [16, 48].map((nodes) => solve(scattering(12, { method: { quadrature: { type: 'kress', nodes } } }))),
  );
  expect([coarse.unknowns, fair.unknowns]).toEqual([16, 48]);
  expect([coarse.converged, fair.converged]).toEqual([true, true]);
  expect([coarse.warnings.length, fair.warnings.length]).toEqual([1, 0]);
});

test.each(['kress', 'lcn'])('a true resonance inside a domain is no result with %s', async (quadrature) => {
  const domain = { shape: DISC, boundary: { type: 'dirichlet', value: 1 } };
  const result = await solve({
    equation: { type: 'helmholtz', k: 2.404825557695773 },
    domain,
    method: { quadrature },
    outputs: { points: [[0.1, 0]] },
  });
  expect(result.converged).toBe(false);
});

test.each([
  ['single-layer', 2.404825557695773],
  ['double-layer', 1.8411837813406593],
])('%s at its spurious resonance is right or says that it is not', async (formulation, k) => {
  const result = await solve(scattering(k, { method: { formulation }, tolerance: 1e-8 }));
  if (result.converged) expect(errorOf(result, k)).toBeLessThan(1e-8);
  else expect(result.warnings.join()).toMatch(/resonance/);
});

test('an output that is zero by symmetry is measured against the field on the boundary', async () => {
  const domain = { shape: { type: 'ellipse', axes: [2, 1] }, boundary: { type: 'dirichlet', value: 'x * y^2' } };
  const result = await solve({ equation: 'laplace', domain, tolerance: 1e-9, outputs: { points: [[0, 0.3]] } });
  expect(result.converged).toBe(true);
  expect(Math.abs(result.points[0].value)).toBeLessThan(1e-9);
});

test.each([{}, { quadrature: 'lcn' }, { solver: 'gmres' }, { evaluator: 'fmm' }])(
  'the method of a result repeats it: %o',
  async (method) => {
    const first = await solve(scattering(5, { method, tolerance: 1e-8 }, KITE));
    const again = await solve(scattering(5, { method: first.method, tolerance: 1e-8 }, KITE));
    expect(again).toMatchObject({ converged: true, unknowns: first.unknowns, method: first.method });
    expect(
      relativeError(
        again.points.map(({ value }) => value),
        first.points.map(({ value }) => value),
      ),
    ).toBeLessThan(1e-9);
  },
);

test('a scattered field that is lost in rounding comes with a warning', async () => {
  const result = await solve(scattering(1e-8, { bodies: [{ shape: DISC, material: { k: 2e-8 } }] }));
  expect(result.warnings.join()).toMatch(/zero to rounding/);
});

test.each(['kress', 'lcn'])('with %s, the solve that confirms starts from the one before', async (quadrature) => {
  const products = [];
  const counting = definePlugin({
    name: 'counting',
    contributes: [
      preconditioners.provide('counting', {
        summary: 'Counts its calls.',
        create: () => ({
          assess: ({ iterations }) => ({
            ...{ needs: [], settings: {}, seconds: 0, bytes: 0, applySeconds: 0, iterations },
            async prepare() {
              const index = products.push(0) - 1;
              return { precondition: async (x, y) => void (products[index]++, y.set(x)) };
            },
          }),
        }),
      }),
    ],
  });
  const method = { quadrature, solver: { type: 'gmres', preconditioner: 'counting' } };
  const result = await solve(scattering(20, { method, tolerance: 1e-10 }, KITE), {
    plugins: [...standardPlugins, counting],
  });
  expect(result.converged).toBe(true);
  expect(products.at(-1)).toBeLessThan(0.7 * products[0]);
});

test('what cannot fit is refused with its size and the way out', async () => {
  await expect(check(scattering(1e9, {}))).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(/unknowns need about .* GB/),
  });
  await expect(check(scattering(5000, { method: { solver: 'lu' } }))).rejects.toMatchObject({
    key: ['method', 'solver'],
    mend: expect.stringMatching(/gmres/),
  });
});

test('a combination that cannot work is refused with the choices that can', async () => {
  const square = { type: 'rectangle', min: [-1, -1], max: [1, 1] };
  await expect(check(scattering(2, { method: { quadrature: 'kress' } }, square))).rejects.toMatchObject({
    message: expect.stringMatching(/has corners/),
    mend: expect.stringMatching(/lcn/),
  });
  await expect(check(scattering(2, { method: { evaluator: 'fmm', solver: 'lu' } }))).rejects.toMatchObject({
    mend: expect.stringMatching(/gmres/),
  });
});

test('a solve reports progress and can be cancelled', async () => {
  const controller = new AbortController();
  const stages = [];
  const onProgress = ({ stage }) => stages.push(stage) > 3 && controller.abort();
  await expect(solve(scattering(200, {}), { signal: controller.signal, onProgress })).rejects.toMatchObject({
    name: 'AbortError',
  });
  expect(stages.length).toBe(4);
});

test.each([
  ['a flow', 'p1', { velocity: [1e4, 0], source: 1e4 }, 0],
  ['a flow', 'p3', { velocity: [1e4, 0], source: 1e4 }, 0],
  ['a reaction', 'q1', { velocity: [0, 0], reaction: 1e8, source: 1e8 }, 1],
])('in the layer of %s that %s cells do not resolve, the estimate is the error', async (_, element, terms, left) => {
  const result = await solve({
    equation: { type: 'convection-diffusion', diffusion: 1, ...terms },
    domain: {
      shape: { type: 'rectangle', min: [0, 0], max: [1, 1] },
      boundary: 'neumann',
      sides: { left: { type: 'dirichlet', value: left }, right: 'dirichlet' },
    },
    method: { discretization: { type: 'fem', element, cells: [10, 10] } },
    outputs: { points: [0.6, 1 - 2e-4].map((x) => [x, 0.43]) },
  });
  const values = result.points.map(({ value }) => value);
  const error = relativeError(values, [left || 0.6, 1 - Math.exp(-2)]) * (left || 1 - Math.exp(-2));
  expect(error).toBeGreaterThan(0.5);
  expect(result.errorEstimate).toBeGreaterThan(error / 1.2);
});

test('far nearer to a re-entrant corner than the cells are wide, the estimate is the error', async () => {
  const vertices = [
    [0, 0],
    [1, 0],
    [1, 1],
    [-1, 1],
    [-1, -1],
    [0, -1],
  ];
  const value = ({ x, y }) => Math.hypot(x, y) ** (1 / 3) * Math.sin((Math.atan2(-y, -x) + Math.PI) / 3);
  const points = [
    [-0.5, 0.5],
    [-1e-4, 1e-4],
  ];
  const result = await solve({
    equation: 'laplace',
    domain: {
      shape: { type: 'polygon', vertices },
      boundary: { type: 'dirichlet', value },
      sides: { 1: 'dirichlet', 6: 'neumann' },
    },
    method: { discretization: { type: 'fem', size: 0.3 } },
    outputs: { points },
  });
  const error = relativeError(
    result.points.map((row) => row.value),
    points.map(([x, y]) => value({ x, y })),
  );
  expect(result.errorEstimate / error).toBeCloseTo(1, 0);
});

test('in the gap between two spheres the estimate covers the gradient', async () => {
  const apart = 2.04;
  // Kelvin's images in the left sphere; those in the right one are their opposites.
  let slope = 0;
  for (let [charge, place] = [1, 0]; charge > 1e-12; charge *= place = 1 / (apart - place))
    slope -= (2 * charge) / (apart / 2 - place) ** 2;
  const result = await solve({
    equation: 'laplace',
    bodies: [0, 1].map((side) => ({
      shape: { type: 'sphere', center: [side * apart, 0, 0] },
      boundary: { type: 'dirichlet', value: 1 - 2 * side },
    })),
    tolerance: 1e-2,
    outputs: { points: [[apart / 2, 0, 0]], gradient: true },
  });
  expect(result.converged).toBe(true);
  expect(Math.abs(result.points[0].gradient[0] / slope - 1)).toBeLessThan(result.errorEstimate);
});

test('no estimate is below the rounding of the coordinates, or of a gradient at a wall', async () => {
  const inDisc = (x, value, point) =>
    solve({
      equation: 'laplace',
      domain: { shape: { ...DISC, translate: [x, 0] }, boundary: { type: 'dirichlet', value } },
      tolerance: 1e-13,
      outputs: { points: [point], gradient: x === 0 },
    });
  const far = await inDisc(1e6, 'y + 2', [1e6, 0.5]);
  expect(far.converged).toBe(false);
  expect(far.errorEstimate).toBeGreaterThan(2e-11);
  expect((await inDisc(0, 'y', [0.9999, 0])).converged).toBe(false);
  expect((await inDisc(0, 'y', [0.5, 0])).converged).toBe(true);
});

test('between two wires far from the origin, the estimate covers the rounding of the gap', async () => {
  const [radius, centres] = [0.7, [1000.1, 1001.5003]];
  const result = await solve({
    equation: 'laplace',
    bodies: centres.map((x, value) => ({
      shape: { type: 'circle', radius, center: [x, 0] },
      boundary: { type: 'dirichlet', value },
    })),
    tolerance: 1e-9,
    outputs: { loads: true },
  });
  const exact = Math.PI / Math.acosh((centres[1] - centres[0]) / (2 * radius));
  const error = Math.abs(result.bodies[0].flux / exact - 1);
  expect(result.converged).toBe(true);
  expect(result.errorEstimate).toBeGreaterThan(Math.max(error, 1e-10));
});

test('beside the end of a plate far from the origin, the estimate covers the rounding of that end', async () => {
  const [centre, half] = [10000.1, 0.7];
  const x = centre + half + 1e-4;
  const result = await solve({
    equation: 'laplace',
    bodies: [
      {
        shape: { type: 'arc', x: 't', y: 0, range: [-1, 1], scale: half, translate: [centre, 0] },
        boundary: { type: 'dirichlet', value: `(x - ${centre}) / ${half}` },
      },
    ],
    tolerance: 1e-8,
    outputs: { points: [[x, 0]], gradient: true },
  });
  const beyond = (x - centre - half) / half;
  const exact = (1 - (1 + beyond) / Math.sqrt(beyond * (2 + beyond))) / half;
  const error = Math.abs(result.points[0].gradient[0] / exact - 1);
  expect(result.converged).toBe(true);
  expect(result.errorEstimate).toBeGreaterThan(Math.max(error / 4, 1e-9));
});

test.each(['lu', 'gmres'])(
  'where contrasts magnify errors, the next solve by %s does not repeat them',
  async (solver) => {
    const { points } = await solve({
      equation: 'laplace',
      bodies: [
        [4e8, 0.4588],
        [6.969e8, 40.69],
        [1e9, 0.02074],
      ].map(([radius, epsilon]) => ({ shape: { type: 'circle', radius }, material: { epsilon } })),
      incident: { type: 'point-source', at: [-4.605e8, 2.7036e9] },
      method: { quadrature: 'lcn', solver },
      tolerance: 1e-4,
      outputs: {
        points: [
          [0, 0],
          [0, 1e9],
        ],
      },
    });
    // At the centre only the mean of the incident field is left, which concentric shells do not change.
    const exact = -Math.log(Math.hypot(4.605e8, 2.7036e9)) / (2 * Math.PI);
    expect(Math.abs(points[0].value - exact)).toBeLessThan(1e-6);
  },
);
