// The values of the gathered sources at one target, summed directly.
import { madd, nmadd, sumLanes } from '../../../numerics/assembly/simd';
import { ROW, SLOPE_IM, SLOPE_RE, VALUE_IM, VALUE_RE } from '../../../numerics/assembly/special/cylinder';
import { log } from '../../../numerics/assembly/special/elementary';
import { evaluateHankel, inverseOf, ONE_OVER_TWO_PI, place } from './basis';
import { channels, DX, DY, gathered, kinds, plan, points, radial, SQUARE, WEIGHTS } from './state';

function addValue(to: usize, value: f64): void {
  store<f64>(to, load<f64>(to) + value);
}

/** The dipoles' components along z / r², for the offset z of each source from the target. */
function along(weights: usize, at: usize): v128 {
  return madd(v128.load(weights), v128.load(at, DX), f64x2.mul(v128.load(weights, ROW), v128.load(at, DY)));
}

function divideBySquares(bytes: usize): void {
  for (let at = points, end = at + bytes; at < end; at += 16) {
    const inverse = inline.always(inverseOf(v128.load(at, SQUARE)));
    v128.store(at, f64x2.mul(v128.load(at, DX), inverse), DX);
    v128.store(at, f64x2.mul(v128.load(at, DY), inverse), DY);
  }
}

function addLaplace(to: usize, step: usize, bytes: usize): void {
  const rows = points;
  for (let channel = 0; channel < channels; channel++, to += step) {
    let weights = gathered + WEIGHTS + channel * kinds * ROW;
    let sum = f64x2.splat(0);
    if (plan.charges) {
      const logarithms = radial;
      if (channel == 0) {
        for (let at: usize = 0; at < bytes; at += 16) {
          const square = v128.load(rows + at, SQUARE);
          const logarithm = v128.and(inline.always(log(square)), f64x2.gt(square, f64x2.splat(0)));
          v128.store(logarithms + at, logarithm);
          sum = madd(v128.load(weights + at), logarithm, sum);
        }
      } else {
        for (let at: usize = 0; at < bytes; at += 16) sum = madd(v128.load(weights + at), v128.load(logarithms + at), sum);
      }
      sum = f64x2.mul(sum, f64x2.splat(0.5));
      weights += ROW;
    }
    if (plan.dipoles) {
      for (let at: usize = 0; at < bytes; at += 16) sum = f64x2.add(sum, inline.always(along(weights + at, rows + at)));
    }
    addValue(to, -ONE_OVER_TWO_PI * sumLanes(sum));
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
    for (let at: usize = 0; at < bytes; at += 16) {
      let termRe = f64x2.splat(0);
      let termIm = termRe;
      if (charges) {
        const away = f64x2.gt(v128.load(rows + at, SQUARE), f64x2.splat(0));
        const chargeRe = v128.and(v128.load(weights + at), away);
        termIm = f64x2.mul(chargeRe, v128.load(results + at, VALUE_IM));
        if (complex) {
          const chargeIm = v128.and(v128.load(weights + toImaginary + at), away);
          termIm = madd(chargeIm, v128.load(results + at, VALUE_RE), termIm);
          termRe = nmadd(chargeIm, v128.load(results + at, VALUE_IM), f64x2.mul(chargeRe, v128.load(results + at, VALUE_RE)));
        }
      }
      if (dipoles) {
        const moments = weights + at + (charges ? ROW : 0);
        const dipoleRe = inline.always(along(moments, rows + at));
        termIm = madd(dipoleRe, v128.load(results + at, SLOPE_IM), termIm);
        if (complex) {
          const dipoleIm = inline.always(along(moments + toImaginary, rows + at));
          termIm = madd(dipoleIm, v128.load(results + at, SLOPE_RE), termIm);
          termRe = nmadd(dipoleIm, v128.load(results + at, SLOPE_IM), madd(dipoleRe, v128.load(results + at, SLOPE_RE), termRe));
        }
      }
      re = f64x2.add(re, termRe);
      im = f64x2.add(im, termIm);
    }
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
  place(count, gathered, gathered + ROW, gathered + 2 * ROW, gathered + 3 * ROW);
  if (plan.dipoles) divideBySquares(bytes);
  if (plan.modulus == 0) {
    addLaplace(to, step, bytes);
    return;
  }
  evaluateHankel(count, plan.dipoles != 0);
  if (plan.planes == 1) inline.always(addHankelOfKinds(to, step, bytes, false));
  else inline.always(addHankelOfKinds(to, step, bytes, true));
}
