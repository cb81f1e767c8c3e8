import type { Axes } from '@huygens/core';
import { addSparse, type SparseMatrix, subSparse, type Workspace } from '@huygens/numerics';
import { type Block, fromBlocks, negated, padded, run } from '../transmission/local-matrix.ts';
import type { Transmission } from '../transmission/slot.ts';
import type { Seam } from './seams.ts';

/** A seam with its condition. Rows are the seam's unknowns, and then the auxiliary ones. */
export interface Port {
  readonly seam: Seam;
  /** What the local problem holds of T. */
  readonly operator: SparseMatrix;
  /** Where its auxiliary unknowns lie, if that is known. */
  readonly auxiliary?: Axes;
  /**
   * The data T u + flux, from the neighbour's u on the collar and then the subdomain's own on the seam.
   * Loading the auxiliary rows too makes them carry only the difference from the neighbour's field.
   */
  readonly intake: SparseMatrix;
  /** All of T, with any deferred part. */
  readonly whole: SparseMatrix;
}

/** The operators live in `scratch`, and the intake in `workspace`. */
export function portOn(
  seam: Seam,
  transmission: Transmission,
  complex: boolean,
  workspace: Workspace,
  scratch: Workspace,
): Port {
  const { border, places, collar, subdomain, beyond } = seam;
  const count = places.length;
  const compact = (matrix: SparseMatrix): SparseMatrix =>
    subSparse(scratch, matrix, Int32Array.from([...places, ...run(subdomain.size, matrix.rows - subdomain.size)]));
  const given = transmission.matrix(border, scratch);
  const operator = compact(given);
  const deferred = transmission.deferred && compact(transmission.deferred(border, scratch));
  const whole = deferred ? addSparse(scratch, padded(operator, deferred.rows), deferred) : operator;
  const rows = run(0, whole.rows);
  const onSeam = (first: number): Int32Array => rows.map((row) => (row < count ? first + row : -1));
  const blocks: Block[] = [
    { matrix: whole, rows, columns: onSeam(0) },
    { matrix: negated(beyond), rows, columns: run(0, collar.length) },
    ...(deferred ? [{ matrix: negated(deferred), rows, columns: onSeam(collar.length) }] : []),
  ];
  const intake = fromBlocks({ rows: whole.rows, columns: collar.length + count, complex }, blocks, workspace);
  return { seam, operator, auxiliary: given.auxiliary, intake, whole };
}
