import {
  type Centres,
  constantValues,
  type Context,
  type FieldRequest,
  gatherPoints,
  type Kernel,
  type Nodes,
  type Points,
  RUN,
  type Samples,
  type Sources,
  type Strengths,
  type Targets,
  type Values,
  zeroValues,
} from '@huygens/core';
import { widthOf, type Workspace } from '@huygens/numerics';
import { weighted } from './plain-rule.ts';

/** A field's value and, if asked for, its two derivatives, gathered from several sums. */
export class FieldSums {
  /** The value, then the derivatives. */
  readonly parts: Values[];

  constructor(
    count: number,
    readonly gradient: boolean,
    readonly complex: boolean,
  ) {
    this.parts = Array.from({ length: gradient ? 3 : 1 }, () => zeroValues(count, complex));
  }

  static for({ targets, gradient, potentials }: FieldRequest, { charge, dipole }: Strengths): FieldSums {
    return new FieldSums(
      targets.count,
      gradient,
      potentials[0].potential.kernel.complex || Boolean(charge?.im ?? dipole?.im),
    );
  }

  get samples(): Samples {
    return { value: this.parts[0], gradient: this.gradient ? this.parts.slice(1) : undefined };
  }

  /** Adds samples that were taken at some of the targets. */
  add({ value, gradient = [] }: Samples, targets: ArrayLike<number>): void {
    for (const [part, { re, im }] of [value, ...gradient].entries()) {
      const sum = this.parts[part];
      for (let i = 0; i < targets.length; i++) {
        sum.re[targets[i]] += re[i];
        if (im) sum.im![targets[i]] += im[i];
      }
    }
  }

  /** Adds the plain rule over all nodes at some of the targets. `centres` are those of the chosen ones. */
  async addSmooth(
    request: FieldRequest,
    nodes: Nodes,
    strengths: Strengths,
    chosen: Int32Array,
    context: Context,
    centres?: Centres,
  ): Promise<void> {
    if (chosen.length === 0) return;
    const { kernel } = request.potentials[0].potential;
    const { gradient, tolerance } = request;
    const targets = chosen.length === request.targets.count ? request.targets : gatherPoints(request.targets, chosen);
    const layers = { charges: Boolean(strengths.charge), dipoles: Boolean(strengths.dipole) };
    const evaluator = request.evaluator(kernel, nodes.count, targets.count);
    const [samples] = await context.workspace.scoped(async (workspace) => {
      const sum = await evaluator.plan(
        { kernel, sources: nodes, targets, centres, ...layers, gradient, tolerance },
        { ...context, workspace },
      );
      return sum.apply([weighted(strengths, nodes.weight)]);
    });
    this.add(samples, chosen);
  }

  /**
   * Adds the sum over each run, times its factor, to the target that owns it. The runs' own targets index `points`,
   * and their entries lie one after another.
   */
  addRuns(
    kernel: Kernel,
    { points, sources, runs, centres }: { points: Points; sources: Sources; runs: Int32Array; centres?: Centres },
    { owners, factors }: { owners: ArrayLike<number>; factors: ArrayLike<number> },
    workspace: Workspace,
  ): void {
    const count = runs.length / RUN;
    if (count === 0) return;
    const { complex } = this;
    const [ones, zeros] = [constantValues(points.count, 1), new Float64Array(points.count)];
    const views: Targets[] = [
      { ...points, value: ones },
      { ...points, derivative: ones, normal: [ones.re, zeros] },
      { ...points, derivative: ones, normal: [zeros, ones.re] },
    ];
    const width = widthOf(complex);
    const out = workspace.float64(width * (runs[runs.length - 2] + runs[runs.length - 3]));
    for (const [part, sum] of this.parts.entries()) {
      const interactions = { targets: views[part], sources, runs, out, complex };
      if (centres) kernel.fillExpanded!(interactions, centres, workspace);
      else kernel.fill(interactions, workspace);
      for (let run = 0; run < count; run++) {
        const start = width * runs[RUN * run + 3];
        const end = start + width * runs[RUN * run + 2];
        let [re, im] = [0, 0];
        for (let at = start; at < end; at += width) {
          re += out[at];
          if (complex) im += out[at + 1];
        }
        sum.re[owners[run]] += factors[run] * re;
        if (sum.im) sum.im[owners[run]] += factors[run] * im;
      }
    }
    workspace.free(out);
  }
}
