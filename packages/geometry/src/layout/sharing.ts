// Where a penetrable body meets another shape: corners are welded, edges are cut at the corners that lie on them, and
// a stretch that several outlines run along is kept once.
import type { Point2 } from '@huygens/core';
import type { BoxTree } from '../box-tree.ts';
import type { ShapeEdge } from '../edges/edge.ts';
import { partOfEdge } from '../edges/traced.ts';
import { coincidence, distance } from '../precision.ts';
import { type Joint, type Leg, type Outline, type Stretch, stretchOf, treeOverLegs, withJoints } from './outline.ts';
import { cast, shareAlong } from './queries.ts';
import { type Span, stationAt, treeOver } from './span.ts';

interface Cut {
  readonly t: number;
  readonly joint: Joint;
  readonly tolerance: number;
}

/** The parameter of the foot of a point that lies on a thin span. */
function parameterOn(edge: ShapeEdge, span: Span, [x, y]: Point2): number {
  let t = span.from.t + shareAlong(span, x, y) * (span.to.t - span.from.t);
  for (let step = 0; step < 6 && !edge.straight; step++) {
    const { x: nearX, y: nearY, dx, dy } = stationAt(edge, t);
    t = Math.min(span.to.t, Math.max(span.from.t, t + ((x - nearX) * dx + (y - nearY) * dy) / (dx * dx + dy * dy)));
  }
  return t;
}

class Junctions {
  /** The outlines that meet another. */
  readonly met = new Set<number>();
  private readonly cuts = new Map<Stretch, Cut[]>();
  private readonly welds = new Map<Joint, Joint>();
  private readonly stretches = new Map<ShapeEdge | undefined, Stretch>();

  constructor(
    private readonly outlines: readonly Outline[],
    private readonly boxes: BoxTree,
  ) {
    for (const { legs } of outlines) for (const { stretch } of legs) this.stretches.set(stretch.edge, stretch);
  }

  /** Finds the outlines on which the corners of one lie. */
  attachCorners(index: number): void {
    const outline = this.outlines[index];
    for (const { stretch } of outline.legs) {
      const [x, y] = stretch.start.at;
      const margin = coincidence(outline);
      for (const otherIndex of this.boxes.meeting({ min: [x, y], max: [x, y] }, margin)) {
        const other = this.outlines[otherIndex];
        if (other === outline || !other.closed || !(outline.part.material ?? other.part.material)) continue;
        if (this.attach(stretch.start, other, coincidence(outline, other))) this.met.add(index).add(otherIndex);
      }
    }
  }

  /** Puts the cuts of each stretch in order, and makes one of those that coincide. */
  mergeCuts(): void {
    for (const [stretch, cuts] of this.cuts) {
      const kept: Cut[] = [];
      for (const cut of cuts.sort((a, b) => a.t - b.t)) {
        const last = kept.at(-1);
        if (last && distance(last.joint.at, cut.joint.at) <= 4 * cut.tolerance) this.weld(cut.joint, last.joint);
        else kept.push(cut);
      }
      this.cuts.set(stretch, kept);
    }
  }

  /** An outline's stretches, cut at the junctions and ending at the welded joints. */
  stretchesOf({ legs, rounding }: Outline): Stretch[] {
    return legs.flatMap(({ stretch }) => {
      const cuts = [{ t: 0, joint: stretch.start }, ...(this.cuts.get(stretch) ?? []), { t: 1, joint: stretch.end }];
      const isUnmoved = (joint: Joint): boolean => distance(joint.at, this.welded(joint).at) === 0;
      if (cuts.length === 2 && isUnmoved(stretch.start) && isUnmoved(stretch.end)) {
        return withJoints(stretch, this.welded(stretch.start), this.welded(stretch.end));
      }
      const knots = stretch.stations.map(({ t }) => t);
      return cuts.slice(1).map((to, i) => {
        const [start, end] = [this.welded(cuts[i].joint), this.welded(to.joint)];
        const edge = partOfEdge(stretch.edge, knots, [cuts[i].t, to.t], [start.at, end.at]);
        return stretchOf(edge, [start, end], rounding);
      });
    });
  }

