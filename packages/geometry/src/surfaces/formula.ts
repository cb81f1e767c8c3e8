// Surfaces given by formulas in u and v, which close as a torus does, or as a sphere with two poles.
import { type Bivariate, InputError, isInputError } from '@huygens/core';
import { showNumber, showPoint } from '../messages.ts';
import { type Chart, difference, framesOf, lengthOf, transposed, type Vector } from './chart.ts';
import { partsOf, sphereCharts, tiled } from './exact-charts.ts';
import { boundsOf, extentIn, leastGap } from './extent.ts';

const { PI } = Math;
const TURN = [0, 2 * PI];
/** The ranges that are tried if none is given. Those with poles come first, since a whole turn would cover a sphere twice. */
const RANGES = [[0, PI], [-PI / 2, PI / 2], TURN, [0, 1]];
/** Places along an edge of the unit square, with no symmetry among them. */
const STATIONS = [0, 0.0731, 0.1979, 0.3137, 0.4483, 0.5, 0.6271, 0.7603, 0.8819, 1];
/** Derivatives at a pole are taken this far from it, where they are not yet lost in rounding. */
const NEAR_POLE = 1e-8;
const TEAR_STEPS = 256;

/** The formulas as one chart, which may be far from smooth or one to one. */
function wholeChart(formulas: readonly Bivariate[], [u0, u1]: Vector, [v0, v1]: Vector): Chart {
  const fill: Chart['fill'] = (s, t, out) => {
    const n = s.length;
    const u = new Float64Array(s).map((share) => u0 + share * (u1 - u0));
    const v = new Float64Array(t).map((share) => v0 + share * (v1 - v0));
    formulas.forEach((formula, k) => {
      const { value, du, dv } = formula(u, v);
      for (let i = 0; i < n; i++) {
        out[k * n + i] = value[i];
        out[(3 + k) * n + i] = du[i] * (u1 - u0);
        out[(6 + k) * n + i] = dv[i] * (v1 - v0);
      }
    });
  };
  return { shape: 'quadrilateral', fill };
}

/** `inner` is a chart of parameters: its x and y are the u and v of `outer`. */
function composed(outer: Chart, inner: Chart): Chart {
  const fill: Chart['fill'] = (u, v, out) => {
    const n = u.length;
    const own = new Float64Array(9 * n);
    inner.fill(u, v, own);
    outer.fill(own.subarray(0, n), own.subarray(n, 2 * n), out);
    for (let k = 0; k < 3; k++) {
      for (let i = 0; i < n; i++) {
        const p = out[(3 + k) * n + i];
        const q = out[(6 + k) * n + i];
        out[(3 + k) * n + i] = p * own[3 * n + i] + q * own[4 * n + i];
        out[(6 + k) * n + i] = p * own[6 * n + i] + q * own[7 * n + i];
      }
    }
  };
  return { shape: 'quadrilateral', fill };
}

/** Of a chart of the unit sphere: its longitude and its angle from the pole, as shares of their ranges. */
function anglesOf(sphere: Chart): Chart {
  const fill: Chart['fill'] = (u, v, out) => {
    sphere.fill(u, v, out);
    for (let i = 0, n = u.length; i < n; i++) {
      const [x, y, z] = [out[i], out[n + i], out[2 * n + i]];
      const radius = Math.sqrt(x * x + y * y);
      out[i] = (Math.atan2(y, x) / (2 * PI) + 1) % 1;
      out[n + i] = Math.atan2(radius, z) / PI;
      for (let at = 3 * n + i; at < 9 * n; at += 3 * n) {
        const [dx, dy, dz] = [out[at], out[at + n], out[at + 2 * n]];
        out[at] = (x * dy - y * dx) / (2 * PI * radius * radius);
        out[at + n] = ((z * (x * dx + y * dy)) / radius - radius * dz) / PI;
      }
    }
  };
  return { shape: 'quadrilateral', fill };
}

