// The radial functions and the harmonics of src/spherical/radial.ts, at eight points at once.
import { clearBytes } from '../../../numerics/assembly/dense/vector';
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { exp, sincos } from '../../../numerics/assembly/special/elementary';
import { productIm, productRe } from '../lanes';
import { bytesBelow, coordinate, levelOf, Plan, RESIDUE } from './state';

export const POINTS = 8;
/** One number for each point. Rows come in pairs: real and imaginary part, or cosine and sine. */
export const ROW: usize = 8 * POINTS;
const PAIR: usize = 2 * ROW;
// The scratch: unit vectors, distances in radii of the box, the radial functions, and harmonics of two degrees.
const DISTANCE: usize = 3 * ROW;
const RADIAL: usize = 4 * ROW;

export function basisScratch(order: i32): usize {
  return RADIAL + 3 * <usize>(order + 2) * PAIR;
}

export function radialRows(n: i32, scratch: usize): usize {
  return scratch + RADIAL + <usize>n * PAIR;
}

function harmonicRows(n: i32, order: i32, scratch: usize): usize {
  return radialRows((order + 2) * (1 + (n & 1)), scratch);
}

function offsetFrom(plan: Plan, box: i32, axes: usize, axis: i32, point: i32): f64 {
  const fine = coordinate(axes, RESIDUE + axis, point) - coordinate(plan.centreAxes, RESIDUE + axis, box);
  return coordinate(axes, axis, point) - coordinate(plan.centreAxes, axis, box) + fine;
}

/** By Miller's recurrence, scaled by exp(-iz) = (1 - iz) F0 - z² F1 / 3, where F_n is R_n without its power. */
function regular(kRe: f64, kIm: f64, order: i32, lanes: usize): void {
  const distance = v128.load(lanes, DISTANCE);
  const zRe = f64x2.mul(f64x2.splat(kRe), distance);
  const zIm = f64x2.mul(f64x2.splat(kIm), distance);
  const squareRe = productRe(zRe, zIm, zRe, zIm);
  const squareIm = productIm(zRe, zIm, zRe, zIm);
  const one = f64x2.splat(1);
  let re = one;
  let im = f64x2.splat(0);
  let aboveRe = re;
  let aboveIm = im;
  sincos(zRe, radialRows(0, lanes) + ROW, radialRows(0, lanes));
  const growth = exp(zIm);
  const waveRe = f64x2.mul(growth, v128.load(radialRows(0, lanes)));
  const waveIm = f64x2.neg(f64x2.mul(growth, v128.load(radialRows(0, lanes), ROW)));
  for (let n = max(order, <i32>(abs(kRe) + kIm)) + 3; n > 0; n--) {
    const weight = f64x2.splat(1 / <f64>((2 * n + 1) * (2 * n + 3)));
    const belowRe = nmadd(weight, productRe(squareRe, squareIm, aboveRe, aboveIm), re);
    const belowIm = nmadd(weight, productIm(squareRe, squareIm, aboveRe, aboveIm), im);
    aboveRe = re;
    aboveIm = im;
    re = belowRe;
    im = belowIm;
    if (n > order + 1) continue;
    v128.store(radialRows(n - 1, lanes), re);
    v128.store(radialRows(n - 1, lanes), im, ROW);
  }
  const third = f64x2.splat(1.0 / 3);
  const leadRe = f64x2.add(one, zIm);
  const leadIm = f64x2.neg(zRe);
  const foundRe = nmadd(third, productRe(squareRe, squareIm, aboveRe, aboveIm), productRe(leadRe, leadIm, re, im));
  const foundIm = nmadd(third, productIm(squareRe, squareIm, aboveRe, aboveIm), productIm(leadRe, leadIm, re, im));
  const norm = madd(foundRe, foundRe, f64x2.mul(foundIm, foundIm));
  let factorRe = f64x2.div(productRe(waveRe, waveIm, foundRe, f64x2.neg(foundIm)), norm);
  let factorIm = f64x2.div(productIm(waveRe, waveIm, foundRe, f64x2.neg(foundIm)), norm);
  for (let n = 0; n <= order; n++) {
    const row = radialRows(n, lanes);
    re = v128.load(row);
    im = v128.load(row, ROW);
    v128.store(row, productRe(factorRe, factorIm, re, im));
    v128.store(row, productIm(factorRe, factorIm, re, im), ROW);
    factorRe = f64x2.mul(factorRe, distance);
    factorIm = f64x2.mul(factorIm, distance);
  }
}

