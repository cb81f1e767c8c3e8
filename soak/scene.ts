// Shapes put in place, at some scale and distance from the origin, and the points at which the field is asked for.
import type { Settings } from '@huygens/core';
import type { Point } from './formula.ts';
import type { Probing } from './problem.ts';
import type { Random } from './random.ts';
import type { Shape, ShapeMaker } from './shapes.ts';

export interface Frame {
  readonly origin: Point;
  /** The unit of length. */
  readonly length: number;
}

export interface Placed extends Shape, Frame {
  /** 1 for a body and -1 for the domain. */
  readonly side: number;
  readonly angle: number;
  /** From the shape's own coordinates to the problem's. */
  move(point: Point): Point;
}

export interface Scene extends Frame {
  readonly domain?: Placed;
  readonly bodies: readonly Placed[];
  /** The domain and the bodies. */
  readonly parts: readonly Placed[];
  /** No part is closer to another, in units of length. */
  readonly gap: number;
}

export function drawFrame({ pick, direction, between }: Random, dimension: number): Frame {
  const length = pick([1, 1, 1, 1e-9, 1e-4, 1e3, 1e9]) * pick([1, between(0.5, 2)]);
  const away = pick([0, 0, 3, 3, 100, 1e4]);
  return { length, origin: direction(dimension).map((x) => x * away * length) };
}

export function within({ origin, length }: Frame, point: Point): Point {
  return origin.map((x, axis) => x + length * point[axis]);
}

export function place(shape: Shape, frame: Frame, side: number, angle = 0): Placed {
  const { origin, length } = frame;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    ...shape,
    options: { ...shape.options, scale: length, ...(angle !== 0 && { rotate: angle }), translate: origin },
    origin,
    length,
    side,
    angle,
    move: ([x, y, z]) => within(frame, [cos * x - sin * y, sin * x + cos * y, z]),
  };
}

export function sceneOf(frame: Frame, parts: readonly Placed[], gap = 0.02): Scene {
  const [domain] = parts.filter(({ side }) => side < 0);
  return { ...frame, parts, domain, bodies: parts.filter(({ side }) => side > 0), gap };
}

/** The point of a turned curve that lies farthest along x, or against it. */
function tipOf(shape: Shape, angle: number, sign: number): Point {
  const { move } = place(shape, { origin: [0, 0], length: 1 }, 1, angle);
  const points = Array.from({ length: 1800 }, (_, index) => move(shape.wall(index / 1800, 0)));
  return points.reduce((tip, point) => (sign * point[0] > sign * tip[0] ? point : tip));
}

export interface SceneRequest {
  readonly shapes: readonly ShapeMaker[];
  readonly bounded: boolean;
  readonly bodies: number;
  readonly dimension?: number;
  readonly leastGap?: number;
}

/** A domain with at most one small body off its centre, or a row of bodies. In the plane their tips face each other. */
export function drawScene(
  random: Random,
  { shapes, bounded, bodies, dimension = 2, leastGap = 0.1 }: SceneRequest,
): Scene {
  const frame = drawFrame(random, dimension);
  const drawn = Array.from({ length: bodies + Number(bounded) }, () => ({
    shape: random.pick(shapes)(random),
    angle: random.between(0, 2 * Math.PI),
  }));
  const put = (index: number, centre: Point, size: number, side: number): Placed =>
    place(drawn[index].shape, { origin: within(frame, centre), length: size * frame.length }, side, drawn[index].angle);
  if (bounded) return sceneOf(frame, [put(0, [0, 0, 0], 1, -1), ...(bodies ? [put(1, [0.12, 0, 0], 0.1, 1)] : [])]);
  const gap = random.spread(leastGap, 1);
  let centre: Point = [0, 0, 0];
  const tip = (index: number, sign: number): Point =>
    dimension === 2 ? tipOf(drawn[index].shape, drawn[index].angle, sign) : [sign, 0, 0];
  const row = drawn.map((_, index) => {
    if (index > 0) {
      const [before, own] = [tip(index - 1, 1), tip(index, -1)];
      centre = before.map((x, axis) => centre[axis] + x - own[axis] + (axis === 0 ? gap : 0));
    }
    return put(index, centre, 1, 1);
  });
  return sceneOf(frame, row, gap);
}

/** A place for a singularity of the field: inside a body, or outside the domain. */
export function poleOf(part: Placed, { between, direction }: Random): Point {
  const dimension = part.origin.length;
  const core = (part.side > 0 && part.core?.(between(0, 1))) || [0, 0, 0];
  const reach = part.side > 0 ? between(0, dimension === 2 ? 0.2 : 0.1) : between(dimension === 2 ? 1.15 : 2, 2.5);
  return part.move(direction(dimension).map((x, axis) => core[axis] + reach * x));
}

function nearWall(part: Placed, gap: number, { between, chance, pick, spread }: Random): Point {
  let s = between(0, 1);
  if (part.corners && chance(0.15)) s = Math.floor(s * part.corners) / part.corners + spread(1e-6, 1e-2);
  const stretch = 1 + part.side * pick([0, spread(1e-13, 1e-5), spread(1e-5, Math.min(gap / 2, 0.05))]);
  const core = part.core?.(s) ?? [0, 0, 0];
  return part.move(part.wall(s, between(0, 1)).map((x, axis) => core[axis] + stretch * (x - core[axis])));
}

function inTheOpen(scene: Scene, { between, direction, spread }: Random): Point {
  const [x, ...rest] = direction(scene.origin.length);
  const reach = scene.domain ? between(0.02, 0.22) : spread(2, 20);
  const clear = [-Math.abs(x), ...rest].map((part) => reach * part);
  return within(scene, scene.bodies.length > 1 ? clear.with(0, clear[0] - 1) : clear);
}

/** One point, where two solves most easily agree by chance; or a few in the open; or those and some at each wall. */
export function drawProbing(random: Random, scene: Scene, gradients = 0.6): Probing {
  const [open, near] = random.pick([
    [1, 0],
    [3, 0],
    [2, 1],
    [2, 4],
    [2, 4],
  ]);
  const points = [
    ...Array.from({ length: open }, () => inTheOpen(scene, random)),
    ...scene.parts.flatMap((part) => Array.from({ length: near }, () => nearWall(part, scene.gap, random))),
  ];
  return { points, gradient: random.chance(gradients) };
}

export function onWalls({ parts }: Scene): Point[] {
  return parts.flatMap(({ move, wall }) =>
    Array.from({ length: 8 }, (_, i) => move(wall((i + 0.3) / 8, (i + 0.5) / 8))),
  );
}

/** The keys `domain` and `bodies`, with what `dress` gives for each part beside its shape. */
export function partsOf({ domain, bodies }: Scene, dress: (part: Placed) => Settings): Settings {
  const entry = (part: Placed): Settings => ({ shape: part.options, ...dress(part) });
  return { domain: domain && entry(domain), bodies: bodies.map(entry) };
}
