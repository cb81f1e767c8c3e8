// The integrals of kernels times Chebyshev polynomials over a panel, as integrals across lines of integrals along them.
// Both rules follow the complex singularities in the true geometry, so that neither slivers nor nearness matter.
import { madd, sumLanes } from '../../../numerics/assembly/simd';
import { integrand, layerIntegrand, placePoints } from './integrand';
import { clamp, dot, ellipseOf, findRoot, gaussCount, gaussRule, lineAt, lineRule, logOf } from './lines';
import { BY_S, BY_T, CHANNELS, CHEBYSHEV, JET, LINE, LINE_MOMENTS, POINT, ROOTS, ROW } from './scratch';

const LEAST_ACCURACY: f64 = 2;

// Each thread has its own instance of the module, and so of these.
let scratch: usize = 0;
let gauss: usize = 0;
let order = 0;
let channels = 0;
let complex = false;
/** If not 0, the channels are those of one single layer and of its derivatives. */
let derivatives = 0;
let series: usize = 0;
let size = 0;
let terms = 0;
let accuracy: f64 = 0;
let degreeS: f64 = 0;
let degreeT: f64 = 0;
/** The closest point of the last line, from which that of the next is sought. */
let closest: f64 = 0;
/** The least squared distance from the target to the panel that has been seen. */
let gap: f64 = 0;

export function setRule(room: usize, table: usize, nodes: i32, rows: i32, isComplex: bool, ofLayer: i32): void {
  scratch = room;
  gauss = table;
  order = nodes;
  channels = rows;
  complex = isComplex;
  derivatives = ofLayer;
}

export function fillChannels(bytes: usize): void {
  if (derivatives > 0) layerIntegrand(scratch, bytes, derivatives);
  else integrand(scratch, bytes, terms, channels, complex);
}

/** The integrand has these degrees in s and t apart from its singularity, and is wanted to exp(-`wanted`). */
export function setPanel(jets: usize, count: i32, active: i32, wanted: f64, inS: f64, inT: f64): void {
  series = jets;
  size = count;
  terms = active;
  accuracy = wanted;
  degreeS = inS;
  degreeT = inT;
  closest = 0;
  for (let channel = 0; channel < channels; channel++) {
    const row = momentsOf(channel);
    for (let at = row; at < row + 8 * order * ((order + 1) & ~1); at += 16) v128.store(at, f64x2.splat(0));
  }
  gap = Infinity;
  for (let side = 0; side < 2; side++) {
    findRoot(scratch, series + JET * size * (size + side), size, BY_S, 0, scratch + ROOTS + 16 * side);
    gap = min(gap, dot(scratch + POINT, scratch + POINT));
  }
}

/** By degree in s and then in t, in rows of even length. */
export function momentsOf(channel: i32): usize {
  return scratch + CHANNELS + ROW * (channels + channel);
}

export function rowProduct(a: usize, b: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  let at: usize = 0;
  do sum = madd(v128.load(a + at), v128.load(b + at), sum);
  while ((at += 16) < bytes);
  return sumLanes(sum);
}

function addLine(s: f64, weight: f64): void {
  const root = scratch + ROOTS + 48;
  lineAt(series, size, s, scratch + LINE);
  closest = findRoot(scratch, scratch + LINE, size, BY_T, closest, root);
  const bytes: usize = 8 * lineRule(scratch, gauss, load<f64>(root), load<f64>(root, 8), accuracy, degreeT);
  const even = (order + 1) & ~1;
  placePoints(scratch, bytes, size, max(size, even));
  fillChannels(bytes);
  const along = scratch + LINE_MOMENTS;
  for (let channel = 0; channel < channels; channel++) {
    const values = scratch + CHANNELS + ROW * channel;
    for (let j = 0; j < even; j += 2) {
      const polynomials = scratch + CHEBYSHEV + ROW * j;
      let first = f64x2.splat(0);
      let second = first;
      let at: usize = 0;
      do {
        const value = v128.load(values + at);
        first = madd(value, v128.load(polynomials + at), first);
        second = madd(value, v128.load(polynomials + at, ROW), second);
      } while ((at += 16) < bytes);
      const sums = f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
      v128.store(along + 8 * j, sums);
    }
    let out = momentsOf(channel);
    let before = weight * s;
    let now = weight;
    for (let i = 0; i < order; i++) {
      const factor = f64x2.splat(now);
      for (let at = along; at < along + 8 * even; at += 16, out += 16)
        v128.store(out, madd(factor, v128.load(at), v128.load(out)));
      const next = 2 * s * now - before;
      before = now;
      now = next;
    }
  }
}

