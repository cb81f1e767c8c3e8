import { complex, magnitude, plus, times } from '@huygens/numerics';
import { solve } from '@huygens/standard';
import { describe, expect, test } from 'vitest';
import { seeded } from '../soak/random.ts';
import { box, cis, column, disc, halfDisc, penetrableDisc, relativeError, solved } from './transmission-support.ts';

const helmholtz = (k) => ({ type: 'helmholtz', k });
const wave = (angle) => ({ type: 'plane-wave', angle });
/** So near to its neighbour that the answer is the same, yet a medium of its own with every operator in place. */
const TWIN = 1 + 1e-13;

describe('equal materials', () => {
  const points = [
    [3, 1],
    [0.2, 0.3],
    [0.5, -0.5],
  ];
  test.each([1, TWIN])('scatter nothing, at the ratio %d', async (ratio) => {
    const bodies = [disc(0, 0, 1), disc(0.1, 0.2, 0.4)].map((shape, index) => ({
      shape,
      material: { k: 3 * ratio ** (index + 1) },
    }));
    const result = await solved({ equation: helmholtz(3), bodies, incident: wave(1), outputs: { points } });
    expect(Math.max(...column(result.points, 'scattered').map(magnitude))).toBeLessThan(ratio === 1 ? 1e-6 : 1e-11);
    expect(magnitude(result.points[0].scattered)).toBeLessThan(1e-11);
  });

  test.each([1, TWIN])('cut a disc without changing it, at the ratio %d', async (ratio) => {
    const bodies = [1, -1].map((sign) => ({
      shape: halfDisc(sign),
      material: { k: 3, rho: 0.5 * (sign > 0 ? ratio : 1) },
    }));
    const method = { quadrature: 'lcn', solver: 'lu' };
    const result = await solved({
      equation: helmholtz(2),
      bodies,
      incident: wave(0),
      tolerance: 1e-4,
      method,
      outputs: { points },
    });
    const found = result.points.map((row, index) => (index === 0 ? row.scattered : row.value));
    expect(relativeError(found, points.map(penetrableDisc({ outer: 2, inner: 3, rho: 0.5 })))).toBeLessThan(1e-6);
  });

  const obstacles = [
    { shape: disc(0, 0, 0.4), boundary: { type: 'dirichlet', value: 'x' } },
    { shape: disc(0, -1, 0.3), boundary: { type: 'robin', alpha: '-1 - x^2', value: 1 } },
    { shape: disc(3, 0, 0.5), boundary: 'neumann' },
    { shape: { type: 'arc', x: 't', y: 1, range: [-0.5, 0.5] }, boundary: 'neumann' },
    { shape: { type: 'arc', x: -3, y: 't', range: [-0.5, 0.5] }, boundary: { type: 'dirichlet', value: 1 } },
  ];
  test.each([
    ['helmholtz', helmholtz(1.5), { rho: TWIN }, undefined],
    ['laplace', { type: 'laplace' }, { epsilon: TWIN }, undefined],
    [
      'yukawa, in a domain',
      { type: 'yukawa', lambda: 1 },
      { epsilon: TWIN },
      { shape: disc(0, 0, 5), boundary: 'neumann' },
    ],
  ])('leave bodies and arcs with any condition as they are: %s', async (_, equation, material, domain) => {
    const common = {
      equation,
      domain,
      incident: { type: 'point-source', at: [1, 0.5] },
      tolerance: 1e-6,
      outputs: {
        points: [
          [3, 1],
          [0.5, -0.5],
          [0.4, 0],
        ],
        loads: true,
      },
    };
    const plain = await solved({ ...common, bodies: obstacles });
    const cloaked = await solved({ ...common, bodies: [...obstacles, { shape: disc(0, 0, 2), material }] });
    expect(relativeError(column(cloaked.points), column(plain.points))).toBeLessThan(2e-6);
    expect(relativeError(column(cloaked.bodies, 'flux'), column(plain.bodies, 'flux'))).toBeLessThan(2e-6);
  });
});

