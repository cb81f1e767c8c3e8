// Entries through a truncated local expansion (Klöckner, Barnett, Greengard and O'Neil, J. Comput. Phys. 252, 2013).
// By Graf's theorem G ∝ Σ ε_l F_l(|k|R) E_l(|k|ρ) cos lφ, where ρ and R are the distances of target and source from the
// centre, φ is the angle between them, ε_0 = 1 and ε_l = 2. With ω = k / |k|, F_l = ω^l H_l and E_l = J_l / ω^l obey
// F_(l+1) = (2l / x) F_l - ω² F_(l-1) and E_(l-1) = (2l / x) E_l - ω² E_(l+1). Then ω² = -1 gives K and I, and ω² = 0
// gives Laplace's powers. F_l is multiplied and E_l divided by scale^l, so that neither overflows at low frequency.
import { madd, nmadd } from '../../numerics/assembly/simd';
import { SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../numerics/assembly/special/cylinder';
import { measureBlock, radialBlock } from './distances';
import {
  ARGUMENT,
  DX,
  DY,
  entryOf,
  Family,
  hasSingleLayer,
  Job,
  RADIAL,
  sourcesOf,
  SPARE,
  SQUARED,
  targetsOf,
} from './job';
import { productIm, productRe, storeComplex, storeReal } from './lanes';
import { Both, hasNormal, hasPlain, holds, No, Normal, Plain, Yes } from './variants';

/** What is kept of a target, at SPARE. Its modes follow it. */
@unmanaged
class Sight {
  /** The direction from the centre to the target. */
  cosine!: f64;
  sine!: f64;
  scale!: f64;
  target!: i64;
}

/** A mode is the complex coefficients of cos lφ and of sin lφ. */
const MODES: usize = SPARE + 32;
const MODE_BYTES: usize = 32;
/** A centre at its target has no direction, and is moved by this much, which changes nothing. */
const LEAST_RADIUS: f64 = 1e-100;

function scaled(z: v128, factor: f64): v128 {
  return f64x2.mul(z, f64x2.splat(factor));
}

/** The product of two numbers whose lanes are their real and imaginary parts. */
function product(a: v128, b: v128): v128 {
  const im = f64x2.extract_lane(b, 1);
  return madd(v128.shuffle<f64>(a, a, 1, 0), f64x2(-im, im), scaled(a, f64x2.extract_lane(b, 0)));
}

function reciprocal(z: v128): v128 {
  const size = abs(f64x2.extract_lane(z, 0)) + abs(f64x2.extract_lane(z, 1));
  const re = f64x2.extract_lane(z, 0) / size;
  const im = f64x2.extract_lane(z, 1) / size;
  return scaled(f64x2(re, -im), 1 / (size * (re * re + im * im)));
}

/** Miller's recurrence: a multiple of the scaled E_l in the place of each mode, to one order more. */
function recurRegular(modes: usize, order: i32, x: f64, scale: f64, square: v128, isLaplace: bool): void {
  const damping = scaled(square, scale * scale);
  let above = f64x2.splat(0);
  let regular = f64x2(1e-100, 0);
  for (let l = isLaplace ? order + 1 : max(order + 1, <i32>x) + 8 + <i32>(5 * sqrt(x)); l >= 0; l--) {
    if (l <= order + 1) v128.store(modes + <usize>l * MODE_BYTES, regular);
    const below = f64x2.sub(scaled(regular, (2 * <f64>l * scale) / x), product(above, damping));
    above = regular;
    regular = below;
  }
}

/** Applies the target's value and derivative to each mode. */
function prepareTarget(job: Job, target: i32, scratch: usize): void {
  const targets = targetsOf(job);
  const sight = changetype<Sight>(scratch + SPARE);
  const modes = scratch + MODES;
  const isLaplace = job.family == Family.Laplace;
  const offsetX = entryOf(job.offsetX, target);
  const offsetY = entryOf(job.offsetY, target);
  const length = sqrt(offsetX * offsetX + offsetY * offsetY);
  const radius = max(length, LEAST_RADIUS);
  const x = job.modulus * radius;
  const scale = isLaplace ? x : min(x, 1);
  sight.cosine = length > LEAST_RADIUS ? -offsetX / radius : 1;
  sight.sine = length > LEAST_RADIUS ? -offsetY / radius : 0;
  sight.scale = scale;
  sight.target = target;

  const square = f64x2(job.squareRe, job.squareIm);
  const coupling = scaled(square, x * scale);
  recurRegular(modes, job.order, x, scale, square, isLaplace);
  // The Wronskian of G with E_0 is 1 / 2π, which normalises the recurrence and the kernel at once.
  let wronskian = scaled(v128.load(modes), 2);
  if (!isLaplace) {
    v128.store(scratch, f64x2.splat(x), ARGUMENT);
    radialBlock(job, 1, scratch, true, true, false);
    const wave = job.family >= Family.Helmholtz;
    const f = f64x2(load<f64>(scratch, RADIAL + VALUE_RE), wave ? load<f64>(scratch, RADIAL + VALUE_IM) : 0);
    const slope = f64x2(load<f64>(scratch, RADIAL + SLOPE_RE), wave ? load<f64>(scratch, RADIAL + SLOPE_IM) : 0);
    wronskian = f64x2.add(product(slope, v128.load(modes)), product(product(f, coupling), v128.load(modes, 32)));
  }
  const norm = reciprocal(scaled(wronskian, -2 * Math.PI));

  const value = f64x2(entryOf(targets.plainRe, target), entryOf(targets.plainIm, target));
  const derivative = f64x2(entryOf(targets.normalRe, target), entryOf(targets.normalIm, target));
  const nx = entryOf(targets.normalX, target) / radius;
  const ny = entryOf(targets.normalY, target) / radius;
  const outward = scaled(derivative, nx * sight.cosine + ny * sight.sine);
  const around = scaled(derivative, ny * sight.cosine - nx * sight.sine);
  for (let l = 0, at = modes; l <= job.order; l++, at += MODE_BYTES) {
    const weight = scaled(norm, l == 0 ? 1 : 2);
    const regular = product(v128.load(at), weight);
    const turned = scaled(regular, <f64>l);
    const slope = f64x2.sub(turned, product(product(v128.load(at, MODE_BYTES), weight), coupling));
    v128.store(at, f64x2.add(product(value, regular), product(outward, slope)));
    v128.store(at, product(around, turned), 16);
  }
}

/** `Wave` tells whether the radial functions are complex, and `ComplexModes` whether the target's coefficients are. */
function sumModes<Source, Target, Wave, ComplexModes>(
  job: Job,
  first: i32,
  count: i32,
  out: usize,
  scratch: usize,
): void {
  const charge = hasPlain<Source>();
  const dipole = hasNormal<Source>();
  const sines = hasNormal<Target>();
  const wave = holds<Wave>();
  const complex = holds<ComplexModes>();
  const sources = sourcesOf(job);
  const sight = changetype<Sight>(scratch + SPARE);
  const zero = f64x2.splat(0);
  const axisX = f64x2.splat(sight.cosine);
  const axisY = f64x2.splat(sight.sine);
  const dampingRe = f64x2.splat(sight.scale * sight.scale * job.squareRe);
  const dampingIm = f64x2.splat(sight.scale * sight.scale * job.squareIm);
  const end = scratch + MODES + <usize>(job.order + 1) * MODE_BYTES;
  const bytes = (<usize>count) << 3;
  const hasValues = job.family != Family.Laplace || hasSingleLayer(job);

  let at: usize = 0;
  do {
    const rows = scratch + at;
    const source = ((<usize>first) << 3) + at;
    const inverse = f64x2.div(f64x2.splat(job.modulus), v128.load(rows, ARGUMENT));
    // The direction from the centre to the source.
    const ux = nmadd(v128.load(rows, DX), inverse, zero);
    const uy = nmadd(v128.load(rows, DY), inverse, zero);
    const stepCos = madd(ux, axisX, f64x2.mul(uy, axisY));
    const stepSin = nmadd(ux, axisY, f64x2.mul(uy, axisX));
    const ratio = scaled(inverse, sight.scale / job.modulus);
    let fRe = hasValues ? v128.load(rows, RADIAL + VALUE_RE) : zero;
    let fIm = v128.load(rows, RADIAL + VALUE_IM);
    let nextRe = nmadd(ratio, job.family == Family.Laplace ? f64x2.splat(2) : v128.load(rows, RADIAL + SLOPE_RE), zero);
    let nextIm = nmadd(ratio, v128.load(rows, RADIAL + SLOPE_IM), zero);
    const twice = f64x2.add(ratio, ratio);
    let factor = twice;
    let cosine = f64x2.splat(1);
    let sine = zero;
    // A dipole m sees m·∇ of a mode T(φ) F_l, where R ∂F_l/∂R = l F_l - F_(l+1) / ratio.
    const mx = dipole ? f64x2.mul(inverse, v128.load(sources.normalX + source)) : zero;
    const my = dipole ? f64x2.mul(inverse, v128.load(sources.normalY + source)) : zero;
    const outward = madd(mx, ux, f64x2.mul(my, uy));
    const around = nmadd(mx, uy, f64x2.mul(my, ux));
    let outwardL = zero;
    let aroundL = zero;
    let chargeRe = zero;
    let chargeIm = zero;
    let dipoleRe = zero;
    let dipoleIm = zero;
    let raisedRe = zero;
    let raisedIm = zero;

    let mode = scratch + MODES;
    do {
      const aRe = v128.load64_splat(mode);
      const aIm = complex ? v128.load64_splat(mode, 8) : zero;
      const bRe = sines ? v128.load64_splat(mode, 16) : zero;
      const bIm = sines && complex ? v128.load64_splat(mode, 24) : zero;
      const tRe = sines ? madd(bRe, sine, f64x2.mul(aRe, cosine)) : f64x2.mul(aRe, cosine);
      const tIm = sines ? madd(bIm, sine, f64x2.mul(aIm, cosine)) : f64x2.mul(aIm, cosine);
      if (charge) {
        chargeRe = madd(fRe, tRe, wave ? nmadd(fIm, tIm, chargeRe) : chargeRe);
        if (complex) chargeIm = madd(fRe, tIm, wave ? madd(fIm, tRe, chargeIm) : chargeIm);
      }
      if (dipole) {
        const onCosine = nmadd(aroundL, sine, f64x2.mul(outwardL, cosine));
        const onSine = madd(aroundL, cosine, f64x2.mul(outwardL, sine));
        const uRe = sines ? madd(bRe, onSine, f64x2.mul(aRe, onCosine)) : f64x2.mul(aRe, onCosine);
        const uIm = sines ? madd(bIm, onSine, f64x2.mul(aIm, onCosine)) : f64x2.mul(aIm, onCosine);
        dipoleRe = madd(fRe, uRe, wave ? nmadd(fIm, uIm, dipoleRe) : dipoleRe);
        raisedRe = madd(nextRe, tRe, wave ? nmadd(nextIm, tIm, raisedRe) : raisedRe);
        if (complex) dipoleIm = madd(fRe, uIm, wave ? madd(fIm, uRe, dipoleIm) : dipoleIm);
        if (complex) raisedIm = madd(nextRe, tIm, wave ? madd(nextIm, tRe, raisedIm) : raisedIm);
        outwardL = f64x2.add(outwardL, outward);
        aroundL = f64x2.add(aroundL, around);
      }
      const dampedRe = wave ? productRe(dampingRe, dampingIm, fRe, fIm) : f64x2.mul(dampingRe, fRe);
      const dampedIm = productIm(dampingRe, dampingIm, fRe, fIm);
      fRe = nextRe;
      nextRe = f64x2.sub(f64x2.mul(factor, nextRe), dampedRe);
      if (wave) fIm = nextIm;
      if (wave) nextIm = f64x2.sub(f64x2.mul(factor, nextIm), dampedIm);
      factor = f64x2.add(factor, twice);
      const turned = productRe(cosine, sine, stepCos, stepSin);
      sine = productIm(cosine, sine, stepCos, stepSin);
      cosine = turned;
    } while ((mode += MODE_BYTES) < end);

    let re = zero;
    let im = zero;
    if (charge) {
      const strengthRe = v128.load(sources.plainRe + source);
      const strengthIm = sources.plainIm ? v128.load(sources.plainIm + source) : zero;
      re = productRe(chargeRe, chargeIm, strengthRe, strengthIm);
      im = productIm(chargeRe, chargeIm, strengthRe, strengthIm);
    }
    if (dipole) {
      const lowering = f64x2.div(outward, ratio);
      dipoleRe = nmadd(lowering, raisedRe, dipoleRe);
      dipoleIm = nmadd(lowering, raisedIm, dipoleIm);
      const strengthRe = v128.load(sources.normalRe + source);
      const strengthIm = sources.normalIm ? v128.load(sources.normalIm + source) : zero;
      re = f64x2.add(re, productRe(dipoleRe, dipoleIm, strengthRe, strengthIm));
      im = f64x2.add(im, productIm(dipoleRe, dipoleIm, strengthRe, strengthIm));
    }
    const atCentre = f64x2.eq(v128.load(rows, SQUARED), zero);
    if (job.complex) storeComplex(out + 2 * at, v128.andnot(re, atCentre), v128.andnot(im, atCentre), at + 8 < bytes);
    else storeReal(out + at, v128.andnot(re, atCentre), at + 8 < bytes);
  } while ((at += 16) < bytes);
}

function sumModesFor<Source, Target>(job: Job, first: i32, count: i32, out: usize, scratch: usize): void {
  const targets = targetsOf(job);
  if (job.family >= Family.Helmholtz) sumModes<Source, Target, Yes, Yes>(job, first, count, out, scratch);
  else if (targets.plainIm | targets.normalIm) sumModes<Source, Target, No, Yes>(job, first, count, out, scratch);
  else sumModes<Source, Target, No, No>(job, first, count, out, scratch);
}

function sumModesOf<Source>(job: Job, first: i32, count: i32, out: usize, scratch: usize): void {
  if (targetsOf(job).normalRe) sumModesFor<Source, Both>(job, first, count, out, scratch);
  else sumModesFor<Source, Plain>(job, first, count, out, scratch);
}

/** To be called at the start of a task: the scratch may hold a target of another job. */
export function forgetTarget(scratch: usize): void {
  changetype<Sight>(scratch + SPARE).target = -1;
}

export function fillExpandedBlock(job: Job, target: i32, first: i32, count: i32, out: usize, scratch: usize): void {
  if (changetype<Sight>(scratch + SPARE).target != target) prepareTarget(job, target, scratch);
  const sources = sourcesOf(job);
  measureBlock(job, target, first, count, scratch, true);
  radialBlock(job, count, scratch, hasSingleLayer(job), true, false);
  if (!sources.normalRe) sumModesOf<Plain>(job, first, count, out, scratch);
  else if (!sources.plainRe) sumModesOf<Normal>(job, first, count, out, scratch);
  else sumModesOf<Both>(job, first, count, out, scratch);
}
