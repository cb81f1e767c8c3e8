// A closed, connected surface.
import type { Bounds } from '@huygens/core';
import { once } from '@huygens/numerics/internal';
import { BoxTree } from '../box-tree.ts';
import type { Extent } from '../precision.ts';
import { cross, dot } from '../shapes/motion.ts';
import { difference, lengthOf, type Vector } from './chart.ts';
import { boundsOf, extentIn, leastGap } from './extent.ts';
import { boundsOfFacet, type Facet, facetsOf } from './facets.ts';
import { type Foot, footOf, sideOfFeet } from './nearest.ts';
import type { Piece } from './pieces.ts';

/** A curved shell is followed by about this many pairs of facets. */
const FACETS = 4000;
/** A shell that is known in closed form needs facets only to find what it touches. */
const PARTS_OF_EXACT = 4;
/** Rays that are unlikely to meet an edge. */
const SLOPES = [
  [0.1373, 0.0719],
  [0.6180339, 0.4142135],
  [0.2928932, 1.7320508],
];

/** What is known of a shape in closed form. */
export interface Exact {
  readonly bounds: Bounds;
  /** -1 inside, 1 outside, and 0 on it to rounding. */
  side(point: Vector): number;
}

/** Whether the ray from a point crosses a triangle, or undefined if it passes within `margin` of an edge. */
function crosses([a, b, c]: readonly Vector[], from: Vector, slopes: Vector, margin: number): boolean | undefined {
  const az = a[2] - from[2];
  const bz = b[2] - from[2];
  const cz = c[2] - from[2];
  const ax = a[0] - from[0] - slopes[0] * az;
  const ay = a[1] - from[1] - slopes[1] * az;
  const bx = b[0] - from[0] - slopes[0] * bz;
  const by = b[1] - from[1] - slopes[1] * bz;
  const cx = c[0] - from[0] - slopes[0] * cz;
  const cy = c[1] - from[1] - slopes[1] * cz;
  const p = bx * cy - by * cx;
  const q = cx * ay - cy * ax;
  const r = ax * by - ay * bx;
  const slack = margin * (Math.abs(bx - ax) + Math.abs(by - ay) + Math.abs(cx - ax) + Math.abs(cy - ay));
  const low = Math.min(p, q, r);
  const high = Math.max(p, q, r);
  if (low < -slack && high > slack) return false;
  return low > slack || high < -slack ? (p * az + q * bz + r * cz) / (p + q + r) > 0 : undefined;
}

export class Shell implements Extent {
  readonly bounds: Bounds;
  readonly size: number;
  readonly rounding: number;
  readonly facets = once((): Facet[] => {
    const curved = this.pieces.some(({ chart }) => !chart.flat);
    const parts = this.exact ? PARTS_OF_EXACT : Math.min(12, Math.ceil(Math.sqrt(FACETS / this.pieces.length)));
    return this.pieces.flatMap(({ chart }) => facetsOf(chart, curved ? parts : 1));
  });
  readonly tree = once(() => new BoxTree(this.facets().map((facet) => boundsOfFacet(facet, this.gap))));
  private readonly gap: number;

  /** The pieces face away from what it encloses. `inward` counts those that were given the other way. */
  constructor(
    readonly pieces: readonly Piece[],
    readonly inward: number,
    readonly exact?: Exact,
  ) {
    const band = exact ? 0 : this.facets().reduce((most, facet) => Math.max(most, facet.band), 0);
    this.bounds =
      exact?.bounds ??
      boundsOf(
        this.facets().flatMap(({ points }) => points),
        band,
      );
    ({ size: this.size, rounding: this.rounding } = extentIn(this.bounds));
    this.gap = leastGap(this);
  }

  /** -1 inside, 1 outside, and 0 on it to rounding. */
  side(point: Vector): number {
    if (this.exact) return this.exact.side(point);
    const reach = this.reachFrom(point);
    for (let ray = 0; ray < SLOPES.length && reach === Infinity; ray++) {
      const side = this.sideByRay(point, SLOPES[ray]);
      if (side !== undefined) return side;
    }
    if (reach <= this.rounding) return 0;
    const [facets, tree] = [this.facets(), this.tree()];
    const feet: Foot[] = [];
    for (let k = tree.search(point, point, reach) - 1; k >= 0; k--) feet.push(footOf(facets[tree.found[k]], point));
    return sideOfFeet(feet, this.rounding);
  }

  /** If the point may lie between a facet and the surface: a distance within which the surface is. */
  private reachFrom(point: Vector): number {
    const facets = this.facets();
    const tree = this.tree();
    for (let k = tree.search(point, point, 0) - 1; k >= 0; k--) {
      const facet = facets[tree.found[k]];
      const [a, b, c] = facet.points;
      const normal = cross(difference(b, a), difference(c, a));
      const band = facet.band + 4 * this.gap;
      if (Math.abs(dot(normal, difference(point, a))) > band * lengthOf(normal)) continue;
      const { distance } = footOf(facet, point);
      if (distance <= 2 * band) return distance;
    }
    return Infinity;
  }

  private sideByRay(point: Vector, slopes: Vector): number | undefined {
    const facets = this.facets();
    const tree = this.tree();
    let side = 1;
    for (let k = tree.cast(point, slopes[0], slopes[1]) - 1; k >= 0; k--) {
      const crossed = crosses(facets[tree.found[k]].points, point, slopes, this.gap);
      if (crossed === undefined) return undefined;
      if (crossed) side = -side;
    }
    return side;
  }
}
