// How a coarse space joins the first level: Dolean, Jolivet and Nataf (2015), 4.2 and 7.5, and Conen (2015), chapter 4.
import type { ApproximateInverse, Context, LocalSolver, Preconditioning, Recast } from '@huygens/core';
import { axpy, type Matrix, type SparseMatrix, zeroMatrix } from '@huygens/numerics';
import type { CoarseBasis } from '../coarse/basis.ts';
import { addColumns, weighColumns } from '../coarse/blocks.ts';
import { coarseMatrix, factorCoarse, type Images } from '../coarse/matrix.ts';
import { circulate, multiply, type Patch } from '../coarse/patches.ts';
import type { RankVectors } from '../decomposition/vectors.ts';
import { type Form, type LocalInverses, residualOf } from './first-level.ts';

export const COMBINATIONS = ['balancing', 'additive', 'deflated', 'generic'] as const;
export type Combination = (typeof COMBINATIONS)[number];

export interface FirstLevel {
  readonly vectors: RankVectors;
  readonly shares: readonly SparseMatrix[];
  readonly recast: Recast;
  readonly form: Form;
  readonly solve: LocalInverses;
  readonly precondition: ApproximateInverse;
}

/** The terms of M⁻¹ A Z, from those of A Z. */
async function preconditioned(level: FirstLevel, products: Images, context: Context): Promise<Images> {
  const { vectors, form, solve } = level;
  const { held } = vectors.decomposition;
  const terms = await circulate(
    vectors.decomposition,
    held.map((_, place) => products(place, context.workspace)),
  );
  return (place, scratch) => {
    const { size, weights } = held[place];
    const sums = new Map<number, Matrix>();
    for (const { block, places, values } of terms[place]) {
      if (!sums.has(block)) sums.set(block, zeroMatrix(scratch, values.rows, size, vectors.complex));
      addColumns(values, places, sums.get(block)!);
    }
    const blocks = [...sums.values()];
    if (form.weighsBefore) for (const block of blocks) weighColumns(block, weights);
    solve(blocks.map(({ data, rows }) => ({ system: place, vectors: data, count: rows })));
    if (form.weighsAfter) for (const block of blocks) weighColumns(block, weights);
    const places = new Int32Array(size).map((_, at) => at);
    return Array.from(sums, ([block, values]): Patch => ({ block, places, values }));
  };
}

/** Q = Z E⁻¹ Zᴴ, where E = Zᴴ B Z, and B is M⁻¹ A for the generic form and A for the others. */
async function coarseCorrection(
  level: FirstLevel,
  basis: CoarseBasis,
  generic: boolean,
  solver: LocalSolver,
  context: Context,
): Promise<{ correct: ApproximateInverse; rank: number }> {
  const { vectors, shares, recast } = level;
  const { factors, rank } = await context.workspace.scoped(async (workspace) => {
    const passing = { ...context, workspace };
    const patches = await basis.patches();
    const products: Images = (place, scratch) => patches[place].map((patch) => multiply(scratch, shares[place], patch));
    const images = generic ? await preconditioned(level, products, passing) : products;
    const matrix = await coarseMatrix(vectors, patches, images, basis.starts, passing);
    return factorCoarse(matrix, basis.real && !generic ? recast.operator.symmetry : undefined, solver, context);
  });
  const coarse = context.workspace.float64(basis.size * vectors.width);
  return {
    rank,
    async correct(x, y): Promise<void> {
      await basis.restrict(x, coarse);
      factors.solve([{ system: 0, vectors: coarse, count: 1 }]);
      await basis.extend(coarse, y);
    },
  };
}

export async function twoLevel(
  level: FirstLevel,
  basis: CoarseBasis,
  combination: Combination,
  solver: LocalSolver,
  context: Context,
): Promise<Preconditioning> {
  const { vectors, recast, precondition: first } = level;
  if (basis.size === 0) return { precondition: first, recast, coarseSize: 0 };
  const { correct, rank: coarseSize } = await coarseCorrection(
    level,
    basis,
    combination === 'generic',
    solver,
    context,
  );
  const { operator } = recast;
  const [residual, step] = [vectors.vector(), vectors.vector()];
  async function addTo(y: Float64Array, inverse: ApproximateInverse, x: Float64Array): Promise<void> {
    await inverse(x, step);
    axpy(vectors.workspace, 1, step, y);
  }
  /** Each inverse in turn, on what those before it have left. */
  function inTurn(opening: ApproximateInverse, ...others: ApproximateInverse[]): ApproximateInverse {
    return async (x, y) => {
      await opening(x, y);
      for (const inverse of others) {
        await residualOf(vectors, operator, y, x, residual);
        await addTo(y, inverse, residual);
      }
    };
  }

  const forms: Record<Combination, ApproximateInverse> = {
    async additive(x, y) {
      await first(x, y);
      await addTo(y, correct, x);
    },
    balancing: inTurn(correct, first, correct),
    // From the start Q b residuals have no coarse part, so these are the iterates of the singular system (I - A Q) A.
    deflated: inTurn(first, correct),
    // Q_G M⁻¹, with Q_G = I - Q M⁻¹ A + Q.
    async generic(x, y) {
      await first(x, y);
      await residualOf(vectors, operator, y, x, step);
      await first(step, residual);
      await addTo(y, correct, residual);
    },
  };
  const fromCoarseStart: Recast = {
    ...recast,
    async reduce(b, g) {
      vectors.pick(b, residual);
      await correct(residual, step);
      await residualOf(vectors, operator, step, residual, g);
    },
    async recover(y, b, x) {
      vectors.pick(b, residual);
      await correct(residual, step);
      axpy(vectors.workspace, 1, y.subarray(0, step.length), step);
      await vectors.join(step, x);
    },
  };
  return {
    precondition: forms[combination],
    recast: combination === 'deflated' ? fromCoarseStart : recast,
    coarseSize,
  };
}
