// Farhat and Roux's FETI (1991) with the Dirichlet preconditioner. The multipliers are held as the forces t that they
// put on each subdomain's interface. Those sum to nothing at every unknown, so m subdomains there have m - 1 of them.
import type { Context, LinearOperator, LocalSolver, Preconditioning } from '@huygens/core';
import { axpy, gemm, gemv, type Matrix, norm, sparseProduct, zeroMatrix } from '@huygens/numerics';
import { pickColumns, weighColumns } from '../coarse/blocks.ts';
import { factorCoarse } from '../coarse/matrix.ts';
import { post } from '../decomposition/exchange.ts';
import type { RankVectors } from '../decomposition/vectors.ts';
import type { Condensed } from './condense.ts';
import type { NeumannProblems } from './neumann.ts';
import { type PlacedBlock, sharedMatrix, startsOf } from './shared-matrix.ts';

/** A right-hand side that the projection leaves less than this of is rounding, and has no solution to look for. */
const ROUNDING = 1e-14;

type Change = (stack: Float64Array) => Promise<void>;

/** Maps of stacks that take away a mean over the subdomains at each unknown. */
interface Jumps {
  /** K = Jᵀ J, for the plain mean: the orthogonal projection on forces that balance. */
  readonly plain: Change;
  /** P = J_Dᵀ J, for the weighted mean, and its transpose. */
  readonly weighted: Change;
  readonly transposed: Change;
  /** One over the number of subdomains. */
  readonly shares: Float64Array;
}

async function jumpsOn(vectors: RankVectors): Promise<Jumps> {
  const [sum, mean, shares] = [vectors.vector(), vectors.stack(), vectors.stack()];
  async function total(stack: Float64Array): Promise<void> {
    await vectors.extend(stack, sum);
    await vectors.restrict(sum, stack);
  }
  await total(shares.fill(1));
  shares.forEach((count, at) => (shares[at] = 1 / count));
  const less =
    (before?: (stack: Float64Array) => void, after?: (stack: Float64Array) => void): Change =>
    async (stack) => {
      mean.set(stack);
      before?.(mean);
      await total(mean);
      after?.(mean);
      axpy(vectors.workspace, -1, mean, stack);
    };
  const weigh = (stack: Float64Array): void => vectors.weigh(stack);
  const divide = (stack: Float64Array): void => shares.forEach((share, at) => (stack[at] *= share));
  return { plain: less(divide), weighted: less(weigh), transposed: less(undefined, weigh), shares };
}

/** The blocks of Gᵀ G = Wᵀ K W in the rows of the held subdomains. */
async function gramBlocks(
  vectors: RankVectors,
  kernels: readonly Matrix[],
  starts: Int32Array,
  shares: Float64Array,
): Promise<PlacedBlock[]> {
  const { workspace, decomposition } = vectors;
  const { held } = decomposition;
  const numbers = (index: number): number[] =>
    Array.from({ length: starts[index + 1] - starts[index] }, (_, mode) => starts[index] + mode);
  const allocate = (length: number): Float64Array => workspace.float64(length);
  const inbox = await post(
    decomposition,
    ({ index }, { places }) => pickColumns(kernels[index - held[0].index], places, allocate).data,
  );
  const block = (row: number, column: number, left: Matrix, right: Matrix, alpha: number): PlacedBlock => {
    const values = zeroMatrix(workspace, left.rows, right.rows, false);
    gemm(workspace, left, right, values, { transposeB: 'transpose', alpha });
    return { rows: numbers(row), columns: numbers(column), values };
  };
  return held.flatMap((subdomain, h) => {
    const { index, neighbours } = subdomain;
    const kernel = kernels[h];
    const divided = { ...kernel, data: workspace.copy(kernel.data) };
    weighColumns(divided, vectors.part(shares, subdomain));
    const across = neighbours.map(({ index: other, places }, n) => {
      const own = pickColumns(divided, places, allocate);
      return block(index, other, own, { ...own, rows: numbers(other).length, data: workspace.copy(inbox[h][n]) }, -1);
    });
    return [block(index, index, kernel, kernel, 1), block(index, index, divided, kernel, -1), ...across];
  });
}

