import {
  type Condition,
  createRegistry,
  type Curve,
  type Edge,
  type Equation,
  type InputError,
  isInputError,
  isRefusal,
  type Layout,
  layouts,
  type Part,
  type Point2,
  pointsFrom,
  readChoice,
  shapes,
} from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { expect } from 'vitest';
import { geometryPlugin } from '../src/index.ts';

const registry = createRegistry([geometryPlugin]);

export type Options = Record<string, unknown>;

/** `file`, if given, is the text of whatever file the options name. */
export async function curveOf(options: Options, file = ''): Promise<Curve> {
  const host = { readFile: (): Uint8Array => new TextEncoder().encode(file) };
  const shape = (await readChoice(registry, shapes, options, { host })).create();
  if (!('curve' in shape)) throw new Error('Not a planar shape.');
  return shape.curve;
}

export interface Body {
  readonly shape: Options | Curve;
  readonly material?: string;
  readonly boundary?: string | null;
  readonly sides?: Record<string, string>;
}

export const solid = (shape: Body['shape']): Body => ({ shape });
export const glass = (shape: Body['shape']): Body => ({ shape, material: 'glass' });
export const disc = (x: number, y: number, radius: number): Options => ({ type: 'circle', center: [x, y], radius });
export const box = (left: number, bottom: number, right: number, top: number): Options => ({
  type: 'rectangle',
  min: [left, bottom],
  max: [right, top],
});
export const star = (arms: number, depth = 0.8): Options => ({
  type: 'curve',
  x: `(1 + ${depth} * cos(${arms} * t)) * cos(t)`,
  y: `(1 + ${depth} * cos(${arms} * t)) * sin(t)`,
});

/** The layout only hands conditions and equations on, so a label stands for each. */
async function partOf({ shape, material, boundary = 'soft', sides = {} }: Body, key: Part['key']): Promise<Part> {
  const condition = (type: string): Condition => ({ type }) as Condition;
  return {
    key,
    shape: { dimension: 2, curve: 'edges' in shape ? (shape as Curve) : await curveOf(shape) },
    sides: new Map(Object.entries(sides).map(([name, type]) => [name, condition(type)])),
    boundary: material || !boundary ? undefined : condition(boundary),
    material: material ? ({ type: material } as Equation) : undefined,
  };
}

export async function layOut(bodies: readonly Body[], domain?: Body): Promise<Layout> {
  const layout = registry
    .defaults(layouts)[0]
    .create()
    .build({
      dimension: 2,
      equation: { type: 'background' } as Equation,
      domain: domain && (await partOf(domain, ['domain'])),
      bodies: await Promise.all(bodies.map((body, index) => partOf(body, ['bodies', index]))),
    });
  if (isRefusal(layout)) throw new Error(layout.refused);
  return layout;
}

export async function refusalOf(work: Promise<unknown>): Promise<InputError> {
  try {
    await work;
  } catch (error) {
    if (isInputError(error)) return error;
    throw error;
  }
  throw new Error('It was not refused.');
}

export function regionsAt(layout: Layout, points: readonly (readonly number[])[]): number[] {
  return [...layout.locate(pointsFrom(points))];
}

export function pointAt(edge: Edge, t: number): Point2 {
  const { x, y } = edge.sample(Float64Array.of(t), 'start');
  return [edge.start[0] + x[0], edge.start[1] + y[0]];
}

/** The length of an edge and the area that it sweeps about a point, by a rule of the test's own. */
export function integrate(edge: Edge, [originX, originY]: Point2): { length: number; area: number } {
  const { nodes, weights } = gaussLegendre(20);
  const knots = [...Array.from({ length: 41 }, (_, i) => i / 40), ...(edge.breaks ?? [])].sort((a, b) => a - b);
  let length = 0;
  let area = 0;
  for (let k = 0; k + 1 < knots.length; k++) {
    const half = (knots[k + 1] - knots[k]) / 2;
    const { x, y, dx, dy } = edge.sample(
      nodes.map((node) => knots[k] + half * (1 + node)),
      'start',
    );
    for (let j = 0; j < nodes.length; j++) {
      const swept = (edge.start[0] - originX + x[j]) * dy[j] - (edge.start[1] - originY + y[j]) * dx[j];
      length += half * weights[j] * Math.hypot(dx[j], dy[j]);
      area += (half * weights[j] * swept) / 2;
    }
  }
  return { length, area };
}

export function areaOf({ edges }: Curve): number {
  return edges.reduce((sum, edge) => sum + integrate(edge, edges[0].start).area, 0);
}

