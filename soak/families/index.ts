import type { Drawn, Family } from '../problem.ts';
import { seeded } from '../random.ts';
import { junctions, layered } from './interfaces.ts';
import { discs, spheres } from './materials.ts';
import { maxwellSurfaces, maxwellVolume } from './maxwell.ts';
import { plates } from './plates.ts';
import { arcs, closeDiscs, closeSpheres, wedges } from './singular.ts';
import { corners, meshed, smooth, surfaces } from './sources.ts';
import { thinLayers, varying } from './varying.ts';
import { flows, solids } from './vectors.ts';

/** Each with how many it has of every hundred problems. */
export const FAMILIES: Readonly<Record<string, readonly [Family, number]>> = {
  smooth: [smooth, 14],
  corners: [corners, 12],
  wedges: [wedges, 4],
  arcs: [arcs, 4],
  'close-discs': [closeDiscs, 3],
  discs: [discs, 11],
  junctions: [junctions, 4],
  flows: [flows, 8],
  plates: [plates, 8],
  meshed: [meshed, 6],
  varying: [varying, 6],
  'thin-layers': [thinLayers, 3],
  solids: [solids, 4],
  surfaces: [surfaces, 5],
  spheres: [spheres, 2],
  'close-spheres': [closeSpheres, 1],
  maxwell: [maxwellSurfaces, 2],
  'maxwell-volume': [maxwellVolume, 1],
  layered: [layered, 2],
};

const TURNS = Object.entries(FAMILIES).flatMap(([name, [, share]]) => new Array<string>(share).fill(name));

/** The step has no factor in common with 100, and mixes the families in a short run. */
export function familyOf(index: number): string {
  return TURNS[(37 * index) % 100];
}

export function draw(seed: number, index: number, family: string): Drawn {
  return FAMILIES[family][0](seeded(100_003 * seed + index));
}
