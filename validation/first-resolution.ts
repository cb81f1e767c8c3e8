import {
  discretizations,
  isRefusal,
  type Plugin,
  type ProblemSource,
  quietContext,
  readProblem,
  type Values,
} from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';

export interface FirstSolve {
  readonly iterations?: number;
  /** At the angles that were asked for, which in space lie in the plane z = 0. */
  readonly farField: Values;
  /** The first density, at the nodes. */
  readonly density: Values;
}

/** Solves at the resolution that the problem fixes, without the finer solve by which `solve` checks it. */
export async function solveOnce(
  source: ProblemSource,
  angles: readonly number[],
  plugins: readonly Plugin[] = [],
): Promise<FirstSolve> {
  const { problem, registry } = await readProblem(source, { plugins: [...standardPlugins, ...plugins] });
  const workspace = Workspace.open();
  try {
    const context = quietContext(workspace);
    const boundary = registry.defaults(discretizations).find(({ type }) => type === 'boundary')!;
    const plan = boundary.create().plan(problem, registry, context);
    if (isRefusal(plan)) throw new Error(plan.refused);
    const first = await plan.start(context).next({ resolution: 0, solver: 0 });
    if (isRefusal(first)) throw new Error(first.refused);
    const { field, iterations, failure } = first;
    if (failure) throw new Error(failure);
    const directions = [Math.cos, Math.sin].map((part) => Float64Array.from(angles, (angle) => part(angle)));
    if (problem.dimension === 3) directions.push(new Float64Array(angles.length));
    const { re, im } = await field.farField!(directions, context);
    return { iterations, farField: { re: re.slice(), im: im?.slice() }, density: field.densities!().values[0] };
  } finally {
    workspace.release();
  }
}

/** The scattering width of a unit plane wave in each direction. */
export function echoWidths({ re, im }: Values): number[] {
  return Array.from(re, (real, index) => 2 * Math.PI * (real ** 2 + im![index] ** 2));
}
