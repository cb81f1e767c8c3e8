// What the three formulations for composite bodies have in common.
import { magnitude } from '@huygens/numerics';
import { check } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { box, column, disc, halfDisc, penetrableDisc, relativeError, solved } from './transmission-support.ts';

const helmholtz = (k) => ({ type: 'helmholtz', k });
const wave = (angle) => ({ type: 'plane-wave', angle });
const named = (formulation) => [Object.values(formulation).join(' '), formulation];
const FAMILIES = ['multitrace', 'global-multitrace', 'boundary-dd'];
const ALL = [
  ...['plain', 'calderon', 'schur'].map((variant) => ({ type: 'multitrace', variant })),
  { type: 'global-multitrace' },
  ...['robin', 'dtn', 'square-root'].map((transmission) => ({ type: 'boundary-dd', transmission })),
  { type: 'boundary-dd', transmission: 'robin', elimination: 'lu' },
].map(named);

/** Outside the disc, and inside it. */
const POINTS = [
  [2, 1],
  [0.2, 0.3],
  [0.5, -0.5],
];

describe.each(ALL)('%s', (_, formulation) => {
  test('gives the series of a lossy disc', async () => {
    const result = await solved({
      equation: helmholtz(2),
      bodies: [{ shape: disc(0, 0, 1), material: { k: '5 + 0.5i', rho: 0.2 } }],
      incident: wave(0),
      tolerance: 1e-10,
      method: { formulation },
      outputs: { points: POINTS },
    });
    const found = result.points.map((row, index) => (index === 0 ? row.scattered : row.value));
    const exact = POINTS.map(penetrableDisc({ outer: 2, inner: { re: 5, im: 0.5 }, rho: 0.2 }));
    expect(relativeError(found, exact)).toBeLessThan(1e-10);
  });

  test('gives the uncut answer for a disc in two halves', async () => {
    const result = await solved({
      equation: helmholtz(1),
      bodies: [1, -1].map((sign) => ({ shape: halfDisc(sign), material: { k: 2, rho: 0.5 } })),
      incident: wave(0),
      tolerance: 1e-3,
      method: { formulation, quadrature: { type: 'sigmoid', nodes: [20, 20, 20], grading: 4 }, solver: 'lu' },
      outputs: { points: POINTS },
    });
    const found = result.points.map((row, index) => (index === 0 ? row.scattered : row.value));
    expect(relativeError(found, POINTS.map(penetrableDisc({ outer: 1, inner: 2, rho: 0.5 })))).toBeLessThan(1e-3);
  });
});

const PROBLEMS = {
  'a T-junction with a lossy piece, 1e-9 in size': {
    equation: helmholtz(1e9),
    bodies: [
      { shape: box(0, 0, 1e-9, 1e-9), material: { k: 2e9, rho: 0.25 } },
      { shape: box(1e-9, 0, 2e-9, 1e-9), material: { k: '1.5e9 + 0.5e9i', rho: 2 } },
      { shape: box(0, 1e-9, 2e-9, 2e-9), material: { k: 0.5e9 } },
    ],
    incident: wave(0.4),
    tolerance: 1e-2,
    outputs: { points: POINTS.map(([x, y]) => [0.9e-9 * x, 0.9e-9 * y]) },
  },
  'nested and separate bodies, with a source inside one': {
    equation: helmholtz(2),
    bodies: [
      { shape: disc(0, 0, 1.6), material: { k: 3, rho: 0.5 } },
      { shape: disc(0.2, 0.1, 0.5), material: { k: '0.3 + 4i', rho: '1 / (0.15 + 2i)^2' } },
      { shape: disc(3.5, 0, 0.7), material: { k: 4 } },
    ],
    incident: [wave(1), { type: 'point-source', at: [-0.6, -0.6] }],
    tolerance: 1e-6,
    outputs: { points: POINTS, loads: true },
  },
  "Yukawa's equation, which stays real": {
    equation: { type: 'yukawa', lambda: 1 },
    bodies: [{ shape: { type: 'ellipse', axes: [1.2, 0.9] }, material: { lambda: 2, epsilon: 5 } }],
    incident: { type: 'point-source', at: [0, 2] },
    tolerance: 1e-8,
    outputs: { points: POINTS, loads: true },
  },
};

describe.each(Object.entries(PROBLEMS))('%s', (_, problem) => {
  let reference;
  test.each([...FAMILIES.map((type) => ({ type })), { type: 'boundary-dd', elimination: 'lu' }].map(named))(
    '%s agrees with second-kind',
    async (__, formulation) => {
      const quadrature = problem.tolerance > 1e-3 ? { type: 'sigmoid', nodes: 120, grading: 4 } : undefined;
      const by = (name) => solved({ ...problem, method: { formulation: name, quadrature } });
      const [expected, found] = [(reference ??= await by('second-kind')), await by(formulation)];
      expect(typeof found.points[0].value).toBe(typeof expected.points[0].value);
      expect(relativeError(column(found.points), column(expected.points))).toBeLessThan(2 * problem.tolerance);
      if (!problem.outputs.loads) return;
      expect(magnitude(expected.bodies[0].flux)).toBeGreaterThan(1e-3);
      expect(relativeError(column(found.bodies, 'flux'), column(expected.bodies, 'flux'))).toBeLessThan(
        2 * problem.tolerance,
      );
    },
  );
});

describe('the choice of method', () => {
  const lens = { shape: disc(0, 0, 1), material: { k: 2 } };
  const base = { equation: helmholtz(1), bodies: [lens], incident: wave(0), outputs: { points: POINTS } };

  test.each(['multitrace', 'global-multitrace'])('%s also runs on panels', async (formulation) => {
    const result = await solved({ ...base, tolerance: 1e-7, method: { formulation, quadrature: 'lcn' } });
    const exact = penetrableDisc({ outer: 1, inner: 2, rho: 1 })(POINTS[0]);
    expect(relativeError([result.points[0].scattered], [exact])).toBeLessThan(1e-7);
  });

  test('none is taken unless it is named', async () => {
    expect((await check({ ...base, equation: helmholtz(150) })).method.formulation.type).toBe('second-kind');
  });

  describe.each(FAMILIES)('%s refuses', (formulation) => {
    const hard = { shape: disc(3, 0, 0.5), boundary: 'sound-hard' };
    const harmonic = {
      equation: { type: 'yukawa', lambda: 1 },
      bodies: [{ ...lens, material: { lambda: 0 } }],
      incident: { type: 'point-source', at: [4, 0] },
    };
    test.each([
      [/no body has a material/, { bodies: [hard] }],
      [/bodies\[1\] has a boundary condition/, { bodies: [lens, hard] }],
      [/wavenumber (other than|of) 0/, harmonic],
      [/opposite values/, { bodies: [{ ...lens, material: { k: 2, rho: -1 } }] }],
    ])('with %s', async (reason, change) => {
      await expect(check({ ...base, ...change, method: { formulation } })).rejects.toThrow(reason);
    });
  });
});
