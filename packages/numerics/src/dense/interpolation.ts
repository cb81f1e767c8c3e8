// Interpolative decompositions from pivoted QR (Cheng, Gimbutas, Martinsson and Rokhlin 2005).
import { binary } from '../generated/householder.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, subMatrix } from './matrix.ts';
import { operand } from './operands.ts';
import { isSmall, pivot, runToEnd, type Truncation } from './pivoting.ts';
import { divideByTriangle, transposed } from './reflectors.ts';

const JOB_INTEGERS = 8;

/** Redundant vector i is, up to the tolerance, the sum over j of coefficients[i, j] times skeleton vector j. */
export interface Interpolation {
  readonly skeleton: Int32Array;
  readonly redundant: Int32Array;
  readonly coefficients: Matrix;
}

function toInterpolation(a: Matrix, order: Int32Array, rank: number): Interpolation {
  const coefficients = subMatrix(a, rank, 0, a.rows - rank, rank);
  return { skeleton: order.subarray(0, rank), redundant: order.subarray(rank), coefficients };
}

/** One matrix to a task. */
function interpolateSmall(
  workspace: Workspace,
  matrices: readonly Matrix[],
  { tolerance = 0, mostRank = Infinity }: Truncation,
): Interpolation[] {
  const jobs = workspace.int32(JOB_INTEGERS * matrices.length);
  const orders = matrices.map((a, index) => {
    const { rows, columns, address, rowStep } = operand(workspace, a);
    const [order, scratch] = [workspace.int32(rows), workspace.float64(4 * rows)];
    jobs.set(
      [columns, rows, address, rowStep, Number(a.complex), order.byteOffset, scratch.byteOffset],
      JOB_INTEGERS * index,
    );
    return order;
  });
  workspace.parallel(binary, 'interpolateJob', matrices.length, jobs, tolerance, Math.min(mostRank, 2 ** 30));
  return matrices.map((a, index) => toInterpolation(a, orders[index], jobs[JOB_INTEGERS * (index + 1) - 1]));
}

function* interpolateEach(
  workspace: Workspace,
  matrices: readonly Matrix[],
  truncation: Truncation,
): Generator<void, Interpolation[]> {
  const small = interpolateSmall(workspace, matrices.filter(isSmall), truncation).reverse();
  const results: Interpolation[] = [];
  for (const a of matrices) {
    if (isSmall(a)) {
      results.push(small.pop()!);
      continue;
    }
    const { rank, order } = yield* pivot(workspace, a, truncation);
    const result = toInterpolation(a, order, rank);
    divideByTriangle(workspace, subMatrix(a, 0, 0, rank, rank), result.coefficients);
    results.push(result);
  }
  return results;
}

/** Chooses columns of a matrix from which the others follow. The result lives in the workspace. */
export function interpolateColumns(workspace: Workspace, a: Matrix, truncation: Truncation): Interpolation {
  return runToEnd(interpolateEach(workspace, [transposed(workspace, a)], truncation))[0];
}

/**
 * Chooses rows of each matrix from which the others follow, sharing the matrices among threads. The coefficients
 * overwrite the matrices. Large ones await `checkpoint` as they go.
 */
export async function interpolateRows(
  workspace: Workspace,
  matrices: readonly Matrix[],
  truncation: Truncation,
  checkpoint?: () => Promise<void>,
): Promise<Interpolation[]> {
  for (const steps = interpolateEach(workspace, matrices, truncation); ; await checkpoint?.()) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