/** The chart is not asked for its very corners, where a pole may lie, but is continued to them. */
function shyOfCorners(chart: Chart): Chart {
  const fill: Chart['fill'] = (u, v, out) => {
    const n = u.length;
    const [s, t] = [new Float64Array(u), new Float64Array(v)];
    for (let i = 0; i < n; i++) {
      const [a, b] = [Math.round(u[i]), Math.round(v[i])];
      if (Math.abs(u[i] - a) + Math.abs(v[i] - b) < NEAR_POLE)
        [s[i], t[i]] = [a, b].map((end) => Math.abs(end - NEAR_POLE));
    }
    chart.fill(s, t, out);
    for (let i = 0; i < 3 * n; i++)
      out[i] += (u[i % n] - s[i % n]) * out[3 * n + i] + (v[i % n] - t[i % n]) * out[6 * n + i];
  };
  return { shape: 'quadrilateral', fill };
}

/** Along some lines, bisects the step that the derivative explains least. Where the surface is torn, that stays wide. */
function checkUntorn(whole: Chart, gap: number): void {
  for (const chart of [whole, transposed(whole)]) {
    for (const v of STATIONS) {
      for (let [low, high, steps] = [0, 1, TEAR_STEPS]; ; steps = 4) {
        const step = (high - low) / steps;
        const us = Array.from({ length: steps + 1 }, (_, i) => (i === steps ? high : low + i * step));
        const frames = framesOf(
          chart,
          us,
          us.map(() => v),
        );
        const misses = frames
          .slice(1)
          .map(({ at, du }, i) =>
            lengthOf(difference(at, frames[i].at).map((rise, k) => rise - (step * (du[k] + frames[i].du[k])) / 2)),
          );
        const worst = misses.indexOf(Math.max(...misses));
        if (misses[worst] <= gap) break;
        [low, high] = [us[worst], us[worst + 1]];
        if (high - low > 1e-13) continue;
        throw new InputError(`The surface is open: it jumps at ${showPoint(frames[worst].at, 1e3 * misses[worst])}.`, {
          mend: 'Make x, y and z continuous in u and v.',
        });
      }
    }
  }
}

/** The charts of a surface that closes in its first parameter, or undefined if it does not close. */
function closedCharts(whole: Chart): Chart[] | undefined {
  const rows = STATIONS.map((v) =>
    framesOf(
      whole,
      STATIONS,
      STATIONS.map(() => v),
    ),
  );
  const gap = leastGap(extentIn(boundsOf(rows.flat().map(({ at }) => at)))) / 8;
  const meet = (a: { at: Vector }, b: { at: Vector }): boolean => lengthOf(difference(a.at, b.at)) <= gap;
  const [first, last] = [rows[0], rows[rows.length - 1]];
  if (!rows.every((row) => meet(row[0], row[row.length - 1]))) return undefined;
  const isPoint = (row: readonly { at: Vector }[]): boolean => row.every((frame) => meet(frame, row[0]));
  const hasPoles = isPoint(first) && isPoint(last);
  if (!hasPoles && !first.every((frame, i) => meet(frame, last[i]))) return undefined;
  checkUntorn(whole, 8 * gap);
  if (hasPoles) return sphereCharts([2, 2, 2]).map((chart) => shyOfCorners(composed(whole, anglesOf(chart))));
  const [along, across] = (['du', 'dv'] as const).map((key) =>
    rows.flat().reduce((sum, frame) => sum + lengthOf(frame[key]), 0),
  );
  const [columns, count] = [along, across].map((length) => 4 * partsOf(length, Math.min(along, across)));
  return tiled([0, 0, 0], [1, 0, 0], [0, 1, 0], columns, count).map((cell) => composed(whole, cell));
}

export function formulaCharts(formulas: readonly Bivariate[], u?: Vector, v?: Vector): Chart[] {
  const pairs = (u ? [u] : RANGES).flatMap((first) => (v ? [v] : RANGES).map((second) => [first, second]));
  let failure: InputError | undefined;
  for (const [first, second] of pairs) {
    try {
      const whole = wholeChart(formulas, first, second);
      const charts = closedCharts(whole) ?? closedCharts(transposed(whole));
      if (charts) return charts;
    } catch (error) {
      if (!isInputError(error)) throw error;
      failure ??= error;
    }
  }
  const show = (range?: Vector): string =>
    range ? `from ${range.map((end) => showNumber(end)).join(' to ')}` : 'from 0 to 1, π or 2π, or from -π/2 to π/2';
  throw (
    failure ??
    new InputError(`The surface is open: it does not close with u ${show(u)}, and v ${show(v)}.`, {
      mend: 'Give the ranges as `u` and `v`. It must return to itself in both, as a torus does, or in one, with a pole at each end of the other.',
    })
  );
}
