// What Laplace's equation needs in the plane, where a single layer grows as a logarithm and constants are solutions.
import {
  type BoundarySystem,
  diameterOf,
  type Problem,
  type Refusal,
  type Representation,
  scaled,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, plus, times } from '@huygens/numerics';
import { checkCompatibility } from '../laplace.ts';
import { isLaplace, isNeumann, sideOf } from '../walls.ts';
import { traces } from './builder.ts';
import { type Atom, atomOn, type Cauchy, type Expression, multiple, sum } from './expression.ts';
import type { Setting, Unknowns } from './green.ts';
import type { Media, Medium } from './media.ts';

/** Whether a constant can be added to any solution. */
export function isFloating({ layout }: Problem, media: Media): boolean {
  return (
    media.all.every(({ kernel, walls }) => walls.length === 0 || isLaplace(kernel)) &&
    layout.walls.every(({ condition }) => !condition || isNeumann(condition))
  );
}

/** For the formulations that are known to be solvable only if all materials are harmonic, or none. */
export function refuseMixedWavenumbers({ regions }: Media): Refusal | undefined {
  if (new Set(regions.map(({ kernel }) => isLaplace(kernel))).size === 1) return undefined;
  return { refused: 'it needs a wavenumber of 0 in every material or in none; second-kind has no such limit' };
}

/** Whether it lies in a hole of one other harmonic medium, whose equation then leaves it no net charge. */
function isInclusion({ problem: { layout }, media }: Setting, medium: Medium): boolean {
  const { part } = layout.regions[medium.regions[0]];
  const loop = medium.walls.map((wall) => layout.loops[layout.walls[wall].loop]).find((own) => own.part === part);
  if (!loop || medium.regions.length > 1) return false;
  const hosts = loop.walls.map((wall) => {
    const { inside, outside } = layout.walls[wall];
    return inside === medium.regions[0] && outside !== undefined ? media.of[outside] : undefined;
  });
  return hosts.every((host) => host !== undefined && host === hosts[0] && isLaplace(host.kernel));
}

function isBounded({ problem }: Setting, { regions }: Medium): boolean {
  return regions.every((region) => problem.layout.regions[region].bounded);
}

export type Level = Atom & { kind: 'constant' };

/**
 * The constant that makes a harmonic single layer, with some point sources, measure distances against the size of the
 * whole layout. With the unit of length in the logarithm, the equations would be singular at one size of the medium.
 */
function unitFreeLevel({ problem, builder }: Setting, single: Expression, sources: Complex = complex(0)): Level {
  const shift = Math.log(2 * diameterOf(problem.layout.bounds)) / (2 * Math.PI);
  return builder.constant({ integrand: multiple(-shift, single), own: complex(1), data: times(shift, sources) });
}

/** The constant that a harmonic medium's potential needs. In the unbounded medium it is the value at infinity. */
export function levelOf(setting: Setting, medium: Medium, single: Expression): Level | undefined {
  const { problem, media, builder } = setting;
  if (!isLaplace(medium.kernel) || medium.walls.length === 0) return undefined;
  const sources = medium.incident.reduce((total, { pole }) => plus(total, pole?.charge ?? 0), complex(0));
  if (!isBounded(setting, medium))
    return isFloating(problem, media) ? undefined : builder.constant({ integrand: single, data: times(-1, sources) });
  return isInclusion(setting, medium) && !setting.mixesTraces ? undefined : unitFreeLevel(setting, single, sources);
}

export interface Potential {
  readonly field: Representation;
  /** The mean of its two limits. */
  traces(walls: readonly number[]): Cauchy;
}

/** S[single] + D[double] for the field of a medium. In a bounded, harmonic one it is made free of the unit of length. */
export function potentialIn(
  setting: Setting,
  medium: Medium,
  densities: { readonly single: Expression; readonly double?: Expression },
): Potential {
  const potentials = setting.builder.layers(medium.kernel, densities);
  const level =
    isLaplace(medium.kernel) && isBounded(setting, medium) ? unitFreeLevel(setting, densities.single) : undefined;
  return {
    field: { potentials, constant: level?.constant },
    traces(walls) {
      const { value, flux } = traces(potentials, walls);
      return { value: level ? sum([value, atomOn(walls, level)]) : value, flux };
    },
  };
}

/** For a floating problem: checks the net flux and, in a domain, sets the mean of the field on its wall. */
export function anchor(
  { problem, media, builder }: Setting,
  { u, q }: Unknowns,
): Pick<BoundarySystem, 'checkData' | 'remarks'> {
  const { layout, domain, incident } = problem;
  if (!isFloating(problem, media) || layout.walls.every(({ condition }) => !condition)) return {};
  const sources = incident.reduce(
    (total, { pole, region }) => plus(total, times(pole?.charge ?? 0, media.of[region].conductivity)),
    complex(0),
  );
  const checkData = checkCompatibility(
    problem,
    (wall, points) => {
      const { condition, inside, outside } = layout.walls[wall];
      if (!condition) return zeroValues(points.count, false);
      return scaled(media.of[outside ?? inside!].conductivity, condition.data.sample(points));
    },
    sources,
  );
  if (!domain) return { checkData };

  // A multiplier takes up what rounding leaves of the net flux, and its equation sets the mean.
  const rim = layout.walls.flatMap((wall, index) => (wall.condition && sideOf(wall) < 0 ? [index] : []));
  const length = rim.reduce((total, wall) => total + layout.walls[wall].length, 0);
  const multiplier = builder.constant({ integrand: multiple(1 / length, u.on(rim)), data: complex(0) });
  builder.equate(q, multiple(1 / length, atomOn(rim, multiplier)));
  return {
    checkData,
    remarks: ["Neumann data fix the solution up to a constant: it is given with mean zero on the domain's wall."],
  };
}
