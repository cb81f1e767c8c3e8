// Green's identity in each medium, in terms of the total field's Cauchy data on the walls.
import type { BoundarySystem, Problem, Representation } from '@huygens/core';
import { type Complex, over } from '@huygens/numerics';
import { onWalls, sideOf } from '../walls.ts';
import { type SystemBuilder, traces, type Unknown } from './builder.ts';
import { atomOn, type Cauchy, combination, diagonal, type Layers, multiple, NOTHING } from './expression.ts';
import { type Level, levelOf } from './levels.ts';
import { incidentData, type Media, type Medium } from './media.ts';

/** What the parts of a formulation share. */
export interface Setting {
  readonly problem: Problem;
  readonly media: Media;
  readonly builder: SystemBuilder;
  /** Whether the equation of the fluxes has values in it too, and so no longer keeps an inclusion free of net charge. */
  readonly mixesTraces?: boolean;
}

/** On a wall, u and du/dn from outside, or from the one side that has a field. On an open arc, their jumps. */
export interface Unknowns {
  readonly u: Unknown;
  readonly q: Unknown;
}

export interface Green {
  readonly medium: Medium;
  readonly layers: Layers;
  readonly level?: Level;
  /**
   * The potential with the incident fields, less the field itself, on the medium's walls. Where a wall bounds the
   * medium this is the limit from behind it, which must vanish. On an open arc it is the mean of the field's two limits.
   */
  readonly defect: Cauchy;
}

/** The potential of a medium's walls: D u - S du/dn, with normals that point into the medium. */
function potentialOf(
  { problem, media, builder }: Setting,
  { u, q }: Unknowns,
  medium: Medium,
): { layers: Layers; density: Cauchy; own: Cauchy } {
  const regions = new Set<number | undefined>(medium.regions);
  const { walls } = problem.layout;
  const isArc = (wall: number): boolean => walls[wall].condition !== undefined && sideOf(walls[wall]) === 0;
  const sides = (wall: number, sign: number): number =>
    Number(regions.has(walls[wall].outside)) + sign * Number(regions.has(walls[wall].inside));
  const toMedium = (wall: number): Complex => {
    const seenFrom = media.of[walls[wall].outside ?? walls[wall].inside!];
    return seenFrom === medium ? { re: 1, im: 0 } : over(seenFrom.conductivity, medium.conductivity);
  };
  const data = diagonal(1, toMedium, { value: u.on(medium.walls), flux: q.on(medium.walls) });
  const density = combination([[(wall) => (isArc(wall) ? 1 : sides(wall, -1)), data]]);
  return {
    layers: builder.layers(medium.kernel, { double: density.value, single: multiple(-1, density.flux) }),
    density,
    own: combination([[(wall) => (isArc(wall) ? 0 : sides(wall, 1) / 2), data]]),
  };
}

export function green(setting: Setting, unknowns: Unknowns, medium: Medium): Green {
  const { layers, density, own } = potentialOf(setting, unknowns, medium);
  const level = levelOf(setting, medium, multiple(-1, density.flux));
  const defect = combination([
    [1, traces(layers, medium.walls)],
    [1, { value: level ? atomOn(medium.walls, level) : NOTHING, flux: NOTHING }],
    [1, incidentData(setting.problem, medium)],
    [-1, own],
  ]);
  return { medium, layers, level, defect };
}

/** du/dn on the two faces of each wall. */
export function derivativeOf({ problem: { layout }, media }: Setting, q: Unknown): BoundarySystem['derivative'] {
  const inside = onWalls(layout, (wall) => {
    if (wall.condition) return sideOf(wall) < 0 ? 1 : undefined;
    return over(media.of[wall.outside!].conductivity, media.of[wall.inside!].conductivity);
  });
  return { density: q.density, inside, outside: onWalls(layout, () => 1) };
}

/** A region's field leaves out its own incident fields only. If its medium has others, it needs its own walls. */
export function fieldsOf(setting: Setting, unknowns: Unknowns, greens: readonly Green[]): Representation[] {
  const { problem, media } = setting;
  const byMedium = new Map(greens.map((found) => [found.medium, found]));
  return media.regions.map((alone, region) => {
    const { medium, layers, level } = byMedium.get(media.of[region])!;
    if (medium.incident.length === alone.incident.length) return { potentials: layers, constant: level?.constant };
    const constant = problem.layout.regions[region].bounded ? undefined : level?.constant;
    return { potentials: potentialOf(setting, unknowns, alone).layers, constant };
  });
}
