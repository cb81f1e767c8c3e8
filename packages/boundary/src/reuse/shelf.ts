import type { Context } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import type { Engine } from '../choice/engines.ts';
import type { PreparedSystem } from '../solve-system.ts';

/** One resolution, and how it is solved. */
export interface Rung<Resolution> {
  readonly resolution: Resolution;
  /** What it was refined from. */
  readonly from?: Resolution;
  /** What the inner tolerances follow. */
  readonly aim: number;
  readonly engine: Engine;
}

/** With a solver that stays prepared. */
export type Kept<Step> = Step & { readonly prepared: PreparedSystem };

const shelves = new WeakMap<Context, unknown>();

/** The last two stages of a series of problems. Two, since each new solution needs its own error estimate. */
export class Shelf<Step extends Rung<object>> {
  private items: { readonly stage: Kept<Step>; readonly workspace: Workspace }[] = [];

  private constructor(readonly context: Context) {}

  /** The problems of a series have one dimension, and so one kind of step. */
  static of<Step extends Rung<object>>(series: Context): Shelf<Step> {
    if (!shelves.has(series)) shelves.set(series, new Shelf(series));
    return shelves.get(series) as Shelf<Step>;
  }

  get pair(): readonly [coarse: Kept<Step>, fine: Kept<Step>] | undefined {
    return this.items.length < 2 ? undefined : [this.items[0].stage, this.items[1].stage];
  }

  /** Gives back the memory of every stage but that of this resolution. */
  clear(kept?: object): void {
    for (const { stage, workspace } of this.items) if (stage.resolution !== kept) workspace.release();
    this.items = this.items.filter(({ stage }) => stage.resolution === kept);
  }

  async add(step: Step, prepare: (context: Context) => Promise<PreparedSystem>): Promise<Kept<Step>> {
    this.clear(step.from);
    const workspace = this.context.workspace.scope();
    try {
      const stage = { ...step, prepared: await prepare({ ...this.context, workspace }) };
      this.items.push({ stage, workspace });
      return stage;
    } catch (error) {
      workspace.release();
      throw error;
    }
  }
}
