import { hankel1, times } from '@huygens/numerics';
import { check, solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { solveOnce } from '../validation/first-resolution.ts';
import { errorAgainst, manufactured, relativeError } from './manufactured.ts';

const KITE = { type: 'curve', x: 'cos(t) + 0.65 * (cos(2 * t) - 1)', y: '1.5 * sin(t)' };
const DROP = { type: 'curve', x: '2 * sin(t / 2)', y: '-sin(t)' };
const CIRCLE = { type: 'circle', radius: 1 };
const smoothed = (options = {}) => ({ type: 'smoothed-cfie', ...options });
const scattering = (k, bodies, angle = 0) => ({
  equation: { type: 'helmholtz', k },
  bodies,
  incident: { type: 'plane-wave', angle },
});
const valuesOf = (rows) => rows.map(({ value }) => value);

async function farField(problem, method) {
  const { re, im } = (await solveOnce({ ...problem, tolerance: 1e-11, method }, [0, 1, 2, 4])).farField;
  return Array.from(re, (real, index) => ({ re: real, im: im[index] }));
}

describe('smoothed-cfie', () => {
  const exterior = Array.from({ length: 16 }, (_, seed) =>
    manufactured(seed, { equations: ['helmholtz'], tolerances: [1e-4, 1e-8], method: { quadrature: 'smoothed-cfie' } }),
  ).filter(({ problem }) => !problem.domain);
  test.each([1, 2, 4, 5].map((index) => exterior[index]))(
    'meets the tolerance at every distance on random problem %#',
    async ({ problem, exact }) => {
      const result = await solve(problem, { threads: 1 });
      expect(result.converged).toBe(true);
      expect(errorAgainst(result, exact)).toBeLessThan(problem.tolerance);
    },
  );

  test.each([1e-6, '1e-4 + 1e-4i', 4, '4 + 5i'])('equals the rule that is not smoothed at k = %s', async (k) => {
    for (const boundary of ['sound-soft', 'impedance']) {
      const problem = scattering(k, [{ shape: KITE, boundary }]);
      const found = await farField(problem, { quadrature: smoothed({ nodes: 240 }) });
      expect(relativeError(found, await farField(problem, { quadrature: { type: 'kress', nodes: 240 } }))).toBeLessThan(
        1e-8,
      );
    }
  });

  test.each([
    [{ rule: 'trapezoidal' }, 3],
    [{ rule: 'kapur-rokhlin', order: 6 }, 6],
  ])('%o has its order by the fast sum, with row sums that are interpolated', async (options, order) => {
    const problem = scattering(4, [{ shape: KITE, boundary: 'sound-hard' }], 0.4);
    const exact = await farField(problem, { quadrature: { type: 'kress', nodes: 160 } });
    const errorAt = async (nodes) =>
      relativeError(await farField(problem, { quadrature: smoothed({ ...options, nodes }), evaluator: 'fmm' }), exact);
    expect(Math.log2((await errorAt(512)) / (await errorAt(1024)))).toBeGreaterThan(order - 0.1);
  });

  test.each([
    ['martensen-kussmaul', 1e-7],
    ['trapezoidal', 1e-4],
    ['kapur-rokhlin', 1e-5],
  ])('%s gives the far field of a sound-hard teardrop', async (rule, tolerance) => {
    const problem = {
      ...scattering(1, [{ shape: DROP, boundary: 'sound-hard' }]),
      outputs: { farField: { angles: [0, Math.PI] } },
    };
    const result = await solve({ ...problem, tolerance, method: { quadrature: smoothed({ rule }) } }, { threads: 1 });
    const known = [
      { re: -0.03524094, im: 0.51958733 },
      { re: 0.73538529, im: 0.19602853 },
    ];
    expect(result.converged).toBe(true);
    expect(relativeError(valuesOf(result.farField), known)).toBeLessThan(tolerance);
  });

  test.each([1e-1, 1e-5])('gives the exact field between a soft and a hard body %s apart', async (gap) => {
    const pole = [1.2, 0.1];
    const field = (x, y) => hankel1(0, 3 * Math.hypot(x - pole[0], y - pole[1]));
    const slope = ({ x, y, nx, ny }) => {
      const r = Math.hypot(x - pole[0], y - pole[1]);
      return times((-3 * (nx * (x - pole[0]) + ny * (y - pole[1]))) / r, hankel1(1, 3 * r));
    };
    const bodies = [
      {
        shape: { ...CIRCLE, center: [-1 - gap / 2, 0] },
        boundary: { type: 'dirichlet', value: ({ x, y }) => field(x, y) },
      },
      { shape: { ...CIRCLE, center: [1 + gap / 2, 0] }, boundary: { type: 'neumann', value: slope } },
    ];
    const points = [
      [0, 0],
      [0, 0.05],
      [2, 3],
    ];
    const problem = { equation: { type: 'helmholtz', k: 3 }, bodies, tolerance: 1e-9, outputs: { points } };
    const result = await solve({ ...problem, method: { quadrature: smoothed({ nodes: 48 }) } }, { threads: 1 });
    expect(
      relativeError(
        valuesOf(result.points),
        points.map(([x, y]) => field(x, y)),
      ),
    ).toBeLessThan(1e-9);
  });

  const body = { shape: CIRCLE, boundary: 'sound-soft' };
  test.each([
    [{ equation: { type: 'yukawa', lambda: 1 }, bodies: [{ shape: CIRCLE, boundary: 'dirichlet' }] }, {}, /Helmholtz/],
    [{ equation: { type: 'helmholtz', k: 1 }, domain: body }, {}, /field inside/],
    [scattering(1, [{ shape: CIRCLE, material: { k: 2 } }]), {}, /field inside/],
    [scattering(1, [{ ...body, shape: { type: 'arc', x: 't', y: '0', range: [0, 1] } }]), {}, /closed curves/],
    [scattering(1, [body]), { formulation: 'double-layer' }, /D - iηS/],
    [scattering('1 + 300i', [body]), {}, /overflow/],
    [scattering(1, [body]), { quadrature: smoothed({ nodes: 33 }) }, /even/],
    [scattering(1, [body]), { quadrature: smoothed({ order: 6 }) }, /kapur-rokhlin/],
  ])('refuses what is not its equation, case %#', (problem, method, reason) =>
    expect(check({ ...problem, method: { quadrature: 'smoothed-cfie', ...method } })).rejects.toThrow(reason),
  );
});
