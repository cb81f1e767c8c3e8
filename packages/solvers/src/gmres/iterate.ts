import type { ApproximateInverse, Context, LinearOperator, LinearSolution } from '@huygens/core';
import { axpy, norm, widthOf, type Workspace } from '@huygens/numerics';
import { largest, split, toResidual } from '../vectors.ts';
import { Arnoldi, CHUNK } from './arnoldi.ts';

/** Right-hand sides advance together, since operators are faster on several vectors at once. */
const MOST_TOGETHER = 8;
/** They do so only while each has room for a basis of this size. */
const AMPLE_BASIS = 500;
/** The operator and the preconditioner need the rest. */
const SHARE_OF_FREE_MEMORY = 0.6;
const STEPS_BETWEEN_FLOOR_CHECKS = 8;

export const STAGNATED = 'rounding allows no less, or the system is singular; try a looser tolerance';

export interface Limits {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly restart?: number;
}

interface Outcome {
  readonly iterations: number;
  readonly residual: number;
  readonly reason?: string;
}

/** A vector that awaits its product with the operator, and the relative residual so far. */
interface Request {
  readonly vector: Float64Array;
  readonly residual: number;
}

interface System {
  readonly operator: LinearOperator;
  readonly precondition: ApproximateInverse;
  readonly b: Float64Array;
  /** Zero at first, and then the best solution so far. */
  readonly x: Float64Array;
}

/** Right-preconditioned GMRES for one right-hand side. It yields each vector that it needs the product of. */
async function* iterate(
  { operator, precondition, b, x }: System,
  { tolerance, maxIterations, restart }: Required<Limits>,
  workspace: Workspace,
): AsyncGenerator<Request, Outcome, Float64Array> {
  const sizeOfB = norm(workspace, b);
  if (sizeOfB === 0) return { iterations: 0, residual: 0 };
  if (!Number.isFinite(sizeOfB))
    return { iterations: 0, residual: Infinity, reason: 'the right-hand side is not finite' };
  const arnoldi = new Arnoldi(workspace, operator.size, operator.complex, restart);
  const [trial, combination] = [workspace.float64(b.length), workspace.float64(b.length)];
  let scale = arnoldi.start(b);
  let [iterations, residual, refining] = [0, 1, false];
  for (;;) {
    // Once the recurrence has parted from the true residual, short cycles show whether anything is left to gain.
    const wanted = tolerance / residual;
    const goal = refining ? Math.max(Math.min(wanted, 1 / 4), 1e-3) : Math.max(wanted, Number.EPSILON);
    let exhausted = false;
    while (!exhausted && arnoldi.steps < restart && iterations < maxIterations) {
      await precondition(arnoldi.latest, trial);
      const product = yield { vector: trial, residual: residual * arnoldi.reduction };
      if (!Number.isFinite(norm(workspace, product))) {
        return { iterations, residual, reason: 'the operator or its preconditioner gave values that are not finite' };
      }
      iterations++;
      exhausted =
        !arnoldi.extend(product) ||
        arnoldi.reduction <= goal ||
        (arnoldi.steps % STEPS_BETWEEN_FLOOR_CHECKS === 0 && arnoldi.reduction <= arnoldi.floor() / 4);
    }
    exhausted ||= arnoldi.steps === operator.size;

    arnoldi.combine(scale, combination);
    await precondition(combination, trial);
    axpy(workspace, 1, x, trial);
    const product = yield { vector: trial, residual: residual * arnoldi.reduction };
    const before = residual;
    const after = toResidual(workspace, product, b);
    if (after < before) {
      x.set(trial);
      residual = after;
    }
    if (residual <= tolerance) return { iterations, residual };
    const stop = (how: string, mend: string): Outcome => {
      const reached = `a residual of ${residual.toExponential(1)}, above ${tolerance.toExponential(1)}`;
      return { iterations, residual, reason: `GMRES ${how} at ${reached}: ${mend}` };
    };
    if (exhausted && after > before / 2) {
      return stop('stagnated', STAGNATED);
    }
    if (iterations >= maxIterations) {
      return stop(
        `ended its ${maxIterations} iterations`,
        'raise maxIterations, or try a preconditioner or a direct solver',
      );
    }
    if (after > 0.9999 * before) {
      return stop('stagnated', `${restart} steps between restarts are too few; raise restart, or try a preconditioner`);
    }
    refining = exhausted;
    scale = -arnoldi.start(product);
  }
}

