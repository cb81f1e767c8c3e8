// Edges that are known by their positions in space. Near an end, subtracting positions would cancel, so the offsets
// there are integrals of the derivative.
import type { EdgeEnd, EdgeSamples, Point2 } from '@huygens/core';
import { norm } from '../precision.ts';
import { intervalAt, newSamples, pinnedEdge, type ShapeEdge, straightEdge, type Trace, zeros } from './edge.ts';

const ORDER = 16;
const ANGLES = Array.from({ length: ORDER }, (_, j) => (Math.PI * (j + 0.5)) / ORDER);
const COSINES = Float64Array.from({ length: ORDER * ORDER }, (_, i) =>
  Math.cos(Math.floor(i / ORDER) * ANGLES[i % ORDER]),
);

/** From a function at the Chebyshev nodes: the Chebyshev series, first term whole, of its mean over [-1, z]. */
function meanSeries(values: Float64Array, first: number, series: Float64Array): void {
  const c = new Array<number>(ORDER + 2).fill(0);
  for (let k = 0; k < ORDER; k++) {
    for (let j = 0; j < ORDER; j++) c[k] += (2 / ORDER) * values[first + j] * COSINES[k * ORDER + j];
  }
  // Clenshaw's recurrence at -1 divides the antiderivative by z + 1.
  let next = 0;
  let afterNext = 0;
  for (let k = ORDER; k >= 1; k--) {
    const term = (c[k - 1] - c[k + 1]) / (2 * k) - 2 * next - afterNext;
    series[first + k - 1] = k === 1 ? term : 2 * term;
    afterNext = next;
    next = term;
  }
}

function seriesAt(series: Float64Array, first: number, z: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = ORDER - 1; k >= 1; k--) {
    const term = series[first + k] + 2 * z * next - afterNext;
    afterNext = next;
    next = term;
  }
  return series[first] + z * next - afterNext;
}

type Integral = (s: number) => number;

/** The integral from 0 of a function that is given at the Chebyshev nodes between knots. */
function integralOf(values: Float64Array, knots: readonly number[], sign: number): Integral {
  const series = new Float64Array(values.length);
  const before = [0];
  for (let k = 0; k + 1 < knots.length; k++) {
    meanSeries(values, k * ORDER, series);
    before.push(before[k] + (knots[k + 1] - knots[k]) * seriesAt(series, k * ORDER, 1));
  }
  return (s) => {
    const k = intervalAt(knots, s);
    const step = s - knots[k];
    return sign * (before[k] + step * seriesAt(series, k * ORDER, (2 * step) / (knots[k + 1] - knots[k]) - 1));
  };
}

/** Offsets from one end, by integration, for s up to `reach`. */
interface Approach {
  readonly reach: number;
  readonly x: Integral;
  readonly y: Integral;
}

/** It reaches until the way travelled is a fair share of the coordinates: all along an edge far from the origin. */
function approachTo(from: EdgeEnd, trace: Trace, knots: readonly number[], { x, y }: EdgeSamples): Approach {
  const last = knots.length - 1;
  const index = (k: number): number => (from === 'start' ? k : last - k);
  let magnitude = 0;
  for (let k = 0; k <= last; k++) magnitude = Math.max(magnitude, Math.abs(x[k]), Math.abs(y[k]));

  const near = [0];
  for (let k = 1, travelled = 0; k <= last && travelled < magnitude / 8; k++) {
    near.push(from === 'start' ? knots[k] : 1 - knots[last - k]);
    travelled += norm(x[index(k)] - x[index(k - 1)], y[index(k)] - y[index(k - 1)]);
  }
  const t = new Float64Array((near.length - 1) * ORDER);
  for (let i = 0; i < t.length; i++) {
    const k = Math.floor(i / ORDER);
    const s = near[k] + ((near[k + 1] - near[k]) * (1 + COSINES[ORDER + (i % ORDER)])) / 2;
    t[i] = from === 'start' ? s : 1 - s;
  }
  const { dx, dy } = trace(t);
  const sign = from === 'start' ? 1 : -1;
  return { reach: near[near.length - 1], x: integralOf(dx, near, sign), y: integralOf(dy, near, sign) };
}

/** The edge of a trace for t from 0 to 1. Pin it before use: far from the origin, its ends carry rounding. */
export function tracedEdge(trace: Trace, knots: readonly number[], breaks: readonly number[]): ShapeEdge {
  const atKnots = trace(Float64Array.from(knots));
  const last = knots.length - 1;
  const ends: Record<EdgeEnd, Point2> = {
    start: [atKnots.x[0], atKnots.y[0]],
    end: [atKnots.x[last], atKnots.y[last]],
  };
  const approaches: Partial<Record<EdgeEnd, Approach>> = {};

  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const approach = (approaches[from] ??= approachTo(from, trace, knots, atKnots));
    const t = from === 'start' ? s : zeros(s.length);
    if (t !== s) for (let i = 0; i < s.length; i++) t[i] = 1 - s[i];
    const samples = trace(t);
    const { x, y } = samples;
    const [endX, endY] = ends[from];
    for (let i = 0; i < s.length; i++) {
      const near = s[i] <= approach.reach;
      x[i] = near ? approach.x(s[i]) : x[i] - endX;
      y[i] = near ? approach.y(s[i]) : y[i] - endY;
    }
    return samples;
  };
  return { ...ends, knots, breaks: breaks.length > 0 ? breaks : undefined, sample };
}

/** The parameters strictly between `low` and `high`, as shares of that range. */
export function sharesWithin(parameters: readonly number[], low: number, high: number): number[] {
  return parameters.map((t) => (t - low) / (high - low)).filter((share) => share > 1e-13 && share < 1 - 1e-13);
}

/** The part of an edge between two parameters, with the given ends. */
export function partOfEdge(
  edge: ShapeEdge,
  knots: readonly number[],
  [low, high]: readonly [number, number],
  [start, end]: readonly [Point2, Point2],
): ShapeEdge {
  if (edge.straight) return { ...straightEdge(start, end), name: edge.name };
  if (low === 0 && high === 1) return pinnedEdge(edge, start, end);
  const width = high - low;
  const trace: Trace = (t) => {
    const whole = edge.sample(
      t.map((share) => low + width * share),
      'start',
    );
    const samples = newSamples(t.length);
    for (let i = 0; i < t.length; i++) {
      samples.x[i] = whole.x[i];
      samples.y[i] = whole.y[i];
      samples.dx[i] = width * whole.dx[i];
      samples.dy[i] = width * whole.dy[i];
      samples.ddx[i] = width * width * whole.ddx[i];
      samples.ddy[i] = width * width * whole.ddy[i];
    }
    return samples;
  };
  const part = tracedEdge(trace, [0, ...sharesWithin(knots, low, high), 1], sharesWithin(edge.breaks ?? [], low, high));
  return { ...pinnedEdge(part, start, end), name: edge.name };
}
