import type { Curve, Point2 } from '@huygens/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  type Body,
  box,
  curveOf,
  disc,
  expectNear,
  expectSoundLayout,
  glass,
  layOut,
  type Options,
  pointAt,
  refusalOf,
  regionsAt,
  solid,
  star,
} from './helpers.ts';

const { PI, cos, sin } = Math;
const between = (min: number, max: number): fc.Arbitrary<number> =>
  fc.integer({ min: 0, max: 1e9 }).map((n) => min + (max - min) * ((n * 0.6180339887) % 1));
const polygon = (...vertices: number[][]): Options => ({ type: 'polygon', vertices });
const slit = (y: number, from: number, to: number): Options => ({ type: 'arc', x: 't', y, range: [from, to] });
const lShape = polygon([-1, -1], [1, -1], [1, 0], [0, 0], [0, 1], [-1, 1]);

test('free space has one region and no walls', async () => {
  const layout = await layOut([]);
  expect([layout.regions.length, layout.walls, regionsAt(layout, [[1, 2]])]).toEqual([1, [], [0]]);
});

test('a domain with a hole and a slit', async () => {
  const layout = await layOut([solid(disc(1, 1, 0.5)), solid(slit(1, 2, 3))], {
    shape: box(0, 0, 4, 2),
    sides: { top: 'hard' },
  });
  expectSoundLayout(layout);
  expect(layout.walls.map(({ loop, inside, outside, condition }) => [loop, inside, outside, condition?.type])).toEqual([
    [0, 0, undefined, 'soft'],
    [0, 0, undefined, 'soft'],
    [0, 0, undefined, 'hard'],
    [0, 0, undefined, 'soft'],
    [1, undefined, 0, 'soft'],
    [2, 0, 0, 'soft'],
  ]);
  expect(layout.vertices.map(({ ends }) => ends.length)).toEqual([2, 2, 2, 2, 1, 1]);
  expect([layout.regions[0].bounded, layout.bounds]).toEqual([true, { min: [0, 0], max: [4, 2] }]);
  expect(
    regionsAt(layout, [
      [0, 0],
      [4, 2],
      [4 + 1e-12, 2],
      [1, 1],
      [1.5, 1],
      [3, 1],
      [NaN, 1],
      [Infinity, 1],
    ]),
  ).toEqual([0, 0, -1, -1, 0, 0, -1, -1]);
});

test('lengths and bounds are those of the true curve', async () => {
  const { walls, bounds } = await layOut([solid({ type: 'ellipse', axes: [1, 1e-3], rotate: 0.3 })]);
  // 4 E(1 - b²) for small b.
  expect(Math.abs(walls[0].length / (4 + 2e-6 * (Math.log(4000) - 0.5)) - 1)).toBeLessThan(1e-7);
  expectNear(bounds.max, [Math.hypot(cos(0.3), 1e-3 * sin(0.3)), Math.hypot(sin(0.3), 1e-3 * cos(0.3))], 1e-12);
});

describe('locate', () => {
  test.each([5, 65, 2000])('is exact for a star of %i arms, on its wall and 1e-12 from it', async (arms) => {
    const layout = await layOut([solid(star(arms))]);
    const radius = (t: number): number => 1 + 0.8 * cos(arms * t);
    fc.assert(
      fc.property(between(0, 2 * PI), between(0, 2), (t, r) => {
        const [x, y] = [radius(t) * cos(t), radius(t) * sin(t)];
        const slope = -0.8 * arms * sin(arms * t);
        const normal = t - Math.atan2(slope, radius(t));
        const beside = (gap: number): number[] => [x + gap * cos(normal), y + gap * sin(normal)];
        const found = regionsAt(layout, [[r * cos(t), r * sin(t)], beside(1e-12), [x, y], beside(-1e-12)]);
        expect(found).toEqual([r < radius(t) ? -1 : 0, 0, 0, -1]);
      }),
      { seed: 3, numRuns: 200 },
    );
  });

  test('does not depend on position, size or turn, at corners either', async () => {
    const points: Point2[] = [];
    for (let i = -3; i <= 3; i++) for (let j = -3; j <= 3; j++) points.push([i / 2, j / 2]);
    const inside = points.map(([x, y]) => (Math.max(Math.abs(x), Math.abs(y)) <= 1 && (x <= 0 || y <= 0) ? 0 : -1));
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(fc.constant(0), between(0, 7)),
        fc.constantFrom(1e-9, 1, 1e9),
        fc.constantFrom(0, 3, 1e8),
        async (rotate, scale, far) => {
          const layout = await layOut([], solid({ ...lShape, scale, rotate, translate: [far * scale, 0] }));
          const images = points.map(([x, y]) => [
            scale * (x * cos(rotate) - y * sin(rotate) + far),
            scale * (x * sin(rotate) + y * cos(rotate)),
          ]);
          expect(regionsAt(layout, images)).toEqual(inside);
        },
      ),
      { seed: 4, numRuns: 40 },
    );
  });

  test("is exact for another plugin's curve, which comes with no knots", async () => {
    const curve = await curveOf(star(124, 0.05));
    const edges = curve.edges.map((edge) => ({ start: edge.start, end: edge.end, sample: edge.sample }));
    const layout = await layOut([solid({ ...curve, edges } satisfies Curve)]);
    const points = Array.from({ length: 999 }, (_, i) => pointAt(edges[0], i / 999));
    const scaled = (factor: number): number[][] => points.map(([x, y]) => [factor * x, factor * y]);
    expect(new Set(regionsAt(layout, scaled(1 + 1e-10)))).toEqual(new Set([0]));
    expect(new Set(regionsAt(layout, scaled(1 - 1e-10)))).toEqual(new Set([-1]));
  });
});

