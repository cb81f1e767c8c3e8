import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  areaOf,
  box,
  curveOf,
  expectNear,
  expectSoundCurve,
  type Options,
  pointAt,
  refusalOf,
  star,
} from './helpers.ts';

const { PI, cos, sin } = Math;
const formula = (x: string, y: string): Options => ({ type: 'curve', x, y });
const halfCircle = { x: 'cos(t)', y: 'sin(t)', range: [0, 'pi'] };
const kite = formula('cos(t) + 0.65 * cos(2 * t) - 0.65', '1.5 * sin(t)');
const teardrop = formula('2 * sin(t / 2)', '-sin(t)');

const SAMPLES: [name: string, options: Options, area: number][] = [
  ['circle', { type: 'circle', center: [0.3, -2], radius: 1.5 }, 2.25 * PI],
  ['ellipse', { type: 'ellipse', axes: [2, 0.5] }, PI],
  ['kite', kite, 1.5 * PI],
  ['clockwise curve', formula('cos(t)', '-2 * sin(t)'), 2 * PI],
  ['curve written far off', formula('1e7 + cos(t)', 'sin(t) - 3e6'), PI],
  ['star', star(5, 0.3), 1.045 * PI],
  ['teardrop', teardrop, 8 / 3],
  ['lens', formula('cos(t) * (2 - abs(sin(t)))', 'sin(t)'), 2 * PI - 4 / 3],
  ['rectangle', box(-1, 0, 2, 0.5), 1.5],
  [
    'clockwise triangle',
    {
      type: 'polygon',
      vertices: [
        [0, 0],
        [0, 2],
        [3, 0],
      ],
    },
    3,
  ],
  ['half disc', { type: 'path', pieces: [halfCircle, { from: [1, 0], to: [-1, 0] }] }, PI / 2],
];

describe.each(SAMPLES)('%s', (_, options, area) => {
  test('keeps the contract and has its area', async () => {
    const curve = await curveOf(options);
    expectSoundCurve(curve);
    expect(Math.abs(areaOf(curve) / area - 1)).toBeLessThan(1e-13);
  });

  test('keeps both under scaling, mirroring, turning and shifting', async () => {
    const factor = fc
      .tuple(fc.constantFrom(-1, 1), fc.double({ min: 0.3, max: 3, noNaN: true }))
      .map(([a, b]) => a * b);
    const angle = fc.double({ min: -7, max: 7, noNaN: true });
    const { start } = (await curveOf(options)).edges[0];
    await fc.assert(
      fc.asyncProperty(
        factor,
        factor,
        angle,
        fc.constantFrom(1e-9, 1, 1e9),
        fc.constantFrom(0, 1e6),
        async (a, b, rotate, unit, far) => {
          const curve = await curveOf({
            ...options,
            scale: [a * unit, b * unit],
            rotate,
            translate: [far * unit, unit],
          });
          const reach = 1 + far + Math.hypot(...start);
          const [x, y] = [a * start[0], b * start[1]];
          const image = [x * cos(rotate) - y * sin(rotate) + far, x * sin(rotate) + y * cos(rotate) + 1];
          expectSoundCurve(curve);
          expectNear(
            curve.edges[0].start.map((value) => value / unit),
            image,
            4e-15 * reach,
          );
          const rounding = curve.edges.length > 1 ? 4e-15 * reach : 0;
          expect(Math.abs(areaOf(curve) / Math.abs(a * b * unit * unit * area) - 1)).toBeLessThan(1e-13 + rounding);
        },
      ),
      { seed: 1, numRuns: 6 },
    );
  });
});

