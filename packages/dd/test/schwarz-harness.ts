// Schwarz methods on grids, with no problem file.
import {
  type Context,
  createRegistry,
  isRefusal,
  type LinearOperator,
  type LinearSolution,
  type Preconditioning,
  preconditioners,
  quietContext,
  readChoice,
  type Registry,
  solvers,
  type SystemForecast,
  type Transport,
} from '@huygens/core';
import { denseEigen, type Matrix, widthOf, Workspace, zeroMatrix } from '@huygens/numerics';
import { type GridProblem, onGrid } from '../../fem/test/problems.ts';
import { solversPlugin } from '../../solvers/src/index.ts';
import { ddPlugin } from '../src/index.ts';

/** Fewer do not repay the start of a thread. */
const FEW_CELLS = 2000;

export const registry = createRegistry([solversPlugin, ddPlugin]);

export interface Bench {
  readonly operator: LinearOperator;
  readonly b: Float64Array;
  readonly system: SystemForecast;
  readonly context: Context;
  readonly registry: Registry;
}

function forecastOf(problem: GridProblem, operator: LinearOperator, ranks?: number): SystemForecast {
  const { cells, form = {}, max = cells.map(() => 1), min = cells.map(() => 0) } = problem;
  const { size, complex, symmetry } = operator;
  const extent = max.map((high, axis) => high - min[axis]);
  const wavenumber = 'young' in form ? undefined : form.wavenumber;
  const kind = 'young' in form ? 'elasticity' : wavenumber ? 'waves' : form.velocity ? 'convection' : 'diffusion';
  return {
    size,
    complex,
    symmetry,
    ranks,
    offers: ['sparse', 'cells'],
    volume: { dimension: cells.length as 2 | 3, cells: operator.cells!.count, entriesPerRow: 10, extent, kind },
    wavelengths: typeof wavenumber === 'number' ? (wavenumber * Math.max(...extent)) / (2 * Math.PI) : 0,
    applySeconds: 1e-8 * size,
    iterations: size,
    rightHandSides: 1,
    tolerance: 1e-10,
  };
}

/** Runs the work on the problem's system, and frees it. */
export async function withSystem<T>(
  problem: GridProblem,
  work: (bench: Bench) => Promise<T>,
  transport?: Transport,
): Promise<T> {
  const workspace = Workspace.open(problem.cells.reduce((all, along) => all * along) < FEW_CELLS ? { threads: 1 } : {});
  try {
    const { operator, load } = onGrid(workspace, problem);
    const system = forecastOf(problem, operator, transport?.size);
    return await work({
      operator,
      b: load.vector,
      system,
      registry,
      context: { ...quietContext(workspace), transport },
    });
  } finally {
    workspace.release();
  }
}

/** By a solver as a problem file would give it. */
export async function solveBy(
  { operator, b, system, context, registry }: Bench,
  solver: unknown,
): Promise<LinearSolution> {
  const approach = (await readChoice(registry, solvers, solver)).create(registry).assess(system);
  if (isRefusal(approach)) throw new Error(approach.refused);
  return context.workspace.scoped(async (workspace) => {
    const prepared = await approach.prepare(operator, system.tolerance, { ...context, workspace });
    const solution = await prepared.solve(b, 1);
    return { ...solution, x: solution.x.slice() };
  });
}

export async function schwarzOn(
  { operator, system, context, registry }: Bench,
  options: object,
): Promise<Preconditioning> {
  const choice = await readChoice(registry, preconditioners, { type: 'schwarz', ...options });
  const approach = choice.create(registry).assess(system);
  if (isRefusal(approach)) throw new Error(approach.refused);
  return approach.prepare(operator, system.tolerance, context);
}

/** The largest difference between entries, over the largest entry of the second. */
export function distance(x: Float64Array, exact: Float64Array, complex = false): number {
  let [error, size] = [0, 0];
  for (let at = 0; at < exact.length; at += widthOf(complex)) {
    error = Math.max(error, (x[at] - exact[at]) ** 2 + (complex ? (x[at + 1] - exact[at + 1]) ** 2 : 0));
    size = Math.max(size, exact[at] ** 2 + (complex ? exact[at + 1] ** 2 : 0));
  }
  return Math.sqrt(error / size);
}

/** The matrix whose rows are the images of the unit vectors: the transpose of the map. */
export async function imagesOf(
  { operator: { size, complex }, context: { workspace } }: Bench,
  map: (x: Float64Array, y: Float64Array) => Promise<void>,
): Promise<Matrix> {
  const images = zeroMatrix(workspace, size, size, complex);
  const length = size * widthOf(complex);
  const unit = workspace.float64(length);
  for (let row = 0; row < size; row++) {
    unit.fill(0)[row * widthOf(complex)] = 1;
    await map(unit, images.data.subarray(row * length, (row + 1) * length));
  }
  return images;
}

/** The eigenvalues of M⁻¹ A, increasing, for a definite system and preconditioner: those of A M⁻¹ A v = λ A v. */
export async function spectrumOf(bench: Bench, { precondition }: Preconditioning): Promise<Float64Array> {
  const { operator, context } = bench;
  const [product, inverse] = [0, 1].map(() => context.workspace.float64(operator.size));
  const a = await imagesOf(bench, async (x, y) => {
    await operator.apply(x, product, 1);
    await precondition(product, inverse);
    await operator.apply(inverse, y, 1);
  });
  const mass = await imagesOf(bench, (x, y) => operator.apply(x, y, 1));
  return denseEigen(context.workspace, [{ a, mass, symmetric: true }])[0].re.slice();
}