  private attach(joint: Joint, { root }: Outline, tolerance: number): boolean {
    const span = cast(root, joint.at[0], joint.at[1], tolerance);
    const stretch = typeof span === 'boolean' ? undefined : this.stretches.get(span.edge);
    if (typeof span === 'boolean' || !stretch) return false;
    const end = [stretch.start, stretch.end].find(({ at }) => distance(at, joint.at) <= 4 * tolerance);
    if (end) this.weld(end, joint);
    else {
      const cuts = this.cuts.get(stretch) ?? [];
      cuts.push({ t: parameterOn(stretch.edge, span, joint.at), joint, tolerance });
      this.cuts.set(stretch, cuts);
    }
    return true;
  }

  private weld(a: Joint, b: Joint): void {
    const [first, second] = [this.welded(a), this.welded(b)];
    if (first !== second) this.welds.set(first, second);
  }

  private welded(joint: Joint): Joint {
    let root = joint;
    for (let next = this.welds.get(root); next; next = this.welds.get(root)) root = next;
    return root;
  }
}

/** Whether points all along one stretch lie on another. */
function liesAlong({ edge, leaves }: Stretch, other: Stretch, tolerance: number): boolean {
  const root = treeOver(other);
  return leaves.every(({ from, to }) =>
    [0.21, 0.5, 0.83].every((share) => {
      const { x, y } = stationAt(edge, from.t + share * (to.t - from.t));
      return typeof cast(root, x, y, tolerance) !== 'boolean';
    }),
  );
}

/** The leg along `known`, if that is the same curve as `stretch`. */
function legAlong(known: Stretch, stretch: Stretch, tolerance: number): Leg | undefined {
  const forwards = known.start === stretch.start && known.end === stretch.end;
  if (!forwards && !(known.start === stretch.end && known.end === stretch.start)) return undefined;
  const straight = known.edge.straight && stretch.edge.straight;
  if (!straight && !(liesAlong(stretch, known, tolerance) && liesAlong(known, stretch, tolerance))) return undefined;
  return { stretch: known, reversed: !forwards };
}

/** Outlines with a condition come first, so that a shared wall has the normal and the side's name that it needs. */
export function byOwnership(outlines: readonly Outline[]): number[] {
  const rank = (index: number): number => (outlines[index].part.material ? 1 : 0);
  return [...outlines.keys()].sort((a, b) => rank(a) - rank(b));
}

export function withSharedStretches(outlines: readonly Outline[], boxes: BoxTree): readonly Outline[] {
  if (!outlines.some(({ part }) => part.material)) return outlines;
  const junctions = new Junctions(outlines, boxes);
  outlines.forEach(({ closed, periodic }, index) => closed && !periodic && junctions.attachCorners(index));
  // Where a smooth curve starts is no corner, until the curve is cut.
  for (const index of junctions.met) if (outlines[index].periodic) junctions.attachCorners(index);
  junctions.mergeCuts();

  const shared = [...outlines];
  const known = new Map<Joint, { stretch: Stretch; owner: Outline }[]>();
  for (const index of byOwnership(outlines).filter((index) => junctions.met.has(index))) {
    const outline = outlines[index];
    const legs = junctions.stretchesOf(outline).map((stretch): Leg => {
      for (const { stretch: other, owner } of known.get(stretch.start) ?? []) {
        if (owner === outline || !outline.part.material) continue;
        const leg = legAlong(other, stretch, 4 * coincidence(outline, owner));
        if (leg) return leg;
      }
      for (const joint of [stretch.start, stretch.end]) {
        known.set(joint, [...(known.get(joint) ?? []), { stretch, owner: outline }]);
      }
      return { stretch, reversed: false };
    });
    shared[index] = { ...outline, periodic: false, legs, root: treeOverLegs(legs) };
  }
  return shared;
}
