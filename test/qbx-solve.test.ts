import { solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { errorAgainst, manufactured, relativeError, SMOOTH } from './manufactured.ts';

const KITE = { type: 'curve', x: 'cos(t) + 0.65 * cos(2 * t) - 0.65', y: '1.5 * sin(t)' };
const ON_AND_NEAR_KITE = [
  [3, 1],
  [1, 0],
  [1 + 1e-7, 0],
  [1.01, 0.02],
  [-1.3, 1.5],
];

function scattering(shapes, boundary, points, tolerance) {
  return {
    equation: { type: 'helmholtz', k: 2 },
    bodies: shapes.map((shape) => ({ shape, boundary })),
    incident: { type: 'plane-wave', angle: 0.3 },
    tolerance,
    outputs: { points, gradient: true },
  };
}

async function reference(problem, quadrature) {
  const result = await solve({ ...problem, tolerance: problem.tolerance / 100, method: { quadrature } });
  expect(result.converged).toBe(true);
  return result.points.map(({ value, gradient }) => [value, ...gradient]);
}

async function expectMet(problem, exact) {
  const result = await solve(problem);
  expect(result.method.quadrature.type).toBe('qbx');
  expect(result.converged).toBe(true);
  expect(errorAgainst(result, exact)).toBeLessThan(problem.tolerance);
  return result;
}

describe('qbx meets the tolerance in values and gradients, down to the wall', () => {
  test.each([2, 9, 13, 21, 31])('on smooth curves, seed %i', async (seed) => {
    const tolerances = [1e-3, 1e-5, 1e-7, 1e-9, 1e-11];
    const { problem, exact } = manufactured(seed, { shapes: SMOOTH, tolerances, method: { quadrature: 'qbx' } });
    await expectMet(problem, exact);
  });

  test('at a corner, to ten digits with a few hundred unknowns', async () => {
    const options = { shapes: ['drop'], equations: ['laplace'], tolerances: [1e-10], method: { quadrature: 'qbx' } };
    const { problem, exact } = manufactured(103, options);
    expect((await expectMet(problem, exact)).unknowns).toBeLessThan(400);
  });

  test.each(['sound-soft', 'sound-hard'])('on both faces of a %s arc, and near its edge', async (boundary) => {
    const arc = { type: 'arc', x: 't', y: '0.3 * t^2', range: [-1, 1] };
    const faces = [0.5, 0.9999].flatMap((x) => [-1e-8, 1e-8].map((height) => [x, 0.3 * x * x + height]));
    const problem = scattering([arc], boundary, [[2, 1], [1.0001, 0.3], ...faces], 1e-7);
    await expectMet({ ...problem, method: { quadrature: 'qbx' } }, await reference(problem, 'lcn'));
  });

  test('between bodies that nearly touch', async () => {
    // Two wires at potentials ±1 have the field of two line charges.
    const centre = 1 + 5e-6;
    const [focus, level] = [Math.sqrt(centre ** 2 - 1), Math.acosh(centre)];
    const points = [
      [2e-6, 0],
      [-4e-6, 1e-3],
      [1e-5, 0.01],
      [2, 2],
    ];
    const wire = (side) => ({
      shape: { type: 'circle', center: [side * centre, 0], radius: 1 },
      boundary: { type: 'dirichlet', value: side },
    });
    const method = { quadrature: 'qbx' };
    const result = await solve({
      equation: 'laplace',
      bodies: [wire(1), wire(-1)],
      tolerance: 1e-6,
      method,
      outputs: { points },
    });
    const exact = points.map(([x, y]) => Math.log(Math.hypot(x + focus, y) / Math.hypot(x - focus, y)) / level);
    expect(result.converged).toBe(true);
    expect(
      relativeError(
        result.points.map(({ value }) => value),
        exact,
      ),
    ).toBeLessThan(1e-6);
  });
});

describe('qbx on the kite', () => {
  test.each([
    ['sound-hard', { quadrature: 'qbx', formulation: 'double-layer', solver: 'gmres', evaluator: 'dense' }],
    ['sound-soft', { quadrature: 'qbx', formulation: 'single-layer', solver: 'lu' }],
    ['sound-hard', { quadrature: 'qbx', solver: 'skeletonization', evaluator: 'fmm' }],
    ['sound-hard', { quadrature: { type: 'qbx', order: 3 } }],
    // Its first rounds are far off for their truncation alone, which the estimate must see.
    ['sound-soft', { quadrature: { type: 'qbx', order: 3, radius: 0.5 }, solver: 'lu' }],
  ])('%s with %j', async (boundary, method) => {
    const problem = scattering([KITE], boundary, ON_AND_NEAR_KITE, 1e-5);
    await expectMet({ ...problem, method }, await reference(problem, 'kress'));
  });

  test('reports the truncation error of a fixed resolution', async () => {
    const problem = scattering([KITE], 'sound-soft', ON_AND_NEAR_KITE, 1e-7);
    const quadrature = { type: 'qbx', order: 3, radius: 0.3, panels: 24, nodesPerPanel: 12 };
    const result = await solve({ ...problem, method: { quadrature, solver: 'lu' } });
    expect(result.converged).toBe(false);
    expect(result.errorEstimate / errorAgainst(result, await reference(problem, 'kress'))).toBeCloseTo(1, 0);
  });

  test('repeats a run from its record', async () => {
    const problem = scattering([KITE], 'sound-soft', [[3, 1]], 1e-4);
    const first = await solve({ ...problem, method: { quadrature: 'qbx' } });
    const again = await solve({ ...problem, method: first.method });
    expect(again.unknowns).toBe(first.unknowns);
    expect(again.method.quadrature).toEqual(first.method.quadrature);
  });
});

test('qbx refuses a cusp', async () => {
  const pieces = [
    { x: 't', y: '-t^2', range: [0, 1] },
    { from: [1, -1], to: [1, 1] },
    { x: 't', y: 't^2', range: [1, 0] },
  ];
  const problem = scattering([{ type: 'path', pieces }], 'sound-soft', [[3, 1]], 1e-4);
  await expect(solve({ ...problem, method: { quadrature: 'qbx' } })).rejects.toThrow(/has a cusp at \(0, 0\)/);
});
