import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  ball,
  glass,
  layOut,
  locate,
  measure,
  type Options,
  patchesIn,
  refusalOf,
  regionsAcross,
  solid,
} from './solid-helpers.ts';

const { PI } = Math;
const cube = (low: number, high: number): Options => ({ type: 'box', min: [low, low, low], max: [high, high, high] });
const ring = (big: number, small: number): Options => ({
  type: 'surface',
  x: `(${big} + ${small} * cos(v)) * cos(u)`,
  y: `(${big} + ${small} * cos(v)) * sin(u)`,
  z: `${small} * sin(v)`,
});
const eccentricity = Math.sqrt(3) / 2;

const SOLIDS: [string, Options, number, number][] = [
  ['sphere', ball(2, [1, 0, -1]), 16 * PI, (32 * PI) / 3],
  [
    'ellipsoid',
    { type: 'ellipsoid', axes: [1, 2, 1] },
    2 * PI * (1 + (2 * Math.asin(eccentricity)) / eccentricity),
    (8 * PI) / 3,
  ],
  ['box', { type: 'box', min: [0, 1, 2], max: [5, 2, 4] }, 34, 10],
  ['cylinder', { type: 'cylinder', from: [1, 0, 0], to: [3, 3, 6], radius: 0.5 }, 7.5 * PI, 1.75 * PI],
  ['torus', { type: 'torus', radii: [2, 0.5] }, 4 * PI * PI, PI * PI],
  ['surface of a torus', ring(2, 0.5), 4 * PI * PI, PI * PI],
  [
    'surface with poles',
    { type: 'surface', x: 'sin(u) * cos(v)', y: 'sin(u) * sin(v)', z: 'cos(u)' },
    4 * PI,
    (4 * PI) / 3,
  ],
];

describe.each(SOLIDS)('the %s', (_, shape, area, volume) => {
  test('has its area and volume however it is placed, and is found to rounding', async () => {
    const real = (low: number, high: number): fc.Arbitrary<number> =>
      fc.integer({ min: 0, max: 1000 }).map((i) => low + (i * (high - low)) / 1000);
    const triple = fc.tuple(real(-3, 3), real(-3, 3), real(-3, 3));
    const property = fc.asyncProperty(fc.constantFrom(1, -1e-9, 1e9), triple, triple, async (scale, rotate, shift) => {
      const translate = shift.map((at) => 10 * scale * at);
      const layout = await layOut({ bodies: [solid({ ...shape, scale, rotate, translate })] });
      const found = measure(patchesIn(layout), 20);
      expect(found.area / scale ** 2 / area).toBeCloseTo(1, 9);
      expect(found.volume / Math.abs(scale) ** 3 / volume).toBeCloseTo(1, 10);
      expect(regionsAcross(layout, 1e-11 * Math.abs(scale))).toEqual(['-1,0,0']);
    });
    await fc.assert(property, { seed: 1, numRuns: 2 });
  });
});

describe('patches', () => {
  test('of a sphere and a torus are smooth', async () => {
    const patches = patchesIn(await layOut({ bodies: [solid(ball(0.5)), solid({ type: 'torus', radii: [1, 0.4] })] }));
    expect(new Set(patches.flatMap(({ folds, tips }) => [...folds, ...tips]))).toEqual(new Set([0]));
    expect(new Set(patches.map(({ shell }) => shell)).size).toBe(2);
  });

  test('of a cylinder fold at its rims, where the conditions change', async () => {
    const shape = { type: 'cylinder', from: [0, 0, 0], to: [0, 0, 1], radius: 1 };
    const layout = await layOut({ bodies: [{ ...solid(shape), sides: { top: 'neumann' } }] });
    expect(layout.faces!.map(({ name, condition }) => `${name} ${condition!.type}`)).toEqual([
      'bottom dirichlet',
      'top neumann',
      'mantle dirichlet',
    ]);
    expect(layout.faces![1].patches!()[0].sample(Float64Array.of(0), Float64Array.of(0)).position[2][0]).toBe(1);
    const edges = patchesIn(layout).flatMap(({ folds, borders }) =>
      folds.map((fold, i) => ({ fold, border: borders[i] })),
    );
    expect(edges.filter(({ border }) => border).length).toBe(16);
    for (const { fold, border } of edges) expect(fold).toBeCloseTo(border ? PI / 2 : 0, 6);
  });

  test('of a spindle have tips at its poles alone', async () => {
    const shape = { type: 'surface', x: '(1 - v^2) * cos(u)', y: '(1 - v^2) * sin(u)', z: '2 * v', v: [-1, 1] };
    const patches = patchesIn(await layOut({ bodies: [solid(shape)] }));
    expect(measure(patches, 30).volume).toBeCloseTo((32 * PI) / 15, 7);
    const tips = patches.flatMap((patch) => patch.tips.filter((tip) => tip > 0));
    expect(tips.map((tip) => tip.toFixed(4))).toEqual(Array(8).fill((PI / 4).toFixed(4)));
  });

  test('cover boxes in a box, too', async () => {
    const shape = { type: 'box', min: [0, 0, 0], max: [7, 2, 3], scale: [1, -1, 1] };
    const inner = { type: 'box', min: [1, -1.5, 1], max: [2, -1, 2] };
    const patches = patchesIn(await layOut({ domain: solid(shape), bodies: [solid(inner)] }));
    const { area, volume } = measure(patches, 2);
    expect(area).toBeCloseTo(82 + 4, 11);
    expect(volume).toBeCloseTo(42 + 0.5, 11);
    expect(new Set(patches.flatMap(({ folds }) => folds.map((fold) => fold.toFixed(6))))).toEqual(
      new Set(['0.000000', '1.570796']),
    );
  });
});

