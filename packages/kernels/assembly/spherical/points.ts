// From sources to expansions, and from expansions to targets. Both work on slots: an expansion and a row of numbers at
// the points, for each channel of each part. The parts are the charges and the components of the dipoles, or the outputs.
import { clearBytes } from '../../../numerics/assembly/dense/vector';
import { madd } from '../../../numerics/assembly/simd';
import { basisScratch, harmonics, placePoints, POINTS, radialRows, ROW } from './basis';
import { differentiate } from './derivatives';
import {
  addTo,
  at,
  bytesBelow,
  coordinate,
  levelOf,
  NORMAL,
  outputsOf,
  OVER_FOUR_PI,
  Plan,
  strengthsOf,
  sumsOf,
} from './state';

/** Ten outputs of four complex vectors. */
const MOST_SLOTS: usize = 80;

export function pointScratch(order: i32, channels: i32, derivatives: i32): usize {
  const slots = channels * max(4, outputsOf(derivatives));
  return basisScratch(order + 2) + MOST_SLOTS * ROW + slots * bytesBelow(order + 3);
}

/** Adds every channel of one expansion to that of another. */
function addChannels(plan: Plan, order: i32, from: usize, fromStride: usize, to: usize, toStride: usize): void {
  for (let channel = 0; channel < plan.channels; channel++, from += fromStride, to += toStride) {
    for (let done: usize = 0; done < bytesBelow(order + 1); done += 16) addTo(to + done, v128.load(from + done));
  }
}

/** The sign with which a slot's imaginary partner enters its product with a radial function; 0 if it has none. */
function partnerSign(plan: Plan, slot: i32): f64 {
  return plan.planes == 1 ? 0 : slot & 1 ? 1 : -1;
}

function weighted(own: usize, partner: usize, sign: v128, radial: usize): v128 {
  return madd(
    f64x2.mul(sign, v128.load(partner)),
    v128.load(radial, ROW),
    f64x2.mul(v128.load(own), v128.load(radial)),
  );
}

function addMoments(own: usize, partner: usize, sign: v128, radial: usize, n: i32, rows: usize, to: usize): void {
  const w0 = inline.always(weighted(own, partner, sign, radial));
  const w1 = inline.always(weighted(own + 16, partner + 16, sign, radial + 16));
  const w2 = inline.always(weighted(own + 32, partner + 32, sign, radial + 32));
  const w3 = inline.always(weighted(own + 48, partner + 48, sign, radial + 48));
  const end = to + 16 * <usize>n;
  do {
    let c = madd(w1, v128.load(rows, 16), f64x2.mul(w0, v128.load(rows)));
    let s = madd(w1, v128.load(rows, ROW + 16), f64x2.mul(w0, v128.load(rows, ROW)));
    c = madd(w3, v128.load(rows, 48), madd(w2, v128.load(rows, 32), c));
    s = madd(w3, v128.load(rows, ROW + 48), madd(w2, v128.load(rows, ROW + 32), s));
    inline.always(addTo(to, f64x2.add(v128.shuffle<f64>(c, s, 0, 2), v128.shuffle<f64>(c, s, 1, 3))));
    rows += 2 * ROW;
  } while ((to += 16) <= end);
}

function loadWeights(plan: Plan, slot: i32, first: i32, end: i32, scale: f64, to: usize): void {
  const part = slot / plan.channels;
  const strengths = strengthsOf(plan, slot % plan.channels, part > 0);
  for (let point = first; point < first + POINTS; point++, to += 8) {
    const share = part > 0 && point < end ? coordinate(plan.sourceAxes, NORMAL + part - 1, point) : 1;
    store<f64>(to, point < end ? scale * share * load<f64>(strengths + 8 * <usize>point) : 0);
  }
}

/**
 * Adds ranges of sources, two integers each, to the box's multipole or, if they lie `outside`, to its local expansion.
 */
export function form(plan: Plan, box: i32, outside: bool, ranges: usize, count: i32, to: usize, scratch: usize): void {
  const level = levelOf(plan, box);
  const order = level.order + plan.dipoles;
  const stride = bytesBelow(order + 1);
  const firstSlot = plan.charges ? 0 : plan.channels;
  const slots = plan.channels * (plan.dipoles ? 4 : 1);
  const weights = scratch + basisScratch(order);
  const moments = weights + MOST_SLOTS * ROW;
  clearBytes(slots * stride, moments);
  for (let range = 0; range < count; range++) {
    for (let first = at(ranges, 2 * range), end = at(ranges, 2 * range + 1); first < end; first += POINTS) {
      placePoints(plan, plan.sourceAxes, first, end, box, outside, order, scratch);
      for (let slot = firstSlot; slot < slots; slot++) {
        loadWeights(plan, slot, first, end, OVER_FOUR_PI / level.radius, weights + slot * ROW);
      }
      for (let n = 0; n <= order; n++) {
        const rows = harmonics(plan, n, order, scratch);
        for (let slot = firstSlot; slot < slots; slot++) {
          const partner = weights + (slot ^ (plan.planes - 1)) * ROW;
          const sign = f64x2.splat(partnerSign(plan, slot));
          const degree = moments + slot * stride + bytesBelow(n);
          inline.always(addMoments(weights + slot * ROW, partner, sign, radialRows(n, scratch), n, rows, degree));
        }
      }
    }
  }
  for (let axis = 0; axis < 3 * plan.dipoles; axis++) {
    const component = moments + (1 + axis) * plan.channels * stride;
    differentiate(plan, level.radius, outside, axis, true, level.order, component, moments, stride);
  }
  addChannels(plan, level.order, moments, stride, to, bytesBelow(level.order + 1));
}

