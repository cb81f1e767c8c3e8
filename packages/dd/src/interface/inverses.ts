// Two ways to sum a wave's round trips between two subdomains.
import type { Context } from '@huygens/core';
import { axpy, copyMatrix, gemm, type Matrix, norm, scaleVector, zeroMatrix } from '@huygens/numerics';
import { addToDiagonal, identity, solveEach } from './matrices.ts';

/** b = (I - P)⁻¹ b. It may destroy P, and returns why it failed if it did. */
export type RoundTrips = (p: Matrix, b: Matrix, context: Context) => Promise<string | undefined>;

/** Beyond a power of this size, the sum holds nothing of the inverse but rounding. */
const DIVERGED = 1e12;
const MOST_TERMS = 2 ** 30 - 1;

export const byLu: RoundTrips = async (p, b, context) => {
  scaleVector(context.workspace, -1, p.data);
  addToDiagonal(p, 1);
  const regular = await solveEach([{ a: p, b }], 'merging subdomains', context);
  return regular ? undefined : 'the interface between two subdomains is singular; try elimination: none';
};

/**
 * The sum of the powers of P from 0 to `terms`, (4.13), by repeated doubling. P has norm 1, and on a mesh perhaps a
 * little more; so with no count given, the sum runs until the powers vanish or begin to grow.
 */
export function byNeumannSeries(terms?: number): RoundTrips {
  return (p, b, context) =>
    context.workspace.scoped(async (workspace) => {
      const blank = (): Matrix => zeroMatrix(workspace, p.rows, p.rows, true);
      const [sum, power, product] = [identity(workspace, p.rows), blank(), blank()];
      const multiplyPower = (factor: Matrix): void => {
        gemm(workspace, power, factor, product);
        copyMatrix(workspace, product, power);
      };
      copyMatrix(workspace, p, power);
      const limit = terms ? DIVERGED : norm(workspace, p.data);
      for (const digit of ((terms ?? MOST_TERMS) + 1).toString(2).slice(1)) {
        const size = norm(workspace, power.data);
        if (size < Number.EPSILON || size > limit) break;
        gemm(workspace, power, sum, product);
        axpy(workspace, 1, product.data, sum.data);
        multiplyPower(power);
        await context.checkpoint('merging subdomains');
        if (digit === '0') continue;
        axpy(workspace, 1, power.data, sum.data);
        multiplyPower(p);
      }
      if (!(norm(workspace, power.data) < DIVERGED))
        return 'the Neumann series diverges; take fewer terms, or elimination: lu';
      gemm(workspace, sum, { ...b, data: workspace.copy(b.data) }, b);
      return undefined;
    });
}