describe('curves', () => {
  test("keep the user's parameter, backwards if they wind clockwise", async () => {
    const [forwards] = (await curveOf(kite)).edges;
    const [backwards] = (await curveOf({ ...kite, y: '-1.5 * sin(t)' })).edges;
    for (const edge of [forwards, backwards]) {
      expectNear(pointAt(edge, 1 / (2 * PI)), [cos(1) + 0.65 * cos(2) - 0.65, 1.5 * sin(1)], 1e-15);
    }
  });

  test.each([
    ['the kite', kite, true],
    ['65 arms', star(65), true],
    [
      'a thin ellipse in polar form',
      formula('cos(t) / sqrt(1 - 0.9999 * cos(t)^2)', 'sin(t) / sqrt(1 - 0.9999 * cos(t)^2)'),
      true,
    ],
    ['a nearly sharp bend', formula('cos(t) * (2 - sqrt(sin(t)^2 + 1e-10))', 'sin(t)'), true],
    ['a narrow bump', formula('cos(t) * (1 + 0.1 * exp(-(50 * (t - 1))^2))', 'sin(t)'), true],
    ['a corner at the start', teardrop, false],
    ['a jump of curvature at the start', formula('cos(t)', 'sin(t) + t^2 * (2 * pi - t)^3 / 1000'), false],
    ['a jump of the third derivative at the start', formula('cos(t) + 0.1 * sin(t / 2)^3', 'sin(t)'), false],
    ['a jump of the fifth derivative at the start', formula('cos(t) + 0.1 * sin(t / 2)^5', 'sin(t)'), false],
  ])('with %s are one edge with no break', async (_, options, periodic) => {
    const curve = await curveOf(options);
    expect([curve.periodic, curve.edges.length, curve.edges[0].breaks]).toEqual([periodic, 1, undefined]);
  });

  test('keep a notch as narrow as a 300th of the range, wherever it lies', async () => {
    for (let at = 0.1; at < 6.2; at += 0.377) {
      const radius = `(1 - max(0, 0.0105 - abs(t - ${at})))`;
      expect((await curveOf(formula(`${radius} * cos(t)`, `${radius} * sin(t)`))).edges.length).toBe(4);
    }
  });

  test('are split at the corners inside their range, wherever those lie', async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 1, max: 999 }),
        fc.integer({ min: 1, max: 6 }),
        fc.constantFrom(0.3, 1e-6),
        async (place, lobes, depth) => {
          const phase = (PI * place) / 1000;
          const radius = `(1 + ${depth} * abs(sin(${lobes} * t - ${phase})))`;
          const { edges } = await curveOf(formula(`${radius} * cos(t)`, `${radius} * sin(t)`));
          expect(edges.length).toBe(2 * lobes + 1);
          edges.slice(1).forEach(({ start }, k) => {
            const angle = (phase + k * PI) / lobes;
            expectNear(start, [cos(angle), sin(angle)], 2e-14);
          });
        },
      ),
      { seed: 2, numRuns: 25 },
    );
  });

  test.each([
    ['sin(t - 1) * abs(sin(t - 1))', 1e-13],
    ['abs(sin(t - 1))^3', 1e-8],
    ['abs(sin(t - 1))^5', 1e-2],
    ['abs(sin(t - 1))^2.5', 1e-7],
  ])('have breaks where %s has them', async (term, tolerance) => {
    const { edges, periodic } = await curveOf(formula(`cos(t) + 0.1 * ${term}`, 'sin(t)'));
    expect([periodic, edges.length]).toEqual([true, 1]);
    expectNear(edges[0].breaks ?? [], [1 / (2 * PI), 0.5 + 1 / (2 * PI)], tolerance);
  });
});

describe('sides', () => {
  test('of a polygon are numbered as written, whatever is repeated and whichever way it winds', async () => {
    const vertices = [
      [0, 0],
      [0, 1],
      [0, 1],
      [1, 1],
      [2, 1],
      [2, 0],
      [0, 0],
    ];
    const { edges } = await curveOf({ type: 'polygon', vertices });
    expect(edges.map(({ name, start }) => [name, ...start])).toEqual([
      ['6', 0, 0],
      ['5', 2, 0],
      ['4', 2, 1],
      ['3', 1, 1],
      ['1', 0, 1],
    ]);
    const named = await curveOf({ type: 'polygon', vertices, names: ['in', '-', 'lid', 'lid', 'out', 'floor'] });
    expect(named.edges.map(({ name }) => name)).toEqual(['floor', 'out', 'lid', 'lid', 'in']);
  });

  test('of a rectangle keep their names when it is mirrored and turned', async () => {
    const { edges } = await curveOf({ ...box(0, 0, 2, 1), scale: [-1, 1], rotate: '90 deg' });
    const top = edges.filter(({ name }) => name === 'top');
    expectNear([...top[0].start, ...top[0].end], [-1, 0, -1, -2], 0);
  });

  test('of a path may each run either way', async () => {
    for (let flips = 0; flips < 8; flips++) {
      const way = <T>(bit: number, ends: T[]): T[] => (flips & (1 << bit) ? ends.reverse() : ends);
      const line = (bit: number, ends: number[][]): Options => ({ from: way(bit, ends)[0], to: ends[1] });
      const rim = { name: 'rim', x: 'cos(t)', y: 'sin(t)', range: way(0, ['0', 'pi / 2']) };
      const curve = await curveOf({
        type: 'path',
        pieces: [
          rim,
          line(1, [
            [0, 1],
            [0, 0],
          ]),
          line(2, [
            [0, 0],
            [1, 0],
          ]),
        ],
      });
      expectSoundCurve(curve);
      expect(curve.edges.map(({ name }) => name)).toEqual(['rim', '2', '3']);
      expect(areaOf(curve)).toBeCloseTo(PI / 4, 13);
    }
  });
});

