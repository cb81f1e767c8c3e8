import {
  addScaled,
  type Axes,
  type BoundaryMesh,
  type BoundarySystem,
  constantValues,
  type Context,
  type Field,
  type FieldRequest,
  gatherPoints,
  gatherValues,
  type Guess,
  type IncidentField,
  isRefusal,
  type Kernel,
  type KnownPotential,
  largest,
  type Load,
  type Points,
  pointsFrom,
  type Problem,
  type Representation,
  type Samples,
  scaled,
  slicePoints,
  sliceValues,
  type Values,
  zeroValues,
} from '@huygens/core';
import {
  familyOf,
  firstOfFamily,
  fluxLoad,
  fluxOf,
  gradientOf,
  joinedValues,
  perNode,
  strengthsOf,
  tensorIn,
} from '@huygens/core/internal';
import { type Complex, complex, plus, times, type Workspace } from '@huygens/numerics';
import { range } from '@huygens/numerics/internal';
import type { Densities, MeshDensities } from './corners/densities.ts';
import { bodyFluxes, directFluxes } from './flux.ts';
import { byWall } from './guess.ts';
import { probesOf } from './probes.ts';
import { addSamples, integral } from './sums.ts';
import { stretchesOf } from './system/numbering.ts';
import { isLocal, wallsOfPotential } from './system/support.ts';

/** What a field needs beside its densities. */
export interface FieldSetting {
  readonly problem: Problem;
  readonly system: BoundarySystem;
  /** None for a field that is only an error. */
  readonly incident: readonly IncidentField[];
  /** Whether it is such an error, which has no part of what the walls' data give directly. */
  readonly isError?: boolean;
  readonly tolerance: number;
  readonly evaluator: FieldRequest['evaluator'];
}

function byKernel({ potentials }: Representation, { densities }: MeshDensities): KnownPotential[][] {
  const groups = new Map<Kernel, KnownPotential[]>();
  for (const potential of potentials) {
    const kernel = firstOfFamily(potential.kernel);
    groups.set(kernel, [...(groups.get(kernel) ?? []), { potential, density: densities[potential.density] }]);
  }
  return [...groups.values()];
}

/** Potentials that live on a few walls, with the mesh on those alone. */
function confined(
  mesh: BoundaryMesh,
  potentials: readonly KnownPotential[],
  allWalls: number,
): { mesh: BoundaryMesh; potentials: readonly KnownPotential[] } {
  const walls = [...new Set(potentials.flatMap(({ potential }) => wallsOfPotential(potential)))];
  const part = walls.length > 0 && isLocal(walls, allWalls) ? mesh.part?.(walls) : undefined;
  if (!part) return { mesh, potentials };
  return {
    mesh: part.mesh,
    potentials: potentials.map(({ potential, density }) => ({ potential, density: gatherValues(density, part.nodes) })),
  };
}

/** For a kernel of the region's, if it has any potentials. */
function zeroSamples(kernel: Kernel | undefined, points: Points, gradient: boolean, isComplex: boolean): Samples {
  const { kernels = [], components = 1 } = kernel ? familyOf(kernel) : {};
  const zero = (): Values => zeroValues(components * points.count, isComplex);
  if (!gradient) return { value: zero() };
  const companions = kernels.slice(components).map(() => zeroValues(points.count, isComplex));
  return { value: zero(), gradient: points.position.map(zero), ...(companions.length > 0 && { companions }) };
}

/** Adds a number to each component. */
function raised(values: Values, levels: readonly Complex[]): Values {
  const count = values.re.length / levels.length;
  const steps = zeroValues(values.re.length, Boolean(values.im));
  levels.forEach(({ re, im }, component) => {
    steps.re.fill(re, component * count);
    steps.im?.fill(im, component * count);
  });
  return addScaled(values, 1, steps);
}

function tilted(
  samples: Samples,
  { count, position, residue }: Points,
  { constant, about, run }: NonNullable<Representation['tilt']>,
  constants: readonly Complex[],
): Samples {
  const slopes = position.map((_, axis) => times(constants[constant + axis], 1 / run));
  const value = slopes.reduce((sum, slope, axis) => {
    const re = position[axis].map((x, i) => x - about[axis] + (residue?.[axis][i] ?? 0));
    return addScaled(sum, slope, { re });
  }, samples.value);
  return {
    value,
    gradient: samples.gradient?.map((part, axis) => addScaled(part, slopes[axis], constantValues(count, 1))),
  };
}

/** The field that a solution's densities represent. */
export class BoundaryField implements Field {
  readonly incidentSize: number;
  readonly farField?: Field['farField'];
  /** For each region with a datum, what is added to its companions. */
  private readonly levels: Complex[][] = [];

  constructor(
    private readonly setting: FieldSetting,
    private readonly solved: Densities,
    private readonly constants: readonly Complex[],
    workspace: Workspace,
  ) {
    const { problem, incident } = setting;
    const sizes = incident.flatMap((field) =>
      probesOf(problem.layout).map(({ points }) => largest(field.sample(points, false, workspace).value)),
    );
    this.incidentSize = Math.max(0, ...sizes);
    const kernel = problem.equation.kernel(problem.dimension);
    if (!isRefusal(kernel) && kernel.farField)
      this.farField = (directions, context) => Promise.resolve(this.radiated(directions, context));
  }

  async sample(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    const samples = await this.represented(points, region, gradient, context);
    const { datum } = this.setting.system.fields[region];
    if (!datum || !samples.companions) return samples;
    const levels = (this.levels[region] ??= (
      await this.represented(pointsFrom([datum]), region, true, context)
    ).companions!.map(({ re, im }) => complex(-re[0], im ? -im[0] : 0)));
    return { ...samples, companions: samples.companions.map((values, index) => raised(values, [levels[index]])) };
  }

