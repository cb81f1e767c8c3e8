// Fast Fourier transforms on a tape. Inputs that are zero and outputs that nobody reads cost nothing there, so padded
// and real data need no transforms of their own.
import type { Coefficients } from './formula.ts';
import { lazily, part, unit } from './indices.ts';
import { constantPair, type Pair, type Tape } from './tape.ts';

const RADICES = [4, 2, 3, 5, 7];

function radixOf(length: number): number | undefined {
  return RADICES.find((radix) => length % radix === 0);
}

/** The first length from this one on that has small factors only. */
export function smoothLength(least: number): number {
  const isSmooth = (n: number): boolean => n === 1 || (radixOf(n) !== undefined && isSmooth(n / radixOf(n)!));
  return isSmooth(least) ? least : smoothLength(least + 1);
}

/** exp(2πi turns / length), exact on the axes. */
function root(turns: number, length: number): Pair {
  const angle = (2 * Math.PI * (turns % length)) / length;
  const tidy = (4 * turns) % length === 0 ? Math.round : Number;
  return constantPair({ re: tidy(Math.cos(angle)), im: tidy(Math.sin(angle)) });
}

/** Cooley and Tukey's recursion, with the twiddle factors inside the butterflies. */
function transformLine(tape: Tape, line: (j: number) => Pair, length: number, sign: number): (k: number) => Pair {
  if (length === 1) return line;
  const radix = radixOf(length)!;
  const parts = Array.from({ length: radix }, (_, first) =>
    transformLine(tape, (j) => line(first + radix * j), length / radix, sign),
  );
  return lazily((k) =>
    parts
      .reduce(
        (sum, shorter, first) => sum.add(1, root(sign * first * k, length), shorter(k % (length / radix))),
        tape.pairSum(),
      )
      .end(),
  );
}

/** Σ_m given(m) exp(sign × 2πi Σ m_a k_a / lengths_a), one axis after another. */
export function transform(
  tape: Tape,
  given: Coefficients,
  lengths: readonly number[],
  sign: 1 | -1,
  axes: readonly number[],
): Coefficients {
  return axes.reduce((before: Coefficients, axis) => {
    const line = lazily((start) => transformLine(tape, (j) => before(start + j * unit(axis)), lengths[axis], sign));
    return (index) => line(index - part(index, axis) * unit(axis))(part(index, axis));
  }, given);
}
