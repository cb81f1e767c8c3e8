// The linear system on surfaces. Unknowns and equations are multiplied by the roots of the weights, so that the norm
// of a vector is that of L², however the panels are graded.
import {
  type Context,
  deinterleave,
  interleave,
  scaled,
  type SurfaceNodes,
  type SurfaceRule,
  type SurfaceSystem,
  type Values,
  zeroValues,
} from '@huygens/core';
import { onNodes } from '@huygens/core/internal';
import { gemm, gemv, type Matrix, subMatrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import type { Engine } from '../choice/engines.ts';
import type { SystemOperator } from '../system/operator.ts';
import { SurfaceEquations, type Taken, type Tolerances } from './equations.ts';
import { VectorTerms } from './vector-terms.ts';

export function unknownsOf({ densities }: SurfaceSystem): number {
  return densities.filter(({ intermediate }) => !intermediate).length;
}

/** Then its entries are too dear to be made anew for each product, and its matrix is stored for every solver. */
export function isLayered({ fields }: SurfaceSystem): boolean {
  return fields.flat().some(({ kernel }) => kernel.layered);
}

/** Between densities and the vectors that a solver sees. */
export class Vectors {
  readonly roots: Float64Array;
  private readonly inverses: Float64Array;

  constructor(
    private readonly system: SurfaceSystem,
    private readonly nodes: SurfaceNodes,
  ) {
    const area = nodes.weight.reduce((sum, weight) => sum + weight);
    this.roots = nodes.weight.map((weight) => Math.sqrt(weight / area));
    this.inverses = this.roots.map((root) => 1 / root);
  }

  pack(densities: readonly Values[]): Float64Array {
    const { complex } = this.system;
    const { count } = this.nodes;
    const vector = new Float64Array(widthOf(complex) * densities.length * count);
    densities.forEach((density, index) =>
      interleave(scaled({ re: this.roots }, density), complex, vector, index * count),
    );
    return vector;
  }

  unpack(vector: Float64Array): Values[] {
    const { complex } = this.system;
    const { count } = this.nodes;
    return Array.from({ length: vector.length / widthOf(complex) / count }, (_, index) =>
      scaled({ re: this.inverses }, deinterleave(vector, complex, count, index * count)),
    );
  }

  /** The means that are added to the equations. Each is the projection on a real unit vector, given by its entries. */
  means(): { places: Int32Array; entries: Float64Array }[] {
    const { floating, vector } = this.system;
    const { count, wall, normal } = this.nodes;
    const ones = [new Float64Array(count).fill(1)];
    const groups = [
      ...floating.map(({ faces }) => ({ faces: new Set(faces), direction: ones })),
      ...(vector?.neutral ?? []).map((faces) => ({ faces: new Set(faces), direction: normal })),
    ];
    return groups.map(({ faces, direction }) => {
      const own = [...wall.keys()].filter((node) => faces.has(wall[node]));
      const size = Math.sqrt(own.reduce((sum, node) => sum + this.roots[node] ** 2, 0));
      return {
        places: Int32Array.from(direction.flatMap((_, density) => own.map((node) => density * count + node))),
        entries: Float64Array.from(
          direction.flatMap((axis) => own.map((node) => (axis[node] * this.roots[node]) / size)),
        ),
      };
    });
  }

  data(workspace: Workspace): Float64Array {
    const { system, nodes } = this;
    const unknown = system.densities.slice(0, unknownsOf(system));
    return this.pack(
      unknown.map(({ data }) => (data ? onNodes(nodes, data, workspace) : zeroValues(nodes.count, false))),
    );
  }
}

export interface OperatorSetting extends Tolerances {
  readonly system: SurfaceSystem;
  readonly rule: SurfaceRule;
  readonly vectors: Vectors;
  readonly engine: Engine;
}

interface Terms {
  readonly equations: SurfaceEquations;
  readonly regions: readonly VectorTerms[];
}

type Products = Pick<SystemOperator, 'matrix' | 'complete'> & {
  times(x: Float64Array, y: Float64Array): Promise<void>;
};

async function summed({ equations, regions }: Terms, setting: OperatorSetting, context: Context): Promise<Products> {
  const { system, vectors, engine, sumTolerance } = setting;
  await equations.planSums(() => engine.evaluator.made, sumTolerance, context);
  for (const terms of regions) await terms.planSum(engine.evaluator.made, sumTolerance, context);
  const [means, width] = [vectors.means(), widthOf(system.complex)];
  const withIntermediates = async (x: Float64Array, taken: Taken): Promise<Values[]> => {
    const densities = vectors.unpack(x);
    while (densities.length < system.densities.length)
      densities.push(await equations.apply(densities.length, densities, taken));
    return densities;
  };
  return {
    complete: async (x) => vectors.pack(await withIntermediates(x, new Map())),
    async times(x, y) {
      const taken: Taken = new Map();
      const densities = await withIntermediates(x, taken);
      const rows: Values[] = [];
      while (rows.length < unknownsOf(system)) rows.push(await equations.apply(rows.length, densities, taken));
      for (const terms of regions) await terms.addProduct(densities, rows);
      y.set(vectors.pack(rows));
      for (const { places, entries } of means) {
        for (let part = 0; part < width; part++) {
          const mean = entries.reduce((sum, entry, at) => sum + entry * x[width * places[at] + part], 0);
          entries.forEach((entry, at) => (y[width * places[at] + part] += mean * entry));
        }
      }
    },
  };
}

async function stored(
  { equations, regions }: Terms,
  { system, rule, vectors }: OperatorSetting,
  context: Context,
): Promise<Products> {
  const { workspace } = context;
  const { complex, densities } = system;
  const [{ count }, { roots }, width] = [rule.nodes, vectors, widthOf(complex)];
  const [unknowns, extra] = [unknownsOf(system), densities.length - unknownsOf(system)];
  const blocks = async (
    row: number,
    rows: number,
    column: number,
    columns: number,
    room: Workspace,
  ): Promise<Matrix> => {
    const matrix = zeroMatrix(room, rows * count, columns * count, complex);
    const { data, stride } = matrix;
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < columns; j++)
        await equations.addBlock(row + i, column + j, subMatrix(matrix, i * count, j * count, count, count), context);
    if (row + column === 0) await equations.addLayered(matrix, context);
    for (const terms of row + column === 0 ? regions : [])
      await workspace.scoped((scratch) => terms.addEntries(matrix, unknowns, { ...context, workspace: scratch }));
    const inverses = Float64Array.from(
      { length: width * stride },
      (_, at) => 1 / roots[Math.floor(at / width) % count],
    );
    for (let i = 0, at = 0; i < matrix.rows; i++) {
      const root = roots[i % count];
      for (let j = 0; j < inverses.length; j++) data[at++] *= root * inverses[j];
    }
    return matrix;
  };
  const matrix = await blocks(0, unknowns, 0, unknowns, workspace);
  for (const { places, entries } of vectors.means())
    places.forEach((row, i) =>
      places.forEach((column, j) => (matrix.data[width * (row * matrix.stride + column)] += entries[i] * entries[j])),
    );
  const intermediates = extra > 0 ? await blocks(unknowns, extra, 0, unknowns, workspace) : undefined;
  if (intermediates) {
    await workspace.scoped(async (scratch) =>
      gemm(scratch, await blocks(0, unknowns, unknowns, extra, scratch), intermediates, matrix, { beta: 1 }),
    );
  }
  return {
    matrix,
    times: (x, y) => Promise.resolve(gemv(workspace, matrix, x, y)),
    complete: (x) =>
      workspace.scoped((scratch) => {
        const all = scratch.float64(width * densities.length * count);
        all.set(x);
        if (intermediates) gemv(scratch, intermediates, x, all.subarray(x.length));
        return Promise.resolve(Float64Array.from(all));
      }),
  };
}

/** It lives in the context's workspace. Its intermediate densities have no data. */
export async function surfaceOperator(setting: OperatorSetting, context: Context): Promise<SystemOperator> {
  const { system, rule, engine, nearTolerance } = setting;
  const equations = await SurfaceEquations.of(rule, system.densities, nearTolerance, context);
  const regions = await VectorTerms.of(system, rule, nearTolerance, context);
  const { times, ...products } = await (
    engine.approach.needs.includes('matrix') || isLayered(system) ? stored : summed
  )({ equations, regions }, setting, context);
  const size = unknownsOf(system) * rule.nodes.count;
  const length = widthOf(system.complex) * size;
  return {
    ...products,
    size,
    complex: system.complex,
    substitute: () => Promise.resolve(),
    async apply(x, y, count) {
      const rowsOf = (data: Float64Array): Matrix => ({
        rows: count,
        columns: size,
        stride: size,
        complex: system.complex,
        data,
      });
      if (products.matrix && count > 2)
        return gemm(context.workspace, rowsOf(x), products.matrix, rowsOf(y), { transposeB: 'transpose' });
      for (let at = 0; at < count * length; at += length)
        await times(x.subarray(at, at + length), y.subarray(at, at + length));
    },
  };
}
