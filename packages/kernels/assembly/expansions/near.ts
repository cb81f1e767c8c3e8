// The values of the gathered sources at one target, summed directly.
import { madd, nmadd, sumLanes } from '../../../numerics/assembly/simd';
import { cylinder, ROW, SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../../numerics/assembly/special/cylinder';
import { log } from '../../../numerics/assembly/special/elementary';
import { ONE_OVER_TWO_PI } from './basis';
import { argumentOf, inverseOf, isAway, originFineX, originFineY, originX, originY } from './offsets';
import { ARGUMENT, channels, DX, DY, gathered, kinds, plan, points, radial, SQUARE, WEIGHTS } from './state';

function addValue(to: usize, value: f64): void {
  store<f64>(to, load<f64>(to) + value);
}

/** The dipoles' components along z / r², for the offset z of each source from the target. */
function along(weights: usize, at: usize): v128 {
  return madd(v128.load(weights), v128.load(at, DX), f64x2.mul(v128.load(weights, ROW), v128.load(at, DY)));
}

/** Writes r², z / r² if there are dipoles, and |k| r if there are waves. */
function measure(bytes: usize, residues: bool, dipoles: bool, modulus: f64): void {
  const fromX = f64x2.splat(originX);
  const fromY = f64x2.splat(originY);
  const fromFineX = f64x2.splat(originFineX);
  const fromFineY = f64x2.splat(originFineY);
  const perLength = f64x2.splat(modulus);
  const waves = modulus > 0;
  let source = gathered;
  let at = points;
  const end = at + bytes;
  do {
    let dx = f64x2.sub(v128.load(source), fromX);
    let dy = f64x2.sub(v128.load(source, ROW), fromY);
    if (residues) {
      dx = f64x2.add(dx, f64x2.sub(v128.load(source, 2 * ROW), fromFineX));
      dy = f64x2.add(dy, f64x2.sub(v128.load(source, 3 * ROW), fromFineY));
    }
    const square = madd(dx, dx, f64x2.mul(dy, dy));
    v128.store(at, square, SQUARE);
    if (dipoles) {
      const inverse = inline.always(inverseOf(square));
      v128.store(at, f64x2.mul(dx, inverse), DX);
      v128.store(at, f64x2.mul(dy, inverse), DY);
    }
    if (waves) v128.store(at, inline.always(argumentOf(square, perLength)), ARGUMENT);
    source += 16;
    at += 16;
  } while (at < end);
}

function sumLogarithms(weights: usize, bytes: usize): v128 {
  const rows = points;
  const logarithms = radial;
  let sum = f64x2.splat(0);
  let at: usize = 0;
  do {
    const square = v128.load(rows + at, SQUARE);
    const logarithm = v128.and(inline.always(log(square)), isAway(square));
    v128.store(logarithms + at, logarithm);
    sum = madd(v128.load(weights + at), logarithm, sum);
    at += 16;
  } while (at < bytes);
  return sum;
}

function sumProducts(left: usize, right: usize, bytes: usize): v128 {
  let sum = f64x2.splat(0);
  let at: usize = 0;
  do {
    sum = madd(v128.load(left + at), v128.load(right + at), sum);
    at += 16;
  } while (at < bytes);
  return sum;
}

function sumDipoles(weights: usize, bytes: usize): v128 {
  const rows = points;
  let sum = f64x2.splat(0);
  let at: usize = 0;
  do {
    sum = f64x2.add(sum, inline.always(along(weights + at, rows + at)));
    at += 16;
  } while (at < bytes);
  return sum;
}

function addLaplace(to: usize, step: usize, bytes: usize): void {
  for (let channel = 0; channel < channels; channel++, to += step) {
    const weights = gathered + WEIGHTS + channel * kinds * ROW;
    let sum: f64 = 0;
    if (plan.charges)
      sum = 0.5 * sumLanes(channel == 0 ? sumLogarithms(weights, bytes) : sumProducts(weights, radial, bytes));
    if (plan.dipoles) sum += sumLanes(sumDipoles(weights + plan.charges * ROW, bytes));
    addValue(to, -ONE_OVER_TWO_PI * sum);
  }
}

/** (i/4) Σ (charge H0 + dipole·z/r² × slope), of which a real kernel needs the real part alone. */
function addHankel(to: usize, step: usize, bytes: usize, charges: bool, dipoles: bool, complex: bool): void {
  const rows = points;
  const results = radial;
  const toImaginary = kinds * ROW;
  for (let channel = 0; channel < channels; channel += complex ? 2 : 1) {
    const weights = gathered + WEIGHTS + channel * kinds * ROW;
    let re = f64x2.splat(0);
    let im = re;
    let at: usize = 0;
    do {
      let termRe = f64x2.splat(0);
      let termIm = termRe;
      if (charges) {
        const away = isAway(v128.load(rows + at, SQUARE));
        const chargeRe = v128.and(v128.load(weights + at), away);
        termIm = f64x2.mul(chargeRe, v128.load(results + at, VALUE_IM));
        if (complex) {
          const chargeIm = v128.and(v128.load(weights + toImaginary + at), away);
          termIm = madd(chargeIm, v128.load(results + at, VALUE_RE), termIm);
          termRe = nmadd(
            chargeIm,
            v128.load(results + at, VALUE_IM),
            f64x2.mul(chargeRe, v128.load(results + at, VALUE_RE)),
          );
        }
      }
      if (dipoles) {
        const moments = weights + at + (charges ? ROW : 0);
        const dipoleRe = inline.always(along(moments, rows + at));
        termIm = madd(dipoleRe, v128.load(results + at, SLOPE_IM), termIm);
        if (complex) {
          const dipoleIm = inline.always(along(moments + toImaginary, rows + at));
          termIm = madd(dipoleIm, v128.load(results + at, SLOPE_RE), termIm);
          termRe = nmadd(
            dipoleIm,
            v128.load(results + at, SLOPE_IM),
            madd(dipoleRe, v128.load(results + at, SLOPE_RE), termRe),
          );
        }
      }
      re = f64x2.add(re, termRe);
      im = f64x2.add(im, termIm);
      at += 16;
    } while (at < bytes);
    addValue(to + channel * step, -0.25 * sumLanes(im));
    if (complex) addValue(to + (channel + 1) * step, 0.25 * sumLanes(re));
  }
}

function addHankelOfKinds(to: usize, step: usize, bytes: usize, complex: bool): void {
  if (!plan.dipoles) inline.always(addHankel(to, step, bytes, true, false, complex));
  else if (!plan.charges) inline.always(addHankel(to, step, bytes, false, true, complex));
  else inline.always(addHankel(to, step, bytes, true, true, complex));
}

/** The target is the origin. Its channels lie `step` bytes apart. */
export function addNearValues(count: i32, to: usize, step: usize): void {
  const bytes = <usize>(8 * count);
  measure(bytes, plan.sourceFineX != 0 || plan.targetFineX != 0, plan.dipoles != 0, plan.modulus);
  if (plan.modulus == 0) {
    addLaplace(to, step, bytes);
    return;
  }
  cylinder(plan.hankel, points + ARGUMENT, count, radial, plan.dipoles != 0, false);
  if (plan.planes == 1) inline.always(addHankelOfKinds(to, step, bytes, false));
  else inline.always(addHankelOfKinds(to, step, bytes, true));
}
