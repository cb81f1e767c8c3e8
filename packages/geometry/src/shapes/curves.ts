// From edges that meet to rounding, to a curve as the contract wants it.
import { type Curve, InputError, type Point2 } from '@huygens/core';
import { endTangents, knotsOf, measureEdge, pinnedEdge, reversedEdge, type ShapeEdge } from '../edges/edge.ts';
import { showPoint } from '../messages.ts';
import { extentOf } from '../precision.ts';

/** The sharpest corner, in radians, that is not a cusp. */
const SHARPEST = 1e-9;

/** The angle, from -π to π, by which one direction turns into another. */
export function turnBetween([ax, ay]: Point2, [bx, by]: Point2): number {
  return Math.atan2(ax * by - ay * bx, ax * bx + ay * by);
}

/** Edges that meet get the same numbers: those of a straight one, which the user wrote down, if there is one. */
function welded(edges: readonly ShapeEdge[], closed: boolean): ShapeEdge[] {
  const last = edges.length - 1;
  const joint = (before: ShapeEdge, after: ShapeEdge): Point2 =>
    before.straight && !after.straight ? before.end : after.start;
  const joints = edges.map((edge, i) => (i > 0 || closed ? joint(edges[i > 0 ? i - 1 : last], edge) : edge.start));
  joints.push(closed ? joints[0] : edges[last].end);
  return edges.map((edge, i) => pinnedEdge(edge, joints[i], joints[i + 1]));
}

function refuseCusps(edges: readonly ShapeEdge[], closed: boolean): void {
  const tangents = edges.map(endTangents);
  for (let i = closed ? 0 : 1; i < edges.length; i++) {
    const before = tangents[(i + edges.length - 1) % edges.length][1];
    if (Math.abs(turnBetween(before, tangents[i][0])) < Math.PI - SHARPEST) continue;
    const size = extentOf(edges.map(({ start }) => start)).size || Math.hypot(...before);
    throw new InputError(`The shape has a cusp at ${showPoint(edges[i].start, size)}: it turns back along itself.`, {
      mend: 'Let the two sides meet at an angle, or remove the spike.',
    });
  }
}

/** The same curve the other way round, from the same first point. */
export function reversedCurve(curve: Curve): Curve {
  return { ...curve, edges: curve.edges.map(reversedEdge).reverse() };
}

export function closedCurve(loose: readonly ShapeEdge[], periodic = false): Curve {
  const edges = welded(loose, true);
  if (!periodic) refuseCusps(edges, true);
  const area = edges.reduce((sum, edge) => sum + measureEdge(edge, knotsOf(edge), edges[0].start).area, 0);
  const curve = { edges, closed: true, periodic };
  return area < 0 ? reversedCurve(curve) : curve;
}

export function openCurve(loose: readonly ShapeEdge[]): Curve {
  const edges = welded(loose, false);
  refuseCusps(edges, false);
  return { edges, closed: false, periodic: false };
}

/** A side is called by its number, from 1, unless it has a name. */
export function sideName(index: number, name?: string): string {
  return name ?? String(index + 1);
}
