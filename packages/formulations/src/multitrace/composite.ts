// What both multitrace formulations ask of a problem: every wall lies between two materials.
import { describePart, isRefusal, type Problem, type Refusal } from '@huygens/core';
import type { Setting } from '../transmission/green.ts';
import { refuseMixedWavenumbers } from '../transmission/levels.ts';
import type { Medium } from '../transmission/media.ts';
import { settingOf } from '../transmission/second-kind.ts';

/** Each region is a subdomain, even if its neighbour is of the same material. */
export interface Subdomain extends Medium {
  /** 1 where a wall's normal leaves the subdomain, and -1 where it enters. */
  outward(wall: number): number;
}

export interface Composite extends Setting {
  /** The first is the background. */
  readonly subdomains: readonly Subdomain[];
}

export function compositeOf(problem: Problem): Composite | Refusal {
  if (!problem.method.formulation) return { refused: 'it runs only when named, as second-kind is faster' };
  const setting = settingOf(problem);
  if (isRefusal(setting)) return setting;
  const { walls, loops } = problem.layout;
  const closed = walls.find(({ condition }) => condition);
  if (closed) {
    const name = describePart(loops[closed.loop].part);
    return {
      refused: `it is for penetrable bodies in free space, and ${name} has a boundary condition; second-kind has no such limit`,
    };
  }
  const mixed = refuseMixedWavenumbers(setting.media);
  if (mixed) return mixed;
  const subdomains = setting.media.regions.map((medium, region) => ({
    ...medium,
    outward: (wall: number) => (walls[wall].inside === region ? 1 : -1),
  }));
  return { ...setting, subdomains };
}
