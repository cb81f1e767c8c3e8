// The bodies of a Stokes problem: their rigid motions, and the loads that are reported for them.
import {
  type BoundarySystem,
  type Condition,
  type Constant,
  constantValues,
  largest,
  type Load,
  type Loop,
  type PerWall,
  type Points,
  type Problem,
  type Values,
  type WallFunction,
} from '@huygens/core';
import { complex } from '@huygens/numerics';
import { type Inertia, inertiaOf } from './inertia.ts';

export const AXES = [0, 1];

export interface Body extends Inertia {
  readonly walls: readonly number[];
  readonly closed: boolean;
  readonly free: Condition['free'];
}

/** In the order of the problem's `bodies`. */
export function bodiesOf({ layout, bodies }: Problem): Body[] {
  const loopOf = new Map<unknown, Loop>(layout.loops.map((loop) => [loop.part, loop]));
  return bodies.map((part) => {
    const loop = loopOf.get(part)!;
    const { walls, closed } = loop;
    return { ...inertiaOf(layout, loop), walls, closed, free: layout.walls[walls[0]].condition!.free };
  });
}

/** One component of the velocity of a rotation about a point of a body. */
function rotation({ origin }: Body, about: readonly number[], speed: number, axis: number, points: Points): Values {
  const other = 1 - axis;
  const [position, residue] = [points.position[other], points.residue?.[other]];
  const factor = axis === 0 ? -speed : speed;
  return { re: position.map((x, i) => factor * (x - origin[other] - about[other] + (residue ? residue[i] : 0))) };
}

function uniform(value: number): WallFunction {
  return (_, { count }) => constantValues(count, value);
}

/**
 * Three unknowns for a free body: its velocity at the middle of its outline, and its angular velocity times its radius.
 * A rigid density has no double layer outside the body, so it is free to be tied to them, as Power and
 * Miranda do. The factor 1/4 puts the new eigenvalues at 1/2, among all the others.
 */
export function rigidMotions(body: Body, firstConstant: number): Constant[] {
  const { walls, length, middle, radius } = body;
  const turning =
    (size: number, axis: number): WallFunction =>
    (_, points) =>
      rotation(body, middle, size / radius, axis, points);
  const motions = [
    { axes: [0], shape: uniform },
    { axes: [1], shape: uniform },
    { axes: AXES, shape: turning },
  ];
  return motions.map(({ axes, shape }, index) => ({
    walls,
    columns: axes.map((axis) => ({ equation: axis, factor: shape(-1, axis) })),
    integrals: axes.map((axis) => ({ density: axis, weight: shape(1 / (4 * length), axis) })),
    constants: [{ constant: firstConstant + index, factor: complex(1) }],
    data: complex(0),
  }));
}

/** One component of the smoothest force per length that has a free body's force and torque, times a factor. */
export function spreadLoad(body: Body, factor: number, axis: number, points: Points): Values {
  const { free, length, centroid, middle, radius } = body;
  const { force, torque } = free!;
  const aboutMiddle = torque + (centroid[0] - middle[0]) * force[1] - (centroid[1] - middle[1]) * force[0];
  const { re } = rotation(body, middle, (factor * aboutMiddle) / (length * radius ** 2), axis, points);
  return { re: re.map((turning) => turning + (factor * force[axis]) / length) };
}

/**
 * A double layer exerts no force or torque, so those on a body are the opposite of what its single layers put on the
 * fluid. `layers` gives the first of the two densities of each, and its factor on each wall.
 */
export function loadsOf(
  { equation }: Problem,
  bodies: readonly Body[],
  layers: readonly { density: number; single: PerWall }[],
): NonNullable<BoundarySystem['loads']> {
  const viscosity = equation.conductivity.re;
  const lever = bodies.reduce((most, { radius }) => Math.max(most, radius), 0);
  return (integrate, constants) => {
    const count = bodies.length;
    const [force, torque, velocity, spin] = [2, 1, 2, 1].map((width) => new Float64Array(width * count));
    let constant = 0;
    bodies.forEach((body, index) => {
      const { walls, centroid, middle, radius } = body;
      for (const { density, single } of layers.filter(({ single }) => single[walls[0]])) {
        const factor = -viscosity * single[walls[0]]!.re;
        for (const axis of AXES) {
          const arm: WallFunction = (_, points) => rotation(body, centroid, factor, axis, points);
          force[axis * count + index] += integrate(density + axis, walls, uniform(factor)).re;
          torque[index] += integrate(density + axis, walls, arm).re;
        }
      }
      if (!body.free) return;
      const [x, y, turning] = constants.slice(constant, (constant += 3)).map(({ re }) => re);
      spin[index] = turning / radius;
      velocity[index] = x - spin[index] * (centroid[1] - middle[1]);
      velocity[count + index] = y + spin[index] * (centroid[0] - middle[0]);
    });
    const given = bodies.map(({ free }) => Boolean(free));
    const [loads, motions] = [
      Math.max(largest({ re: force }), largest({ re: torque }) / lever),
      Math.max(largest({ re: velocity }), largest({ re: spin }) * lever),
    ];
    const all: Load[] = [
      { name: 'force', values: { re: force }, unit: viscosity, size: loads },
      { name: 'torque', values: { re: torque }, unit: viscosity * lever, size: loads * lever },
      { name: 'velocity', values: { re: velocity }, unit: 1, size: motions, given },
      { name: 'angularVelocity', values: { re: spin }, unit: 1 / lever, size: motions / lever, given },
    ];
    return all.filter((load) => load.given?.includes(true) ?? true);
  };
}
