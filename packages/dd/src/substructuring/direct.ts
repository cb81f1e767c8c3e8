// The block solver of Dolean, Jolivet and Nataf (2015), 6.1: the Schur complement is assembled and factored.
import type { ApproximateInverse, Context, LocalSolver, Symmetry } from '@huygens/core';
import { factorCoarse } from '../coarse/matrix.ts';
import type { Condensed } from './condense.ts';
import { sharedMatrix, startsOf } from './shared-matrix.ts';
import { denseView } from './skeleton.ts';

/** S⁻¹, which every rank holds. */
export async function interfaceInverse(
  { vectors, complements }: Condensed,
  symmetry: Symmetry | undefined,
  solver: LocalSolver,
  context: Context,
): Promise<ApproximateInverse> {
  const { complex, width, decomposition } = vectors;
  const { transport, held } = decomposition;
  const { rank, size: ranks } = transport ?? { rank: 0, size: 1 };
  const sizes = new Float64Array(ranks).fill(vectors.size, rank, rank + 1);
  const starts = await startsOf(sizes, transport);
  const size = starts[ranks];

  const [numbers, stack] = [vectors.vector(), vectors.stack()];
  for (let entry = 0; entry < vectors.size; entry++) numbers[entry * width] = starts[rank] + entry;
  await vectors.restrict(numbers, stack);
  const blocks = held.map((subdomain, h) => {
    const rows = vectors.part(stack, subdomain).filter((_, at) => at % width === 0);
    return { rows, columns: rows, values: denseView(complements[h]) };
  });
  const { factors } = await context.workspace.scoped(async (scratch) =>
    factorCoarse(await sharedMatrix(scratch, blocks, { size, complex, transport }), symmetry, solver, context),
  );

  const all = context.workspace.float64(size * width);
  const own = all.subarray(starts[rank] * width, starts[rank + 1] * width);
  return async (x, y) => {
    all.fill(0);
    own.set(x);
    await transport?.sum(all);
    factors.solve([{ system: 0, vectors: all, count: 1 }]);
    y.set(own);
  };
}
