import { solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { CORNERED, errorAgainst, manufactured, relativeError } from './manufactured.ts';

const ELL = {
  type: 'polygon',
  vertices: [
    [-1, -1],
    [1, -1],
    [1, 0],
    [0, 0],
    [0, 1],
    [-1, 1],
  ],
};
const LCN = { quadrature: 'lcn' };
const values = ({ points }) => points.map(({ value }) => value);

function expectWithin(result, error, tolerance) {
  expect(result.converged, result.warnings.join()).toBe(true);
  expect(error).toBeLessThanOrEqual(tolerance);
}

test.each([1, 2, 3, 4, 5, 6])('random problem %i with corners', async (seed) => {
  const { problem, exact } = manufactured(seed, { shapes: CORNERED, tolerances: [1e-5, 1e-8], method: LCN });
  const result = await solve(problem);
  expectWithin(result, errorAgainst(result, exact), problem.tolerance);
});

describe.each([LCN, {}])('singular solutions in an L, with %o', (method) => {
  const points = [
    [0, 0],
    [-1e-12, 0],
    [-1e-6, 1e-6],
    [0, 1e-3],
    [-0.5, 0.3],
    [1, -1],
    [1, 0],
  ];
  // The angle runs from the wall along +y round to the wall along +x.
  const angle = (x, y) => Math.atan2(x - y, -x - y) + 0.75 * Math.PI;
  const inEll = (rest) => solve({ equation: 'laplace', tolerance: 1e-9, method, outputs: { points }, ...rest });

  test.each([
    ['data that vanish at the corner', 2 / 3, Math.sin],
    ['singular data', 0.6, Math.cos],
  ])('%s', async (_, power, wave) => {
    const exact = ({ x, y }) => Math.hypot(x, y) ** power * wave(power * angle(x, y));
    const result = await inEll({ domain: { shape: ELL, boundary: { type: 'dirichlet', value: exact } } });
    expectWithin(
      result,
      relativeError(
        values(result),
        points.map(([x, y]) => exact({ x, y })),
      ),
      1e-9,
    );
  });

  test('Dirichlet meets Neumann at the re-entrant corner, where the solution goes as r^(1/3)', async () => {
    const exact = ({ x, y }) => Math.hypot(x, y) ** (1 / 3) * Math.sin(angle(x, y) / 3);
    const result = await inEll({
      domain: { shape: ELL, boundary: { type: 'dirichlet', value: exact }, sides: { 3: 'neumann' } },
    });
    expectWithin(
      result,
      relativeError(
        values(result),
        points.map(([x, y]) => exact({ x, y })),
      ),
      1e-9,
    );
  });

  test('the gradient keeps the tolerance 1e-8 from the corner', async () => {
    const exact = ({ x, y }) => Math.hypot(x, y) ** (2 / 3) * Math.sin((2 / 3) * angle(x, y));
    const result = await inEll({
      domain: { shape: ELL, boundary: { type: 'dirichlet', value: exact } },
      tolerance: 1e-7,
      outputs: { points: [[-1e-8, -1e-8]], gradient: true },
    });
    const slope = (-(2 / 3) * Math.hypot(1e-8, 1e-8) ** (-1 / 3)) / Math.SQRT2;
    expectWithin(result, relativeError(result.points[0].gradient, [slope, slope]), 1e-7);
  });
});

test('data that jump at corners: one side of a square at 1 gives a quarter at the centre', async () => {
  const domain = {
    shape: { type: 'rectangle', min: [3, 3], max: [4, 4] },
    boundary: 'dirichlet',
    sides: { top: { type: 'dirichlet', value: 1 } },
  };
  const result = await solve({
    equation: 'laplace',
    domain,
    tolerance: 1e-10,
    method: LCN,
    outputs: { points: [[3.5, 3.5]] },
  });
  expectWithin(result, relativeError(values(result), [0.25]), 1e-10);
});

test('a square coaxial line has the capacitance of its conformal map', async () => {
  // Bowman's map gives 10.23409256936805 for sides in the ratio 2.
  const square = (half, value) => ({
    shape: { type: 'rectangle', min: [-half, -half], max: [half, half] },
    boundary: { type: 'dirichlet', value },
  });
  const result = await solve({
    equation: 'laplace',
    method: LCN,
    domain: square(2, 0),
    bodies: [square(1, 1)],
    tolerance: 1e-9,
    outputs: { loads: true },
  });
  expectWithin(result, relativeError([result.bodies[0].flux], [-10.23409256936805]), 1e-9);
});

const wave = (shape, boundary, rest) =>
  solve({
    equation: { type: 'helmholtz', k: 4 },
    bodies: [{ shape, boundary }],
    incident: { type: 'plane-wave', angle: 0 },
    method: LCN,
    outputs: { farField: { count: 64 } },
    ...rest,
  });

/** The optical theorem: ∫|F|² = -√(8π/k) Re(exp(iπ/4) F(forward)). */
function energyDefect({ farField }) {
  const power =
    (farField.reduce((sum, { value }) => sum + value.re ** 2 + value.im ** 2, 0) * 2 * Math.PI) / farField.length;
  const { re, im } = farField[0].value;
  return Math.abs(power + (Math.sqrt((8 * Math.PI) / 4) * (re - im)) / Math.SQRT2) / power;
}

test.each(['sound-soft', 'sound-hard'])(
  'ten digits on a %s L cost about a hundred unknowns a corner',
  async (boundary) => {
    const result = await wave(ELL, boundary, { tolerance: 1e-10 });
    expectWithin(result, energyDefect(result), 1e-10);
    expect(result.unknowns / 6).toBeLessThan(150);
  },
);

test.each([
  [
    'a 5° wedge',
    {
      type: 'polygon',
      vertices: [
        [0, 0],
        [2, -0.087],
        [2, 0.087],
      ],
    },
  ],
  ['a spiral arc', { type: 'arc', x: 't * cos(t) / 5', y: 't * sin(t) / 5', range: [1, 8] }],
])('%s conserves energy', async (_, shape) => {
  for (const boundary of ['sound-soft', 'sound-hard']) {
    const result = await wave(shape, boundary, { tolerance: 1e-8 });
    expectWithin(result, energyDefect(result), 1e-8);
  }
});

test.each([
  { evaluator: 'fmm', solver: 'gmres' },
  { evaluator: 'fmm', solver: 'skeletonization' },
  { evaluator: 'dense', solver: { type: 'gmres', preconditioner: 'block' } },
])('arcs among polygons and discs: %o agrees with lu', async (method) => {
  const bodies = [
    { shape: ELL, boundary: 'sound-hard', sides: { 2: 'sound-soft' } },
    { shape: { type: 'arc', x: '1.2', y: 't', range: [-1, 1] }, boundary: 'sound-hard' },
    { shape: { type: 'circle', center: [0.5, 0.5], radius: 0.45 }, boundary: { type: 'robin', alpha: '-1 - x^2' } },
  ];
  const outputs = {
    points: [
      [1.1, -0.5],
      [2, 2],
    ],
  };
  const [direct, fast] = [
    await wave(0, 0, { bodies, outputs, tolerance: 1e-4, method: { ...LCN, solver: 'lu' } }),
    await wave(0, 0, { bodies, outputs, tolerance: 1e-4, method }),
  ];
  expectWithin(fast, relativeError(values(fast), values(direct)), 1e-5);
});

describe('a strip, against its conformal map', () => {
  const strip = { type: 'arc', x: 't', y: 0, range: [-1, 1] };
  const points = [
    [0.3, 1e-12],
    [0.3, -1e-7],
    [1 + 1e-9, 0],
    [-1, 1e-6],
    [0.999, 1e-5],
    [2, 1],
  ];
  /** z - √(z² - 1), which decays, and its derivative. */
  const map = ([x, y]) => {
    const [size, phase] = [
      Math.sqrt(Math.hypot(x - 1, y) * Math.hypot(x + 1, y)),
      (Math.atan2(y, x - 1) + Math.atan2(y, x + 1)) / 2,
    ];
    const [re, im] = [x - size * Math.cos(phase), y - size * Math.sin(phase)];
    return {
      re,
      im,
      slopeRe: -(re * Math.cos(phase) + im * Math.sin(phase)) / size,
      slopeIm: -(im * Math.cos(phase) - re * Math.sin(phase)) / size,
    };
  };
  test.each([
    [{ type: 'dirichlet', value: 'x' }, ({ re, slopeRe, slopeIm }) => [re, slopeRe, -slopeIm]],
    [{ type: 'neumann', value: 'ny' }, ({ im, slopeRe, slopeIm }) => [im, slopeIm, slopeRe]],
  ])('%o', async (boundary, parts) => {
    const result = await solve({
      equation: 'laplace',
      bodies: [{ shape: strip, boundary }],
      tolerance: 1e-9,
      outputs: { points, gradient: true },
    });
    expectWithin(result, errorAgainst(result, points.map(map).map(parts)), 1e-9);
  });
});

test('formulations that refuse an arc for one reason give it once', async () => {
  const bodies = [{ shape: { type: 'arc', x: 't', y: 0, range: [0, 1] }, boundary: { type: 'robin', alpha: 1 } }];
  const { message } = await solve({ equation: 'laplace', bodies }).catch((error) => error);
  expect(message).toMatch(/^Formulation cfie, single-layer, .* cannot be used: an open arc takes/);
  expect(message.match(/an open arc takes/g)).toHaveLength(1);
});
