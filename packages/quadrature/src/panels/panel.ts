import type { Layout } from '@huygens/core';
import { gaussLegendre } from '@huygens/numerics';
import { sumError } from '@huygens/numerics/internal';
import type { Basis } from './basis.ts';
import { gaussToSeries, RECURRENCE, rowTimes } from './legendre.ts';
import { batchesOf, continues, parametersOn, type Span, touchesEnd, widthOfSpan } from './span.ts';

/** Trailing terms below this share of the slope are rounding noise. */
const NOISE = 1e-15;

/**
 * A piece of a wall as a polynomial z(t), t from -1 to 1. Neighbours share their end points exactly, and all geometry
 * is taken from the nearer end, so distances between close points keep their relative accuracy.
 */
export interface Panel {
  readonly span: Span;
  readonly basis: Basis;
  /** For each term: the Legendre coefficients of x and y (but for the constant), then those of their derivatives. */
  readonly series: Float64Array;
  /** x, y and their residues at t = -1, then at t = 1. */
  readonly ends: Float64Array;
  readonly length: number;
}

function endsOf(
  anchor: readonly number[],
  offsets: readonly Float64Array[],
  first: number,
  last: number,
): Float64Array {
  const ends = new Float64Array(8);
  for (let side = 0; side < 2; side++) {
    for (let axis = 0; axis < 2; axis++) {
      const offset = offsets[axis][side === 0 ? first : last];
      ends[4 * side + axis] = anchor[axis] + offset;
      ends[4 * side + 2 + axis] = sumError(anchor[axis], offset);
    }
  }
  return ends;
}

function seriesOf(
  slopes: readonly Float64Array[],
  start: number,
  scale: number,
  terms: number,
  ends: Float64Array,
): Float64Array {
  const toSeries = gaussToSeries(terms);
  const series = new Float64Array(4 * (terms + 1));
  for (let axis = 0; axis < 2; axis++) {
    // The mean slope comes from the ends, so that the polynomial passes through both.
    const mean = (ends[4 + axis] - ends[axis] + (ends[6 + axis] - ends[2 + axis])) / 2;
    const change = slopes[axis].subarray(start, start + terms).map((slope) => scale * slope - mean);
    series[2 + axis] = mean;
    for (let k = 1; k < terms; k++) series[4 * k + 2 + axis] = rowTimes(toSeries, k, terms, change, 0);
  }
  const size = Math.hypot(series[2], series[3]);
  let kept = terms;
  while (kept > 1 && Math.hypot(series[4 * kept - 2], series[4 * kept - 1]) < NOISE * size) kept--;
  series.fill(0, 4 * kept);
  for (let k = 0; k < kept; k++) {
    for (let axis = 0; axis < 2; axis++) {
      const share = series[4 * k + 2 + axis] / (2 * k + 1);
      series[4 * (k + 1) + axis] += share;
      if (k > 1) series[4 * (k - 1) + axis] -= share;
    }
  }
  return series.subarray(0, 4 * (kept + 1));
}

/** `spans` are in order, and their bases all of one order. */
export function buildPanels({ walls }: Layout, spans: readonly Span[], basisOn: (span: Span) => Basis): Panel[] {
  const panels: Panel[] = [];
  for (const { batch } of batchesOf(spans)) {
    const { wall, from } = batch[0];
    const { edge } = walls[wall];
    const terms = basisOn(batch[0]).geometryTerms;
    const gauss = gaussLegendre(terms);
    const { x, y, dx, dy } = edge.sample(parametersOn(batch, [-1, ...gauss.nodes, 1]), from);
    batch.forEach((span, index) => {
      const first = index * (terms + 2);
      const ends = endsOf(edge[from], [x, y], first, first + terms + 1);
      const before = panels.at(-1);
      if (before && continues(before.span, span)) ends.set(before.ends.subarray(4));
      if (touchesEnd(span, 'end')) ends.set([...edge.end, 0, 0], 4);
      const half = widthOfSpan(span) / 2;
      let length = 0;
      for (let j = 0, at = first + 1; j < terms; j++, at++) {
        length += half * gauss.weights[j] * Math.sqrt(dx[at] * dx[at] + dy[at] * dy[at]);
      }
      panels.push({
        span,
        basis: basisOn(span),
        series: seriesOf([dx, dy], first + 1, half, terms, ends),
        ends,
        length,
      });
    });
  }
  return panels;
}

/** Writes z(t) - z(nearer end) and z'(t) into `out`, and returns where that end is in `ends`. */
export function evaluatePanel({ series }: Panel, t: number, out: Float64Array): number {
  const end = t > 0 ? 1 : -1;
  let p = 1;
  let pBefore = 0;
  let quotient = 0;
  let quotientBefore = 0;
  out.fill(0);
  for (let k = 0; 4 * k < series.length; k++) {
    out[0] += series[4 * k] * quotient;
    out[1] += series[4 * k + 1] * quotient;
    out[2] += series[4 * k + 2] * p;
    out[3] += series[4 * k + 3] * p;
    const quotientNext = RECURRENCE[2 * k] * (end * quotient + p) - RECURRENCE[2 * k + 1] * quotientBefore;
    const pNext = RECURRENCE[2 * k] * t * p - RECURRENCE[2 * k + 1] * pBefore;
    quotientBefore = quotient;
    quotient = quotientNext;
    pBefore = p;
    p = pNext;
  }
  out[0] *= t - end;
  out[1] *= t - end;
  return end > 0 ? 4 : 0;
}
