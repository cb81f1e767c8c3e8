import type { BoundarySystem, Nodes } from '@huygens/core';
import { onNodes } from '@huygens/core/internal';
import { type Complex, magnitude, plus, times, type Workspace } from '@huygens/numerics';
import { integral } from './sums.ts';

/** The share of ∫|f| by which the first rule is assumed to err. */
const FIRST_ERROR = 0.05;

/** Lets a system test its data on ever better rules, whose error is judged by how the integrals change. */
export function dataChecker(
  system: Pick<BoundarySystem, 'checkData'>,
): (nodes: Omit<Nodes, 'spacing'>, workspace: Workspace) => void {
  const earlier: Complex[] = [];
  return (nodes, workspace) => {
    let index = 0;
    system.checkData?.((integrand) => {
      const values = onNodes(nodes, integrand, workspace);
      const sum = integral(nodes, values);
      const absolute = integral(nodes, { re: values.re.map((re, node) => Math.hypot(re, values.im?.[node] ?? 0)) }).re;
      const error = earlier[index] ? 10 * magnitude(plus(sum, times(-1, earlier[index]))) : FIRST_ERROR * absolute;
      earlier[index++] = sum;
      return { sum, absolute, error };
    });
  };
}
