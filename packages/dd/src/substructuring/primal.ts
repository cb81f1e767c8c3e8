// Neumann–Neumann and its balanced form: Dolean, Jolivet and Nataf (2015), 6.4 and 7.8.
import type { ApproximateInverse, Context, LocalSolver, Preconditioning } from '@huygens/core';
import { CoarseBasis } from '../coarse/basis.ts';
import type { CoarsePlan } from '../coarse/slot.ts';
import { additive, FORMS } from '../schwarz/first-level.ts';
import { twoLevel } from '../schwarz/second-level.ts';
import type { Condensed } from './condense.ts';
import type { BatchOf, NeumannProblems } from './neumann.ts';
import { assembledComplements } from './skeleton.ts';

/** Σ Rᵢᵀ Dᵢ Sᵢ⁺ Dᵢ Rᵢ. */
export function neumannNeumann({ vectors }: Condensed, { factors }: NeumannProblems): ApproximateInverse {
  return additive(vectors, FORMS.soras, (solves) => factors.solve(solves));
}

/** The coarse spaces of Schwarz methods serve, with Sᵢ for the Neumann matrix and Rᵢ S Rᵢᵀ for Dirichlet's. */
export async function balanced(
  condensed: Condensed,
  neumann: NeumannProblems,
  { coarse, solver }: { coarse: CoarsePlan; solver: LocalSolver },
  batchOf: BatchOf,
  context: Context,
): Promise<Preconditioning> {
  const { vectors, complements: shares, recast } = condensed;
  const { decomposition } = vectors;
  const basis = await context.workspace.scoped(async (scratch) => {
    const assembled = await assembledComplements(decomposition, scratch);
    const withNeighbours: BatchOf = (subdomains, passing) => {
      const batch = batchOf(subdomains, passing);
      const problems = batch.problems.map((problem) => ({
        ...problem,
        dirichlet: () => assembled[problem.subdomain.index - decomposition.held[0].index],
      }));
      return { ...batch, problems };
    };
    return CoarseBasis.build(vectors, coarse, withNeighbours, context);
  });
  const first = { form: FORMS.soras, solve: neumann.factors.solve, precondition: neumannNeumann(condensed, neumann) };
  return twoLevel({ ...first, vectors, shares, recast }, basis, 'balancing', solver, context);
}
