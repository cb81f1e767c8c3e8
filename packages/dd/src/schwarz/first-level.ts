// The one-level methods of Dolean, Jolivet and Nataf (2015), chapters 1 and 2, and section 7.7.1.
import type { ApproximateInverse, LinearOperator, LocalFactors, LocalSolve } from '@huygens/core';
import { axpy, scaleVector } from '@huygens/numerics';
import type { RankVectors } from '../decomposition/vectors.ts';

/** M⁻¹ = Σ Rᵢᵀ [Dᵢ] Bᵢ⁻¹ [Dᵢ] Rᵢ, where Bᵢ has Dirichlet's condition on the cut or the interface's. */
export interface Form {
  readonly robin: boolean;
  readonly weighsBefore: boolean;
  readonly weighsAfter: boolean;
}

export const FORMS = {
  asm: { robin: false, weighsBefore: false, weighsAfter: false },
  ras: { robin: false, weighsBefore: false, weighsAfter: true },
  oras: { robin: true, weighsBefore: false, weighsAfter: true },
  soras: { robin: true, weighsBefore: true, weighsAfter: true },
  alternating: { robin: false, weighsBefore: false, weighsAfter: false },
} as const satisfies Record<string, Form>;

export type Variant = keyof typeof FORMS;

/** Solves on held subdomains, by their places. */
export type LocalInverses = (solves: readonly LocalSolve[]) => void;

/** `orders` has the size of each factored system, whose unknowns beyond the subdomain's are auxiliary. */
export function localInverses(vectors: RankVectors, factors: LocalFactors, orders: readonly number[]): LocalInverses {
  const { workspace, width, decomposition } = vectors;
  const { held } = decomposition;
  if (held.every(({ size }, place) => size === orders[place])) return (solves) => factors.solve(solves);
  function eachVector(
    solve: LocalSolve,
    long: Float64Array,
    move: (short: Float64Array, long: Float64Array) => void,
  ): void {
    const [size, order] = [held[solve.system].size * width, orders[solve.system] * width];
    for (let vector = 0; vector < solve.count; vector++) {
      move(
        solve.vectors.subarray(vector * size, (vector + 1) * size),
        long.subarray(vector * order, vector * order + size),
      );
    }
  }
  return (solves) =>
    workspace.scoped((scratch) => {
      const padded = solves.map((solve) => ({
        ...solve,
        vectors: scratch.float64(solve.count * orders[solve.system] * width),
      }));
      solves.forEach((solve, at) => eachVector(solve, padded[at].vectors, (short, long) => long.set(short)));
      factors.solve(padded);
      solves.forEach((solve, at) => eachVector(solve, padded[at].vectors, (short, long) => short.set(long)));
    });
}

function solvesIn(vectors: RankVectors, stack: Float64Array): LocalSolve[] {
  return vectors.decomposition.held.map((subdomain, system) => ({
    system,
    vectors: vectors.part(stack, subdomain),
    count: 1,
  }));
}

export function additive(vectors: RankVectors, form: Form, solve: LocalInverses): ApproximateInverse {
  const stack = vectors.stack();
  const solves = solvesIn(vectors, stack);
  return async (x, y) => {
    await vectors.restrict(x, stack);
    if (form.weighsBefore) vectors.weigh(stack);
    solve(solves);
    if (form.weighsAfter) vectors.weigh(stack);
    await vectors.extend(stack, y);
  };
}

/** Neighbours differ in colour. */
function colour(graph: readonly Int32Array[]): number[] {
  const colours: number[] = [];
  for (const neighbours of graph) {
    const taken = new Set(Array.from(neighbours, (other) => colours[other]));
    let free = 0;
    while (taken.has(free)) free++;
    colours.push(free);
  }
  return colours;
}

/** r = b - A x. */
export async function residualOf(
  { workspace }: RankVectors,
  operator: LinearOperator,
  x: Float64Array,
  b: Float64Array,
  r: Float64Array,
): Promise<void> {
  await operator.apply(x, r, 1);
  scaleVector(workspace, -1, r);
  axpy(workspace, 1, b.subarray(0, r.length), r);
}

/** Schwarz's own method: each subdomain in turn, on the newest residual. Those of one colour take their turn together. */
export function alternating(vectors: RankVectors, operator: LinearOperator, solve: LocalInverses): ApproximateInverse {
  const { held, graph } = vectors.decomposition;
  const colours = colour(graph);
  const turns = new Set(colours).size;
  const [stack, residual, correction] = [vectors.stack(), vectors.vector(), vectors.vector()];
  const solves = solvesIn(vectors, stack);
  return async (x, y) => {
    y.fill(0, 0, residual.length);
    for (let turn = 0; turn < turns; turn++) {
      if (turn > 0) await residualOf(vectors, operator, y, x, residual);
      await vectors.restrict(turn > 0 ? residual : x, stack);
      const isDue = ({ system }: LocalSolve): boolean => colours[held[system].index] === turn;
      solve(solves.filter(isDue));
      for (const waiting of solves) if (!isDue(waiting)) waiting.vectors.fill(0);
      await vectors.extend(stack, correction);
      axpy(vectors.workspace, 1, correction, y);
    }
  };
}
