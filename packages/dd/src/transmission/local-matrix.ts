import { addSparse, type SparseMatrix, type Workspace } from '@huygens/numerics';
import type { Border, Transmission } from './slot.ts';

/** The matrix with empty rows and columns after its own. It shares the entries. */
export function padded(matrix: SparseMatrix, size: number): SparseMatrix {
  const rowStart = new Int32Array(size + 1).fill(matrix.rowStart[matrix.rows]);
  rowStart.set(matrix.rowStart.subarray(0, matrix.rows + 1));
  return { ...matrix, rows: size, columns: size, rowStart };
}

/** A subdomain's matrix with the condition on its cut. Rows beyond the piece's unknowns are auxiliary, and take no load. */
export function localMatrix(transmission: Transmission, border: Border, workspace: Workspace): SparseMatrix {
  return workspace.scoped((scratch) => {
    const operator = transmission.matrix(border, scratch);
    return addSparse(workspace, padded(border.piece.neumann(scratch), operator.rows), operator);
  });
}
