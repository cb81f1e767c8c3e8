// A span is a stretch of a curve inside a turned box. Spans form a binary tree over each outline, which goes on below
// its leaves on demand, so that every question is settled on the true curve.
import type { EdgeSamples } from '@huygens/core';
import { intervalAt, type ShapeEdge } from '../edges/edge.ts';
import { norm } from '../precision.ts';

/** Halves are kept for this many levels below a leaf. Deeper ones are seldom wanted twice. */
const KEPT_LEVELS = 5;
const ONE_PARAMETER = new Float64Array(1);

/** A point of an edge, with the derivatives there. */
export class Station {
  /** What it shares with the stations of other edges that end at the same vertex. */
  joint: object = this;
  readonly dx: number;
  readonly dy: number;
  readonly ddx: number;
  readonly ddy: number;

  constructor(
    readonly t: number,
    readonly x: number,
    readonly y: number,
    samples: EdgeSamples,
    index: number,
  ) {
    this.dx = samples.dx[index];
    this.dy = samples.dy[index];
    this.ddx = samples.ddx[index];
    this.ddy = samples.ddy[index];
  }
}

export function stationAt(edge: ShapeEdge, t: number): Station {
  ONE_PARAMETER[0] = t;
  const samples = edge.sample(ONE_PARAMETER, 'start');
  return new Station(t, edge.start[0] + samples.x[0], edge.start[1] + samples.y[0], samples, 0);
}

export class Span {
  /** The box: its centre, the direction of its length, and half its length and width. */
  x = 0;
  y = 0;
  ux = 1;
  uy = 0;
  along = 0;
  across = 0;
  /** On one edge: the tangent of the largest angle between the curve and its chord. */
  slant = Infinity;
  left: Span | undefined = undefined;
  right: Span | undefined = undefined;

  /** `edge` is left out for a group of leaves, and `level` counts the halvings below a leaf. */
  constructor(
    readonly from: Station,
    readonly to: Station,
    readonly edge: ShapeEdge | undefined,
    readonly level: number,
  ) {}
}

/**
 * The span between two stations of an edge. Its bounds are those of the quintic that matches the stations, with a
 * margin: the derivative lies in the hull of its Bézier points, and the Hermite basis bounds the sagitta.
 */
export function spanBetween(edge: ShapeEdge, from: Station, to: Station, level = 0): Span {
  const span = new Span(from, to, edge, level);
  const length = norm(to.x - from.x, to.y - from.y);
  const ux = length > 0 ? (to.x - from.x) / length : 1;
  const uy = length > 0 ? (to.y - from.y) / length : 0;
  span.x = (from.x + to.x) / 2;
  span.y = (from.y + to.y) / 2;
  span.ux = ux;
  span.uy = uy;
  span.along = length / 2;
  if (edge.straight) {
    span.slant = 0;
    return span;
  }

  const h = to.t - from.t;
  const quarter = (h * h) / 4;
  const forward0 = h * (from.dx * ux + from.dy * uy);
  const forward4 = h * (to.dx * ux + to.dy * uy);
  const forward1 = forward0 + quarter * (from.ddx * ux + from.ddy * uy);
  const forward3 = forward4 - quarter * (to.ddx * ux + to.ddy * uy);
  const forward2 = 5 * length - forward0 - forward1 - forward3 - forward4;
  const side0 = h * (from.dy * ux - from.dx * uy);
  const side4 = h * (to.dy * ux - to.dx * uy);
  const bend0 = quarter * (from.ddy * ux - from.ddx * uy);
  const bend4 = quarter * (to.ddy * ux - to.ddx * uy);
  const side1 = side0 + bend0;
  const side3 = side4 - bend4;
  const side2 = -(side0 + side1 + side3 + side4);
  span.across = 0.375 * Math.max(Math.abs(side0), Math.abs(side4)) + 0.15 * Math.max(Math.abs(bend0), Math.abs(bend4));
  if (Math.min(forward0, forward1, forward2, forward3, forward4) > 0) {
    span.slant =
      1.2 *
      Math.max(
        Math.abs(side0) / forward0,
        Math.abs(side1) / forward1,
        Math.abs(side2) / forward2,
        Math.abs(side3) / forward3,
        Math.abs(side4) / forward4,
      );
  }
  return span;
}

