// Products of blocks that are too small to repay packing. Steps are in bytes.
import { swapLanes } from '../dense/vector';
import { madd, nmadd } from '../simd';
import { isComplex } from './system';

/** The complex product whose sums by the real and by the imaginary part of the factors are given. */
function joined(byReal: v128, byImaginary: v128): v128 {
  return madd(swapLanes(byImaginary), f64x2(-1, 1), byReal);
}

/** y = x - Σ a[t] × row t of b, for `depth` > 0 rows. A real y of odd length has one more entry written. */
export function subtractRows<T>(
  length: i32,
  depth: i32,
  a: usize,
  aStep: usize,
  b: usize,
  bRow: usize,
  x: usize,
  y: usize,
): void {
  const bytes = <usize>length * sizeof<T>();
  const aEnd = a + <usize>depth * aStep;
  const zero = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 64 <= bytes; at += 64) {
    let s0 = v128.load(x + at);
    let s1 = v128.load(x + at, 16);
    let s2 = v128.load(x + at, 32);
    let s3 = v128.load(x + at, 48);
    let i0 = zero;
    let i1 = zero;
    let i2 = zero;
    let i3 = zero;
    let factor = a;
    let row = b + at;
    do {
      const re = v128.load64_splat(factor);
      const im = isComplex<T>() ? v128.load64_splat(factor, 8) : zero;
      let entry = v128.load(row);
      s0 = nmadd(re, entry, s0);
      if (isComplex<T>()) i0 = nmadd(im, entry, i0);
      entry = v128.load(row, 16);
      s1 = nmadd(re, entry, s1);
      if (isComplex<T>()) i1 = nmadd(im, entry, i1);
      entry = v128.load(row, 32);
      s2 = nmadd(re, entry, s2);
      if (isComplex<T>()) i2 = nmadd(im, entry, i2);
      entry = v128.load(row, 48);
      s3 = nmadd(re, entry, s3);
      if (isComplex<T>()) i3 = nmadd(im, entry, i3);
      row += bRow;
    } while ((factor += aStep) != aEnd);
    v128.store(y + at, isComplex<T>() ? inline.always(joined(s0, i0)) : s0);
    v128.store(y + at, isComplex<T>() ? inline.always(joined(s1, i1)) : s1, 16);
    v128.store(y + at, isComplex<T>() ? inline.always(joined(s2, i2)) : s2, 32);
    v128.store(y + at, isComplex<T>() ? inline.always(joined(s3, i3)) : s3, 48);
  }
  for (; at < bytes; at += 16) {
    let sum = v128.load(x + at);
    let byImaginary = zero;
    let factor = a;
    let row = b + at;
    do {
      sum = nmadd(v128.load64_splat(factor), v128.load(row), sum);
      if (isComplex<T>()) byImaginary = nmadd(v128.load64_splat(factor, 8), v128.load(row), byImaginary);
      row += bRow;
    } while ((factor += aStep) != aEnd);
    v128.store(y + at, isComplex<T>() ? inline.always(joined(sum, byImaginary)) : sum);
  }
}

/** Subtracts up to four doubles. */
function subtractPart(bytes: usize, c: usize, left: v128, right: v128): void {
  if (bytes >= 16) v128.store(c, f64x2.sub(v128.load(c), left));
  else store<f64>(c, load<f64>(c) - f64x2.extract_lane(left, 0));
  if (bytes >= 32) v128.store(c, f64x2.sub(v128.load(c, 16), right), 16);
  else if (bytes == 24) store<f64>(c, load<f64>(c, 16) - f64x2.extract_lane(right, 0), 16);
}

/**
 * C -= A B, where A has `depth` > 0 columns. Rows of B are read up to three doubles past their end. If `upper`, C is
 * square, and what lies below its diagonal is updated only where that is convenient.
 */
export function subtractSmall<T>(
  rows: i32,
  columns: i32,
  depth: i32,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  upper: bool,
): void {
  // A tile is four real rows, or the real and imaginary parts of two complex ones, by four doubles.
  const height = isComplex<T>() ? 2 : 4;
  const bytes = <usize>columns * sizeof<T>();
  for (
    let first: usize = 0;
    rows > 0;
    rows -= height, a += height * aRow, c += height * cRow, first += upper ? 32 : 0
  ) {
    const second: usize = rows > 1 ? aRow : 0;
    const third: usize = rows > 2 ? 2 * aRow : 0;
    const fourth: usize = rows > 3 ? 3 * aRow : 0;
    const aEnd = a + <usize>depth * aColumn;
    for (let at = first; at < bytes; at += 32) {
      let s00 = f64x2.splat(0);
      let s01 = s00;
      let s10 = s00;
      let s11 = s00;
      let s20 = s00;
      let s21 = s00;
      let s30 = s00;
      let s31 = s00;
      let from = a;
      let row = b + at;
      do {
        const left = v128.load(row);
        const right = v128.load(row, 16);
        let factor = v128.load64_splat(from);
        s00 = madd(factor, left, s00);
        s01 = madd(factor, right, s01);
        factor = isComplex<T>() ? v128.load64_splat(from, 8) : v128.load64_splat(from + second);
        s10 = madd(factor, left, s10);
        s11 = madd(factor, right, s11);
        factor = v128.load64_splat(from + (isComplex<T>() ? second : third));
        s20 = madd(factor, left, s20);
        s21 = madd(factor, right, s21);
        factor = isComplex<T>() ? v128.load64_splat(from + second, 8) : v128.load64_splat(from + fourth);
        s30 = madd(factor, left, s30);
        s31 = madd(factor, right, s31);
        row += bRow;
      } while ((from += aColumn) != aEnd);
      const rest = bytes - at;
      if (isComplex<T>()) {
        inline.always(subtractPart(rest, c + at, joined(s00, s10), joined(s01, s11)));
        if (rows > 1) inline.always(subtractPart(rest, c + cRow + at, joined(s20, s30), joined(s21, s31)));
      } else {
        inline.always(subtractPart(rest, c + at, s00, s01));
        if (rows > 1) inline.always(subtractPart(rest, c + cRow + at, s10, s11));
        if (rows > 2) inline.always(subtractPart(rest, c + 2 * cRow + at, s20, s21));
        if (rows > 3) inline.always(subtractPart(rest, c + 3 * cRow + at, s30, s31));
      }
    }
  }
}

/** to = factor × from. */
export function copyScaled<T>(length: i32, factor: v128, from: usize, to: usize): void {
  const bytes = <usize>length * sizeof<T>();
  const re = v128.shuffle<f64>(factor, factor, 0, 0);
  const im = f64x2.mul(v128.shuffle<f64>(factor, factor, 1, 1), f64x2(-1, 1));
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const entry = v128.load(from + at);
    v128.store(to + at, isComplex<T>() ? madd(im, swapLanes(entry), f64x2.mul(re, entry)) : f64x2.mul(re, entry));
  }
  if (!isComplex<T>() && at < bytes) store<f64>(to + at, f64x2.extract_lane(re, 0) * load<f64>(from + at));
}

export function read<T>(at: usize): v128 {
  return isComplex<T>() ? v128.load(at) : v128.load64_zero(at);
}

export function write<T>(at: usize, value: v128): void {
  if (isComplex<T>()) v128.store(at, value);
  else v128.store64_lane(at, value, 0);
}

export function accumulate<T>(at: usize, value: v128): void {
  write<T>(at, f64x2.add(read<T>(at), value));
}
