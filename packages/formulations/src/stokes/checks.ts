// What a Stokes problem must satisfy to have a solution, and what its user should know of that solution.
import {
  along,
  type BoundarySystem,
  describePart,
  InputError,
  type Problem,
  scaled,
  type WallFunction,
} from '@huygens/core';
import { isDirichlet, isZero, sideOf } from '../walls.ts';
import { AXES, type Body } from './bodies.ts';

/** Forces that were rounded for a file may miss their balance by this share of their sizes. */
const IMBALANCE = 1e-6;

export function checkConditions({ layout: { walls, loops } }: Problem): void {
  for (const { loop, condition } of walls) {
    const { part, closed, walls: own } = loops[loop];
    const { type, value, components, free } = condition!;
    const name = describePart(part);
    const refusal = (cause: string, mend: string): InputError =>
      new InputError(cause, { key: [...part.key, 'boundary'], mend });
    if (!isDirichlet(condition!) || value.constant?.re !== 1 || !components)
      throw refusal(
        `Stokes flow cannot take the condition ${type} of ${name}.`,
        'Give a velocity with dirichlet, or a force and a torque with rigid.',
      );
    if (components.some(({ complex }) => complex))
      throw refusal(`The velocity on ${name} may be complex.`, 'Give real components.');
    if (free && !closed)
      throw refusal(`The rigid body ${name} is an open arc.`, 'Give it a closed shape, however thin.');
    if (free !== walls[own[0]].condition!.free)
      throw refusal(
        `The sides of ${name} differ, and rigid is for a whole body.`,
        'Remove sides. The slip may vary along the wall.',
      );
  }
}

export function checkNetFlux(
  { layout, domain, tolerance }: Problem,
  velocity: readonly WallFunction[],
): NonNullable<BoundarySystem['checkData']> {
  return (integrate) => {
    const sampled = (...place: Parameters<WallFunction>): ReturnType<WallFunction>[] =>
      velocity.map((component) => component(...place));
    const { sum, error } = integrate((wall, points, workspace) =>
      scaled(-sideOf(layout.walls[wall]), along(points.normal!, sampled(wall, points, workspace))),
    );
    const { absolute } = integrate((...place) => {
      const [x, y] = sampled(...place);
      return { re: x.re, im: y.re };
    });
    if (Math.abs(sum.re) <= error + Math.max(tolerance, 1e-13) * absolute) return;
    throw new InputError(
      `The given velocities carry a net flux of ${sum.re.toPrecision(3)} out of the region, and the fluid is incompressible.`,
      { key: [...domain!.key, 'boundary'], mend: 'Correct them so that as much flows in as flows out.' },
    );
  };
}

export function netForce(bodies: readonly Body[]): number[] {
  return AXES.map((axis) => bodies.reduce((sum, { free }) => sum + (free?.force[axis] ?? 0), 0));
}

/** Free bodies alone in open space, with what rounding leaves of their net force taken evenly from all. */
export function balanced({ tolerance }: Problem, bodies: readonly Body[]): { bodies: Body[]; remarks: string[] } {
  const net = netForce(bodies);
  const size = bodies.reduce((sum, { free }) => sum + Math.hypot(...free!.force), 0);
  const sum = `The forces on the bodies sum to (${net.map((part) => Number(part.toPrecision(3))).join(', ')})`;
  if (Math.hypot(...net) > Math.max(tolerance, IMBALANCE) * size) {
    throw new InputError(`${sum}, and in the open plane a net force gives no bounded flow (Stokes' paradox).`, {
      key: ['bodies'],
      mend: 'Make the forces cancel, or add a domain or a body with a given velocity, which takes up the rest.',
    });
  }
  return {
    bodies: bodies.map((body) => {
      const force = body.free!.force.map((part, axis) => part - net[axis] / bodies.length);
      return { ...body, free: { ...body.free!, force } };
    }),
    remarks: Math.hypot(...net) > tolerance * size ? [`${sum}: that much is taken evenly from them.`] : [],
  };
}

/** For given velocities in open space: a warning where the user may expect a drag. */
export function paradoxRemarks({ layout, incident }: Problem): string[] {
  const translates = layout.walls.some(
    ({ condition }) =>
      condition!.components!.every(({ constant }) => constant) &&
      condition!.components!.some(({ constant }) => !isZero(constant)),
  );
  if (!translates && incident.length === 0) return [];
  return [
    "In the open plane, bodies with given velocities carry the distant fluid with them, so their forces sum to zero and a uniform background has no effect (Stokes' paradox). For a drag, add a domain.",
  ];
}