function singular(kRe: f64, kIm: f64, order: i32, lanes: usize): void {
  const distance = v128.load(lanes, DISTANCE);
  const inverse = f64x2.div(f64x2.splat(1), distance);
  sincos(f64x2.mul(f64x2.splat(kRe), distance), radialRows(0, lanes) + ROW, radialRows(0, lanes));
  const size = f64x2.mul(inverse, exp(f64x2.mul(f64x2.splat(-kIm), distance)));
  let re = f64x2.mul(size, v128.load(radialRows(0, lanes)));
  let im = f64x2.mul(size, v128.load(radialRows(0, lanes), ROW));
  // What the degree below adds to the one above.
  let restRe = productRe(f64x2.splat(kIm), f64x2.splat(-kRe), re, im);
  let restIm = productIm(f64x2.splat(kIm), f64x2.splat(-kRe), re, im);
  for (let n = 0; n <= order; n++) {
    v128.store(radialRows(n, lanes), re);
    v128.store(radialRows(n, lanes), im, ROW);
    const weight = -1 / <f64>((2 * n + 1) * (2 * n + 3));
    const weightRe = f64x2.splat(weight * (kRe * kRe - kIm * kIm));
    const weightIm = f64x2.splat(weight * 2 * kRe * kIm);
    const aboveRe = madd(inverse, re, restRe);
    const aboveIm = madd(inverse, im, restIm);
    restRe = productRe(weightRe, weightIm, re, im);
    restIm = productIm(weightRe, weightIm, re, im);
    re = aboveRe;
    im = aboveIm;
  }
}

/** Takes up to eight points from `first` to before `end`, about the centre of a box. Spare lanes repeat the last. */
export function placePoints(
  plan: Plan,
  axes: usize,
  first: i32,
  end: i32,
  box: i32,
  outside: bool,
  order: i32,
  scratch: usize,
): void {
  const radius = levelOf(plan, box).radius;
  const scale = 1 / radius;
  for (let lane = 0; lane < POINTS; lane++) {
    const point = min(first + lane, end - 1);
    const x = scale * offsetFrom(plan, box, axes, 0, point);
    const y = scale * offsetFrom(plan, box, axes, 1, point);
    const z = scale * offsetFrom(plan, box, axes, 2, point);
    const distance = sqrt(x * x + y * y + z * z);
    const inverse = distance > 0 ? 1 / distance : 0;
    store<f64>(scratch + 8 * lane, x * inverse);
    store<f64>(scratch + 8 * lane, y * inverse, ROW);
    store<f64>(scratch + 8 * lane, z * inverse, 2 * ROW);
    store<f64>(scratch + 8 * lane, distance, DISTANCE);
  }
  for (let lanes = scratch; lanes < scratch + ROW; lanes += 16) {
    if (outside) singular(plan.kRe * radius, plan.kIm * radius, order, lanes);
    else regular(plan.kRe * radius, plan.kIm * radius, order, lanes);
  }
}

function raise(rise: v128, fall: v128, below: usize, rows: usize): void {
  v128.store(rows, nmadd(fall, v128.load(rows), f64x2.mul(rise, v128.load(below))));
  v128.store(rows, nmadd(fall, v128.load(rows, ROW), f64x2.mul(rise, v128.load(below, ROW))), ROW);
}

/** The rows of the harmonics of degree n, which replace those of n - 2. Degrees must be asked for in turn from 0. */
export function harmonics(plan: Plan, n: i32, order: i32, scratch: usize): usize {
  const start = harmonicRows(n, order, scratch);
  let rows = start;
  let below = harmonicRows(n + 1, order, scratch);
  let factors = plan.legendre + bytesBelow(n);
  clearBytes(PAIR, below + <usize>n * PAIR);
  if (n == 0) {
    for (let lane: usize = 0; lane < PAIR; lane += 16) v128.store(rows + lane, f64x2.splat(lane < ROW ? 1 : 0));
    return start;
  }
  const z0 = v128.load(scratch, 2 * ROW);
  const z1 = v128.load(scratch, 2 * ROW + 16);
  const z2 = v128.load(scratch, 2 * ROW + 32);
  const z3 = v128.load(scratch, 2 * ROW + 48);
  do {
    const rise = v128.load64_splat(factors);
    const fall = v128.load64_splat(factors, 8);
    inline.always(raise(f64x2.mul(rise, z0), fall, below, rows));
    inline.always(raise(f64x2.mul(rise, z1), fall, below + 16, rows + 16));
    inline.always(raise(f64x2.mul(rise, z2), fall, below + 32, rows + 32));
    inline.always(raise(f64x2.mul(rise, z3), fall, below + 48, rows + 48));
    factors += 16;
    below += PAIR;
  } while ((rows += PAIR) < start + <usize>n * PAIR);
  below -= PAIR;
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    const x = f64x2.mul(v128.load64_splat(factors), v128.load(scratch + lane));
    const y = f64x2.mul(v128.load64_splat(factors), v128.load(scratch + lane, ROW));
    v128.store(rows + lane, productRe(x, y, v128.load(below + lane), v128.load(below + lane, ROW)));
    v128.store(rows + lane, productIm(x, y, v128.load(below + lane), v128.load(below + lane, ROW)), ROW);
  }
  return start;
}
