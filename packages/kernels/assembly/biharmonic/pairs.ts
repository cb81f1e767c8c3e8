// The fields of a block of sources at one target, for Δ(Δ - λ²), with no cancellation at small λr.
//
// With d = x - y, s = r² and q = λ²s/4, let h = 8πG = -(log(λr/2) + γ + K0(λr)) 4/λ², which tends to r² log r. All
// derivatives follow from φ_n = s^(n-1) h^(n)(s) and g_n = s^n (Δh/4)^(n)(s), which are Askham's Q_n and K_n over
// their leading powers. They obey φ_(n+2) = g_n - (n + 1) φ_(n+1) and g_(n+2) = q g_n - (n + 1) g_(n+1).
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { cylinder, ROW, SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../../numerics/assembly/special/cylinder';
import { log, logRow } from '../../../numerics/assembly/special/elementary';
import { ARGUMENT, DX, DY, RADIAL, SPARE, SQUARED } from '../job';

// The rows of radial functions.
export const PHI0: usize = SPARE;
export const PHI1: usize = SPARE + ROW;
export const PHI2: usize = SPARE + 2 * ROW;
export const G0: usize = SPARE + 3 * ROW;
export const G1: usize = SPARE + 4 * ROW;
/** g_1 - φ_2 and 24 φ_2 - 16 g_1 - 4, which vanish with q. */
const DRIFT: usize = SPARE + 5 * ROW;
const EXCESS: usize = SPARE + 6 * ROW;
// The rows of 8π times each source's field. The cylinder functions are spent by then.
export const VALUE: usize = RADIAL;
export const SLOPE_X: usize = RADIAL + ROW;
export const SLOPE_Y: usize = RADIAL + 2 * ROW;

/** A term of the table of series: for φ_0, φ_1 and φ_2, the factor of the logarithm and the rest. */
const TERM_BYTES: usize = 48;
const EULER_GAMMA: f64 = 0.5772156649015329;

function times(factor: f64, value: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), value);
}

function nextTerm(sum: v128, q: v128, logarithm: v128, terms: usize): v128 {
  return f64x2.mul(q, f64x2.add(sum, madd(logarithm, v128.load64_splat(terms), v128.load64_splat(terms, 8))));
}

function storeWhere(mask: v128, at: usize, value: v128): void {
  v128.store(at, v128.bitselect(value, v128.load(at), mask));
}

function largestSquare(scratch: usize, bytes: usize): f64 {
  let most = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) most = f64x2.pmax(most, v128.load(scratch + at, SQUARED));
  return max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}

/** Replaces the series where q > 1. There the row PHI0 holds the logarithms. */
function fromBessel(mu: f64, table: usize, factors: usize, count: i32, scratch: usize): void {
  const bytes = (<usize>count) << 3;
  const half = f64x2.splat(0.5);
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(scratch + at, f64x2.sqrt(inline.always(times(4 * mu, v128.load(scratch + at, SQUARED)))), ARGUMENT);
  cylinder(table, scratch + ARGUMENT, count, scratch + RADIAL, true, factors != 0);
  let at: usize = 0;
  do {
    const row = scratch + at;
    const q = inline.always(times(mu, v128.load(row, SQUARED)));
    const far = f64x2.gt(q, f64x2.splat(1));
    let g0 = f64x2.neg(v128.load(row, RADIAL + VALUE_RE));
    let g1 = f64x2.neg(v128.load(row, RADIAL + SLOPE_RE));
    if (factors) {
      // Where the factor is zero, I may have overflowed.
      const factor = v128.load(factors + at);
      const used = f64x2.ne(factor, f64x2.splat(0));
      g0 = madd(factor, v128.and(used, v128.load(row, RADIAL + VALUE_IM)), g0);
      g1 = madd(factor, v128.and(used, v128.load(row, RADIAL + SLOPE_IM)), g1);
    }
    g1 = f64x2.mul(half, g1);
    const inverse = f64x2.div(f64x2.splat(1), q);
    const phi1 = f64x2.mul(f64x2.sub(g1, half), inverse);
    const phi2 = f64x2.sub(g0, phi1);
    const excess = madd(f64x2.splat(24), phi2, madd(f64x2.splat(-16), g1, f64x2.splat(-4)));
    inline.always(storeWhere(far, row + PHI0, f64x2.mul(f64x2.sub(g0, v128.load(row, PHI0)), inverse)));
    inline.always(storeWhere(far, row + PHI1, phi1));
    inline.always(storeWhere(far, row + PHI2, phi2));
    inline.always(storeWhere(far, row + G0, g0));
    inline.always(storeWhere(far, row + G1, g1));
    inline.always(storeWhere(far, row + DRIFT, f64x2.sub(g1, phi2)));
    inline.always(storeWhere(far, row + EXCESS, excess));
  } while ((at += 16) < bytes);
}