  private async represented(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    const { problem, system, tolerance, evaluator } = this.setting;
    const representation = system.fields[region];
    let sum = zeroSamples(representation.potentials[0]?.kernel, points, gradient, system.complex);
    if (points.count === 0) return sum;
    const fine = this.solved.near(points);
    for (const all of byKernel(representation, fine)) {
      const { mesh, potentials } = confined(fine.mesh, all, problem.layout.walls.length);
      sum = addSamples(
        sum,
        await mesh.evaluate({ potentials, targets: points, region, gradient, tolerance, evaluator }, context),
      );
    }
    const fromPoles = await this.fromPoles(representation, points, gradient, context);
    if (fromPoles) sum = addSamples(sum, fromPoles);
    if (sum.gradient) sum = { ...sum, gradient: gradientOf(tensorIn(problem.layout, region), sum.gradient) };
    const { constant, tilt } = representation;
    if (tilt) sum = tilted(sum, points, tilt, this.constants);
    if (constant === undefined) return sum;
    const components = sum.value.re.length / points.count;
    return { ...sum, value: raised(sum.value, this.constants.slice(constant, constant + components)) };
  }

  async probe(context: Context): Promise<Values> {
    const parts: Values[] = [];
    for (const { points, region } of probesOf(this.setting.problem.layout))
      parts.push((await this.sample(points, region, false, context)).value);
    return joinedValues(parts);
  }

  async loads(context: Context): Promise<Load[]> {
    const { system, problem } = this.setting;
    return system.loads ? this.integrated(context) : [fluxLoad(await this.fluxes(context), problem.layout)];
  }

  private fluxes(context: Context): Promise<Complex[]> {
    const { system, incident } = this.setting;
    if (system.derivative)
      return Promise.resolve(directFluxes(this.setting.problem, system.derivative, this.solved.coarse));
    return bodyFluxes(this.setting, this.solved.finest(), context, async (points, region) => {
      const poles = await this.fromPoles(system.fields[region], points, true, context);
      const fields = incident
        .filter((field) => field.region === region)
        .map((field) => field.sample(points, true, context.workspace))
        .map(({ value, gradient }) => ({
          value,
          gradient: fluxOf(tensorIn(this.setting.problem.layout, region), gradient!),
        }));
      return poles ? [poles, ...fields] : fields;
    });
  }

  densities(): ReturnType<NonNullable<Field['densities']>> {
    const { mesh, densities } = this.solved.finest();
    const values = densities.filter((_, index) => !this.setting.system.densities[index].intermediate);
    const all = range(mesh.nodes.count);
    return { points: gatherPoints(mesh.nodes, all), wall: mesh.nodes.wall, weight: mesh.nodes.weight, values };
  }

  guess(): Guess {
    const { mesh, densities } = this.solved.coarse;
    const { system } = this.setting;
    return {
      densities: byWall(mesh.nodes, densities.slice(0, system.densities.length)),
      constants: this.constants.slice(0, system.constants.length),
    };
  }

  private integrated({ workspace }: Context): Load[] {
    const { mesh, densities } = this.solved.coarse;
    const stretches = new Map(stretchesOf(mesh.nodes).map((stretch) => [stretch.wall, stretch]));
    return this.setting.system.loads!((density, walls, weight) => {
      let sum = complex(0);
      if (density === undefined && this.setting.isError) return sum;
      for (const { wall, start, end } of walls.map((index) => stretches.get(index)!)) {
        const values = density === undefined ? undefined : densities[density];
        const own = values && sliceValues(values, start, end);
        const weighted = scaled(own ?? 1, weight(wall, slicePoints(mesh.nodes, start, end), workspace));
        sum = plus(sum, integral({ count: end - start, weight: mesh.nodes.weight.subarray(start, end) }, weighted));
      }
      return sum;
    }, this.constants);
  }

  private radiated(directions: Axes, { workspace }: Context): Values {
    const { coarse } = this.solved;
    const { nodes } = coarse.mesh;
    const weight = { re: nodes.weight };
    return byKernel(this.setting.system.fields[0], coarse).reduce(
      (sum, potentials) => {
        const { charge, dipole } = strengthsOf(potentials, nodes.wall);
        if (!charge && !dipole) return sum;
        const sources = {
          ...nodes,
          charge: charge && scaled(weight, charge),
          dipole: dipole && scaled(weight, dipole),
        };
        return addScaled(sum, 1, potentials[0].potential.kernel.farField!(directions, sources, workspace));
      },
      zeroValues(directions[0].length, true),
    );
  }

  private async fromPoles(
    { poles = [] }: Representation,
    targets: Points,
    gradient: boolean,
    context: Context,
  ): Promise<Samples | undefined> {
    if (poles.length === 0) return undefined;
    const { mesh, densities } = this.solved.coarse;
    const { tolerance, evaluator, system } = this.setting;
    const charges = poles.map(({ density, weight }) => {
      const factor = perNode(weight, mesh.nodes.wall);
      return factor ? integral(mesh.nodes, scaled(factor, densities[density])) : complex(0);
    });
    const charge = {
      re: Float64Array.from(charges, ({ re }) => re),
      im: system.complex ? Float64Array.from(charges, ({ im }) => im) : undefined,
    };
    const [{ kernel }] = poles;
    const request = {
      kernel,
      sources: pointsFrom(poles.map(({ at }) => at)),
      targets,
      charges: true,
      dipoles: false,
      gradient,
      tolerance,
    };
    return context.workspace.scoped(async (workspace) => {
      const sum = await evaluator(kernel, poles.length, targets.count).plan(request, { ...context, workspace });
      return (await sum.apply([{ charge }]))[0];
    });
  }
}
