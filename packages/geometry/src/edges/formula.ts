import { type EdgeSamples, InputError, isInputError, type Parametric } from '@huygens/core';
import { showNumber } from '../messages.ts';
import { EPSILON, norm } from '../precision.ts';
import { newSamples, reversedEdge, type ShapeEdge, type Trace } from './edge.ts';
import { grainOf, scanSmoothness } from './smoothness.ts';
import { sharesWithin, tracedEdge } from './traced.ts';

const KNOTS_PER_PANEL = 8;
/** Formulas are not evaluated within this many roundings of an edge's end, where a derivative may have two values. */
const INSET = 16;
/** Singular points within this share of the range are one. */
const CLUSTER = 1e-7;

export interface Formulas {
  readonly x: Parametric;
  readonly y: Parametric;
}

export interface FormulaCurve {
  /** In the direction of the range, split at corners. Their ends agree to rounding only. */
  readonly edges: readonly ShapeEdge[];
  /** Whether its end runs into its start with no jump in any derivative, if the two are the same point. */
  wraps(): boolean;
}

/** A search for a corner may land on the one number where abs() has no derivative; the next number will do. */
function searchTrace(formulas: Formulas, grain: number): Trace {
  const evaluate: Trace = (t) => {
    const x = formulas.x(t);
    const y = formulas.y(t);
    return { x: x.value, y: y.value, dx: x.first, dy: y.first, ddx: x.second, ddy: y.second };
  };
  return (t) => {
    try {
      return evaluate(t);
    } catch (error) {
      if (!isInputError(error)) throw error;
      return evaluate(t.map((value) => value + grain));
    }
  };
}

/** The formulas between two parameters, for t from 0 to 1. At the ends they are continued from just inside. */
function edgeTrace(trace: Trace, low: number, high: number, inset: number): Trace {
  const width = high - low;
  return (shares) => {
    const count = shares.length;
    const samples = newSamples(count);
    const t = samples.x;
    for (let i = 0; i < count; i++) t[i] = Math.min(Math.max(low + width * shares[i], low + inset), high - inset);
    const { x, y, dx, dy, ddx, ddy } = trace(t);
    for (let i = 0; i < count; i++) {
      const rest = low + width * shares[i] - t[i];
      samples.y[i] = y[i] + rest * dy[i];
      samples.dx[i] = width * (dx[i] + rest * ddx[i]);
      samples.dy[i] = width * (dy[i] + rest * ddy[i]);
      samples.ddx[i] = width * width * ddx[i];
      samples.ddy[i] = width * width * ddy[i];
      samples.x[i] = x[i] + rest * dx[i];
    }
    return samples;
  };
}

/** A parameter at which the speed falls to nothing, if there is one. Minima of the speed are found by bisection. */
function findStop(trace: Trace, knots: readonly number[]): number | undefined {
  const speed = ({ dx, dy }: EdgeSamples, i: number): number => norm(dx[i], dy[i]);
  const slowing = ({ dx, dy, ddx, ddy }: EdgeSamples, i: number): boolean => dx[i] * ddx[i] + dy[i] * ddy[i] < 0;
  const atKnots = trace(Float64Array.from(knots));
  let dips: { low: number; high: number; floor: number }[] = [];
  for (let k = 0; k + 1 < knots.length; k++) {
    const floor = 1e-9 * Math.max(speed(atKnots, k), speed(atKnots, k + 1));
    if (speed(atKnots, k) <= floor) return knots[k];
    if (speed(atKnots, k + 1) <= floor) return knots[k + 1];
    if (slowing(atKnots, k) && !slowing(atKnots, k + 1)) dips.push({ low: knots[k], high: knots[k + 1], floor });
  }
  while (dips.length > 0) {
    const middles = Float64Array.from(dips, ({ low, high }) => (low + high) / 2);
    const samples = trace(middles);
    const stop = dips.findIndex(({ floor }, i) => speed(samples, i) <= floor);
    if (stop >= 0) return middles[stop];
    dips = dips.filter((dip, i) => {
      dip[slowing(samples, i) ? 'low' : 'high'] = middles[i];
      const width = dip.high - dip.low;
      return width > EPSILON && speed(samples, i) < 8 * width * norm(samples.ddx[i], samples.ddy[i]);
    });
  }
  return undefined;
}

