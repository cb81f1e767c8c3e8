// The first passes over a block in 3D: the geometry of its pairs, and f = exp(ikr) / r with r f' = (ikr - 1) f.
import { madd } from '../../numerics/assembly/simd';
import { SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../numerics/assembly/special/cylinder';
import { exp, sincosRow } from '../../numerics/assembly/special/elementary';
import {
  ARGUMENT,
  DX,
  DY,
  DZ,
  entryOf,
  Family,
  INVERSE_SQUARED,
  Job,
  RADIAL,
  sourcesOf,
  SQUARED,
  targetsOf,
} from './job';
import { productIm, productRe } from './lanes';
import { holds, No, Yes } from './variants';

/** Leaves r in the row ARGUMENT, and Laplace's f and r f' at RADIAL. */
function measure<Fine>(job: Job, target: i32, first: i32, bytes: usize, scratch: usize): void {
  const fine = holds<Fine>();
  const targets = targetsOf(job);
  const sources = sourcesOf(job);
  const start = (<usize>first) << 3;
  const x = f64x2.splat(entryOf(targets.x, target));
  const y = f64x2.splat(entryOf(targets.y, target));
  const z = f64x2.splat(entryOf(targets.z, target));
  const fineX = f64x2.splat(fine ? entryOf(targets.residueX, target) : 0);
  const fineY = f64x2.splat(fine ? entryOf(targets.residueY, target) : 0);
  const fineZ = f64x2.splat(fine ? entryOf(targets.residueZ, target) : 0);
  const xs = sources.x + start;
  const ys = sources.y + start;
  const zs = sources.z + start;
  const hasResidue = sources.residueX != 0;
  let at: usize = 0;
  do {
    let dx = f64x2.sub(x, v128.load(xs + at));
    let dy = f64x2.sub(y, v128.load(ys + at));
    let dz = f64x2.sub(z, v128.load(zs + at));
    if (fine) {
      dx = f64x2.add(dx, hasResidue ? f64x2.sub(fineX, v128.load(sources.residueX + start + at)) : fineX);
      dy = f64x2.add(dy, hasResidue ? f64x2.sub(fineY, v128.load(sources.residueY + start + at)) : fineY);
      dz = f64x2.add(dz, hasResidue ? f64x2.sub(fineZ, v128.load(sources.residueZ + start + at)) : fineZ);
    }
    const squared = madd(dx, dx, madd(dy, dy, f64x2.mul(dz, dz)));
    const r = f64x2.sqrt(squared);
    const inverse = f64x2.div(f64x2.splat(1), r);
    const rows = scratch + at;
    v128.store(rows, dx, DX);
    v128.store(rows, dy, DY);
    v128.store(rows, dz, DZ);
    v128.store(rows, squared, SQUARED);
    v128.store(rows, r, ARGUMENT);
    v128.store(rows, f64x2.mul(inverse, inverse), INVERSE_SQUARED);
    v128.store(rows, inverse, RADIAL + VALUE_RE);
    v128.store(rows, f64x2.neg(inverse), RADIAL + SLOPE_RE);
  } while ((at += 16) < bytes);
}

function damp(decay: f64, bytes: usize, scratch: usize): void {
  let rows = scratch;
  do {
    const exponent = f64x2.mul(f64x2.splat(-decay), v128.load(rows, ARGUMENT));
    const f = f64x2.mul(inline.always(exp(exponent)), v128.load(rows, RADIAL + VALUE_RE));
    v128.store(rows, f, RADIAL + VALUE_RE);
    v128.store(rows, f64x2.mul(f, f64x2.sub(exponent, f64x2.splat(1))), RADIAL + SLOPE_RE);
  } while ((rows += 16) < scratch + bytes);
}

function turn(job: Job, bytes: usize, scratch: usize): void {
  sincosRow(job.kRe, scratch + ARGUMENT, bytes, scratch + RADIAL + SLOPE_IM, scratch + RADIAL + SLOPE_RE);
  const kRe = f64x2.splat(job.kRe);
  const growth = f64x2.splat(-job.kIm);
  let rows = scratch;
  do {
    const r = v128.load(rows, ARGUMENT);
    const re = f64x2.mul(v128.load(rows, RADIAL + VALUE_RE), v128.load(rows, RADIAL + SLOPE_RE));
    const im = f64x2.mul(v128.load(rows, RADIAL + VALUE_RE), v128.load(rows, RADIAL + SLOPE_IM));
    const ratioRe = madd(growth, r, f64x2.splat(-1));
    const ratioIm = f64x2.mul(kRe, r);
    v128.store(rows, re, RADIAL + VALUE_RE);
    v128.store(rows, im, RADIAL + VALUE_IM);
    v128.store(rows, productRe(re, im, ratioRe, ratioIm), RADIAL + SLOPE_RE);
    v128.store(rows, productIm(re, im, ratioRe, ratioIm), RADIAL + SLOPE_IM);
  } while ((rows += 16) < scratch + bytes);
}

export function sphericalBlock(job: Job, target: i32, first: i32, count: i32, scratch: usize): void {
  const bytes = (<usize>count) << 3;
  if (targetsOf(job).residueX | sourcesOf(job).residueX) measure<Yes>(job, target, first, bytes, scratch);
  else measure<No>(job, target, first, bytes, scratch);
  if (job.kIm != 0) damp(job.kIm, bytes, scratch);
  if (job.family == Family.Spherical) turn(job, bytes, scratch);
}
