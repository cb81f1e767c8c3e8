// Integration along the rays that stand in BASE, DIRECTION and RAY_WEIGHT.
import { madd, nmadd } from '../../numerics/assembly/simd';
import { log } from '../../numerics/assembly/special/elementary';
import { addPoints } from './moments';
import {
  APEX_WEIGHT,
  BASE,
  DIRECTION,
  EXCLUDED,
  Job,
  nodeOf,
  OFFSET,
  RAY_WEIGHT,
  ROW,
  start,
  WEIGHT,
  weightOf,
  Work,
} from './state';

/** So small a step along a ray that s³ × the integrand has its limit there. */
const APEX: f64 = 1e-30;

/** Writes the points at s, each with this multiple of a row of weights. */
function place(work: Work, count: i32, s: f64, factor: f64, weights: usize): void {
  const step = f64x2.splat(s);
  let at = start(work);
  const end = at + 8 * count;
  do {
    for (let row = at; row < at + 3 * ROW; row += ROW) {
      v128.store(row + OFFSET, madd(step, v128.load(row + DIRECTION), v128.load(row + BASE)));
    }
    v128.store(at + WEIGHT, f64x2.mul(f64x2.splat(factor), v128.load(at + weights)));
  } while ((at += 16) < end);
}

/** By Gauss's rule from `low` to `high`. Rays that `spread` from one point have the further weight s². */
export function integrateAlong(job: Job, work: Work, count: i32, nodes: i32, low: f64, high: f64, spread: bool): void {
  const half = (high - low) / 2;
  for (let i = 0; i < nodes; i++) {
    const s = low + half * (1 + nodeOf(job, nodes, i));
    place(work, count, s, half * weightOf(job, nodes, i) * (spread ? s * s : 1), RAY_WEIGHT);
    addPoints(job, work, count);
  }
}

/** For the σ at which each ray leaves the exclusion ball: (2n + 1) ∫ P_n(2s - 1) ds from 0 to σ, and -ln σ. */
function exclude(job: Job, work: Work, count: i32, nodes: i32): void {
  const one = f64x2.splat(1);
  for (let at = start(work), end = at + 8 * count; at < end; at += 16) {
    const dy = v128.load(at + DIRECTION + ROW);
    const dz = v128.load(at + DIRECTION + 2 * ROW);
    const sheared = madd(f64x2.splat(job.xy), dy, f64x2.mul(f64x2.splat(job.xz), dz));
    const x = madd(f64x2.splat(job.xx), v128.load(at + DIRECTION), sheared);
    const y = madd(f64x2.splat(job.yy), dy, f64x2.mul(f64x2.splat(job.yz), dz));
    const z = f64x2.mul(f64x2.splat(job.zz), dz);
    const sigma = f64x2.div(f64x2.splat(work.radius), f64x2.sqrt(madd(x, x, madd(y, y, f64x2.mul(z, z)))));
    v128.store(at + APEX_WEIGHT, f64x2.mul(f64x2.neg(log(sigma)), v128.load(at + RAY_WEIGHT)));
    const t = f64x2.sub(f64x2.add(sigma, sigma), one);
    let before = f64x2.neg(one);
    let legendre = one;
    for (let n = 0; n < nodes; n++) {
      const ratio = <f64>n / (n + 1);
      const next = nmadd(f64x2.splat(ratio), before, f64x2.mul(f64x2.splat(1 + ratio), f64x2.mul(t, legendre)));
      v128.store(at + EXCLUDED + ROW * n, f64x2.mul(f64x2.splat(0.5), f64x2.sub(next, before)));
      before = legendre;
      legendre = next;
    }
  }
}

/** Takes from the weights of the node t the integral of its Lagrange polynomial over the exclusion ball's part. */
function shorten(work: Work, count: i32, nodes: i32, t: f64): void {
  const shares = start(work) + WEIGHT;
  const bytes = <usize>(8 * count);
  for (let n = 0, legendre = 1.0, before = 0.0; n < nodes; n++) {
    const factor = f64x2.splat(legendre);
    const row = start(work) + EXCLUDED + ROW * n;
    let at: usize = 0;
    do v128.store(shares + at, nmadd(factor, v128.load(row + at), v128.load(shares + at)));
    while ((at += 16) < bytes);
    const next = ((2 * n + 1) * t * legendre - n * before) / (n + 1);
    before = legendre;
    legendre = next;
  }
}

/**
 * Along rays from the target, f = s³ × the integrand is smooth, and ∫ f / s = ∫ (f - f(0)) / s - f(0) ln σ, from σ to 1.
 * Rays that lie `within` the exclusion ball start at 0 and have no logarithm: that is the sum of the three ball terms
 * of Chen, Cai and Zinser.
 */
export function integrateFromTarget(job: Job, work: Work, count: i32, nodes: i32, within: bool): void {
  const first = start(work);
  const end = first + 8 * count;
  if (within) memory.fill(first + APEX_WEIGHT, 0, 8 * count);
  else exclude(job, work, count, nodes);
  for (let i = 0; i < nodes; i++) {
    const t = nodeOf(job, nodes, i);
    const s = (1 + t) / 2;
    for (let at = first; at < end; at += 16) v128.store(at + WEIGHT, f64x2.splat(1));
    if (!within) shorten(work, count, nodes, t);
    const scale = f64x2.splat(weightOf(job, nodes, i) / (2 * s));
    for (let at = first; at < end; at += 16) {
      const weight = f64x2.mul(f64x2.mul(scale, v128.load(at + WEIGHT)), v128.load(at + RAY_WEIGHT));
      v128.store(at + WEIGHT, weight);
      v128.store(at + APEX_WEIGHT, f64x2.sub(v128.load(at + APEX_WEIGHT), weight));
    }
    place(work, count, s, s * s * s, WEIGHT);
    addPoints(job, work, count);
  }
  place(work, count, APEX, APEX * APEX * APEX, APEX_WEIGHT);
  addPoints(job, work, count);
}
