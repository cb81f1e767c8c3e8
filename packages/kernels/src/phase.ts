import type { Points } from '@huygens/core';
import type { Complex } from '@huygens/numerics';

/** The leading 26 bits, by Veltkamp's splitting. */
function head(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

/** a × b less its rounded value (Dekker, Numer. Math. 18, 1971). */
function productError(a: number, b: number): number {
  const aHead = head(a);
  const bHead = head(b);
  return aHead * bHead - a * b + aHead * (b - bHead) + (a - aHead) * bHead + (a - aHead) * (b - bHead);
}

/**
 * exp(ik d·x) at one of the points. The phase is carried in two doubles: far from the origin its rounding would be
 * noise that differs from point to point.
 */
export function planeWaveAt(
  k: Complex,
  direction: readonly number[],
  { position, residue }: Points,
  i: number,
): Complex {
  let high = 0;
  let low = 0;
  for (let axis = 0; axis < direction.length; axis++) {
    const term = direction[axis] * position[axis][i];
    const sum = high + term;
    const taken = sum - high;
    low += high - (sum - taken) + (term - taken) + productError(direction[axis], position[axis][i]);
    if (residue) low += direction[axis] * residue[axis][i];
    high = sum;
  }
  const phase = k.re * high;
  const rest = productError(k.re, high) + k.re * low;
  const size = k.im === 0 ? 1 : Math.exp(-k.im * (high + low));
  const cosine = size * Math.cos(phase);
  const sine = size * Math.sin(phase);
  const isSmall = Math.abs(rest) < 1e-8;
  const restCosine = isSmall ? 1 : Math.cos(rest);
  const restSine = isSmall ? rest : Math.sin(rest);
  return { re: cosine * restCosine - sine * restSine, im: sine * restCosine + cosine * restSine };
}
