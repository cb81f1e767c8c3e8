// The classical expansions of order 0 and 1, shared by the functions of one argument and by the tables.
import { type Complex, magnitude } from '../complex.ts';

export const EULER_GAMMA = 0.5772156649015329;

/** a_k(ν) / a_(k-1)(ν) in Hankel's expansions (DLMF 10.17.1). */
export function hankelRatio(order: number, k: number): number {
  return (4 * order * order - (2 * k - 1) ** 2) / (8 * k);
}

/** The principal root, for Re z ≥ 0 or Im z ≥ 0. */
export function squareRoot(z: Complex): Complex {
  const larger = Math.sqrt((magnitude(z) + Math.abs(z.re)) / 2);
  const smaller = z.im / (2 * larger);
  return z.re >= 0 ? { re: larger, im: smaller } : { re: smaller, im: larger };
}

export function exponential({ re, im }: Complex): Complex {
  const size = Math.exp(re);
  return { re: size * Math.cos(im), im: size * Math.sin(im) };
}
