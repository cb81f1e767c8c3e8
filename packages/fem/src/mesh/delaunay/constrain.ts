// The constrained Delaunay triangulation of the tracks' first points.
import { type Bounds, diameterOf, type Point2 } from '@huygens/core';
import { pointOn } from '../walls.ts';
import type { Draft } from './draft.ts';
import type { Stop } from './tracks.ts';
import { Cavity, next, previous, triangleOf } from './triangulation.ts';

/** A point that is to be a vertex, away from the tracks. */
export interface Pin {
  readonly at: Point2;
  readonly size: number;
}

/** The first three vertices make a triangle round all the others. */
const OUTER = 3;

function addVertices(draft: Draft, stops: readonly Stop[][], pins: readonly Pin[], bounds: Bounds): void {
  const reach = 4 * diameterOf(bounds);
  const [x, y] = bounds.min;
  draft.place(x - reach, y - reach, Infinity);
  draft.place(x + 2 * reach, y - reach, Infinity);
  draft.place(x - reach, y + 2 * reach, Infinity);
  const shared = new Map<string, number>();
  const joint = (at: Point2, size: number): number => {
    const vertex = shared.get(at.join()) ?? draft.place(at[0], at[1], size);
    shared.set(at.join(), vertex);
    draft.size[vertex] = Math.min(draft.size[vertex], size);
    return vertex;
  };
  draft.tracks.forEach(({ edge }, track) => {
    const own = stops[track];
    const vertices = own.map(({ t, size }, i) => {
      if (i > 0 && i + 1 < own.length) return draft.place(...pointOn(edge, t), size, track);
      return joint(i === 0 ? edge.start : edge.end, size);
    });
    for (let i = 0; i + 1 < own.length; i++) {
      draft.addSegment({ track, from: vertices[i], to: vertices[i + 1], start: own[i].t, end: own[i + 1].t });
    }
  });
  for (const { at, size } of pins) joint(at, size);
  draft.given = draft.x.length;
}

/** Every 2^k-th vertex comes early, which keeps walks and cavities short. It fails if two vertices coincide. */
function insertVertices(draft: Draft): boolean {
  const { x, y, corner, twin } = draft;
  const cavity = new Cavity(draft);
  let triangle = draft.addTriangle(-1);
  corner.splice(0, 3, 0, 1, 2);
  const count = x.length - OUTER;
  for (let stride = 2 ** Math.floor(Math.log2(count)); stride >= 1; stride /= 2) {
    for (let vertex = OUTER + stride - 1; vertex < x.length; vertex += 2 * stride) {
      for (let k = 0; k < 3; k++) {
        const edge = 3 * triangle + k;
        if (draft.leftOf(corner[edge], corner[next(edge)], x[vertex], y[vertex]) >= 0) continue;
        [triangle, k] = [triangleOf(twin[edge]), -1];
      }
      if (!cavity.dig(triangle, x[vertex], y[vertex])) return false;
      cavity.fill(vertex);
    }
  }
  return true;
}

/** Makes segments into edges by flipping those that cross them (Sloan, 1993). */
class Flipper {
  /** A half-edge that leaves each vertex. */
  private readonly leaving: number[];

  constructor(private readonly draft: Draft) {
    this.leaving = draft.x.map(() => -1);
    draft.corner.forEach((vertex, edge) => (this.leaving[vertex] = edge));
  }

  /** Adds to `faulty` a segment that cannot be an edge, and any other that it crosses. */
  bind(index: number, faulty: Set<number>): void {
    const { draft } = this;
    const { corner, twin } = draft;
    const { from, to } = draft.segments[index];
    const crossing = this.find(from, to) < 0 ? this.crossingEdges(from, to) : [];
    const bonds = crossing?.map((edge) => draft.bond[edge]).filter((bond) => bond >= 0) ?? [];
    for (const bond of bonds) faulty.add(bond >> 1);
    if (!crossing || bonds.length > 0) return void faulty.add(index);

    const queue = crossing.map((edge) => [corner[edge], corner[next(edge)]]);
    for (const [a, b] of queue) {
      const edge = this.find(a, b);
      const [c, d] = [corner[previous(edge)], corner[previous(twin[edge])]];
      if (this.side(c, d, a) * this.side(c, d, b) >= 0) queue.push([a, b]);
      else {
        this.flip(edge);
        if (this.side(from, to, c) * this.side(from, to, d) < 0) queue.push([c, d]);
      }
    }
    const edge = this.find(from, to);
    if (draft.bond[edge] >= 0) faulty.add(index).add(draft.bond[edge] >> 1);
    else draft.link(edge, twin[edge], 2 * index);
  }

