import type { Context, LinearSolution, PreparedSolver } from '@huygens/core';
import { axpy, type Workspace } from '@huygens/numerics';
import type { Engine } from './choice/engines.ts';
import { buildOperator, type OperatorRequest, type SystemOperator } from './system/operator.ts';

/** The error that a residual stands for is wanted to one digit. */
export const ERROR_RESIDUAL = 0.1;

export interface Solved extends Omit<LinearSolution, 'x'> {
  /** With the intermediate densities, outside the workspace. */
  readonly solution: Float64Array;
  /** What an inexact solver left out of it, roughly. */
  readonly error?: Float64Array;
  /** How many the solver saw, if the system was reduced. */
  readonly unknowns?: number;
}

async function errorOf(
  operator: SystemOperator,
  solver: PreparedSolver,
  b: Float64Array,
  x: Float64Array,
  workspace: Workspace,
): Promise<Float64Array> {
  const residual = workspace.float64(b.length);
  await operator.apply(x, residual, 1);
  axpy(workspace, -1, b, residual);
  return operator.complete((await solver.solve(residual, 1, ERROR_RESIDUAL)).x);
}

/** Builds the operator, solves, and gives its memory back. */
export function solveSystem(
  request: Omit<OperatorRequest, 'evaluator' | 'needs'>,
  { evaluator, approach }: Engine,
  { data, tolerance, withError }: { data: Float64Array; tolerance: number; withError: boolean },
  context: Context,
): Promise<Solved> {
  return context.workspace.scoped(async (workspace) => {
    const scoped = { ...context, workspace };
    const { size, width } = request.numbering;
    const all = workspace.copy(data);
    const driven = data.subarray(width * size).some((value) => value !== 0);
    const operator = await buildOperator(
      { ...request, evaluator: evaluator.made, needs: approach.needs, data: driven ? all : undefined },
      scoped,
    );
    const solver = await approach.prepare(operator, tolerance, scoped);
    const b = all.subarray(0, width * size);
    const { x, ...outcome } = await solver.solve(b, 1);
    const solution = await operator.complete(x);
    for (let at = b.length; at < all.length; at++) solution[at] -= all[at];
    const inexact = withError && outcome.residual !== undefined && outcome.residual > 0;
    return { ...outcome, solution, error: inexact ? await errorOf(operator, solver, b, x, workspace) : undefined };
  });
}
