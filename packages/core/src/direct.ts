// What direct solvers share: a factorization is trusted only as far as the true residual and its corrections bear out.
import { axpy, norm, widthOf, type Workspace } from '@huygens/numerics';
import type { Context } from './contracts/context.ts';
import type { LinearOperator, LinearSolution, LocalSolver, PreparedSolver, Solver } from './contracts/solver.ts';

/** A direct solver stops at this relative residual, even if less is asked of it. */
const SMALL_RESIDUAL = 1e-10;
const MOST_CORRECTIONS = 8;
/** A larger residual, beside the terms that cancel in it, is not of rounding's making. */
const STABLE = 1e-13;
/** Both are relative to the solution. */
const NOTABLE_ERROR = 1e-6;
const USELESS_CORRECTION = 1e-2;

export const SINGULAR =
  'the matrix is singular to working precision: the problem may have no unique solution, or the formulation a resonance';
const NOT_FINITE = 'the matrix or the right-hand side is not finite';
const UNSTABLE = 'the factorization is unstable: corrections do not bring its residual down. Try another solver';

/** A factored operator. */
export interface Inverse {
  readonly singular: boolean;
  /** x = A⁻¹ x, for vectors that lie one after another in the workspace. */
  solveVectors(x: Float64Array, count: number): void;
}

function ratio(part: number, whole: number): number {
  const relative = part === 0 ? 0 : part / whole;
  return Number.isNaN(relative) ? Infinity : relative;
}

/** Writes about |A| |x|, with the signs of x. With signs at random, the terms of a product do not cancel. */
async function termsOf(
  operator: LinearOperator,
  x: Float64Array,
  terms: Float64Array,
  count: number,
  scratch: Workspace,
): Promise<void> {
  const jumbled = scratch.float64(x.length);
  for (let at = 0, bits = 1; at < x.length; at++) {
    bits = (Math.imul(bits, 1664525) + 1013904223) | 0;
    jumbled[at] = bits < 0 ? -x[at] : x[at];
  }
  await operator.apply(jumbled, terms, count);
  for (let at = 0; at < x.length; at++) terms[at] = Math.sign(x[at]) * Math.abs(terms[at]);
}

/** Improves x in place. Returns its residual and, if rounding keeps that above the tolerance, why or with what error. */
async function refine(
  operator: LinearOperator,
  inverse: Inverse,
  [x, b]: readonly Float64Array[],
  count: number,
  tolerance: number,
  scratch: Workspace,
): Promise<{ residual: number; error?: number; reason?: string }> {
  const length = x.length / count;
  const sizesOf = (vectors: Float64Array): number[] =>
    Array.from({ length: count }, (_, index) => norm(scratch, vectors.subarray(index * length, (index + 1) * length)));
  const worst = (parts: readonly number[], wholes: readonly number[]): number =>
    parts.reduce((most, part, index) => Math.max(most, ratio(part, wholes[index])), 0);
  const work = scratch.float64(x.length);
  const given = sizesOf(b);
  for (let step = 0, error = Infinity, stalled = false; ; step++) {
    await operator.apply(x, work, count);
    axpy(scratch, -1, b, work);
    const residuals = sizesOf(work);
    const residual = worst(residuals, given);
    if (inverse.singular || residual === Infinity) {
      return { residual, reason: residual === Infinity ? NOT_FINITE : SINGULAR };
    }
    if (residual <= Math.min(tolerance, SMALL_RESIDUAL)) return { residual };
    if (stalled || step === MOST_CORRECTIONS) {
      await termsOf(operator, x, work, count, scratch);
      if (residual > tolerance && worst(residuals, sizesOf(work)) > STABLE) return { residual, reason: UNSTABLE };
      // Corrections do not show what the rounding of the matrix itself has done.
      inverse.solveVectors(work, count);
      const bound = (Number.EPSILON / 2) * worst(sizesOf(work), sizesOf(x));
      const isUseful = error < USELESS_CORRECTION && bound < 1;
      return isUseful ? { residual, error: Math.max(error, bound) } : { residual, reason: SINGULAR };
    }
    inverse.solveVectors(work, count);
    const correction = worst(sizesOf(work), sizesOf(x));
    stalled = !(correction < error / 4 && correction > SMALL_RESIDUAL);
    error = correction;
    axpy(scratch, -1, work, x);
  }
}

/** Solves with the factors and iterative refinement. A singular or unstable system is reported. */
export function refinedSolver(
  operator: LinearOperator,
  inverse: Inverse,
  usualTolerance: number,
  context: Context,
): PreparedSolver {
  const { workspace } = context;
  return {
    async solve(b, count, tolerance = usualTolerance): Promise<LinearSolution> {
      const given = b.subarray(0, count * operator.size * widthOf(operator.complex));
      const x = workspace.copy(given);
      inverse.solveVectors(x, count);
      const verdict = await workspace.scoped((scratch) =>
        refine(operator, inverse, [x, scratch.adopt(given)], count, tolerance, scratch),
      );
      const { residual, reason, error = 0 } = verdict;
      if (reason) {
        if (!x.every(Number.isFinite)) x.fill(0);
        return { x, converged: false, residual, reason };
      }
      if (error > Math.max(tolerance, NOTABLE_ERROR)) {
        const about = 10 ** Math.ceil(Math.log10(error));
        context.warn(
          `The matrix is ill-conditioned: rounding may change the solution by ${about.toExponential(0)} of its size.`,
        );
      }
      return { x, converged: true };
    },
  };
}

/** The solver that gives a whole sparse system to a local solver. */
export function sparseSolver(local: LocalSolver): Solver {
  return {
    assess(system) {
      const { size, complex, offers, rightHandSides, applySeconds } = system;
      if (!offers.includes('sparse')) {
        return { refused: 'it needs a sparse matrix, as a mesh gives, and this system has none' };
      }
      const { seconds, bytes, solveSeconds } = local.forecast(system);
      return {
        needs: ['sparse'],
        settings: {},
        seconds: seconds + rightHandSides * (solveSeconds + applySeconds),
        bytes: bytes + 3 * rightHandSides * size * 8 * widthOf(complex),
        async prepare(operator, tolerance, context) {
          if (!operator.sparse) throw new Error('A sparse solver was given an operator without a sparse matrix.');
          const whole = { matrix: operator.sparse(), symmetry: operator.symmetry, places: operator.places?.() };
          const factors = await local.factor([whole], context);
          const inverse: Inverse = {
            singular: factors.deficiency[0] > 0,
            solveVectors: (vectors, count) => factors.solve([{ system: 0, vectors, count }]),
          };
          return refinedSolver(operator, inverse, tolerance, context);
        },
      };
    },
  };
}
