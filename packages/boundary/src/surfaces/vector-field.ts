import {
  addScaled,
  type Axes,
  boundsOf,
  type Context,
  diameterOf,
  type Field,
  gatherValues,
  largest,
  type Points,
  pointsFrom,
  type Samples,
  scaled,
  type Values,
  type VectorForm,
  zeroValues,
} from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { SurfaceField, type SurfaceFieldSetting } from './field.ts';

/** Points behind the faces of one region. */
const HIDDEN_POINTS = 32;
/** Their depths, as shares of the region's diameter. The first that has room is taken. */
const DEPTHS = Array.from({ length: 24 }, (_, index) => 0.17 * 0.7 ** index);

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
    const { problem, system } = this.setting;
    let worst = 0;
    for (let region = 0; this.form.resonance && region < system.fields.length; region++) {
      const points = this.hiddenFrom(region);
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

  /** Points well inside the shapes that a region surrounds. */
  private hiddenFrom(region: number): Points {
    const { layout } = this.setting.problem;
    const { nodes } = this.setting.rule.layersOf(region);
    const diameter = diameterOf(boundsOf(nodes));
    const rows = Array.from({ length: HIDDEN_POINTS }, (_, index) => {
      const node = Math.floor(nodes.count * (((index * (Math.sqrt(5) - 1)) / 2) % 1));
      const behind = (depth: number): number[] =>
        nodes.position.map((axis, at) => axis[node] - depth * diameter * nodes.normal[at][node]);
      const hasRoom = (depth: number): boolean =>
        !layout.locate(pointsFrom([0.5, 1, 1.5, 2].map((share) => behind(share * depth)))).includes(region);
      const depth = layout.faces![nodes.wall[node]].outside === region ? DEPTHS.find(hasRoom) : undefined;
      return depth === undefined ? [] : [behind(depth)];
    });
    return pointsFrom(rows.flat(), 3);
  }
}
