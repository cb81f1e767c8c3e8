// The direct sum for a family of kernels that has no expansions: entry by entry.
import { addScaled, type Context, type Samples, type Summation, type SumRequest } from '@huygens/core';
import { familyOf, summedRows } from '@huygens/core/internal';
import { checkStrengths } from './checks.ts';
import { planEntrySum } from './entry-sum.ts';

function added(a: Samples, b: Samples): Samples {
  return {
    value: addScaled(a.value, 1, b.value),
    gradient: a.gradient?.map((part, axis) => addScaled(part, 1, b.gradient![axis])),
  };
}

export function planFamilySum(request: SumRequest, context: Context): Summation {
  const { components } = familyOf(request.kernel);
  const rows = summedRows(request.kernel, request.gradient).map((kernels, row) => {
    const gradient = request.gradient && row < components;
    return kernels.map((kernel) =>
      planEntrySum({ ...request, kernel: { ...kernel, member: undefined }, gradient }, context),
    );
  });
  return {
    async apply(strengths) {
      checkStrengths(request, strengths);
      const results: Samples[] = [];
      for (const sums of rows) {
        const terms: Samples[] = [];
        for (const [column, sum] of sums.entries()) terms.push(...(await sum.apply([strengths[column]])));
        results.push(terms.reduce(added));
      }
      return results;
    },
  };
}
