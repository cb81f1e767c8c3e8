// Sums of kernel × T_i(x) T_j(y) T_l(z) over a stream of points. Points that share two coordinates are gathered in a
// line, and lines that share one in a plane, so that a point costs the order and not its cube.
import { madd, nmadd } from '../../numerics/assembly/simd';
import { exp, sincos } from '../../numerics/assembly/special/elementary';
import {
  BALL,
  CUBE,
  Job,
  KERNEL,
  LINE,
  momentsOf,
  OFFSET,
  PAIR,
  planeOf,
  ROW,
  start,
  TENSOR,
  WEIGHT,
  Work,
} from './state';

function add(to: usize, factor: v128, term: v128): void {
  v128.store(to, madd(factor, term, v128.load(to)));
}

function addTensor(to: usize, factor: v128, from: usize): void {
  inline.always(add(to, factor, v128.load(from)));
  inline.always(add(to + 16, factor, v128.load(from, 16)));
  inline.always(add(to + 32, factor, v128.load(from, 32)));
  inline.always(add(to + 48, factor, v128.load(from, 48)));
  inline.always(add(to + 64, factor, v128.load(from, 64)));
  inline.always(add(to + 80, factor, v128.load(from, 80)));
}

function clear(from: usize, end: usize): void {
  do v128.store(from, f64x2.splat(0));
  while ((from += 16) < end);
}

function closeLine(job: Job, work: Work): void {
  const y = work.lineAt;
  if (isNaN(y)) return;
  const line = start(work) + LINE;
  const bytes = TENSOR * job.order;
  const shrink = job.shape == CUBE ? 0 : TENSOR;
  let row = planeOf(job, work);
  let length = bytes;
  for (let j = job.order, t = 1.0, before = y; j > 0; j--, row += bytes, length -= shrink) {
    const factor = f64x2.splat(t);
    let at: usize = 0;
    do inline.always(addTensor(row + at, factor, line + at));
    while ((at += TENSOR) < length);
    const next = 2 * y * t - before;
    before = t;
    t = next;
  }
  inline.always(clear(line, line + bytes));
  work.lineAt = NaN;
}

function strideOf(order: i32, axis: i32): usize {
  return TENSOR * (axis == 2 ? 1 : axis == 1 ? order : order * order);
}

/** Ends the line and the plane, and so brings the moments up to date. */
export function closePlane(job: Job, work: Work): void {
  closeLine(job, work);
  const z = work.planeAt;
  if (isNaN(z)) return;
  const order = job.order;
  const plane = planeOf(job, work);
  const first = strideOf(order, (work.axis + 1) % 3);
  const second = strideOf(order, (work.axis + 2) % 3);
  let layer = momentsOf(job, work);
  for (let l = 0, t = 1.0, before = z; l < order; l++, layer += strideOf(order, work.axis)) {
    const factor = f64x2.splat(t);
    const most = job.shape == BALL ? order - l : order;
    for (let j = 0; j < most; j++) {
      let from = plane + TENSOR * order * j;
      let to = layer + second * j;
      const end = from + TENSOR * (job.shape == CUBE ? most : most - j);
      do {
        inline.always(addTensor(to, factor, from));
        to += first;
      } while ((from += TENSOR) < end);
    }
    const next = 2 * z * t - before;
    before = t;
    t = next;
  }
  clear(plane, momentsOf(job, work));
  work.planeAt = NaN;
}

function quadratic(coefficients: usize, r: v128): v128 {
  const linear = madd(r, v128.load64_splat(coefficients, 32), v128.load64_splat(coefficients, 16));
  return madd(r, linear, v128.load64_splat(coefficients));
}

function storeProduct(to: usize, coefficients: usize, r: v128, re: v128, im: v128): void {
  const ownRe = inline.always(quadratic(coefficients, r));
  const ownIm = inline.always(quadratic(coefficients + 8, r));
  v128.store(to, nmadd(ownIm, im, f64x2.mul(ownRe, re)));
  v128.store(to + ROW, madd(ownIm, re, f64x2.mul(ownRe, im)));
}

