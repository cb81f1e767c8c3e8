// Where surfaces touch or cross.
import { cross, dot } from '../shapes/motion.ts';
import { difference, lengthOf, type Vector } from './chart.ts';
import { leastGap } from './extent.ts';
import { boundsOfFacet, type Facet, quartersOf } from './facets.ts';
import type { Shell } from './shell.ts';

/** Surfaces that need more subdivisions than this to be told apart are taken to touch. */
const MOST_SUBDIVISIONS = 400_000;

function isGapAlong(axis: Vector, a: readonly Vector[], b: readonly Vector[], gap: number): boolean {
  const [p, q, r, s, t] = [dot(axis, a[1]), dot(axis, a[2]), dot(axis, b[0]), dot(axis, b[1]), dot(axis, b[2])];
  const width = Math.max(Math.min(r, s, t) - Math.max(0, p, q), Math.min(0, p, q) - Math.max(r, s, t));
  return width > gap * lengthOf(axis);
}

/** Whether some plane shows two triangles to be more than `gap` apart. */
function areApart(first: readonly Vector[], second: readonly Vector[], gap: number): boolean {
  const [a, b] = [first, second].map((points) => points.map((point) => difference(point, first[0])));
  const [own, other] = [a, b].map(([p, q, r]) => [difference(q, p), difference(r, q), difference(p, r)]);
  const parts = (axis: Vector): boolean => isGapAlong(axis, a, b, gap);
  const byFace = (edges: readonly Vector[]): boolean => {
    const normal = cross(edges[0], edges[1]);
    return parts(normal) || edges.some((edge) => parts(cross(normal, edge)));
  };
  return byFace(own) || byFace(other) || own.some((edge) => other.some((across) => parts(cross(edge, across))));
}

function shareCorner(a: Facet, b: Facet, gap: number): boolean {
  for (const p of a.points) {
    for (const q of b.points)
      if (Math.abs(p[0] - q[0]) <= gap && Math.abs(p[1] - q[1]) <= gap && Math.abs(p[2] - q[2]) <= gap) return true;
  }
  return false;
}

function girthOf({ points: [a, b, c] }: Facet): number {
  return lengthOf(difference(a, b)) + lengthOf(difference(a, c));
}

/** A place near which two shells meet, or one meets itself. */
export function contactOf(first: Shell, second: Shell): Vector | undefined {
  const gap = leastGap(first, second);
  let subdivisions = 0;
  const meet = (a: Facet, b: Facet): Vector | undefined => {
    if (areApart(a.points, b.points, a.band + b.band + gap)) return undefined;
    if (a.band + b.band <= 4 * gap || ++subdivisions > MOST_SUBDIVISIONS) {
      const [p, q, r] = (girthOf(a) < girthOf(b) ? a : b).points;
      return p.map((at, k) => (at + q[k] + r[k]) / 3);
    }
    const [rough, other] = a.band > b.band ? [a, b] : [b, a];
    for (const quarter of quartersOf(rough)) {
      const place = meet(quarter, other);
      if (place) return place;
    }
    return undefined;
  };
  const [few, many] = first.facets().length < second.facets().length ? [first, second] : [second, first];
  const [facets, tree] = [many.facets(), many.tree()];
  for (const [index, facet] of few.facets().entries()) {
    const { min, max } = boundsOfFacet(facet, gap);
    for (let k = tree.search(min, max, 0) - 1; k >= 0; k--) {
      const other = tree.found[k];
      if (few === many && (other <= index || shareCorner(facet, facets[other], gap))) continue;
      const place = meet(facet, facets[other]);
      if (place) return place;
    }
  }
  return undefined;
}
