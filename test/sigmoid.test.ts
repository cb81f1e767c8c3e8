import { check, solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { solveOnce } from '../validation/first-resolution.ts';
import { errorAgainst, manufactured, relativeError } from './manufactured.ts';

const polygon = (...vertices) => ({ type: 'polygon', vertices });
const box = (min, max) => ({ type: 'rectangle', min, max });
const WEDGE = polygon([-1, -0.1], [1, 0], [-1, 0.1]);
const SQUARE = box([-1, -1], [1, 1]);
const FAR = [
  [3, 1],
  [-2.5, 2],
];

const scattering = (bodies, outputs = { points: FAR }) => ({
  equation: { type: 'helmholtz', k: 2 },
  bodies,
  incident: { type: 'plane-wave', angle: 0.5 },
  outputs,
});
const run = (problem, tolerance, method) => solve({ ...problem, tolerance, method }, { threads: 1 });
const valuesOf = ({ points }) => points.map(({ value }) => value);

async function expectAgreement(problem, tolerance, method = {}) {
  const found = await run(problem, tolerance, { quadrature: 'sigmoid', ...method });
  expect(found.converged).toBe(true);
  const reference = await run(problem, tolerance / 10, { quadrature: 'lcn' });
  expect(relativeError(valuesOf(found), valuesOf(reference))).toBeLessThan(tolerance);
  return found;
}

describe('sigmoid', () => {
  test.each([12, 16, 20, 27, 30])('meets the tolerance at every distance on random problem %i', async (seed) => {
    const { problem, exact } = manufactured(seed, { method: { quadrature: 'sigmoid' } });
    const result = await solve(problem, { threads: 1 });
    expect(result.method.quadrature.type).toBe('sigmoid');
    expect(result.converged).toBe(true);
    expect(errorAgainst(result, exact)).toBeLessThan(problem.tolerance);
  });

  test('agrees with lcn on a sound-hard wedge of six degrees, and its method repeats the run', async () => {
    const problem = scattering([{ shape: WEDGE, boundary: 'sound-hard' }]);
    const found = await expectAgreement(problem, 1e-4);
    const again = await run(problem, 1e-4, found.method);
    expect(relativeError(valuesOf(again), valuesOf(found))).toBeLessThan(1e-9);
  });

  test('agrees with lcn at and beside a corner where the condition changes, by the fast sum', () => {
    const body = { shape: SQUARE, boundary: 'sound-soft', sides: { top: 'sound-hard' } };
    const points = [
      [1, 1],
      [1 - 1e-7, 1],
      [1.01, 1.01],
      [3, 1],
    ];
    return expectAgreement(scattering([body], { points }), 1e-5, { evaluator: 'fmm' });
  });

  test('gives the same for a body that is cut in two, with junctions', async () => {
    const material = { k: 3, rho: 0.5 };
    const outputs = { points: [...FAR, [0.2, 0], [0.99, 0.01]] };
    const valuesFor = async (shapes) => {
      const problem = scattering(
        shapes.map((shape) => ({ shape, material })),
        outputs,
      );
      const quadrature = { type: 'sigmoid', nodes: shapes.length > 1 ? 160 : 128, grading: 6, upsampling: 3 };
      return valuesOf(await solve({ ...problem, method: { quadrature } }, { threads: 1 }));
    };
    const cut = await valuesFor([box([-1, -1], [1, 0]), box([-1, 0], [1, 1])]);
    expect(relativeError(cut, await valuesFor([SQUARE]))).toBeLessThan(1e-3);
  });

  test('gives a quarter at the centre of a square with one hot side', async () => {
    const domain = { shape: SQUARE, boundary: 'dirichlet', sides: { top: { type: 'dirichlet', value: 1 } } };
    const problem = { equation: { type: 'laplace' }, domain, outputs: { points: [[0, 0]] } };
    const { points } = await run(problem, 1e-10, { quadrature: 'sigmoid' });
    expect(Math.abs(points[0].value - 0.25)).toBeLessThan(1e-11);
  });

  test('keeps ten digits with λ × diameter = 100', async () => {
    const value = 'exp(35 * (x - 1)) + exp(-35 * (y + 1))';
    const problem = {
      equation: { type: 'yukawa', lambda: 35 },
      domain: { shape: SQUARE, boundary: { type: 'dirichlet', value } },
      outputs: { points: [[0.98, -0.95]] },
    };
    const quadrature = { type: 'sigmoid', nodes: 720, grading: 8 };
    const { points } = await run(problem, 1e-10, { quadrature });
    expect(Math.abs(points[0].value - Math.exp(-0.7) - Math.exp(-1.75))).toBeLessThan(1e-10);
  });

  test('loses nothing in the difference of two hypersingular operators', async () => {
    // The square of Domínguez, Lyon and Turc's Table 1, whose errors at these sizes are 2.4e-6 and 1.8e-7.
    const farField = async (nodes) => {
      const problem = {
        equation: { type: 'helmholtz', k: 1 },
        bodies: [{ shape: box([-2, -2], [2, 2]), material: { k: 4 } }],
        incident: { type: 'plane-wave', direction: [0, -1] },
        tolerance: 1e-11,
        method: { formulation: 'second-kind', quadrature: { type: 'sigmoid', nodes, grading: 3 } },
      };
      const { re, im } = (await solveOnce(problem, [-Math.PI / 2])).farField;
      return Math.hypot(re[0] + 2.96985163, im[0] + 0.91817757);
    };
    expect(await farField(128)).toBeLessThan(2.5e-6);
    expect(await farField(256)).toBeLessThan(2e-7);
  });

  test('owns up to a mesh that cannot follow a wedge', async () => {
    const problem = scattering([{ shape: WEDGE, boundary: 'sound-hard' }]);
    expect((await run(problem, 1e-3, { quadrature: { type: 'sigmoid', nodes: 120 } })).converged).toBe(false);
  });

  test('owns up to a gradient nearer to a corner than the first node', async () => {
    const domain = { shape: SQUARE, boundary: { type: 'dirichlet', value: 'x * x - y * y' } };
    const outputs = { points: [[1 - 1e-9, 1 - 2e-9]], gradient: true };
    const quadrature = { type: 'sigmoid', nodes: 160, grading: 3 };
    const { points, errorEstimate } = await run({ equation: { type: 'laplace' }, domain, outputs }, 1e-6, {
      quadrature,
    });
    expect(relativeError([points[0].gradient], [[2, -2]])).toBeLessThan(3 * errorEstimate);
  });

  test.each([
    [{ type: 'arc', x: 't', y: '0', range: [0, 1] }, {}, /closed curves/],
    [SQUARE, { nodes: 6 }, /too few/],
    [SQUARE, { nodes: [8, 8] }, /2 entries for 4 walls/],
    [SQUARE, { upsampling: 4 }, /odd/],
  ])('refuses %o with %o', (shape, options, reason) => {
    const method = { quadrature: { type: 'sigmoid', ...options } };
    return expect(check({ ...scattering([{ shape, boundary: 'sound-soft' }]), method })).rejects.toThrow(reason);
  });
});

test.each([
  ['a smooth curve', [{ shape: { type: 'circle', radius: 1 }, boundary: 'sound-soft' }]],
  ['a thin slab', [{ shape: box([-1, 0], [1, 0.01]), boundary: 'sound-hard' }]],
  ['data that jump', [{ shape: SQUARE, boundary: { type: 'dirichlet', value: ({ x }) => Number(x > 0.3) } }]],
  ['a narrow gap', [SQUARE, box([1.001, -0.5], [2, 0.5])].map((shape) => ({ shape, boundary: 'sound-hard' }))],
])('the automatic choice takes no graded rule for %s', async (_, bodies) => {
  const { method } = await check(scattering(bodies));
  expect(['sigmoid', 'smoothed-cfie']).not.toContain(method.quadrature.type);
});
