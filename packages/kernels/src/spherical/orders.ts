// Orders from the tolerance, for the worst places of a source and a target. Lengths are in radii of a box.
import type { ExpansionJob } from '@huygens/core';
import { type Complex, magnitude, times } from '@huygens/numerics';
import { regularSequence, singularSequence } from './radial.ts';

export const WIDTH = 2 / Math.sqrt(3);
const NEAREST = [2, 0, 0];
const LEAST_ORDER = 3;
export const HIGHEST_ORDER = 140;
/** Terms below this, relative to the kernel, are lost in its rounding. */
const LEAST_TERM = 3e-16;
/** Rounding may add this much, whatever the tolerance. */
const ROUNDING = 1e-13;
/** The recurrences of the shifts lose a factor of about exp(LOSS × |κ|). */
const LOSS = 0.19;
/** A level's propagating waves for each point; with more, its boxes are too sparse for their size in wavelengths. */
const MOST_WAVES_PER_POINT = 6;
/** The most that closer pairs are trusted to outweigh those of list 2. */
const MOST_CREDIT = 16;

/** The boxes of one level. */
export class BoxAccuracy {
  readonly kappa: Complex;
  private readonly closest: number;
  private readonly credit: number;
  private regular?: number[];

  /** Errors are relative to the kernel at the distance `closest`, where it decays. */
  constructor(
    wavenumber: Complex,
    private readonly job: ExpansionJob,
    readonly radius: number,
    closest: number,
  ) {
    const kappa = times(wavenumber, radius);
    // Boxes that cannot tell k from 0 all share their shifts.
    this.kappa = magnitude(kappa) < job.tolerance / 1000 ? times(0, kappa) : kappa;
    this.closest = closest / radius;
    this.credit = Math.min(MOST_CREDIT, Math.max(1, WIDTH / this.closest));
  }

  /** Undefined if expansions cannot serve so many boxes of this size. */
  levelOrder(boxes: number): number | undefined {
    const { job, kappa } = this;
    const waves = magnitude(kappa);
    if (waves ** 2 * boxes > MOST_WAVES_PER_POINT * (job.sources + job.targets) + 2 ** 15) return undefined;
    const noise = Number.EPSILON * Math.exp(LOSS * waves + kappa.im * (2 - 2 * WIDTH));
    if (!(noise <= Math.max(job.tolerance, ROUNDING) * this.decayAt(2 * WIDTH))) return undefined;
    const order = waves < HIGHEST_ORDER ? this.order(NEAREST) : Infinity;
    return order < HIGHEST_ORDER ? order : undefined;
  }

  /**
   * For boxes so many widths apart along each axis. One error is the tail of the series of a corner, at the nearest
   * point of the other box. The other is the last term that joins two corners, which falls more slowly between close
   * boxes. It needs both points at their corners, so it is measured against closer pairs if there are any.
   */
  order(steps: readonly number[]): number {
    const { kappa, job, credit } = this;
    const gaps = steps.map((step) => WIDTH * Math.max(0, step - 0.5));
    const [near, distance] = [Math.hypot(...gaps), WIDTH * Math.hypot(...steps)];
    const regular = (this.regular ??= regularSequence(kappa, 1, HIGHEST_ORDER).map(magnitude));
    const atGap = singularSequence(kappa, near, HIGHEST_ORDER);
    const atCentre = singularSequence(kappa, distance, 2 * HIGHEST_ORDER);
    const [gapSine, centreSine] = [gaps, steps].map(sineFromDiagonal);
    const size = (0.6 * this.decayAt(distance)) / near;
    const modulus = magnitude(kappa);
    const derivatives = Number(job.dipoles) + job.derivatives;
    let order = HIGHEST_ORDER;
    for (let tail = 0; order > LEAST_ORDER; order--) {
      tail += regular[order] * magnitude(atGap[order]) * legendreBound(order, gapSine);
      const binomial = 4 ** order / Math.sqrt(Math.PI * order);
      const corners =
        regular[order] ** 2 * binomial * magnitude(atCentre[2 * order]) * legendreBound(2 * order, centreSine);
      // How much more a derivative raises this term than it raises the largest result.
      const gain = Math.max(1, Math.max(order, modulus) / Math.max(Math.sqrt(credit) / near, modulus));
      const allowed = size * Math.max(job.tolerance / gain ** derivatives, LEAST_TERM);
      if (!(tail + (2 * corners) / credit <= allowed)) break;
    }
    return order;
  }

  private decayAt(distance: number): number {
    return Math.exp(-this.kappa.im * Math.min(this.closest, distance + 2));
  }
}

/** Of the angle to the nearest corner. */
function sineFromDiagonal([x, y, z]: readonly number[]): number {
  return Math.sqrt(Math.max(0, 1 - (x + y + z) ** 2 / (3 * (x * x + y * y + z * z))));
}

/** Bernstein's bound on a Legendre polynomial (DLMF 18.14.7). */
function legendreBound(n: number, sine: number): number {
  return Math.min(1, Math.sqrt(2 / (Math.PI * n * sine)));
}
