// Loops over contiguous vectors. Lengths count entries, and a complex scalar is the vector (re, im).
import { madd, sumLanes } from '../simd';

export function pair(re: f64, im: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(re), 1, im);
}

export function swapLanes(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

export function conjugate(a: v128): v128 {
  return f64x2.mul(a, f64x2(1, -1));
}

export function product(a: v128, b: v128): v128 {
  const im = f64x2.mul(v128.shuffle<f64>(a, a, 1, 1), f64x2(-1, 1));
  return madd(im, swapLanes(b), f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b));
}

export function entryBytes(complex: bool): usize {
  return complex ? 16 : 8;
}

export function loadEntry(at: usize, complex: bool): v128 {
  return complex ? v128.load(at) : v128.load64_zero(at);
}

export function storeEntry(at: usize, value: v128, complex: bool): void {
  if (complex) v128.store(at, value);
  else store<f64>(at, f64x2.extract_lane(value, 0));
}

/** |re| + |im|. */
export function taxicab(a: v128): f64 {
  return sumLanes(f64x2.abs(a));
}

export function reciprocal(a: v128): v128 {
  const size = f64x2.splat(taxicab(a));
  const unit = f64x2.div(a, size);
  return f64x2.div(conjugate(unit), f64x2.mul(size, f64x2.splat(sumLanes(f64x2.mul(unit, unit)))));
}

/** `memory.copy` leaves WebAssembly and, on a shared memory, moves a word at a time. */
export function copyBytes(bytes: usize, from: usize, to: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(to + at, v128.load(from + at));
  if (at < bytes) store<f64>(to + at, load<f64>(from + at));
}

export function clearBytes(bytes: usize, to: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(to + at, f64x2.splat(0));
  if (at < bytes) store<f64>(to + at, 0);
}

export function swapBytes(bytes: usize, x: usize, y: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const kept = v128.load(x + at);
    v128.store(x + at, v128.load(y + at));
    v128.store(y + at, kept);
  }
  if (at < bytes) {
    const kept = load<f64>(x + at);
    store<f64>(x + at, load<f64>(y + at));
    store<f64>(y + at, kept);
  }
}

/** x = alpha x. Zero clears x, whatever it held. */
export function scale(length: i32, alpha: v128, x: usize, complex: bool): void {
  const bytes = <usize>length * entryBytes(complex);
  const re = v128.shuffle<f64>(alpha, alpha, 0, 0);
  if (taxicab(alpha) == 0) clearBytes(bytes, x);
  else if (complex && length > 0) {
    const im = f64x2.mul(v128.shuffle<f64>(alpha, alpha, 1, 1), f64x2(-1, 1));
    const end = x + bytes;
    do {
      const value = v128.load(x);
      v128.store(x, madd(im, swapLanes(value), f64x2.mul(re, value)));
    } while ((x += 16) < end);
  } else {
    const end = x + bytes;
    for (; x + 16 <= end; x += 16) v128.store(x, f64x2.mul(re, v128.load(x)));
    if (x < end) store<f64>(x, f64x2.extract_lane(re, 0) * load<f64>(x));
  }
}

/** y += straight * x + crossed * swapLanes(x), for complex vectors. */
function addCrossed(length: i32, straight: v128, crossed: v128, x: usize, y: usize): void {
  const end = x + <usize>length * 16;
  for (; x + 32 <= end; x += 32, y += 32) {
    const first = v128.load(x);
    const second = v128.load(x, 16);
    v128.store(y, madd(crossed, swapLanes(first), madd(straight, first, v128.load(y))));
    v128.store(y, madd(crossed, swapLanes(second), madd(straight, second, v128.load(y, 16))), 16);
  }
  if (x < end) {
    const last = v128.load(x);
    v128.store(y, madd(crossed, swapLanes(last), madd(straight, last, v128.load(y))));
  }
}

/** y += alpha x. */
export function axpy(length: i32, alpha: v128, x: usize, y: usize, complex: bool): void {
  const re = v128.shuffle<f64>(alpha, alpha, 0, 0);
  if (complex) {
    addCrossed(length, re, f64x2.mul(v128.shuffle<f64>(alpha, alpha, 1, 1), f64x2(-1, 1)), x, y);
    return;
  }
  const end = x + <usize>length * 8;
  for (; x + 64 <= end; x += 64, y += 64) {
    v128.store(y, madd(re, v128.load(x), v128.load(y)));
    v128.store(y, madd(re, v128.load(x, 16), v128.load(y, 16)), 16);
    v128.store(y, madd(re, v128.load(x, 32), v128.load(y, 32)), 32);
    v128.store(y, madd(re, v128.load(x, 48), v128.load(y, 48)), 48);
  }
  for (; x + 16 <= end; x += 16, y += 16) v128.store(y, madd(re, v128.load(x), v128.load(y)));
  if (x < end) store<f64>(y, load<f64>(y) + f64x2.extract_lane(re, 0) * load<f64>(x));
}

