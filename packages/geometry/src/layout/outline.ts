import { type Bounds, type Curve, describePart, InputError, type Part, type Point2 } from '@huygens/core';
import { measureEdge, type ShapeEdge } from '../edges/edge.ts';
import { showNumber, showPoint } from '../messages.ts';
import { type Extent, extentOf } from '../precision.ts';
import { boundsOf, chainAlong, knotStations } from './leaves.ts';
import { findSelfContact } from './queries.ts';
import { type Chain, type Span, type Station, treeOver } from './span.ts';

/** A point where edges end. */
export interface Joint {
  readonly at: Point2;
}

/** An edge with its spans. It becomes a wall. Outlines that share an edge hold the same stretch. */
export interface Stretch extends Chain {
  readonly edge: ShapeEdge;
  readonly start: Joint;
  readonly end: Joint;
  readonly length: number;
  /** What it sweeps about its own start. */
  readonly area: number;
}

/** A stretch as one outline runs along it. */
export interface Leg {
  readonly stretch: Stretch;
  readonly reversed: boolean;
}

/** The curve of one part, ready for questions. */
export interface Outline extends Extent {
  readonly part: Part;
  readonly closed: boolean;
  readonly periodic: boolean;
  readonly bounds: Bounds;
  readonly area: number;
  readonly legs: readonly Leg[];
  readonly root: Span;
}

/** It tells the end stations too, by which spans know their neighbours. */
export function withJoints(stretch: Omit<Stretch, 'start' | 'end'>, start: Joint, end: Joint): Stretch {
  const { edge, leaves, stations, length, area } = stretch;
  stations[0].joint = start;
  stations[stations.length - 1].joint = end;
  return { edge, leaves, stations, length, area, start, end };
}

export function stretchOf(
  edge: ShapeEdge,
  [start, end]: readonly [Joint, Joint],
  rounding: number,
  knots = knotStations(edge),
): Stretch {
  const { leaves, stations } = chainAlong(edge, knots, rounding);
  const parameters = stations.map(({ t }) => t);
  const { length, area } = measureEdge(edge, parameters, edge.start);
  return withJoints({ edge, leaves, stations, length, area }, start, end);
}

export function treeOverLegs(legs: readonly Leg[]): Span {
  const leaves: Span[] = [];
  const stations: Station[] = [];
  for (const { stretch, reversed } of legs) {
    for (const leaf of reversed ? stretch.leaves.toReversed() : stretch.leaves) {
      if (stations.length === 0) stations.push(reversed ? leaf.to : leaf.from);
      leaves.push(leaf);
      stations.push(reversed ? leaf.from : leaf.to);
    }
  }
  return treeOver({ leaves, stations });
}

function enclosedArea(stretches: readonly Stretch[]): number {
  const [x, y] = stretches[0].edge.start;
  return stretches.reduce(
    (sum, { area, edge: { start, end } }) =>
      sum + area + ((start[0] - x) * (end[1] - y) - (start[1] - y) * (end[0] - x)) / 2,
    0,
  );
}

/** How a sentence about a part begins. */
export function subject(part: Part): string {
  return describePart(part).replace(/^the /, 'The ');
}

export function shapeError(part: Part, message: string, mend: string): InputError {
  return new InputError(message, { key: [...part.key, 'shape'], mend });
}

function checkExtent(part: Part, { size, rounding }: Extent): void {
  if (!(size < 1e100) || (size < 1e-100 && size > 1e4 * rounding)) {
    throw shapeError(part, `${subject(part)} has a size of ${showNumber(size, 3)}.`, 'Use other units of length.');
  }
  if (size <= 1e4 * rounding) {
    throw shapeError(
      part,
      `${subject(part)} is so small beside its distance from the origin that rounding loses its shape.`,
      'Move the origin near it.',
    );
  }
}

/** It refuses a curve that crosses itself. */
export function outlineOf(part: Part, { edges, closed, periodic }: Curve): Outline {
  const knots = edges.map(knotStations);
  const extent = extentOf(knots.flat().map(({ x, y }): Point2 => [x, y]));
  checkExtent(part, extent);
  const joints: Joint[] = edges.map(({ start }) => ({ at: start }));
  joints.push(closed ? joints[0] : { at: edges[edges.length - 1].end });
  const stretches = edges.map((edge, i) => stretchOf(edge, [joints[i], joints[i + 1]], extent.rounding, knots[i]));
  const legs = stretches.map((stretch) => ({ stretch, reversed: false }));
  const root = treeOverLegs(legs);

  const contact = findSelfContact(root, 2 * extent.rounding);
  if (contact) {
    throw shapeError(
      part,
      `${subject(part)} crosses itself, or touches itself, at ${showPoint(contact, extent.size)}.`,
      'Go round the shape once, in order, and make each lobe a body of its own.',
    );
  }
  const area = closed ? enclosedArea(stretches) : 0;
  return { ...extent, part, closed, periodic, bounds: boundsOf(stretches), area, legs, root };
}
