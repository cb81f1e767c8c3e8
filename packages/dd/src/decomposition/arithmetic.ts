// Sparse matrices in real or in complex numbers. The results share their pattern with the matrix given.
import { interleave } from '@huygens/core';
import type { SparseMatrix, Workspace } from '@huygens/numerics';

/** The real matrix, if a complex one has no imaginary part, as in a subdomain that touches nothing that absorbs. */
export function realIfPossible(workspace: Workspace, matrix: SparseMatrix): SparseMatrix {
  if (!matrix.complex) return matrix;
  const count = matrix.rowStart[matrix.rows];
  for (let at = 0; at < count; at++) if (matrix.values[2 * at + 1] !== 0) return matrix;
  const values = workspace.float64(count);
  for (let at = 0; at < count; at++) values[at] = matrix.values[2 * at];
  return { ...matrix, complex: false, values };
}

export function asComplex(workspace: Workspace, matrix: SparseMatrix): SparseMatrix {
  if (matrix.complex) return matrix;
  return {
    ...matrix,
    complex: true,
    values: interleave({ re: matrix.values }, true, workspace.float64(2 * matrix.values.length)),
  };
}
