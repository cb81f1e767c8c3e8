import type { ApproximateInverse, Context, LinearOperator, LinearSolution } from '@huygens/core';
import { largest, split } from '../vectors.ts';
import { chunkOf } from './arnoldi.ts';
import type { IterativeMethod } from './method.ts';
import { type Limits, type Outcome, restarts, type Run } from './restarts.ts';
import { Space } from './space.ts';

/** Right-hand sides advance together, since operators are faster on several vectors at once. */
const MOST_TOGETHER = 8;
/** They do so only while each has room for a basis of this size. */
const AMPLE_BASIS = 500;
/** The operator and the preconditioner need the rest. */
const SHARE_OF_FREE_MEMORY = 0.6;
/** What a solve keeps beside any basis, at most. */
export const WORKING_VECTORS = 8;

/** Runs the systems side by side, with one call of the operator for each step of them all. */
async function solveTogether(
  method: IterativeMethod,
  operator: LinearOperator,
  runs: readonly Run[],
  limits: Limits,
  report: (fraction: number) => Promise<void>,
): Promise<Outcome[]> {
  const { workspace, length } = runs[0].space;
  const [vectors, products] = [0, 1].map(() => workspace.float64(runs.length * length));
  const outcomes: Outcome[] = [];
  let running = runs.map((run, index) => ({ index, steps: restarts(method, run, limits) }));
  for (;;) {
    const answers = split(operator, products, running.length);
    const waiting: typeof running = [];
    for (const [place, entry] of running.entries()) {
      const { done, value } = await entry.steps.next(answers[place]);
      if (done) outcomes[entry.index] = value;
      else vectors.set(value, length * (waiting.push(entry) - 1));
    }
    running = waiting;
    if (running.length === 0) return outcomes;
    const worst = largest(running.map(({ index }) => runs[index].history.at(-1) ?? 1));
    await report(worst < 1 ? Math.min(1, Math.log(worst) / Math.log(limits.tolerance)) || 0 : 0);
    const used = running.length * length;
    await operator.apply(vectors.subarray(0, used), products.subarray(0, used), running.length);
  }
}

/** How many right-hand sides go together, and how long their bases may grow, alike on every rank. */
async function shareMemory(
  space: Space,
  longest: number,
  count: number,
): Promise<{ together: number; restart: number }> {
  const own = (SHARE_OF_FREE_MEMORY * space.workspace.freeBytes) / (8 * space.length);
  const room = Math.min(...(await space.each(own)));
  const spare = Math.max(...(await space.each(chunkOf(8 * space.length))));
  const fitting = Math.floor(room / (Math.min(longest, AMPLE_BASIS) + spare + WORKING_VECTORS));
  const together = Math.max(1, Math.min(count, MOST_TOGETHER, fitting));
  return { together, restart: Math.min(longest, Math.max(WORKING_VECTORS, Math.floor(room / together) - spare) - 1) };
}

export function solutionOf(x: Float64Array, outcomes: readonly Outcome[]): LinearSolution {
  const failures = outcomes.filter(({ reason }) => reason !== undefined).sort((a, b) => b.residual - a.residual);
  return {
    x,
    converged: failures.length === 0,
    ...(failures.length > 0 && { reason: failures[0].reason }),
    iterations: largest(outcomes.map(({ history }) => history.length)),
    residual: largest(outcomes.map(({ residual }) => residual)),
    history: outcomes.at(-1)?.history,
  };
}

/** Solves from a zero guess. `iterations` is the largest number of steps that any right-hand side took. */
export async function solveIteratively(
  method: IterativeMethod,
  operator: LinearOperator,
  precondition: ApproximateInverse,
  b: Float64Array,
  count: number,
  limits: Limits,
  context: Context,
): Promise<LinearSolution> {
  const { workspace } = context;
  const whole = new Space(workspace, operator);
  const x = workspace.float64(count * whole.length);
  const [sides, solutions] = [split(operator, b, count), split(operator, x, count)];
  const [dimension] = await whole.total(Float64Array.of(operator.size));
  const longest = method.keepsBasis ? Math.min(limits.restart ?? Infinity, limits.maxIterations, dimension) : 0;
  const { together, restart } = await shareMemory(whole, longest, count);
  if (limits.restart !== undefined && restart < longest) {
    context.warn(`${method.name} restarts after ${restart} steps and not ${limits.restart}: memory holds no more.`);
  }

  const outcomes: Outcome[] = [];
  for (let first = 0; first < count; first += together) {
    await workspace.scoped(async (scratch) => {
      const setting = { space: new Space(scratch, operator), precondition, restart, dimension };
      const runs = sides
        .slice(first, first + together)
        .map((side, index): Run => ({ ...setting, b: scratch.adopt(side), x: solutions[first + index], history: [] }));
      const report = (fraction: number): Promise<void> =>
        context.checkpoint('iterating', (first + fraction * runs.length) / count);
      outcomes.push(...(await solveTogether(method, operator, runs, limits, report)));
    });
  }
  return solutionOf(x, outcomes);
}