/** Writes the radial functions, from the row SQUARED. `factors`, if not 0, are added to log r wherever it stands. */
export function radialRows(lambda: f64, table: usize, series: usize, factors: usize, count: i32, scratch: usize): void {
  const bytes = (<usize>count) << 3;
  const mu = 0.25 * lambda * lambda;
  const half = f64x2.splat(0.5);
  if (count & 1) store<f64>(scratch + bytes, 0, SQUARED);
  const largest = mu > 0 ? mu * largestSquare(scratch, bytes) : 0;
  let last = series;
  for (let k: f64 = 1, term = min(largest, 1); term > 1e-18; k++, term *= min(largest, 1) / (k * k)) last += TERM_BYTES;
  const shift = lambda > 0 ? f64x2.add(log(f64x2.splat(0.5 * lambda)), f64x2.splat(EULER_GAMMA)) : f64x2.splat(1);
  logRow(scratch + SQUARED, bytes, scratch + ARGUMENT);
  let at: usize = 0;
  do {
    const row = scratch + at;
    const q = inline.always(times(mu, v128.load(row, SQUARED)));
    let logarithm = madd(half, v128.load(row, ARGUMENT), shift);
    if (factors) logarithm = f64x2.add(logarithm, v128.load(factors + at));
    let phi0 = f64x2.splat(0);
    let phi1 = phi0;
    let rest = phi0;
    for (let terms = last; terms > series; terms -= TERM_BYTES) {
      phi0 = inline.always(nextTerm(phi0, q, logarithm, terms - 48));
      phi1 = inline.always(nextTerm(phi1, q, logarithm, terms - 32));
      rest = inline.always(nextTerm(rest, q, logarithm, terms - 16));
    }
    phi0 = f64x2.add(phi0, f64x2.sub(logarithm, f64x2.splat(1)));
    phi1 = f64x2.add(phi1, f64x2.sub(logarithm, half));
    const lift = f64x2.mul(q, phi1);
    v128.store(row, v128.bitselect(logarithm, phi0, f64x2.gt(q, f64x2.splat(1))), PHI0);
    v128.store(row, phi1, PHI1);
    v128.store(row, f64x2.add(half, rest), PHI2);
    v128.store(row, madd(q, phi0, logarithm), G0);
    v128.store(row, f64x2.add(half, lift), G1);
    v128.store(row, f64x2.sub(lift, rest), DRIFT);
    v128.store(row, madd(f64x2.splat(24), rest, f64x2.mul(f64x2.splat(-16), lift)), EXCESS);
  } while ((at += 16) < bytes);
  if (largest > 1) fromBessel(mu, table, factors, count, scratch);
}

/**
 * Writes VALUE and, with `slopes`, the gradient, for sources of each order whose row of strengths is not 0:
 * G, G_n, G_tt - G_nn and -2 G_nnn + (3Δ - λ²) G_n, with derivatives at the source. Each is written in powers of d·n,
 * which is of order s along a curve, so that nothing cancels there.
 */
