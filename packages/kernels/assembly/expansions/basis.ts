// Tables of the regular and the singular functions at 1 to WIDTH points. Hot loops, here and in the files beside this
// one, are tested at the bottom: V8 hoists nothing out of any other.
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../../numerics/assembly/special/cylinder';
import { log } from '../../../numerics/assembly/special/elementary';
import { evaluateHankel, inverseOf, isAway, placeOne } from './offsets';
import {
  clear,
  DX,
  DY,
  kappaIm,
  kappaRe,
  ORDER_BYTES,
  PITCH,
  plan,
  planes,
  points,
  radial,
  RATIO_IM,
  RATIO_RE,
  spare,
  SQUARE,
  table,
} from './state';

export const ONE_OVER_TWO_PI: f64 = 0.15915494309189535;

/**
 * Writes (t_n, 1 / t_n) at 16 n. The lengths follow the ratio of successive J_n at `radius`, so that u_n is of order 1
 * there at any frequency.
 */
export function fillLadder(ladder: usize, highest: i32, radius: f64, modulus: f64): void {
  const x = modulus * radius;
  for (let n = 1; n <= highest; n++) {
    const order = <f64>n;
    const inverse = order > x ? (order + sqrt((order - x) * (order + x))) / radius : modulus;
    v128.store(ladder + 16 * n, f64x2(1 / inverse, inverse));
  }
}

export function rung(ladder: usize, n: i32): f64 {
  return load<f64>(ladder + 16 * n);
}

export function perRung(ladder: usize, n: i32): f64 {
  return load<f64>(ladder + 16 * n, 8);
}

/** Order n + 1 is order n times factor × (DX + j DY). */
function raisePower(row: usize, bytes: usize, factor: f64): void {
  const rows = points;
  const scale = f64x2.splat(factor);
  let at: usize = 0;
  do {
    const x = f64x2.mul(v128.load(rows + at, DX), scale);
    const y = f64x2.mul(v128.load(rows + at, DY), scale);
    const cosine = v128.load(row + at);
    const sine = v128.load(row + at, PITCH);
    v128.store(row + at, nmadd(sine, y, f64x2.mul(cosine, x)), ORDER_BYTES);
    v128.store(row + at, madd(cosine, y, f64x2.mul(sine, x)), ORDER_BYTES + PITCH);
    at += 16;
  } while (at < bytes);
}

function singularPowers(bytes: usize, order: i32, ladder: usize): void {
  const rows = points;
  const first = f64x2.splat(ONE_OVER_TWO_PI * rung(ladder, 1));
  let at: usize = 0;
  do {
    const square = v128.load(rows + at, SQUARE);
    const inverse = inline.always(inverseOf(square));
    const x = f64x2.mul(v128.load(rows + at, DX), inverse);
    const y = f64x2.mul(v128.load(rows + at, DY), inverse);
    const value = f64x2.mul(inline.always(log(square)), f64x2.splat(-0.5 * ONE_OVER_TWO_PI));
    v128.store(rows + at, x, DX);
    v128.store(rows + at, y, DY);
    v128.store(table + at, v128.and(value, isAway(square)));
    v128.store(table + at, f64x2.splat(0), PITCH);
    v128.store(table + at, f64x2.mul(x, first), ORDER_BYTES);
    v128.store(table + at, f64x2.mul(y, first), ORDER_BYTES + PITCH);
    at += 16;
  } while (at < bytes);
  for (let n = 1; n < order; n++) raisePower(table + n * ORDER_BYTES, bytes, 2 * n * rung(ladder, n + 1));
}

/** The upward recurrence of H_n, at two points. */
function singularPair(at: usize, order: i32, ladder: usize, complex: bool): void {
  const square = v128.load(points + at, SQUARE);
  const perRadius = f64x2.sqrt(inline.always(inverseOf(square)));
  const x = f64x2.mul(v128.load(points + at, DX), perRadius);
  const y = f64x2.mul(v128.load(points + at, DY), perRadius);
  const quarter = v128.and(f64x2.splat(0.25), isAway(square));
  const first = f64x2.mul(perRadius, f64x2.splat(0.25 * rung(ladder, 1)));
  let lastRe = f64x2.neg(f64x2.mul(v128.load(radial + at, VALUE_IM), quarter));
  let lastIm = f64x2.mul(v128.load(radial + at, VALUE_RE), quarter);
  let re = f64x2.mul(v128.load(radial + at, SLOPE_IM), first);
  let im = f64x2.neg(f64x2.mul(v128.load(radial + at, SLOPE_RE), first));
  let cosine = x;
  let sine = y;
  let row = table + at;
  v128.store(row, lastRe);
  v128.store(row, f64x2.splat(0), PITCH);
  v128.store(row, lastIm, 2 * PITCH);
  v128.store(row, f64x2.splat(0), 3 * PITCH);
  for (let n = 1, twice: f64 = 2; ; n++, twice += 2) {
    row += ORDER_BYTES;
    v128.store(row, f64x2.mul(re, cosine));
    v128.store(row, f64x2.mul(re, sine), PITCH);
    if (complex) v128.store(row, f64x2.mul(im, cosine), 2 * PITCH);
    if (complex) v128.store(row, f64x2.mul(im, sine), 3 * PITCH);
    if (n >= order) break;
    const area = rung(ladder, n) * rung(ladder, n + 1);
    const growth = f64x2.mul(perRadius, f64x2.splat(twice * rung(ladder, n + 1)));
    const damping = f64x2.splat(kappaRe * area);
    let nextRe = nmadd(damping, lastRe, f64x2.mul(growth, re));
    if (complex) {
      let nextIm = nmadd(damping, lastIm, f64x2.mul(growth, im));
      if (kappaIm != 0) {
        nextRe = madd(f64x2.splat(kappaIm * area), lastIm, nextRe);
        nextIm = nmadd(f64x2.splat(kappaIm * area), lastRe, nextIm);
      }
      lastIm = im;
      im = nextIm;
    }
    lastRe = re;
    re = nextRe;
    const turned = nmadd(sine, y, f64x2.mul(cosine, x));
    sine = madd(cosine, y, f64x2.mul(sine, x));
    cosine = turned;
  }
}

