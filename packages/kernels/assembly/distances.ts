// The first passes over a block: the geometry of its pairs, and the radial function.
import { madd } from '../../numerics/assembly/simd';
import { cylinder, VALUE_RE } from '../../numerics/assembly/special/cylinder';
import { logRow } from '../../numerics/assembly/special/elementary';
import { ARGUMENT, DX, DY, entryOf, Family, Job, RADIAL, sourcesOf, SQUARED, targetsOf } from './job';
import { holds, No, Yes } from './variants';

function measure<Fine, Rooted>(job: Job, target: i32, first: i32, count: i32, scratch: usize): void {
  const fine = holds<Fine>();
  const rooted = holds<Rooted>();
  const targets = targetsOf(job);
  const sources = sourcesOf(job);
  const start = (<usize>first) << 3;
  const x = f64x2.splat(entryOf(targets.x, target));
  const y = f64x2.splat(entryOf(targets.y, target));
  const fineX = f64x2.splat(fine ? entryOf(targets.residueX, target) : 0);
  const fineY = f64x2.splat(fine ? entryOf(targets.residueY, target) : 0);
  const offsetX = f64x2.splat(fine ? entryOf(job.offsetX, target) : 0);
  const offsetY = f64x2.splat(fine ? entryOf(job.offsetY, target) : 0);
  const modulus = f64x2.splat(job.modulus);
  const xs = sources.x + start;
  const ys = sources.y + start;
  const hasResidue = sources.residueX != 0;
  const residueXs = sources.residueX + start;
  const residueYs = sources.residueY + start;
  let at: usize = 0;
  do {
    let dx = f64x2.sub(x, v128.load(xs + at));
    let dy = f64x2.sub(y, v128.load(ys + at));
    if (fine) {
      dx = f64x2.add(f64x2.add(dx, hasResidue ? f64x2.sub(fineX, v128.load(residueXs + at)) : fineX), offsetX);
      dy = f64x2.add(f64x2.add(dy, hasResidue ? f64x2.sub(fineY, v128.load(residueYs + at)) : fineY), offsetY);
    }
    const squared = madd(dx, dx, f64x2.mul(dy, dy));
    v128.store(scratch + at, dx, DX);
    v128.store(scratch + at, dy, DY);
    v128.store(scratch + at, squared, SQUARED);
    if (rooted) v128.store(scratch + at, f64x2.mul(modulus, f64x2.sqrt(squared)), ARGUMENT);
  } while ((at += 16) < (<usize>count) << 3);
}

/** Writes the rows DX, DY (the target, or its centre, less the source), SQUARED and, if `rooted`, ARGUMENT. */
export function measureBlock(job: Job, target: i32, first: i32, count: i32, scratch: usize, rooted: bool): void {
  if (targetsOf(job).residueX | sourcesOf(job).residueX | job.offsetX) {
    if (rooted) measure<Yes, Yes>(job, target, first, count, scratch);
    else measure<Yes, No>(job, target, first, count, scratch);
  } else if (rooted) measure<No, Yes>(job, target, first, count, scratch);
  else measure<No, No>(job, target, first, count, scratch);
}

/** Writes f and r f' to the rows at RADIAL. Laplace's f is computed only if `values`, and its r f' is always 2. */
export function radialBlock(job: Job, count: i32, scratch: usize, values: bool, slopes: bool, growing: bool): void {
  if (job.family != Family.Laplace) cylinder(job.table, scratch + ARGUMENT, count, scratch + RADIAL, slopes, growing);
  else if (values) logRow(scratch + SQUARED, (<usize>count) << 3, scratch + RADIAL + VALUE_RE);
}
