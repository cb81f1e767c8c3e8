import { type Matrix, rowOf, zeroMatrix } from '../dense/matrix.ts';
import { copyMatrix } from '../dense/products.ts';
import { binary } from '../generated/eigen.ts';
import type { Workspace } from '../runtime/workspace.ts';

const JOB_WORDS = 8;
const FAILURES = [undefined, 'its mass matrix is not positive definite', 'the QR algorithm did not converge'];

/** a v = λ mass v. The matrices are left as they were. */
export interface DensePencil {
  readonly a: Matrix;
  /** Real, symmetric and positive definite. The identity if left out. */
  readonly mass?: Matrix;
  /** Whether `a` is real and symmetric, which is several times cheaper. */
  readonly symmetric?: boolean;
}

/** All eigenvalues, by increasing real part. It lives as long as the workspace that it was found in. */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** One to a row, of length 1 in the norm of the mass. They are real and orthogonal if the pencil is symmetric. */
  vectors(indices: ArrayLike<number>): Matrix;
}

function copyOf(workspace: Workspace, matrix: Matrix, size: number, complex: boolean): Float64Array {
  const copy = zeroMatrix(workspace, size, size, complex);
  copyMatrix(workspace, matrix, copy);
  if (!copy.data.every(Number.isFinite)) throw new RangeError('Eigenvalues need finite entries.');
  return copy.data;
}

/** Solves dense eigenproblems, each on one of the threads. */
export function denseEigen(workspace: Workspace, pencils: readonly DensePencil[]): Spectrum[] {
  const jobs = workspace.int32(JOB_WORDS * pencils.length);
  const prepared = pencils.map(({ a, mass, symmetric }, index) => {
    const [size, complex] = [a.rows, !symmetric];
    const job = jobs.subarray(JOB_WORDS * index, JOB_WORDS * (index + 1));
    const square = (): Float64Array => zeroMatrix(workspace, size, size, complex).data;
    const values = workspace.float64(6 * size);
    const given = [copyOf(workspace, a, size, complex), mass && copyOf(workspace, mass, size, false)];
    job.set([size, Number(complex), ...[...given, square(), square(), values].map((array) => array?.byteOffset ?? 0)]);
    return { size, complex, job, values };
  });
  workspace.parallel(binary, 'decompose', pencils.length, jobs);

  return prepared.map(({ size, complex, job, values }): Spectrum => {
    const failure = FAILURES[job[JOB_WORDS - 1]];
    if (failure) throw new RangeError(`An eigenproblem of size ${size} has no answer: ${failure}.`);
    const order = Array.from({ length: size }, (_, index) => index).sort((i, j) => values[2 * i] - values[2 * j]);
    return {
      re: Float64Array.from(order, (index) => values[2 * index]),
      im: Float64Array.from(order, (index) => values[2 * index + 1]),
      vectors(indices) {
        const vectors = zeroMatrix(workspace, indices.length, size, complex);
        for (let row = 0; row < indices.length; row++) {
          if (!(indices[row] in order)) throw new RangeError(`There is no eigenvalue ${indices[row]} of ${size}.`);
          workspace.call(binary, 'eigenvector', job, order[indices[row]], rowOf(vectors, row));
        }
        return vectors;
      },
    };
  });
}
