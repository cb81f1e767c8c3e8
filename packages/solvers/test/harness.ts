import {
  type Approach,
  type Context,
  type Contribution,
  createRegistry,
  definePlugin,
  isRefusal,
  type LinearOperator,
  type PreparedSolver,
  readChoice,
  solvers,
  type SystemForecast,
} from '@huygens/core';
import { gemm, type Matrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { solversPlugin } from '../src/index.ts';

export function forecast(changes: Partial<SystemForecast> = {}): SystemForecast {
  const size = changes.size ?? 1000;
  return {
    size,
    complex: false,
    offers: ['matrix'],
    applySeconds: 1e-3,
    iterations: 20,
    entries: changes.offers?.includes('entries')
      ? { entrySeconds: 1e-8, bodies: 1, largestBody: size, iterationsBetweenBodies: 1, crowding: 3 }
      : undefined,
    wavelengths: 0,
    rightHandSides: 1,
    tolerance: 1e-10,
    ...changes,
  };
}

/** How a solver, written as in a problem file, would go about a system. */
export async function approach(
  choice: object,
  system: SystemForecast,
  contributes: readonly Contribution[] = [],
): Promise<Approach<PreparedSolver>> {
  const registry = createRegistry([solversPlugin, definePlugin({ name: 'extra', contributes })]);
  const answer = (await readChoice(registry, solvers, choice)).create(registry).assess(system);
  if (isRefusal(answer)) throw new Error(answer.refused);
  return answer;
}

export async function prepare(
  type: string,
  options: object,
  operator: LinearOperator,
  context: Context,
  tolerance = 1e-10,
): Promise<PreparedSolver> {
  const { size, complex, entries } = operator;
  const system = forecast({ size, complex, tolerance, offers: entries ? ['entries'] : ['matrix'] });
  return (await approach({ type, ...options }, system)).prepare(operator, tolerance, context);
}

/** Uniform in (-1, 1). */
export function seeded(seed: number): () => number {
  let state = (Math.abs(seed) % 2147483646) + 1;
  return () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
}

export function randomVectors(
  workspace: Workspace,
  { size, complex }: LinearOperator,
  count = 1,
  seed = 1,
): Float64Array {
  return workspace.copy(Float64Array.from({ length: count * size * widthOf(complex) }, seeded(seed)));
}

export function storedOperator(workspace: Workspace, matrix: Matrix): LinearOperator {
  const { rows: size, complex } = matrix;
  const rows = (data: Float64Array, count: number): Matrix => ({
    rows: count,
    columns: size,
    stride: size,
    complex,
    data,
  });
  return {
    size,
    complex,
    matrix,
    apply: async (x, y, count) => gemm(workspace, rows(x, count), matrix, rows(y, count), { transposeB: 'transpose' }),
  };
}

export function operatorOf(
  workspace: Workspace,
  size: number,
  complex: boolean,
  entry: (i: number, j: number, part: number) => number,
): LinearOperator {
  const matrix = zeroMatrix(workspace, size, size, complex);
  const width = widthOf(complex);
  for (let at = 0; at < matrix.data.length; at++) {
    matrix.data[at] = entry(Math.floor(at / width / size), Math.floor(at / width) % size, at % width);
  }
  return storedOperator(workspace, matrix);
}

export function relativeError(found: Float64Array, wanted: Float64Array): number {
  const squares = (sum: number, value: number): number => sum + value * value;
  return Math.sqrt(found.map((value, i) => value - wanted[i]).reduce(squares, 0) / wanted.reduce(squares, 0));
}

export async function productOf(
  workspace: Workspace,
  operator: LinearOperator,
  x: Float64Array,
): Promise<Float64Array> {
  const y = workspace.float64(x.length);
  await operator.apply(x, y, x.length / (operator.size * widthOf(operator.complex)));
  return y;
}