  /** Flips free edges until all are locally Delaunay (Lawson, 1977). */
  restore(): void {
    const { draft } = this;
    const { corner, twin, bond, x, y } = draft;
    const pending = [...twin.keys()];
    for (let edge = pending.pop(); edge !== undefined; edge = pending.pop()) {
      const other = twin[edge];
      if (other < 0 || bond[edge] >= 0) continue;
      const opposite = corner[previous(other)];
      if (!draft.inCircle(triangleOf(edge), x[opposite], y[opposite])) continue;
      this.flip(edge);
      pending.push(edge, next(edge), other, next(other));
    }
  }

  private side(a: number, b: number, vertex: number): number {
    return Math.sign(this.draft.leftOf(a, b, this.draft.x[vertex], this.draft.y[vertex]));
  }

  /** The first half-edge out of a vertex that passes a test, or -1. */
  private around(vertex: number, test: (edge: number) => boolean): number {
    const first = this.leaving[vertex];
    let edge = first;
    do {
      if (test(edge)) return edge;
      edge = this.draft.twin[previous(edge)];
    } while (edge !== first);
    return -1;
  }

  private find(a: number, b: number): number {
    if (a < OUTER) return this.draft.twin[this.find(b, a)];
    return this.around(a, (edge) => this.draft.corner[next(edge)] === b);
  }

  /** Undefined if a vertex lies in the way. */
  private crossingEdges(from: number, to: number): number[] | undefined {
    const { corner, twin } = this.draft;
    const sideOf = (edge: number): number => this.side(from, to, corner[edge]);
    const first = this.around(from, (edge) => sideOf(next(edge)) < 0 && sideOf(previous(edge)) > 0);
    if (first < 0) return undefined;
    for (const crossing = [next(first)]; ;) {
      const back = twin[crossing[crossing.length - 1]];
      if (corner[previous(back)] === to) return crossing;
      const side = sideOf(previous(back));
      if (side === 0) return undefined;
      crossing.push(side > 0 ? next(back) : previous(back));
    }
  }

  /** The new diagonal is the half-edge before `edge`. */
  private flip(edge: number): void {
    const { draft, leaving } = this;
    const { corner, twin, bond } = draft;
    const other = twin[edge];
    const [before, otherBefore] = [previous(edge), previous(other)];
    const outer = [twin[before], bond[before]] as const;
    corner[edge] = corner[otherBefore];
    corner[other] = corner[before];
    draft.link(edge, twin[otherBefore], bond[otherBefore]);
    draft.link(other, ...outer);
    draft.link(before, otherBefore, -1);
    for (const own of [edge, next(edge), other, next(other)]) leaving[corner[own]] = own;
  }
}

/** A vertex between a chord and its curve would be taken for one of the wrong region. */
function findCrowded(draft: Draft, faulty: Set<number>): void {
  draft.bonded.forEach((edge, bond) => {
    const room = draft.angleAt(edge) + draft.angleAt(next(edge));
    const bulge = Math.max(...draft.bulge(bond));
    if (bulge > 0 && room < 2 * bulge) faulty.add(bond >> 1);
  });
}

/** Spreads each segment's regions over the triangles, and cuts off those that have no field. */
function fillRegions(draft: Draft, faulty: Set<number>): void {
  const { region, twin, bond, bonded, segments, tracks } = draft;
  const filled = new Uint8Array(region.length);
  bonded.forEach((first, own) => {
    const { left, right } = tracks[segments[own >> 1].track];
    const label = own & 1 ? right : left;
    for (const pending = [triangleOf(first)]; pending.length > 0;) {
      const triangle = pending.pop()!;
      if (filled[triangle]) continue;
      [filled[triangle], region[triangle]] = [1, label];
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (bond[edge] < 0 && twin[edge] >= 0) pending.push(triangleOf(twin[edge]));
      }
    }
    if (region[triangleOf(first)] !== label) faulty.add(own >> 1);
  });
  bonded.forEach((edge, own) => {
    if (region[triangleOf(edge)] < 0) [twin[twin[edge]], bonded[own]] = [-1, -1];
  });
}

/** Fills an empty draft. It returns the segments that stray too far from their curves for that to succeed. */
export function constrain(draft: Draft, stops: readonly Stop[][], pins: readonly Pin[], bounds: Bounds): Set<number> {
  addVertices(draft, stops, pins, bounds);
  if (!insertVertices(draft)) return new Set(draft.segments.keys());
  const faulty = new Set<number>();
  const flipper = new Flipper(draft);
  draft.segments.forEach((_, index) => flipper.bind(index, faulty));
  if (faulty.size > 0) return faulty;
  flipper.restore();
  findCrowded(draft, faulty);
  if (faulty.size === 0) fillRegions(draft, faulty);
  return faulty;
}
