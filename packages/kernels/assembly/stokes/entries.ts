// Entries (i, j) of the Stokes kernels. With d = x - y, the Stokeslet is (d_i d_j / r² - δ_ij log r) / 4π and the
// stresslet d_i d_j (d·n) / π r⁴. Their pressures are μ d_j / 2π r² and μ (2 d_j (d·n) / r² - n_j) / π r².
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { VALUE_RE } from '../../../numerics/assembly/special/cylinder';
import { logRow } from '../../../numerics/assembly/special/elementary';
import { measureBlock } from '../distances';
import { DX, DY, entryOf, hasSingleLayer, Job, RADIAL, sourcesOf, SPARE, SQUARED, targetsOf } from '../job';
import { storeReal } from '../lanes';
import { Both, hasNormal, hasPlain, holds, No, Normal, Plain, Yes } from '../variants';
import { ALONG_X, ALONG_Y, PRESSURE, VELOCITY } from './goursat';
import { addTruncatedFlows } from './truncated';

const PRESSURE_ROW = 2;
const LOGS: usize = RADIAL + VALUE_RE;

function combine<Source, Target, Pressure>(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  factors: usize,
  scratch: usize,
): void {
  const charge = hasPlain<Source>();
  const dipole = hasNormal<Source>();
  const derivative = hasNormal<Target>();
  const targets = targetsOf(job);
  const sources = sourcesOf(job);
  const zero = f64x2.splat(0);
  const value = f64x2.splat((job.factorRe / Math.PI) * entryOf(targets.plainRe, target));
  // The direction of the target's derivative, times its factor.
  const slope = (job.factorRe / Math.PI) * entryOf(targets.normalRe, target);
  const ex = f64x2.splat(slope * entryOf(targets.normalX, target));
  const ey = f64x2.splat(slope * entryOf(targets.normalY, target));
  const ei = job.row ? ey : ex;
  const ej = job.column ? ey : ex;
  const dis = scratch + (job.row ? DY : DX);
  const djs = scratch + (job.column ? DY : DX);
  const diagonal = job.row == job.column;
  const logarithmic = diagonal && hasSingleLayer(job);
  const start = (<usize>first) << 3;
  const bytes = (<usize>count) << 3;
  const normalXs = sources.normalX + start;
  const normalYs = sources.normalY + start;
  const normalJs = job.column ? normalYs : normalXs;
  const charges = sources.plainRe + start;
  const dipoles = sources.normalRe + start;
  if (logarithmic) logRow(scratch + SQUARED, bytes, scratch + LOGS);

  let at: usize = 0;
  do {
    const squared = v128.load(scratch + at, SQUARED);
    const inverse = f64x2.div(f64x2.splat(1), squared);
    const dx = v128.load(scratch + at, DX);
    const dy = v128.load(scratch + at, DY);
    const di = v128.load(dis + at);
    const dj = v128.load(djs + at);
    const nx = dipole ? v128.load(normalXs + at) : zero;
    const ny = dipole ? v128.load(normalYs + at) : zero;
    const facing = f64x2.mul(madd(dx, nx, f64x2.mul(dy, ny)), inverse);
    let ofCharge = zero;
    let ofDipole = zero;
    if (holds<Pressure>()) {
      const twice = f64x2.add(dj, dj);
      const size = f64x2.mul(value, inverse);
      ofCharge = f64x2.mul(size, twice);
      if (dipole) ofDipole = f64x2.mul(size, f64x2.sub(f64x2.mul(twice, facing), v128.load(normalJs + at)));
    } else {
      const dyad = f64x2.mul(f64x2.mul(di, dj), inverse);
      // What the target sees of the dyad.
      let seen = f64x2.mul(value, dyad);
      if (derivative) {
        const along = f64x2.mul(madd(dx, ex, f64x2.mul(dy, ey)), inverse);
        const twice = f64x2.add(along, along);
        seen = nmadd(twice, dyad, madd(madd(ei, dj, f64x2.mul(di, ej)), inverse, seen));
        ofDipole = f64x2.mul(dyad, nmadd(twice, facing, f64x2.mul(madd(nx, ex, f64x2.mul(ny, ey)), inverse)));
        if (diagonal) ofCharge = f64x2.neg(along);
      }
      ofCharge = f64x2.add(ofCharge, seen);
      ofDipole = madd(seen, facing, ofDipole);
      if (charge && logarithmic) {
        const logs = madd(f64x2.splat(0.5), v128.load(scratch + at, LOGS), factors ? v128.load(factors + at) : zero);
        ofCharge = nmadd(value, logs, ofCharge);
      }
    }
    let entry = dipole ? f64x2.mul(ofDipole, v128.load(dipoles + at)) : zero;
    if (charge) entry = madd(f64x2.mul(ofCharge, f64x2.splat(0.25)), v128.load(charges + at), entry);
    storeReal(out + at, v128.andnot(entry, f64x2.eq(squared, zero)), at + 8 < bytes);
  } while ((at += 16) < bytes);
}

