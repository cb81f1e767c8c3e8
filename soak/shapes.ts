// Shapes within the unit ball. All but the torus hold the ball of radius 1/4, and are seen whole from its centre.
import type { Settings } from '@huygens/core';
import type { Point } from './formula.ts';
import type { Random } from './random.ts';

export interface Shape {
  readonly options: Settings;
  /** A point of the wall, for two parameters from 0 to 1. A curve uses the first. */
  wall(s: number, t: number): Point;
  /** A point well inside, from which that point of the wall is seen. The origin if left out. */
  core?(s: number): Point;
  /** Its corners lie at the multiples of 1 over this. */
  readonly corners?: number;
  readonly sides?: readonly string[];
  /** Whether its centroid is the origin. */
  readonly centred?: boolean;
}

export type ShapeMaker = (random: Random) => Shape;

const TURN = 2 * Math.PI;

export function polygon(vertices: readonly Point[], centred = false): Shape {
  const { length } = vertices;
  return {
    options: { type: 'polygon', vertices },
    wall(s) {
      const side = Math.floor(s * length);
      const [a, b] = [vertices[side % length], vertices[(side + 1) % length]];
      return a.map((x, axis) => x + (s * length - side) * (b[axis] - x));
    },
    corners: length,
    sides: vertices.map((_, side) => `${side + 1}`),
    centred,
  };
}

function oval(options: Settings, b: number): Shape {
  return { options, wall: (s) => [Math.cos(TURN * s), b * Math.sin(TURN * s)], centred: true };
}

export const circle = (): Shape => oval({ type: 'circle', radius: 1 }, 1);

const ellipse: ShapeMaker = ({ between }) => {
  const b = between(0.3, 0.9);
  return oval({ type: 'ellipse', axes: [1, b] }, b);
};

const star: ShapeMaker = ({ between, pick }) => {
  const [depth, arms] = [between(0.05, 0.25), pick([3, 4, 5, 7])];
  const radius = `(0.75 + ${depth} * cos(${arms} * t))`;
  return {
    options: { type: 'curve', x: `${radius} * cos(t)`, y: `${radius} * sin(t)` },
    wall: (s) => [Math.cos, Math.sin].map((f) => (0.75 + depth * Math.cos(TURN * arms * s)) * f(TURN * s)),
    centred: true,
  };
};

const kite: ShapeMaker = () => ({
  options: { type: 'curve', x: '0.48 * cos(t) + 0.3 * cos(2 * t) - 0.2', y: '0.7 * sin(t)' },
  wall: (s) => [0.48 * Math.cos(TURN * s) + 0.3 * Math.cos(2 * TURN * s) - 0.2, 0.7 * Math.sin(TURN * s)],
});

const convex: ShapeMaker = ({ between, pick }) => {
  const length = pick([3, 4, 5]);
  const angles = Array.from({ length }, (_, i) => (TURN * (i + between(-0.1, 0.1))) / length);
  return polygon(angles.map((angle) => [Math.cos(angle), Math.sin(angle)]));
};

const oblong: ShapeMaker = ({ between }) => {
  const b = between(0.3, 0.6);
  return polygon(
    [
      [-0.8, -b],
      [0.8, -b],
      [0.8, b],
      [-0.8, b],
    ],
    true,
  );
};

const ell: ShapeMaker = () =>
  polygon([
    [-0.5, -0.5],
    [0.8, -0.5],
    [0.8, 0.3],
    [0.3, 0.3],
    [0.3, 0.8],
    [-0.5, 0.8],
  ]);

const drop: ShapeMaker = () => ({
  options: { type: 'curve', x: '1.6 * sin(t / 2) - 0.95', y: '-0.6 * sin(t)' },
  wall: (s) => [1.6 * Math.sin(Math.PI * s) - 0.95, -0.6 * Math.sin(TURN * s)],
  corners: 1,
});

function ovoid(options: Settings, axes: Point): Shape {
  return {
    options,
    wall(s, t) {
      const across = 2 * Math.sqrt(t * (1 - t));
      return [across * Math.cos(TURN * s), across * Math.sin(TURN * s), 2 * t - 1].map((x, axis) => x * axes[axis]);
    },
  };
}

export const sphere = (): Shape => ovoid({ type: 'sphere', radius: 1 }, [1, 1, 1]);

const ellipsoid: ShapeMaker = ({ between }) => {
  const axes = [1, between(0.6, 0.9), between(0.6, 0.9)];
  return ovoid({ type: 'ellipsoid', axes }, axes);
};

const torus: ShapeMaker = () => {
  const ring = (radius: number, s: number, z: number): Point => [
    radius * Math.cos(TURN * s),
    radius * Math.sin(TURN * s),
    z,
  ];
  return {
    options: { type: 'torus', radii: [0.65, 0.35] },
    wall: (s, t) => ring(0.65 + 0.35 * Math.cos(TURN * t), s, 0.35 * Math.sin(TURN * t)),
    core: (s) => ring(0.65, s, 0),
  };
};

/** The unit ball of a norm, shrunk to fit. */
function ballOf(options: Settings, sides: readonly string[], norm: (point: Point) => number): Shape {
  const round = sphere();
  return { options, sides, wall: (s, t) => round.wall(s, t).map((x, _, point) => (0.5 * x) / norm(point)) };
}

export const box = (): Shape =>
  ballOf({ type: 'box', min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] }, ['left', 'top'], (point) =>
    Math.max(...point.map(Math.abs)),
  );

const cylinder: ShapeMaker = () =>
  ballOf({ type: 'cylinder', from: [0, 0, -0.5], to: [0, 0, 0.5], radius: 0.5 }, ['top'], ([x, y, z]) =>
    Math.max(Math.hypot(x, y), Math.abs(z)),
  );

export const SMOOTH: readonly ShapeMaker[] = [circle, ellipse, star, kite];
export const CORNERED: readonly ShapeMaker[] = [convex, oblong, ell, drop];
export const ROUND_SOLIDS: readonly ShapeMaker[] = [sphere, ellipsoid];
export const OTHER_SOLIDS: readonly ShapeMaker[] = [torus, box, cylinder];
