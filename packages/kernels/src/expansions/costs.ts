// What the cylindrical expansions cost on one thread, and the sizes of boxes that follow from it.
import type { ExpansionCost, ExpansionJob, SeparationRules } from '@huygens/core';
import { type Complex, magnitude } from '@huygens/numerics';

export interface Waves {
  readonly wavenumber: Complex;
  readonly planes: 1 | 2;
}

/** Seconds. */
interface Rates {
  /** A pair summed directly: with charges, with dipoles, and with both. */
  readonly pair: readonly [number, number, number];
  /** One more order of a target's own expansion, in such a pair. */
  readonly pairOrder: number;
  /** One order of an expansion at one point. */
  readonly term: number;
  /** One entry of a translation's matrix. */
  readonly entry: number;
}

const LAPLACE: Rates = { pair: [2.6e-9, 1.4e-9, 3.5e-9], pairOrder: 1.3e-9, term: 1.5e-9, entry: 0.25e-9 };
const YUKAWA: Rates = { pair: [6e-9, 7.3e-9, 8e-9], pairOrder: 1.7e-9, term: 5e-9, entry: 0.25e-9 };
const HELMHOLTZ: Rates = { pair: [6.5e-9, 8e-9, 8.5e-9], pairOrder: 4.5e-9, term: 6e-9, entry: 0.6e-9 };
/** To make an entry of a matrix. */
const BUILD_SECONDS = 25e-9;
/** For each order of a box many wavelengths wide: its transforms and diagonal translations. */
const DIAGONAL_SECONDS = 0.3e-6;
/** The length of a typical boundary over its diameter. */
const PERIMETER = 4;

function ratesOf({ wavenumber, planes }: Waves): Rates {
  return planes === 2 ? HELMHOLTZ : magnitude(wavenumber) > 0 ? YUKAWA : LAPLACE;
}

function digitsOf({ tolerance }: ExpansionJob): number {
  return -Math.log10(tolerance);
}

export function rulesFor(waves: Waves, job: ExpansionJob): SeparationRules {
  const isLaplace = ratesOf(waves) === LAPLACE;
  if (job.centreOrder !== undefined) {
    // A derivative of order m, taken on a box so many levels down, grows by 2^(m × levels).
    const deepestDrop = Math.min(8, Math.floor(600 / job.centreOrder));
    return { leafSize: 14, separation: 2, overhang: 0.9, fewPoints: isLaplace ? 48 : 24, deepestDrop };
  }
  const size = isLaplace ? 20 + 3.2 * digitsOf(job) : 18 + 2 * digitsOf(job);
  const leafSize = Math.round(job.derivatives > 0 ? 0.75 * size : size);
  return { leafSize, separation: 1, overhang: 0, fewPoints: Math.round(leafSize / 3), deepestDrop: Infinity };
}

export function secondsPerPair(waves: Waves, { charges, dipoles, derivatives, centreOrder }: ExpansionJob): number {
  const { pair, pairOrder } = ratesOf(waves);
  const order = centreOrder ?? derivatives;
  return pair[dipoles ? (charges ? 2 : 1) : 0] + (order > 0 ? (order + 2) * pairOrder : 0);
}

export function forecast(waves: Waves, job: ExpansionJob, diameter: number): ExpansionCost {
  const { sources, targets, centreOrder } = job;
  const rates = ratesOf(waves);
  const { leafSize } = rulesFor(waves, job);
  const order = 3.3 * digitsOf(job) + 4 * (Number(job.dipoles) + job.derivatives) - 2;
  const leaves = Math.max(1, ((sources === targets ? 0.9 : 1) * (sources + targets)) / leafSize);
  const levels = Math.max(0, Math.log2(leaves) - 3);
  // Targets that outnumber the sources fill the plane, and few are near one. A disc is near the sources of its panels.
  const pairs =
    centreOrder === undefined
      ? Math.min(sources, targets) * Math.min(Math.max(sources, targets), 2.6 * leafSize)
      : targets * Math.min(sources, 60 + (45 * sources) / Math.max(targets, 1));
  const translations = levels > 0 ? 2 * leaves * (sources < targets / 4 ? 2.5 : 6) : 0;
  const terms = levels > 0 ? order * (sources + targets * (1 + 1.5 * (centreOrder ?? 0))) : 0;
  // A level's orders add up to about k times the length of the boundary, until its boxes are smaller than a wave.
  const span = Math.abs(waves.wavenumber.re) * Math.min(diameter, 40 / waves.wavenumber.im);
  const waveTerms = PERIMETER * span * Math.min(levels, Math.max(0, Math.log2(span / 16)));
  const leafTerms = ((sources + targets) * PERIMETER * span) / leaves;
  const entries = 6 * levels * order ** 2 * (centreOrder === undefined ? 1 : 2);
  return {
    seconds: 8e-4 + BUILD_SECONDS * (entries + 6 * waveTerms),
    bytes: 2e6 + 16 * waves.planes * (4 * leaves * order + 3 * waveTerms + entries) + 500 * span,
    applySeconds:
      1e-4 +
      pairs * secondsPerPair(waves, job) +
      (terms + leafTerms) * rates.term +
      translations * order ** 2 * rates.entry +
      waveTerms * DIAGONAL_SECONDS,
    pairs,
  };
}