/** Tabulates w_0 to w_order at the placed points, as 0 at the origin. Returns the planes of the table. */
export function singularTable(count: i32, order: i32, ladder: usize): i32 {
  const bytes = <usize>(8 * count);
  if (plan.modulus == 0) singularPowers(bytes, order, ladder);
  else {
    evaluateHankel(count, true);
    if (planes == 1)
      for (let at: usize = 0; at < bytes; at += 16) inline.always(singularPair(at, order, ladder, false));
    else for (let at: usize = 0; at < bytes; at += 16) inline.always(singularPair(at, order, ladder, true));
  }
  return planes;
}

/** Where the continued fraction must start for the ratios up to `order` to be exact at `radius`. */
function fractionStart(order: i32, radius: f64): i32 {
  const x = plan.modulus * radius;
  let n = max(order, <i32>x);
  for (let error: f64 = 1; error > 1e-9;) {
    const next = <f64>++n;
    error *= x / (next + sqrt((next - x) * (next + x)));
  }
  return n;
}

/** s_n = J_n / (kr J_n-1) = 1 / (2n - κ r² s_n+1). Each is left in the table's row n, and s_1 in RATIO. */
function tabulateRatios(bytes: usize, order: i32, start: i32, complex: bool): void {
  const rows = points;
  const real = f64x2.splat(kappaRe);
  const imaginary = f64x2.splat(kappaIm);
  clear(rows + RATIO_RE, bytes);
  clear(rows + RATIO_IM, bytes);
  for (let n = start; n > 0; n--) {
    const twice = f64x2.splat(2 * n);
    const row = table + (n > order ? 0 : n) * ORDER_BYTES;
    let at: usize = 0;
    do {
      const square = v128.load(rows + at, SQUARE);
      const lastRe = f64x2.mul(square, v128.load(rows + at, RATIO_RE));
      // The small term steps over an exact zero of J_n-1.
      let re = f64x2.add(nmadd(real, lastRe, twice), f64x2.splat(1e-100));
      if (complex) {
        const lastIm = f64x2.mul(square, v128.load(rows + at, RATIO_IM));
        let im = madd(real, lastIm, f64x2.mul(imaginary, lastRe));
        re = madd(imaginary, lastIm, re);
        const perNorm = f64x2.div(f64x2.splat(1), madd(re, re, f64x2.mul(im, im)));
        re = f64x2.mul(re, perNorm);
        im = f64x2.mul(im, perNorm);
        v128.store(rows + at, im, RATIO_IM);
        v128.store(row + at, im, 2 * PITCH);
      } else re = f64x2.div(f64x2.splat(1), re);
      v128.store(rows + at, re, RATIO_RE);
      v128.store(row + at, re);
      at += 16;
    } while (at < bytes);
  }
}

/** J0 from the Wronskian, 1 / J0 = -(πi/2) (r H0' + κ r² s_1 H0): it agrees with the ratios even beside its zeros. */
function tabulateFirst(count: i32, complex: bool): void {
  evaluateHankel(count, true);
  for (let at: usize = 0; at < <usize>(8 * count); at += 16) {
    const square = v128.load(points + at, SQUARE);
    const real = f64x2.mul(square, f64x2.splat(kappaRe));
    const imaginary = f64x2.mul(square, f64x2.splat(kappaIm));
    const ratioRe = v128.load(points + at, RATIO_RE);
    const ratioIm = v128.load(points + at, RATIO_IM);
    const factorRe = nmadd(imaginary, ratioIm, f64x2.mul(real, ratioRe));
    const factorIm = madd(imaginary, ratioRe, f64x2.mul(real, ratioIm));
    const valueRe = v128.load(radial + at, VALUE_RE);
    const valueIm = v128.load(radial + at, VALUE_IM);
    const re = madd(factorIm, valueRe, madd(factorRe, valueIm, v128.load(radial + at, SLOPE_IM)));
    const im = nmadd(factorIm, valueIm, madd(factorRe, valueRe, v128.load(radial + at, SLOPE_RE)));
    const scale = f64x2.div(f64x2.splat(4 * ONE_OVER_TWO_PI), complex ? madd(re, re, f64x2.mul(im, im)) : re);
    const away = isAway(square);
    v128.store(table + at, v128.bitselect(complex ? f64x2.mul(re, scale) : scale, f64x2.splat(1), away));
    v128.store(table + at, f64x2.splat(0), PITCH);
    v128.store(table + at, v128.and(f64x2.mul(im, scale), away), 2 * PITCH);
    v128.store(table + at, f64x2.splat(0), 3 * PITCH);
  }
}

