// Complex functions for the exact solutions. They share no method with those of the product.
import { type Complex, complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';

export const I = complex(0, 1);

export function minus(left: Scalar, right: Scalar): Complex {
  return plus(left, times(-1, right));
}

function polar(size: number, angle: number): Complex {
  return complex(size * Math.cos(angle), size * Math.sin(angle));
}

export function exponential(z: Scalar): Complex {
  const { re, im } = complex(z);
  return polar(Math.exp(re), im);
}

export function raised(z: Scalar, exponent: number): Complex {
  const { re, im } = complex(z);
  if (im === 0 && (re >= 0 || Number.isInteger(exponent))) return complex(re ** exponent);
  return polar(Math.hypot(re, im) ** exponent, exponent * Math.atan2(im, re));
}

/** K of order 0, 1/2, 1 or 3/2 for Re z ≥ 0, by the trapezoidal rule in log s for DLMF 10.32.8's integral over exp(-s). */
function lowBesselK(order: number, z: Complex): Complex {
  let [sum, gamma] = [complex(0), 0];
  for (let t = -80; t < 4.5; t += 3 / 16) {
    const s = Math.exp(t);
    const weight = Math.exp(-s) * s ** (order + 0.5);
    sum = plus(sum, times(weight, raised(plus(1, over(s / 2, z)), order - 0.5)));
    gamma += weight;
  }
  return times(times(raised(over(Math.PI / 2, z), 0.5), exponential(times(-1, z))), over(sum, gamma));
}

/** K of the orders `first`, `first` + 1 and so on, where `first` is 0 or 1/2. */
export function besselKs(first: number, count: number, z: Complex): Complex[] {
  const all = [lowBesselK(first, z), lowBesselK(first + 1, z)];
  for (let n = 1; n + 1 < count; n++) all.push(plus(all[n - 1], times(over(2 * (first + n), z), all[n])));
  return all;
}

/** I of the same orders. Its ratios are stable downward, and its Wronskian with K gives its size. */
export function besselIs(first: number, count: number, z: Complex): Complex[] {
  const k = besselKs(first, count + 1, z);
  const ratios: Complex[] = [];
  for (let n = count + Math.ceil(magnitude(z)) + 40, ratio = complex(0); n >= 0; n--)
    ratios[n] = ratio = over(1, plus(over(2 * (first + n + 1), z), ratio));
  return ratios.slice(0, count).map((ratio, n) => over(over(1, z), plus(k[n + 1], times(ratio, k[n]))));
}