/** y += alpha conj(x), for complex vectors. */
export function axpyConjugate(length: i32, alpha: v128, x: usize, y: usize): void {
  addCrossed(length, conjugate(v128.shuffle<f64>(alpha, alpha, 0, 0)), v128.shuffle<f64>(alpha, alpha, 1, 1), x, y);
}

/** y += alpha x, for a real x and a complex y. */
export function axpyMixed(length: i32, alpha: v128, x: usize, y: usize): void {
  for (const end = x + <usize>length * 8; x < end; x += 8, y += 16) {
    v128.store(y, madd(alpha, v128.load64_splat(x), v128.load(y)));
  }
}

export function dotReal(length: i32, x: usize, y: usize): f64 {
  const end = x + <usize>length * 8;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; x + 64 <= end; x += 64, y += 64) {
    s0 = madd(v128.load(x), v128.load(y), s0);
    s1 = madd(v128.load(x, 16), v128.load(y, 16), s1);
    s2 = madd(v128.load(x, 32), v128.load(y, 32), s2);
    s3 = madd(v128.load(x, 48), v128.load(y, 48), s3);
  }
  for (; x + 16 <= end; x += 16, y += 16) s0 = madd(v128.load(x), v128.load(y), s0);
  const sum = sumLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  return x < end ? sum + load<f64>(x) * load<f64>(y) : sum;
}

/** The sum of x y, or of conj(x) y. */
export function dot(length: i32, x: usize, y: usize, complex: bool, conjugated: bool): v128 {
  if (!complex) return pair(dotReal(length, x, y), 0);
  const end = x + <usize>length * 16;
  let straight = f64x2.splat(0);
  let crossed = straight;
  let straight1 = straight;
  let crossed1 = straight;
  let straight2 = straight;
  let crossed2 = straight;
  for (; x + 48 <= end; x += 48, y += 48) {
    straight = madd(v128.load(x), v128.load(y), straight);
    crossed = madd(v128.load(x), swapLanes(v128.load(y)), crossed);
    straight1 = madd(v128.load(x, 16), v128.load(y, 16), straight1);
    crossed1 = madd(v128.load(x, 16), swapLanes(v128.load(y, 16)), crossed1);
    straight2 = madd(v128.load(x, 32), v128.load(y, 32), straight2);
    crossed2 = madd(v128.load(x, 32), swapLanes(v128.load(y, 32)), crossed2);
  }
  for (; x < end; x += 16, y += 16) {
    straight = madd(v128.load(x), v128.load(y), straight);
    crossed = madd(v128.load(x), swapLanes(v128.load(y)), crossed);
  }
  straight = f64x2.add(straight, f64x2.add(straight1, straight2));
  crossed = f64x2.add(crossed, f64x2.add(crossed1, crossed2));
  if (conjugated) return pair(sumLanes(straight), sumLanes(conjugate(crossed)));
  return pair(sumLanes(conjugate(straight)), sumLanes(crossed));
}

/** The sum of x y, for a real x and a complex y. */
export function dotMixed(length: i32, x: usize, y: usize): v128 {
  const end = x + <usize>length * 8;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; x + 32 <= end; x += 32, y += 64) {
    s0 = madd(v128.load64_splat(x), v128.load(y), s0);
    s1 = madd(v128.load64_splat(x, 8), v128.load(y, 16), s1);
    s2 = madd(v128.load64_splat(x, 16), v128.load(y, 32), s2);
    s3 = madd(v128.load64_splat(x, 24), v128.load(y, 48), s3);
  }
  for (; x < end; x += 8, y += 16) s0 = madd(v128.load64_splat(x), v128.load(y), s0);
  return f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
}

export function largestMagnitude(doubles: i32, x: usize): f64 {
  const end = x + <usize>doubles * 8;
  let largest = f64x2.splat(0);
  for (; x + 16 <= end; x += 16) largest = f64x2.pmax(largest, f64x2.abs(v128.load(x)));
  const result = max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
  return x < end ? max(result, abs(load<f64>(x))) : result;
}

/** The 2-norm, even where squares would overflow or vanish. */
export function norm(doubles: i32, x: usize): f64 {
  const squares = dotReal(doubles, x, x);
  if (isNaN(squares) || (squares > 1e-280 && squares < 1e280)) return sqrt(squares);
  const largest = largestMagnitude(doubles, x);
  if (largest == 0 || !isFinite(largest)) return largest;
  let sum: f64 = 0;
  for (const end = x + <usize>doubles * 8; x < end; x += 8) {
    const scaled = load<f64>(x) / largest;
    sum += scaled * scaled;
  }
  return largest * sqrt(sum);
}
