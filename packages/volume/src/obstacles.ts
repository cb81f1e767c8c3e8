// What the volume equation cannot take, and what to do then.
import {
  describePart,
  type ElectromagneticMedium,
  isRefusal,
  type KeyPath,
  type Layout,
  type Part,
  type Primitive,
  type Problem,
} from '@huygens/core';
import { magnitude, plus, times } from '@huygens/numerics';
import { COINCIDENT, dot, type Vector } from './cells.ts';

const SAME = 1e-12;
const USE_SURFACES = 'Use the discretization boundary, with uniform materials.';

export interface Obstacle {
  readonly refused: string;
  readonly mend: string;
  readonly key: KeyPath;
}

export function primitiveOf({ shape }: Part): Primitive | undefined {
  return 'primitive' in shape ? shape.primitive : undefined;
}

/** The bodies that have a face in common: the one inside it, and the one outside. */
export function neighboursIn({ faces, regions }: Layout): Part[][] {
  return faces!.flatMap(({ inside, outside }) =>
    inside && outside ? [[regions[inside].part!, regions[outside].part!]] : [],
  );
}

function areParallel(a: Primitive, b: Primitive): boolean {
  const isAlong = (own: Vector): boolean =>
    b.axes.filter((axis) => Math.abs(dot(own, axis)) > COINCIDENT * Math.hypot(...own) * Math.hypot(...axis)).length ===
    1;
  return a.model === 'cube' && b.model === 'cube' && a.axes.every(isAlong);
}

function obstacleIn(part: Part, background: ElectromagneticMedium): Obstacle | undefined {
  const [name, mend] = [describePart(part), USE_SURFACES];
  if (!part.material) return { refused: `${name} is a conductor, with no field inside`, mend, key: part.key };
  if (!primitiveOf(part))
    return { refused: `${name} is no box, cylinder, sphere or ellipsoid`, mend, key: [...part.key, 'shape'] };
  const [own, around] = [part.material.electromagnetic!.mu.constant, background.mu.constant!];
  if (!own || magnitude(plus(own, times(-1, around))) > SAME * magnitude(around))
    return { refused: `mu in ${name} is not that of the background`, mend, key: [...part.key, 'material'] };
  return undefined;
}

/** Why a problem of Maxwell's equations is not one for the volume equation. */
export function obstacleTo(problem: Problem): Obstacle | undefined {
  const { equation, domain, bodies, layout, incident, method, outputs } = problem;
  const mend = USE_SURFACES;
  if (domain) return { refused: 'it needs all space as its background, and no domain', mend, key: domain.key };
  if (isRefusal(equation.kernel(3))) {
    const refused = 'its background must be uniform';
    return { refused, mend: 'Put what varies into the material of a body.', key: ['equation'] };
  }
  for (const slot of ['formulation', 'quadrature']) {
    if (method[slot]) return { refused: `it takes no ${slot}`, mend: `Leave the ${slot} out.`, key: ['method', slot] };
  }
  for (const part of bodies) {
    const obstacle = obstacleIn(part, equation.electromagnetic!);
    if (obstacle) return obstacle;
  }
  const round = neighboursIn(layout).find(([a, b]) => !areParallel(primitiveOf(a)!, primitiveOf(b)!));
  if (round) {
    const refused = `${describePart(round[0])} lies inside ${describePart(round[1])}, and only parallel boxes may nest`;
    return { refused, mend, key: round[0].key };
  }
  if ([...outputs.values()].some(({ gradient }) => gradient))
    return { refused: 'it gives no gradient', mend: 'Remove gradient.', key: ['outputs', 'gradient'] };
  if ([...outputs.values()].some(({ densities }) => densities))
    return { refused: 'it has no boundary density', mend: 'Remove density.', key: ['outputs', 'density'] };
  if (incident.some(({ region }) => region !== 0))
    return { refused: 'it takes no dipole inside a body', mend, key: ['incident'] };
  return undefined;
}
