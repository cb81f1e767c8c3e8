// Curves on a panel, the singularities that a target has on them, and rules in one variable that respect those.
import { madd } from '../../../numerics/assembly/simd';
import { exp, log } from '../../../numerics/assembly/special/elementary';
import { JET, PLACE, POINT, TARGET, WEIGHT } from './scratch';

export const MOST_GAUSS: i32 = 64;
const LEAST_HEIGHT: f64 = 1e-13;

export function logOf(x: f64): f64 {
  return f64x2.extract_lane(log(f64x2.splat(x)), 0);
}

export function dot(a: usize, b: usize): f64 {
  return load<f64>(a) * load<f64>(b) + load<f64>(a, 8) * load<f64>(b, 8) + load<f64>(a, 16) * load<f64>(b, 16);
}

/** Sums a Chebyshev series of jets that lie `stride` bytes apart. */
export function sumSeries(series: usize, stride: usize, size: i32, x: f64, out: usize): void {
  let a = v128.load(series);
  let b = v128.load(series, 16);
  let c = v128.load(series, 32);
  let d = v128.load(series, 48);
  let e = v128.load(series, 64);
  let before: f64 = 1;
  let now = x;
  for (let j = 1; j < size; j++) {
    series += stride;
    const factor = f64x2.splat(now);
    a = madd(factor, v128.load(series), a);
    b = madd(factor, v128.load(series, 16), b);
    c = madd(factor, v128.load(series, 32), c);
    d = madd(factor, v128.load(series, 48), d);
    e = madd(factor, v128.load(series, 64), e);
    const next = 2 * x * now - before;
    before = now;
    now = next;
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
  v128.store(out, e, 64);
}

/** The series in t of a panel's line at s. */
export function lineAt(series: usize, size: i32, s: f64, out: usize): void {
  for (let j = 0; j < size; j++) sumSeries(series + JET * j, JET * size, size, s, out + JET * j);
}

export function clamp(x: f64): f64 {
  return max(-1.0, min(1.0, x));
}

/**
 * Stores the complex parameter at which a curve is at distance zero from the target, by the tangent at its closest
 * point. That point's jet is left at POINT, with its position taken from the target. Returns its parameter.
 */
export function findRoot(scratch: usize, curve: usize, size: i32, tangent: usize, start: f64, root: usize): f64 {
  const point = scratch + POINT;
  let x = start;
  for (let step = 0; ; step++) {
    sumSeries(curve, JET, size, x, point);
    for (let at: usize = 0; at < 24; at += 8)
      store<f64>(point + at, load<f64>(point + at) - load<f64>(scratch + TARGET + at));
    const inverse = 1 / (dot(point + tangent, point + tangent) + 1e-290);
    const shift = -dot(point, point + tangent) * inverse;
    const height = max(sqrt(max(dot(point, point) * inverse - shift * shift, 0.0)), LEAST_HEIGHT);
    const next = clamp(x + shift);
    if (step == 8 || abs(next - x) <= 0.1 * height) {
      store<f64>(root, x + shift);
      store<f64>(root, height, 8);
      break;
    }
    x = next;
  }
  return x;
}

/** The semi-major axis of the Bernstein ellipse of an interval that passes through a point. */
export function ellipseOf(low: f64, high: f64, re: f64, im: f64): f64 {
  return (sqrt((re - low) * (re - low) + im * im) + sqrt((re - high) * (re - high) + im * im)) / (high - low);
}

/** Gauss nodes for exp(-`accuracy`), with a singularity on this ellipse and a factor of this degree. */
export function gaussCount(ellipse: f64, accuracy: f64, degree: f64): i32 {
  const rate = logOf(min(ellipse + sqrt(max(ellipse * ellipse - 1, 1e-12)), 1e30));
  return <i32>min(ceil(0.5 * (accuracy / rate + degree)), <f64>MOST_GAUSS);
}

/** Where the nodes of a rule start in the table. Its weights follow them. */
export function gaussRule(table: usize, count: i32): usize {
  return table + 8 * count * (count - 1);
}

function asinh(x: f64): f64 {
  return copysign(logOf(abs(x) + sqrt(x * x + 1)), x);
}

/** Appends a Gauss rule from `low` to `high` in τ, where t = re + im sinh τ (Johnston and Elliott 2005). */
function addSinh(out: usize, rule: usize, count: i32, low: f64, high: f64, re: f64, im: f64): void {
  const half = f64x2.splat(0.5 * (high - low));
  const middle = f64x2.splat(0.5 * (high + low));
  const scale = f64x2.splat(0.5 * im);
  const bytes: usize = 8 * count;
  let at: usize = 0;
  do {
    const up = inline.always(exp(madd(half, v128.load(rule + at), middle)));
    const down = f64x2.div(f64x2.splat(1), up);
    v128.store(out + at, madd(scale, f64x2.sub(up, down), f64x2.splat(re)), PLACE);
    const weight = f64x2.mul(half, v128.load(rule + bytes + at));
    v128.store(out + at, f64x2.mul(f64x2.mul(scale, weight), f64x2.add(up, down)), WEIGHT);
  } while ((at += 16) < bytes);
}

/** Writes a rule on (-1, 1) for an integrand that is singular at re ± i im, and returns its even count. */
export function lineRule(scratch: usize, table: usize, re: f64, im: f64, accuracy: f64, degree: f64): i32 {
  const ellipse = ellipseOf(-1, 1, re, im);
  if (ellipse > 1.12) {
    const even = (gaussCount(ellipse, accuracy, degree) + 1) & ~1;
    const rule = gaussRule(table, even);
    for (let at: usize = 0; at < <usize>(8 * even); at += 16) {
      v128.store(scratch + at, v128.load(rule + at), PLACE);
      v128.store(scratch + at, v128.load(rule + 8 * even + at), WEIGHT);
    }
    return even;
  }
  const height = max(im, 0.3 * (abs(re) - 1));
  const middle = clamp(re);
  let count = 0;
  for (let side = -1.0; side < 2; side += 2) {
    const length = abs(side - middle);
    if (length == 0) continue;
    const inner = middle == re ? 0.0 : asinh((middle - re) / height);
    const outer = asinh((side - re) / height);
    const low = min(inner, outer);
    const high = max(inner, outer);
    if (high == low) continue;
    const stretched = (degree + 1) * sqrt(0.5 * length * max(1.0, 0.5 * (high - low)));
    const added = gaussCount(ellipseOf(low, high, 0, 1.4), accuracy, stretched);
    addSinh(scratch + 8 * count, gaussRule(table, added), added, low, high, re, height);
    count += added;
  }
  store<f64>(scratch + 8 * count, load<f64>(scratch, PLACE), PLACE);
  store<f64>(scratch + 8 * count, 0, WEIGHT);
  return (count + 1) & ~1;
}
