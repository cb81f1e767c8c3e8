import { solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { errorAgainst, manufactured, relativeError, SMOOTH } from './manufactured.ts';
import { discScattering, HARD, SOFT } from './series.ts';

const DISC = { type: 'circle', radius: 1 };
const POINTS = [
  [1, 0],
  [0, -1.000001],
  [3, 1],
];
const column = (rows, key) => rows.map((row) => row[key]);

function expectWithin(result, error, tolerance) {
  expect(result.converged, result.warnings.join()).toBe(true);
  expect(error).toBeLessThanOrEqual(tolerance);
  expect(error).toBeLessThanOrEqual(Math.max(10 * result.errorEstimate, 1e-13));
}

describe.each(['kress', 'lcn'])('%s', (quadrature) => {
  test.each([1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13])(
    'random problem %i keeps values and gradients down to the wall',
    async (seed) => {
      const { problem, exact } = manufactured(seed, { shapes: SMOOTH, method: { quadrature } });
      const result = await solve(problem);
      expectWithin(result, errorAgainst(result, exact), problem.tolerance);
    },
  );

  test.each([
    ['sound-soft', SOFT, 2.404825557695773],
    ['sound-hard', HARD, 1.8411837813406593],
    ['sound-hard', HARD, 3.8317059702075125],
    ['sound-soft', SOFT, 1e-7],
    ['sound-hard', HARD, 1e-4],
    [{ type: 'impedance', admittance: 0.7 }, { value: { re: 0, im: 4.2 }, derivative: 1 }, 6],
  ])('a disc, %o, at a resonance or at low frequency', async (boundary, condition, k) => {
    const angles = [0, 1, 3];
    const outputs = { points: POINTS, farField: { angles } };
    const incident = { type: 'plane-wave', angle: 0.3 };
    const result = await solve({
      equation: { type: 'helmholtz', k },
      bodies: [{ shape: DISC, boundary }],
      incident,
      tolerance: 1e-9,
      method: { quadrature },
      outputs,
    });
    const series = discScattering(k, condition, 0.3);
    expectWithin(result, relativeError(column(result.points, 'scattered'), POINTS.map(series.at)), 1e-9);
    expectWithin(result, relativeError(column(result.farField, 'value'), angles.map(series.far)), 1e-9);
  });

  test.each(quadrature === 'lcn' ? [1e-2, 1e-5, 1e-8] : [1e-2])(
    'two wires a gap of %d apart have the charge and field of bipolar coordinates',
    async (gap) => {
      const wire = (sign) => ({
        shape: { ...DISC, center: [sign * (1 + gap / 2), 0] },
        boundary: { type: 'dirichlet', value: sign },
      });
      const outputs = { loads: true, points: [[gap / 4, 0]], gradient: true };
      const result = await solve({
        equation: 'laplace',
        bodies: [wire(1), wire(-1)],
        tolerance: 1e-7,
        method: { quadrature },
        outputs,
      });
      const half = 1 + gap / 2 - 1;
      const focus = Math.sqrt(half * (2 + half));
      const flux = (2 * Math.PI) / Math.asinh(focus);
      expectWithin(result, relativeError(column(result.bodies, 'flux'), [-flux, flux]), 1e-7);
      expectWithin(
        result,
        relativeError(result.points[0].gradient, [
          (2 * focus) / ((focus ** 2 - (gap / 4) ** 2) * Math.asinh(focus)),
          0,
        ]),
        1e-7,
      );
    },
  );
});

describe.each(['cfie', 'single-layer', 'double-layer'])('%s', (formulation) => {
  test.each([20, 21, 22, 23, 24, 25, 28, 29, 30, 31])('random problem %i', async (seed) => {
    const { problem, exact } = manufactured(seed, { shapes: SMOOTH, tolerances: [1e-7], method: { formulation } });
    const result = await solve(problem);
    expectWithin(result, errorAgainst(result, exact), 1e-7);
  });

  const laplace = (rest) => solve({ equation: 'laplace', tolerance: 1e-10, method: { formulation }, ...rest });

  test('a line charge beside a grounded unit cylinder has its image', async () => {
    const result = await laplace({
      bodies: [{ shape: DISC, boundary: 'dirichlet' }],
      incident: { type: 'point-source', at: [2, 0] },
      outputs: {
        points: [
          [0, 3],
          [-50, 1],
        ],
        loads: true,
      },
    });
    const exact = column(result.points, 'at').map(
      ([x, y]) => Math.log((2 * Math.hypot(x - 0.5, y)) / Math.hypot(x - 2, y)) / (2 * Math.PI),
    );
    expectWithin(result, relativeError(column(result.points, 'value'), exact), 1e-10);
    expectWithin(result, relativeError([result.bodies[0].flux], [1]), 1e-10);
  });

  test('Neumann data alone give the solution with mean zero inside, and the one that decays outside', async () => {
    const boundary = { type: 'neumann', value: 'x' };
    const inside = await laplace({ domain: { shape: DISC, boundary }, outputs: { points: [[0.3, 0.2]] } });
    expectWithin(inside, relativeError([inside.points[0].value], [0.3]), 1e-10);
    expect(inside.warnings.join()).toMatch(/mean zero/);
    const outside = await laplace({ bodies: [{ shape: DISC, boundary }], outputs: { points: [[2, 0]] } });
    expectWithin(outside, relativeError([outside.points[0].value], [-0.5]), 1e-10);
  });

  test('a Robin coefficient may vary along the wall', async () => {
    const boundary = { type: 'robin', alpha: '2 + y', value: 'x + (2 + y) * (1 + x)' };
    const result = await laplace({
      domain: { shape: DISC, boundary },
      outputs: {
        points: [
          [0.3, 0.2],
          [0, 1],
        ],
      },
    });
    expectWithin(result, relativeError(column(result.points, 'value'), [1.3, 1]), 1e-10);
  });
});

describe('data that are hard to resolve', () => {
  const inDisc = (value, points, tolerance) =>
    solve({
      equation: 'laplace',
      domain: { shape: DISC, boundary: { type: 'dirichlet', value } },
      tolerance,
      outputs: { points },
    });

  test.each([0, 0.3, 1e-4])('a jump at x = %d', async (edge) => {
    const result = await inDisc(`x > ${edge} ? 1 : 0`, [[0, 0]], 1e-8);
    expectWithin(result, relativeError([result.points[0].value], [Math.acos(edge) / Math.PI]), 1e-8);
  });

  test.each([
    [0.02, 1e-2],
    [0.01, 1e-3],
    [0.004, 1e-5],
  ])('a patch of half-width %d is not missed at a tolerance of %d', async (width, tolerance) => {
    const result = await inDisc(`abs(atan2(y, x) - 1) < ${width} ? 1 : 0`, [[0, 0]], tolerance);
    expectWithin(result, relativeError([result.points[0].value], [width / Math.PI]), tolerance);
  });

  test('a narrow bump', async () => {
    const result = await inDisc('exp(-(200 * (atan2(y, x) - 0.4))^2)', [[0, 0]], 1e-8);
    expectWithin(result, relativeError([result.points[0].value], [1 / (400 * Math.sqrt(Math.PI))]), 1e-8);
  });

  test('a point source 1e-6 from a hard wall', async () => {
    const source = 1 + 1e-6;
    const result = await solve({
      equation: 'laplace',
      bodies: [{ shape: DISC, boundary: 'neumann' }],
      incident: { type: 'point-source', at: [source, 0] },
      tolerance: 1e-8,
      outputs: { points: [[0, 2]] },
    });
    expectWithin(
      result,
      relativeError([result.points[0].scattered], [Math.log(2 / Math.hypot(1 / source, 2)) / (2 * Math.PI)]),
      1e-8,
    );
  });
});

test.each(['kress', 'lcn', 'qbx', 'sigmoid'])(
  '%s does not chase the rounding of a density that is zero',
  async (quadrature) => {
    const domain = { shape: DISC, boundary: { type: 'dirichlet', value: 1.3 } };
    const result = await solve({
      equation: 'laplace',
      domain,
      method: { quadrature },
      outputs: { points: [[0.3, 0.2]] },
    });
    expectWithin(result, relativeError([result.points[0].value], [1.3]), 1e-6);
    expect(result.unknowns).toBeLessThan(300);
  },
);

test.each([
  [{ type: 'dirichlet', value: 'x^2 + y^2 - 1' }, [], 0],
  ['dirichlet', [{ type: 'point-source', at: [0, 0] }], Math.LN2 / (2 * Math.PI)],
  [{ type: 'neumann', value: '-1 / (2 * pi)' }, [{ type: 'point-source', at: [0, 0] }], Math.LN2 / (2 * Math.PI)],
])('data that are zero but for rounding: %o', async (boundary, incident, exact) => {
  const result = await solve({
    equation: 'laplace',
    domain: { shape: DISC, boundary },
    incident,
    outputs: { points: [[0.5, 0]] },
  });
  expect(result.converged).toBe(true);
  expect(result.points[0].value).toBeCloseTo(exact, 14);
});

test('a body with Neumann data may take up the flux of a point source, but no other amount', async () => {
  const withFlux = (value) =>
    solve({
      equation: 'laplace',
      bodies: [{ shape: DISC, boundary: { type: 'neumann', value } }],
      incident: { type: 'point-source', at: [2, 0] },
      outputs: { points: [[0, 3]] },
    });
  const result = await withFlux('1 / (2 * pi)');
  const exact = Math.log(9 / (Math.hypot(2, 3) * Math.hypot(0.5, 3))) / (2 * Math.PI);
  expectWithin(result, relativeError([result.points[0].value], [exact]), 1e-6);
  await expect(withFlux(1)).rejects.toThrow(/integrates to -5.28/);
});

test.each([30, 300])('a boundary layer, λ = %d', async (lambda) => {
  const value = `exp(${lambda} * (x - 1))`;
  const points = [
    [0.99, 0.05],
    [1, 0],
  ];
  const result = await solve({
    equation: { type: 'yukawa', lambda },
    domain: { shape: DISC, boundary: { type: 'dirichlet', value } },
    tolerance: 1e-9,
    outputs: { points },
  });
  expectWithin(
    result,
    relativeError(
      column(result.points, 'value'),
      points.map(([x]) => Math.exp(lambda * (x - 1))),
    ),
    1e-9,
  );
});
