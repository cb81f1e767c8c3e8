// Cylinder functions of orders 0 and 1 along a ray of the complex plane, from a table of src/special/ray-table.ts.
// A table stands for a complex function f of real x > 0, such as H0(ωx); order 1 comes as the slope x f'(x).
import { madd, nmadd } from '../simd';
import { expRow, logRow, sincosRow } from './elementary';

/** The most arguments in one call. */
export const BLOCK = 128;
/** Bytes from one row of results to the next. */
export const ROW: usize = 8 * BLOCK + 64;
export const VALUE_RE: usize = 0;
export const VALUE_IM: usize = ROW;
export const SLOPE_RE: usize = 2 * ROW;
export const SLOPE_IM: usize = 3 * ROW;
/** Bytes that the results take, with the rows of scratch after them. */
export const RESULT_BYTES: usize = 7 * ROW;
// The scratch serves the pieces first, and then the series and the waves.
const PIECE: usize = 4 * ROW;
const OFFSET: usize = 5 * ROW;
const SINE: usize = 4 * ROW;
const COSINE: usize = 5 * ROW;
const ENVELOPE: usize = 6 * ROW;

// The layout of a table, in bytes. Every coefficient is complex.
const SERIES_BYTES: usize = 16 * 5;
const WAVES: usize = 4 * SERIES_BYTES;
const WAVE_TERMS_BYTES: usize = 16 * 8;
const WAVE_BYTES: usize = 32 + 2 * WAVE_TERMS_BYTES;
export const PIECES: usize = WAVES + 2 * WAVE_BYTES;
export const PIECE_BYTES = 16 * 10;
const NEAR: f64 = 0.0625;
const FAR: f64 = 128;
/** 2^50. Adding it rounds to a multiple of 1/4, which is left in the low bits. */
const QUARTERS: f64 = 1125899906842624;

function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

const SOME_NEAR = 1;
const SOME_BETWEEN = 2;
const SOME_FAR = 4;

/** Finds the piece of each argument and the offset from its centre. Returns which ranges occur; NaN counts as far. */
function locate(table: usize, xs: usize, bytes: usize, out: usize): i32 {
  const origin = i32x4.splat(<i32>(table + PIECES) + 80 * PIECE_BYTES);
  let anyNear = i64x2.splat(0);
  let anyBetween = i64x2.splat(0);
  let noneFar = i64x2.splat(-1);
  let at: usize = 0;
  do {
    const x = v128.load(xs + at);
    const isNear = f64x2.lt(x, f64x2.splat(NEAR));
    const notFar = f64x2.le(x, f64x2.splat(FAR));
    const between = v128.andnot(notFar, isNear);
    anyNear = v128.or(anyNear, isNear);
    anyBetween = v128.or(anyBetween, between);
    noneFar = v128.and(noneFar, notFar);
    // Centres lie 16 to the octave below 4, and 1/4 apart from there on.
    const sixteenths = i64x2.shr_u(i64x2.add(x, i64x2.splat((<i64>1) << 47)), 48);
    const quarters = f64x2.add(x, f64x2.splat(QUARTERS));
    const graded = f64x2.lt(x, f64x2.splat(4));
    const centre = v128.bitselect(i64x2.shl(sixteenths, 48), f64x2.sub(quarters, f64x2.splat(QUARTERS)), graded);
    const index = v128.bitselect(i32x4.sub(sixteenths, i32x4.splat(16 * 1019 + 80)), quarters, graded);
    v128.store(out + at, i32x4.add(origin, i32x4.mul(v128.and(index, between), i32x4.splat(PIECE_BYTES))), PIECE);
    v128.store(out + at, f64x2.sub(x, centre), OFFSET);
  } while ((at += 16) < bytes);
  const near = v128.any_true(anyNear) ? SOME_NEAR : 0;
  return near | (v128.any_true(anyBetween) ? SOME_BETWEEN : 0) | (i64x2.all_true(noneFar) ? 0 : SOME_FAR);
}

