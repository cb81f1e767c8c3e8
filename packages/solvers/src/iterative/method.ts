// An iterative method gives only its recurrence. Restarts and the check of the true residual are common to all.
import type { ApproximateInverse } from '@huygens/core';
import type { Space } from './space.ts';

/** It yields each vector whose product with the operator it needs, and may overwrite the product that it is given. */
export type Steps<Outcome> = AsyncGenerator<Float64Array, Outcome, Float64Array>;

export interface Cycle {
  /** The right-hand side, of size 1. It may be overwritten. */
  readonly r: Float64Array;
  /** Zero at first. The solution goes here. */
  readonly x: Float64Array;
  /** The residual to reach. */
  readonly goal: number;
  /**
   * Counts a step, given the residual by the recurrence, and says whether the cycle must end.
   * `update` brings x up to date, if the method does not do so at each step.
   */
  step(residual: number, update?: () => Promise<void>): Promise<boolean>;
}

/** 'exhausted' if the recurrence has no more to give, 'cut' if it could go on, or why it cannot work, with the mend. */
export type Ending = 'exhausted' | 'cut' | { readonly how: string; readonly mend: string };

export interface Setting {
  readonly space: Space;
  readonly precondition: ApproximateInverse;
  /** The most basis vectors that may be kept. */
  readonly restart: number;
}

export interface IterativeMethod {
  /** As messages call it. */
  readonly name: string;
  /** Whether it keeps a vector for each step, and so restarts. */
  readonly keepsBasis?: boolean;
  /** Allocates what all the cycles of one solve share. */
  begin(setting: Setting): (cycle: Cycle) => Steps<Ending>;
}
