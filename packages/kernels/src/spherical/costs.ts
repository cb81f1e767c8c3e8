// What the spherical expansions cost on one thread, and the sizes of boxes that follow from it.
import type { ExpansionCost, ExpansionJob, SeparationRules } from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import type { Waves } from '../expansions/costs.ts';
import { HIGHEST_ORDER } from './orders.ts';

/** Seconds. */
interface Rates {
  /** A pair of a charge and a value, summed directly. */
  readonly pair: number;
  /** What dipoles add to that, or each derivative. */
  readonly derivative: number;
  /** The translations of a small box on a surface, over the square of its order: most of them take a lower one. */
  readonly box: number;
}

const LAPLACE: Rates = { pair: 2e-9, derivative: 1e-9, box: 0.16e-6 };
const YUKAWA: Rates = { pair: 4.1e-9, derivative: 1.1e-9, box: 0.16e-6 };
const HELMHOLTZ: Rates = { pair: 4.5e-9, derivative: 2.5e-9, box: 0.38e-6 };
/** The translations of a box that is wavelengths wide, over the cube of its order. */
const WAVE_BOX_SECONDS = 25e-9;
/** One harmonic at one point, and each real expansion that it enters there. */
const HARMONIC_SECONDS = 0.7e-9;
const TERM_SECONDS = 0.2e-9;
/** The shifts of a level, over the cube of its order. */
const BUILD_SECONDS = 60e-9;
/** On a surface: the sources that a target sums directly, in leaf sizes, and the boxes for each leaf size of points. */
const NEAR = 7;
const BOXES = 3.8;
/** A closed surface meets so many boxes of level 2, and four times as many on each level below. */
const TOP_BOXES = 56;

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
  return ratesOf(waves).box * (order + 2) ** 2 * Math.max(1, order / 50);
}

export function rulesFor(waves: Waves, job: ExpansionJob): SeparationRules {
  const [order, pair] = [usualOrder(job), secondsPerPair(waves, job)];
  const leafSize = 16 + Math.round(Math.sqrt((BOXES * boxSeconds(waves, order)) / (NEAR * pair)));
  const fewPoints = Math.round(pointSeconds(waves, order, job.dipoles || job.derivatives > 0 ? 4 : 1) / pair);
  return { leafSize, separation: 1, overhang: 0, fewPoints, deepestDrop: Infinity };
}

export function forecast(waves: Waves, job: ExpansionJob, diameter: number): ExpansionCost {
  const { sources, targets } = job;
  const { wavenumber, planes } = waves;
  const [least, pair] = [usualOrder(job), secondsPerPair(waves, job)];
  const { leafSize } = rulesFor(waves, job);
  const direct = { seconds: 5e-4, bytes: 1e6, applySeconds: 1e-4 + sources * targets * pair, pairs: sources * targets };
  const pairs = Math.min(sources, targets) * NEAR * leafSize;
  const cost = { seconds: 2e-3, bytes: 2e6, applySeconds: 1e-4 + pairs * pair, pairs };
  let order = least;
  for (let left = (BOXES * Math.max(sources, targets)) / leafSize, depth = 0; left > 0; depth++) {
    const boxes = Math.min(left, TOP_BOXES * 4 ** depth);
    // Beyond some decay lengths, boxes do not see each other.
    const radius = Math.min((Math.sqrt(3) * diameter) / 2 ** (depth + 3), 20 / wavenumber.im);
    const span = Math.abs(wavenumber.re) * radius;
    const waveOrder = span + Math.min(span, 0.6 * least);
    order = Math.max(least, waveOrder);
    left -= boxes;
    if (waveOrder >= HIGHEST_ORDER) {
      // Every source then enters the local expansion of every box of the next level.
      cost.applySeconds += 4 * boxes * sources * pointSeconds(waves, waveOrder / 2, job.dipoles ? 4 : 1);
      continue;
    }
    cost.applySeconds += boxes * Math.max(boxSeconds(waves, least), WAVE_BOX_SECONDS * waveOrder ** 3);
    cost.seconds += 1e-3 + BUILD_SECONDS * (order ** 3 + 3 * waveOrder ** 3);
    cost.bytes += planes * (16 * boxes * (order + 2) ** 2 + 12 * order ** 3 + 30 * waveOrder ** 3);
  }
  cost.applySeconds += sources * pointSeconds(waves, order, job.dipoles ? 4 : 1);
  cost.applySeconds += targets * pointSeconds(waves, order, 1 + 3 * job.derivatives);
  // Few points, or boxes too large for expansions, leave all pairs to the direct list.
  return cost.applySeconds < direct.applySeconds ? cost : direct;
}
