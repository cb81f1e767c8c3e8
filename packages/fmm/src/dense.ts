import type { Evaluator, Kernel } from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import { checkRequest } from './checks.ts';
import { planEntrySum } from './entry-sum.ts';
import { planFamilySum } from './family-sum.ts';
import { typicalJob } from './fast.ts';
import { planTreeSum } from './tree-sum.ts';

/** From this many pairs on, the near field of a kernel's expansions repays its longer planning. */
const MANY_PAIRS = 50_000;

/** What an entry of the stock kernels costs, and an order more of one that is expanded. */
function entrySeconds({ wavenumber, complex }: Kernel, order: number | undefined): number {
  const plain = magnitude(wavenumber) > 0 ? 9e-9 : 2.7e-9;
  return order === undefined ? plain : plain + (order + 1) * (complex ? 3e-9 : 1.6e-9);
}

export const denseEvaluator: Evaluator = {
  storesMatrix: true,
  assess(size) {
    const { kernel, sources, targets, expansionOrder } = size;
    if (expansionOrder !== undefined && !kernel.fillExpanded) {
      return { refused: `the kernel ${kernel.name} has no local expansions` };
    }
    const pairs = sources * targets;
    const tuned = expansionOrder === undefined && pairs >= MANY_PAIRS ? kernel.expansions : undefined;
    const pairSeconds = tuned?.secondsPerPair(typicalJob(size)) ?? entrySeconds(kernel, expansionOrder);
    return {
      seconds: (tuned ? 2e-4 : 1e-5) + 15e-9 * (sources + targets),
      bytes: 6e5 + 80 * (sources + targets),
      applySeconds: 3e-5 + 10e-9 * (sources + targets) + pairs * pairSeconds,
    };
  },
  async plan(request, context) {
    checkRequest(request);
    const { kernel, sources, targets, centres } = request;
    if (kernel.member)
      return kernel.expansions
        ? planTreeSum(request, kernel.expansions, context, true)
        : planFamilySum(request, context);
    const repays = request.hessian || (!centres && sources.count * targets.count >= MANY_PAIRS);
    const tuned = repays ? kernel.expansions : undefined;
    return tuned ? planTreeSum(request, tuned, context, true) : planEntrySum(request, context);
  },
  settings: () => ({}),
};
