// Askham's expansions, in units of a box's radius. Let X = ∂/∂z and E = Δ/4, so that E² = μE with μ = λ²/4.
//
// A multipole is an operator Σ (a_n + b_n E) X^n + its conjugate, applied to the Green's function at the box's centre:
// X^n G is a multiple of Q_n, and E X^n G of K_n. A local expansion is the jet of X^n u and E X^n u at the centre, which
// are the coefficients of r^n and of P_n. In both, an order is a pair of complex numbers, of which the second goes with E.
import { madd, sumLanes } from '../../../numerics/assembly/simd';
import { DX, DY, SQUARED } from '../job';
import { G0, G1, PHI0, PHI1, PHI2 } from './pairs';

export const ORDER_BYTES: usize = 32;
/** Room for the highest order, and for those that derivatives use up. */
export const SERIES_BYTES: usize = 68 * ORDER_BYTES;

export function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, i64x2(0, i64.MIN_VALUE));
}

/** The product with a factor that is given as (re, re) and (-im, im). */
function turned(z: v128, real: v128, crossed: v128): v128 {
  return madd(z, real, f64x2.mul(v128.shuffle<f64>(z, z, 1, 0), crossed));
}

function realOf(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 0, 0);
}

function crossedOf(z: v128): v128 {
  return v128.xor(v128.shuffle<f64>(z, z, 1, 1), i64x2(i64.MIN_VALUE, 0));
}

function regularSeries(order: i32, q: f64): f64 {
  let sum: f64 = 0;
  for (let k: f64 = 1, term = 1 / <f64>(order + 1); term > 1e-17 * sum; k++, term *= q / (k * (<f64>order + k)))
    sum += term;
  return sum;
}

/** The operator that moves a function's argument by t: t^n / n!, and with E the same times |t|² and the reduced P_n. */
export function writeShift(t: v128, mu: f64, order: i32, to: usize): void {
  const square = sumLanes(f64x2.mul(t, t));
  const q = mu * square;
  const real = realOf(t);
  const crossed = crossedOf(t);
  let power = f64x2(1, 0);
  for (let n = 0, at = to; n <= order; n++, at += ORDER_BYTES) {
    const inverse = 1 / <f64>(n + 1);
    v128.store(at, power);
    store<f64>(at, inverse, 16);
    power = inline.always(turned(power, scaled(real, inverse), scaled(crossed, inverse)));
  }
  let above = regularSeries(order + 1, q);
  let reduced = regularSeries(order, q);
  for (let n = order, at = to + <usize>order * ORDER_BYTES; n >= 0; n--, at -= ORDER_BYTES) {
    const weight = n > 0 ? load<f64>(at, 16) * load<f64>(at - 16) : 0;
    v128.store(at, inline.always(scaled(v128.load(at), square * reduced)), 16);
    const below = reduced + weight + weight * q * above;
    above = reduced;
    reduced = below;
  }
}

/** The jet of 8πG at the pair whose radial functions stand at `row`. */
export function writeGreenJet(row: usize, lambda: f64, radius: f64, order: i32, to: usize): void {
  const s = load<f64>(row, SQUARED);
  const q = 0.25 * lambda * lambda * s;
  const inverse = scaled(f64x2(load<f64>(row, DX), -load<f64>(row, DY)), radius / s);
  const real = realOf(inverse);
  const crossed = crossedOf(inverse);
  let power = f64x2(1, 0);
  let phi = load<f64>(row, PHI0);
  let nextPhi = load<f64>(row, PHI1);
  let g = load<f64>(row, G0);
  let nextG = load<f64>(row, G1);
  for (let n = 0, at = to; n <= order; n++, at += ORDER_BYTES) {
    v128.store(at, inline.always(scaled(power, s * phi)));
    v128.store(at, inline.always(scaled(power, radius * radius * g)), 16);
    power = inline.always(turned(power, real, crossed));
    const afterG = q * g - <f64>(n + 1) * nextG;
    phi = nextPhi;
    nextPhi = n == 0 ? load<f64>(row, PHI2) : g - <f64>(n + 1) * phi;
    g = nextG;
    nextG = afterG;
  }
}

/**
 * Sets `to` to the derivative of `from` along a direction, plus (plain + screened E) × `base`. The two are jets or
 * operators alike, and are read to one order more. `to` is neither of them.
 */