describe('layers against the walls of a domain', () => {
  const points = [
    [0.3, 0.4],
    [1, 0.2],
    [1.6, 0.9],
  ];
  test('carry one flux between two plates, a micron apart', async () => {
    const size = 1e-6;
    const result = await solved({
      equation: { type: 'laplace' },
      domain: {
        shape: box(0, 0, 2 * size, size),
        boundary: 'neumann',
        sides: { left: 'dirichlet', right: { type: 'dirichlet', value: 5 } },
      },
      bodies: [{ shape: box(0, 0, size, size), material: { epsilon: 4 } }],
      tolerance: 1e-6,
      outputs: { points: points.map((point) => point.map((x) => x * size)) },
    });
    expect(relativeError(column(result.points), [0.3, 1, 3.4])).toBeLessThan(1e-6);
  });

  test('reflect a wave in a duct by their impedances', async () => {
    // exp(2ix) meets k = 3 and ρ = 2 at x = 1: it is reflected by (2 - 6)/(2 + 6).
    const exact = ([x]) => (x < 1 ? plus(cis(2 * x), times(-0.5, cis(4 - 2 * x))) : times(0.5, cis(2 + 3 * (x - 1))));
    const result = await solved({
      equation: helmholtz(2),
      domain: {
        shape: box(0, 0, 2, 1),
        boundary: 'neumann',
        sides: { left: { type: 'impedance', value: '-4i' }, right: 'impedance' },
      },
      bodies: [{ shape: box(1, 0, 2, 1), material: { k: 3, rho: 2 } }],
      tolerance: 1e-6,
      outputs: { points },
    });
    expect(relativeError(column(result.points), points.map(exact))).toBeLessThan(1e-6);
  });
});

describe('Neumann data alone', () => {
  const problem = (value) => ({
    equation: { type: 'laplace' },
    domain: { shape: disc(0, 0, 2), boundary: { type: 'neumann', value } },
    bodies: [{ shape: disc(0, 0, 1), material: { epsilon: 3 } }],
    incident: { type: 'point-source', at: [0, 0], amplitude: '4 pi' },
    tolerance: 1e-9,
    outputs: { points: [[1.5, 0]] },
  });

  test('give the solution with mean zero on the wall', async () => {
    const { points } = await solved(problem(-1));
    expect(points[0].value).toBeCloseTo(2 * Math.log(2 / 1.5), 9);
  });

  test('must balance the sources', async () => {
    await expect(solve(problem(-0.9))).rejects.toThrow(/not compatible/);
  });
});

describe('random lossless bodies', () => {
  function randomBodies(seed) {
    const { between } = seeded(seed);
    const material = () => ({ k: between(1, 4), rho: between(0.3, 3) });
    const radius = `(1 + ${between(0.05, 0.2)} * cos(3 * t + ${between(0, 6)}))`;
    const [cut, top] = [between(-0.3, 0.3), between(0.5, 1)];
    return [
      [
        { shape: { type: 'curve', x: `${radius} * cos(t)`, y: `${radius} * sin(t)` }, material: material() },
        { shape: { type: 'ellipse', axes: [0.5, between(0.2, 0.4)] }, material: material() },
        { shape: disc(between(2, 3), 1, 0.4), boundary: 'sound-hard' },
      ],
      [
        { shape: box(-1, -0.6, 1, 0), material: material() },
        { shape: box(cut, 0, 1, top), material: material() },
      ],
      [
        { shape: box(-1, -0.6, 1, 0), boundary: 'sound-soft' },
        { shape: box(cut - 0.5, 0, cut + 0.5, top), material: material() },
      ],
    ][seed % 3];
  }

  test.each([3, 4, 5])('obey the optical theorem and reciprocity, seed %d', async (seed) => {
    const [k, count, there, back] = [2, 48, 5, 17];
    const far = async (index) => {
      const incident = wave((2 * Math.PI * index) / count);
      const problem = { equation: helmholtz(k), bodies: randomBodies(seed), incident, tolerance: 1e-4 };
      return column((await solved({ ...problem, outputs: { farField: { count } } })).farField);
    };
    const [first, second] = [await far(there), await far(back + count / 2)];
    const power = first.reduce((sum, value) => sum + (magnitude(value) ** 2 * 2 * Math.PI) / count, 0);
    const extinction = -Math.sqrt((8 * Math.PI) / k) * times(cis(Math.PI / 4), first[there]).re;
    expect(Math.abs(power / extinction - 1)).toBeLessThan(3e-4);
    expect(magnitude(plus(first[back], times(-1, second[there + count / 2])))).toBeLessThan(
      2e-4 * Math.max(...first.map(magnitude)),
    );
  });
});

