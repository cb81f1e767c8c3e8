import { besselI, besselJ, besselK, complex, magnitude, over, times } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { column, disc, penetrableDisc, relativeError, solved } from './transmission-support.ts';

const OUTSIDE = [
  [2, 1],
  [-0.6, 0.800000001],
];
const INSIDE = [
  [-0.2, 0.4],
  [0.8, -0.599999999],
];
const WAVE = { type: 'plane-wave', angle: 0 };
const NAMED = [
  'first-kind',
  { type: 'first-kind', squared: true },
  'regularized',
  { type: 'regularized', kappa: '3 + 2i' },
  'regularized-symbol',
  'single-equation',
  { type: 'single-equation', eta: 2, weighted: true },
];

/** Points on the source's side report the field less the source's, and the others the whole of it. */
async function discError({ equation, material, series, size = 1, tolerance = 1e-9, method = {}, amplitude = 1 }) {
  const { source } = series;
  const points = [...OUTSIDE, ...INSIDE];
  const result = await solved({
    equation,
    bodies: [{ shape: disc(0, 0, size), material }],
    incident: source ? { type: 'point-source', at: [source * size, 0], amplitude } : WAVE,
    tolerance,
    method,
    outputs: { points: points.map((point) => point.map((x) => x * size)) },
  });
  if (!(source < 1)) {
    const found = result.points.map((row, index) => (index < OUTSIDE.length ? row.scattered : row.value));
    return relativeError(found, points.map(penetrableDisc(series)));
  }
  return relativeError(column(result.points.slice(0, OUTSIDE.length)), OUTSIDE.map(penetrableDisc(series)));
}

const waves = (outer, inner, rho, source?, size = 1) => ({
  equation: { type: 'helmholtz', k: outer / size },
  material: { k: over(inner, size), rho },
  series: { outer, inner, rho, source },
  size,
});
const screened = (outer, inner, epsilon, source) => ({
  equation: outer > 0 ? { type: 'yukawa', lambda: outer } : { type: 'laplace' },
  material: outer > 0 ? { lambda: inner, epsilon } : { epsilon },
  series: { outer: complex(0, outer), inner: complex(0, inner), rho: epsilon, source },
  amplitude: source < 1 ? epsilon : 1,
});

describe('a disc against its series', () => {
  test.each([
    ['a dielectric', waves(3, 7, 0.3)],
    ['a bubble', waves(6, 2, 9)],
    ['a lossy body', waves(3, complex(5, 2), complex(0.4, -0.2))],
    ['a metal', waves(3, complex(0.1, 6), over(9, times(complex(0.1, 6), complex(0.1, 6))))],
    ['a source outside', waves(3, 5, 0.5, 2.5)],
    ['a source inside', waves(3, 5, 0.5, 0.3)],
    ['a nanometre', waves(3, 5, 0.5, 0.3, 1e-9)],
    ['a gigametre', waves(3, 5, 0.5, undefined, 1e9)],
    ['a low frequency', { ...waves(1e-5, 2e-5, 0.25), series: { outer: 1e-5, inner: 2e-5, rho: 0.25, modes: 6 } }],
    ['laplace, a source outside', screened(0, 0, 7, 2.5)],
    ['laplace, a source inside', screened(0, 0, 0.1, 0.3)],
    ['laplace, a high contrast', screened(0, 0, 1e4, 2.5)],
    ['yukawa', screened(2, 0.5, 3, 2.5)],
    ['yukawa, unscreened inside', screened(2, 0, 0.025, 0.3)],
  ])('%s', async (_, problem) => {
    expect(await discError(problem)).toBeLessThan(1e-9);
  });

  test.each(NAMED)('by %j', async (formulation) => {
    const problems = [waves(3, 5, 0.5), waves(2, complex(4, 1), 2, 0.3)];
    if ((formulation.type ?? formulation) !== 'regularized') problems.push(screened(2, 1, 3, 2.5));
    for (const problem of problems) expect(await discError({ ...problem, method: { formulation } })).toBeLessThan(1e-9);
  });

  test('a weak contrast keeps the tolerance, relative to what it scatters', async () => {
    const problem = { ...waves(4, 4 + 4e-7, 1), tolerance: 1e-5 };
    const { equation, material, series, tolerance } = problem;
    const method = { evaluator: 'fmm', solver: 'gmres' };
    const bodies = [{ shape: disc(0, 0, 1), material }];
    const { points } = await solved({
      equation,
      bodies,
      incident: WAVE,
      tolerance,
      method,
      outputs: { points: OUTSIDE },
    });
    const exact = OUTSIDE.map(penetrableDisc(series));
    expect(magnitude(exact[0])).toBeLessThan(1e-5);
    expect(relativeError(column(points, 'scattered'), exact)).toBeLessThan(tolerance);
  });
});

describe('no spurious resonance', () => {
  /** Bisects for a zero of a real function. */
  function zeroOf(f, low, high) {
    for (let step = 0; step < 60; step++) {
      const middle = (low + high) / 2;
      if (f(middle) * f(low) > 0) low = middle;
      else high = middle;
    }
    return low;
  }

  test('where a lossless metal, exchanged with its surroundings, would trap a wave', async () => {
    const k = zeroOf(
      (x) => x * besselJ(1, x).re * besselK(0, 3).re - 3 * besselK(1, 3).re * besselJ(0, x).re,
      0.5,
      2.4,
    );
    expect(await discError(waves(k, complex(0, 3), 1))).toBeLessThan(1e-9);
  });

  test('at the first Dirichlet eigenvalue of the disc', async () => {
    for (const formulation of ['second-kind', 'single-equation']) {
      const problem = waves(2.404825557695773, 2.404825557695773, 0.5);
      expect(await discError({ ...problem, method: { formulation } })).toBeLessThan(1e-9);
    }
  });

  test("at the size where the logarithm's unit of length makes an unscreened body singular", async () => {
    // Behind the wall, I0(λr) inside meets -ε log r outside where ε log a = I0(λa) / (λa I1(λa)).
    const size = Math.exp(besselI(0, 2).re / (2 * besselI(1, 2).re) / 0.5);
    const problem = screened(2, 0, 0.5, 0.3);
    const equation = { type: 'yukawa', lambda: 2 / size };
    expect(await discError({ ...problem, equation, size })).toBeLessThan(1e-9);
  });
});

test('the flux out of a body is that of its sources', async () => {
  const { bodies } = await solved({
    equation: { type: 'laplace', epsilon: 2 },
    bodies: [
      { shape: disc(0, 0, 1), material: { epsilon: 5 } },
      { shape: disc(0.3, 0, 0.4), material: { epsilon: 0.5 } },
      { shape: disc(3, 0, 1), boundary: 'dirichlet' },
    ],
    incident: { type: 'point-source', at: [0.3, 0.1], amplitude: 3 },
    tolerance: 1e-9,
    outputs: { loads: true },
  });
  // The field is bounded, so the conductor takes all the flux.
  expect(relativeError(column(bodies, 'flux'), [-3 / 2, -3 / 5, 3 / 2])).toBeLessThan(1e-9);
});