test.each<[string, Options, number]>([
  ['an L', lShape, 2 - Math.SQRT2],
  ['a thin ellipse', { type: 'ellipse', axes: [1, 1e-3], rotate: 1 }, 1e-3],
  ['a star', star(65), 0.2],
  [
    'a thin C',
    { type: 'curve', x: '(1 + 0.01 * cos(t)) * cos(3 * sin(t))', y: '(1 + 0.01 * cos(t)) * sin(3 * sin(t))' },
    0.01,
  ],
  [
    'a thin crescent',
    { type: 'path', pieces: ['1', '0.9999'].map((height) => ({ x: 't', y: `${height} * (1 - t^2)`, range: [-1, 1] })) },
    5e-5,
  ],
  ['a pan with a long handle', polygon([0, 0], [30, 0], [30, 0.01], [1, 0.01], [1, 1], [0, 1]), 0.5],
])('the interior point of %s is nearly as deep as any', async (_, shape, inradius) => {
  const layout = await layOut([solid(shape)]);
  const [x, y] = layout.loops[0].interiorPoint ?? [NaN, NaN];
  const ring = Array.from({ length: 500 }, (_, i) => [x + 0.8 * inradius * cos(i), y + 0.8 * inradius * sin(i)]);
  expect(new Set(regionsAt(layout, [...ring, [x, y]]))).toEqual(new Set([-1]));
  expect(Number.isFinite(x + y)).toBe(true);
});

test('a gap of 1e-10 is a gap, and none is contact, in any direction and unit', async () => {
  await fc.assert(
    fc.asyncProperty(between(0, 2 * PI), fc.constantFrom(1e-9, 1, 1e9), async (angle, scale) => {
      const at = (reach: number, radius: number): Body =>
        solid({ ...disc(reach * cos(angle), reach * sin(angle), radius), scale });
      const wedge = (gap: number): Body => solid({ ...polygon([1 + gap, 0], [2, 1], [2, -1]), rotate: angle, scale });
      const unit = at(0, 1);
      const arrangements = (gap: number): [Body[], Body?][] => [
        [[unit, at(1.5 + gap, 0.5)]],
        [[at(0.3 - gap, 0.7)], unit],
        [[unit, wedge(gap)]],
      ];
      for (const [bodies, domain] of arrangements(1e-10)) expect((await layOut(bodies, domain)).loops.length).toBe(2);
      for (const [bodies, domain] of [...arrangements(0), ...arrangements(-1e-10)]) {
        expect((await refusalOf(layOut(bodies, domain))).message).toMatch(/overlap/);
      }
    }),
    { seed: 5, numRuns: 15 },
  );
});

