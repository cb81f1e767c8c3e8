// Flat triangles that follow a surface, each with a bound on how far the surface strays from it.
import type { Bounds } from '@huygens/core';
import { type Chart, CORNERS, difference, framesOf, lengthOf, type Vector } from './chart.ts';
import { boundsOf } from './extent.ts';

export interface Facet {
  readonly chart: Chart;
  /** The parameters of its corners. */
  readonly u: Vector;
  readonly v: Vector;
  readonly points: readonly Vector[];
  readonly band: number;
}

/** A quadratic strays at most 4/3 as far as it does at the middles of the edges. The rest is for higher terms. */
const SAFETY = 2;

const withMiddles = ([a, b, c]: Vector): Vector => [a, b, c, (a + b) / 2, (b + c) / 2, (c + a) / 2, (a + b + c) / 3];

function facetOf(chart: Chart, u: Vector, v: Vector): Facet {
  if (chart.flat) return { chart, u, v, points: framesOf(chart, u, v).map(({ at }) => at), band: 0 };
  const points = framesOf(chart, withMiddles(u), withMiddles(v)).map(({ at }) => at);
  const offsets = points.map((point) => difference(point, points[0]));
  const [x, y, z] = [0, 1, 2].map((k) => withMiddles(offsets.map((offset) => offset[k])));
  const strays = offsets.map((offset, i) => lengthOf(difference(offset, [x[i], y[i], z[i]])));
  return { chart, u, v, points: points.slice(0, 3), band: SAFETY * Math.max(...strays) };
}

/** With each edge cut into `parts`. */
export function facetsOf(chart: Chart, parts: number): Facet[] {
  const { u, v } = CORNERS.triangle;
  if (parts === 1 && chart.shape === 'triangle') return [facetOf(chart, u, v)];
  const facets: Facet[] = [];
  const square = chart.shape === 'quadrilateral';
  for (let j = 0; j < parts; j++) {
    for (let i = 0; i < (square ? parts : parts - j); i++) {
      const [u0, u1, v0, v1] = [i / parts, (i + 1) / parts, j / parts, (j + 1) / parts];
      facets.push(facetOf(chart, [u0, u1, u0], [v0, v0, v1]));
      if (square || i + j + 1 < parts) facets.push(facetOf(chart, [u1, u1, u0], [v0, v1, v1]));
    }
  }
  return facets;
}

const QUARTERS = [
  [0, 3, 5],
  [3, 1, 4],
  [5, 4, 2],
  [3, 4, 5],
];

export function quartersOf({ chart, u, v }: Facet): Facet[] {
  const [us, vs] = [withMiddles(u), withMiddles(v)];
  return QUARTERS.map(([a, b, c]) => facetOf(chart, [us[a], us[b], us[c]], [vs[a], vs[b], vs[c]]));
}

export function boundsOfFacet({ points, band }: Facet, margin: number): Bounds {
  return boundsOf(points, band + margin);
}