/** out = W (Gᵀ G)⁻¹ Wᵀ stack: the motions of the floating subdomains whose jumps best match those of the stack. */
async function motionFit(
  vectors: RankVectors,
  kernels: readonly Matrix[],
  shares: Float64Array,
  solver: LocalSolver,
  context: Context,
): Promise<{ size: number; fit(stack: Float64Array, out: Float64Array): Promise<void> }> {
  const { workspace } = context;
  const { held, count, transport } = vectors.decomposition;
  const counts = new Float64Array(count);
  held.forEach(({ index }, h) => (counts[index] = kernels[h].rows));
  const starts = await startsOf(counts, transport);
  const size = starts[count];
  if (size === 0) return { size, fit: async (_stack, out) => void out.fill(0) };
  const blocks = await gramBlocks(vectors, kernels, starts, shares);
  const gram = await sharedMatrix(workspace, blocks, { size, complex: false, transport });
  const { factors } = await factorCoarse(gram, 'definite', solver, context);
  const amounts = workspace.float64(size);
  const floating = held.flatMap((subdomain, h) =>
    kernels[h].rows > 0 ? [{ subdomain, kernel: kernels[h], own: amounts.subarray(starts[subdomain.index]) }] : [],
  );
  return {
    size,
    async fit(stack, out): Promise<void> {
      amounts.fill(0);
      for (const { subdomain, kernel, own } of floating) gemv(workspace, kernel, vectors.part(stack, subdomain), own);
      await transport?.sum(amounts);
      factors.solve([{ system: 0, vectors: amounts, count: 1 }]);
      out.fill(0);
      for (const { subdomain, kernel, own } of floating) {
        gemv(workspace, kernel, own, vectors.part(out, subdomain), { transposeA: 'transpose' });
      }
    },
  };
}

export async function feti(
  { vectors, complements, recast: schur }: Condensed,
  { kernels, factors }: NeumannProblems,
  solver: LocalSolver,
  context: Context,
): Promise<Preconditioning> {
  const { workspace } = context;
  const { held, stackSize, transport } = vectors.decomposition;
  const jumps = await jumpsOn(vectors);
  const { size: coarseSize, fit } = await motionFit(vectors, kernels, jumps.shares, solver, context);
  const [spare, traces] = [vectors.stack(), vectors.stack()];
  const [load, answer] = [vectors.vector(), vectors.vector()];

  /** Onto the forces that balance at each unknown and on each floating subdomain. */
  async function project(stack: Float64Array): Promise<void> {
    await jumps.plain(stack);
    await fit(stack, spare);
    await jumps.plain(spare);
    axpy(workspace, -1, spare, stack);
  }
  function displace(stack: Float64Array): void {
    factors.solve(held.map((subdomain, system) => ({ system, vectors: vectors.part(stack, subdomain), count: 1 })));
  }
  /** traces = S⁺ (g - t₀ - t), where t₀ = G (Gᵀ G)⁻¹ Wᵀ g holds each floating subdomain against its load g. */
  async function respond(b: Float64Array, forces?: Float64Array): Promise<void> {
    await schur.reduce(b, load);
    await vectors.restrict(load, traces);
    vectors.weigh(traces);
    await fit(traces, spare);
    await jumps.plain(spare);
    axpy(workspace, -1, spare, traces);
    if (forces) axpy(workspace, -1, forces, traces);
    displace(traces);
  }
  async function sizeOf(stack: Float64Array): Promise<number> {
    const squares = Float64Array.of(norm(workspace, stack) ** 2);
    await transport?.sum(squares);
    return Math.sqrt(squares[0]);
  }

  const operator: LinearOperator = {
    size: stackSize,
    complex: false,
    symmetry: 'definite',
    transport,
    async apply(x, y, count): Promise<void> {
      y.set(x.subarray(0, count * stackSize));
      for (let vector = 0; vector < count; vector++) {
        const stack = y.subarray(vector * stackSize, (vector + 1) * stackSize);
        displace(stack);
        await project(stack);
      }
    },
  };
  return {
    coarseSize,
    async precondition(x, y): Promise<void> {
      traces.set(x);
      await project(traces);
      await jumps.weighted(traces);
      held.forEach((subdomain, h) =>
        sparseProduct(workspace, complements[h], vectors.part(traces, subdomain), vectors.part(y, subdomain)),
      );
      await jumps.transposed(y);
      await project(y);
    },
    recast: {
      operator,
      residual: schur.residual,
      async reduce(b, g): Promise<void> {
        await respond(b);
        g.set(traces);
        await project(g);
        await project(g);
        if ((await sizeOf(g)) < ROUNDING * (await sizeOf(traces))) g.fill(0);
      },
      recover: (y, b, x) =>
        workspace.scoped(async (scratch) => {
          await respond(b, y);
          const gaps = scratch.copy(traces);
          await jumps.plain(gaps);
          await fit(gaps, spare);
          axpy(workspace, -1, spare, traces);
          vectors.weigh(traces);
          await vectors.extend(traces, answer);
          await schur.recover(answer, b, x);
        }),
    },
  };
}
