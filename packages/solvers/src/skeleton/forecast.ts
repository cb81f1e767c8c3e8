import type { Cost, EntriesForecast, SystemForecast } from '@huygens/core';
import { widthOf } from '@huygens/numerics';
import { entryBytes, luSeconds, streamSeconds } from '../costs.ts';
import { leafSizeFor, proxyRatioFor } from './factor.ts';

/** Measured on one thread. */
const DECOMPOSITION_FLOPS_PER_SECOND = 10e9;
const BOX_SECONDS = 3e-4;
/** Ranks cannot be known beforehand, and narrow gaps raise them a lot, so a method of known cost is favoured. */
const RISK = 2.5;
const RISK_SECONDS = 0.25;

export interface FactorForecast extends Cost {
  readonly solveSeconds: number;
}

type Geometry = Pick<SystemForecast, 'size' | 'complex' | 'wavelengths'> &
  Pick<EntriesForecast, 'entrySeconds' | 'crowding' | 'coupled'>;

/** Follows the levels of a tree over a boundary that is a curve at small scales, and may fill an area at large ones. */
export function forecastFactoring(
  { size, complex, entrySeconds, wavelengths, crowding, coupled = 0 }: Geometry,
  accuracy: number,
): FactorForecast {
  const digits = -Math.log10(accuracy);
  const boxesAt = (level: number): number => Math.min(4 ** level, Math.max(1, crowding) * 2 ** level);
  let finest = 0;
  while (size / boxesAt(finest) > leafSizeFor(accuracy)) finest++;
  let [left, seconds, stored, largest] = [size, 0, 0, 0];
  for (let level = finest; level > 1; level--) {
    const boxes = boxesAt(level);
    const n = left / boxes;
    const strands = (Math.max(1, crowding) * 2 ** level) / boxes;
    const waves = wavelengths / 2 ** level;
    const rank = Math.min(n, (8 + 3 * digits) * (strands + 0.15 * (finest - level)) + 4 * waves);
    const ratio = proxyRatioFor(n);
    const proxies = 2 * (4 * waves + (digits * Math.LN10) / Math.log(ratio));
    const neighbours = n * (strands > 1 ? 1.6 * ratio ** 2 - 1 : ratio - 0.5);
    const length = 2 * Math.min(left, 2 * proxies + Math.max(neighbours, (coupled * left) / size));
    const flops = (4 * length * n * rank + 4 * n ** 3) * widthOf(complex) ** 2;
    seconds += boxes * (BOX_SECONDS + n * (length + n) * entrySeconds + flops / DECOMPOSITION_FLOPS_PER_SECOND);
    stored += boxes * (n - rank) * (n + 2 * rank);
    largest = Math.max(largest, n * (length + 4 * n));
    left = boxes * rank;
  }
  const storedBytes = (stored + left ** 2) * entryBytes(complex);
  return {
    seconds: (finest > 1 ? RISK_SECONDS : 0) + RISK * seconds + left ** 2 * entrySeconds + luSeconds(left, complex),
    bytes: storedBytes + 2 * largest * entryBytes(complex),
    solveSeconds: 2 * streamSeconds(storedBytes),
  };
}