function combineFor<Source>(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  factors: usize,
  scratch: usize,
): void {
  if (job.row == PRESSURE_ROW) combine<Source, Plain, Yes>(job, target, first, count, out, factors, scratch);
  else if (targetsOf(job).normalRe) combine<Source, Both, No>(job, target, first, count, out, factors, scratch);
  else combine<Source, Plain, No>(job, target, first, count, out, factors, scratch);
}

/** Each source's flow is replaced by its Taylor polynomial about the target's centre, which is a Stokes flow too. */
function combineExpanded<Force, Slopes>(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  scratch: usize,
): void {
  const targets = targetsOf(job);
  const sources = sourcesOf(job);
  const zero = f64x2.splat(0);
  const placeX = f64x2.splat(-entryOf(job.offsetX, target));
  const placeY = f64x2.splat(-entryOf(job.offsetY, target));
  const axisX = f64x2.splat(job.column ? 0 : job.factorRe);
  const axisY = f64x2.splat(job.column ? job.factorRe : 0);
  const value = f64x2.splat(entryOf(targets.plainRe, target));
  const ex = f64x2.splat(entryOf(targets.normalRe, target) * entryOf(targets.normalX, target));
  const ey = f64x2.splat(entryOf(targets.normalRe, target) * entryOf(targets.normalY, target));
  const derivative = holds<Slopes>() && targets.normalRe != 0;
  const dipole = sources.normalRe != 0;
  const order = job.order;
  const lanes = scratch + SPARE;
  const component = lanes + 2 * (job.row == PRESSURE_ROW ? PRESSURE : VELOCITY + 8 * job.row);
  const bytes = (<usize>count) << 3;
  let at: usize = 0;
  do {
    const source = ((<usize>first) << 3) + at;
    const force = holds<Force>() ? v128.load(sources.plainRe + source) : zero;
    const stresslet = dipole ? v128.load(sources.normalRe + source) : zero;
    v128.store(component, zero);
    if (derivative) v128.store(component, zero, 2 * ALONG_X);
    if (derivative) v128.store(component, zero, 2 * ALONG_Y);
    const normalX = dipole ? v128.load(sources.normalX + source) : zero;
    const normalY = dipole ? v128.load(sources.normalY + source) : zero;
    // prettier-ignore
    inline.always(addTruncatedFlows<Force, Slopes>(
      order, v128.load(scratch + at, DX), v128.load(scratch + at, DY), placeX, placeY,
      f64x2.mul(axisX, force), f64x2.mul(axisY, force), f64x2.mul(axisX, stresslet), f64x2.mul(axisY, stresslet),
      normalX, normalY, lanes,
    ));
    let entry = f64x2.mul(value, v128.load(component));
    if (derivative)
      entry = madd(ex, v128.load(component, 2 * ALONG_X), madd(ey, v128.load(component, 2 * ALONG_Y), entry));
    storeReal(out + at, entry, at + 8 < bytes);
  } while ((at += 16) < bytes);
}

function combineExpandedFor<Force>(job: Job, target: i32, first: i32, count: i32, out: usize, scratch: usize): void {
  const slopes = job.row == PRESSURE_ROW || targetsOf(job).normalRe != 0;
  if (slopes) combineExpanded<Force, Yes>(job, target, first, count, out, scratch);
  else combineExpanded<Force, No>(job, target, first, count, out, scratch);
}

export function fillStokesBlock(
  job: Job,
  target: i32,
  first: i32,
  count: i32,
  out: usize,
  factors: usize,
  scratch: usize,
): void {
  const sources = sourcesOf(job);
  measureBlock(job, target, first, count, scratch, false);
  if (job.offsetX) {
    if (sources.plainRe) combineExpandedFor<Yes>(job, target, first, count, out, scratch);
    else combineExpandedFor<No>(job, target, first, count, out, scratch);
  } else if (!sources.normalRe) combineFor<Plain>(job, target, first, count, out, factors, scratch);
  else if (!sources.plainRe) combineFor<Normal>(job, target, first, count, out, factors, scratch);
  else combineFor<Both>(job, target, first, count, out, factors, scratch);
}
