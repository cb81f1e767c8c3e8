import { Workspace } from '@huygens/numerics';
import type { Context, Json } from '../contracts/context.ts';
import type { Discretization, MethodRecord } from '../contracts/discretization.ts';
import type { Problem } from '../contracts/problem.ts';
import { fromFirstRank } from '../ranks.ts';
import type { Catalogue, Choice } from '../registry/slot.ts';
import { choosePlan } from './choose.ts';
import { createContext } from './context.ts';
import { converge, type Outcome } from './converge.ts';
import type { Result, RunOptions } from './result.ts';

/** What would run, at the first resolution. */
export interface Forecast {
  readonly method: MethodRecord;
  readonly unknowns: number;
  readonly bytes: number;
  readonly seconds: number;
  /** With a transport: how many ranks would divide the solve. `bytes` and `seconds` are then those of each. */
  readonly ranks?: number;
  /** Of a sweep. The method and size are then those of its largest point, and `seconds` is for all of them. */
  readonly sweep?: {
    readonly parameter: string;
    readonly points: number;
    /** How many of them were read. */
    readonly checked: number;
    readonly sharesFactorization: boolean;
  };
}

function withDiscretization({ type, settings }: Choice<Discretization>, method: MethodRecord): MethodRecord {
  return { discretization: { type, ...settings }, ...method };
}

export async function inContext<T>(
  options: RunOptions,
  work: (context: Context, warnings: Set<string>) => Promise<T>,
): Promise<T> {
  options.signal?.throwIfAborted();
  const workspace = Workspace.open({ threads: options.threads ?? options.transport?.threads });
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
    const { choice, plan } = await choosePlan(problem, catalogue, context);
    const { unknowns, bytes, seconds, distributed } = plan;
    const ranks = context.transport && { ranks: distributed ? context.transport.size : 1 };
    return { method: withDiscretization(choice, plan.method), unknowns, bytes, seconds, ...ranks };
  });
}

interface Finished {
  readonly problem: Problem;
  readonly choice: Choice<Discretization>;
  readonly outcome: Outcome;
  readonly warnings: ReadonlySet<string>;
  readonly started: number;
}

export async function resultOf(
  { problem, choice, outcome: { answer, estimate, converged }, warnings, started }: Finished,
  context: Context,
  { illustrate }: RunOptions,
): Promise<Result> {
  const { field, unknowns, iterations, coarseSize, partition, history, reused, method } = answer.approximation;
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
    ...(coarseSize === undefined ? {} : { coarseSize }),
    ...(reused && { reused }),
    method: withDiscretization(choice, method),
    ...entries,
    warnings: [...(problem.layout.warnings ?? []), ...warnings],
    seconds: { total: (performance.now() - started) / 1000 },
  };
  await illustrate?.(field, context, { coarseSize, partition, history });
  return result;
}

export function undivided(ranks: number): string {
  return `Only one of the ${ranks} ranks did any useful work: this method cannot be divided among them. That takes a discretization on a mesh, an iterative solver and a preconditioner that has subdomains.`;
}

/** A method that cannot be divided among the ranks runs on the first, with all the threads that it can have. */
export async function runProblem(problem: Problem, catalogue: Catalogue, options: RunOptions = {}): Promise<Result> {
  const { transport } = options;
  if (!transport) return runPlan(problem, catalogue, options);
  const { plan } = await inContext(options, (context) => choosePlan(problem, catalogue, context));
  if (plan.distributed) return runPlan(problem, catalogue, options);
  const result = await fromFirstRank(transport, () =>
    runPlan(problem, catalogue, { ...options, transport: undefined }),
  );
  return { ...result, warnings: [...result.warnings, undivided(transport.size)] };
}

function runPlan(problem: Problem, catalogue: Catalogue, options: RunOptions): Promise<Result> {
  const started = performance.now();
  return inContext(options, async (context, warnings) => {
    await context.checkpoint('choosing a method');
    const { choice, plan } = await choosePlan(problem, catalogue, context);
    const outcome = await converge(problem, plan, context, warnings);
    return resultOf({ problem, choice, outcome, warnings, started }, context, options);
  });
}

/** Gives a refusal its place in the problem file. */
export async function explaining<T>(
  { locate }: { locate(error: unknown): unknown },
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // A caller's own reason for cancelling is not the fault of a plugin that it passed through.
    if (signal?.aborted && error instanceof Error && error.cause === signal.reason) throw signal.reason;
    throw locate(error);
  }
}
