import type { Layout, Mesh } from '@huygens/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { MeshOptions } from '../src/mesh/options.ts';
import { triangulate } from '../src/mesh/triangulate.ts';
import {
  accepted,
  anglesOf,
  block,
  checkMesh,
  cornersOf,
  disc,
  glass,
  layOut,
  leastJacobian,
  measureOf,
  measures,
  pointAt,
  slivers,
  solid,
} from './mesh-checks.ts';

type Options = Record<string, unknown>;

const frames = [2.5, 3].map((half) => ({ min: [-half, -half], max: [half, half] }));
const polygon = (...vertices: number[][]): Options => ({ type: 'polygon', vertices });

function checked(layout: Layout, options: MeshOptions): Mesh {
  const mesh = accepted(triangulate(layout, { frames, maxCells: 20_000, ...options }));
  checkMesh(mesh, layout);
  expect(leastJacobian(mesh, layout)).toBeGreaterThan(0.2);
  return mesh;
}

function expectAreas(mesh: Mesh, layout: Layout, areas: readonly number[]): void {
  const [straight, curved] = [measures(mesh), slivers(mesh, layout)];
  areas.forEach((area, region) => expect((straight[region] + curved[region]) / area).toBeCloseTo(1, 6));
}

/** The distance from the origin and the size of each cell. */
function sizesOf(mesh: Mesh): { radius: number; size: number }[] {
  return Array.from(mesh.region, (_, cell) => {
    const [a, b, c] = cornersOf(mesh, cell).map((vertex) => pointAt(mesh, vertex));
    const radius = Math.hypot(a[0] + b[0] + c[0], a[1] + b[1] + c[1]) / 3;
    return { radius, size: Math.sqrt((4 * measureOf(mesh, cell)) / Math.sqrt(3)) };
  });
}

const { PI } = Math;
const same = (t: number): number => t;
const star =
  (wave: typeof same) =>
  (t: number): number =>
    (1 + Math.cos(5 * t) / 2) * wave(t);

test.each<[string, Options | undefined, Options[], number[]]>([
  ['a thin ellipse', { type: 'ellipse', axes: [1, 0.01] }, [], [0.01 * PI]],
  [
    'a star',
    undefined,
    [glass({ type: 'curve', x: star(Math.cos), y: star(Math.sin) })],
    [36 - 1.125 * PI, 1.125 * PI],
  ],
  ['discs that nearly touch', undefined, [solid(disc(-1.0001, 0, 1)), glass(disc(1, 0, 1))], [36 - 2 * PI, PI]],
  [
    'a speck between a chord and its arc',
    disc(0, 0, 1),
    [glass(disc(-0.5994, 0.7992, 5e-4))],
    [PI * (1 - 25e-8), 25e-8 * PI],
  ],
  ['a thin coat', disc(0, 0, 1), [solid({ ...disc(0, 0, 0.99), rotate: 1 })], [0.0199 * PI]],
  ['a thin plate', undefined, [solid(block([-1, 0], [1, 1e-5], { rotate: 0.3 }))], [36 - 2e-5]],
  ['junctions', block([0, 0], [3, 2]), [glass(block([0, 0], [3, 1])), glass(block([1, 1], [2, 2]))], [2, 3, 1]],
])('fills %s with cells of good shape', async (_, domain, bodies, areas) => {
  const layout = await layOut(domain, bodies);
  const mesh = checked(layout, { size: 0.5 });
  expect(anglesOf(mesh).least).toBeGreaterThan(25.99);
  expectAreas(mesh, layout, areas);
});

test.each([0.3, 1e-2, 1e-6])('leaves thin cells, and no flat ones, in wedges of %f', async (angle) => {
  const wedges = [polygon([0, 0], [1, 0], [0.7, angle]), polygon([0, 0], [0.7, angle], [0.5, 2 * angle])];
  const layout = await layOut(block([-1, -1], [2, 1]), wedges.map(glass));
  const mesh = checked(layout, { size: 0.3 });
  expect(mesh.count).toBeLessThan(1000);
  expect(anglesOf(mesh).largest).toBeLessThan(130);
  expectAreas(mesh, layout, [6 - 0.95 * angle, 0.5 * angle, 0.45 * angle]);
});

test('keeps curved cells valid in a crescent', async () => {
  const pieces = [1, 1.01].map((top) => ({ x: same, y: (t: number): number => top * (1 - t * t), range: [-1, 1] }));
  const layout = await layOut({ type: 'path', pieces });
  expectAreas(checked(layout, { size: 1 }), layout, [0.04 / 3]);
});

