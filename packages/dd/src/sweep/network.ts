import type { Context, LinearOperator, Recast } from '@huygens/core';
import { axpy, scaleVector, type SparseMatrix } from '@huygens/numerics';
import { decompose, type Subdomain } from '../decomposition/decompose.ts';
import { shareOf, spreadSystem } from '../decomposition/system.ts';
import { RankVectors } from '../decomposition/vectors.ts';
import { pick, Seams } from './seams.ts';
import { type Recipe, Subproblems } from './subproblems.ts';

/** An affine map on the data of the cuts, whose fixed point gives the solution. `loads` is a stack, and zero if left out. */
export interface Round {
  readonly size: number;
  map(data: Float64Array, next: Float64Array, loads?: Float64Array): Promise<void>;
  /** Solves every subdomain with these data. */
  finish(data: Float64Array, loads: Float64Array): Promise<(subdomain: number) => Float64Array>;
}

/** A system cut into subdomains, of which this rank holds some. */
export class Network {
  readonly vectors: RankVectors;
  readonly loads: Float64Array;
  private readonly shares: SparseMatrix[] = [];

  private constructor(
    private readonly operator: LinearOperator,
    readonly seams: Seams,
    private readonly context: Context,
  ) {
    this.vectors = new RankVectors(seams.decomposition, seams.complex, context.workspace, operator.complex);
    this.loads = this.vectors.stack();
  }

  static async of(
    operator: LinearOperator,
    partition: Int32Array,
    { overlap, complex }: { overlap: number; complex: boolean },
    context: Context,
  ): Promise<Network> {
    const weights = overlap > 0 ? 'smooth' : 'multiplicity';
    const decomposition = await decompose(operator.cells!, partition, { overlap, weights }, context);
    return new Network(operator, await Seams.of(operator.cells!, decomposition, complex, context.workspace), context);
  }

  /** Each held subdomain must be in one such family at least. */
  family(
    recipe: Omit<Recipe, 'assembled'>,
    includes: (subdomain: number) => boolean = () => true,
  ): Promise<Subproblems> {
    const { seams, context } = this;
    const { decomposition } = seams;
    const { held } = decomposition;
    const assembled = (subdomain: Subdomain, neumann: SparseMatrix): void => {
      this.shares[subdomain.index - held[0].index] ??= shareOf(decomposition, subdomain, neumann, context.workspace);
    };
    const members = held.filter(({ index }) => includes(index));
    return Subproblems.of(seams, members, { ...recipe, assembled }, context);
  }

  /** The given system, on this rank's unknowns. */
  volume(): Recast {
    return spreadSystem(this.operator, this.vectors, this.shares);
  }

  /** y = Σ Rᵢᵀ Dᵢ uᵢ. It overwrites `loads`. */
  async glue(solution: (subdomain: number) => Float64Array, y: Float64Array): Promise<void> {
    const { vectors, loads: stack } = this;
    for (const subdomain of vectors.decomposition.held) {
      vectors.part(stack, subdomain).set(solution(subdomain.index).subarray(0, vectors.width * subdomain.size));
    }
    vectors.weigh(stack);
    await vectors.extend(stack, y);
  }

  /** Without overlap the two sides of a seam take half of its load each, and pass that on with their data. */
  passedLoads(family: Subproblems, loads?: Float64Array): Float64Array | undefined {
    const { vectors } = this;
    if (!loads || vectors.decomposition.overlap > 0) return undefined;
    const passed = new Float64Array(vectors.width * family.size);
    for (const seam of family.inlets()) {
      pick(vectors.part(loads, seam.subdomain), seam.places, vectors.width, family.dataOf(seam, passed));
    }
    return passed;
  }

  /** The interface system (I - T) h = G of a round h ↦ T h + G. */
  interface(round: Round): Recast {
    const { vectors, loads, context } = this;
    const length = vectors.width * round.size;
    const own = vectors.vector();
    const load = async (b: Float64Array): Promise<void> => {
      vectors.pick(b, own);
      await vectors.restrict(own, loads);
      if (vectors.decomposition.overlap === 0) vectors.weigh(loads);
    };
    return {
      operator: {
        size: round.size,
        complex: vectors.complex,
        transport: context.transport,
        async apply(x, y, count): Promise<void> {
          for (let start = 0, vector = 0; vector < count; vector++, start += length) {
            const [data, next] = [x.subarray(start, start + length), y.subarray(start, start + length)];
            await round.map(data, next);
            scaleVector(context.workspace, -1, next);
            axpy(context.workspace, 1, data, next);
          }
        },
      },
      reduce: async (b, g) => {
        await load(b);
        await round.map(new Float64Array(length), g, loads);
      },
      recover: async (y, b, x) => {
        await load(b);
        await this.glue(await round.finish(y, loads), own);
        await vectors.join(own, x);
      },
      residual: this.volume().residual,
    };
  }
}
