import type { Curve, Point2 } from '@huygens/core';
import { expect, test } from 'vitest';
import {
  areaOf,
  curveOf,
  expectNear,
  expectSoundCurve,
  expectSoundLayout,
  layOut,
  type Options,
  pointAt,
  refusalOf,
  solid,
} from './helpers.ts';

const { PI, cos, sin } = Math;
const rows = (points: readonly Point2[], separator = ' '): string =>
  points.map((point) => point.join(separator)).join('\n');
const read = (file: string, options: Options = {}): Promise<Curve> =>
  curveOf({ type: 'points', file: 'outline.dat', ...options }, file);
const sampled = (count: number, at: (share: number) => Point2): Point2[] =>
  Array.from({ length: count + 1 }, (_, i) => at(i / count));

/** The half thickness of NACA 0012. A last coefficient of 0.1015 leaves the tail blunt, and 0.1036 closes it. */
function naca(x: number, last: number): Point2 {
  return [x, 0.6 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - last * x ** 4)];
}
const nacaArea = (last: number): number => 1.2 * ((0.2969 * 2) / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - last / 5);
const surface = (last: number): Point2[] => sampled(40, (share) => naca((1 - cos(PI * share)) / 2, last));
const mirror = (points: readonly Point2[]): Point2[] => points.map(([x, y]) => [x, -y]);
const selig = (upper: readonly Point2[]): string =>
  `NACA 0012\n${rows([...upper.toReversed(), ...mirror(upper).slice(1)])}\n`;
const lednicer = (upper: readonly Point2[], counts: string): string =>
  `NACA 0012\n ${counts}\n\n${rows(upper)}\n\n${rows(mirror(upper))}\n`;

test('a smooth outline converges at fourth order, through its points', async () => {
  const errors = [];
  for (const count of [40, 80]) {
    const points = sampled(count, (share) => [2 * cos(2 * PI * share), sin(2 * PI * share)]);
    const curve = await read(`x,y\n${rows(points, ',')}`);
    const [edge] = curve.edges;
    expectSoundCurve(curve);
    expect([curve.edges.length, edge.breaks?.length]).toEqual([1, count - 1]);
    edge.breaks?.forEach((t, i) => expectNear(pointAt(edge, t), points[i + 1], 1e-14));
    const { dx, dy, ddx, ddy } = edge.sample(Float64Array.of(0, 1), 'start');
    expectNear([dx[0], dy[0], ddx[0], ddy[0]], [dx[1], dy[1], ddx[1], ddy[1]], 1e-10);
    errors.push(Math.abs(areaOf(curve) - 2 * PI));
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.8);
  expect(errors[1]).toBeLessThan(1e-5);
});

test('corners are kept, wherever the file starts and whichever way it winds', async () => {
  const halfDisc = [
    ...sampled(60, (share) => [cos(PI * share), sin(PI * share)]),
    ...sampled(4, (share) => [2 * share - 1, 0]).slice(1, -1),
  ];
  for (const points of [halfDisc, halfDisc.toReversed(), [...halfDisc.slice(17), ...halfDisc.slice(0, 17)]]) {
    const curve = await read(rows(points));
    expectSoundCurve(curve);
    expect(curve.edges.map(({ start }) => start[0]).sort()).toEqual([-1, 1]);
    expect(areaOf(curve)).toBeCloseTo(PI / 2, 6);
  }
});

test('a slight kink among smooth neighbours is a corner, unless cornerAngle says otherwise', async () => {
  const top = sampled(10, (share) => [1 - share, 0.1 * Math.min(share, 1 - share)]);
  expect(areaOf(await read(selig(top.toReversed())))).toBeCloseTo(0.05, 14);
  expect((await read(selig(top.toReversed()), { cornerAngle: '20 deg' })).edges.length).toBe(2);
  expect((await read(selig(top.toReversed()), { cornerAngle: 0 })).edges.length).toBe(20);
});

test.each([
  ['blunt', 0.1015, 2],
  ['sharp', 0.1036, 1],
])("a %s aerofoil is the same in Selig's and Lednicer's layouts", async (_, last, edges) => {
  const curves = [await read(selig(surface(last))), await read(lednicer(surface(last), '41.  41.'))];
  for (const curve of curves) {
    expectSoundCurve(curve);
    expectSoundLayout(await layOut([solid(curve)]));
    expect(curve.edges.length).toBe(edges);
    expect(Math.abs(areaOf(curve) - nacaArea(last))).toBeLessThan(2e-7);
  }
  expect(pointAt(curves[0].edges[0], 0.3)).toEqual(pointAt(curves[1].edges[0], 0.3));
});

test('the round nose of a coarse table is no corner', async () => {
  const stations = [0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100];
  expect((await read(selig(stations.map((x) => naca(x / 100, 0.1015))))).edges.length).toBe(2);
});

test('columns are found by their names, and whole numbers are not mistaken for counts', async () => {
  expect((await read('id,y,x\n1,0,5\n2,0,7\n3,1,5')).edges[0].start).toEqual([5, 0]);
  expect(areaOf(await read('2 2\n4 2\n4 4\n2 4\n2 2'))).toBeCloseTo(4, 13);
});

test.each([
  [lednicer(surface(0.1015), '41. 40.'), /Lednicer's counts, 41 and 40/, 2],
  ['1 0 0\n2 1 0\n3 0 1', /3 numbers each/, 1],
  ['0 0\n1 1\n1 1', /three different points/, 3],
])('a faulty file is refused at its line', async (file, message, line) => {
  const error = await refusalOf(read(file));
  expect(error.message).toMatch(message);
  expect([error.file, error.line]).toEqual(['outline.dat', line]);
});
