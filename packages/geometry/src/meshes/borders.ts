// The facets of a file's cells that lie on its boundary or between materials.
import type { Part, Side } from '@huygens/core';
import { conditionOn } from '../layout/conditions.ts';
import type { Cells } from './cells.ts';

/** What is alike on some facets. Their normals point out of `inside`. */
export interface Border extends Side {
  readonly inside: number;
  readonly name?: string;
}

export interface BorderFacet {
  /** Numbered as in `Cells.across`. */
  readonly facet: number;
  readonly corners: readonly number[];
  readonly border: Border;
}

/** Between two regions, the normal points into the one of higher rank: the background, or else the later body. */
export function rankOf(region: number): number {
  return region === 0 ? Infinity : region;
}

export function borderFacets(cells: Cells, region: Int32Array, part: Part): BorderFacet[] {
  const each = cells.topology.facets.length;
  const borders = new Map<string, Border>();
  const found: BorderFacet[] = [];
  cells.across.forEach((across, facet) => {
    const inside = region[Math.floor(facet / each)];
    const outside = across < 0 ? undefined : region[Math.floor(across / each)];
    if (outside !== undefined && rankOf(outside) <= rankOf(inside)) return;
    const names = (outside === undefined ? cells.file.labels[cells.sideLabel[facet]] : undefined) ?? [];
    const name = names.find((own) => part.sides.has(own)) ?? names.at(0);
    const key = JSON.stringify([inside, outside, name]);
    const border = borders.get(key) ?? {
      inside,
      ...(outside === undefined ? { name, condition: conditionOn(part, { name }) } : { outside }),
    };
    borders.set(key, border);
    found.push({ facet, corners: cells.cornersOfFacet(facet), border });
  });
  return found;
}
