import type { Result } from '@huygens/core';
import { type Complex, complex, hankel1, magnitude, plus, times } from '@huygens/numerics';
import { check, solve } from '@huygens/standard';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { solveOnce } from '../validation/first-resolution.ts';
import { discScattering, HARD } from './series.ts';

const type = 'regularized-cfie';
const FORMS = ['laplace', 'yukawa'].flatMap((regularizer) =>
  [
    [0, 1],
    [1, 1],
    [0, 2],
  ].map((powers) => ({ type, regularizer, powers })),
);
const KITE = { type: 'curve', x: 'cos(t) + 0.65 * cos(2 * t) - 0.65', y: '1.5 * sin(t)' };
const TEARDROP = { type: 'curve', x: '2 * sin(t / 2)', y: '-sin(t)' };
const GMRES = { type: 'gmres', preconditioner: 'none' };

function hard(shape: object, k: number | Complex = 3): Record<string, unknown> {
  const incident = { type: 'plane-wave', angle: 0.4 };
  return { equation: { type: 'helmholtz', k }, bodies: [{ shape, boundary: 'sound-hard' }], incident };
}

function column(result: Result, output: 'points' | 'farField', key: string): Complex[] {
  return (result[output] as unknown as Record<string, Complex>[]).map((row) => row[key]);
}

function relativeError(found: readonly Complex[], exact: readonly Complex[]): number {
  const errors = found.map((value, i) => magnitude(plus(value, times(-1, exact[i]))));
  return Math.max(...errors) / Math.max(...exact.map(magnitude));
}

async function solved(problem: object): Promise<Result> {
  const result = await solve(problem, { threads: 1 });
  expect(result.warnings).toEqual([]);
  return result;
}

/** The error on a disc, on the wall, next to it and far away. `k` is for radius 1. */
async function discError(k: number, method: object, radius = 1, tolerance = 1e-10): Promise<number> {
  const points = [
    [1, 0],
    [0, -1 - 1e-7],
    [-1.01, 0.1],
    [2, 3],
  ];
  const angles = [0, 1, 2, 3];
  const outputs = { points: points.map((point) => point.map((x) => radius * x)), farField: { angles } };
  const result = await solved({ ...hard({ type: 'circle', radius }, k / radius), tolerance, method, outputs });
  const exact = discScattering(k, HARD, 0.4);
  const farField = column(result, 'farField', 'value').map((value) => times(radius ** -0.5, value));
  return Math.max(
    relativeError(column(result, 'points', 'scattered'), points.map(exact.at)),
    relativeError(farField, angles.map(exact.far)),
  );
}

describe.each(FORMS)('with $regularizer and powers $powers', (formulation) => {
  test.each([
    ['a Dirichlet resonance', 2.404825557695773],
    ['a Neumann resonance', 1.8411837813406593],
    ['low frequency', 1e-4],
  ])('a disc meets its series at %s', async (_, k) => {
    expect(await discError(k, { formulation })).toBeLessThan(1e-10);
  });

  test('GMRES steps depend neither on the nodes nor on the unit of length', async () => {
    const steps = async (nodes: number, scale: number): Promise<number> => {
      const method = { formulation, quadrature: { type: 'kress', nodes }, solver: { ...GMRES, tolerance: 1e-8 } };
      return (await solveOnce({ ...hard({ ...KITE, scale }, 3 / scale), method }, [0])).iterations!;
    };
    const first = await steps(96, 1);
    expect(first).toBeLessThan(30);
    expect(await steps(192, 1)).toBeLessThanOrEqual(first);
    expect([await steps(96, 1e-9), await steps(96, 1e9)]).toEqual([first, first]);
  });
});

test('any form keeps the tolerance at any frequency and in any units', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...FORMS),
    fc.integer({ min: -30, max: 12 }),
    fc.integer({ min: -9, max: 9 }),
    async (formulation, tenths, decades) => {
      expect(await discError(10 ** (tenths / 10), { formulation }, 10 ** decades)).toBeLessThan(1e-10);
    },
  );
  await fc.assert(property, { numRuns: 12, seed: 3 });
});

test.each([
  ['kress', 'fmm', GMRES],
  ['lcn', 'fmm', GMRES],
  ['lcn', 'dense', 'skeletonization'],
  ['qbx', 'dense', 'lu'],
  ['sigmoid', 'dense', GMRES],
])('it runs with %s and %s', async (quadrature, evaluator, solver) => {
  for (const formulation of [FORMS[2], { ...FORMS[4], unknown: 'scattered' }])
    expect(await discError(2, { formulation, quadrature, evaluator, solver }, 1, 1e-7)).toBeLessThan(1e-7);
});

test.each([
  ['dense', FORMS[1], complex(2)],
  ['fmm', FORMS[2], complex(2)],
  ['dense', FORMS[3], complex(2, 0.5)],
])('Neumann data of a source inside one of two bodies give its field, with %s', async (evaluator, formulation, k) => {
  const source = (x: number, y: number): { value: Complex; slope: Complex } => {
    const r = Math.hypot(x, y);
    return { value: hankel1(0, times(k, r)), slope: times(times(-1 / r, k), hankel1(1, times(k, r))) };
  };
  const value = ({ x, y, nx, ny }: Record<string, number>): Complex => times(x * nx + y * ny, source(x, y).slope);
  const shapes = [
    { type: 'ellipse', center: [0.1, 0], axes: [1, 0.7] },
    { type: 'circle', center: [9, 3], radius: 0.5 },
  ];
  const points = [
    [1.1, 0],
    [8.499, 3],
    [4, 4],
  ];
  const result = await solved({
    equation: { type: 'helmholtz', k },
    bodies: shapes.map((shape) => ({ shape, boundary: { type: 'neumann', value } })),
    tolerance: 1e-9,
    method: { formulation, evaluator },
    outputs: { points },
  });
  const exact = points.map(([x, y]) => source(x, y).value);
  expect(relativeError(column(result, 'points', 'value'), exact)).toBeLessThan(1e-9);
});

