// Complex charges with their gradients, which is all that Maxwell's equations ask for, of many vectors at a time.
// The vectors share h0, h1 / r and the offsets, and the two parts of each share the products with those.
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { productIm, productRe } from '../lanes';
import { addSum, INVERSE, POSITION, RADIAL, ROW } from './pairs';
import { Plan } from './state';

/** In the rows that follow h0. */
const SLOPE: usize = RADIAL + 2 * ROW;
const OFFSET: usize = RADIAL + 4 * ROW;

export function prepareSlopes(plan: Plan, x: v128, y: v128, z: v128, rows: usize, end: usize): void {
  const growth = f64x2.splat(-plan.kIm);
  const k = f64x2.splat(plan.kRe);
  do {
    const inverse = v128.load(rows, INVERSE);
    const re = f64x2.mul(inverse, v128.load(rows, RADIAL));
    const im = f64x2.mul(inverse, v128.load(rows, RADIAL + ROW));
    const factor = f64x2.sub(growth, inverse);
    v128.store(rows, productRe(factor, k, re, im), SLOPE);
    v128.store(rows, productIm(factor, k, re, im), SLOPE + ROW);
    v128.store(rows, f64x2.sub(x, v128.load(rows, POSITION)), OFFSET);
    v128.store(rows, f64x2.sub(y, v128.load(rows, POSITION + ROW)), OFFSET + ROW);
    v128.store(rows, f64x2.sub(z, v128.load(rows, POSITION + 2 * ROW)), OFFSET + 2 * ROW);
  } while ((rows += 16) < end);
}

/** Adds one vector to the target's sums at `out`. Its real parts lie one row after `charges`, and then the imaginary. */
export function sumSlopes(rows: usize, end: usize, charges: usize, out: usize, stride: usize): void {
  const zero = f64x2.splat(0);
  // prettier-ignore
  let u = zero, ux = zero, uy = zero, uz = zero, v = zero, vx = zero, vy = zero, vz = zero;
  do {
    const re = v128.load(charges, ROW);
    const im = v128.load(charges, 2 * ROW);
    let part = v128.load(rows, RADIAL);
    u = madd(re, part, u);
    v = madd(im, part, v);
    part = v128.load(rows, RADIAL + ROW);
    u = nmadd(im, part, u);
    v = madd(re, part, v);
    const slopeRe = v128.load(rows, SLOPE);
    const slopeIm = v128.load(rows, SLOPE + ROW);
    const a = productRe(re, im, slopeRe, slopeIm);
    const b = productIm(re, im, slopeRe, slopeIm);
    part = v128.load(rows, OFFSET);
    ux = madd(a, part, ux);
    vx = madd(b, part, vx);
    part = v128.load(rows, OFFSET + ROW);
    uy = madd(a, part, uy);
    vy = madd(b, part, vy);
    part = v128.load(rows, OFFSET + 2 * ROW);
    uz = madd(a, part, uz);
    vz = madd(b, part, vz);
    charges += 16;
  } while ((rows += 16) < end);
  addSum(out, u);
  addSum(out + stride, ux);
  addSum(out + 2 * stride, uy);
  addSum(out + 3 * stride, uz);
  addSum(out + 4 * stride, v);
  addSum(out + 5 * stride, vx);
  addSum(out + 6 * stride, vy);
  addSum(out + 7 * stride, vz);
}
