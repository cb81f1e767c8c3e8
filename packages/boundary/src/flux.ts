import {
  addScaled,
  along,
  type BoundarySystem,
  constantValues,
  type Context,
  type Density,
  type Layout,
  type Loop,
  type Points,
  type Samples,
  type Values,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, plus, times } from '@huygens/numerics';
import type { MeshDensities } from './corners/densities.ts';
import type { FieldSetting } from './field.ts';
import { integral } from './sums.ts';
import { discretize } from './system/discretize.ts';
import { Numbering, stretchesOf } from './system/numbering.ts';
import { split } from './system/split.ts';
import { SummedOperator } from './system/summed.ts';

/** A face of a wall: `side` is 1 for the one that the normal points into. */
interface Face {
  readonly body: number;
  readonly wall: number;
  readonly side: number;
  readonly region: number;
}

/** The faces from which each body is seen: the outer ones, and both of an open arc. */
function facesOf({ walls, loops }: Layout, bodies: FieldSetting['problem']['bodies']): Face[] {
  const loopOf = new Map<unknown, Loop>(loops.map((loop) => [loop.part, loop]));
  return bodies.flatMap((part, body) => {
    const loop = loopOf.get(part)!;
    return loop.walls.flatMap((wall, place) =>
      (loop.closed ? [loop.reversed?.[place] ? -1 : 1] : [1, -1]).flatMap((side) => {
        const region = side > 0 ? walls[wall].outside : walls[wall].inside;
        return region === undefined ? [] : [{ body, wall, side, region }];
      }),
    );
  });
}

/** The normal derivative of one region's potentials on some faces, as an intermediate density of the system. */
function derivativeOn(system: BoundarySystem, faces: readonly Face[], walls: number): Density {
  const [{ region, side }] = faces;
  const { potentials } = system.fields[region];
  const chosen = new Set(faces.map(({ wall }) => wall));
  const on = <T>(value: T): (T | undefined)[] =>
    Array.from({ length: walls }, (_, wall) => (chosen.has(wall) ? value : undefined));
  const [value, derivative] = [[], on(complex(1))];
  return {
    intermediate: true,
    scaling: on('flux' as const),
    equationScaling: on('flux' as const),
    traces: potentials.map((potential) => ({ potential, value, derivative })),
    local: potentials.map(({ density, single }) => ({
      density,
      factor: (wall, { count }) => constantValues(count, times(-side / 2, single[wall] ?? 0)),
    })),
  };
}

async function potentialDerivative(
  setting: FieldSetting,
  { mesh, densities }: MeshDensities,
  faces: readonly Face[],
  context: Context,
): Promise<Values> {
  const { system, problem, evaluator, tolerance } = setting;
  const known = system.densities.map((density) => ({ ...density, intermediate: false, traces: [], local: [] }));
  const derivative = derivativeOn(system, faces, problem.layout.walls.length);
  if (derivative.traces.length === 0) return zeroValues(mesh.nodes.count, false);
  const numbering = new Numbering({ ...system, densities: [...known, derivative], constants: [] }, mesh.nodes, false);
  const x = new Float64Array(numbering.width * numbering.size);
  densities.forEach((values, density) => numbering.addRows(density, values, x));
  return context.workspace.scoped(async (workspace) => {
    const scoped = { ...context, workspace };
    const sums = evaluator(derivative.traces[0].potential.kernel, mesh.nodes.count, mesh.nodes.count);
    const operator = await SummedOperator.plan(
      await split(await discretize(numbering, mesh, scoped), scoped),
      sums,
      tolerance,
      scoped,
    );
    return numbering.density(known.length, await operator.complete(x, workspace));
  });
}

/** ∮ du/dn over each body, where that derivative is among the densities. */
export function directFluxes(
  { layout, bodies }: FieldSetting['problem'],
  { density, inside, outside }: NonNullable<BoundarySystem['derivative']>,
  { mesh: { nodes }, densities }: MeshDensities,
): Complex[] {
  const stretches = new Map(stretchesOf(nodes).map((stretch) => [stretch.wall, stretch]));
  const fluxes = bodies.map(() => complex(0));
  for (const { body, wall, side } of facesOf(layout, bodies)) {
    const { start, end } = stretches.get(wall)!;
    const factor = times(side, (side > 0 ? outside : inside)[wall] ?? 0);
    fluxes[body] = plus(fluxes[body], times(factor, integral(nodes, densities[density], start, end)));
  }
  return fluxes;
}

/** ∮ du/dn over each body. `others` gives what the field has beside its layer potentials, with A grad u. */
export async function bodyFluxes(
  setting: FieldSetting,
  fine: MeshDensities,
  context: Context,
  others: (points: Points, region: number) => Promise<Samples[]>,
): Promise<Complex[]> {
  const { layout, bodies } = setting.problem;
  const { nodes } = fine.mesh;
  const stretches = new Map(stretchesOf(nodes).map((stretch) => [stretch.wall, stretch]));
  const groups = new Map<string, Face[]>();
  for (const face of facesOf(layout, bodies)) {
    const key = `${face.region} ${face.side}`;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(face);
  }
  const fluxes = bodies.map(() => complex(0));
  for (const faces of groups.values()) {
    let derivative = await potentialDerivative(setting, fine, faces, context);
    for (const { gradient } of await others(nodes, faces[0].region))
      derivative = addScaled(derivative, 1, along(nodes.normal, gradient!));
    for (const { body, wall, side } of faces) {
      const { start, end } = stretches.get(wall)!;
      fluxes[body] = plus(fluxes[body], times(side, integral(nodes, derivative, start, end)));
    }
  }
  return fluxes;
}
