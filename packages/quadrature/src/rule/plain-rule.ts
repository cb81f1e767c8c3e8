import {
  type Context,
  type Evaluator,
  gatherPoints,
  gatherValues,
  type Nodes,
  scaled,
  type SmoothRule,
  type Sources,
  type Strengths,
  type Summation,
  type SumRequest,
  type Targets,
  type Trace,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import type { Matrix, Workspace } from '@huygens/numerics';
import { sidesOf } from './trace.ts';

export function weighted({ charge, dipole }: Strengths, weight: Float64Array): Strengths {
  return { charge: charge && scaled({ re: weight }, charge), dipole: dipole && scaled({ re: weight }, dipole) };
}

/** The smooth rule whose entries are kernel × weight. */
export class PlainRule implements SmoothRule {
  private readonly sides = new WeakMap<Trace, { targets: Targets; sources: Sources }>();

  constructor(private readonly nodes: Nodes) {}

  fill(trace: Trace, runs: Int32Array, out: Float64Array, complex: boolean, workspace: Workspace): void {
    trace.potential.kernel.fill({ ...this.sidesOf(trace), runs, out, complex }, workspace);
  }

  block(trace: Trace, rows: Int32Array, columns: Int32Array | Sources, out: Matrix, workspace: Workspace): void {
    const all = this.sidesOf(trace);
    const { value, derivative } = all.targets;
    const { charge, dipole } = all.sources;
    const targets: Targets = {
      ...gatherPoints(all.targets, rows),
      value: value && gatherValues(value, rows),
      derivative: derivative && gatherValues(derivative, rows),
    };
    const sources: Sources =
      columns instanceof Int32Array
        ? {
            ...gatherPoints(all.sources, columns),
            charge: charge && gatherValues(charge, columns),
            dipole: dipole && gatherValues(dipole, columns),
          }
        : columns;
    const runs = runsOfMatrix(out);
    trace.potential.kernel.fill({ targets, sources, runs, out: out.data, complex: out.complex }, workspace);
  }

  async plan(
    request: Omit<SumRequest, 'sources' | 'targets'>,
    evaluator: Evaluator,
    context: Context,
  ): Promise<Summation> {
    const { nodes } = this;
    const sum = await evaluator.plan({ ...request, sources: nodes, targets: nodes }, context);
    return { apply: (strengths) => sum.apply(strengths.map((set) => weighted(set, nodes.weight))) };
  }

  sidesOf(trace: Trace): { targets: Targets; sources: Sources } {
    let sides = this.sides.get(trace);
    if (!sides) this.sides.set(trace, (sides = sidesOf(trace, this.nodes)));
    return sides;
  }
}
