// Written by scripts/fit-polynomials.py: Chebyshev fits, summed as two Horner chains that run side by side.
import { madd } from '../simd';

/** (2 atanh(s) - 2s) / s³ for t = s² ≤ (3 - 2√2)². */
export function logTail(t: v128): v128 {
  const square = f64x2.mul(t, t);
  let even = f64x2.splat(0.14616576421644387);
  even = madd(even, square, f64x2.splat(0.18182889433757515));
  even = madd(even, square, f64x2.splat(0.28571428626001427));
  even = madd(even, square, f64x2.splat(0.666666666666667));
  let odd = f64x2.splat(0.15331711346672997);
  odd = madd(odd, square, f64x2.splat(0.22222211130560726));
  odd = madd(odd, square, f64x2.splat(0.3999999999989945));
  return madd(odd, t, even);
}

/** (exp(t) - 1 - t) / t² for |t| ≤ log(2) / 2. */
export function expTail(t: v128): v128 {
  const square = f64x2.mul(t, t);
  let even = f64x2.splat(2.762043894863442e-7);
  even = madd(even, square, f64x2.splat(2.480152055701783e-5));
  even = madd(even, square, f64x2.splat(0.0013888888917690603));
  even = madd(even, square, f64x2.splat(0.04166666666662317));
  even = madd(even, square, f64x2.splat(0.5000000000000001));
  let odd = f64x2.splat(2.510065503606659e-8);
  odd = madd(odd, square, f64x2.splat(2.755726789174553e-6));
  odd = madd(odd, square, f64x2.splat(0.0001984126986342035));
  odd = madd(odd, square, f64x2.splat(0.008333333333329989));
  odd = madd(odd, square, f64x2.splat(0.16666666666666669));
  return madd(odd, t, even);
}

/** (sin(r) - r) / r³ for t = r² ≤ (π/4)². */
export function sinTail(t: v128): v128 {
  const square = f64x2.mul(t, t);
  let even = f64x2.splat(-2.5051126876085338e-8);
  even = madd(even, square, f64x2.splat(-0.00019841269836712495));
  even = madd(even, square, f64x2.splat(-0.16666666666666666));
  let odd = f64x2.splat(1.5917771759341917e-10);
  odd = madd(odd, square, f64x2.splat(2.755731607868067e-6));
  odd = madd(odd, square, f64x2.splat(0.008333333333330918));
  return madd(odd, t, even);
}

/** (cos(r) - 1) / r² for t = r² ≤ (π/4)². */
export function cosTail(t: v128): v128 {
  const square = f64x2.mul(t, t);
  let even = f64x2.splat(-1.1367737967566424e-11);
  even = madd(even, square, f64x2.splat(-2.755731553837009e-7));
  even = madd(even, square, f64x2.splat(-0.0013888888888880671));
  even = madd(even, square, f64x2.splat(-0.5));
  let odd = f64x2.splat(2.087588231008569e-9);
  odd = madd(odd, square, f64x2.splat(2.480158729361283e-5));
  odd = madd(odd, square, f64x2.splat(0.04166666666666664));
  return madd(odd, t, even);
}