describe('a layout in space', () => {
  test('nests materials in any order', async () => {
    const layout = await layOut({
      domain: solid(cube(-4, 4)),
      bodies: [solid(ball(1)), glass(ball(3)), glass(cube(-1.5, 1.5))],
    });
    expect(locate(layout, ...[0, 1, 1.2, 1.5, 2, 3, 3.5, 4, 5, NaN].map((x) => [x, 0, 0]))).toEqual([
      -1, 2, 2, 1, 1, 0, 0, 0, -1, -1,
    ]);
    expect([...new Set(layout.faces!.map(({ inside, outside }) => `${inside} ${outside}`))]).toEqual([
      '0 undefined',
      'undefined 2',
      '1 0',
      '2 1',
    ]);
  });

  test('takes narrow gaps, a thin coat and linked rings', async () => {
    const link = { type: 'torus', radii: [1, 0.4] };
    await layOut({ bodies: [solid(ball(1)), solid(ball(1, [1.2 + 1e-6, 1.6, 0]))] });
    await layOut({ bodies: [solid(link), solid({ ...link, rotate: ['90 deg', 0, 0], translate: [1, 0, 0] })] });
    expect(locate(await layOut({ bodies: [solid(ball(1)), glass(ball(1.02))] }), [0, 1.01, 0])).toEqual([1]);
  });

  test.each<[Options, RegExp]>([
    [{ bodies: [solid(ball(1)), solid(ball(1, [1, 1, 0]))] }, /overlaps or touches bodies\[0\] near/],
    [{ bodies: [solid(ball(1)), solid(ball(1, [1.2, 1.6, 0]))] }, /touches bodies\[0\] near \(0.6, 0.8, 0\)/],
    [{ bodies: [glass(ball(1)), glass(ball(1))] }, /overlaps/],
    [{ bodies: [solid(cube(0, 1)), solid(cube(1, 2))] }, /touches/],
    [{ bodies: [solid(ball(1)), solid(ball(2))] }, /lies inside bodies\[1\]/],
    [{ domain: solid(cube(-1, 1)), bodies: [solid(ball(1))] }, /the boundary of the domain/],
    [{ domain: solid(ball(1)), bodies: [solid(ball(1, [3, 0, 0]))] }, /outside the domain/],
    [{ domain: solid(ball(1)), bodies: [glass(ball(2))] }, /outside the domain, or round it/],
    [{ bodies: [solid({ ...ring(2, 1), u: [0, 6] })] }, /is open/],
    [{ bodies: [solid({ ...ring(2, 1), u: [0, '4 * pi'] })] }, /itself/],
    [{ bodies: [solid({ ...ring(2, 1), z: 'sin(v) + (u > 1 and u < 2 ? 0.001 : 0)' })] }, /it jumps at/],
    [{ bodies: [solid(ring(1, 1.3))] }, /itself/],
    [{ bodies: [solid(ball(1e-9, [1e9, 0, 0]))] }, /rounding loses it/],
    [{ bodies: [solid({ type: 'torus', radii: [1, 1] })] }, /between 0 and the first/],
  ])('refuses %j', async (input, message) => {
    expect((await refusalOf(input)).message).toMatch(message);
  });
});
