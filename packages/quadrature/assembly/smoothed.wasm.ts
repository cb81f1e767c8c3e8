// A discrete Green's identity applied to the plane waves p0 and p1 of Pérez-Arancibia (2018), equations (33) to (36).
// A vector holds one complex number, as (re, im).
import { madd } from '../../numerics/assembly/simd';
import { exp, sincos } from '../../numerics/assembly/special/elementary';

const RUN_BYTES: usize = 20;
/** x, y, their residues, the normal, and the curvature or nothing. */
const POINT_BYTES: usize = 64;
const SCRATCH_BYTES: usize = 256;

function product(a: v128, b: v128): v128 {
  const turned = f64x2.mul(f64x2.shuffle(b, b, 1, 0), f64x2(-1, 1));
  return madd(f64x2.shuffle(a, a, 0, 0), b, f64x2.mul(f64x2.shuffle(a, a, 1, 1), turned));
}

/** sinh keeps its relative accuracy at small arguments by its series. */
function sinh(y: v128, growing: v128, decaying: v128): v128 {
  const square = f64x2.mul(y, y);
  let series = madd(square, f64x2.splat(1.0 / 39916800), f64x2.splat(1.0 / 362880));
  series = madd(square, madd(square, series, f64x2.splat(1.0 / 5040)), f64x2.splat(1.0 / 120));
  series = f64x2.mul(y, madd(square, madd(square, series, f64x2.splat(1.0 / 6)), f64x2.splat(1)));
  const large = f64x2.mul(f64x2.sub(growing, decaying), f64x2.splat(0.5));
  return v128.bitselect(series, large, f64x2.lt(square, f64x2.splat(0.0625)));
}

/** Writes cos(k x) and sin(k x) of the first lane, then of the second. */
function waves(x: v128, kRe: f64, kIm: f64, out: usize): void {
  inline.always(sincos(f64x2.mul(x, f64x2.splat(kRe)), out + 16, out));
  let cosRe = v128.load(out);
  let sinRe = v128.load(out, 16);
  let cosIm = f64x2.splat(0);
  let sinIm = cosIm;
  if (kIm != 0) {
    const y = f64x2.mul(x, f64x2.splat(kIm));
    const growing = inline.always(exp(y));
    const decaying = f64x2.div(f64x2.splat(1), growing);
    const even = f64x2.mul(f64x2.add(growing, decaying), f64x2.splat(0.5));
    const odd = inline.always(sinh(y, growing, decaying));
    cosIm = f64x2.neg(f64x2.mul(sinRe, odd));
    sinIm = f64x2.mul(cosRe, odd);
    cosRe = f64x2.mul(cosRe, even);
    sinRe = f64x2.mul(sinRe, even);
  }
  v128.store(out, f64x2.shuffle(cosRe, cosIm, 0, 2));
  v128.store(out, f64x2.shuffle(sinRe, sinIm, 0, 2), 16);
  v128.store(out, f64x2.shuffle(cosRe, cosIm, 1, 3), 32);
  v128.store(out, f64x2.shuffle(sinRe, sinIm, 1, 3), 48);
}

/**
 * For each run, Σ double × p - single × ∂p/∂n over its sources, for p0 and then p1 about the foot of its target.
 * `double` and `single` hold the rule's entries for the two layers. The coupling is iη.
 */
export function residuals(
  task: i32,
  thread: i32,
  tasks: i32,
  count: i32,
  runs: usize,
  feet: usize,
  sources: usize,
  double: usize,
  single: usize,
  kRe: f64,
  kIm: f64,
  couplingRe: f64,
  couplingIm: f64,
  allScratch: usize,
  out: usize,
): void {
  const scratch = allScratch + SCRATCH_BYTES * thread;
  const k = f64x2(kRe, kIm);
  const q = f64x2.mul(k, f64x2.splat(Math.SQRT1_2));
  const overK = f64x2.div(f64x2(kRe, -kIm), f64x2.splat(kRe * kRe + kIm * kIm));
  const overQ = f64x2.mul(overK, f64x2.splat(Math.SQRT2));
  const coupling = f64x2(couplingRe, couplingIm);
  const lastRun = <i32>((<i64>count * (task + 1)) / tasks);
  for (let index = <i32>((<i64>count * task) / tasks); index < lastRun; index++) {
    const run = runs + RUN_BYTES * index;
    const foot = feet + POINT_BYTES * load<i32>(run);
    const normal = v128.load(foot, 32);
    const tangent = f64x2(-load<f64>(foot, 40), load<f64>(foot, 32));
    const bent = f64x2.sub(coupling, f64x2(load<f64>(foot, 48), 0));
    const couplingOverK = inline.always(product(coupling, overK));
    const bentOverQ = inline.always(product(bent, overQ));
    let source = sources + POINT_BYTES * load<i32>(run, 4);
    let entry = (<usize>load<i32>(run, 12)) << 4;
    const end = entry + ((<usize>load<i32>(run, 8)) << 4);
    let first = f64x2.splat(0);
    let second = first;
    do {
      const step = f64x2.add(
        f64x2.sub(v128.load(source), v128.load(foot)),
        f64x2.sub(v128.load(source, 16), v128.load(foot, 16)),
      );
      const up = f64x2.mul(step, normal);
      const along = f64x2.mul(step, tangent);
      const local = f64x2.add(f64x2.shuffle(up, along, 0, 2), f64x2.shuffle(up, along, 1, 3));
      inline.always(waves(f64x2.shuffle(local, local, 0, 0), kRe, kIm, scratch));
      inline.always(waves(f64x2.mul(local, f64x2.splat(Math.SQRT1_2)), kRe, kIm, scratch + 64));
      const facing = f64x2.mul(v128.load(source, 32), normal);
      const turning = f64x2.mul(v128.load(source, 32), tangent);
      const dipole = v128.load(double + entry);
      const charge = v128.load(single + entry);
      const normalCharge = f64x2.mul(charge, f64x2.add(facing, f64x2.shuffle(facing, facing, 1, 0)));
      const tangentCharge = f64x2.mul(charge, f64x2.add(turning, f64x2.shuffle(turning, turning, 1, 0)));

      const cosK = v128.load(scratch);
      const sinK = v128.load(scratch, 16);
      const p0 = f64x2.add(cosK, inline.always(product(couplingOverK, sinK)));
      const p0Up = f64x2.sub(inline.always(product(coupling, cosK)), inline.always(product(k, sinK)));
      first = f64x2.add(
        first,
        f64x2.sub(inline.always(product(dipole, p0)), inline.always(product(normalCharge, p0Up))),
      );

      const cosUp = v128.load(scratch, 64);
      const sinUp = v128.load(scratch, 80);
      const profile = f64x2.add(cosUp, inline.always(product(bentOverQ, sinUp)));
      const profileUp = f64x2.sub(inline.always(product(bent, cosUp)), inline.always(product(q, sinUp)));
      const odd = f64x2.sub(inline.always(product(dipole, profile)), inline.always(product(normalCharge, profileUp)));
      const even = inline.always(product(tangentCharge, profile));
      const sincAlong = inline.always(product(overQ, v128.load(scratch, 112)));
      second = f64x2.add(
        second,
        f64x2.sub(inline.always(product(odd, sincAlong)), inline.always(product(even, v128.load(scratch, 96)))),
      );
      source += POINT_BYTES;
    } while ((entry += 16) < end);
    v128.store(out + ((<usize>index) << 5), first);
    v128.store(out + ((<usize>index) << 5), second, 16);
  }
}
