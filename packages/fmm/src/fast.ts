import { type Evaluator, type ExpansionJob, InputError, type Kernel, type SumSize } from '@huygens/core';
import { checkRequest } from './checks.ts';
import { MOST_STORED_BYTES, storedBytesPerPair } from './stored-near.ts';
import { planTreeSum } from './tree-sum.ts';

/** Below this, rounding outweighs truncation. */
export const LEAST_TOLERANCE = 1e-15;

// What the tree, the lists and the sorting cost, for each source and each target.
const PLAN_SECONDS = 80e-9;
const APPLY_SECONDS = 8e-9;
const BYTES = 100;

export function whyNoExpansions({ name }: Kernel): string {
  return `the kernel ${name} has no multipole expansions`;
}

/** A forecast does not know the strengths, so it takes those of a combined layer. */
export function typicalJob({ kernel, sources, targets, tolerance, expansionOrder, hessian }: SumSize): ExpansionJob {
  return {
    sources,
    targets,
    charges: hessian || kernel.complex,
    dipoles: !hessian,
    derivatives: hessian ? 2 : 0,
    centreOrder: expansionOrder,
    tolerance,
  };
}

export function fastEvaluator(ownTolerance?: number): Evaluator {
  const toleranceFor = (asked: number): number => ownTolerance ?? Math.min(Math.max(asked, LEAST_TOLERANCE), 0.1);
  return {
    storesMatrix: false,
    assess(size) {
      const { kernel, sources, targets, diameter } = size;
      if (!kernel.expansions) return { refused: whyNoExpansions(kernel) };
      const job = typicalJob({ ...size, tolerance: toleranceFor(size.tolerance) });
      const own = kernel.expansions.forecast(job, diameter);
      const stored = size.hessian ? 0 : own.pairs * storedBytesPerPair(kernel, job);
      return {
        seconds: own.seconds + PLAN_SECONDS * (sources + targets),
        bytes: own.bytes + BYTES * (sources + targets) + (stored <= MOST_STORED_BYTES ? stored : 0),
        applySeconds: own.applySeconds + APPLY_SECONDS * (sources + targets),
      };
    },
    async plan(request, context) {
      checkRequest(request);
      const { kernel, tolerance } = request;
      if (!kernel.expansions) {
        throw new InputError(`The FMM cannot run: ${whyNoExpansions(kernel)}.`, {
          mend: 'Choose the evaluator dense.',
        });
      }
      return planTreeSum({ ...request, tolerance: toleranceFor(tolerance) }, kernel.expansions, context);
    },
    settings: (tolerance) => ({ tolerance: toleranceFor(tolerance) }),
  };
}
