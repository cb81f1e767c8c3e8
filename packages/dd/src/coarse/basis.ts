import type { Context } from '@huygens/core';
import { gemv, type Matrix } from '@huygens/numerics';
import type { Subdomain } from '../decomposition/decompose.ts';
import { batchesOf } from '../decomposition/local-solves.ts';
import type { RankVectors } from '../decomposition/vectors.ts';
import { orthonormalise, weighColumns } from './blocks.ts';
import { circulate, type Patch } from './patches.ts';
import type { Batch, CoarsePlan } from './slot.ts';

/** Z, whose columns are the Rᵢᵀ Dᵢ v. Each rank holds the blocks of its own subdomains, and whole coarse vectors. */
export class CoarseBasis {
  readonly size: number;
  private readonly stack: Float64Array;

  private constructor(
    private readonly vectors: RankVectors,
    /** Orthonormal, one vector to a row. They are real where they can be. */
    readonly blocks: readonly Matrix[],
    /** The first coarse unknown of every subdomain, and then their number. */
    readonly starts: Int32Array,
    /** Whether the blocks of all ranks are real. */
    readonly real: boolean,
  ) {
    this.size = starts.at(-1)!;
    this.stack = vectors.stack();
  }

  static async build(
    vectors: RankVectors,
    plan: CoarsePlan,
    batchOf: (subdomains: readonly Subdomain[], context: Context) => Batch,
    context: Context,
  ): Promise<CoarseBasis> {
    const { held, count, transport } = vectors.decomposition;
    const { workspace } = context;
    const blocks: Matrix[] = [];
    for (const subdomains of batchesOf(held, workspace.threads)) {
      const checkpoint = (): Promise<void> =>
        context.checkpoint('building the coarse space', blocks.length / held.length);
      await checkpoint();
      await workspace.scoped(async (scratch) => {
        const found = await plan.vectors(batchOf(subdomains, { ...context, workspace: scratch, checkpoint }));
        found.forEach((block, place) => {
          weighColumns(block, subdomains[place].weights);
          blocks.push(orthonormalise(workspace, block, plan.filter));
        });
      });
    }
    // The first entry counts the complex blocks.
    const sizes = new Float64Array(count + 1);
    sizes[0] = blocks.filter(({ complex }) => complex).length;
    held.forEach(({ index }, place) => (sizes[index + 1] = blocks[place].rows));
    await transport?.sum(sizes);
    const starts = new Int32Array(count + 1);
    for (let index = 1; index <= count; index++) starts[index] = starts[index - 1] + sizes[index];
    return new CoarseBasis(vectors, blocks, starts, sizes[0] === 0);
  }

  /** Rᵢ Z for each held subdomain. */
  patches(): Promise<Patch[][]> {
    const { decomposition } = this.vectors;
    const own = decomposition.held.map(({ index, size }, place) => {
      const places = new Int32Array(size).map((_, at) => at);
      return this.blocks[place].rows > 0 ? [{ block: index, places, values: this.blocks[place] }] : [];
    });
    return circulate(decomposition, own);
  }

  /** c = Zᴴ x. */
  async restrict(x: Float64Array, c: Float64Array): Promise<void> {
    const { vectors, stack } = this;
    await vectors.restrict(x, stack);
    c.fill(0);
    this.eachBlock(c, (block, local, own) =>
      gemv(vectors.workspace, block, local, own, { transposeA: 'conjugate', complexVectors: vectors.complex }),
    );
    await vectors.decomposition.transport?.sum(c);
  }

  /** y = Z c. */
  async extend(c: Float64Array, y: Float64Array): Promise<void> {
    const { vectors } = this;
    this.eachBlock(c, (block, local, own) => {
      if (block.rows === 0) local.fill(0);
      else gemv(vectors.workspace, block, own, local, { transposeA: 'transpose', complexVectors: vectors.complex });
    });
    await vectors.extend(this.stack, y);
  }

  private eachBlock(c: Float64Array, work: (block: Matrix, local: Float64Array, own: Float64Array) => void): void {
    const { vectors, starts } = this;
    vectors.decomposition.held.forEach((subdomain, place) => {
      const own = c.subarray(starts[subdomain.index] * vectors.width, starts[subdomain.index + 1] * vectors.width);
      work(this.blocks[place], vectors.part(this.stack, subdomain), own);
    });
  }
}
