import { type Matrix, sparseDiagonal, sparseFromTriplets } from '@huygens/numerics';
import { lowModes, lowModeSeconds } from './pencils.ts';
import { type Batch, coarseSpaces, type LocalProblem, slowSteps } from './slot.ts';

/** An eigenvalue below this share of the stiffness is zero. */
const ZERO = 1e-12;
const SHIFT = -1e-9;

/** The null spaces of definite Neumann matrices. They need not be the rigid motions: a part may be in pieces, or hinged. */
export function nullSpaces(batch: Batch, stiffnessOf: (problem: LocalProblem) => Float64Array): Promise<Matrix[]> {
  return lowModes(batch, (problem) => {
    const values = stiffnessOf(problem);
    const row = Int32Array.from(values, (_, place) => place);
    const shape = { rows: row.length, columns: row.length, complex: false };
    const b = sparseFromTriplets(batch.context.workspace, { ...shape, row, column: row, values });
    return { a: problem.neumann(), b, shift: SHIFT, below: ZERO };
  });
}

export const floating = coarseSpaces.provide('floating', {
  summary: 'The null space of each subdomain that no condition holds in place.',
  create: () => ({
    assess({ symmetry, volume: { kind, dimension } }, local) {
      if (symmetry !== 'definite') return { refused: 'the coarse space floating needs a positive definite system' };
      return {
        modes: kind === 'elasticity' ? 3 * (dimension - 1) : 1,
        seconds: lowModeSeconds(local, 0),
        stepsPerDigit: slowSteps(local),
        vectors: (batch) => nullSpaces(batch, ({ neumann }) => sparseDiagonal(neumann()).re),
      };
    },
  }),
});
