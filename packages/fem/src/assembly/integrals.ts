// Integrals of a finite element function.
import { addScaled, type Points, type Samples, type Values } from '@huygens/core';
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

/** The L² norms of the error and of its gradient. */
export function errorNorms(
  u: FiniteFunction,
  exact: (points: Points, region: number) => Samples,
): { l2: number; h1: number } {
  let [l2, h1] = [0, 0];
  overCells(u, undefined, ({ points, weights, region, samples }) => {
    const square = (found: Values, wanted: Values): number => {
      const { re, im } = addScaled(found, -1, wanted);
      return re.reduce((sum, x, i) => sum + weights[i % weights.length] * (x * x + (im ? im[i] ** 2 : 0)), 0);
    };
    const { value, gradient = [] } = exact(points, region);
    l2 += square(samples.value, value);
    gradient.forEach((wanted, axis) => (h1 += samples.gradient ? square(samples.gradient[axis], wanted) : 0));
  });
  return { l2: Math.sqrt(l2), h1: Math.sqrt(h1) };
}
