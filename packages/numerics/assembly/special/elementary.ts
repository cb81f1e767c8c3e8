// Elementary functions of two lanes, good to about two units in the last place. In a hot loop, call them as
// inline.always(log(x)), and test the loop at its end: V8 hoists constants only out of such loops.
import { madd, nmadd } from '../simd';
import { cosTail, expTail, logTail, sinTail } from './polynomials';

/** 1.5 × 2^52. Adding it rounds to an integer, which is left in the low bits. */
const ROUNDER: f64 = 6755399441055744;
const ROOT_HALF_BITS: i64 = 0x3fe6a09e667f3bcd;
const ONE_BITS: i64 = 0x3ff0000000000000;
const TWO_TO_52: f64 = 4503599627370496;
// Cody and Waite's splittings: the leading parts are short, so that their multiples are exact.
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;
const HALF_PI_HIGH: f64 = 1.5707963109016418;
const HALF_PI_MIDDLE: f64 = 1.5893254712295857e-8;
const HALF_PI_LOW: f64 = 6.123233995736766e-17;

/** For positive, normal x. Anything else gives a finite number of no meaning. */
export function log(x: v128): v128 {
  const one = f64x2.splat(1);
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(ONE_BITS - ROOT_HALF_BITS)), 52);
  const mantissa = i64x2.sub(i64x2.add(x, one), i64x2.shl(biased, 52));
  const exponent = f64x2.sub(v128.or(biased, f64x2.splat(TWO_TO_52)), f64x2.splat(TWO_TO_52 + 1023));
  const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
  const square = f64x2.mul(s, s);
  const leading = madd(exponent, f64x2.splat(0.6931471805599453), f64x2.add(s, s));
  return madd(f64x2.mul(s, square), inline.always(logTail(square)), leading);
}

/** 0 below -708.7, and Infinity above 709.4. */
export function exp(x: v128): v128 {
  const clamped = f64x2.pmin(f64x2.pmax(x, f64x2.splat(-709.1)), f64x2.splat(709.8));
  const rounded = madd(clamped, f64x2.splat(1.4426950408889634), f64x2.splat(ROUNDER + 1023));
  const octaves = f64x2.sub(rounded, f64x2.splat(ROUNDER + 1023));
  const t = nmadd(octaves, f64x2.splat(LN2_LOW), nmadd(octaves, f64x2.splat(LN2_HIGH), clamped));
  const excess = madd(f64x2.mul(t, t), inline.always(expTail(t)), t);
  return f64x2.mul(f64x2.add(excess, f64x2.splat(1)), i64x2.shl(rounded, 52));
}

/**
 * Stores the sines of x at `sine` and the cosines at `cosine`. Beyond |x| = 2e8 the phase may be off by the rounding
 * of x itself.
 */
export function sincos(x: v128, sine: usize, cosine: usize): void {
  const rounded = madd(x, f64x2.splat(0.6366197723675814), f64x2.splat(ROUNDER));
  const quarters = f64x2.sub(rounded, f64x2.splat(ROUNDER));
  let r = nmadd(quarters, f64x2.splat(HALF_PI_HIGH), x);
  r = nmadd(quarters, f64x2.splat(HALF_PI_LOW), nmadd(quarters, f64x2.splat(HALF_PI_MIDDLE), r));
  // Where x is too large to have a phase, the result still has modulus 1.
  r = f64x2.pmin(f64x2.pmax(r, f64x2.splat(-1)), f64x2.splat(1));
  const square = f64x2.mul(r, r);
  const s = madd(f64x2.mul(r, square), inline.always(sinTail(square)), r);
  const c = madd(square, inline.always(cosTail(square)), f64x2.splat(1));
  const odd = i64x2.shl(rounded, 63);
  const swap = v128.and(v128.xor(s, c), i64x2.sub(i64x2.splat(0), i64x2.shr_u(odd, 63)));
  const lowerHalf = i64x2.shl(i64x2.shr_u(rounded, 1), 63);
  v128.store(sine, v128.xor(v128.xor(s, swap), lowerHalf));
  v128.store(cosine, v128.xor(v128.xor(c, swap), v128.xor(lowerHalf, odd)));
}

/** The logarithms of a row of `bytes` > 0 bytes, rounded up to whole vectors. What is not finite gives NaN. */
export function logRow(xs: usize, bytes: usize, out: usize): void {
  let at: usize = 0;
  do {
    const x = v128.load(xs + at);
    v128.store(out + at, f64x2.add(inline.always(log(x)), f64x2.sub(x, x)));
  } while ((at += 16) < bytes);
}

/** exp(rate × x) along a row. */
export function expRow(rate: f64, xs: usize, bytes: usize, out: usize): void {
  let at: usize = 0;
  do v128.store(out + at, inline.always(exp(f64x2.mul(f64x2.splat(rate), v128.load(xs + at)))));
  while ((at += 16) < bytes);
}

/** The sines and cosines of rate × x along a row. */
export function sincosRow(rate: f64, xs: usize, bytes: usize, sines: usize, cosines: usize): void {
  let at: usize = 0;
  do inline.always(sincos(f64x2.mul(f64x2.splat(rate), v128.load(xs + at)), sines + at, cosines + at));
  while ((at += 16) < bytes);
}
