import { Workspace } from '@huygens/numerics';
import { type Context, isRefusal, type Json } from '../contracts/context.ts';
import type { Discretization, MethodRecord, Plan } from '../contracts/discretization.ts';
import type { Problem } from '../contracts/problem.ts';
import { InputError } from '../errors.ts';
import { candidates } from '../candidates.ts';
import type { Catalogue, Choice } from '../registry/slot.ts';
import { discretizations } from '../slots.ts';
import { createContext } from './context.ts';
import { Convergence } from './converge.ts';
import type { Result, RunOptions } from './result.ts';

/** What would run, at the first resolution. */
export interface Forecast {
  readonly method: MethodRecord;
  readonly unknowns: number;
  readonly bytes: number;
  readonly seconds: number;
}

interface Chosen {
  readonly choice: Choice<Discretization>;
  readonly plan: Plan;
}

function choosePlan(problem: Problem, catalogue: Catalogue, context: Context): Chosen {
  const refusals: string[] = [];
  let best: Chosen | undefined;
  for (const choice of candidates(problem, catalogue, discretizations)) {
    const plan = choice.create().plan(problem, catalogue, context);
    if (isRefusal(plan)) refusals.push(`${choice.type}: ${plan.refused}`);
    else if (!best || plan.seconds < best.plan.seconds) best = { choice, plan };
  }
  if (best) return best;
  throw new InputError(`No discretization can solve this problem (${refusals.join('; ') || 'none is registered'}).`, {
    key: problem.method.discretization ? ['method', 'discretization'] : ['equation'],
    mend: 'Change the problem, or load a plugin with a discretization that supports it.',
  });
}

function withDiscretization({ type, settings }: Choice<Discretization>, method: MethodRecord): MethodRecord {
  return { discretization: { ...settings, type }, ...method };
}

async function inContext<T>(
  options: RunOptions,
  work: (context: Context, warnings: Set<string>) => Promise<T>,
): Promise<T> {
  options.signal?.throwIfAborted();
  const workspace = Workspace.open({ threads: options.threads });
  const warnings = new Set<string>();
  try {
    return await work(createContext(workspace, options, warnings), warnings);
  } finally {
    workspace.release();
  }
}

export function planProblem(problem: Problem, catalogue: Catalogue, options: RunOptions = {}): Promise<Forecast> {
  return inContext(options, async (context) => {
    await context.checkpoint('choosing a method');
    const { choice, plan } = choosePlan(problem, catalogue, context);
    const { unknowns, bytes, seconds } = plan;
    return { method: withDiscretization(choice, plan.method), unknowns, bytes, seconds };
  });
}

export function runProblem(problem: Problem, catalogue: Catalogue, options: RunOptions = {}): Promise<Result> {
  const started = performance.now();
  return inContext(options, async (context, warnings) => {
    await context.checkpoint('choosing a method');
    const { choice, plan } = choosePlan(problem, catalogue, context);
    const { answer, estimate, converged } = await new Convergence(problem, plan, context).run();
    const { field, unknowns, iterations, method } = answer.approximation;
    const entries: Record<string, Json> = {};
    for (const [index, output] of [...problem.outputs.values()].entries()) {
      Object.assign(entries, await output.report(field, answer.byOutput[index], context));
    }
    const result: Result = {
      version: 1,
      converged,
      errorEstimate: estimate?.total ?? null,
      unknowns,
      ...(iterations === undefined ? {} : { iterations }),
      method: withDiscretization(choice, method),
      ...entries,
      warnings: [...warnings],
      seconds: { total: (performance.now() - started) / 1000 },
    };
    await options.illustrate?.(field, context);
    return result;
  });
}