/** Whether halving it can tell no more, at the given distance. */
export function isThin({ edge, from, to, across }: Span, tolerance: number): boolean {
  return edge !== undefined && (across <= tolerance || to.t - from.t <= 2 * Number.EPSILON * to.t);
}

export function halvesOf(span: Span): readonly [Span, Span] {
  const { edge, from, to, level, left, right } = span;
  if (left && right) return [left, right];
  if (!edge) throw new Error('A group of spans has lost its halves.');
  const middle = stationAt(edge, (from.t + to.t) / 2);
  const halves = [spanBetween(edge, from, middle, level + 1), spanBetween(edge, middle, to, level + 1)] as const;
  if (level < KEPT_LEVELS) [span.left, span.right] = halves;
  return halves;
}

/** Fits a group's box along the principal axis of its chords, which keeps it narrow round long thin arms. */
function fitBox(group: Span, leaves: readonly Span[], low: number, high: number): void {
  const { x: originX, y: originY } = leaves[low];
  let weight = Number.MIN_VALUE;
  let sumX = 0;
  let sumY = 0;
  let difference = 0;
  let product = 0;
  for (let i = low; i < high; i++) {
    const { along, ux, uy } = leaves[i];
    const x = leaves[i].x - originX;
    const y = leaves[i].y - originY;
    const own = (along * along) / 3;
    weight += along;
    sumX += along * x;
    sumY += along * y;
    difference += along * (x * x - y * y + own * (ux * ux - uy * uy));
    product += along * (x * y + own * ux * uy);
  }
  const angle =
    Math.atan2(2 * (product - (sumX * sumY) / weight), difference - (sumX * sumX - sumY * sumY) / weight) / 2;
  const ux = Math.cos(angle);
  const uy = Math.sin(angle);

  let back = Infinity;
  let front = -Infinity;
  let below = Infinity;
  let above = -Infinity;
  for (let i = low; i < high; i++) {
    const leaf = leaves[i];
    const cosine = Math.abs(leaf.ux * ux + leaf.uy * uy);
    const sine = Math.abs(leaf.uy * ux - leaf.ux * uy);
    const forward = (leaf.x - originX) * ux + (leaf.y - originY) * uy;
    const sideways = (leaf.y - originY) * ux - (leaf.x - originX) * uy;
    const length = leaf.along * cosine + leaf.across * sine;
    const width = leaf.along * sine + leaf.across * cosine;
    back = Math.min(back, forward - length);
    front = Math.max(front, forward + length);
    below = Math.min(below, sideways - width);
    above = Math.max(above, sideways + width);
  }
  group.x = originX + ((back + front) * ux - (below + above) * uy) / 2;
  group.y = originY + ((back + front) * uy + (below + above) * ux) / 2;
  group.ux = ux;
  group.uy = uy;
  group.along = (front - back) / 2;
  group.across = (above - below) / 2;
}

/** Leaves in order along a curve. Leaf i lies between the stations i and i + 1, whichever way it runs itself. */
export interface Chain {
  readonly leaves: readonly Span[];
  readonly stations: readonly Station[];
}

/** Groups are halved by length, not by count, so that the many leaves of a sharp tip soon have a small box. */
export function treeOver({ leaves, stations }: Chain): Span {
  const before = [0];
  leaves.forEach(({ along }, i) => before.push(before[i] + along));
  const over = (low: number, high: number): Span => {
    if (high - low === 1) return leaves[low];
    const half = (before[low] + before[high]) / 2;
    const k = intervalAt(before, half);
    const middle = Math.min(high - 1, Math.max(low + 1, half - before[k] < before[k + 1] - half ? k : k + 1));
    const group = new Span(stations[low], stations[high], undefined, 0);
    group.left = over(low, middle);
    group.right = over(middle, high);
    fitBox(group, leaves, low, high);
    return group;
  };
  return over(0, leaves.length);
}