describe('at a corner', () => {
  const field = async (method: object, tolerance: number): Promise<Complex[]> => {
    const outputs = {
      points: [
        [0, 0],
        [-1e-5, 1e-6],
        [0.1, 0.101],
        [3, 1],
      ],
    };
    const incident = [
      { type: 'plane-wave', angle: 1 },
      { type: 'point-source', at: [-1, 1] },
    ];
    return column(await solved({ ...hard(TEARDROP, 2), incident, tolerance, method, outputs }), 'points', 'scattered');
  };
  let indirect: Promise<Complex[]> | undefined;

  test.each([
    ['lcn', FORMS[0], 1e-4],
    ['lcn', { ...FORMS[4], unknown: 'scattered' }, 1e-4],
    ['sigmoid', FORMS[2], 1e-6],
    ['sigmoid', { ...FORMS[3], unknown: 'scattered' }, 1e-6],
  ])('%s agrees with the indirect equation, up to the corner itself', async (quadrature, formulation, tolerance) => {
    const exact = await (indirect ??= field({ formulation: 'cfie', quadrature: 'lcn' }, 1e-7));
    expect(relativeError(await field({ formulation, quadrature }, tolerance), exact)).toBeLessThan(tolerance);
  });

  test.each([
    ['sigmoid', { nodes: 64 }, { nodes: 256 }],
    ['lcn', { order: 8, panels: 8 }, { order: 8, panels: 32 }],
  ])('GMRES steps with %s do not grow under refinement', async (quadrature, coarse, fine) => {
    const steps = async (options: object): Promise<number> => {
      const method = {
        formulation: type,
        quadrature: { type: quadrature, ...options },
        solver: { ...GMRES, tolerance: 1e-8 },
      };
      return (await solveOnce({ ...hard(TEARDROP), tolerance: 1e-4, method }, [0])).iterations!;
    };
    expect(await steps(fine)).toBeLessThanOrEqual((await steps(coarse)) + 2);
  });
});

test('its density is the total field on the wall', async () => {
  const method = { formulation: type, quadrature: { type: 'kress', nodes: 48 } };
  const result = await solved({ ...hard({ type: 'circle', radius: 1 }), method, outputs: { density: true } });
  const rows = result.density as unknown as { at: number[]; value: Complex }[];
  const exact = rows.map(({ at }) => {
    const phase = 3 * (at[0] * Math.cos(0.4) + at[1] * Math.sin(0.4));
    return plus(complex(Math.cos(phase), Math.sin(phase)), discScattering(3, HARD, 0.4).at(at));
  });
  expect(
    relativeError(
      rows.map(({ value }) => value),
      exact,
    ),
  ).toBeLessThan(1e-10);
});

test.each([
  [8, {}, { regularizer: 'laplace', powers: [0, 1], eta: 1 / 8, d: 4, unknown: 'total' }],
  [40, {}, { regularizer: 'yukawa', powers: [0, 1], eta: 1, K: 20, unknown: 'total' }],
  [0.01, {}, { regularizer: 'laplace', powers: [0, 1], eta: 1, d: 4, unknown: 'scattered' }],
  [8, { K: 2, powers: [1, 1] }, { regularizer: 'yukawa', powers: [1, 1], eta: 1 / 4, K: 2, unknown: 'total' }],
])('at k = %d with %j it reports settings that repeat the run', async (k, options, settings) => {
  const chosen = async (formulation: object): Promise<unknown> =>
    (await check({ ...hard({ type: 'circle', radius: 1 }, k), method: { formulation } })).method.formulation;
  expect(await chosen({ type, ...options })).toEqual({ type, ...settings });
  expect(await chosen({ type, ...settings })).toEqual({ type, ...settings });
});

test.each([
  [{ bodies: [{ shape: KITE, boundary: 'sound-soft' }] }, {}, /for Neumann conditions, and bodies\[0\] has/],
  [{ bodies: [{ shape: KITE, material: { k: 4 } }] }, {}, /has a material/],
  [{ bodies: [{ shape: { type: 'arc', x: 't', y: '0', range: [0, 1] }, boundary: 'sound-hard' }] }, {}, /is open/],
  [
    { domain: { shape: { type: 'circle', radius: 5 }, boundary: 'sound-hard' }, incident: undefined },
    {},
    /has a domain/,
  ],
  [{ equation: 'laplace', incident: undefined }, {}, /it is for waves/],
  [{}, { d: 1 }, /d must exceed/],
  [{}, { eta: 0 }, /spurious resonances/],
  [{}, { powers: [1, 2] }, /no form with these powers/],
  [{}, { regularizer: 'laplace', K: 1 }, /K to yukawa/],
])('it refuses %j with %j', async (change, options, reason) => {
  const problem = { ...hard(KITE), ...change, method: { formulation: { type, ...options } } };
  await expect(check(problem)).rejects.toThrow(reason);
});