/** The kernel is exp(ikR) / 4πR³ × (a(R) I + b(R) uu). This writes the weighted factors of I and of uu, and then u. */
function evaluateKernel(job: Job, work: Work, count: i32): void {
  const volume = f64x2.splat((job.xx * job.yy * job.zz) / (4 * Math.PI));
  const pair = start(work) + PAIR;
  const k = f64x2.splat(job.kRe);
  const coefficients = <usize>job.kernel;
  let at = start(work);
  const end = at + 8 * count;
  do {
    const oy = v128.load(at + OFFSET + ROW);
    const oz = v128.load(at + OFFSET + 2 * ROW);
    const sheared = madd(f64x2.splat(job.xy), oy, f64x2.mul(f64x2.splat(job.xz), oz));
    const x = madd(f64x2.splat(job.xx), v128.load(at + OFFSET), sheared);
    const y = madd(f64x2.splat(job.yy), oy, f64x2.mul(f64x2.splat(job.yz), oz));
    const z = f64x2.mul(f64x2.splat(job.zz), oz);
    const r = f64x2.sqrt(madd(x, x, madd(y, y, f64x2.mul(z, z))));
    const inverse = f64x2.div(f64x2.splat(1), r);
    let size = f64x2.mul(f64x2.mul(f64x2.mul(volume, v128.load(at + WEIGHT)), inverse), f64x2.mul(inverse, inverse));
    if (job.kIm != 0) size = f64x2.mul(size, exp(f64x2.mul(f64x2.splat(-job.kIm), r)));
    inline.always(sincos(f64x2.mul(k, r), pair, pair + 16));
    const re = f64x2.mul(size, v128.load(pair, 16));
    const im = f64x2.mul(size, v128.load(pair));
    inline.always(storeProduct(at + KERNEL, coefficients, r, re, im));
    inline.always(storeProduct(at + KERNEL + 2 * ROW, coefficients + 48, r, re, im));
    v128.store(at + KERNEL + 4 * ROW, f64x2.mul(x, inverse));
    v128.store(at + KERNEL + 5 * ROW, f64x2.mul(y, inverse));
    v128.store(at + KERNEL + 6 * ROW, f64x2.mul(z, inverse));
  } while ((at += 16) < end);
}

function coordinateOf(work: Work, at: usize, axis: i32): f64 {
  return load<f64>(start(work) + 8 * axis) + load<f64>(at + OFFSET + ROW * axis);
}

function complexAt(at: usize): v128 {
  return f64x2(load<f64>(at), load<f64>(at + ROW));
}

/** Adds the kernel's values. For a curl, b(R) u × stands in the entries above the diagonal. */
function gather(job: Job, work: Work, count: i32): void {
  const third = work.axis;
  const first = (third + 1) % 3;
  const second = (third + 2) % 3;
  const line = start(work) + LINE;
  const lineEnd = line + TENSOR * job.order;
  const zero = f64x2.splat(0);
  let at = start(work);
  const end = at + 8 * count;
  do {
    const y = inline.always(coordinateOf(work, at, second));
    const z = inline.always(coordinateOf(work, at, third));
    if (z != work.planeAt) closePlane(job, work);
    else if (y != work.lineAt) closeLine(job, work);
    work.lineAt = y;
    work.planeAt = z;
    const a = inline.always(complexAt(at + KERNEL));
    const b = inline.always(complexAt(at + KERNEL + 2 * ROW));
    const ux = v128.load64_splat(at + KERNEL + 4 * ROW);
    const uy = v128.load64_splat(at + KERNEL + 5 * ROW);
    const uz = v128.load64_splat(at + KERNEL + 6 * ROW);
    const bx = f64x2.mul(b, ux);
    const by = f64x2.mul(b, uy);
    const bz = f64x2.mul(b, uz);
    const isCurl = job.isCurl;
    const xx = isCurl ? zero : madd(bx, ux, a);
    const yy = isCurl ? zero : madd(by, uy, a);
    const zz = isCurl ? zero : madd(bz, uz, a);
    const xy = isCurl ? f64x2.neg(bz) : f64x2.mul(bx, uy);
    const xz = isCurl ? by : f64x2.mul(bx, uz);
    const yz = isCurl ? f64x2.neg(bx) : f64x2.mul(by, uz);
    let before = f64x2.splat(inline.always(coordinateOf(work, at, first)));
    const twice = f64x2.add(before, before);
    let t = f64x2.splat(1);
    let to = line;
    do {
      inline.always(add(to, t, xx));
      inline.always(add(to + 16, t, yy));
      inline.always(add(to + 32, t, zz));
      inline.always(add(to + 48, t, xy));
      inline.always(add(to + 64, t, xz));
      inline.always(add(to + 80, t, yz));
      const next = madd(twice, t, f64x2.neg(before));
      before = t;
      t = next;
    } while ((to += TENSOR) < lineEnd);
  } while ((at += 8) < end);
}

/** Adds the points that stand in OFFSET and WEIGHT. */
export function addPoints(job: Job, work: Work, count: i32): void {
  if (count == 0) return;
  evaluateKernel(job, work, count);
  gather(job, work, count);
}

/** Adds a multiple of the identity at the target itself. */
export function addIdentity(job: Job, work: Work, factor: f64): void {
  for (let row = 0; row < 7; row++) store<f64>(start(work) + KERNEL + ROW * row, row ? 0 : factor);
  for (let axis = 0; axis < 3; axis++) store<f64>(start(work) + OFFSET + ROW * axis, 0);
  gather(job, work, 1);
}
