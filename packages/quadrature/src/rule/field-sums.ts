import {
  type Centres,
  constantValues,
  type Context,
  type FieldRequest,
  gatherPoints,
  type Kernel,
  type KernelFamily,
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
import { familyOf, summedRows } from '@huygens/core/internal';
import { widthOf, type Workspace } from '@huygens/numerics';
import { weighted } from './plain-rule.ts';

function stacked(components: readonly Values[]): Values {
  if (components.length === 1) return components[0];
  const count = components[0].re.length;
  const all = zeroValues(components.length * count, Boolean(components[0].im));
  components.forEach(({ re, im }, index) => {
    all.re.set(re, index * count);
    all.im?.set(im!, index * count);
  });
  return all;
}

function addAt(sum: Values, targets: ArrayLike<number>, { re, im }: Values, start = 0): void {
  for (let i = 0; i < targets.length; i++) {
    sum.re[targets[i]] += re[start + i];
    if (im) sum.im![targets[i]] += im[start + i];
  }
}

/** A field's value and, if asked for, its two derivatives and its companions, gathered from several sums. */
export class FieldSums {
  /** For each row of the kernel's family: the value, and then a component's derivatives. */
  readonly rows: Values[][];
  private readonly family: KernelFamily;

  constructor(
    kernel: Kernel,
    count: number,
    readonly gradient: boolean,
    readonly complex: boolean,
  ) {
    this.family = familyOf(kernel);
    this.rows = summedRows(kernel, gradient).map((_, row) =>
      Array.from({ length: gradient && row < this.family.components ? 3 : 1 }, () => zeroValues(count, complex)),
    );
  }

  static for({ targets, gradient, potentials }: FieldRequest, columns: readonly Strengths[]): FieldSums {
    const { kernel } = potentials[0].potential;
    const complex = kernel.complex || columns.some(({ charge, dipole }) => charge?.im ?? dipole?.im);
    return new FieldSums(kernel, targets.count, gradient, complex);
  }

  get samples(): Samples {
    const { components } = this.family;
    const part = (index: number): Values => stacked(this.rows.slice(0, components).map((row) => row[index]));
    const companions = this.rows.slice(components).map(([value]) => value);
    return {
      value: part(0),
      gradient: this.gradient ? [part(1), part(2)] : undefined,
      ...(companions.length > 0 && { companions }),
    };
  }

  /** Adds samples that were taken at some of the targets. */
  add({ value, gradient = [], companions = [] }: Samples, targets: ArrayLike<number>): void {
    const { components } = this.family;
    for (const [part, values] of [value, ...gradient].entries())
      for (let row = 0; row < components; row++) addAt(this.rows[row][part], targets, values, row * targets.length);
    companions.forEach((values, index) => addAt(this.rows[components + index][0], targets, values));
  }

  /** Adds the plain rule over all nodes at some of the targets. `centres` are those of the chosen ones. */
  async addSmooth(
    request: FieldRequest,
    nodes: Nodes,
    columns: readonly Strengths[],
    chosen: Int32Array,
    context: Context,
    centres?: Centres,
  ): Promise<void> {
    if (chosen.length === 0) return;
    const { kernel } = request.potentials[0].potential;
    const { gradient, tolerance } = request;
    const targets = chosen.length === request.targets.count ? request.targets : gatherPoints(request.targets, chosen);
    const layers = { charges: columns.some(({ charge }) => charge), dipoles: columns.some(({ dipole }) => dipole) };
    const evaluator = request.evaluator(kernel, nodes.count, targets.count);
    const rows = await context.workspace.scoped(async (workspace) => {
      const sum = await evaluator.plan(
        { kernel, sources: nodes, targets, centres, ...layers, gradient, tolerance },
        { ...context, workspace },
      );
      return sum.apply(columns.map((strengths) => weighted(strengths, nodes.weight)));
    });
    for (const [row, { value, gradient: slopes = [] }] of rows.entries())
      [value, ...slopes].forEach((values, part) => addAt(this.rows[row][part], chosen, values));
  }

  /**
   * Adds the sum over each run, times its factor, to the target that owns it. The runs' own targets index `points`,
   * and their entries lie one after another. The sources are those of one column of the family.
   */
  addRuns(
    column: number,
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
    const parts = this.rows.flatMap((row, index) =>
      row.map((sum, part) => ({ sum, targets: views[part], kernel: this.family.kernels[index][column] })),
    );
    for (const { sum, targets, kernel } of parts) {
      const interactions = { targets, sources, runs, out, complex };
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
