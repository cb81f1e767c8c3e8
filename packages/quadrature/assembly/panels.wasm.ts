// Auxiliary nodes on panels: their places and strengths, and the nodal weights that a kernel's values on them give.
// A pair is a target and a panel. Its auxiliary nodes are consecutive, and even in number.
import { madd, nmadd, sumLanes } from '../../numerics/assembly/simd';

const RUN_BYTES: usize = 20;
const INFO_BYTES: usize = 24;
const FOOT_BYTES: usize = 24;

/** P(k+1) = a(k) t P(k) - b(k) P(k-1), with a and b from `recurrence`. */
function nextLegendre(recurrence: usize, k: i32, t: v128, now: v128, before: v128): v128 {
  const row = recurrence + ((<usize>k) << 4);
  return madd(f64x2.mul(v128.load64_splat(row), t), now, f64x2.neg(f64x2.mul(v128.load64_splat(row, 8), before)));
}

/**
 * Places the nodes t = foot + delta with the target at the origin. z(t) - z(foot) comes from divided differences of
 * the Legendre series, so it keeps its relative accuracy however near the target is.
 * info: geometry address, its terms, strength address, its terms. foot: parameter, then target - z(foot).
 */
export function place(
  task: i32,
  _thread: i32,
  tasks: i32,
  pairs: i32,
  runs: usize,
  info: usize,
  feet: usize,
  recurrence: usize,
  delta: usize,
  weight: usize,
  x: usize,
  y: usize,
  normalX: usize,
  normalY: usize,
  chargeRe: usize,
  chargeIm: usize,
  dipoleRe: usize,
  dipoleIm: usize,
): void {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let pair = (pairs * task) / tasks; pair < (pairs * (task + 1)) / tasks; pair++) {
    const about = info + INFO_BYTES * pair;
    const geometry = <usize>load<u32>(about);
    const terms = load<i32>(about, 4);
    const strengths = <usize>load<u32>(about, 8);
    const strengthTerms = load<i32>(about, 12);
    const foot = feet + FOOT_BYTES * pair;
    const t0 = v128.load64_splat(foot);
    const first = (<usize>load<i32>(runs + RUN_BYTES * pair, 4)) << 3;
    const end = first + ((<usize>load<i32>(runs + RUN_BYTES * pair, 8)) << 3);
    for (let at = first; at < end; at += 16) {
      const step = v128.load(delta + at);
      const t = f64x2.add(t0, step);
      let p = one,
        pBefore = zero,
        divided = zero,
        dividedBefore = zero;
      let chordX = zero,
        chordY = zero,
        slopeX = zero,
        slopeY = zero;
      for (let k = 0; k < terms; k++) {
        const row = geometry + ((<usize>k) << 5);
        chordX = madd(v128.load64_splat(row), divided, chordX);
        chordY = madd(v128.load64_splat(row, 8), divided, chordY);
        slopeX = madd(v128.load64_splat(row, 16), p, slopeX);
        slopeY = madd(v128.load64_splat(row, 24), p, slopeY);
        const a = v128.load64_splat(recurrence + ((<usize>k) << 4));
        const b = v128.load64_splat(recurrence + ((<usize>k) << 4), 8);
        const dividedNext = madd(f64x2.mul(a, t0), divided, nmadd(b, dividedBefore, f64x2.mul(a, p)));
        const pNext = madd(f64x2.mul(a, t), p, nmadd(b, pBefore, zero));
        dividedBefore = divided;
        divided = dividedNext;
        pBefore = p;
        p = pNext;
      }
      v128.store(x + at, f64x2.sub(f64x2.mul(step, chordX), v128.load64_splat(foot, 8)));
      v128.store(y + at, f64x2.sub(f64x2.mul(step, chordY), v128.load64_splat(foot, 16)));
      const speed = f64x2.sqrt(madd(slopeX, slopeX, f64x2.mul(slopeY, slopeY)));
      const slowness = f64x2.div(one, speed);
      v128.store(normalX + at, f64x2.mul(slopeY, slowness));
      v128.store(normalY + at, f64x2.neg(f64x2.mul(slopeX, slowness)));

      let a = zero,
        b = zero,
        c = zero,
        d = zero;
      p = f64x2.mul(v128.load(weight + at), speed);
      pBefore = zero;
      for (let k = 0; k < strengthTerms; k++) {
        const row = strengths + ((<usize>k) << 5);
        a = madd(v128.load64_splat(row), p, a);
        b = madd(v128.load64_splat(row, 8), p, b);
        c = madd(v128.load64_splat(row, 16), p, c);
        d = madd(v128.load64_splat(row, 24), p, d);
        const pNext = inline.always(nextLegendre(recurrence, k, t, p, pBefore));
        pBefore = p;
        p = pNext;
      }
      v128.store(chargeRe + at, a);
      v128.store(chargeIm + at, b);
      v128.store(dipoleRe + at, c);
      v128.store(dipoleIm + at, d);
    }
  }
}

