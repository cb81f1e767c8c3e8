// Householder reflectors H = I - tau v vᴴ with v[0] = 1, acting on contiguous vectors.
// Loops test at their end: otherwise V8 moves what only the body uses into the body, and computes it on every turn.
import { madd, nmadd, sumLanes } from '../simd';
import {
  axpy,
  conjugate,
  dot,
  entryBytes,
  loadEntry,
  norm,
  pair,
  product,
  reciprocal,
  scale,
  storeEntry,
  swapLanes,
} from './vector';

/** Returns tau such that Hᴴ x is a real multiple of the first axis. That multiple and the rest of v replace x. */
export function makeReflector(length: i32, x: usize, complex: bool): v128 {
  const size = norm(complex ? 2 * length : length, x);
  if (!(size > 1e-300)) return f64x2.splat(0);
  const first = loadEntry(x, complex);
  const beta = -copysign(size, f64x2.extract_lane(first, 0));
  const gap = f64x2.sub(first, pair(beta, 0));
  scale(length - 1, reciprocal(gap), x + entryBytes(complex), complex);
  storeEntry(x, pair(beta, 0), complex);
  return f64x2.div(gap, f64x2.splat(-beta));
}

/** y -= factor v (vᵀ y) for four real vectors, which share the loads of v. */
function reflectFour(length: i32, v: usize, factor: f64, y0: usize, step: usize): void {
  const y1 = y0 + step;
  const y2 = y1 + step;
  const y3 = y2 + step;
  const even = <usize>(length & ~1) * 8;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  if (length & 1) {
    const last = v128.load64_zero(v + even);
    s0 = f64x2.mul(last, v128.load64_zero(y0 + even));
    s1 = f64x2.mul(last, v128.load64_zero(y1 + even));
    s2 = f64x2.mul(last, v128.load64_zero(y2 + even));
    s3 = f64x2.mul(last, v128.load64_zero(y3 + even));
  }
  let at: usize = 0;
  do {
    const part = v128.load(v + at);
    s0 = madd(part, v128.load(y0 + at), s0);
    s1 = madd(part, v128.load(y1 + at), s1);
    s2 = madd(part, v128.load(y2 + at), s2);
    s3 = madd(part, v128.load(y3 + at), s3);
  } while ((at += 16) < even);
  s0 = f64x2.splat(factor * sumLanes(s0));
  s1 = f64x2.splat(factor * sumLanes(s1));
  s2 = f64x2.splat(factor * sumLanes(s2));
  s3 = f64x2.splat(factor * sumLanes(s3));
  at = 0;
  do {
    const part = v128.load(v + at);
    v128.store(y0 + at, nmadd(s0, part, v128.load(y0 + at)));
    v128.store(y1 + at, nmadd(s1, part, v128.load(y1 + at)));
    v128.store(y2 + at, nmadd(s2, part, v128.load(y2 + at)));
    v128.store(y3 + at, nmadd(s3, part, v128.load(y3 + at)));
  } while ((at += 16) < even);
  if (length & 1) {
    const last = load<f64>(v + even);
    store<f64>(y0 + even, load<f64>(y0 + even) - last * f64x2.extract_lane(s0, 0));
    store<f64>(y1 + even, load<f64>(y1 + even) - last * f64x2.extract_lane(s1, 0));
    store<f64>(y2 + even, load<f64>(y2 + even) - last * f64x2.extract_lane(s2, 0));
    store<f64>(y3 + even, load<f64>(y3 + even) - last * f64x2.extract_lane(s3, 0));
  }
}

function amountOf(factor: v128, straight: v128, crossed: v128): v128 {
  return product(factor, pair(sumLanes(straight), -sumLanes(conjugate(crossed))));
}

/** y -= factor v (vᴴ y) for three complex vectors. */
function reflectThree(length: i32, v: usize, factor: v128, y0: usize, step: usize): void {
  const y1 = y0 + step;
  const y2 = y1 + step;
  const bytes = <usize>length * 16;
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let c0 = s0;
  let c1 = s0;
  let c2 = s0;
  let at: usize = 0;
  do {
    const part = v128.load(v + at);
    const swapped = swapLanes(part);
    let value = v128.load(y0 + at);
    s0 = madd(part, value, s0);
    c0 = madd(swapped, value, c0);
    value = v128.load(y1 + at);
    s1 = madd(part, value, s1);
    c1 = madd(swapped, value, c1);
    value = v128.load(y2 + at);
    s2 = madd(part, value, s2);
    c2 = madd(swapped, value, c2);
  } while ((at += 16) < bytes);
  s0 = amountOf(factor, s0, c0);
  s1 = amountOf(factor, s1, c1);
  s2 = amountOf(factor, s2, c2);
  c0 = swapLanes(conjugate(s0));
  c1 = swapLanes(conjugate(s1));
  c2 = swapLanes(conjugate(s2));
  at = 0;
  do {
    const re = v128.load64_splat(v + at);
    const im = v128.load64_splat(v + at, 8);
    v128.store(y0 + at, nmadd(c0, im, nmadd(s0, re, v128.load(y0 + at))));
    v128.store(y1 + at, nmadd(c1, im, nmadd(s1, re, v128.load(y1 + at))));
    v128.store(y2 + at, nmadd(c2, im, nmadd(s2, re, v128.load(y2 + at))));
  } while ((at += 16) < bytes);
}

/** Makes the reflector of the vector at `x`, applies its adjoint to the `count` vectors that follow, and returns tau. */
export function reflectFollowing(length: i32, count: i32, x: usize, step: usize, complex: bool): v128 {
  const tau = makeReflector(length, x, complex);
  const factor = conjugate(tau);
  const beta = loadEntry(x, complex);
  storeEntry(x, f64x2(1, 0), complex);
  let y = x + step;
  if (complex) for (; count >= 3; count -= 3, y += 3 * step) reflectThree(length, x, factor, y, step);
  else
    for (; count >= 4 && length >= 2; count -= 4, y += 4 * step)
      reflectFour(length, x, f64x2.extract_lane(tau, 0), y, step);
  for (; count > 0; count--, y += step) {
    axpy(length, f64x2.neg(product(factor, dot(length, x, y, complex, true))), x, y, complex);
  }
  storeEntry(x, beta, complex);
  return tau;
}