test('a polygon is refused just when two of its sides cross', async () => {
  const side = (a: number[], b: number[], c: number[]): boolean =>
    (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
  const cross = (a: number[], b: number[], c: number[], d: number[]): boolean =>
    side(a, b, c) !== side(a, b, d) && side(c, d, a) !== side(c, d, b);
  const vertex = fc.noBias(fc.tuple(between(0, 1), between(0, 1)));
  await fc.assert(
    fc.asyncProperty(fc.array(vertex, { minLength: 4, maxLength: 6 }), async (v) => {
      const n = v.length;
      const crossed = v.some((a, i) =>
        v.some((c, j) => j > i + 1 && j - i < n - 1 && cross(a, v[i + 1], c, v[(j + 1) % n])),
      );
      const work = layOut([solid(polygon(...v))]);
      if (crossed) expect((await refusalOf(work)).message).toMatch(/crosses itself/);
      else expectSoundLayout(await work);
    }),
    { seed: 6, numRuns: 100 },
  );
});

const shapeOf = (index: number): (string | number)[] => ['bodies', index, 'shape'];

test.each<[string, Body[], Body | undefined, RegExp, (string | number)[]]>([
  [
    'a figure of eight',
    [solid({ type: 'curve', x: 'cos(t)', y: 'sin(2 * t)' })],
    undefined,
    /crosses itself.*\(0, 0\)/,
    shapeOf(0),
  ],
  [
    'a circle gone round twice',
    [solid({ type: 'curve', x: 'cos(2 * t)', y: 'sin(2 * t)' })],
    undefined,
    /crosses itself/,
    shapeOf(0),
  ],
  [
    'a tiny loop',
    [solid({ type: 'curve', x: '(1 + 1.0001 * cos(t)) * cos(t)', y: '(1 + 1.0001 * cos(t)) * sin(t)' })],
    undefined,
    /crosses itself/,
    shapeOf(0),
  ],
  [
    'a pinched polygon',
    [solid(polygon([0, 0], [2, 0], [2, 1], [1, 0], [0, 1]))],
    undefined,
    /crosses itself.*\(1, 0\)/,
    shapeOf(0),
  ],
  [
    'an arc of more than a turn',
    [solid({ type: 'arc', x: 'cos(t)', y: 'sin(t)', range: [0, 7] })],
    undefined,
    /crosses itself/,
    shapeOf(0),
  ],
  ['identical bodies', [solid(disc(0, 0, 1)), solid(disc(0, 0, 1))], undefined, /overlap/, shapeOf(1)],
  ['solids that share an edge', [solid(box(0, 0, 1, 1)), solid(box(1, 0, 2, 1))], undefined, /overlap/, shapeOf(1)],
  [
    'solids that share a corner',
    [solid(box(0, 0, 1, 1)), solid(box(1, 1, 2, 2))],
    undefined,
    /overlap.*\(1, 1\)/,
    shapeOf(1),
  ],
  ['a body in a solid', [glass(disc(0, 0, 1)), solid(disc(0, 0, 2))], undefined, /inside bodies\[1\]/, shapeOf(0)],
  ['an arc in a solid', [solid(disc(0, 0, 2)), solid(slit(0, -1, 1))], undefined, /inside bodies\[0\]/, shapeOf(1)],
  ['a body outside the domain', [solid(disc(3, 0, 1))], solid(disc(0, 0, 1)), /outside the domain/, shapeOf(0)],
  ['a body round the domain', [solid(disc(0, 0, 2))], solid(disc(0, 0, 1)), /outside the domain/, shapeOf(0)],
  ['a body across the domain', [solid(disc(1, 0, 0.5))], solid(disc(0, 0, 1)), /boundary of the domain/, shapeOf(0)],
  [
    'an arc across a material',
    [glass(disc(0, 0, 1)), solid(slit(0, 0, 2))],
    undefined,
    /crosses.*\(1, 0\)/,
    shapeOf(1),
  ],
  ['an arc as the domain', [], solid(slit(0, 0, 1)), /open arc/, ['domain', 'shape']],
  ['an arc with a material', [glass(slit(0, 0, 1))], undefined, /open arc/, ['bodies', 0, 'material']],
  [
    'an unknown side',
    [{ shape: box(0, 0, 1, 1), sides: { botom: 'hard' } }],
    undefined,
    /botom.*mean "bottom"/,
    ['bodies', 0, 'sides', 'botom'],
  ],
  [
    'a bare side',
    [{ shape: box(0, 0, 1, 1), boundary: null, sides: { top: 'hard' } }],
    undefined,
    /no condition on sides bottom, right, left/,
    ['bodies', 0],
  ],
  ['a body lost in rounding', [solid(disc(1e9, 0, 1e-9))], undefined, /rounding/, shapeOf(0)],
])('%s is refused', async (_, bodies, domain, message, key) => {
  const error = await refusalOf(layOut(bodies, domain));
  expect(`${error.message} ${error.mend}`).toMatch(message);
  expect(error.key).toEqual(key);
});
