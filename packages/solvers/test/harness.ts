import {
  type Approach,
  type Catalogue,
  type Choice,
  type Context,
  type Contribution,
  isRefusal,
  type LinearOperator,
  type PreparedSolver,
  type Slot,
  solvers,
  type SystemForecast,
} from '@huygens/core';
import { gemm, type Matrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { solversPlugin } from '../src/index.ts';

const DEFAULTS: Record<string, object> = { gmres: { maxIterations: 5000 } };

function toChoice<Product, Setting>({ name, provider }: Contribution, options: object = {}): Choice<Product, Setting> {
  const create = (setting: Setting): Product =>
    provider.create({ ...DEFAULTS[name], ...options }, setting as never) as Product;
  return { type: name, settings: {}, create };
}

export function choose<Product, Setting>(
  slot: Slot<Product, Setting>,
  name: string,
  options?: object,
): Choice<Product, Setting> {
  return toChoice(
    solversPlugin.contributes.find((entry) => entry.slot === slot && entry.name === name)!,
    options,
  );
}

export function catalogueOf(contributions: readonly Contribution[]): Catalogue {
  return { defaults: (slot) => contributions.filter((entry) => entry.slot === slot).map((entry) => toChoice(entry)) };
}

export function quietContext(workspace: Workspace): Context {
  return { workspace, checkpoint: async () => {}, warn: () => {} };
}

export function forecast(changes: Partial<SystemForecast> = {}): SystemForecast {
  const size = changes.size ?? 1000;
  return {
    size,
    complex: false,
    offers: ['matrix', 'entries'],
    applySeconds: 1e-3,
    entrySeconds: 1e-8,
    iterations: 20,
    iterationsBetweenBodies: 1,
    bodies: 1,
    largestBody: size,
    wavelengths: 0,
    crowding: 3,
    rightHandSides: 1,
    tolerance: 1e-10,
    ...changes,
  };
}

export function approach(
  name: string,
  options: object,
  system: SystemForecast,
  catalogue = catalogueOf([]),
): Approach<PreparedSolver> {
  const answer = choose(solvers, name, options).create(catalogue).assess(system);
  if (isRefusal(answer)) throw new Error(answer.refused);
  return answer;
}

export function prepare(
  name: string,
  options: object,
  operator: LinearOperator,
  context: Context,
  tolerance = 1e-10,
): Promise<PreparedSolver> {
  const { size, complex } = operator;
  return approach(name, options, forecast({ size, complex, tolerance })).prepare(operator, tolerance, context);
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
