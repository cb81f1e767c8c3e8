// The linear system on surfaces. Unknowns and equations are multiplied by the roots of the weights, so that the norm
// of a vector is that of L², however the panels are graded.
import {
  addScaled,
  type Context,
  deinterleave,
  interleave,
  onNodes,
  scaled,
  type SurfaceRule,
  type SurfaceSystem,
  type Values,
  zeroValues,
} from '@huygens/core';
import { gemm, gemv, type Matrix, subMatrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import type { Engine } from '../choice/engines.ts';
import { integral } from '../sums.ts';
import type { SystemOperator } from '../system/operator.ts';
import { SurfaceEquations, type Taken, type Tolerances } from './equations.ts';

type SurfaceNodes = SurfaceRule['nodes'];

export function unknownsOf({ densities }: SurfaceSystem): number {
  return densities.filter(({ intermediate }) => !intermediate).length;
}

/** 1 at the nodes of some faces, and the weights that give a mean over them. */
export function meanOn(
  { wall, weight }: SurfaceNodes,
  faces: readonly number[],
): { mask: Float64Array; weight: Float64Array; count: number } {
  const chosen = new Set(faces);
  const mask = Float64Array.from(wall, (face) => Number(chosen.has(face)));
  const area = mask.reduce((sum, is, node) => sum + is * weight[node], 0);
  return { mask, weight: mask.map((is, node) => (is * weight[node]) / area), count: mask.length };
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

type Products = Pick<SystemOperator, 'matrix' | 'complete'> & {
  times(x: Float64Array, y: Float64Array): Promise<void>;
};

async function summed(equations: SurfaceEquations, setting: OperatorSetting, context: Context): Promise<Products> {
  const { system, rule, vectors, engine, sumTolerance } = setting;
  await equations.planSums(() => engine.evaluator.made, sumTolerance, context);
  const means = system.floating.map(({ faces }) => meanOn(rule.nodes, faces));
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
      for (const mean of means) rows[0] = addScaled(rows[0], integral(mean, densities[0]), { re: mean.mask });
      y.set(vectors.pack(rows));
    },
  };
}

async function stored(
  equations: SurfaceEquations,
  { system, rule, vectors }: OperatorSetting,
  context: Context,
): Promise<Products> {
  const { workspace } = context;
  const { complex, densities } = system;
  const [{ count }, { roots }, width] = [rule.nodes, vectors, widthOf(complex)];
  const [unknowns, extra] = [unknownsOf(system), densities.length - unknownsOf(system)];
  const means = system.floating.map(({ faces }) => meanOn(rule.nodes, faces));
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
    for (const { mask, weight } of row + column === 0 ? means : [])
      for (let i = 0; i < count; i++)
        for (let j = 0; j < count; j++) data[width * (i * stride + j)] += mask[i] * weight[j];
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
  const { times, ...products } = await (engine.approach.needs.includes('matrix') ? stored : summed)(
    equations,
    setting,
    context,
  );
  const size = unknownsOf(system) * rule.nodes.count;
  const length = widthOf(system.complex) * size;
  return {
    ...products,
    size,
    complex: system.complex,
    substitute: () => Promise.resolve(),
    async apply(x, y, count) {
      for (let at = 0; at < count * length; at += length)
        await times(x.subarray(at, at + length), y.subarray(at, at + length));
    },
  };
}
