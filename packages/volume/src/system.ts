// The linear system of one order, ready for any incident field.
import type { Context, LinearOperator, LinearSolution, PreparedSolver, Values } from '@huygens/core';
import { axpy, norm, type Workspace } from '@huygens/numerics';
import type { Engine, Work } from './choice.ts';
import { volumeOperator } from './operator.ts';
import type { Space } from './space.ts';
import { timesEach } from './vectors.ts';
import type { Integration } from './weights.ts';

/** One digit, which is enough for an error, and the least by which a guess is improved. */
const ROUGHLY = 0.1;

export interface Goal {
  readonly incident: Float64Array;
  readonly tolerance: number;
  readonly withError: boolean;
  /** A coarser solution, for an iterative solver to start from. */
  readonly guess?: Float64Array;
  /** The share of the guess's residual that may be left, if only its distance from the solution is wanted. */
  readonly share?: number;
}

export interface Solved extends Omit<LinearSolution, 'x'> {
  /** E at the nodes, outside the workspace. */
  readonly electric: Float64Array;
  /** What an inexact solver left out of it, roughly. */
  readonly error?: Float64Array;
}

export class System {
  private constructor(
    private readonly root: Float64Array,
    private readonly operator: LinearOperator,
    private readonly solver: PreparedSolver,
    private readonly workspace: Workspace,
  ) {}

  /** It lives in the context's workspace. */
  static async of(
    { scatterers: { kernel }, mesh, tolerances }: Work,
    { evaluator, tables, stored, approach }: Engine,
    rest: Omit<Integration, 'tolerance'> & { readonly space: Space; readonly contrast: Values },
    context: Context,
  ): Promise<System> {
    const sum = stored ? undefined : { evaluator: evaluator.create(), tolerance: tolerances.sum };
    const withMatrix = approach.needs.includes('matrix');
    const request = { ...rest, kernel, tables, sum, withMatrix, tolerance: tolerances.weights };
    const operator = await volumeOperator(request, context);
    const solver = await approach.prepare(operator, tolerances.solver, context);
    return new System(mesh.share.map(Math.sqrt), operator, solver, context.workspace);
  }

  solve({ incident, tolerance, withError, guess, share = 0 }: Goal): Promise<Solved> {
    const [weights, inverses] = [{ re: this.root }, { re: this.root.map((value) => 1 / value) }];
    return this.workspace.scoped(async (scratch) => {
      const b = scratch.copy(timesEach(weights, incident));
      const x = guess ? scratch.copy(timesEach(weights, guess)) : scratch.float64(b.length);
      const start = guess ? await this.residual(x, b, scratch) : b;
      const ratio = norm(scratch, start) / norm(scratch, b) || 1;
      const wanted = guess && Math.min(ROUGHLY, Math.max(share, tolerance / ratio));
      const { x: step, ...outcome } = await this.invert(start, wanted, scratch);
      axpy(scratch, 1, step, x);
      const solved = {
        ...outcome,
        residual: outcome.residual && outcome.residual * ratio,
        electric: timesEach(inverses, x),
      };
      if (!withError || !solved.residual) return solved;
      const error = await this.invert(await this.residual(x, b, scratch), ROUGHLY, scratch);
      return { ...solved, error: timesEach(inverses, error.x) };
    });
  }

  private async residual(x: Float64Array, b: Float64Array, scratch: Workspace): Promise<Float64Array> {
    const [product, residual] = [scratch.float64(b.length), scratch.copy(b)];
    await this.operator.apply(x, product, 1);
    axpy(scratch, -1, product, residual);
    return residual;
  }

  /** Moves the solution to `scratch`: the solver would keep one for each right-hand side. */
  private async invert(b: Float64Array, tolerance: number | undefined, scratch: Workspace): Promise<LinearSolution> {
    const { workspace } = this;
    const room = workspace.freeBytes;
    const solved = await this.solver.solve(b, 1, tolerance);
    const isNew = room - workspace.freeBytes >= solved.x.byteLength && workspace.owns(solved.x);
    const x = scratch.copy(solved.x);
    if (isNew) workspace.free(solved.x);
    return { ...solved, x };
  }
}