export function expectNear(found: readonly number[], wanted: readonly number[], tolerance: number): void {
  expect(found.length).toBe(wanted.length);
  expect(Math.hypot(...found.map((value, i) => value - wanted[i]))).toBeLessThanOrEqual(tolerance);
}

/** What the contract promises of an edge. */
export function expectSoundEdge(edge: Edge): void {
  const { length } = integrate(edge, edge.start);
  const span = [edge.end[0] - edge.start[0], edge.end[1] - edge.start[1]];
  for (const from of ['start', 'end'] as const) {
    const sign = from === 'start' ? 1 : -1;
    const s = Float64Array.of(1, 0, 1e-40, 1e-17, 1e-12, 1e-8);
    const { x, y, dx, dy, ddx, ddy } = edge.sample(s, from);
    expectNear([sign * x[0], sign * y[0]], span, 1e-14 * length);
    for (let i = 1; i < s.length; i++) {
      const taylor = (first: number, second: number): number => s[i] * (sign * first + (s[i] * second) / 2);
      expectNear([x[i], y[i]], [taylor(dx[1], ddx[1]), taylor(dy[1], ddy[1])], 3e-13 * s[i] * Math.hypot(dx[1], dy[1]));
    }
  }
  for (const t of [0.003, 0.0411, 0.31, 0.77, 0.9951]) {
    const step = 1e-6;
    const ahead = edge.sample(Float64Array.of(t, t - step, t + step), 'start');
    const back = edge.sample(Float64Array.of(1 - t), 'end');
    const speed = length + Math.hypot(ahead.dx[0], ahead.dy[0]);
    const bend = speed + Math.hypot(ahead.ddx[0], ahead.ddy[0]);
    const slope = (values: Float64Array): number => (values[2] - values[1]) / (2 * step);
    expectNear([ahead.x[0] - back.x[0], ahead.y[0] - back.y[0]], span, 1e-14 * speed);
    expectNear([back.dx[0], back.dy[0]], [ahead.dx[0], ahead.dy[0]], 1e-13 * bend);
    expectNear([slope(ahead.x), slope(ahead.y)], [ahead.dx[0], ahead.dy[0]], 1e-7 * speed);
    expectNear([slope(ahead.dx), slope(ahead.dy)], [ahead.ddx[0], ahead.ddy[0]], 1e-6 * bend);
  }
}

export function expectSoundCurve({ edges, closed }: Curve): void {
  edges.forEach((edge, i) => {
    expectSoundEdge(edge);
    if (closed || i > 0) expect(edge.start).toEqual(edges.at(i - 1)?.end);
  });
}

/** The area of each region by Green's theorem. An unbounded one has minus the area of its holes. */
export function regionAreas({ regions, walls, bounds }: Layout): number[] {
  const areas = regions.map(() => 0);
  for (const { edge, inside, outside } of walls) {
    const { area } = integrate(edge, [bounds.min[0], bounds.min[1]]);
    if (inside !== undefined) areas[inside] += area;
    if (outside !== undefined) areas[outside] -= area;
  }
  return areas;
}

/** What the contract promises of a layout. */
export function expectSoundLayout(layout: Layout): void {
  const { walls, loops, vertices } = layout;
  const ends = vertices.flatMap(({ at, ends }) =>
    ends.map(({ wall, end }) => {
      expect(walls[wall].edge[end]).toEqual(at);
      return `${wall} ${end}`;
    }),
  );
  const wanted = walls.flatMap(({ periodic }, wall) => (periodic ? [] : [`${wall} start`, `${wall} end`]));
  expect(ends.sort()).toEqual(wanted.sort());
  for (const loop of loops.filter(({ closed }) => closed)) {
    const tips = loop.walls.map((wall, i) => {
      const { start, end } = walls[wall].edge;
      return loop.reversed?.[i] ? [end, start] : [start, end];
    });
    tips.forEach(([start], i) => expect(start).toEqual(tips.at(i - 1)?.[1]));
  }
  walls.forEach(({ edge, length, loop, inside = -1, outside = -1 }, wall) => {
    expect(loops[loop].walls).toContain(wall);
    expect(Math.abs(length / integrate(edge, edge.start).length - 1)).toBeLessThan(1e-6);
    const [x, y] = pointAt(edge, 0.43);
    const { dx, dy } = edge.sample(Float64Array.of(0.43), 'start');
    const beside = (side: number): number[] => [x + side * dy[0], y - side * dx[0]];
    expect(regionsAt(layout, [beside(1e-7), beside(-1e-7), [x, y]])).toEqual([
      outside,
      inside,
      outside < 0 ? inside : outside,
    ]);
  });
}