function addRadial(angular: v128, radial: usize, own: usize, partner: usize, sign: v128): void {
  v128.store(own, madd(angular, v128.load(radial), v128.load(own)));
  v128.store(partner, madd(f64x2.mul(sign, angular), v128.load(radial, ROW), v128.load(partner)));
}

function addDegree(own: usize, partner: usize, sign: v128, radial: usize, n: i32, rows: usize, from: usize): void {
  let t0 = f64x2.splat(0);
  let t1 = t0;
  let t2 = t0;
  let t3 = t0;
  const end = from + 16 * <usize>n;
  do {
    const c = v128.load64_splat(from);
    const s = v128.load64_splat(from, 8);
    t0 = f64x2.add(t0, madd(s, v128.load(rows, ROW), f64x2.mul(c, v128.load(rows))));
    t1 = f64x2.add(t1, madd(s, v128.load(rows, ROW + 16), f64x2.mul(c, v128.load(rows, 16))));
    t2 = f64x2.add(t2, madd(s, v128.load(rows, ROW + 32), f64x2.mul(c, v128.load(rows, 32))));
    t3 = f64x2.add(t3, madd(s, v128.load(rows, ROW + 48), f64x2.mul(c, v128.load(rows, 48))));
    rows += 2 * ROW;
  } while ((from += 16) <= end);
  inline.always(addRadial(t0, radial, own, partner, sign));
  inline.always(addRadial(t1, radial + 16, own + 16, partner + 16, sign));
  inline.always(addRadial(t2, radial + 32, own + 32, partner + 32, sign));
  inline.always(addRadial(t3, radial + 48, own + 48, partner + 48, sign));
}

/** Writes the expansions of all the outputs. */
function derive(plan: Plan, box: i32, outside: bool, from: usize, to: usize, stride: usize): void {
  const level = levelOf(plan, box);
  const part = plan.channels * stride;
  clearBytes(outputsOf(plan.derivatives) * part, to);
  addChannels(plan, level.order, from, bytesBelow(level.order + 1), to, stride);
  for (let axis = 0, second = to + 4 * part; axis < 3 && plan.derivatives > 0; axis++) {
    const slope = to + (1 + axis) * part;
    differentiate(plan, level.radius, outside, axis, false, level.order, to, slope, stride);
    for (let other = axis; other < 3 && plan.derivatives > 1; other++, second += part) {
      differentiate(plan, level.radius, outside, other, false, level.order + 1, slope, second, stride);
    }
  }
}

/** Adds the box's local expansion to the sums of some targets or, if they lie `outside`, its multipole. */
export function sample(plan: Plan, box: i32, outside: bool, from: usize, first: i32, end: i32, scratch: usize): void {
  const order = levelOf(plan, box).order + plan.derivatives;
  const stride = bytesBelow(order + 1);
  const slots = plan.channels * outputsOf(plan.derivatives);
  const values = scratch + basisScratch(order);
  const expansions = values + MOST_SLOTS * ROW;
  derive(plan, box, outside, from, expansions, stride);
  for (; first < end; first += POINTS) {
    placePoints(plan, plan.targetAxes, first, end, box, outside, order, scratch);
    clearBytes(slots * ROW, values);
    for (let n = 0; n <= order; n++) {
      const rows = harmonics(plan, n, order, scratch);
      for (let slot = 0; slot < slots; slot++) {
        const partner = values + (slot ^ (plan.planes - 1)) * ROW;
        const sign = f64x2.splat(-partnerSign(plan, slot));
        const degree = expansions + slot * stride + bytesBelow(n);
        inline.always(addDegree(values + slot * ROW, partner, sign, radialRows(n, scratch), n, rows, degree));
      }
    }
    for (let slot = 0; slot < slots; slot++) {
      const sums = sumsOf(plan, slot % plan.channels, slot / plan.channels) + 8 * <usize>first;
      for (let lane: usize = 0; lane < 8 * <usize>min(POINTS, end - first); lane += 8) {
        store<f64>(sums + lane, load<f64>(sums + lane) + load<f64>(values + slot * ROW + lane));
      }
    }
  }
}
