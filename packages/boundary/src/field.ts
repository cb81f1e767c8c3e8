import {
  addScaled,
  type Axes,
  type BoundaryMesh,
  type BoundarySystem,
  constantValues,
  type Context,
  type Field,
  type FieldRequest,
  fluxOf,
  gatherPoints,
  gatherValues,
  gradientOf,
  type IncidentField,
  isRefusal,
  type Kernel,
  type KnownPotential,
  largest,
  perNode,
  type Points,
  pointsFrom,
  type Problem,
  type Representation,
  type Samples,
  scaled,
  strengthsOf,
  tensorIn,
  type Values,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, type Workspace } from '@huygens/numerics';
import type { Densities, MeshDensities } from './corners/densities.ts';
import { bodyFluxes, directFluxes } from './flux.ts';
import { probesOf } from './probes.ts';
import { addSamples, integral } from './sums.ts';
import { isLocal, wallsOfPotential } from './system/support.ts';

/** What a field needs beside its densities. */
export interface FieldSetting {
  readonly problem: Problem;
  readonly system: BoundarySystem;
  /** None for a field that is only an error. */
  readonly incident: readonly IncidentField[];
  readonly tolerance: number;
  readonly evaluator: FieldRequest['evaluator'];
}

function byKernel({ potentials }: Representation, { densities }: MeshDensities): KnownPotential[][] {
  const groups = new Map<Kernel, KnownPotential[]>();
  for (const potential of potentials) {
    groups.set(potential.kernel, [
      ...(groups.get(potential.kernel) ?? []),
      { potential, density: densities[potential.density] },
    ]);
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

/** The field that a solution's densities represent. */
export class BoundaryField implements Field {
  readonly incidentSize: number;
  readonly farField?: Field['farField'];

  constructor(
    private readonly setting: FieldSetting,
    private readonly solved: Densities,
    private readonly constants: readonly Complex[],
    workspace: Workspace,
  ) {
    const { problem, incident } = setting;
    const sizes = probesOf(problem.layout).flatMap(({ points }) =>
      incident.map((field) => largest(field.sample(points, false, workspace).value)),
    );
    this.incidentSize = Math.max(0, ...sizes);
    const kernel = problem.equation.kernel(problem.dimension);
    if (!isRefusal(kernel) && kernel.farField)
      this.farField = (directions, context) => Promise.resolve(this.radiated(directions, context));
  }

  async sample(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    const { problem, system, tolerance, evaluator } = this.setting;
    const representation = system.fields[region];
    const zero = (): Values => zeroValues(points.count, system.complex);
    let sum: Samples = { value: zero(), gradient: gradient ? points.position.map(zero) : undefined };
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
    if (representation.constant === undefined) return sum;
    return {
      ...sum,
      value: addScaled(sum.value, 1, constantValues(points.count, this.constants[representation.constant])),
    };
  }

  async probe(context: Context): Promise<Values> {
    const parts: Values[] = [];
    for (const { points, region } of probesOf(this.setting.problem.layout))
      parts.push((await this.sample(points, region, false, context)).value);
    const join = (part: 're' | 'im'): Float64Array => Float64Array.from(parts.flatMap((values) => [...values[part]!]));
    return { re: join('re'), im: this.setting.system.complex ? join('im') : undefined };
  }

  fluxes(context: Context): Promise<Complex[]> {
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
    const all = Int32Array.from(mesh.nodes.wall, (_, node) => node);
    return { points: gatherPoints(mesh.nodes, all), wall: mesh.nodes.wall, values };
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