/** The polynomials of two arguments. The lanes of a sum are its real and imaginary part, so nothing is gathered. */
function sumTwoPieces(xs: usize, out: usize, slopes: bool): void {
  const first = load<usize>(out, PIECE);
  const second = load<usize>(out, PIECE + 8);
  const s = v128.load64_splat(out, OFFSET);
  const t = v128.load64_splat(out, OFFSET + 8);
  // Horner's rule passes through the coefficients of the quotient whose value is the derivative.
  const a9 = v128.load(first, 144);
  const b9 = v128.load(second, 144);
  let a = madd(a9, s, v128.load(first, 128));
  let b = madd(b9, t, v128.load(second, 128));
  let da = madd(a9, s, a);
  let db = madd(b9, t, b);
  da = madd(da, s, (a = madd(a, s, v128.load(first, 112))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 112))));
  da = madd(da, s, (a = madd(a, s, v128.load(first, 96))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 96))));
  da = madd(da, s, (a = madd(a, s, v128.load(first, 80))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 80))));
  da = madd(da, s, (a = madd(a, s, v128.load(first, 64))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 64))));
  da = madd(da, s, (a = madd(a, s, v128.load(first, 48))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 48))));
  da = madd(da, s, (a = madd(a, s, v128.load(first, 32))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 32))));
  da = madd(da, s, (a = madd(a, s, v128.load(first, 16))));
  db = madd(db, t, (b = madd(b, t, v128.load(second, 16))));
  a = madd(a, s, v128.load(first));
  b = madd(b, t, v128.load(second));
  v128.store(out, lows(a, b), VALUE_RE);
  v128.store(out, highs(a, b), VALUE_IM);
  if (!slopes) return;
  const x = v128.load(xs);
  v128.store(out, f64x2.mul(lows(da, db), x), SLOPE_RE);
  v128.store(out, f64x2.mul(highs(da, db), x), SLOPE_IM);
}

function sumPieces(xs: usize, bytes: usize, out: usize, slopes: bool): void {
  if (slopes) for (let at: usize = 0; at < bytes; at += 16) inline.always(sumTwoPieces(xs + at, out + at, true));
  else for (let at: usize = 0; at < bytes; at += 16) inline.always(sumTwoPieces(xs + at, out + at, false));
}

/** Horner's rule on one part, real or imaginary, of four coefficients, below the sum of the higher ones. */
function fourTerms(higher: v128, terms: usize, t: v128): v128 {
  const sum = madd(madd(higher, t, v128.load64_splat(terms, 48)), t, v128.load64_splat(terms, 32));
  return madd(madd(sum, t, v128.load64_splat(terms, 16)), t, v128.load64_splat(terms));
}

function fiveTerms(terms: usize, t: v128): v128 {
  return inline.always(fourTerms(v128.load64_splat(terms, 64), terms, t));
}

function eightTerms(terms: usize, t: v128): v128 {
  const top = madd(v128.load64_splat(terms, 112), t, v128.load64_splat(terms, 96));
  const higher = madd(madd(top, t, v128.load64_splat(terms, 80)), t, v128.load64_splat(terms, 64));
  return inline.always(fourTerms(higher, terms, t));
}

function storeWhere(mask: v128, at: usize, value: v128): void {
  v128.store(at, v128.bitselect(value, v128.load(at), mask));
}

function storeSeries(mask: v128, at: usize, terms: usize, square: v128, logarithm: v128): void {
  const sum = inline.always(madd(fiveTerms(terms, square), logarithm, fiveTerms(terms + SERIES_BYTES, square)));
  inline.always(storeWhere(mask, at, sum));
}

/** A(x²) log x + B(x²), for x < NEAR. */
function sumSeries(table: usize, xs: usize, bytes: usize, out: usize, slopes: bool): void {
  logRow(xs, bytes, out + ENVELOPE);
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(xs + at);
    const isNear = f64x2.lt(x, f64x2.splat(NEAR));
    if (!v128.any_true(isNear)) continue;
    const square = f64x2.mul(x, x);
    const logarithm = v128.load(out + at, ENVELOPE);
    inline.always(storeSeries(isNear, out + at + VALUE_RE, table, square, logarithm));
    inline.always(storeSeries(isNear, out + at + VALUE_IM, table + 8, square, logarithm));
    if (!slopes) continue;
    inline.always(storeSeries(isNear, out + at + SLOPE_RE, table + 2 * SERIES_BYTES, square, logarithm));
    inline.always(storeSeries(isNear, out + at + SLOPE_IM, table + 2 * SERIES_BYTES + 8, square, logarithm));
  }
}

