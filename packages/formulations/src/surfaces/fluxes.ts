// What conservation says: the flux through each body, and whether Neumann data can be met.
import {
  constantValues,
  type Face,
  type LayerPotential,
  type Part,
  type PerWall,
  scaled,
  type SurfaceSystem,
  type WallFunction,
} from '@huygens/core';
import { type Complex, complex, over, plus, times } from '@huygens/numerics';
import { checkCompatibility } from '../laplace.ts';
import { incidentTraces, isLaplace, isNeumann, piecewise, sideOf } from '../walls.ts';
import { isHollow, onFaces, regionsOf, type Space } from './regions.ts';
import { beside } from './materials.ts';

/** ε times the charge of the point sources in some regions. */
function chargeIn({ problem, conductivities }: Space, regions: readonly (number | undefined)[]): Complex {
  return problem.incident.reduce(
    (sum, { pole, region }) =>
      pole && regions.includes(region) ? plus(sum, times(conductivities[region], pole.charge)) : sum,
    complex(0),
  );
}

/** For Laplace's equation, what leaves a material is what its sources and the bodies in it give. */
function conserved(space: Space): SurfaceSystem['conserve'] {
  const { problem, faces, kernels } = space;
  /** The ε round a body, unless it crosses layers. */
  const around = (part: Part): Complex | undefined => {
    const [first, ...others] = faces
      .filter((face) => face.part === part && !isHollow(space, face))
      .map((face) => beside(problem.layout, face).own);
    return others.every(({ re }) => re === first.re) ? first : undefined;
  };
  return (found, withSources) => {
    const fluxOf = (part: Part): Complex => {
      const own = faces.filter((face) => face.part === part);
      const insides = own.map(({ inside }) => inside);
      const held = [...new Set(faces.filter(({ outside }) => insides.includes(outside)).map((face) => face.part))];
      const isOpen = (face: Face): unknown =>
        face.condition ?? (isHollow(space, face) || !isLaplace(kernels[face.inside!]));
      if (own.some(isOpen) || ![part, ...held].every(around)) return found[problem.bodies.indexOf(part)];
      const total = held.reduce(
        (sum, child) => plus(sum, times(around(child)!, fluxOf(child))),
        times(withSources ? -1 : 0, chargeIn(space, insides)),
      );
      return over(total, around(part)!);
    };
    return problem.bodies.map(fluxOf);
  };
}

/**
 * Laplace's layers send through a closed surface only the charge on it. Those of another wavenumber differ from them by
 * kernels that are at most weakly singular. On an interface the flux is a density, in the given units.
 */
export function fluxesOf(
  space: Space,
  fields: readonly (readonly LayerPotential[])[],
  single: PerWall,
  flux: { readonly density: number; readonly units: PerWall },
): Pick<SurfaceSystem, 'flux' | 'conserve'> {
  const { problem, faces, kernels } = space;
  const media = faces.map((face) => beside(problem.layout, face));
  const isPlain = (region: number): boolean => isLaplace(kernels[region]) && !kernels[region].layered;
  const counts = faces.map((face) => face.outside !== undefined && !isHollow(space, face));
  const isGiven = faces.map(({ part }) =>
    faces.every((face) => face.part !== part || (face.condition && isNeumann(face.condition))),
  );
  const isFound = ({ condition }: Face, face: number): boolean =>
    counts[face] && condition !== undefined && !isGiven[face];
  const traces = fields.flatMap((potentials, region) => {
    const on = (factor: (face: number) => number): PerWall =>
      onFaces(space, (face, index) => (isFound(face, index) && face.outside === region ? factor(index) : undefined));
    const own = on((face) => media[face].steepening);
    if (isPlain(region) || !own.some(Boolean)) return [];
    const kernel = kernels[region].atWavenumber!(complex(0));
    return [
      { potentials, derivative: piecewise(own) },
      { potentials: potentials.map((potential) => ({ ...potential, kernel })), derivative: piecewise(on(() => -1)) },
    ];
  });
  const charges = onFaces(space, (face, index) =>
    isFound(face, index) ? times(-0.5 - media[index].steepening * media[index].share, single[index] ?? 0) : undefined,
  );
  const crossing = onFaces(space, ({ condition }, face) =>
    counts[face] && !condition ? over(flux.units[face]!, media[face].own) : undefined,
  );
  const local = [{ density: 0, factor: piecewise(charges) }];
  if (crossing.some(Boolean)) local.push({ density: flux.density, factor: piecewise(crossing) });
  const data: WallFunction = (face, points, workspace) => {
    const { condition, outside } = faces[face];
    if (counts[face] && isGiven[face]) return scaled(over(1, condition!.derivative), condition!.data.sample(points));
    if (!isFound(faces[face], face) || isPlain(outside!)) return constantValues(points.count, 0);
    return scaled(media[face].steepening, incidentTraces(problem, outside!, points, workspace).derivative);
  };
  return { flux: { traces, local, data }, conserve: conserved(space) };
}

/** The regions, in groups that interfaces join. */
function groupsOf({ faces, kernels }: Space): number[][] {
  let groups = kernels.map((_, region) => [region]);
  for (const face of faces) {
    const isJoined = (group: number[]): boolean => regionsOf(face).some((region) => group.includes(region));
    groups = [groups.filter(isJoined).flat(), ...groups.filter((group) => !isJoined(group))];
  }
  return groups;
}

export function floatingGroups(space: Space): Pick<SurfaceSystem, 'floating' | 'checkData' | 'remarks'> {
  const { problem, faces, kernels } = space;
  const wallsOf = (regions: readonly number[]): number[] =>
    faces.flatMap((face, index) => (face.condition && regions.includes(regionsOf(face)[0]) ? [index] : []));
  const groups = groupsOf(space).filter(
    (regions) =>
      regions.every((region) => problem.layout.regions[region].bounded && isLaplace(kernels[region])) &&
      wallsOf(regions).every((face) => isNeumann(faces[face].condition!)),
  );
  const floating = groups.map((regions) => ({
    regions,
    faces: wallsOf(regions).filter((face) => sideOf(faces[face]) < 0 || isHollow(space, faces[face])),
  }));
  if (groups.length === 0) return { floating };
  const checks = groups.map((regions) => {
    const flow: WallFunction = (face, points) => {
      const [{ condition }, [region]] = [faces[face], regionsOf(faces[face])];
      if (!condition || !regions.includes(region)) return constantValues(points.count, 0);
      return scaled(over(beside(problem.layout, faces[face]).own, condition.derivative), condition.data.sample(points));
    };
    return checkCompatibility(problem, flow, chargeIn(space, regions));
  });
  const what = problem.incident.length > 0 ? 'scattered field' : 'solution';
  return {
    floating,
    checkData: (integrate) => checks.forEach((check) => check(integrate)),
    remarks: [
      `Neumann data fix the solution up to a constant: the ${what} is given with mean zero on the wall that encloses it.`,
    ],
  };
}
