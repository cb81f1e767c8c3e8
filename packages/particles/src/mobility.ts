// From forces to velocities.
import { type Condition, constantData, equations, pointsFrom } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { largestForce, largestMove, type Model, netForce, type Vector } from './model.ts';
import type { Question, Solves } from './solves.ts';

/** Velocities are measured against this share of force / viscosity, where all are smaller. */
const LEAST_SPEED = 1e-3;

export interface Velocities {
  readonly particles: Vector;
  readonly tracers: Vector;
}

/** The default drags are those of a disc under a torque, 4πμa², and the same at its rim. */
export function dragged({ species, viscosity, drag }: Model, forces: Vector): Vector {
  return forces.map((force, at) => {
    if (at % 3 < 2) return force / (drag.translation ?? 4 * Math.PI * viscosity);
    const { long, short } = species[(at - 2) / 3];
    return force / (drag.rotation ?? 2 * Math.PI * viscosity * (long ** 2 + short ** 2));
  });
}

/** Stokes flow round rigid particles under these forces. */
export function flowQuestion({ model, setting }: Solves, forces: Vector, tracers: Vector): Question<Velocities> {
  const { species, clamped, viscosity, tolerance } = model;
  const count = species.length;
  // Free particles have no net force but the error of the stress, which no flow in the plane could carry.
  const excess = clamped.includes(true) ? [0, 0] : netForce(forces).map((sum) => sum / count);
  const zero = constantData(0);
  const still: Condition = {
    type: 'dirichlet',
    value: constantData(1),
    derivative: complex(0),
    data: zero,
    components: [zero, zero],
  };
  const points = pointsFrom(Array.from({ length: tracers.length / 2 }, (_, at) => tracers.slice(2 * at, 2 * at + 2)));
  return {
    equation: setting.choose(equations, { type: 'stokes', viscosity }).create(),
    condition(particle) {
      const force = excess.map((share, axis) => forces[3 * particle + axis] - share);
      return clamped[3 * particle]
        ? still
        : { ...still, type: 'rigid', free: { force, torque: forces[3 * particle + 2] } };
    },
    nodes: ({ long, short }) => 8 - Math.log(tolerance) / Math.atanh(Math.min(short / long, 0.9)),
    async measure(field, context) {
      const loads = await field.loads!(context);
      const [moving, turning] = ['velocity', 'angularVelocity'].map(
        (key) => loads.find(({ name }) => name === key)!.values.re,
      );
      const { re } = (await field.sample(points, 0, false, context)).value;
      return {
        particles: species.flatMap((_, particle) => [moving[particle], moving[count + particle], turning[particle]]),
        tracers: tracers.map((_, at) => re[(at % 2) * points.count + (at >> 1)]),
      };
    },
    governed: ({ particles }) => particles,
    relative: (change, { particles }) =>
      largestMove(model, change) /
      Math.max(largestMove(model, particles), (LEAST_SPEED * largestForce(model, forces)) / viscosity),
  };
}
