// The choice of a discretization.
import { type Context, isRefusal } from '../contracts/context.ts';
import type { Discretization, Plan, Priority } from '../contracts/discretization.ts';
import type { Problem } from '../contracts/problem.ts';
import { InputError, isInputError } from '../errors.ts';
import { candidates } from '../candidates.ts';
import { settle } from '../problem/pending.ts';
import type { Catalogue, Choice } from '../registry/slot.ts';
import { discretizations } from '../slots.ts';

const PRIORITIES: readonly Priority[] = ['first', 'usual', 'reserve'];

export interface Chosen {
  readonly choice: Choice<Discretization>;
  readonly plan: Plan;
}

/** The defaults of a method are first read here, and may need the expression parser. */
export function choosePlan(
  problem: Problem,
  catalogue: Catalogue,
  context: Context,
  series?: Context,
): Promise<Chosen> {
  return settle(() => fastestPlan(problem, catalogue, context, series));
}

function fastestPlan(problem: Problem, catalogue: Catalogue, context: Context, series?: Context): Chosen {
  const refusals: { type: string; reason: string }[] = [];
  let best: Chosen | undefined;
  let objection: InputError | undefined;
  const all = candidates(problem, catalogue, discretizations).map((choice) => {
    const made = choice.create();
    return { choice, made, priority: made.priority?.(problem) ?? 'usual' };
  });
  for (const turn of PRIORITIES) {
    for (const { choice, made } of all.filter(({ priority }) => priority === turn)) {
      try {
        const plan = made.plan(problem, catalogue, context, series);
        if (isRefusal(plan)) refusals.push({ type: choice.type, reason: plan.refused });
        else if (!best || plan.seconds < best.plan.seconds) best = { choice, plan };
      } catch (error) {
        // A solver that does not suit one discretization may suit another.
        if (!isInputError(error) || !(objection ?? error.key?.join() === 'method,solver')) throw error;
        objection ??= error;
      }
    }
    if (best && turn === 'reserve' && objection) {
      context.warn(
        `The solver made the discretization ${best.choice.type}, which may be far slower and reach fewer digits. Leave the solver out, or name the discretization.`,
      );
    }
    if (best) return best;
  }
  if (objection) throw objection;
  const { method } = problem;
  const reasons = refusals.map(({ type, reason }) => `${type}: ${reason}`).join('; ') || 'none is registered';
  const message = method.discretization
    ? `Discretization ${refusals[0].type} cannot be used: ${refusals[0].reason}.`
    : `No discretization can solve this problem (${reasons}).`;
  const automatic = Object.keys(method).length > 0 ? automaticChoice(problem, catalogue, context) : undefined;
  throw new InputError(message, {
    key: method.discretization ? ['method', 'discretization'] : [automatic ? 'method' : 'equation'],
    mend: automatic
      ? `Leave the method out to have it chosen: the discretization ${automatic} can solve this problem.`
      : 'Change the problem, or load a plugin with a discretization that supports it.',
  });
}

/** The discretization that would run if the problem named no method, if any would. */
function automaticChoice(problem: Problem, catalogue: Catalogue, context: Context): string | undefined {
  try {
    return fastestPlan({ ...problem, method: {} }, catalogue, context).choice.type;
  } catch (error) {
    if (isInputError(error)) return undefined;
    throw error;
  }
}
