// Solving a system through another that a preconditioner puts in its place.
import type { ApproximateInverse, Context, LinearOperator, LinearSolution, Recast } from '@huygens/core';
import { axpy, scaleVector } from '@huygens/numerics';
import { split } from '../vectors.ts';
import type { IterativeMethod } from './method.ts';
import { type Limits, type Outcome, shortOf, STAGNATED } from './restarts.ts';
import { solutionOf, solveIteratively } from './solve.ts';
import { Space } from './space.ts';

/** The two systems weigh residuals differently, so a further round asks this much more than is lacking. */
const MARGIN = 4;
/** A round that gains nothing is run again to this much less, in case the other residual is far the smaller. */
const DEEPER = 1e-4;
const DEEPEST = 1e-14;

interface Iteration {
  readonly method: IterativeMethod;
  readonly operator: LinearOperator;
  readonly recast: Recast;
  readonly precondition: ApproximateInverse;
}

/** Repeats the other system's solve on the given one's true residual, until that is small enough. */
async function solveOne(
  { method, operator, recast, precondition }: Iteration,
  b: Float64Array,
  x: Float64Array,
  limits: Limits,
  context: Context,
): Promise<Outcome> {
  const { workspace } = context;
  const space = new Space(workspace, operator);
  const sizeOfB = await space.norm(b);
  if (sizeOfB === 0) return { history: [], residual: 0 };
  const [g] = new Space(workspace, recast.operator).vectors(1);
  const history: number[] = [];
  // Every rank has these vectors whole, so the first round, which is usually the last, works in x and reads b itself.
  let r = b;
  for (let residual = 1, tolerance = limits.tolerance; ;) {
    await recast.reduce(r, g);
    const rest = { ...limits, tolerance, maxIterations: limits.maxIterations - history.length };
    const solved = await solveIteratively(method, recast.operator, precondition, g, 1, rest, context);
    for (const value of solved.history ?? []) history.push(value * residual);
    const [trial, left] = r === b ? [x, ...space.vectors(1)] : space.vectors(2);
    await recast.recover(solved.x, r, trial);
    workspace.free(solved.x);
    if (trial !== x) axpy(workspace, 1, x, trial);
    if (recast.residual) await recast.residual(trial, b, left);
    else {
      await operator.apply(trial, left, 1);
      scaleVector(workspace, -1, left);
      axpy(workspace, 1, b, left);
    }
    const [before, after] = [residual, (await space.norm(left)) / sizeOfB];
    const satisfied = limits.monitor !== undefined && solved.converged;
    const spent = [trial, r, left];
    if (after < before || satisfied) {
      x.set(trial);
      [r, residual] = [left, after];
    } else if (trial === x) x.fill(0);
    for (const vector of spent) if (![x, b, r].includes(vector)) workspace.free(vector);
    if (residual <= limits.tolerance || satisfied) return { history, residual };
    const stop = (how: string, mend: string): Outcome => ({
      history,
      residual,
      reason: shortOf(method.name, how, residual, limits.tolerance, mend),
    });
    const gained = after <= before / 2;
    if (history.length >= limits.maxIterations) {
      return stop(`ended its ${limits.maxIterations} iterations`, 'raise maxIterations, or try a direct solver');
    }
    if (!gained && solved.reason) return { history, residual, reason: solved.reason };
    if (!gained && (tolerance <= DEEPEST || (after < 2 * before && tolerance < DEEPER)))
      return stop('stagnated', STAGNATED);
    tolerance = Math.max(DEEPEST, gained ? limits.tolerance / (MARGIN * residual) : tolerance * DEEPER);
  }
}

export async function solveRecast(
  iteration: Iteration,
  b: Float64Array,
  count: number,
  limits: Limits,
  context: Context,
): Promise<LinearSolution> {
  const { operator } = iteration;
  const x = context.workspace.float64(count * new Space(context.workspace, operator).length);
  const solutions = split(operator, x, count);
  const outcomes: Outcome[] = [];
  for (const [index, side] of split(operator, b, count).entries()) {
    const outcome = context.workspace.scoped((workspace) =>
      solveOne(iteration, workspace.adopt(side), solutions[index], limits, { ...context, workspace }),
    );
    outcomes.push(await outcome);
  }
  return solutionOf(x, outcomes);
}
