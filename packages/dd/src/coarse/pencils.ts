// The local eigenproblems of the spectral coarse spaces.
import type { Symmetry } from '@huygens/core';
import { addSparse, type Matrix, sparseEigen, type SparsePencil } from '@huygens/numerics';
import { realIfPossible } from '../decomposition/arithmetic.ts';
import type { Batch, LocalProblem, SubdomainForecast } from './slot.ts';

/** The relative residual of a mode. A coarse space needs its span only roughly. */
const TOLERANCE = 1e-3;
const GRAM_SCHMIDT_FLOPS_PER_SECOND = 3e9;

/** For each subdomain, the modes of a v = λ b v that are nearest to the shift, and wanted. */
export async function lowModes(
  { problems, symmetry, solver, context }: Batch,
  pencilOf: (problem: LocalProblem) => SparsePencil,
): Promise<Matrix[]> {
  const { workspace } = context;
  const pencils = problems.map(pencilOf).map((pencil) => ({
    definite: symmetry === 'definite',
    ...pencil,
    a: realIfPossible(workspace, pencil.a),
    b: realIfPossible(workspace, pencil.b),
  }));
  const systems = pencils.map(({ a, b, shift, definite }, place) => ({
    matrix: addSparse(workspace, a, b, { beta: -shift }),
    symmetry: definite ? 'definite' : symmetry && ('symmetric' as Symmetry),
    places: problems[place].subdomain.piece.points,
  }));
  const factors = await solver.factor(systems, context);
  const modes = await sparseEigen(workspace, pencils, (solves) => factors.solve(solves), {
    tolerance: TOLERANCE,
    checkpoint: () => context.checkpoint('finding modes'),
  });
  if (factors.deficiency.some((lost) => lost > 0) || modes.some(({ converged }) => !converged)) {
    context.warn("A subdomain's eigenproblem was not solved in full, so the iteration may take more steps.");
  }
  return modes.map(({ vectors }) => vectors);
}

/** What `lowModes` takes for one subdomain. */
export function lowModeSeconds({ size, factorSeconds, solveSeconds }: SubdomainForecast, modes: number): number {
  const vectors = 24 + 3 * modes;
  return 2 * factorSeconds + vectors * solveSeconds + (4 * size * vectors ** 2) / GRAM_SCHMIDT_FLOPS_PER_SECOND;
}