/** u_n = u_n-1 z s_n / t_n, over the ratio that stands in the next row. */
function raiseRegular(row: usize, bytes: usize, factor: f64, complex: bool): void {
  const rows = points;
  const scale = f64x2.splat(factor);
  let at: usize = 0;
  do {
    const x = v128.load(rows + at, DX);
    const y = v128.load(rows + at, DY);
    const ratioRe = f64x2.mul(v128.load(row + at, ORDER_BYTES), scale);
    const cosineRe = nmadd(v128.load(row + at, PITCH), y, f64x2.mul(v128.load(row + at), x));
    const sineRe = madd(v128.load(row + at), y, f64x2.mul(v128.load(row + at, PITCH), x));
    if (!complex) {
      v128.store(row + at, f64x2.mul(cosineRe, ratioRe), ORDER_BYTES);
      v128.store(row + at, f64x2.mul(sineRe, ratioRe), ORDER_BYTES + PITCH);
    } else {
      const ratioIm = f64x2.mul(v128.load(row + at, ORDER_BYTES + 2 * PITCH), scale);
      const cosineIm = nmadd(v128.load(row + at, 3 * PITCH), y, f64x2.mul(v128.load(row + at, 2 * PITCH), x));
      const sineIm = madd(v128.load(row + at, 2 * PITCH), y, f64x2.mul(v128.load(row + at, 3 * PITCH), x));
      v128.store(row + at, nmadd(cosineIm, ratioIm, f64x2.mul(cosineRe, ratioRe)), ORDER_BYTES);
      v128.store(row + at, nmadd(sineIm, ratioIm, f64x2.mul(sineRe, ratioRe)), ORDER_BYTES + PITCH);
      v128.store(row + at, madd(cosineRe, ratioIm, f64x2.mul(cosineIm, ratioRe)), ORDER_BYTES + 2 * PITCH);
      v128.store(row + at, madd(sineRe, ratioIm, f64x2.mul(sineIm, ratioRe)), ORDER_BYTES + 3 * PITCH);
    }
    at += 16;
  } while (at < bytes);
}

function regularBessel(count: i32, order: i32, ladder: usize, radius: f64): i32 {
  const bytes = <usize>(8 * count);
  const complex = kappaIm != 0;
  const start = fractionStart(order, radius);
  if (complex) inline.always(tabulateRatios(bytes, order, start, true));
  else inline.always(tabulateRatios(bytes, order, start, false));
  tabulateFirst(count, complex);
  for (let n = 0; n < order; n++) {
    if (complex) inline.always(raiseRegular(table + n * ORDER_BYTES, bytes, perRung(ladder, n + 1), true));
    else inline.always(raiseRegular(table + n * ORDER_BYTES, bytes, perRung(ladder, n + 1), false));
  }
  return complex ? 2 : 1;
}

/** Tabulates u_0 to u_order at the placed points, which lie within `radius`. Returns the planes of the table. */
export function regularTable(count: i32, order: i32, ladder: usize, radius: f64): i32 {
  if (plan.modulus != 0) return regularBessel(count, order, ladder, radius);
  for (let at = table; at < table + 8 * count; at += 16) {
    v128.store(at, f64x2.splat(1));
    v128.store(at, f64x2.splat(0), PITCH);
  }
  for (let n = 0; n < order; n++) raisePower(table + n * ORDER_BYTES, 8 * count, perRung(ladder, n + 1) / (2 * n + 2));
  return 1;
}

/** Writes u_n or w_n at (r, 0), for n up to `order`, as complex numbers, on the ladder of `radius`. */
export function tabulateOnAxis(out: usize, singular: bool, r: f64, order: i32, radius: f64): void {
  fillLadder(spare, order + 1, radius, plan.modulus);
  placeOne(r, 0);
  const isComplex = (singular ? singularTable(1, order, spare) : regularTable(1, order, spare, r)) == 2;
  for (let n = 0; n <= order; n++) {
    const row = table + n * ORDER_BYTES;
    v128.store(out + 16 * n, f64x2(load<f64>(row), isComplex ? load<f64>(row, 2 * PITCH) : 0));
  }
}