/** Stores envelope × value in the lanes that are not kept. A part that is absent stays so if the envelope overflows. */
function storeWave(kept: v128, at: usize, envelope: v128, value: v128, add: bool): void {
  const before = v128.load(at);
  let wave = v128.andnot(f64x2.mul(envelope, value), f64x2.eq(value, f64x2.splat(0)));
  if (add) wave = f64x2.add(wave, before);
  v128.store(at, v128.bitselect(before, wave, kept));
}

/** exp(μx) / √x times a polynomial in 1 / x, for x > FAR. */
function sumWave(wave: usize, xs: usize, bytes: usize, out: usize, slopes: bool, add: bool): void {
  const grows = load<f64>(wave) != 0;
  const turns = load<f64>(wave, 8) != 0;
  if (grows) expRow(load<f64>(wave), xs, bytes, out + ENVELOPE);
  if (turns) sincosRow(load<f64>(wave, 8), xs, bytes, out + SINE, out + COSINE);
  for (let at: usize = 0; at < bytes; at += 16) {
    const x = v128.load(xs + at);
    const kept = f64x2.le(x, f64x2.splat(FAR));
    if (i64x2.all_true(kept)) continue;
    const inverse = f64x2.div(f64x2.splat(1), x);
    let envelope = f64x2.sqrt(inverse);
    if (grows) envelope = f64x2.mul(envelope, v128.load(out + at, ENVELOPE));
    inline.always(sumWaveTerms(wave + 32, inverse, envelope, kept, out + at, VALUE_RE, turns, add));
    if (!slopes) continue;
    envelope = f64x2.mul(envelope, x);
    inline.always(sumWaveTerms(wave + 32 + WAVE_TERMS_BYTES, inverse, envelope, kept, out + at, SLOPE_RE, turns, add));
  }
}

function sumWaveTerms(
  terms: usize,
  inverse: v128,
  envelope: v128,
  kept: v128,
  out: usize,
  row: usize,
  turns: bool,
  add: bool,
): void {
  let re = inline.always(eightTerms(terms, inverse));
  let im = inline.always(eightTerms(terms + 8, inverse));
  if (turns) {
    const sine = v128.load(out, SINE);
    const cosine = v128.load(out, COSINE);
    const turned = nmadd(im, sine, f64x2.mul(re, cosine));
    im = madd(re, sine, f64x2.mul(im, cosine));
    re = turned;
  }
  inline.always(storeWave(kept, out + row, envelope, re, add));
  inline.always(storeWave(kept, out + row + ROW, envelope, im, add));
}

/**
 * Evaluates a table at `count` ≤ BLOCK doubles from `xs` on (an odd count reads one more). Writes the rows VALUE_RE
 * and VALUE_IM of `out`, which has RESULT_BYTES, and if `slopes` also SLOPE_RE and SLOPE_IM. An argument 0 gives finite
 * numbers of no meaning. Unless `growing`, the parts that grow with x (I, and J off the real axis) are not valid.
 */
export function cylinder(table: usize, xs: usize, count: i32, out: usize, slopes: bool, growing: bool): void {
  const bytes = (<usize>count) << 3;
  const ranges = locate(table, xs, bytes, out);
  if (ranges & SOME_BETWEEN) sumPieces(xs, bytes, out, slopes);
  if (ranges & SOME_NEAR) sumSeries(table, xs, bytes, out, slopes);
  if (!(ranges & SOME_FAR)) return;
  sumWave(table + WAVES, xs, bytes, out, slopes, false);
  const second = table + WAVES + WAVE_BYTES;
  if (growing && load<f64>(second, 16) != 0) sumWave(second, xs, bytes, out, slopes, true);
}
