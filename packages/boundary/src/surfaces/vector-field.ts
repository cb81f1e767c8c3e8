import {
  addScaled,
  type Axes,
  type Context,
  type Field,
  gatherValues,
  largest,
  type Points,
  type Samples,
  scaled,
  type Values,
  type VectorForm,
  zeroValues,
} from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { SurfaceField, type SurfaceFieldSetting } from './field.ts';
import { hiddenPoints } from './hidden-points.ts';

/** The field of a vector system. */
export class VectorField extends SurfaceField {
  readonly absorbed?: Field['absorbed'];
  private readonly form: VectorForm;
  private readonly sources: Values[][] = [];

  constructor(setting: SurfaceFieldSetting, values: readonly Values[], workspace: Workspace) {
    super(setting, values, workspace);
    this.form = setting.system.vector!;
    if (!setting.isError) this.absorbed = () => Promise.resolve(this.form.absorbed(setting.rule.nodes, values));
  }

  /** How far the layers are from cancelling the incident fields behind the faces, beside the size of those there. */
  override async doubt(context: Context): Promise<number> {
    const { problem, system, rule } = this.setting;
    let worst = 0;
    for (let region = 0; this.form.resonance && region < system.fields.length; region++) {
      const points = hiddenPoints(problem.layout, region, rule.layersOf(region).nodes);
      if (points.count === 0) continue;
      const strengths = this.strengthsIn(region);
      const incident = problem.incident
        .filter((field) => field.region === region)
        .map((field) => field.sample(points, false, context.workspace));
      const all = [await this.fieldOf(strengths, points, region, false, context), ...incident];
      const left = (['value', 'magnetic'] as const).map((part) =>
        largest(all.map((samples) => samples[part]!).reduce((sum, values) => addScaled(sum, 1, values))),
      );
      const size = Math.max(this.incidentSize, ...all.map(({ value }) => largest(value)));
      if (size > 0) worst = Math.max(worst, Math.max(...left) / size);
    }
    return worst;
  }

  protected override represented(
    targets: Points,
    region: number,
    gradient: boolean,
    context: Context,
  ): Promise<Samples> {
    return this.fieldOf(this.sourcesIn(region, context.workspace), targets, region, gradient, context);
  }

  protected override radiated(directions: Axes, { workspace }: Context): Values {
    const { system, rule } = this.setting;
    const { nodes } = rule.layersOf(0);
    const patterns = this.sourcesIn(0, workspace).map((source) =>
      system.fields[0][0].kernel.farField!(
        directions,
        { ...nodes, charge: scaled({ re: nodes.weight }, source) },
        workspace,
      ),
    );
    return this.form.farField(directions, patterns);
  }

  private strengthsIn(region: number): Values[] {
    const { nodes, indices } = this.setting.rule.layersOf(region);
    const own = this.values.map((density) => gatherValues(density, indices));
    return this.form.strengths(region, nodes, own);
  }

  private sourcesIn(region: number, workspace: Workspace): Values[] {
    const { rule, isError } = this.setting;
    const { nodes } = rule.layersOf(region);
    return (this.sources[region] ??= this.form.sources(region, nodes, this.strengthsIn(region), isError, workspace));
  }

  private async fieldOf(
    strengths: readonly Values[],
    targets: Points,
    region: number,
    gradient: boolean,
    context: Context,
  ): Promise<Samples> {
    const { rule, evaluator, nearTolerance: tolerance } = this.setting;
    const none = zeroValues(0, true);
    if (targets.count === 0) return { value: none, magnetic: none, ...(gradient && { gradient: [none, none, none] }) };
    const layers = await rule
      .layersOf(region)
      .evaluate({ strengths, targets, gradient, tolerance, evaluator }, context);
    const [samples, ...slopes] = layers.map((own) => this.form.field(region, own));
    return gradient ? { ...samples, gradient: slopes.map(({ value }) => value) } : samples;
  }
}
