import { type Context, isRefusal, type Refusal } from '../contracts/context.ts';
import type { Plan, Refinement, Shortfall } from '../contracts/discretization.ts';
import type { Problem } from '../contracts/problem.ts';
import { InputError } from '../errors.ts';
import { type Estimate, estimateError, type Goal, measure, type Measured, roundingOf, tempered } from './estimate.ts';

const MOST_ROUNDS = 60;
/** A fixed resolution with no stated tolerance is plainly too coarse above this error. */
const PLAINLY_COARSE = 1e-2;
/** An estimate that stops falling below this has met rounding; above it, the resolution may just be far too low. */
const NEAR_ROUNDING = 1e-7;
const UNKNOWN: Shortfall = { resolution: 0, solver: 0 };

export interface Outcome {
  readonly answer: Measured;
  readonly estimate?: Estimate;
  readonly converged: boolean;
  /** What to tell the user if it did not converge. */
  readonly complaint?: string;
}

function figure(value: number): string {
  return value.toExponential(1);
}

/** Drives the refinement of one plan until the estimate meets the tolerance, or cannot. */
class Convergence {
  private readonly refinement: Refinement;
  private readonly goal: Goal;

  constructor(
    private readonly problem: Problem,
    private readonly plan: Plan,
    private readonly context: Context,
  ) {
    this.refinement = plan.start(context);
    const tolerance = problem.toleranceStated ? problem.tolerance : (plan.tolerance ?? problem.tolerance);
    this.goal = { outputs: [...problem.outputs.values()], tolerance, rounding: roundingOf(problem) };
  }

  async run(): Promise<Outcome> {
    const first = await this.next(UNKNOWN);
    if (isRefusal(first)) {
      throw new InputError(`The problem cannot be solved: ${first.refused}.`, {
        mend: 'Loosen the tolerance, or make the problem smaller.',
      });
    }
    const { failure } = first.approximation;
    if (failure) return this.fail({ answer: first }, failure);
    return this.plan.fixed ? this.check(first) : this.refine(first);
  }

  private async next(shortfall: Shortfall): Promise<Measured | Refusal> {
    const approximation = await this.refinement.next(shortfall);
    return isRefusal(approximation) ? approximation : measure(approximation, this.goal.outputs, this.context);
  }

  private async check(answer: Measured): Promise<Outcome> {
    const { tolerance, toleranceStated } = this.problem;
    const finer = await this.next(UNKNOWN);
    const obstacle = isRefusal(finer) ? finer.refused : finer.approximation.failure;
    if (isRefusal(finer) || obstacle) {
      const reason = `the solve that checks it failed: ${obstacle}`;
      if (toleranceStated) return this.fail({ answer }, reason);
      this.context.warn(`The error is not known, because ${reason}.`);
      return { answer, converged: true };
    }
    const estimate = await estimateError(answer, finer, this.goal, this.context);
    const advice = this.blame(
      estimate,
      'the resolution that the problem fixes is too coarse: raise it, or leave it out',
    );
    if (toleranceStated && estimate.total > tolerance) return this.fail({ answer, estimate }, advice);
    if (!toleranceStated && estimate.total > PLAINLY_COARSE) {
      this.context.warn(`The error is about ${figure(estimate.total)} in ${estimate.output}: ${advice}.`);
    }
    return { answer, estimate, converged: true };
  }

  private async refine(first: Measured): Promise<Outcome> {
    const { tolerance } = this.goal;
    let best: Omit<Outcome, 'converged'> = { answer: first };
    let [previous, shortfall, stalls] = [first, UNKNOWN, 0];
    let estimate: Estimate | undefined;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const answer = await this.next(shortfall);
      if (isRefusal(answer)) return this.fail(best, `no finer solve is possible: ${answer.refused}`);
      if (answer.approximation.failure) return this.fail(best, answer.approximation.failure);
      shortfall = UNKNOWN;
      if (answer.approximation.confirms) {
        estimate = tempered(await estimateError(answer, previous, this.goal, this.context), estimate, this.goal);
        if (estimate.total <= tolerance) return { answer, estimate, converged: true };
        const least = best.estimate?.total ?? Infinity;
        const gained = estimate.total < least / 2 || estimate.absolute < (best.estimate?.absolute ?? 0) / 2;
        stalls = gained ? 0 : stalls + 1;
        if (estimate.total <= least) best = { answer, estimate };
        const hopeless = least < NEAR_ROUNDING || estimate.solver > tolerance;
        if (stalls >= (hopeless ? 2 : 4)) break;
        shortfall = { resolution: estimate.resolution / tolerance, solver: estimate.solver / tolerance };
      } else if (!best.estimate) best = { answer };
      previous = answer;
    }
    const stalled = `refinement has stopped helping: ${
      this.plan.caveat ?? 'rounding limits this output, or the problem is singular or close to a resonance'
    }. Loosen the tolerance`;
    return this.fail(best, best.estimate ? this.blame(best.estimate, stalled) : stalled);
  }

  private blame({ solver, resolution }: Estimate, otherwise: string): string {
    return solver > resolution
      ? 'the linear solver or the fast sum is too inexact: tighten or leave out its own tolerance, or use a direct solver'
      : otherwise;
  }

  private fail(outcome: Omit<Outcome, 'converged'>, reason: string): Outcome {
    const { estimate } = outcome;
    const found = estimate
      ? `the error is about ${figure(estimate.total)} in ${estimate.output}`
      : 'the error is not known';
    const complaint = `The tolerance ${this.goal.tolerance} is not met (${found}): ${reason.replace(/\.$/, '')}.`;
    return { ...outcome, converged: false, complaint };
  }
}

function errorOf({ estimate }: Outcome): number {
  return estimate?.total ?? Infinity;
}

/** Tries a plan and then its alternatives. Of the context's `warnings`, those of the attempts that lost are taken back. */
export async function converge(
  problem: Problem,
  first: Plan,
  context: Context,
  warnings: Set<string>,
): Promise<Outcome> {
  const earlier = [...warnings];
  const restore = (messages: readonly string[]): void => {
    warnings.clear();
    for (const message of messages) warnings.add(message);
  };
  let best = await new Convergence(problem, first, context).run();
  for (let plan: Plan | undefined = first; !best.converged && (plan = plan.alternative?.());) {
    const said = [...warnings];
    restore(earlier);
    const outcome = await new Convergence(problem, plan, context).run();
    if (outcome.converged || errorOf(outcome) < errorOf(best)) best = outcome;
    else restore(said);
  }
  if (best.complaint) context.warn(best.complaint);
  return best;
}
