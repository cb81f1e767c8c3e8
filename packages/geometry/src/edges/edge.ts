import type { Edge, EdgeEnd, EdgeSamples, Point2 } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { norm } from '../precision.ts';

/** An edge with what this package knows about it. Edges of other plugins have none of it. */
export interface ShapeEdge extends Edge {
  /** Whether it is a line at constant speed. */
  readonly straight?: boolean;
}

/** Points in space and their derivatives, at any values of a parameter. The caller may overwrite the answer. */
export type Trace = (t: Float64Array) => EdgeSamples;

/** The matrix [[a, b], [c, d]]. */
export type LinearMap = readonly [number, number, number, number];

const IDENTITY: LinearMap = [1, 0, 0, 1];
const WHOLE = Float64Array.of(1);
const BOTH_ENDS = Float64Array.of(0, 1);

const SLAB = 1 << 12;
let slab = new ArrayBuffer(0);
let used = SLAB;

/** Making a buffer costs more than a short call does, so short arrays are cut from a common one, each part once. */
export function zeros(count: number): Float64Array {
  if (count <= 8 || count > SLAB / 8) return new Float64Array(count);
  if (used + count > SLAB) [slab, used] = [new ArrayBuffer(8 * SLAB), 0];
  used += count;
  return new Float64Array(slab, 8 * (used - count), count);
}

export function newSamples(count: number): EdgeSamples {
  return { x: zeros(count), y: zeros(count), dx: zeros(count), dy: zeros(count), ddx: zeros(count), ddy: zeros(count) };
}

export function evenKnots(intervals: number): number[] {
  const knots = [];
  for (let i = 0; i <= intervals; i++) knots.push(i / intervals);
  return knots;
}

export function knotsOf({ knots, breaks = [] }: ShapeEdge): readonly number[] {
  return knots ?? [...new Set([...evenKnots(31), ...breaks])].sort((a, b) => a - b);
}

/** The interval of increasing `knots` that holds t; the first or last one if none does. */
export function intervalAt(knots: ArrayLike<number>, t: number): number {
  let low = 0;
  let high = knots.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (t < knots[middle]) high = middle;
    else low = middle;
  }
  return low;
}

export function straightEdge(start: Point2, end: Point2): ShapeEdge {
  const dx = end[0] - start[0];
  const dy = end[1] - start[1];
  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const samples = newSamples(s.length);
    const sign = from === 'start' ? 1 : -1;
    for (let i = 0; i < s.length; i++) {
      samples.x[i] = sign * s[i] * dx;
      samples.y[i] = sign * s[i] * dy;
      samples.dx[i] = dx;
      samples.dy[i] = dy;
    }
    return samples;
  };
  return { start, end, straight: true, knots: [0, 1], sample };
}

/** It passes through `middle` at t = 1/2. */
export function parabolicEdge(start: Point2, middle: Point2, end: Point2): ShapeEdge {
  const [bendX, bendY] = [0, 1].map((axis) => 4 * (start[axis] - middle[axis] + (end[axis] - middle[axis])));
  const chord = straightEdge(start, end);
  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const samples = chord.sample(s, from);
    for (let i = 0; i < s.length; i++) {
      const beyondMiddle = from === 'start' ? s[i] - 0.5 : 0.5 - s[i];
      samples.x[i] -= (bendX * s[i] * (1 - s[i])) / 2;
      samples.y[i] -= (bendY * s[i] * (1 - s[i])) / 2;
      samples.dx[i] += bendX * beyondMiddle;
      samples.dy[i] += bendY * beyondMiddle;
      samples.ddx[i] = bendX;
      samples.ddy[i] = bendY;
    }
    return samples;
  };
  return { start, end, knots: [0, 0.5, 1], sample };
}