export function fieldRows(
  lambda: f64,
  zeroth: usize,
  first: usize,
  second: usize,
  third: usize,
  normalXs: usize,
  normalYs: usize,
  slopes: bool,
  count: i32,
  scratch: usize,
): void {
  const zero = f64x2.splat(0);
  const mu = f64x2.splat(0.25 * lambda * lambda);
  const oriented = (first | second | third) != 0;
  let at: usize = 0;
  do {
    const row = scratch + at;
    const s = v128.load(row, SQUARED);
    const inverse = f64x2.div(f64x2.splat(1), s);
    const dx = v128.load(row, DX);
    const dy = v128.load(row, DY);
    const nx = oriented ? v128.load(normalXs + at) : zero;
    const ny = oriented ? v128.load(normalYs + at) : zero;
    const height = madd(dx, nx, f64x2.mul(dy, ny));
    const facing = f64x2.mul(height, inverse);
    const squaredCosine = f64x2.mul(height, facing);
    const phi1 = v128.load(row, PHI1);
    const phi2 = v128.load(row, PHI2);
    const drift = v128.load(row, DRIFT);
    // The gradient is alongGap × d + alongNormal × n.
    let value = zero;
    let alongGap = zero;
    let alongNormal = zero;
    if (zeroth) {
      const strength = v128.load(zeroth + at);
      value = f64x2.mul(f64x2.mul(strength, s), v128.load(row, PHI0));
      alongGap = f64x2.mul(f64x2.add(strength, strength), phi1);
    }
    if (first) {
      const strength = inline.always(times(-2, v128.load(first + at)));
      alongNormal = f64x2.mul(strength, phi1);
      value = madd(alongNormal, height, value);
      alongGap = madd(f64x2.add(strength, strength), f64x2.mul(phi2, facing), alongGap);
    }
    if (second) {
      const strength = inline.always(times(-4, v128.load(second + at)));
      const twice = f64x2.add(squaredCosine, squaredCosine);
      const doubleAngle = f64x2.sub(twice, f64x2.splat(1));
      value = madd(strength, f64x2.mul(phi2, doubleAngle), value);
      if (slopes) {
        const doubled = f64x2.add(strength, strength);
        alongGap = madd(f64x2.mul(doubled, inverse), nmadd(phi2, twice, f64x2.mul(drift, doubleAngle)), alongGap);
        alongNormal = madd(f64x2.add(doubled, doubled), f64x2.mul(phi2, facing), alongNormal);
      }
    }
    if (third) {
      const strength = v128.load(third + at);
      const excess = v128.load(row, EXCESS);
      const sixteen = inline.always(times(16, squaredCosine));
      const cubic = f64x2.mul(sixteen, f64x2.sub(drift, phi2));
      value = madd(f64x2.mul(strength, facing), f64x2.add(cubic, excess), value);
      if (slopes) {
        const screened = f64x2.mul(f64x2.mul(mu, s), v128.load(row, G0));
        const ofCubic = madd(f64x2.splat(2), phi2, madd(f64x2.splat(-4), drift, screened));
        const ofExcess = madd(f64x2.splat(24), drift, f64x2.sub(f64x2.mul(f64x2.splat(-16), screened), excess));
        const size = f64x2.mul(strength, inverse);
        alongGap = madd(f64x2.mul(f64x2.add(size, size), facing), madd(sixteen, ofCubic, ofExcess), alongGap);
        alongNormal = madd(size, madd(f64x2.splat(3), cubic, excess), alongNormal);
      }
    }
    const apart = f64x2.ne(s, zero);
    v128.store(row, v128.and(apart, value), VALUE);
    if (slopes) {
      v128.store(row, v128.and(apart, madd(alongGap, dx, f64x2.mul(alongNormal, nx))), SLOPE_X);
      v128.store(row, v128.and(apart, madd(alongGap, dy, f64x2.mul(alongNormal, ny))), SLOPE_Y);
    }
  } while ((at += 16) < (<usize>count) << 3);
}