/** Runs the systems side by side, with one call of the operator for each step of them all. */
async function solveTogether(
  systems: readonly System[],
  limits: Required<Limits>,
  workspace: Workspace,
  report: (fraction: number) => Promise<void>,
): Promise<Outcome[]> {
  const { operator, b } = systems[0];
  const [vectors, products] = [0, 1].map(() => workspace.float64(systems.length * b.length));
  const outcomes: Outcome[] = [];
  let running = systems.map((system) => iterate(system, limits, workspace));
  for (;;) {
    const answers = split(operator, products, running.length);
    const waiting: typeof running = [];
    let worst = 0;
    for (const [index, run] of running.entries()) {
      const step = await run.next(answers[index]);
      if (step.done) {
        outcomes.push(step.value);
        continue;
      }
      vectors.set(step.value.vector, waiting.length * b.length);
      worst = Math.max(worst, step.value.residual);
      waiting.push(run);
    }
    running = waiting;
    if (running.length === 0) return outcomes;
    await report(worst >= 1 ? 0 : Math.min(1, Math.log(worst) / Math.log(limits.tolerance)));
    const used = running.length * b.length;
    await operator.apply(vectors.subarray(0, used), products.subarray(0, used), running.length);
  }
}

/** Solves from a zero guess. `iterations` is the largest number of Krylov steps that any right-hand side took. */
export async function solveByGmres(
  operator: LinearOperator,
  precondition: ApproximateInverse,
  b: Float64Array,
  count: number,
  limits: Limits,
  context: Context,
): Promise<LinearSolution> {
  const { workspace } = context;
  const length = operator.size * widthOf(operator.complex);
  const x = workspace.float64(count * length);
  const [sides, solutions] = [split(operator, b, count), split(operator, x, count)];
  const room = (SHARE_OF_FREE_MEMORY * workspace.freeBytes) / (8 * length);
  const longest = Math.min(limits.restart ?? Infinity, limits.maxIterations, operator.size);
  const fitting = Math.floor(room / (Math.min(longest, AMPLE_BASIS) + 2 * CHUNK));
  const together = Math.max(1, Math.min(count, MOST_TOGETHER, fitting));
  const restart = Math.min(longest, Math.max(CHUNK, Math.floor(room / together) - CHUNK) - 1);
  if (limits.restart !== undefined && restart < longest) {
    context.warn(`GMRES restarts after ${restart} steps and not ${limits.restart}: memory holds no more.`);
  }

  const outcomes: Outcome[] = [];
  for (let first = 0; first < count; first += together) {
    await workspace.scoped(async (scratch) => {
      const systems = sides
        .slice(first, first + together)
        .map((side, index) => ({ operator, precondition, b: scratch.adopt(side), x: solutions[first + index] }));
      const report = (fraction: number): Promise<void> =>
        context.checkpoint('iterating', (first + fraction * systems.length) / count);
      outcomes.push(...(await solveTogether(systems, { ...limits, restart }, scratch, report)));
    });
  }
  const failures = outcomes.filter(({ reason }) => reason !== undefined).sort((a, b) => b.residual - a.residual);
  return {
    x,
    converged: failures.length === 0,
    ...(failures.length > 0 && { reason: failures[0].reason }),
    iterations: largest(outcomes.map(({ iterations }) => iterations)),
    residual: largest(outcomes.map(({ residual }) => residual)),
  };
}