export function differentiate(
  isJet: bool,
  from: usize,
  direction: v128,
  base: usize,
  plain: f64,
  screened: f64,
  mu: f64,
  order: i32,
  to: usize,
): void {
  const real = realOf(direction);
  const crossed = crossedOf(direction);
  const back = f64x2.neg(crossed);
  const mus = f64x2.splat(mu);
  const plains = f64x2.splat(plain);
  const screens = f64x2.splat(screened);
  // The terms in the order below. Those of order -1 are the conjugates of order 1.
  const mirrored = conjugate(v128.load(from, ORDER_BYTES));
  const mirroredE = conjugate(v128.load(from, ORDER_BYTES + 16));
  let below = isJet ? mirrored : f64x2.splat(0);
  let belowE = isJet ? mirroredE : madd(mus, mirroredE, mirrored);
  let at: usize = 0;
  do {
    const above = v128.load(from + at, ORDER_BYTES);
    const aboveE = v128.load(from + at, ORDER_BYTES + 16);
    const own = v128.load(base + at);
    const ownE = v128.load(base + at, 16);
    let sum = f64x2.mul(plains, own);
    let sumE = f64x2.mul(plains, ownE);
    if (isJet) {
      sum = f64x2.add(madd(screens, ownE, sum), inline.always(turned(above, real, crossed)));
      sum = f64x2.add(sum, inline.always(turned(below, real, back)));
      sumE = f64x2.add(madd(screens, f64x2.mul(mus, ownE), sumE), inline.always(turned(aboveE, real, crossed)));
      sumE = f64x2.add(sumE, inline.always(turned(belowE, real, back)));
      below = v128.load(from + at, 16);
      belowE = f64x2.mul(mus, below);
    } else {
      sum = f64x2.add(sum, inline.always(turned(below, real, crossed)));
      sumE = f64x2.add(madd(screens, madd(mus, ownE, own), sumE), inline.always(turned(belowE, real, crossed)));
      sumE = f64x2.add(sumE, inline.always(turned(madd(mus, aboveE, above), real, back)));
      below = v128.load(from + at);
      belowE = v128.load(from + at, 16);
    }
    v128.store(to + at, sum);
    v128.store(to + at, sumE, 16);
  } while ((at += ORDER_BYTES) <= <usize>order * ORDER_BYTES);
}

/** to += factor × from. */
export function accumulate(from: usize, factor: f64, order: i32, to: usize): void {
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  do v128.store(to + at, madd(factors, v128.load(from + at), v128.load(to + at)));
  while ((at += 16) < <usize>(order + 1) * ORDER_BYTES);
}

/** An operator applied to a jet. It is symmetric in the two. */
export function contract(left: usize, right: usize, order: i32): f64 {
  let sum = f64x2.splat(0);
  let sumE = sum;
  for (let at = <usize>order * ORDER_BYTES; at > 0; at -= ORDER_BYTES) {
    sum = madd(v128.load(left + at), v128.load(right + at), sum);
    sumE = madd(v128.load(left + at, 16), v128.load(right + at, 16), sumE);
  }
  sum = f64x2.add(sum, sumE);
  const zeroth = load<f64>(left) * load<f64>(right) + load<f64>(left, 16) * load<f64>(right, 16);
  return zeroth + 2 * (f64x2.extract_lane(sum, 0) - f64x2.extract_lane(sum, 1));
}

/**
 * Adds a translation: term n of `from` is turned by `before`^n, the matrix acts on real and imaginary parts apart, and
 * term n of the result is turned by `after`^n. The order is odd, and the matrix's rows are interleaved in fours.
 */
export function translate(
  matrix: usize,
  from: usize,
  before: v128,
  after: v128,
  order: i32,
  work: usize,
  to: usize,
): void {
  const bytes = <usize>(order + 1) * ORDER_BYTES;
  let phase = f64x2(1, 0);
  for (let at: usize = 0; at < bytes; at += ORDER_BYTES) {
    const real = realOf(phase);
    const crossed = crossedOf(phase);
    v128.store(work + at, inline.always(turned(v128.load(from + at), real, crossed)));
    v128.store(work + at, inline.always(turned(v128.load(from + at, 16), real, crossed)), 16);
    phase = inline.always(turned(before, real, crossed));
  }
  phase = f64x2(1, 0);
  for (let row = to; row < to + bytes; row += 2 * ORDER_BYTES) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let at = work;
    do {
      const term = v128.load(at);
      a = madd(term, v128.load(matrix), a);
      b = madd(term, v128.load(matrix, 16), b);
      c = madd(term, v128.load(matrix, 32), c);
      d = madd(term, v128.load(matrix, 48), d);
      matrix += 64;
    } while ((at += 16) < work + bytes);
    phase = addTurned(a, b, phase, after, row);
    phase = addTurned(c, d, phase, after, row + ORDER_BYTES);
  }
}

/** Adds one order, and returns the phase of the next. */
function addTurned(term: v128, termE: v128, phase: v128, step: v128, to: usize): v128 {
  const real = realOf(phase);
  const crossed = crossedOf(phase);
  v128.store(to, f64x2.add(v128.load(to), inline.always(turned(term, real, crossed))));
  v128.store(to, f64x2.add(v128.load(to, 16), inline.always(turned(termE, real, crossed))), 16);
  return inline.always(turned(step, real, crossed));
}
