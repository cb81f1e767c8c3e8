// What the tree of spans can tell about points and about other trees.
import type { Point2 } from '@huygens/core';
import { norm } from '../precision.ts';
import { halvesOf, isThin, type Span, type Station } from './span.ts';

/**
 * The thin span that a point lies on, within `tolerance`; otherwise whether a ray from the point along +x crosses the
 * curve an odd number of times. Seen from outside its box, a span is as good as its chord.
 */
export function cast(span: Span, x: number, y: number, tolerance: number): Span | boolean {
  const offsetX = x - span.x;
  const offsetY = y - span.y;
  if (
    Math.abs(offsetY * span.ux - offsetX * span.uy) > span.across + tolerance ||
    Math.abs(offsetX * span.ux + offsetY * span.uy) > span.along + tolerance
  ) {
    const { from, to } = span;
    const rises = to.y > y;
    if (from.y > y === rises) return false;
    return (to.x - from.x) * (y - from.y) > (to.y - from.y) * (x - from.x) === rises;
  }
  if (isThin(span, tolerance / 2)) return span;
  let { left, right } = span;
  if (!left || !right) [left, right] = halvesOf(span);
  const first = cast(left, x, y, tolerance);
  if (typeof first !== 'boolean') return first;
  const second = cast(right, x, y, tolerance);
  return typeof second === 'boolean' ? first !== second : second;
}

/** How far along a span's chord the foot of a point lies, from 0 to 1. */
export function shareAlong({ from, ux, uy, along }: Span, x: number, y: number): number {
  return Math.min(1, Math.max(0, ((x - from.x) * ux + (y - from.y) * uy) / (2 * along) || 0));
}

function distanceToBox(span: Span, x: number, y: number): number {
  const forward = Math.abs((x - span.x) * span.ux + (y - span.y) * span.uy) - span.along;
  const sideways = Math.abs((y - span.y) * span.ux - (x - span.x) * span.uy) - span.across;
  return norm(Math.max(0, forward), Math.max(0, sideways));
}

export interface Foot {
  distance: number;
  x: number;
  y: number;
}

/** The point of the curve that is nearest to (x, y), to about a twentieth of its distance. */
export function footOn(root: Span, x: number, y: number, rounding: number): Foot {
  const foot = { distance: Infinity, x, y };
  const visit = (span: Span, gap: number): void => {
    if (gap >= 0.98 * foot.distance) return;
    if (isThin(span, Math.max(gap / 16, rounding))) {
      const share = shareAlong(span, x, y);
      const footX = span.from.x + share * (span.to.x - span.from.x);
      const footY = span.from.y + share * (span.to.y - span.from.y);
      const distance = norm(x - footX, y - footY);
      if (distance < foot.distance) [foot.distance, foot.x, foot.y] = [distance, footX, footY];
      return;
    }
    const [left, right] = halvesOf(span);
    const leftGap = distanceToBox(left, x, y);
    const rightGap = distanceToBox(right, x, y);
    if (leftGap <= rightGap) visit(left, leftGap);
    visit(right, rightGap);
    if (leftGap > rightGap) visit(left, leftGap);
  };
  visit(root, 0);
  return foot;
}

/** By the separating axis theorem. */
function areApart(a: Span, b: Span, tolerance: number): boolean {
  const x = b.x - a.x;
  const y = b.y - a.y;
  const cosine = Math.abs(a.ux * b.ux + a.uy * b.uy);
  const sine = Math.abs(a.ux * b.uy - a.uy * b.ux);
  return (
    Math.abs(y * a.ux - x * a.uy) > tolerance + a.across + b.along * sine + b.across * cosine ||
    Math.abs(y * b.ux - x * b.uy) > tolerance + b.across + a.along * sine + a.across * cosine ||
    Math.abs(x * a.ux + y * a.uy) > tolerance + a.along + b.along * cosine + b.across * sine ||
    Math.abs(x * b.ux + y * b.uy) > tolerance + b.along + a.along * cosine + a.across * sine
  );
}

function commonEnd(a: Span, b: Span): Station | undefined {
  if (a.to.joint === b.from.joint || a.to.joint === b.to.joint) return a.to;
  return a.from.joint === b.from.joint || a.from.joint === b.to.joint ? a.from : undefined;
}

/** Whether two spans leave their common end within cones that do not meet. */
function diverge(a: Span, b: Span, { joint }: Station, tolerance: number): boolean {
  const sign = (a.from.joint === joint) === (b.from.joint === joint) ? 1 : -1;
  const cosine = sign * (a.ux * b.ux + a.uy * b.uy);
  if (cosine <= 0 && a.slant * b.slant < 1) return true;
  const angle = Math.atan2(Math.abs(a.ux * b.uy - a.uy * b.ux), cosine);
  return angle > Math.atan(a.slant) + Math.atan(b.slant) + Math.min(1, tolerance / Math.min(a.along, b.along));
}

/** Where two thin spans meet. */
function meetingPoint(a: Span, b: Span): Point2 {
  const sine = a.ux * b.uy - a.uy * b.ux;
  if (Math.abs(sine) < 1e-6) return a.along < b.along ? [a.x, a.y] : [b.x, b.y];
  const step = Math.min(a.along, Math.max(-a.along, ((b.x - a.x) * b.uy - (b.y - a.y) * b.ux) / sine));
  return [a.x + step * a.ux, a.y + step * a.uy];
}

/** A point where two curves come within `tolerance`, other than a joint that they share or an edge that both are. */
export function findContact(a: Span, b: Span, tolerance: number): Point2 | undefined {
  if (a === b || areApart(a, b, tolerance)) return undefined;
  const thinA = isThin(a, tolerance / 4);
  const thinB = isThin(b, tolerance / 4);
  let halveA = thinB || (!thinA && a.across >= b.across);
  if (a.edge && b.edge) {
    if (a.edge === b.edge && a.from.t < b.to.t && b.from.t < a.to.t) return undefined;
    const end = commonEnd(a, b);
    if (end && diverge(a, b, end, tolerance)) return undefined;
    if (thinA && thinB) return end ? [end.x, end.y] : meetingPoint(a, b);
    if (end && !thinA && !thinB) halveA = a.slant >= b.slant;
  } else if (!a.edge && !b.edge) halveA = a.along + a.across >= b.along + b.across;
  else if (!a.edge) halveA ||= a.along + a.across >= b.across;
  else halveA &&= a.across > b.along + b.across;
  const [left, right] = halvesOf(halveA ? a : b);
  const other = halveA ? b : a;
  return findContact(left, other, tolerance) ?? findContact(right, other, tolerance);
}

export function findSelfContact({ edge, left, right }: Span, tolerance: number): Point2 | undefined {
  if (edge || !left || !right) return undefined;
  return findSelfContact(left, tolerance) ?? findSelfContact(right, tolerance) ?? findContact(left, right, tolerance);
}
