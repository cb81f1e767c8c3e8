// What the spherical expansions cost on one thread, and the sizes of boxes that follow from it.
import type { ExpansionCost, ExpansionJob, SeparationRules } from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import type { Waves } from '../expansions/costs.ts';

/** Seconds. */
interface Rates {
  /** A pair of a charge and a value, summed directly. */
  readonly pair: number;
  /** What dipoles add to that, or each derivative. */
  readonly derivative: number;
  /** The translations of a box on a surface, over the cube of its order: when k × its size is small, and when large. */
  readonly box: readonly [number, number];
}

const LAPLACE: Rates = { pair: 1.4e-9, derivative: 0.8e-9, box: [8e-9, 0] };
const YUKAWA: Rates = { pair: 3.5e-9, derivative: 1.2e-9, box: [8e-9, 0] };
const HELMHOLTZ: Rates = { pair: 5e-9, derivative: 2.5e-9, box: [20e-9, 60e-9] };
/** One harmonic at one point, and each real expansion that it enters there. */
const HARMONIC_SECONDS = 0.25e-9;
const TERM_SECONDS = 0.12e-9;
/** The shifts of a level, over the cube of its order. */
const BUILD_SECONDS = 40e-9;
/** On a surface: the leaves that one sums directly, and how full they are. */
const NEIGHBOURS = 14;
const FILLING = 0.45;

function ratesOf({ wavenumber, planes }: Waves): Rates {
  return planes === 2 ? HELMHOLTZ : magnitude(wavenumber) > 0 ? YUKAWA : LAPLACE;
}

/** A fit to the orders of small boxes. */
function usualOrder({ tolerance, dipoles, derivatives }: ExpansionJob): number {
  const digits = Math.min(15.5, -Math.log10(tolerance) + Number(dipoles) + derivatives);
  return Math.max(3, 4 * digits - 2, 7.2 * digits - 18);
}

export function secondsPerPair(waves: Waves, { dipoles, derivatives }: ExpansionJob): number {
  const { pair, derivative } = ratesOf(waves);
  return pair + derivative * (Number(dipoles) + derivatives * (dipoles ? 1.5 : 1));
}

/** To take a point into or out of so many expansions. */
function pointSeconds({ planes }: Waves, order: number, parts: number): number {
  return (order + 4) ** 2 * (HARMONIC_SECONDS + TERM_SECONDS * planes * parts);
}

function boxSeconds(waves: Waves, order: number): number {
  return ratesOf(waves).box[0] * (order + 2) ** 3;
}

export function rulesFor(waves: Waves, job: ExpansionJob): SeparationRules {
  const [order, pair] = [usualOrder(job), secondsPerPair(waves, job)];
  const leafSize = Math.round(Math.sqrt(((4 / 3) * boxSeconds(waves, order)) / (NEIGHBOURS * pair)) / FILLING);
  const fewPoints = Math.round(pointSeconds(waves, order, job.dipoles || job.derivatives > 0 ? 4 : 1) / pair);
  return { leafSize: Math.max(32, leafSize), separation: 1, overhang: 0, fewPoints, deepestDrop: Infinity };
}

export function forecast(waves: Waves, job: ExpansionJob, diameter: number): ExpansionCost {
  const { sources, targets } = job;
  const { wavenumber, planes } = waves;
  const least = usualOrder(job);
  const filled = FILLING * rulesFor(waves, job).leafSize;
  const leaves = Math.max(sources, targets) / filled;
  // A closed surface meets some 56 boxes of level 2, and four times as many on each level below.
  const levels = leaves > 20 ? Math.max(1, Math.round(Math.log2(leaves / 14) / 2)) : 0;
  let pairs = levels > 0 ? Math.min(sources, targets) * NEIGHBOURS * filled : sources * targets;
  let [seconds, bytes, far, order] = [5e-4, 2e6, 0, 0];
  for (let level = 0; level < levels; level++) {
    const radius = Math.min((Math.sqrt(3) * diameter) / 2 ** (level + 3), 20 / wavenumber.im);
    const span = Math.abs(wavenumber.re) * radius;
    const boxes = leaves / 4 ** (levels - 1 - level);
    order = Math.max(least, span + 0.6 * least);
    far +=
      boxes * Math.max(boxSeconds(waves, least), span > 1 ? ratesOf(waves).box[1] * (span + 0.35 * least) ** 3 : 0);
    seconds += wavenumber.re === 0 && wavenumber.im === 0 && level > 0 ? 5e-4 : 5e-4 + BUILD_SECONDS * order ** 3;
    bytes += planes * (16 * boxes * (order + 2) ** 2 + (span > least / 2 ? 40 : 12) * order ** 3);
  }
  if (levels > 0) {
    far += sources * pointSeconds(waves, order, job.dipoles ? 4 : 1);
    far += targets * pointSeconds(waves, order, 1 + 3 * job.derivatives);
  }
  // Boxes that are too large for expansions leave their pairs to the direct list.
  if (far > sources * targets * secondsPerPair(waves, job))
    [pairs, far, seconds, bytes] = [sources * targets, 0, 1e-3, 2e6];
  return { seconds, bytes, applySeconds: 1e-4 + far + pairs * secondsPerPair(waves, job), pairs };
}
