import type { Catalogue, Context, Problem, Resolution } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import type { Engine } from '../choice/engines.ts';
import { type Method, search } from '../choice/methods.ts';
import type { CompressedCorner } from '../corners/compressed.ts';
import type { PreparedSystem } from '../solve-system.ts';
import { covers } from './coverage.ts';
import { alike, type Likeness, likenessOf } from './likeness.ts';

/** One resolution, and how it is solved. */
export interface Step {
  readonly resolution: Resolution;
  /** What it was refined from, and whether it is better everywhere. */
  readonly from?: Resolution;
  readonly uniform: boolean;
  /** What the inner tolerances follow. */
  readonly aim: number;
  readonly engine: Engine;
}

/** A step whose solver stays prepared. */
export interface Stage extends Step {
  readonly method: Method;
  readonly corners: readonly CompressedCorner[];
  readonly prepared: PreparedSystem;
}

export type Pair = readonly [coarse: Stage, fine: Stage];

interface Item {
  readonly stage: Stage;
  readonly workspace: Workspace;
  likeness?: Likeness;
}

const shelves = new WeakMap<Context, Shelf>();

/** The last two stages of a series of problems. Two, since each new solution needs its own error estimate. */
export class Shelf {
  private items: Item[] = [];

  private constructor(private readonly context: Context) {}

  static of(series: Context): Shelf {
    if (!shelves.has(series)) shelves.set(series, new Shelf(series));
    return shelves.get(series)!;
  }

  /** Gives back the memory of every stage but that of this resolution. */
  clear(kept?: Resolution): void {
    for (const { stage, workspace } of this.items) if (stage.resolution !== kept) workspace.release();
    this.items = this.items.filter(({ stage }) => stage.resolution === kept);
  }

  async add(stage: Omit<Stage, 'prepared'>, prepare: (context: Context) => Promise<PreparedSystem>): Promise<Stage> {
    this.clear(stage.from);
    const workspace = this.context.workspace.scope();
    try {
      const whole = { ...stage, prepared: await prepare({ ...this.context, workspace }) };
      this.items.push({ stage: whole, workspace });
      return whole;
    } catch (error) {
      workspace.release();
      throw error;
    }
  }

  /** The kept stages, with their method as it applies to a problem with other data, if they can solve that. */
  match(problem: Problem, catalogue: Catalogue): { method: Method; pair: Pair } | undefined {
    if (this.items.length < 2) return undefined;
    const { workspace } = this.context;
    const [coarse, fine] = this.items.map(({ stage }) => stage);
    const { formulation, quadrature, plan } = fine.method;
    if (!fine.uniform && !plan.fixed) return undefined;
    const named = { formulation, quadrature, evaluator: fine.engine.evaluator.choice, solver: fine.engine.solver };
    const method = search({ ...problem, method: named }, catalogue, workspace, []);
    if (!method || method.system.reduction) return undefined;
    // A quadrature that was chosen for smooth data may not suit rough ones.
    if (method.plan.doubtful && !plan.doubtful && !problem.method.quadrature) return undefined;
    const same = this.items.every((item) => {
      const { resolution, method: own } = item.stage;
      item.likeness ??= likenessOf(own.system, resolution, workspace);
      return alike(item.likeness, likenessOf(method.system, resolution, workspace));
    });
    if (!same || !covers(coarse.resolution.nodes, method.plan.start().nodes)) return undefined;
    return { method, pair: [coarse, fine] };
  }
}