export function reversedEdge(edge: ShapeEdge): ShapeEdge {
  const mirror = (parameters?: readonly number[]): number[] | undefined => parameters?.map((t) => 1 - t).reverse();
  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const samples = edge.sample(s, from === 'start' ? 'end' : 'start');
    const { dx, dy } = samples;
    for (let i = 0; i < s.length; i++) {
      dx[i] = -dx[i];
      dy[i] = -dy[i];
    }
    return samples;
  };
  return { ...edge, start: edge.end, end: edge.start, breaks: mirror(edge.breaks), knots: mirror(edge.knots), sample };
}

/**
 * The image of an edge under `map`, with the given ends. What rounding leaves between those ends and the image is
 * spread evenly along it, so that a curve stays watertight wherever it lies.
 */
export function pinnedEdge(edge: ShapeEdge, start: Point2, end: Point2, map: LinearMap = IDENTITY): ShapeEdge {
  if (edge.straight) return { ...edge, ...straightEdge(start, end) };
  const [a, b, c, d] = map;
  const whole = edge.sample(WHOLE, 'start');
  const slipX = end[0] - start[0] - (a * whole.x[0] + b * whole.y[0]);
  const slipY = end[1] - start[1] - (c * whole.x[0] + d * whole.y[0]);
  if (map === IDENTITY && slipX === 0 && slipY === 0) return { ...edge, start, end };

  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const given = edge.sample(s, from);
    const samples = edge.knots ? given : newSamples(s.length); // another plugin's arrays may be its own
    const sign = from === 'start' ? 1 : -1;
    for (let i = 0; i < s.length; i++) {
      const x = given.x[i];
      const y = given.y[i];
      const dx = given.dx[i];
      const dy = given.dy[i];
      const ddx = given.ddx[i];
      const ddy = given.ddy[i];
      samples.x[i] = a * x + b * y + sign * s[i] * slipX;
      samples.y[i] = c * x + d * y + sign * s[i] * slipY;
      samples.dx[i] = a * dx + b * dy + slipX;
      samples.dy[i] = c * dx + d * dy + slipY;
      samples.ddx[i] = a * ddx + b * ddy;
      samples.ddy[i] = c * ddx + d * ddy;
    }
    return samples;
  };
  const { name, breaks, knots } = edge;
  return { name, breaks, knots, start, end, sample };
}

/** The derivatives at the start and at the end. */
export function endTangents(edge: Edge): readonly [Point2, Point2] {
  const { dx, dy } = edge.sample(BOTH_ENDS, 'start');
  return [
    [dx[0], dy[0]],
    [dx[1], dy[1]],
  ];
}

export function knotPoints(edge: ShapeEdge): Point2[] {
  if (edge.straight) return [edge.start, edge.end];
  const { x, y } = edge.sample(Float64Array.from(knotsOf(edge)), 'start');
  const points: Point2[] = [];
  for (let i = 0; i < x.length; i++) points.push([edge.start[0] + x[i], edge.start[1] + y[i]]);
  return points;
}

/** The length of an edge, and the area that it sweeps anticlockwise about `origin`, by Gauss's rule between knots. */
export function measureEdge(
  edge: ShapeEdge,
  knots: readonly number[],
  origin: Point2,
): { length: number; area: number } {
  const { nodes, weights } = gaussLegendre(edge.straight ? 1 : 6);
  const order = nodes.length;
  const s = zeros((knots.length - 1) * order);
  for (let k = 0, i = 0; k + 1 < knots.length; k++) {
    for (let j = 0; j < order; j++) s[i++] = knots[k] + ((knots[k + 1] - knots[k]) * (1 + nodes[j])) / 2;
  }
  const { x, y, dx, dy } = edge.sample(s, 'start');
  const startX = edge.start[0] - origin[0];
  const startY = edge.start[1] - origin[1];
  let length = 0;
  let area = 0;
  for (let k = 0, i = 0; k + 1 < knots.length; k++) {
    for (let j = 0; j < order; j++, i++) {
      const weight = (weights[j] * (knots[k + 1] - knots[k])) / 2;
      length += weight * norm(dx[i], dy[i]);
      area += (weight * ((startX + x[i]) * dy[i] - (startY + y[i]) * dx[i])) / 2;
    }
  }
  return { length, area };
}
