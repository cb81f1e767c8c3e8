// Tables for the diagonal translations of assembly/expansions/diagonal.ts.
import { complex, type Complex, over, times, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/expansions.ts';
import type { Basis } from './basis.ts';

/** exp(inθ) for n up to `highest`, interleaved, where θ is the direction of (x, y). */
export function directionPowers(x: number, y: number, highest: number): Float64Array {
  // Quarter turns are taken exactly, which leaves an angle of at most π/4 to be multiplied.
  const quarters = Math.round(Math.atan2(y, x) / (Math.PI / 2)) & 3;
  const angle = Math.atan(quarters & 1 ? -x / y : y / x);
  const powers = new Float64Array(2 * highest + 2);
  for (let n = 0; n <= highest; n++) {
    const turns = (n * quarters) & 3;
    const sign = turns & 2 ? -1 : 1;
    powers[2 * n + (turns & 1)] = sign * Math.cos(n * angle);
    powers[2 * n + 1 - (turns & 1)] = (turns & 1 ? -sign : sign) * Math.sin(n * angle);
  }
  return powers;
}

/** The least power of two that holds, without wrapping round, the convolution between two orders. */
export function spectrumLength(inOrder: number, outOrder: number): number {
  return 2 ** Math.ceil(Math.log2(2 * (inOrder + outOrder) + 1));
}

export function twiddleTable(length: number, workspace: Workspace): Float64Array {
  const table = workspace.float64(2 * length);
  for (let half = 1; half < length; half *= 2) {
    for (let j = 0; j < half; j++) {
      table[2 * (half + j)] = Math.cos((Math.PI * j) / half);
      table[2 * (half + j) + 1] = -Math.sin((Math.PI * j) / half);
    }
  }
  return table;
}

/** k^n T_n and its inverse, for n up to `order`: they take coefficients to the unscaled Bessel functions. */
export function scaleTable(k: Complex, ladder: Float64Array, order: number, workspace: Workspace): Float64Array {
  const table = workspace.float64(4 * order + 4);
  for (let n = 0, scale = complex(1); n <= order; scale = times(scale, times(k, ladder[2 * ++n]))) {
    const inverse = over(1, scale);
    table.set([scale.re, scale.im, inverse.re, inverse.im], 4 * n);
  }
  return table;
}

/**
 * The spectrum of Z_-l(k|d|) exp(-ilθ) for |l| up to `highest`, over the length, for the shift d = (x, y). Z is J for
 * the regular kind, and (i/4) H for the singular.
 */
export function symbolOf(
  basis: Basis,
  kind: 'regular' | 'singular',
  [x, y]: readonly number[],
  highest: number,
  twiddles: Float64Array,
  workspace: Workspace,
): Float64Array {
  const length = twiddles.length / 2;
  // On an endless ladder, u_l and w_l differ from Z_l only by powers of the direction of k.
  const terms = basis.sequence(kind, Math.hypot(x, y), highest, Infinity);
  const { re, im } = basis.wavenumber;
  const phases = directionPowers(re, kind === 'regular' ? im : -im, highest);
  const turns = directionPowers(x, y, highest);
  const symbol = workspace.float64(2 * length);
  for (let l = 0; l <= highest; l++) {
    const termRe = (terms[2 * l] * phases[2 * l] - terms[2 * l + 1] * phases[2 * l + 1]) / length;
    const termIm = (terms[2 * l] * phases[2 * l + 1] + terms[2 * l + 1] * phases[2 * l]) / length;
    const [cosine, sine, sign, back] = [turns[2 * l], turns[2 * l + 1], l & 1 ? -1 : 1, -l & (length - 1)];
    symbol[2 * l] = sign * (termRe * cosine + termIm * sine);
    symbol[2 * l + 1] = sign * (termIm * cosine - termRe * sine);
    symbol[2 * back] = termRe * cosine - termIm * sine;
    symbol[2 * back + 1] = termIm * cosine + termRe * sine;
  }
  workspace.call(binary, 'transform', symbol, length, twiddles);
  return symbol;
}
