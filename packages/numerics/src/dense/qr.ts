import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, rowOf, subMatrix, widthOf } from './matrix.ts';
import { pivot, runToEnd, type Truncation } from './pivoting.ts';
import { joinReflectors, PANEL, reflectBlock, reflectColumns, trailing, transposed } from './reflectors.ts';

/** A = Q R, with Q square and unitary. The factors live in the workspace, and A is left as it was. */
export interface Qr {
  /** The rows of R that are not zero. Its diagonal is real. */
  readonly r: Matrix;
  /** b = Q b, or Qᴴ b. */
  applyQ(b: Matrix, transpose?: 'adjoint'): void;
}

/** Column j of Q R is column order[j] of A, up to the tolerance. */
export interface PivotedQr extends Qr {
  readonly rank: number;
  readonly order: Int32Array;
}

function toQr(workspace: Workspace, factored: Matrix, taus: Float64Array, rank: number): Qr {
  const r = transposed(workspace, { ...factored, columns: rank });
  for (let row = 0; row < rank; row++) rowOf(r, row).fill(0, 0, row * widthOf(r.complex));
  return {
    r,
    applyQ(b, transpose): void {
      if (b.rows !== factored.columns) throw new RangeError(`Q has ${factored.columns} columns, and b ${b.rows} rows.`);
      const firsts = Array.from({ length: Math.ceil(rank / PANEL) }, (_, panel) => panel * PANEL);
      for (const first of transpose ? firsts : firsts.reverse()) {
        const panel = subMatrix(factored, first, first, Math.min(PANEL, rank - first), b.rows - first);
        workspace.scoped((scratch) => {
          reflectColumns(
            scratch,
            joinReflectors(scratch, panel, taus.subarray(2 * first)),
            trailing(b, first, 0),
            transpose,
          );
        });
      }
    },
  };
}

/** Blocked Householder QR. */
export function factorQr(workspace: Workspace, a: Matrix): Qr {
  const factored = transposed(workspace, a);
  const rank = Math.min(a.rows, a.columns);
  const taus = workspace.float64(2 * rank);
  for (let first = 0; first < rank; first += PANEL) {
    reflectBlock(workspace, factored, first, Math.min(PANEL, rank - first), taus);
  }
  return toQr(workspace, factored, taus, rank);
}

/** Householder QR with column pivoting. A large matrix takes its pivots from a sketch, so they decrease only roughly. */
export function factorPivotedQr(workspace: Workspace, a: Matrix, truncation: Truncation = {}): PivotedQr {
  const factored = transposed(workspace, a);
  const { rank, order, taus } = runToEnd(pivot(workspace, factored, truncation));
  return { ...toQr(workspace, factored, taus, rank), rank, order };
}
