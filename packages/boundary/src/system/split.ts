import { type Context, RUN } from '@huygens/core';
import { axpy, type SparseMatrix } from '@huygens/numerics';
import type { DiscreteSystem } from './discretize.ts';

const ENTRIES_AT_ONCE = 2 ** 19;

/** A system as smooth sums plus sparse corrections: each trace's `near` holds what is to be added to its smooth rule. */
export interface SplitSystem extends Omit<DiscreteSystem, 'couplings'> {
  readonly sparse: readonly SparseMatrix[];
}

/** Takes the smooth rule out of the near entries, in place. Their entries must lie in the order of their runs. */
export async function split({ couplings, ...discrete }: DiscreteSystem, context: Context): Promise<SplitSystem> {
  const { width, system } = discrete.numbering;
  for (const { trace, near } of discrete.traces) {
    for (let first = 0, end = 0; first < near.runs.length; first = end) {
      const offset = near.runs[first + 3];
      // Large enough that handing all nodes to the kernel, once for each piece, stays a small part of the work.
      const most = Math.max(ENTRIES_AT_ONCE, 16 * discrete.numbering.nodes.count);
      while (end < near.runs.length && near.runs[end + 3] < offset + most) end += RUN;
      const entries = near.runs[end - 2] + near.runs[end - 3] - offset;
      context.workspace.scoped((workspace) => {
        const runs = workspace.copy(near.runs.subarray(first, end));
        for (let at = 3; at < runs.length; at += RUN) runs[at] -= offset;
        const smooth = workspace.float64(width * entries);
        discrete.rule.smooth.fill(trace, runs, smooth, system.complex, workspace);
        axpy(workspace, -1, smooth, near.values.subarray(width * offset, width * (offset + entries)));
      });
      await context.checkpoint('assembling', end / near.runs.length);
    }
  }
  return { ...discrete, sparse: [couplings] };
}