test('an arc runs the way of its range, and may have a corner', async () => {
  const curve = await curveOf({ type: 'arc', x: 't', y: 'abs(t)', range: [2, -1] });
  expectSoundCurve(curve);
  expect(curve.closed).toBe(false);
  expectNear(
    curve.edges.flatMap(({ start, end }) => [...start, ...end]),
    [2, 2, 0, 0, 0, 0, -1, 1],
    1e-14,
  );
});

test.each<[Options, RegExp]>([
  [formula('t', 'sin(t)'), /does not close.*6\.28/],
  [formula('cos(t) + 1e-9 * t', 'sin(t)'), /does not close/],
  [formula('cos(t)^3', 'sin(t)^3'), /cusp or zero speed at t = 0:/],
  [formula('(1 + cos(t)) * cos(t)', '(1 + cos(t)) * sin(t)'), /cusp or zero speed at t = 3.142/],
  [formula('cos(t - sin(t - 1))', 'sin(t - sin(t - 1))'), /zero speed at t = 1:/],
  [formula('cos(t) + 0.1 * abs(sin(t - 1))^0.9', 'sin(t)'), /cusp.*at t = 1\./],
  [formula('1', '2'), /zero speed/],
  [formula('cos(t) + 0.1 * sign(sin(t - 1))', 'sin(t)'), /jumps by 0.2 at t = 1\./],
  [formula('cos(t)', 'sin(t) * (1 + sqrt(abs(t - 2)) / 9)'), /without bound at t = 2\./],
  [{ type: 'arc', x: 't', y: 'sqrt(t)', range: [0, 1] }, /without bound at t = 0\./],
  [{ type: 'arc', x: 't', y: 'sin(1 / t)', range: [0, 1] }, /too rough|without bound/],
  [{ type: 'arc', x: 'cos(t)', y: 'sin(t)', range: [1, '1 + 2 * pi'] }, /arc closes/],
  [{ type: 'arc', x: 't', y: 't', range: [1, 1] }, /empty/],
  [
    {
      type: 'polygon',
      vertices: [
        [0, 0],
        [1, 0],
        [0, 0],
      ],
    },
    /three different vertices/,
  ],
  [
    {
      type: 'polygon',
      vertices: [
        [0, 0],
        [1, 0],
        [2, 0],
      ],
    },
    /turns back/,
  ],
  [
    {
      type: 'polygon',
      vertices: [
        [0, 0],
        [1, 0],
        [0, 1],
      ],
      names: ['a'],
    },
    /1 names for 3 sides/,
  ],
  [box(0, 0, 1, 0), /not above/],
  [{ type: 'circle', scale: [1, 0] }, /cannot be 0/],
  [{ type: 'ellipse', axes: [1, -1] }, /above 0/],
  [{ type: 'path', pieces: [] }, /no length/],
  [{ type: 'path', pieces: [{ from: [0, 0], x: 't' }] }, /either a line/],
  [{ type: 'path', pieces: [halfCircle] }, /does not close/],
  [{ type: 'path', pieces: [halfCircle, { from: [-1, 0], to: [1, 1e-6] }] }, /does not close.*0.000001/],
  [
    {
      type: 'path',
      pieces: [
        { x: 't', y: 't^2', range: [0, 1] },
        { from: [1, 1], to: [1, 0] },
        { from: [1, 0], to: [0, 0] },
      ],
    },
    /cusp at \(0, 0\)/,
  ],
])('%j is refused', async (options, message) => {
  expect((await refusalOf(curveOf(options))).message).toMatch(message);
});
