// The Martensen-Kussmaul rule as in Kress (1991): a kernel is split as A log(4 sin²((t - τ)/2)) + B, and the
// trigonometric interpolant of A × density is integrated exactly.
import { RUN, type Sources, type Targets } from '@huygens/core';
import { fft, type Workspace } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';
import { sliceSides } from '../rule/trace.ts';
import type { OwnRows } from './own-rows.ts';

/** Where Im k × distance is beyond this, the coefficient A, which grows exponentially, is faded out. */
const PLATEAU = 6;
/** Beyond this, the window times A is below rounding. */
const FADED = 23;

/**
 * The factor of A in the entry m places from the diagonal, twice over so that any row finds its own in one piece.
 * At m = 0 it lacks log|x'|.
 */
export const logFactors = memoized((count: number): Float64Array => {
  const spectrum = new Float64Array(2 * count);
  for (let m = 1; m < count; m++) spectrum[2 * m] = -0.5 / Math.min(m, count - m);
  fft(spectrum);
  return Float64Array.from({ length: 2 * count }, (_, index) => {
    const m = index % count;
    return spectrum[2 * m] - (m === 0 ? 0 : Math.log(2 * Math.sin((Math.PI * Math.min(m, count - m)) / count)));
  });
});

/**
 * A window of x = Im k × distance, from x²: a Gaussian times the first six terms of its reciprocal. It is 1 - O(x^12),
 * and its spectrum falls as a Gaussian's, so that about 1.6 nodes for each unit of x give twelve digits.
 */
function fade(square: number): number {
  const y = square / 7;
  return Math.exp(-y) * (1 + y * (1 + (y / 2) * (1 + (y / 3) * (1 + (y / 4) * (1 + y / 5)))));
}

/** The factors for all runs, one after another, if the ring is large enough to need the window. */
function fadedFactors({ nodes, ring: { first, count }, runs }: OwnRows, damping: number): Float64Array | undefined {
  const [x, y] = nodes.position;
  let [reach, total] = [0, 0];
  for (let j = first; j < first + count; j++) reach = Math.max(reach, Math.hypot(x[j] - x[first], y[j] - y[first]));
  if (damping * reach <= PLATEAU) return undefined;
  for (let at = 0; at < runs.length; at += RUN) total += runs[at + 2];
  const circulant = logFactors(count);
  const factors = new Float64Array(total);
  for (let at = 0, entry = 0; at < runs.length; at += RUN) {
    for (let i = runs[at], j = runs[at + 1]; j < runs[at + 1] + runs[at + 2]; j++, entry++) {
      const dx = damping * (x[i] - x[j]);
      const dy = damping * (y[i] - y[j]);
      const square = dx * dx + dy * dy;
      if (square < FADED * FADED) factors[entry] = circulant[count - i + j] * fade(square);
    }
  }
  return factors;
}

/** Writes the rule's entries off the diagonal, and zero on it. `damping` is the rate at which the integrand's A grows. */
export function fillOffDiagonal(
  rows: OwnRows,
  sides: { targets: Targets; sources: Sources },
  damping: number,
  workspace: Workspace,
): void {
  const { trace, ring, runs, out, complex } = rows;
  const { first, count } = ring;
  const faded = fadedFactors(rows, damping);
  const own = runs.slice();
  for (let at = 0, entry = 0; at < own.length; entry += own[at + 2], at += RUN) {
    own[at] -= first;
    own[at + 1] -= first;
    own[at + 4] = faded ? entry : count - own[at] + own[at + 1];
  }
  const factors = faded ?? logFactors(count);
  trace.potential.kernel.fill(
    { ...sliceSides(sides, first, first + count), runs: own, logFactors: factors, out, complex },
    workspace,
  );
}
