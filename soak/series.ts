// Fields in concentric discs or balls, by separation of variables.
import { type Complex, complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';
import type { Medium } from './media.ts';
import { besselIs, besselKs, minus } from './special.ts';

export const MODES = 56;

/** A function of the radius, and its derivative. */
export interface Radial {
  readonly value: Complex;
  readonly slope: Complex;
}

export function combined(a: Scalar, one: Radial, b: Scalar = 0, other = one): Radial {
  return {
    value: plus(times(a, one.value), times(b, other.value)),
    slope: plus(times(a, one.slope), times(b, other.slope)),
  };
}

/** For each mode, the solution that is regular at 0 (`kind` 1) or at infinity (-1). Lengths are in units of the outermost radius. */
export function radials(lambda: Complex, dimension: number, kind: number, r: number): Radial[] {
  const shift = (dimension - 2) / 2;
  if (magnitude(lambda) === 0) {
    return Array.from({ length: MODES }, (_, n) => {
      const exponent = kind > 0 ? n : -n - 2 * shift;
      if (kind < 0 && exponent === 0) return { value: complex(-Math.log(r)), slope: complex(-1 / r) };
      return { value: complex(r ** exponent), slope: complex((exponent * r ** exponent) / r) };
    });
  }
  const all = (kind > 0 ? besselIs : besselKs)(shift, MODES + 1, times(lambda, r)).map((z) => times(z, r ** -shift));
  return all
    .slice(0, MODES)
    .map((value, n) => ({ value, slope: plus(times(n / r, value), times(times(kind, lambda), all[n + 1])) }));
}

/** Chebyshev's polynomials in the plane and Legendre's in space, with their derivatives. */
export function angulars(dimension: number, cosine: number): { value: number; slope: number }[] {
  const all = [
    { value: 1, slope: 0 },
    { value: cosine, slope: 1 },
  ];
  for (let n = 1; n + 1 < MODES; n++) {
    const [a, b] = dimension === 2 ? [2, 1] : [(2 * n + 1) / (n + 1), n / (n + 1)];
    const [now, before] = [all[n], all[n - 1]];
    all.push({
      value: a * cosine * now.value - b * before.value,
      slope: a * (now.value + cosine * now.slope) - b * before.slope,
    });
  }
  return all;
}

/** A medium outside a radius. */
export interface Shell extends Pick<Medium, 'lambda' | 'weight'> {
  readonly inner: number;
}

/** How much of the regular and of the outgoing solution a shell holds. */
export type Amounts = readonly [Complex, Complex];

function wronskian(one: Radial, other: Radial): Complex {
  return minus(times(one.value, other.slope), times(one.slope, other.value));
}

/**
 * For each shell from the inside out, and each mode, the field whose regular part outside is 1. `core` gives a mode's
 * value and weighted slope on the innermost radius, up to a factor, unless that radius is 0.
 */
export function shellAmounts(shells: readonly Shell[], dimension: number, core?: Radial): Amounts[][] {
  let traces = Array.from({ length: MODES }, () => core!);
  const amounts = shells.map(({ lambda, weight, inner }, index) => {
    const pairAt = (r: number): Radial[][] =>
      [1, -1].map((kind) =>
        radials(lambda, dimension, kind, r).map(({ value, slope }) => ({ value, slope: times(weight, slope) })),
      );
    const [regular, outgoing] = inner > 0 ? pairAt(inner) : [];
    const own = traces.map((trace, n): Amounts => {
      if (inner === 0) return [complex(1), complex(0)];
      const determinant = wronskian(regular[n], outgoing[n]);
      return [over(wronskian(trace, outgoing[n]), determinant), over(wronskian(regular[n], trace), determinant)];
    });
    const [rising, falling] = pairAt(shells[index + 1]?.inner ?? 1);
    traces = own.map(([a, b], n) => combined(a, rising[n], b, falling[n]));
    return own;
  });
  const outside = amounts[shells.length - 1];
  return amounts.map((own) => own.map(([a, b], n) => [over(a, outside[n][0]), over(b, outside[n][0])]));
}
