import { type Context, InputError, type LocalFactors, type LocalSolver, type LocalSystem } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';

/** A batch has this many unknowns for each thread: enough to balance them, while its matrices take little room. */
const UNKNOWNS_PER_THREAD = 40_000;

/** Consecutive runs of the items, each with at least one for every thread. */
export function batchesOf<T extends { readonly size: number }>(items: readonly T[], threads: number): T[][] {
  const batches: T[][] = [];
  let unknowns = Infinity;
  for (const item of items) {
    if (unknowns >= threads * UNKNOWNS_PER_THREAD && (batches.at(-1)?.length ?? 0) % threads === 0) {
      batches.push([]);
      unknowns = 0;
    }
    batches.at(-1)!.push(item);
    unknowns += item.size;
  }
  return batches;
}

/** Factors a system for each item. What `assemble` allocates in `scratch` is freed once its batch is factored. */
export async function factorInBatches<T extends { readonly size: number }>(
  items: readonly T[],
  assemble: (item: T, scratch: Workspace) => LocalSystem,
  solver: LocalSolver,
  context: Context,
): Promise<LocalFactors> {
  const batches: { first: number; factors: LocalFactors }[] = [];
  let first = 0;
  for (const batch of batchesOf(items, context.workspace.threads)) {
    const checkpoint = (): Promise<void> => context.checkpoint('factoring subdomains', first / items.length);
    await checkpoint();
    const factors = await context.workspace.scoped((scratch) =>
      solver.factor(
        batch.map((item) => assemble(item, scratch)),
        { ...context, checkpoint },
      ),
    );
    batches.push({ first, factors });
    first += batch.length;
  }
  return {
    deficiency: batches.flatMap(({ factors }) => factors.deficiency),
    solve(solves): void {
      for (const { first, factors } of batches) {
        const own = solves.filter(({ system }) => system >= first && system < first + factors.deficiency.length);
        if (own.length > 0) factors.solve(own.map((solve) => ({ ...solve, system: solve.system - first })));
      }
    },
  };
}

/** Ends the solve on every rank if a matrix is singular on any. `cause` is given the number of such matrices. */
export async function refuseSingular(
  factors: readonly LocalFactors[],
  { transport }: Pick<Context, 'transport'>,
  cause: (count: number) => string,
  mend: string,
): Promise<void> {
  const singular = Float64Array.of(factors.flatMap(({ deficiency }) => deficiency).filter((lost) => lost > 0).length);
  await transport?.sum(singular);
  if (singular[0] > 0) throw new InputError(cause(singular[0]), { key: ['method', 'solver', 'preconditioner'], mend });
}
