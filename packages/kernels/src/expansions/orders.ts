// Orders from the tolerance: the tail of Graf's series is summed for the worst places of a source and a target.
import type { ExpansionJob, SeparationRules, SumLayout } from '@huygens/core';
import type { Basis } from './basis.ts';

const LEAST_ORDER = 3;
/** A matrix of a higher order would cost more, to hold and to apply, than the sums that it replaces. */
const HIGHEST_DENSE_ORDER = 400;
const HIGHEST_ORDER = 2 ** 14;
/** Below this order, matrices beat Fourier transforms. */
const LEAST_DIAGONAL_ORDER = 16;
/** The growth of u_n across a box stays far from overflow up to this Im k × radius. */
const MOST_DECAY = 100;
/** A level's coefficients for each point; with more, its boxes are too sparse for their size in wavelengths. */
const MOST_TERMS_PER_POINT = 64;
/** Rounding may add this much, whatever the tolerance. */
const ROUNDING = 1e-14;

/** Two boxes of one level, whose centres lie `distance` apart. */
export interface Pairing {
  readonly half: number;
  readonly distance: number;
}

export interface LevelOrder {
  readonly order: number;
  readonly diagonal: boolean;
}

/** All the sources beyond it together add less than the tolerance. */
export function reachOf({ sources, tolerance }: ExpansionJob, decay: number, closest: number): number {
  return decay > 0 ? closest + Math.log((10 * (sources + 1)) / tolerance) / decay : Infinity;
}

export class Accuracy {
  /** How many derivatives fall on the kernel. */
  private readonly derivatives: number;
  private readonly decay: number;
  /** The radius of a box's confinement region over that of the box. */
  readonly spread: number;

  /** Errors are relative to the kernel at the distance `closest`, where it decays. */
  constructor(
    private readonly basis: Basis,
    private readonly job: ExpansionJob,
    private readonly rules: SeparationRules,
    private readonly closest: number,
  ) {
    this.derivatives = Number(job.dipoles) + job.derivatives;
    this.decay = basis.wavenumber.im;
    this.spread = 1 + rules.overhang / Math.SQRT2;
  }

  get reach(): number {
    return reachOf(this.job, this.decay, this.closest);
  }

  /** The error allowed in one interaction. */
  allowed({ half, distance }: Pairing, tolerance = this.job.tolerance): number {
    const envelope = 1 / (2 * Math.PI * Math.sqrt(1 + (2 / Math.PI) * this.basis.modulus * distance));
    const furthest = distance + Math.SQRT2 * half * (1 + this.spread);
    return 0.5 * tolerance * envelope * Math.exp(-this.decay * Math.min(this.closest, furthest));
  }

  /** How much more the derivatives raise a term of order n than they raise the kernel. */
  amplification({ half, distance }: Pairing, n: number): number {
    const { modulus } = this.basis;
    const each = Math.max(1, Math.max(n / (Math.SQRT2 * half), modulus) / Math.max(1 / distance, modulus));
    let all = 1;
    for (let derivative = 0; derivative < this.derivatives; derivative++) all *= each;
    return all;
  }

  order(pairing: Pairing): number {
    const radius = Math.SQRT2 * pairing.half;
    const confined = this.spread * radius;
    // The circles round boxes two widths apart come closer than the boxes do: their terms fall as 2^-n.
    const outgoing = this.tailOrder(pairing, radius, Math.max(pairing.distance - confined, 2 * radius));
    return this.spread > 1
      ? Math.max(outgoing, this.tailOrder(pairing, confined, pairing.distance - radius))
      : outgoing;
  }

  /** Undefined if expansions cannot serve boxes of this size. */
  level(half: number, boxes: number): LevelOrder | undefined {
    const { basis, job, decay } = this;
    const radius = Math.SQRT2 * half;
    const waves = basis.modulus * radius * this.spread;
    const affordable = Math.min(HIGHEST_ORDER, (MOST_TERMS_PER_POINT * (job.sources + job.targets) + 2 ** 16) / boxes);
    if (waves > affordable || decay * radius > MOST_DECAY) return undefined;
    const nearest = { half, distance: 2 * half * (this.rules.separation + 1) };
    const order = this.order(nearest);
    // The phases themselves are uncertain by the rounding of kr.
    const noise = this.allowed(nearest, Math.max(job.tolerance, ROUNDING * Math.max(1, waves / 10)));
    const growth = Math.exp(decay * radius * (1 + this.spread));
    if (0.1 * Number.EPSILON * growth * Math.exp(-decay * nearest.distance) > noise * Math.sqrt(1 + waves))
      return undefined;
    if (basis.planes === 2 && order >= LEAST_DIAGONAL_ORDER && waves > 1) {
      const hankel = basis.sequence('singular', nearest.distance, 2 * order, Infinity);
      const largest = hankel.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
      if (4 * Number.EPSILON * growth * largest <= noise) return { order, diagonal: true };
    }
    return order <= HIGHEST_DENSE_ORDER ? { order, diagonal: false } : undefined;
  }

  private tailOrder(pairing: Pairing, radius: number, distance: number): number {
    const highest = Math.ceil(1.3 * this.basis.modulus * radius) + 120;
    const regular = this.basis.sequence('regular', radius, highest, radius);
    const singular = this.basis.sequence('singular', distance, highest, radius);
    const allowed = this.allowed(pairing);
    const size = (terms: Float64Array, n: number): number => Math.abs(terms[2 * n]) + Math.abs(terms[2 * n + 1]);
    let order = highest;
    for (let tail = 0; order > LEAST_ORDER; order--) {
      tail += 2 * size(regular, order) * size(singular, order) * this.amplification(pairing, order);
      if (tail > allowed) break;
    }
    return order;
  }
}

/** The orders of the levels that expansions can serve, which are the deepest ones; undefined for the others. */
export function levelOrders(
  { levelStart, rootHalf }: SumLayout['tree'],
  accuracy: Accuracy,
): (LevelOrder | undefined)[] {
  const orders = new Array<LevelOrder | undefined>(levelStart.length - 1).fill(undefined);
  for (let level = orders.length - 1; level >= 2; level--) {
    orders[level] = accuracy.level(rootHalf / 2 ** level, levelStart[level + 1] - levelStart[level]);
    if (!orders[level]) break;
  }
  return orders;
}
