// Entries from the radial function. With d = x - y and g = G'(r) / r:
// S = G, D = -g d·n(y), S' = g d·n(x), D' = (dimension × g + k²G) (d·n(x)) (d·n(y)) / r² - g n(x)·n(y).
import { madd, nmadd } from '../../numerics/assembly/simd';
import { cylinder, ROW, SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../numerics/assembly/special/cylinder';
import { measureBlock, radialBlock } from './distances';
import {
  ARGUMENT,
  DX,
  DY,
  DZ,
  entryOf,
  Family,
  hasSingleLayer,
  INVERSE_SQUARED,
  Job,
  RADIAL,
  sourcesOf,
  SPARE,
  SQUARED,
  targetsOf,
} from './job';
import { productIm, productRe, storeComplex, storeReal } from './lanes';
import { sphericalBlock } from './space';
import { Both, hasNormal, hasPlain, holds, No, Normal, Plain, Yes } from './variants';

const TWO_OVER_PI: f64 = 0.6366197723675814;

/** row += weight × factors × other, where a zero factor adds nothing even if the other row has overflowed. */
function addWeighted(row: usize, weight: f64, factors: usize, other: usize, count: i32): void {
  const scale = f64x2.splat(weight);
  let at: usize = 0;
  do {
    const factor = v128.load(factors + at);
    const regular = v128.andnot(v128.load(other + at), f64x2.eq(factor, f64x2.splat(0)));
    v128.store(row + at, madd(f64x2.mul(scale, factor), regular, v128.load(row + at)));
  } while ((at += 16) < (<usize>count) << 3);
}

/** Adds factor × the coefficient of log r to f. It solves the same equation, so the layers follow from it alike. */
function addLogFactors(job: Job, factors: usize, count: i32, scratch: usize, slopes: bool): void {
  const family = job.family;
  if (family == Family.Laplace) {
    let at: usize = 0;
    do {
      const value = scratch + RADIAL + VALUE_RE + at;
      v128.store(value, madd(f64x2.splat(2), v128.load(factors + at), v128.load(value)));
    } while ((at += 16) < (<usize>count) << 3);
    return;
  }
  if (family == Family.Damped) cylinder(job.regularTable, scratch + ARGUMENT, count, scratch + SPARE, slopes, true);
  for (let row = VALUE_RE; row <= (slopes ? SLOPE_RE : VALUE_RE); row += SLOPE_RE) {
    const re = scratch + RADIAL + row;
    const regular = family == Family.Damped ? scratch + SPARE + row : re;
    if (family == Family.Yukawa) addWeighted(re, -1, factors, re + ROW, count);
    else addWeighted(re + ROW, TWO_OVER_PI, factors, regular, count);
    if (family == Family.Damped) addWeighted(re, -TWO_OVER_PI, factors, regular + ROW, count);
  }
}

/** It is compiled once for each kind of source and target, and for real and complex f, so absent parts cost nothing. */
function combine<Source, Target, Wave, Space>(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  scratch: usize,
): void {
  const charge = hasPlain<Source>();
  const dipole = hasNormal<Source>();
  const value = hasPlain<Target>();
  const derivative = hasNormal<Target>();
  const wave = holds<Wave>();
  const space = holds<Space>();
  const targets = targetsOf(job);
  const sources = sourcesOf(job);
  const zero = f64x2.splat(0);
  const factorRe = f64x2.splat(job.factorRe);
  const factorIm = f64x2.splat(job.factorIm);
  const plainRe = f64x2.splat(value ? entryOf(targets.plainRe, target) : 0);
  const plainIm = f64x2.splat(value ? entryOf(targets.plainIm, target) : 0);
  const normalRe = f64x2.splat(derivative ? entryOf(targets.normalRe, target) : 0);
  const normalIm = f64x2.splat(derivative ? entryOf(targets.normalIm, target) : 0);
  const valueRe = productRe(factorRe, factorIm, plainRe, plainIm);
  const valueIm = productIm(factorRe, factorIm, plainRe, plainIm);
  const derivativeRe = productRe(factorRe, factorIm, normalRe, normalIm);
  const derivativeIm = productIm(factorRe, factorIm, normalRe, normalIm);
  const nx = f64x2.splat(derivative ? entryOf(targets.normalX, target) : 0);
  const ny = f64x2.splat(derivative ? entryOf(targets.normalY, target) : 0);
  const nz = f64x2.splat(space && derivative ? entryOf(targets.normalZ, target) : 0);
  const squareRe = f64x2.splat(job.modulus * job.modulus * job.squareRe);
  const squareIm = f64x2.splat(job.modulus * job.modulus * job.squareIm);
  const laplace = !wave && !space && job.family == Family.Laplace;
  const complex = wave || job.complex != 0;
  const start = (<usize>first) << 3;
  const bytes = (<usize>count) << 3;
  const normalXs = sources.normalX + start;
  const normalYs = sources.normalY + start;
  const normalZs = sources.normalZ + start;
  const charges = sources.plainRe + start;
  const dipoles = sources.normalRe + start;
  const chargesIm = sources.plainIm ? sources.plainIm + start : 0;
  const dipolesIm = sources.normalIm ? sources.normalIm + start : 0;

  // Tested at its end, so that V8 hoists what is constant.
  let at: usize = 0;
  do {
    const rows = scratch + at;
    const squared = v128.load(rows, SQUARED);
    const fRe = v128.load(rows, RADIAL + VALUE_RE);
    const fIm = v128.load(rows, RADIAL + VALUE_IM);
    // What the target sees of a unit charge, and of a unit dipole.
    let chargeRe = zero;
    let chargeIm = zero;
    let dipoleRe = zero;
    let dipoleIm = zero;
    if (charge && value) {
      chargeRe = wave ? productRe(valueRe, valueIm, fRe, fIm) : f64x2.mul(valueRe, fRe);
      if (complex) chargeIm = wave ? productIm(valueRe, valueIm, fRe, fIm) : f64x2.mul(valueIm, fRe);
    }
    if (dipole || derivative) {
      const inverse = space ? v128.load(rows, INVERSE_SQUARED) : f64x2.div(f64x2.splat(1), squared);
      const gRe = f64x2.mul(inverse, laplace ? f64x2.splat(2) : v128.load(rows, RADIAL + SLOPE_RE));
      const gIm = f64x2.mul(inverse, v128.load(rows, RADIAL + SLOPE_IM));
      const dx = v128.load(rows, DX);
      const dy = v128.load(rows, DY);
      const mx = dipole ? v128.load(normalXs + at) : zero;
      const my = dipole ? v128.load(normalYs + at) : zero;
      const mz = space && dipole ? v128.load(normalZs + at) : zero;
      let alongTarget = madd(dx, nx, f64x2.mul(dy, ny));
      let alongSource = madd(dx, mx, f64x2.mul(dy, my));
      if (space) {
        alongTarget = madd(v128.load(rows, DZ), nz, alongTarget);
        alongSource = madd(v128.load(rows, DZ), mz, alongSource);
      }
      const slopeRe = wave ? productRe(derivativeRe, derivativeIm, gRe, gIm) : f64x2.mul(derivativeRe, gRe);
      const slopeIm = wave ? productIm(derivativeRe, derivativeIm, gRe, gIm) : f64x2.mul(derivativeIm, gRe);
      if (charge && derivative) {
        chargeRe = madd(slopeRe, alongTarget, chargeRe);
        if (complex) chargeIm = madd(slopeIm, alongTarget, chargeIm);
      }
      if (dipole && value) {
        dipoleRe = nmadd(wave ? productRe(valueRe, valueIm, gRe, gIm) : f64x2.mul(valueRe, gRe), alongSource, zero);
        if (complex) {
          dipoleIm = nmadd(wave ? productIm(valueRe, valueIm, gRe, gIm) : f64x2.mul(valueIm, gRe), alongSource, zero);
        }
      }
      if (dipole && derivative) {
        const cosines = f64x2.mul(f64x2.mul(alongTarget, alongSource), inverse);
        let skew = f64x2.sub(f64x2.add(cosines, cosines), madd(nx, mx, f64x2.mul(ny, my)));
        if (space) skew = f64x2.add(skew, nmadd(nz, mz, cosines));
        dipoleRe = madd(slopeRe, skew, dipoleRe);
        if (complex) dipoleIm = madd(slopeIm, skew, dipoleIm);
        if (!laplace) {
          const re = f64x2.mul(cosines, wave ? productRe(squareRe, squareIm, fRe, fIm) : f64x2.mul(squareRe, fRe));
          const im = f64x2.mul(cosines, productIm(squareRe, squareIm, fRe, fIm));
          dipoleRe = madd(derivativeRe, re, wave ? nmadd(derivativeIm, im, dipoleRe) : dipoleRe);
          if (complex) dipoleIm = madd(derivativeIm, re, wave ? madd(derivativeRe, im, dipoleIm) : dipoleIm);
        }
      }
    }

    let re = zero;
    let im = zero;
    if (charge) {
      re = f64x2.mul(chargeRe, v128.load(charges + at));
      im = f64x2.mul(chargeIm, v128.load(charges + at));
      if (chargesIm) {
        re = nmadd(chargeIm, v128.load(chargesIm + at), re);
        im = madd(chargeRe, v128.load(chargesIm + at), im);
      }
    }
    if (dipole) {
      re = madd(dipoleRe, v128.load(dipoles + at), re);
      im = madd(dipoleIm, v128.load(dipoles + at), im);
      if (dipolesIm) {
        re = nmadd(dipoleIm, v128.load(dipolesIm + at), re);
        im = madd(dipoleRe, v128.load(dipolesIm + at), im);
      }
    }
    const coincide = f64x2.eq(squared, zero);
    if (complex) storeComplex(out + 2 * at, v128.andnot(re, coincide), v128.andnot(im, coincide), at + 8 < bytes);
    else storeReal(out + at, v128.andnot(re, coincide), at + 8 < bytes);
  } while ((at += 16) < bytes);
}

function combineFor<Source, Wave, Space>(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  scratch: usize,
): void {
  const targets = targetsOf(job);
  if (!targets.normalRe) combine<Source, Plain, Wave, Space>(job, target, first, count, out, scratch);
  else if (!targets.plainRe) combine<Source, Normal, Wave, Space>(job, target, first, count, out, scratch);
  else combine<Source, Both, Wave, Space>(job, target, first, count, out, scratch);
}

function combineAny<Wave, Space>(job: Job, target: i32, first: i32, count: i32, out: usize, scratch: usize): void {
  const sources = sourcesOf(job);
  if (!sources.normalRe) combineFor<Plain, Wave, Space>(job, target, first, count, out, scratch);
  else if (!sources.plainRe) combineFor<Normal, Wave, Space>(job, target, first, count, out, scratch);
  else combineFor<Both, Wave, Space>(job, target, first, count, out, scratch);
}

export function fillBlock(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  factors: usize,
  scratch: usize,
): void {
  const slopes = (targetsOf(job).normalRe | sourcesOf(job).normalRe) != 0;
  measureBlock(job, target, first, count, scratch, job.family != Family.Laplace);
  radialBlock(job, count, scratch, hasSingleLayer(job), slopes, factors != 0);
  if (factors) addLogFactors(job, factors, count, scratch, slopes);
  if (job.family >= Family.Helmholtz) combineAny<Yes, No>(job, target, first, count, out, scratch);
  else combineAny<No, No>(job, target, first, count, out, scratch);
}

export function fillSpaceBlock(job: Job, target: i32, first: i32, count: i32, out: usize, scratch: usize): void {
  sphericalBlock(job, target, first, count, scratch);
  if (job.family == Family.Spherical) combineAny<Yes, Yes>(job, target, first, count, out, scratch);
  else combineAny<No, Yes>(job, target, first, count, out, scratch);
}