test('opens a slit, save at its tips', async () => {
  const layout = await layOut(undefined, [
    solid({ type: 'arc', x: same, y: (t: number): number => t * t, range: [-1, 1] }),
  ]);
  const mesh = checked(layout, { size: 0.5 });
  const places = new Set(Array.from({ length: mesh.vertices.count }, (_, vertex) => pointAt(mesh, vertex).join()));
  const onSlit = mesh.facets.side.filter((side) => side >= 0).length;
  expect(mesh.vertices.count - places.size).toBe(onSlit / 2 - 1);
});

test('conforms to inner frames, and has the given points as vertices', async () => {
  const points = [
    [1.7, 0.1],
    [1.7, 0.1],
    [0.6, 0.8],
    [2.5, 0.123],
    [1 + 1e-7, 0],
  ];
  const layout = await layOut(undefined, [solid(disc(0, 0, 1))]);
  const mesh = checked(layout, { size: 0.6, points: [...points, [0, 0], [9, 9]].map((at) => ({ at })) });
  const [x, y] = mesh.vertices.position;
  for (const at of points)
    expect(Math.min(...x.map((_, i) => Math.hypot(x[i] - at[0], y[i] - at[1])))).toBeLessThan(1e-14);
  const within = [...mesh.region.keys()].filter((cell) =>
    cornersOf(mesh, cell).every((i) => Math.max(Math.abs(x[i]), Math.abs(y[i])) <= 2.5),
  );
  expect(within.reduce((sum, cell) => sum + measureOf(mesh, cell), 0) + slivers(mesh, layout)[0]).toBeCloseTo(
    25 - PI,
    9,
  );
});

test('grades toward a corner by the power that is asked for', async () => {
  const layout = await layOut(polygon([0, 0], [1, 0], [1, 1], [-1, 1], [-1, -1], [0, -1]));
  const corners: MeshOptions['corners'] = ({ at }) =>
    Math.hypot(...at) === 0 ? { exponent: 0.5, radius: 1 } : undefined;
  const cells = sizesOf(checked(layout, { size: 0.08, corners }));
  const ratios = cells
    .filter(({ radius }) => radius > 0.05)
    .map(({ radius, size }) => size / (0.08 * Math.min(1, radius) ** 0.5));
  expect([Math.min(...ratios) > 0.55, Math.max(...ratios) < 1.3]).toEqual([true, true]);
  expect(Math.min(...cells.map(({ radius }) => radius))).toBeLessThan(0.08 ** 2);
});

test('limits the growth of a size that jumps', async () => {
  const size = (_: number, x: number, y: number): number => (Math.hypot(x, y) < 0.3 ? 0.03 : 0.4);
  const cells = sizesOf(checked(await layOut(block([-2, -2], [2, 2])), { size, gradation: 0.15 }));
  expect(Math.max(...cells.map((cell) => cell.size / (0.03 + 0.15 * Math.max(0, cell.radius - 0.3))))).toBeLessThan(
    1.5,
  );
});

test('takes any units and offsets, and repeats itself', async () => {
  const meshIn = async (scale: number): Promise<Mesh> =>
    checked(await layOut({ type: 'ellipse', axes: [2, 1], scale, translate: [1e6 * scale, 0] }), {
      size: 0.25 * scale,
    });
  const plain = await meshIn(1);
  expect(await meshIn(1)).toEqual(plain);
  for (const scale of [1e-9, 1e9]) expect((await meshIn(scale)).count / plain.count).toBeCloseTo(1, 1);
});

test('fills random polygons', async () => {
  const spokes = fc.array(fc.tuple(fc.integer({ min: 1, max: 99 }), fc.integer({ min: 2, max: 200 })), {
    minLength: 5,
    maxLength: 12,
  });
  const holds = async (given: [number, number][]): Promise<void> => {
    const vertices = given.map(([turn, reach], i) =>
      [Math.cos, Math.sin].map((f) => (reach / 100) * f((2 * PI * (i + turn / 100)) / given.length)),
    );
    const area = vertices.reduce(
      (sum, [x, y], i) => sum + (vertices.at(i - 1)![0] * y - vertices.at(i - 1)![1] * x) / 2,
      0,
    );
    const layout = await layOut(undefined, [glass(polygon(...vertices))]);
    const mesh = checked(layout, { size: 1 });
    expectAreas(mesh, layout, [36 - area, area]);
    expect(anglesOf(mesh).largest).toBeLessThan(140);
  };
  await fc.assert(fc.asyncProperty(spokes, holds), { seed: 2, numRuns: 12 });
});

test('refuses too many cells, and open space with no frame round it', async () => {
  const layout = await layOut(undefined, [solid(disc(0, 0, 2.7))]);
  expect(triangulate(layout, { size: 1, frames })).toEqual({ refused: expect.stringContaining('frames') as unknown });
  for (const size of [1e-9, 0.01, (): number => 0.05]) {
    expect(triangulate(layout, { size, frames: frames.slice(1), maxCells: 2000 })).toEqual({
      refused: 'the mesh would have more than 2000 cells',
    });
  }
});
