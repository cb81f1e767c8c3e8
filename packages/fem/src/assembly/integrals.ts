// Integrals of a finite element function.
import type { Points, Samples } from '@huygens/core';
import type { Rule } from '../elements/quadrature.ts';
import type { FiniteFunction } from './function.ts';
import { Sampler } from './sampler.ts';
import { cellSites, facetSites, type Site } from './site.ts';
import { facetsOn, fineRule } from './space.ts';

/** Quadrature points of some cells or facets, equally many in each, with the function and its gradient there. */
export interface Batch {
  /** On sides, with the normal that points out of the shape. */
  readonly points: Points;
  readonly weights: Float64Array;
  readonly region: number;
  readonly cells: Int32Array;
  readonly samples: Samples;
}

function batchAt(u: FiniteFunction, site: Site): Batch {
  const { region, cells } = site;
  const samples = Sampler.at(u, site).samples(site.innerPoints, () => region);
  return { points: site.points(), weights: site.measures().weights, region, cells, samples };
}

export function overCells(u: FiniteFunction, cells: Int32Array | undefined, visit: (batch: Batch) => void): void {
  const { space } = u;
  const rule = fineRule(space.element);
  for (const site of cellSites(space, cells ?? space.allCells(), rule)) visit(batchAt(u, site));
}

/** Over the sides as that region's cells see them. */
export function overSides(
  u: FiniteFunction,
  sides: readonly number[],
  region: number,
  visit: (batch: Batch) => void,
): void {
  const { space } = u;
  const rule = (local: number): Rule => fineRule(space.element, local);
  for (const [site] of facetSites(space, facetsOn(space, sides, region), rule)) visit(batchAt(u, site));
}
