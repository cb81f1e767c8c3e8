// Entries of the kernels of Δ(Δ - λ²). The job's `row` is the order of a charge, and its `column` that of a dipole.
import { madd } from '../../../numerics/assembly/simd';
import { measureBlock } from '../distances';
import { entryOf, Job, sourcesOf, targetsOf } from '../job';
import { storeReal } from '../lanes';
import { fieldRows, radialRows, SLOPE_X, SLOPE_Y, VALUE } from './pairs';

function strengthsOfOrder(job: Job, order: i32, imaginary: bool, start: usize): usize {
  const sources = sourcesOf(job);
  let row: usize = 0;
  if (order == job.row) row = imaginary ? sources.plainIm : sources.plainRe;
  if (order == job.column) row = imaginary ? sources.normalIm : sources.normalRe;
  return row ? row + start : 0;
}

/** Writes the real or the imaginary parts. */
function fillPart(job: Job, target: i32, start: usize, count: i32, imaginary: bool, out: usize, scratch: usize): void {
  const targets = targetsOf(job);
  const sources = sourcesOf(job);
  const slopes = targets.normalRe != 0;
  fieldRows(
    job.table ? job.modulus : 0,
    strengthsOfOrder(job, 0, imaginary, start),
    strengthsOfOrder(job, 1, imaginary, start),
    strengthsOfOrder(job, 2, imaginary, start),
    strengthsOfOrder(job, 3, imaginary, start),
    sources.normalX + start,
    sources.normalY + start,
    slopes,
    count,
    scratch,
  );
  const value = f64x2.splat(job.factorRe * entryOf(targets.plainRe, target));
  const slope = job.factorRe * entryOf(targets.normalRe, target);
  const ex = f64x2.splat(slope * entryOf(targets.normalX, target));
  const ey = f64x2.splat(slope * entryOf(targets.normalY, target));
  const bytes = (<usize>count) << 3;
  const complex = job.complex;
  let at: usize = 0;
  do {
    let entry = f64x2.mul(value, v128.load(scratch + at, VALUE));
    if (slopes) entry = madd(ex, v128.load(scratch + at, SLOPE_X), madd(ey, v128.load(scratch + at, SLOPE_Y), entry));
    if (complex) {
      v128.store64_lane(out + 2 * at, entry, 0);
      if (at + 8 < bytes) v128.store64_lane(out + 2 * at + 16, entry, 1);
    } else storeReal(out + at, entry, at + 8 < bytes);
  } while ((at += 16) < bytes);
}

export function fillBiharmonicBlock(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  factors: usize,
  scratch: usize,
): void {
  measureBlock(job, target, first, count, scratch, false);
  radialRows(job.table ? job.modulus : 0, job.table, job.regularTable, factors, count, scratch);
  fillPart(job, target, (<usize>first) << 3, count, false, out, scratch);
  if (job.complex) fillPart(job, target, (<usize>first) << 3, count, true, out + 8, scratch);
}
