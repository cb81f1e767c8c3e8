import type { Context, LinearSolution, PreparedSolver } from '@huygens/core';
import { axpy, norm, type Workspace } from '@huygens/numerics';
import type { Engine } from './choice/engines.ts';
import { buildOperator, type OperatorRequest, type SystemOperator } from './system/operator.ts';

/** The error that a residual stands for is wanted to one digit. */
export const ERROR_RESIDUAL = 0.1;

export type SystemRequest = Omit<OperatorRequest, 'evaluator' | 'needs'>;

export interface Solved extends Omit<LinearSolution, 'x'> {
  /** With the intermediate densities, outside the workspace. */
  readonly solution: Float64Array;
  /** What an inexact solver left out of it, roughly. */
  readonly error?: Float64Array;
  /** How many the solver saw, if the system was reduced. */
  readonly unknowns?: number;
}

export interface Goal {
  /** The right-hand side, followed by the data of the intermediate densities. */
  readonly data: Float64Array;
  readonly tolerance: number;
  readonly withError: boolean;
  /** A coarser solution, for an iterative solver to start from. */
  readonly guess?: Float64Array;
}

/** An operator with its solver. Both live in the workspace of the context that they were prepared in. */
export class PreparedSystem {
  constructor(
    private readonly operator: SystemOperator,
    private readonly solver: PreparedSolver,
    private readonly workspace: Workspace,
  ) {}

  static async of(
    request: SystemRequest,
    { evaluator, approach }: Engine,
    tolerance: number,
    context: Context,
  ): Promise<PreparedSystem> {
    const operator = await buildOperator({ ...request, evaluator: evaluator.made, needs: approach.needs }, context);
    return new PreparedSystem(operator, await approach.prepare(operator, tolerance, context), context.workspace);
  }

  /** For a `reusable` operator. It leaves nothing in the workspace. */
  solve(goal: Goal): Promise<Solved> {
    const { data } = goal;
    return this.workspace.scoped(async (scratch) => {
      const all = scratch.copy(data);
      if (drivesIntermediates(data, this.length)) await this.operator.substitute(all);
      return this.solveSubstituted(all, goal, scratch);
    });
  }

  /** For data that drive no intermediate densities. They share each pass over the operator, and one outcome. */
  solveTogether(sides: readonly Float64Array[], withError: boolean): Promise<Solved[]> {
    const { operator, length } = this;
    const completed = async (x: Float64Array): Promise<Float64Array[]> => {
      const all: Float64Array[] = [];
      for (let at = 0; at < x.length; at += length) all.push(await operator.complete(x.subarray(at, at + length)));
      return all;
    };
    return this.workspace.scoped(async (scratch) => {
      const b = scratch.float64(sides.length * length);
      sides.forEach((side, index) => b.set(side, index * length));
      const { x, ...outcome } = await this.invert(b, scratch);
      const errors = withError && outcome.residual ? await completed(await this.errorOf(x, b, scratch)) : [];
      return (await completed(x)).map((solution, index) => ({ ...outcome, solution, error: errors[index] }));
    });
  }

  async solveSubstituted(
    all: Float64Array,
    { withError, guess, tolerance }: Goal,
    scratch: Workspace,
  ): Promise<Solved> {
    const { operator } = this;
    const b = all.subarray(0, this.length);
    const { x, ...outcome } = await (guess ? this.improve(guess, b, tolerance, scratch) : this.invert(b, scratch));
    const solution = await operator.complete(x);
    for (let at = b.length; at < all.length; at++) solution[at] -= all[at];
    if (!withError || !outcome.residual) return { ...outcome, solution };
    return { ...outcome, solution, error: await operator.complete(await this.errorOf(x, b, scratch)) };
  }

  private async errorOf(x: Float64Array, b: Float64Array, scratch: Workspace): Promise<Float64Array> {
    const residual = scratch.float64(b.length);
    await this.operator.apply(x, residual, b.length / this.length);
    axpy(scratch, -1, b, residual);
    return (await this.invert(residual, scratch, ERROR_RESIDUAL)).x;
  }

  private get length(): number {
    return this.operator.size * (this.operator.complex ? 2 : 1);
  }

  /** Solves for what a guess lacks, and by one digit at least, so that the answer is never just the guess again. */
  private async improve(
    guess: Float64Array,
    b: Float64Array,
    tolerance: number,
    scratch: Workspace,
  ): Promise<LinearSolution> {
    const start = scratch.copy(guess.subarray(0, b.length));
    const excess = scratch.float64(b.length);
    await this.operator.apply(start, excess, 1);
    axpy(scratch, -1, b, excess);
    const share = norm(scratch, excess) / norm(scratch, b);
    if (!(share > 0 && share < 1)) return this.invert(b, scratch);
    const solved = await this.invert(excess, scratch, Math.min(ERROR_RESIDUAL, tolerance / share));
    axpy(scratch, -1, solved.x, start);
    return { ...solved, x: start, residual: solved.residual && solved.residual * share };
  }

  /** Moves the solution to `scratch`: the solver would keep one for each right-hand side. */
  private async invert(b: Float64Array, scratch: Workspace, tolerance?: number): Promise<LinearSolution> {
    const { workspace } = this;
    const room = workspace.freeBytes;
    const solved = await this.solver.solve(b, b.length / this.length, tolerance);
    const isNew = room - workspace.freeBytes >= solved.x.byteLength && workspace.owns(solved.x);
    const x = scratch.copy(solved.x);
    if (isNew) workspace.free(solved.x);
    return { ...solved, x };
  }
}

function drivesIntermediates(data: Float64Array, length: number): boolean {
  return data.subarray(length).some((value) => value !== 0);
}

/** Builds the operator, solves, and gives its memory back. */
export function solveSystem(request: SystemRequest, engine: Engine, goal: Goal, context: Context): Promise<Solved> {
  const { data, tolerance } = goal;
  return context.workspace.scoped(async (workspace) => {
    const { size, width } = request.numbering;
    const all = workspace.copy(data);
    const driven = { ...request, data: drivesIntermediates(data, width * size) ? all : undefined };
    const prepared = await PreparedSystem.of(driven, engine, tolerance, { ...context, workspace });
    return prepared.solveSubstituted(all, goal, workspace);
  });
}

/** An automatic residual is set with a margin: a solver that stalls within it has not failed, and the estimate will tell. */
export function failureOf(
  { converged, reason, residual }: Solved,
  { solver }: Engine,
  tolerance: number,
  fragile?: string,
): string | undefined {
  const withinMargin =
    residual !== undefined && solver.settings.tolerance === undefined && residual <= Math.max(tolerance, 1e-12);
  if (converged || withinMargin) return undefined;
  return `${reason?.replace(/\.$/, '') ?? `${solver.type} did not converge`}${fragile ? `; ${fragile}` : ''}`;
}
