import { type BoundaryRule, type Context, isRefusal, type Reduction } from '@huygens/core';
import { axpy } from '@huygens/numerics';
import type { Engine } from './choice/engines.ts';
import { ERROR_RESIDUAL, type Solved } from './solve-system.ts';
import type { Numbering } from './system/numbering.ts';

/** Solves a system through its own reduction, and gives the memory back. */
export function solveReduced(
  reduction: Reduction,
  { numbering, rule }: { readonly numbering: Numbering; readonly rule: BoundaryRule },
  { approach }: Engine,
  { tolerance, withError }: { readonly tolerance: number; readonly withError: boolean },
  context: Context,
): Promise<Solved> {
  return context.workspace.scoped(async (workspace) => {
    const scoped = { ...context, workspace };
    const reduced = await reduction.reduce(rule, approach.needs, scoped);
    if (isRefusal(reduced)) return { converged: false, reason: reduced.refused, solution: numbering.vector([]) };
    const { operator, data } = reduced;
    const solver = await approach.prepare(operator, tolerance, scoped);
    const { x, ...outcome } = await solver.solve(data, 1);
    const solved = { ...outcome, unknowns: operator.size, solution: numbering.vector(reduced.densities(x)) };
    if (!withError || !(reduced.exact || outcome.residual)) return solved;

    const exact = (await reduced.exact?.()) ?? reduced;
    if (isRefusal(exact)) return { ...solved, converged: false, residual: undefined, reason: exact.refused };
    const residual = workspace.float64(data.length);
    await exact.operator.apply(x, residual, 1);
    axpy(workspace, -1, exact.data, residual);
    axpy(workspace, -1, (await solver.solve(residual, 1, ERROR_RESIDUAL)).x, x);
    const better = numbering.vector(exact.densities(x));
    return { ...solved, error: solved.solution.map((value, at) => value - better[at]) };
  });
}
