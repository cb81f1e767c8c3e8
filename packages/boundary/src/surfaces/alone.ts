// The data of each incident field by itself, for outputs that tell their fields apart.
import { type Formulation, InputError, type Problem, type SurfaceNodes, type SurfaceSystem } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { Vectors } from './operator.ts';

function separates({ outputs }: Problem): boolean {
  return [...outputs.values()].some((output) => output.separates);
}

/** How many right-hand sides one resolution has. */
export function solvesOf(problem: Problem): number {
  return separates(problem) && problem.incident.length > 1 ? 1 + problem.incident.length : 1;
}

/** There are none if no output asks for them, or if the whole data are those of the only incident field. */
export function separateData(
  problem: Problem,
  formulation: Formulation,
  system: SurfaceSystem,
  nodes: SurfaceNodes,
  workspace: Workspace,
): Float64Array[] {
  if (!separates(problem)) return [];
  if (system.floating.length > 0) {
    throw new InputError('Inside walls with Neumann data alone, one source by itself has no field.', {
      key: ['outputs'],
      mend: 'Fix the potential on some wall, or ask for the field of all sources together.',
    });
  }
  const dataOf = (incident: Problem['incident']): Float64Array => {
    const { densities } = formulation.onSurfaces!({ ...problem, incident }) as SurfaceSystem;
    return new Vectors({ ...system, densities }, nodes).data(workspace);
  };
  const ofWalls = dataOf([]);
  if (problem.incident.length === 1 && ofWalls.every((value) => value === 0)) return [];
  return problem.incident.map((field) => dataOf([field]).map((value, index) => value - ofWalls[index]));
}
