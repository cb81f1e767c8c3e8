// The materials of a problem, as the integral equations see them.
import { type IncidentField, isRefusal, type Kernel, type Problem, type Refusal } from '@huygens/core';
import { type Complex, magnitude, over, plus, times } from '@huygens/numerics';
import { incidentTraces, isLaplace, radiusOf } from '../walls.ts';
import { type Cauchy, known, sum } from './expression.ts';

/** Regions of one material that adjoin each other. Walls between them scatter nothing. */
export interface Medium {
  readonly regions: readonly number[];
  /** Shared by all media of one wavenumber. */
  readonly kernel: Kernel;
  readonly conductivity: Complex;
  /** The walls with the medium on either side. */
  readonly walls: readonly number[];
  readonly incident: readonly IncidentField[];
}

export interface Media {
  readonly all: readonly Medium[];
  /** The medium of each region. */
  readonly of: readonly Medium[];
  /** Each region as a medium of its own. */
  readonly regions: readonly Medium[];
}

function regionsAlone({ layout, dimension, incident }: Problem): Medium[] | Refusal {
  const walls = layout.regions.map((): number[] => []);
  layout.walls.forEach(({ inside, outside }, wall) => {
    for (const region of new Set([inside, outside])) if (region !== undefined) walls[region].push(wall);
  });
  const kernels = new Map<string, Kernel>();
  const media: Medium[] = [];
  for (const [region, { equation }] of layout.regions.entries()) {
    const kernel = equation.kernel(dimension);
    if (isRefusal(kernel)) return kernel;
    // Only a radial kernel is told by its name and wavenumber.
    const key = kernel.isotropic ? `${kernel.name} ${kernel.wavenumber.re} ${kernel.wavenumber.im}` : `${region}`;
    if (!kernels.has(key)) kernels.set(key, kernel);
    media.push({
      regions: [region],
      kernel: kernels.get(key)!,
      conductivity: equation.conductivity,
      walls: walls[region],
      incident: incident.filter((field) => field.region === region),
    });
  }
  return media;
}

function isSameMaterial(left: Medium, right: Medium): boolean {
  const [a, b] = [left.conductivity, right.conductivity];
  return left.kernel === right.kernel && a.re === b.re && a.im === b.im;
}

export function mediaOf(problem: Problem): Media | Refusal {
  if (!problem.bodies.some(({ material }) => material))
    return { refused: 'it is for penetrable bodies, and no body has a material' };
  const regions = regionsAlone(problem);
  if (isRefusal(regions)) return regions;
  const of: Medium[] = [];
  for (const [first, region] of regions.entries()) {
    if (of[first]) continue;
    const joined = new Set([first]);
    for (const member of joined) {
      for (const wall of regions[member].walls) {
        const { inside = member, outside = member } = problem.layout.walls[wall];
        if (isSameMaterial(regions[inside], regions[outside])) joined.add(inside).add(outside);
      }
    }
    const members = [...joined].map((member) => regions[member]);
    const medium = {
      ...region,
      regions: [...joined],
      walls: [...new Set(members.flatMap(({ walls }) => walls))],
      incident: members.flatMap(({ incident }) => incident),
    };
    for (const member of joined) of[member] = medium;
  }
  return { all: [...new Set(of)], of, regions };
}

/** The value and the normal derivative of a medium's incident fields on its walls. */
export function incidentData(problem: Problem, { incident, walls }: Medium): Cauchy {
  const regions = [...new Set(incident.map(({ region }) => region))];
  const trace = (part: 'value' | 'derivative'): Cauchy['value'] =>
    sum(
      regions.map((region) =>
        known(walls, (_, points, workspace) => incidentTraces(problem, region, points, workspace)[part]),
      ),
    );
  return { value: trace('value'), flux: trace('derivative') };
}

/** Where the two sides' factors of du/dn cancel, every short ripple along the wall is a solution. */
export function refuseOpposites({ layout }: Problem, media: Media): Refusal | undefined {
  const opposed = layout.walls.some(
    ({ inside, outside }) =>
      inside !== undefined &&
      outside !== undefined &&
      magnitude(plus(media.of[inside].conductivity, media.of[outside].conductivity)) === 0,
  );
  const reason = 'rho or epsilon has opposite values on the two sides of a wall, where the problem is not well posed';
  return opposed ? { refused: `${reason}: give the material some loss` } : undefined;
}

/** How small a share of the incident field is scattered, roughly: little by a weak contrast or a small body. */
export function scatteredShare({ layout, incident }: Problem, media: Media): number {
  if (incident.some(({ region }) => region !== 0)) return 1;
  let share = 0;
  for (const wall of layout.walls) {
    if (wall.condition) return 1;
    const [inner, outer] = [media.of[wall.inside!], media.of[wall.outside!]];
    const radius = radiusOf(layout, wall);
    const phase = magnitude(outer.kernel.wavenumber) * radius;
    const [innerSquare, outerSquare] = [inner, outer].map(({ kernel }) => times(kernel.wavenumber, kernel.wavenumber));
    const ofWavenumber = (magnitude(plus(innerSquare, times(-1, outerSquare))) * radius ** 2) / Math.max(1, phase);
    const ofConductivity = magnitude(plus(over(inner.conductivity, outer.conductivity), -1));
    const dipole = isLaplace(outer.kernel) ? 1 : Math.min(1, phase ** 2);
    share = Math.max(share, ofWavenumber + ofConductivity * dipole);
  }
  return share > 0 ? Math.min(1, share) : 1;
}

/** The level of a good conductor inside a poor one hangs on a small net flux, so a residual counts this much more. */
export function insulation({ layout }: Problem, media: Media): number {
  return layout.walls.reduce((most, { inside, outside }) => {
    if (inside === undefined || outside === undefined || outside === 0) return most;
    return Math.max(most, magnitude(over(media.of[inside].conductivity, media.of[outside].conductivity)));
  }, 1);
}
