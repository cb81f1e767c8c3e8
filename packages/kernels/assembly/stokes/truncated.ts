// The flow of a source's local expansion without forming it, for two sources at a time: what `addToLocal` and then
// `addLocalFlow` of goursat.ts give. With q = -place / gap, the Taylor series of log d, 1 / d, 1 / d² and 1 / d³ are
// sums of powers of q. A complex number is a vector of real parts, x, and one of imaginary parts, y.
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { log } from '../../../numerics/assembly/special/elementary';
import { productIm, productRe } from '../lanes';
import { holds } from '../variants';
import { ALONG_X, ALONG_Y, FLOW_BYTES, PRESSURE, VELOCITY } from './goursat';

/** A flow with two lanes for each of its numbers, which therefore lie at twice their usual offsets. */
export const LANES_BYTES: usize = 2 * FLOW_BYTES;

function addLanes(at: usize, value: v128, skipped: v128): void {
  v128.store(at, f64x2.add(v128.load(at), v128.andnot(value, skipped)));
}

/** `gap` is the centre less the source, and `place` the target less the centre. A source at the centre is left out. */
export function addTruncatedFlows<Force, Slopes>(
  order: i32,
  gapX: v128,
  gapY: v128,
  placeX: v128,
  placeY: v128,
  forceX: v128,
  forceY: v128,
  stressletX: v128,
  stressletY: v128,
  normalX: v128,
  normalY: v128,
  lanes: usize,
): void {
  const force = holds<Force>();
  const slopes = holds<Slopes>();
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const square = madd(gapX, gapX, f64x2.mul(gapY, gapY));
  const skipped = f64x2.eq(square, zero);
  const reciprocal = f64x2.div(one, square);
  const inverseX = f64x2.mul(gapX, reciprocal);
  const inverseY = nmadd(gapY, reciprocal, zero);
  const qX = f64x2.sub(zero, productRe(placeX, placeY, inverseX, inverseY));
  const qY = f64x2.sub(zero, productIm(placeX, placeY, inverseX, inverseY));

  let powerX = one;
  let powerY = zero;
  let beforeX = zero;
  let beforeY = zero;
  let logarithm = zero;
  let firstX = one;
  let firstY = zero;
  let secondX = one;
  let secondY = zero;
  let thirdX = zero;
  let thirdY = zero;
  let k = one;
  let triangular = zero;
  for (let left = order; left > 0; left--) {
    beforeX = powerX;
    beforeY = powerY;
    powerX = productRe(beforeX, beforeY, qX, qY);
    powerY = productIm(beforeX, beforeY, qX, qY);
    if (force) logarithm = f64x2.add(logarithm, f64x2.div(powerX, k));
    if (slopes) {
      triangular = f64x2.add(triangular, k);
      thirdX = madd(triangular, beforeX, thirdX);
      thirdY = madd(triangular, beforeY, thirdY);
    }
    k = f64x2.add(k, one);
    firstX = f64x2.add(firstX, powerX);
    firstY = f64x2.add(firstY, powerY);
    secondX = madd(k, powerX, secondX);
    secondY = madd(k, powerY, secondY);
  }

  const aX = force ? f64x2.mul(forceX, f64x2.splat(-0.125 / Math.PI)) : zero;
  const aY = force ? f64x2.mul(forceY, f64x2.splat(-0.125 / Math.PI)) : zero;
  const quarter = f64x2.splat(0.25 / Math.PI);
  const momentX = f64x2.mul(quarter, productRe(normalX, normalY, stressletX, stressletY));
  const momentY = f64x2.mul(quarter, productIm(normalX, normalY, stressletX, stressletY));
  const bX = productRe(momentX, momentY, inverseX, inverseY);
  const bY = productIm(momentX, momentY, inverseX, inverseY);
  const flux = f64x2.mul(f64x2.splat(0.5 / Math.PI), madd(normalX, stressletX, f64x2.mul(normalY, stressletY)));
  const cX = f64x2.mul(flux, inverseX);
  const cY = f64x2.mul(flux, inverseY);

  // Ψ keeps all terms of φ' = (a first - b second) / gap. The derivative of the truncated Φ has one term fewer.
  const fullX = f64x2.sub(force ? productRe(aX, aY, firstX, firstY) : zero, productRe(bX, bY, secondX, secondY));
  const fullY = f64x2.sub(force ? productIm(aX, aY, firstX, firstY) : zero, productIm(bX, bY, secondX, secondY));
  const lastX = madd(k, bX, f64x2.neg(aX));
  const lastY = madd(k, bY, f64x2.neg(aY));
  const cutX = f64x2.add(fullX, productRe(lastX, lastY, powerX, powerY));
  const cutY = f64x2.add(fullY, productIm(lastX, lastY, powerX, powerY));
  const slopeX = productRe(cutX, cutY, inverseX, inverseY);
  const slopeY = productIm(cutX, cutY, inverseX, inverseY);
  const fullSlopeX = productRe(fullX, fullY, inverseX, inverseY);
  const fullSlopeY = productIm(fullX, fullY, inverseX, inverseY);
  // u = b first + conj(c first) - place conj(slope) - gap conj(full slope), and the force's logarithm.
  let u = productRe(f64x2.add(bX, cX), f64x2.add(bY, cY), firstX, firstY);
  let v = productIm(f64x2.sub(bX, cX), f64x2.sub(bY, cY), firstX, firstY);
  u = nmadd(gapY, fullSlopeY, nmadd(gapX, fullSlopeX, nmadd(placeY, slopeY, nmadd(placeX, slopeX, u))));
  v = madd(gapX, fullSlopeY, nmadd(gapY, fullSlopeX, madd(placeX, slopeY, nmadd(placeY, slopeX, v))));
  if (force) {
    const logs = f64x2.sub(inline.always(log(square)), madd(f64x2.splat(2), logarithm, one));
    u = madd(aX, logs, u);
    v = madd(aY, logs, v);
  }
  addLanes(lanes + 2 * VELOCITY, u, skipped);
  addLanes(lanes + 2 * VELOCITY + 16, v, skipped);
  if (!slopes) return;

  // The conjugate strain is (conj(a) first - c second - (conj(place) bend + conj(gap) full bend) / gap) / gap, where the
  // bends are gap² φ'', and each series is cut as above.
  firstX = f64x2.sub(firstX, powerX);
  firstY = f64x2.sub(firstY, powerY);
  secondX = nmadd(k, powerX, secondX);
  secondY = nmadd(k, powerY, secondY);
  const twiceX = f64x2.add(bX, bX);
  const twiceY = f64x2.add(bY, bY);
  const fullBendX = f64x2.sub(productRe(twiceX, twiceY, thirdX, thirdY), productRe(aX, aY, secondX, secondY));
  const fullBendY = f64x2.sub(productIm(twiceX, twiceY, thirdX, thirdY), productIm(aX, aY, secondX, secondY));
  const lostX = nmadd(triangular, twiceX, f64x2.mul(f64x2.sub(k, one), aX));
  const lostY = nmadd(triangular, twiceY, f64x2.mul(f64x2.sub(k, one), aY));
  const bendX = f64x2.add(fullBendX, productRe(lostX, lostY, beforeX, beforeY));
  const bendY = f64x2.add(fullBendY, productIm(lostX, lostY, beforeX, beforeY));
  const bendsX = madd(gapY, fullBendY, madd(gapX, fullBendX, madd(placeY, bendY, f64x2.mul(placeX, bendX))));
  const bendsY = nmadd(gapY, fullBendX, madd(gapX, fullBendY, nmadd(placeY, bendX, f64x2.mul(placeX, bendY))));
  const restX = madd(flux, secondX, bendsX);
  const restY = madd(flux, secondY, bendsY);
  const x = f64x2.sub(productRe(aX, f64x2.neg(aY), firstX, firstY), productRe(restX, restY, inverseX, inverseY));
  const y = f64x2.sub(productIm(aX, f64x2.neg(aY), firstX, firstY), productIm(restX, restY, inverseX, inverseY));
  const strainX = productRe(x, y, inverseX, inverseY);
  const strainY = productIm(x, y, inverseX, inverseY);
  const spin = f64x2.add(slopeY, slopeY);
  addLanes(lanes + 2 * ALONG_X, strainX, skipped);
  addLanes(lanes + 2 * ALONG_X + 16, f64x2.sub(spin, strainY), skipped);
  addLanes(lanes + 2 * ALONG_Y, f64x2.neg(f64x2.add(spin, strainY)), skipped);
  addLanes(lanes + 2 * ALONG_Y + 16, f64x2.neg(strainX), skipped);
  addLanes(lanes + 2 * PRESSURE, f64x2.mul(slopeX, f64x2.splat(-4)), skipped);
}
