import type { Inverse } from '@huygens/core/internal';
import { factorLuInSteps, type Matrix, widthOf, type Workspace } from '@huygens/numerics';
import { balanceRows } from '@huygens/numerics/internal';

/** LU in place. Equations may be in different units, which must not steer the choice of pivots, so rows are balanced. */
export async function factorBalanced(
  workspace: Workspace,
  matrix: Matrix,
  checkpoint: (fraction: number) => Promise<void>,
): Promise<Inverse> {
  const factors = balanceRows(workspace, matrix);
  const lu = await factorLuInSteps(workspace, matrix, checkpoint);
  const width = widthOf(matrix.complex);
  return {
    singular: lu.singular,
    solveVectors(x, count): void {
      for (let vector = 0, at = 0; vector < count; vector++) {
        for (let row = 0; row < factors.length; row++) {
          for (let part = 0; part < width; part++) x[at++] *= factors[row];
        }
      }
      lu.solveVectors(x, count);
    },
  };
}
