// The field that the unit sphere scatters from exp(ikz), by separation of variables.
import type { Result } from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';

export type SphereKind = 'sound-soft' | 'sound-hard' | { readonly k: number; readonly rho: number };

/** The spherical Hankel functions j + iy below the degree `count`, with their derivatives. */
export function sphericalHankel(count: number, x: number): { value: Complex; slope: Complex }[] {
  const y = [-Math.cos(x) / x, -Math.cos(x) / x ** 2 - Math.sin(x) / x];
  for (let l = 1; l < count; l++) y.push(((2 * l + 1) / x) * y[l] - y[l - 1]);
  // The ratios of the j are stable downward, and their Wronskian with the y gives their size.
  const ratios: number[] = [];
  for (let l = count + Math.ceil(x) + 30, ratio = 0; l >= 0; l--) ratios[l] = ratio = 1 / ((2 * l + 3) / x - ratio);
  return Array.from({ length: count }, (_, l) => {
    const j = 1 / (x * x * (ratios[l] * y[l] - y[l + 1]));
    return { value: complex(j, y[l]), slope: complex((l / x - ratios[l]) * j, (l / x) * y[l] - y[l + 1]) };
  });
}

export function sphereSeries(k: number, kind: SphereKind): (point: readonly number[]) => Complex {
  const count = Math.ceil(k + 6 * Math.cbrt(k) + 15);
  const inner = typeof kind === 'object' ? sphericalHankel(count, kind.k) : [];
  const coefficients = sphericalHankel(count, k).map(({ value, slope }, l) => {
    // The total field outside has a u + b du/dr = 0 in each mode.
    const [a, b] =
      typeof kind === 'object'
        ? [-kind.rho * kind.k * inner[l].slope.re, inner[l].value.re]
        : kind === 'sound-soft'
          ? [1, 0]
          : [0, 1];
    const outgoing = plus(times(a, value), times(b * k, slope));
    const phase = complex(Math.cos((l * Math.PI) / 2), Math.sin((l * Math.PI) / 2));
    return times(phase, over(-(2 * l + 1) * outgoing.re, outgoing));
  });
  return (point) => {
    const r = Math.hypot(...point);
    let [sum, before, legendre] = [complex(0), 0, 1];
    sphericalHankel(count, k * r).forEach(({ value }, l) => {
      sum = plus(sum, times(legendre, times(coefficients[l], value)));
      [before, legendre] = [legendre, (((2 * l + 1) * point[2] * legendre) / r - l * before) / (l + 1)];
    });
    return sum;
  };
}

/** Of one entry of a result's points, beside the largest exact value. */
export function relativeError(result: Result, entry: 'value' | 'scattered', exact: readonly Scalar[]): number {
  const rows = result.points as unknown as Record<typeof entry, Scalar>[];
  const errors = rows.map((row, index) => magnitude(plus(row[entry], times(-1, exact[index]))));
  return Math.max(...errors) / Math.max(...exact.map(magnitude));
}