/** Whether the velocity jumps at t. A jump of the position is refused. */
function hasCorner(trace: Trace, t: number, inset: number, range: number): boolean {
  const { x, y, dx, dy, ddx, ddy } = trace(Float64Array.of(t - inset, t + inset));
  const speed = norm(dx[0], dy[0]) + norm(dx[1], dy[1]);
  const gap = norm(x[1] - x[0], y[1] - y[0]);
  if (gap > speed * (4 * inset + 1e-12 * range) + 64 * EPSILON * norm(x[0], y[0])) {
    throw new InputError(`The curve jumps by ${showNumber(gap, 3)} at t = ${showNumber(t)}.`, {
      mend: 'Make x and y continuous, or close the gap with a piece of a `path`.',
    });
  }
  const bend = norm(ddx[0], ddy[0]) + norm(ddx[1], ddy[1]);
  return norm(dx[1] - dx[0], dy[1] - dy[0]) > 1e-12 * speed + 4 * inset * bend;
}

/** One break for each cluster of singular points between two corners. The curve must go straight on through it. */
function breaksBetween(trace: Trace, singular: readonly number[], from: number, to: number, reach: number): number[] {
  const breaks: number[] = [];
  for (const t of singular) {
    if (t - (breaks.at(-1) ?? from) <= 2 * reach || to - t <= 2 * reach) continue;
    const { dx, dy } = trace(Float64Array.of(t - reach, t + reach));
    if (norm(dx[1] - dx[0], dy[1] - dy[0]) > 0.01 * norm(dx[0], dy[0])) {
      throw new InputError(`The curve has a cusp, or a corner of unbounded curvature, at t = ${showNumber(t)}.`, {
        mend: 'Round it off, or draw a `path` whose pieces end there.',
      });
    }
    breaks.push(t);
  }
  return breaks;
}

export function formulaCurve(formulas: Formulas, [first, last]: readonly number[]): FormulaCurve {
  const low = Math.min(first, last);
  const high = Math.max(first, last);
  const grain = grainOf(low, high);
  if (!(high - low > 1e6 * grain)) {
    throw new InputError(`The range from ${first} to ${last} is empty, or lost in the rounding of its ends.`, {
      mend: 'Give two different values of t.',
    });
  }
  const trace = searchTrace(formulas, grain);
  const { panels, singular, wraps } = scanSmoothness(trace, low, high);
  const knots: number[] = [];
  for (let k = 0; k + 1 < panels.length; k++) {
    const step = (panels[k + 1] - panels[k]) / KNOTS_PER_PANEL;
    for (let j = 0; j < KNOTS_PER_PANEL; j++) knots.push(panels[k] + j * step);
  }

  const cuts = [low, ...singular.filter((t) => hasCorner(trace, t, INSET * grain, high - low)), high];
  const edges = cuts.slice(1).map((to, index) => {
    const from = cuts[index];
    const part = edgeTrace(trace, from, to, INSET * grain);
    const shares = [0, ...sharesWithin(knots, from, to), 1];
    const stop = findStop(part, shares);
    if (stop !== undefined) {
      const t = from + stop * (to - from);
      const shown = showNumber(Math.abs(t) < 1e-4 * (high - low) ? 0 : t, 4);
      throw new InputError(`The curve has a cusp or zero speed at t = ${shown}: x and y both stand still there.`, {
        mend: 'Use a parameter in which the curve keeps moving, and open a cusp into a corner or round it off.',
      });
    }
    const breaks = breaksBetween(trace, singular, from, to, CLUSTER * (high - low));
    return tracedEdge(part, shares, sharesWithin(breaks, from, to));
  });
  return { edges: first < last ? edges : edges.map(reversedEdge).reverse(), wraps };
}
