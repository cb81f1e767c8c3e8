import {
  addScaled,
  type Axes,
  constantValues,
  type Context,
  type Field,
  type FieldRequest,
  type KnownPotential,
  largest,
  type Load,
  type Points,
  pointsFrom,
  type Problem,
  type Samples,
  scaled,
  type SurfaceDensity,
  type SurfaceNodes,
  type SurfaceRule,
  type SurfaceSystem,
  type Values,
  zeroValues,
} from '@huygens/core';
import { fluxLoad, joinedValues, onNodes, strengthsOf } from '@huygens/core/internal';
import { type Complex, complex, plus, times, type Workspace } from '@huygens/numerics';
import { integral } from '../sums.ts';
import { SurfaceEquations, type Tolerances } from './equations.ts';
import { unknownsOf } from './operator.ts';

const MOST_PROBES = 24;

export interface SurfaceFieldSetting extends Tolerances {
  readonly problem: Problem;
  readonly system: SurfaceSystem;
  readonly rule: SurfaceRule;
  readonly evaluator: FieldRequest['evaluator'];
  /** Whether it is only an error, which has no part of what the data give directly. */
  readonly isError: boolean;
}

/** A few points well inside patches, by region. */
function probesOf({ layout }: Problem): { region: number; points: Points }[] {
  const all = layout.faces!.flatMap((face) =>
    face.patches!().map((patch) => ({ patch, region: face.outside ?? face.inside! })),
  );
  const chosen = all.filter((_, index) => index % Math.ceil(all.length / MOST_PROBES) === 0);
  return [...new Set(chosen.map(({ region }) => region))].map((region) => {
    const samples = chosen
      .filter((one) => one.region === region)
      .map(({ patch }) => patch.sample(Float64Array.of(0.37), Float64Array.of(0.31)));
    return { region, points: pointsFrom(samples.map(({ position }) => position.map(([x]) => x))) };
  });
}

/** The weights that give a mean over some faces. */
function meanOn(
  { wall, weight, count }: SurfaceNodes,
  faces: readonly number[],
): Pick<SurfaceNodes, 'weight' | 'count'> {
  const own = weight.map((part, node) => (faces.includes(wall[node]) ? part : 0));
  const area = own.reduce((sum, part) => sum + part);
  return { weight: own.map((part) => part / area), count };
}

/** The field that the densities on surfaces represent. */
export class SurfaceField implements Field {
  readonly incidentSize: number;
  readonly farField?: Field['farField'];
  alone?: readonly SurfaceField[];
  /** Where it has been asked for. */
  readonly watched: Points[] = [];
  /** For each floating group, its constant. */
  private readonly levels: Complex[] = [];

  constructor(
    protected readonly setting: SurfaceFieldSetting,
    protected readonly values: readonly Values[],
    workspace: Workspace,
  ) {
    const { problem, system, isError } = setting;
    const probes = isError || problem.incident.length === 0 ? [] : probesOf(problem);
    this.incidentSize = Math.max(
      0,
      ...problem.incident.flatMap((field) =>
        probes.map(({ points }) => largest(field.sample(points, false, workspace).value)),
      ),
    );
    if (system.fields[0][0].kernel.farField)
      this.farField = (directions, context) => Promise.resolve(this.radiated(directions, context));
  }

  sample(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    this.watched.push(points);
    return this.represented(points, region, gradient, context);
  }

  /** A relative error that it shows by itself. */
  doubt?(context: Context): Promise<number>;

  async probe(context: Context): Promise<Values> {
    const parts: Values[] = [];
    for (const { points, region } of probesOf(this.setting.problem))
      parts.push((await this.represented(points, region, false, context)).value);
    return joinedValues(parts);
  }

  async loads(context: Context): Promise<Load[]> {
    const { problem, system, rule, isError } = this.setting;
    const { nodes } = rule;
    if (!system.flux) return [];
    let flux = await this.sumOf(system.flux, context);
    if (system.flux.data && !isError) flux = addScaled(flux, 1, onNodes(nodes, system.flux.data, context.workspace));
    const byPart = new Map(problem.bodies.map((part) => [part, complex(0)]));
    for (let start = 0, end = 0; start < nodes.count; start = end) {
      while (nodes.wall[end] === nodes.wall[start]) end++;
      const { part } = problem.layout.faces![nodes.wall[start]];
      if (byPart.has(part)) byPart.set(part, plus(byPart.get(part)!, integral(nodes, flux, start, end)));
    }
    const fluxes = [...byPart.values()];
    return [fluxLoad(system.conserve?.(fluxes, !isError) ?? fluxes, problem.layout)];
  }

  densities(): ReturnType<NonNullable<Field['densities']>> {
    const { rule, system } = this.setting;
    const { wall, weight, ...points } = rule.nodes;
    return { points, wall, weight, values: this.values.slice(0, unknownsOf(system)) };
  }

  private known(region: number): KnownPotential[] {
    return this.setting.system.fields[region].map((potential) => ({
      potential,
      density: this.values[potential.density],
    }));
  }

  protected async represented(targets: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    const { system, rule, evaluator, nearTolerance: tolerance } = this.setting;
    const none = zeroValues(0, system.complex);
    if (targets.count === 0) return { value: none, ...(gradient && { gradient: [none, none, none] }) };
    const samples = await rule.evaluate(
      { potentials: this.known(region), targets, region, gradient, tolerance, evaluator },
      context,
    );
    const group = system.floating.findIndex(({ regions }) => regions.includes(region));
    if (group < 0) return samples;
    const level = (this.levels[group] ??= await this.levelOf(system.floating[group].faces, context));
    return { ...samples, value: addScaled(samples.value, level, constantValues(targets.count, 1)) };
  }

  private async levelOf(chosen: readonly number[], context: Context): Promise<Complex> {
    const { problem, system, rule } = this.setting;
    const regions = problem.layout.faces!.map(({ inside, outside }, face) =>
      chosen.includes(face) ? (outside ?? inside) : undefined,
    );
    const traces = system.fields.flatMap((potentials, region): SurfaceDensity['traces'] =>
      regions.includes(region)
        ? [{ potentials, value: (face, { count }) => constantValues(count, Number(regions[face] === region)) }]
        : [],
    );
    return times(-1, integral(meanOn(rule.nodes, chosen), await this.sumOf({ traces, local: [] }, context)));
  }

  /** The terms of an equation, at the nodes. */
  private sumOf(equation: SurfaceDensity, context: Context): Promise<Values> {
    const { rule, evaluator, nearTolerance, sumTolerance } = this.setting;
    const { count } = rule.nodes;
    return context.workspace.scoped(async (workspace) => {
      const own = { ...context, workspace };
      const equations = await SurfaceEquations.of(rule, [equation], nearTolerance, own);
      await equations.planSums((kernel) => evaluator(kernel, count, count), sumTolerance, own);
      return equations.apply(0, this.values);
    });
  }

  protected radiated(directions: Axes, { workspace }: Context): Values {
    const { nodes } = this.setting.rule;
    const known = this.known(0).map(({ potential, density }) => ({
      potential,
      density: scaled({ re: nodes.weight }, density),
    }));
    return known[0].potential.kernel.farField!(directions, { ...nodes, ...strengthsOf(known, nodes.wall) }, workspace);
  }
}