/**
 * Turns the kernel's values on each pair's nodes into Legendre moments, and those into one weight for each of the
 * panel's own nodes. info, from its fifth entry: the address of the nodes-to-series matrix, and the first output.
 * `scratch` holds 32 bytes for each order and thread.
 */
export function weigh(
  task: i32,
  thread: i32,
  tasks: i32,
  pairs: i32,
  runs: usize,
  info: usize,
  feet: usize,
  recurrence: usize,
  delta: usize,
  values: usize,
  complex: bool,
  order: i32,
  scratch: usize,
  out: usize,
): void {
  const zero = f64x2.splat(0);
  const moments = scratch + <usize>thread * <usize>(order + 4) * 32;
  for (let pair = (pairs * task) / tasks; pair < (pairs * (task + 1)) / tasks; pair++) {
    const t0 = v128.load64_splat(feet + FOOT_BYTES * pair);
    const first = (<usize>load<i32>(runs + RUN_BYTES * pair, 4)) << 3;
    const end = first + ((<usize>load<i32>(runs + RUN_BYTES * pair, 8)) << 3);
    for (let k = 0; k < 2 * order; k++) v128.store(moments + ((<usize>k) << 4), zero);
    for (let at = first; at < end; at += 16) {
      const t = f64x2.add(t0, v128.load(delta + at));
      let re = v128.load(values + at),
        im = zero;
      if (complex) {
        const left = v128.load(values + 2 * at);
        const right = v128.load(values + 2 * at, 16);
        re = f64x2.shuffle(left, right, 0, 2);
        im = f64x2.shuffle(left, right, 1, 3);
      }
      let p = f64x2.splat(1),
        pBefore = zero;
      for (let k = 0; k < order; k++) {
        const slot = moments + ((<usize>k) << 5);
        v128.store(slot, madd(re, p, v128.load(slot)));
        v128.store(slot, madd(im, p, v128.load(slot, 16)), 16);
        const pNext = inline.always(nextLegendre(recurrence, k, t, p, pBefore));
        pBefore = p;
        p = pNext;
      }
    }
    for (let k = 0; k < order; k++) {
      const slot = moments + ((<usize>k) << 5);
      v128.store(slot, f64x2(sumLanes(v128.load(slot)), sumLanes(v128.load(slot, 16))));
    }
    const toSeries = <usize>load<u32>(info + INFO_BYTES * pair, 16);
    const offset = <usize>load<i32>(info + INFO_BYTES * pair, 20);
    for (let j = 0; j < order; j++) {
      let sum = zero;
      for (let k = 0; k < order; k++) {
        sum = madd(
          v128.load64_splat(toSeries + ((<usize>(k * order + j)) << 3)),
          v128.load(moments + ((<usize>k) << 5)),
          sum,
        );
      }
      if (complex) v128.store(out + ((offset + j) << 4), sum);
      else store<f64>(out + ((offset + j) << 3), f64x2.extract_lane(sum, 0));
    }
  }
}
