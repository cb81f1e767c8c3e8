import { Workspace } from '@huygens/numerics';
import { type Context, isRefusal } from '../contracts/context.ts';
import type { Approximation, Plan } from '../contracts/discretization.ts';
import { type Identity, sameIdentity } from '../problem/identity.ts';
import type { Posed } from '../problem/reader.ts';
import { choosePlan, type Chosen } from './choose.ts';
import { createContext } from './context.ts';
import { converge } from './converge.ts';
import type { Result, RunOptions } from './result.ts';
import { resultOf, runProblem, undivided } from './run.ts';

/** The result of a problem that differs from the held one only in its outputs. */
export type Reevaluate = (posed: Posed, options: RunOptions) => Promise<Result>;

/** A plan whose refinement goes on where it stopped: each start first repeats its last two approximations. */
function resumable(plan: Plan, lasting: Context): Plan {
  const warnings = new Set<string>();
  const refinement = plan.start({
    ...lasting,
    warn(message) {
      warnings.add(message);
      lasting.warn(message);
    },
  });
  let last: readonly Approximation[] = [];
  const { method, unknowns, seconds, bytes, fixed, tolerance, caveat } = plan;
  const start: Plan['start'] = (context) => {
    const repeated = [...last];
    for (const message of warnings) context.warn(message);
    return {
      async next(shortfall) {
        if (repeated.length > 0) return repeated.shift()!;
        const approximation = await refinement.next(shortfall);
        if (!isRefusal(approximation)) last = [...last.slice(-1), approximation];
        return approximation;
      },
    };
  };
  return { method, unknowns, seconds, bytes, fixed, tolerance, caveat, start };
}

/** Problems with one operator, solved one at a time in a memory where the discretization keeps its factorization. */
export class Series {
  private readonly identity: Identity;
  /** It reports to the solve that is running. */
  private readonly lasting: Context;
  private running?: Context;

  constructor(
    first: Posed,
    private readonly rightHandSides: number,
    private readonly machine: Pick<RunOptions, 'threads' | 'transport'>,
  ) {
    this.identity = first.identity();
    this.lasting = {
      workspace: Workspace.open({ threads: machine.threads ?? machine.transport?.threads }),
      transport: machine.transport,
      warn: (message) => this.running!.warn(message),
      checkpoint: (stage, fraction) => this.running!.checkpoint(stage, fraction),
    };
  }

  /** A problem with another operator is solved by itself, and leaves what is kept alone. */
  solve(posed: Posed, options: RunOptions): Promise<Result> {
    const { registry } = posed;
    if (!sameIdentity(this.identity, posed.identity())) {
      return runProblem(posed.problem, registry, { ...options, ...this.machine });
    }
    const problem = { ...posed.problem, rightHandSides: this.rightHandSides };
    return this.run(options, async (context, warnings, started) => {
      const { choice, plan } = await choosePlan(problem, registry, context, this.lasting);
      const outcome = await converge(problem, plan, context, warnings);
      return resultOf({ problem, choice, outcome, warnings, started }, context, options);
    });
  }

  /** Solves the first problem, and holds on to its approximations. */
  async hold(first: Posed, options: RunOptions): Promise<{ result: Result; reevaluate: Reevaluate }> {
    let held: Chosen | undefined;
    const reevaluate: Reevaluate = ({ problem, registry }, runOptions) =>
      this.run(runOptions, async (context, warnings, started) => {
        if (!held) {
          const many = { ...problem, rightHandSides: this.rightHandSides };
          const { choice, plan } = await choosePlan(many, registry, this.lasting, this.lasting);
          if (context.transport && !plan.distributed) context.warn(undivided(context.transport.size));
          held = { choice, plan: resumable(plan, this.lasting) };
        }
        const outcome = await converge(problem, held.plan, context, warnings);
        return resultOf({ problem, choice: held.choice, outcome, warnings, started }, context, runOptions);
      });
    return { result: await reevaluate(first, options), reevaluate };
  }

  release(): void {
    this.lasting.workspace.release();
  }

  private run(
    options: RunOptions,
    work: (context: Context, warnings: Set<string>, started: number) => Promise<Result>,
  ): Promise<Result> {
    const [warnings, started] = [new Set<string>(), performance.now()];
    return this.lasting.workspace.scoped(async (workspace) => {
      const context = (this.running = createContext(workspace, { ...options, ...this.machine }, warnings));
      await context.checkpoint('choosing a method');
      return work(context, warnings, started);
    });
  }
}