/** Gauss rules on intervals that shrink toward the three ROOTS. */
function addLines(low: f64, high: f64): void {
  const length = high - low;
  if (length <= 0) return;
  let least: f64 = 1e30;
  let nearest: f64 = 0;
  for (let root = scratch + ROOTS; root < scratch + ROOTS + 48; root += 16) {
    const ellipse = ellipseOf(low, high, load<f64>(root), load<f64>(root, 8));
    if (ellipse < least) {
      least = ellipse;
      nearest = load<f64>(root);
    }
  }
  if (least < 1.12 && length > 1e-11) {
    const cut = max(low + 0.15 * length, min(high - 0.15 * length, nearest));
    addLines(low, cut);
    addLines(cut, high);
    return;
  }
  const count = gaussCount(max(least, 1.12), accuracy, degreeS * sqrt(0.5 * length));
  const rule = gaussRule(gauss, count);
  for (let at = rule; at < rule + 8 * count; at += 8)
    addLine(low + 0.5 * length * (1 + load<f64>(at)), 0.5 * length * load<f64>(at + 8 * count));
}

/**
 * For a target off the panel. The third root is that of the line which passes closest to it. A panel that
 * is small beside its distance contributes little and needs fewer digits: `area` tells by how much.
 */
export function integrateNear(area: f64): void {
  const point = scratch + POINT;
  const root = scratch + ROOTS + 32;
  let s: f64 = 0;
  for (let step = 0; ; step++) {
    lineAt(series, size, s, scratch + LINE);
    closest = findRoot(scratch, scratch + LINE, size, BY_T, closest, root);
    const skew = dot(point + BY_S, point + BY_T) / dot(point + BY_T, point + BY_T);
    for (let at = point; at < point + 24; at += 8)
      store<f64>(at, load<f64>(at, BY_S) - skew * load<f64>(at, BY_T), BY_S);
    const inverse = 1 / dot(point + BY_S, point + BY_S);
    const shift = -dot(point, point + BY_S) * inverse;
    const height = sqrt(max(dot(point, point) * inverse - shift * shift, 0.0));
    // The line at s = 1 of a triangle is a point.
    const next = min(clamp(s + shift), 1 - 1e-7);
    if (step == 8 || abs(next - s) <= 0.05 * height) {
      store<f64>(root, s + shift);
      store<f64>(root, height, 8);
      break;
    }
    s = next;
  }
  gap = min(gap, dot(point, point));
  if (gap > area) accuracy = max(LEAST_ACCURACY, accuracy - logOf(gap / area));
  addLines(-1, 1);
}

/**
 * For a target on the panel. The lines at s ± x sum to c / x² + A(x²) log x + B(x²), and `rule` integrates that on
 * (0, 1): it holds its count, and then each node with its weight. No image lies within `clearance` in s.
 */
export function integrateSelf(s: f64, t: f64, rule: usize, clearance: f64): void {
  let reach = min(min(1 - abs(s), 2 / (degreeS + 1)), clearance / 3);
  for (let root = scratch + ROOTS; root < scratch + ROOTS + 32; root += 16) {
    const apart = load<f64>(root) - s;
    reach = min(reach, sqrt(apart * apart + load<f64>(root, 8) * load<f64>(root, 8)) / 3);
  }
  store<f64>(scratch, s, ROOTS + 32);
  store<f64>(scratch, 0, ROOTS + 40);
  closest = t;
  for (let index = 0, at = rule + 8; index < <i32>load<f64>(rule); index++, at += 16) {
    addLine(s - reach * load<f64>(at), reach * load<f64>(at, 8));
    addLine(s + reach * load<f64>(at), reach * load<f64>(at, 8));
  }
  if (s - reach > -1 + 1e-14) addLines(-1, s - reach);
  if (s + reach < 1 - 1e-14) addLines(s + reach, 1);
}
