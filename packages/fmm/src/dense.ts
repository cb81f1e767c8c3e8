import type { Evaluator } from '@huygens/core';
import { checkRequest } from './checks.ts';
import { planEntrySum } from './entry-sum.ts';
import { planTreeSum } from './tree-sum.ts';

export const denseEvaluator: Evaluator = {
  storesMatrix: true,
  assess({ kernel, sources, targets, expansionOrder }) {
    if (expansionOrder !== undefined && !kernel.fillExpanded) {
      return { refused: `the kernel ${kernel.name} has no local expansions` };
    }
    const oscillates = kernel.wavenumber.re !== 0 || kernel.wavenumber.im !== 0;
    const pair = (oscillates ? 15e-9 : 3e-9) * (1 + (expansionOrder ?? 0) / 3);
    return { seconds: 1e-5, bytes: 2 ** 20 + 64 * (sources + targets), applySeconds: 5e-5 + pair * sources * targets };
  },
  async plan(request, context) {
    checkRequest(request);
    const { expansions } = request.kernel;
    return expansions && !request.centres
      ? planTreeSum(request, expansions, context, true)
      : planEntrySum(request, context);
  },
  settings: () => ({}),
};
