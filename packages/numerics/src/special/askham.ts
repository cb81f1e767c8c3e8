// Askham's functions for Δ(Δ - λ²)u = 0 (J. Comput. Appl. Math., 2018): I_n and K_n less their harmonic leading terms,
//   P_n = I_n(λr) - (λr/2)^n / n!,   Q_n = K_n(λr) - (n - 1)! (2/λr)^n / 2,   Q_0 = K_0(λr) + log r.
// They are computed divided by their own leading powers, so that no order overflows or underflows at small λr.
import { besselK } from './bessel.ts';
import { EULER_GAMMA } from './series.ts';

/** From this order on, the logarithmic terms of Q_n are below rounding wherever its series is used. */
const POWER_SERIES_ORDER = 40;
const NEGLIGIBLE = 1e-18;

/** With q = (λr/2)², for each order from 0 on: bessel = 1 + q × stable, save in the singular order 0. */
export interface ReducedSequence {
  readonly bessel: Float64Array;
  readonly stable: Float64Array;
}

function check(last: number, lambda: number, r: number): void {
  if (!Number.isInteger(last) || last < 0) throw new RangeError(`An order must be a whole number, not ${last}.`);
  if (!(lambda >= 0 && r >= 0 && Number.isFinite(lambda * r)))
    throw new RangeError(`λ and r must be finite and at least 0, not ${lambda} and ${r}.`);
}

function regularSeries(order: number, q: number): number {
  let sum = 0;
  for (let k = 1, term = 1 / (order + 1); term > NEGLIGIBLE * sum; k++, term *= q / (k * (order + k))) sum += term;
  return sum;
}

/** I_n = (λr/2)^n / n! × bessel[n], and P_n = (λr/2)^(n+2) / n! × stable[n]. They overflow beyond λr = 700. */
export function reducedRegular(last: number, lambda: number, r: number): ReducedSequence {
  check(last, lambda, r);
  const q = (lambda * r) ** 2 / 4;
  const stable = new Float64Array(last + 1);
  let above = regularSeries(last + 1, q);
  stable[last] = regularSeries(last, q);
  for (let n = last; n > 0; above = stable[n--]) stable[n - 1] = stable[n] + (1 + q * above) / (n * (n + 1));
  return { bessel: stable.map((value) => 1 + q * value), stable };
}

/** log(λr/2) + γ. For λ = 0 it is log r + 1, which makes r² log r the limit of the Green's function. */
export function screenedLog(lambda: number, r: number): number {
  return lambda > 0 ? Math.log((lambda * r) / 2) + EULER_GAMMA : Math.log(r) + 1;
}

/** 2 (K_0 + logarithm) / q, for q < 1. */
function singularSeriesOfZero(q: number, logarithm: number): number {
  let sum = 0;
  for (let k = 1, term = 2, harmonic = 1; term > NEGLIGIBLE; k++, term *= q / k ** 2, harmonic += 1 / k)
    sum += term * (harmonic - logarithm);
  return sum;
}

/** For a high order, above q. */
function singularSeries(order: number, q: number): number {
  let sum = 0;
  for (let k = 1, term = -1 / (order - 1); Math.abs(term) > NEGLIGIBLE / order; k++, term *= -q / (k * (order - k)))
    sum += term;
  return sum;
}

/**
 * K_n = (n - 1)! (2/λr)^n / 2 × bessel[n], and Q_n = (n - 1)! (2/λr)^(n-2) / 2 × stable[n]. In order 0 the factorial
 * is 1, and Q_0 is taken less its value at the origin.
 */
export function reducedSingular(last: number, lambda: number, r: number): ReducedSequence {
  check(last, lambda, r);
  if (r === 0) throw new RangeError('The singular functions need r above 0.');
  const [z, logarithm] = [lambda * r, screenedLog(lambda, r)];
  const q = (z * z) / 4;
  const top = Math.max(last, POWER_SERIES_ORDER);
  const [bessel, stable] = [new Float64Array(top + 1), new Float64Array(top + 1)];
  const step = (n: number): number => bessel[n - 1] / (n * Math.max(n - 1, 1));
  bessel.set(q < NEGLIGIBLE ? [-2 * logarithm, 1] : [2 * besselK(0, z).re, z * besselK(1, z).re]);
  for (let n = 1; n < top; n++) bessel[n + 1] = bessel[n] + q * step(n);
  // Downward, all terms have one sign.
  stable[top] = q < top ? singularSeries(top, q) : (bessel[top] - 1) / q;
  for (let n = top - 1; n > 0; n--) stable[n] = stable[n + 1] - step(n);
  stable[0] = q < 1 ? singularSeriesOfZero(q, logarithm) : (bessel[0] + 2 * logarithm) / q;
  return { bessel: bessel.subarray(0, last + 1), stable: stable.subarray(0, last + 1) };
}

/** A function of r, and its derivative in r. */
export interface RadialValue {
  readonly value: number;
  readonly slope: number;
}

/** Π (λr/2) / k for k from 1 to `order`. */
function leadingTerm(order: number, half: number): number {
  let term = 1;
  for (let k = 1; k <= order; k++) term *= half / k;
  return term;
}

/** P_n(r). With `scaled`, it and its slope are divided by (λr/2)^(n+2) / n!. */
export function stableP(order: number, lambda: number, r: number, { scaled = false } = {}): RadialValue {
  const n = Math.abs(order);
  const { bessel, stable } = reducedRegular(n + 1, lambda, r);
  const half = (lambda * r) / 2;
  const [value, turning] = [stable[n], n * stable[n] + (2 * bessel[n + 1]) / (n + 1)];
  if (scaled) return { value, slope: turning / r };
  const factor = half * leadingTerm(n, half);
  return { value: factor * half * value, slope: (factor * lambda * turning) / 2 };
}

/** Q_n(r), for λ > 0. With `scaled`, it and its slope are divided by (n - 1)! (2/λr)^(n-2) / 2 in the orders from 1 on. */
export function stableQ(order: number, lambda: number, r: number, { scaled = false } = {}): RadialValue {
  if (lambda === 0) throw new RangeError('Q needs λ above 0.');
  const n = Math.abs(order);
  const { bessel, stable } = reducedSingular(n + 1, lambda, r);
  const half = (lambda * r) / 2;
  const q = half * half;
  if (n === 0) return { value: (q * stable[0]) / 2 - screenedLog(lambda, 1), slope: (-q * stable[1]) / r };
  const factor = scaled ? 1 : q / (2 * n * leadingTerm(n, half));
  const turning = -n * stable[n] - (2 * bessel[n - 1]) / Math.max(n - 1, 1);
  return { value: factor * stable[n], slope: (factor * turning) / r };
}
