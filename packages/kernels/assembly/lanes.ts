// Two complex numbers, held as a vector of real parts and a vector of imaginary parts.
import { madd, nmadd } from '../../numerics/assembly/simd';

export function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return nmadd(aIm, bIm, f64x2.mul(aRe, bRe));
}

export function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return madd(aIm, bRe, f64x2.mul(aRe, bIm));
}

/** Stores both lanes, or only the first. */
export function storeReal(at: usize, value: v128, both: bool): void {
  if (both) v128.store(at, value);
  else v128.store64_lane(at, value, 0);
}

export function storeComplex(at: usize, re: v128, im: v128, both: bool): void {
  v128.store(at, v128.shuffle<f64>(re, im, 0, 2));
  if (both) v128.store(at, v128.shuffle<f64>(re, im, 1, 3), 16);
}
