// Where surfaces touch or cross.
import { difference, lengthOf, type Vector } from './chart.ts';
import { leastGap } from './extent.ts';
import { boundsOfFacet, type Facet, quartersOf } from './facets.ts';
import type { Shell } from './shell.ts';

/** Surfaces that need more facets than this to be told apart are taken to touch. */
const MOST_SUBDIVISIONS = 300_000;

/** Two triangles, from the first corner of the first, and then their edges. */
const corners = new Float64Array(18);
const edges = new Float64Array(18);

function isGapAlong(x: number, y: number, z: number, gap: number): boolean {
  const p = x * corners[3] + y * corners[4] + z * corners[5];
  const q = x * corners[6] + y * corners[7] + z * corners[8];
  const r = x * corners[9] + y * corners[10] + z * corners[11];
  const s = x * corners[12] + y * corners[13] + z * corners[14];
  const t = x * corners[15] + y * corners[16] + z * corners[17];
  const width = Math.max(Math.min(r, s, t) - Math.max(0, p, q), Math.min(0, p, q) - Math.max(r, s, t));
  return width > gap * Math.sqrt(x * x + y * y + z * z);
}

/** Along the cross product of a vector with an edge. */
function isGapAcross(x: number, y: number, z: number, edge: number, gap: number): boolean {
  const p = edges[edge];
  const q = edges[edge + 1];
  const r = edges[edge + 2];
  return isGapAlong(y * r - z * q, z * p - x * r, x * q - y * p, gap);
}

/** Whether some plane shows two triangles to be more than `gap` apart. */
function areApart(a: readonly Vector[], b: readonly Vector[], gap: number): boolean {
  for (let i = 0; i < 3; i++) {
    for (let k = 0; k < 3; k++) {
      corners[3 * i + k] = a[i][k] - a[0][k];
      corners[9 + 3 * i + k] = b[i][k] - a[0][k];
      edges[3 * i + k] = a[(i + 1) % 3][k] - a[i][k];
      edges[9 + 3 * i + k] = b[(i + 1) % 3][k] - b[i][k];
    }
  }
  for (let at = 0; at < 18; at += 9) {
    const x = edges[at + 1] * edges[at + 5] - edges[at + 2] * edges[at + 4];
    const y = edges[at + 2] * edges[at + 3] - edges[at] * edges[at + 5];
    const z = edges[at] * edges[at + 4] - edges[at + 1] * edges[at + 3];
    if (isGapAlong(x, y, z, gap)) return true;
    for (let edge = at; edge < at + 9; edge += 3) if (isGapAcross(x, y, z, edge, gap)) return true;
  }
  for (let i = 0; i < 9; i += 3)
    for (let j = 9; j < 18; j += 3) if (isGapAcross(edges[i], edges[i + 1], edges[i + 2], j, gap)) return true;
  return false;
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
  const quarters = new Map<Facet, Facet[]>();
  let subdivisions = 0;
  const meet = (a: Facet, b: Facet): Vector | undefined => {
    if (areApart(a.points, b.points, a.band + b.band + gap)) return undefined;
    if (a.band + b.band <= 4 * gap || subdivisions > MOST_SUBDIVISIONS) {
      const [p, q, r] = (girthOf(a) < girthOf(b) ? a : b).points;
      return p.map((at, k) => (at + q[k] + r[k]) / 3);
    }
    const rough = a.band > b.band ? a : b;
    if (!quarters.has(rough)) {
      quarters.set(rough, quartersOf(rough));
      subdivisions++;
    }
    for (const quarter of quarters.get(rough)!) {
      const place = meet(quarter, rough === a ? b : a);
      if (place) return place;
    }
    return undefined;
  };
  const [few, many] = first.facets().length < second.facets().length ? [first, second] : [second, first];
  const [facets, tree] = [many.facets(), many.tree()];
  for (const [index, facet] of few.facets().entries()) {
    const { min, max } = boundsOfFacet(facet, gap);
    if (quarters.size > MOST_SUBDIVISIONS / 10) quarters.clear();
    for (let k = tree.search(min, max, 0) - 1; k >= 0; k--) {
      const other = tree.found[k];
      if (few === many && (other <= index || shareCorner(facet, facets[other], gap))) continue;
      const place = meet(facet, facets[other]);
      if (place) return place;
    }
  }
  return undefined;
}