describe('the automatic choice', () => {
  // Far fields on which lcn and sigmoid agree to 1e-11.
  const SQUARE = [complex(-1.027662403856, 0.608247397441), complex(-0.402551709855, -0.367154570242)];
  const HALVES = [complex(-1.080012529096, 1.132739890743), complex(-0.128403201562, -0.31541557485)];

  test('reaches 1e-9 on a square', async () => {
    const { farField, method } = await solved({
      equation: helmholtz(1),
      bodies: [{ shape: box(-2, -2, 2, 2), material: { k: 4, rho: 1 / 16 } }],
      incident: wave(-Math.PI / 2),
      tolerance: 1e-9,
      outputs: { farField: { angles: [-Math.PI / 2, Math.PI / 2] } },
    });
    expect(method.formulation.type).toBe('second-kind');
    expect(relativeError(column(farField), SQUARE)).toBeLessThan(1e-9);
  });

  test('reaches 1e-7 at triple junctions', async () => {
    const { farField } = await solved({
      equation: helmholtz(4),
      bodies: [
        { shape: halfDisc(1), material: { k: 8, rho: 1 / 4 } },
        { shape: halfDisc(-1), material: { k: 16, rho: 1 / 16 } },
      ],
      incident: wave(0),
      tolerance: 1e-7,
      outputs: { farField: { angles: [0, Math.PI] } },
    });
    expect(relativeError(column(farField), HALVES)).toBeLessThan(1e-7);
  });
});

describe('many bodies that all differ', () => {
  const problem = (method) => ({
    equation: helmholtz(2),
    bodies: Array.from({ length: 6 }, (_, index) => ({
      shape: disc(index % 3, Math.floor(index / 3), 0.3),
      material: { k: 3 + index / 5, rho: 0.5 },
    })),
    incident: wave(0.3),
    tolerance: 1e-7,
    method,
    outputs: {
      points: [
        [1.29, 0.05],
        [-2, 1],
      ],
    },
  });
  let reference;

  test.each([
    { solver: 'lu' },
    { quadrature: 'lcn', evaluator: 'fmm', solver: { type: 'gmres', preconditioner: 'block' } },
    { solver: 'skeletonization' },
    { quadrature: { type: 'kress', nodes: [210, 32, 32, 32, 32, 32] }, evaluator: 'fmm', solver: 'gmres' },
  ])('give one answer by %j', async (method) => {
    // This formulation composes operators, so the insides of its bodies are not split off as patches.
    reference ??= await solved(problem({ formulation: 'single-equation', solver: 'lu' }));
    const { points } = await solved(problem(method));
    expect(relativeError(column(points), column(reference.points))).toBeLessThan(2e-7);
  });
});

describe('refusals', () => {
  const problem = (bodies, method = {}) => ({ equation: helmholtz(2), bodies, incident: wave(0), method });
  const lens = { shape: disc(0, 0, 1), material: { k: 3 } };

  test.each([
    [[{ ...lens, material: { rho: -1 } }], {}, /not well posed/],
    [[lens, { shape: disc(0, 0, 0.5), material: { k: 4 } }], { formulation: 'first-kind' }, /borders another body/],
    [[lens, { shape: disc(3, 0, 1), boundary: 'sound-soft' }], { formulation: 'regularized' }, /boundary condition/],
    [[lens], { formulation: 'regularized-symbol', quadrature: 'lcn' }, /no periodic parameter/],
    [[lens], { formulation: { type: 'regularized', kappa: 3 } }, /positive imaginary part/],
    [[{ shape: disc(0, 0, 1), boundary: 'sound-soft' }], { formulation: 'second-kind' }, /no body has a material/],
  ])('%#', async (bodies, method, message) => {
    await expect(solve(problem(bodies, method))).rejects.toThrow(message);
  });
});
