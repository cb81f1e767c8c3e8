// Runs the preconditioners of this package, written as in a problem file, on a finite element system.
import {
  type Context,
  isRefusal,
  type LinearOperator,
  type LinearSolution,
  type Preconditioning,
  preconditioners,
  quietContext,
  readChoice,
  type Recast,
  solvers,
  type SystemForecast,
} from '@huygens/core';
import { widthOf, Workspace } from '@huygens/numerics';
import { gmres } from '../../solvers/src/iterative/gmres.ts';
import type { IterativeMethod } from '../../solvers/src/iterative/method.ts';
import { solveIteratively } from '../../solvers/src/iterative/solve.ts';
import { forecast } from '../../solvers/test/harness.ts';
import { spanOf } from '../src/decomposition/partition.ts';
import { registry } from './schwarz-harness.ts';

export async function inWorkspace<T>(work: (context: Context) => Promise<T>): Promise<T> {
  const workspace = Workspace.open({ threads: 1 });
  try {
    return await work(quietContext(workspace));
  } finally {
    workspace.release();
  }
}

function forecastOf({ size, complex, symmetry, cells }: LinearOperator, { transport }: Context): SystemForecast {
  const { wavenumber, velocity, lame } = cells!.coefficients(Int32Array.of(0));
  const extent = cells!.vertices.position.map((axis) => spanOf(axis).length);
  const kind = wavenumber ? 'waves' : velocity ? 'convection' : lame ? 'elasticity' : 'diffusion';
  const volume = { dimension: extent.length as 2 | 3, cells: cells!.count, entriesPerRow: 9, extent, kind } as const;
  return forecast({ size, complex, symmetry, volume, offers: ['sparse', 'cells'], ranks: transport?.size });
}

export async function solveWith(
  solver: object,
  operator: LinearOperator,
  b: Float64Array,
  context: Context,
): Promise<LinearSolution> {
  const approach = (await readChoice(registry, solvers, solver)).create(registry).assess(forecastOf(operator, context));
  if (isRefusal(approach)) throw new Error(approach.refused);
  return (await approach.prepare(operator, 1e-10, context)).solve(b, 1);
}

export async function undecomposed(operator: LinearOperator, b: Float64Array, context: Context): Promise<Float64Array> {
  return (await solveWith({ type: 'sparse-lu' }, operator, b, context)).x;
}

export type Decomposed = Preconditioning & { readonly recast: Recast };

export async function decomposed(
  preconditioner: object,
  operator: LinearOperator,
  context: Context,
): Promise<Decomposed> {
  const choice = await readChoice(registry, preconditioners, preconditioner);
  const approach = choice.create(registry).assess(forecastOf(operator, context));
  if (isRefusal(approach)) throw new Error(approach.refused);
  return (await approach.prepare(operator, 1e-10, context)) as Decomposed;
}

export function vectorOf({ size, complex }: LinearOperator, { workspace }: Context): Float64Array {
  return workspace.float64(size * widthOf(complex));
}

export interface Stopping {
  readonly method?: IterativeMethod;
  /** On the residual of the system that is iterated on, as the papers have it. */
  readonly tolerance?: number;
  /** Or on the field. */
  until?(field: Float64Array): boolean;
  readonly most?: number;
}

/** The steps that a preconditioner takes for the load b, or Infinity if it does not converge. */
export async function stepsOf(
  preconditioner: object,
  operator: LinearOperator,
  b: Float64Array,
  stopping: Stopping,
  context: Context,
): Promise<number> {
  const { method = gmres, tolerance = 0, until, most = 600 } = stopping;
  return context.workspace.scoped(async (workspace) => {
    const inner = { ...context, workspace };
    const { recast, precondition } = await decomposed(preconditioner, operator, inner);
    const [g, field] = [vectorOf(recast.operator, inner), vectorOf(operator, inner)];
    await recast.reduce(b, g);
    const monitor =
      until && (async (y: Float64Array): Promise<boolean> => (await recast.recover(y, b, field), until(field)));
    const solved = await solveIteratively(
      method,
      recast.operator,
      precondition,
      g,
      1,
      { tolerance, maxIterations: most, monitor },
      inner,
    );
    return solved.converged ? solved.iterations! : Infinity;
  });
}
