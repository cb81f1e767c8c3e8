// Block Arnoldi with shift and invert (Ruhe's band form), which is block Lanczos on a definite pencil.
import { type Complex, magnitude, plus, times } from '../complex.ts';
import { type Matrix, rowOf, subMatrix, widthOf, zeroMatrix } from '../dense/matrix.ts';
import { gemm } from '../dense/products.ts';
import { type SparseMatrix, sparseProduct } from '../sparse/matrix.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { KrylovBasis, type Weighting } from './krylov-basis.ts';
import { realCoordinates, ritzPairs, type RitzPairs, type Wanted } from './ritz.ts';

const FIRST_BLOCK = 4;
/** A start vector has had its chance to show a mode after this many steps. */
const LEAST_STEPS = 4;
/** The first value that is not wanted need only be placed. */
const PLACED = 0.03;
/** Values this close, relative to their distance from the shift, may hide further copies. */
const CLUSTER = 1e-2;
const MOST_VECTORS = 2000;

/** a v = λ b v. Either matrix may be singular. */
export interface SparsePencil extends Wanted {
  readonly a: SparseMatrix;
  readonly b: SparseMatrix;
  readonly shift: number;
  /** Whether both are real and symmetric, b positive semidefinite, and a - shift b positive definite. */
  readonly definite?: boolean;
}

/** By their distance from the shift. */
export interface Modes {
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** One to a row. A real pencil has real ones, and two that span the plane of a conjugate pair. */
  readonly vectors: Matrix;
  /** If not, they are the best that a basis of the largest size gave. */
  readonly converged: boolean;
}

/** `count` vectors, to be multiplied by the inverse of a - shift b of the pencil with the index `system`. */
export interface ShiftedSolve {
  readonly system: number;
  readonly vectors: Float64Array;
  readonly count: number;
}

export interface SparseEigenOptions {
  /** The relative residual of each mode. */
  readonly tolerance?: number;
  readonly checkpoint?: () => Promise<void>;
}

function weightingOf(workspace: Workspace, { a, b, shift, definite }: SparsePencil): Weighting {
  if (!definite) return (x, y) => y.set(x);
  return (x, y) => {
    sparseProduct(workspace, a, x, y);
    sparseProduct(workspace, b, x, y, { alpha: -shift, beta: 1 });
  };
}

function largestCluster(values: readonly Complex[], shift: number): number {
  const near = (a: Complex, b: Complex): boolean =>
    magnitude(plus(a, times(-1, b))) <= CLUSTER * magnitude(plus(a, -shift));
  return Math.max(0, ...values.map((value) => values.filter((other) => near(value, other)).length));
}

/** The same numbers in (-1, 1) on every run. */
function noise(): () => number {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1;
}

/** It yields each block of vectors that must be solved for, and allocates its answer in `keep`. */
function* findModes(
  pencil: SparsePencil,
  tolerance: number,
  workspace: Workspace,
  keep: Workspace,
): Generator<Matrix, Modes, void> {
  const { a, b, shift, definite = false } = pencil;
  const [size, complex] = [a.rows, a.complex || b.complex];
  const basis = new KrylovBasis(workspace, size, complex, weightingOf(workspace, pencil));
  const images: Float64Array[] = [];
  const random = noise();

  function* addImagesOf(block: Matrix): Generator<Matrix, Float64Array[], void> {
    const image = zeroMatrix(workspace, block.rows, size, complex);
    sparseProduct(workspace, b, block.data, image.data, { complexVectors: complex, count: block.rows });
    yield image;
    const coordinates = Array.from({ length: block.rows }, (_, row) => basis.add(rowOf(image, row)));
    workspace.free(image.data);
    return coordinates;
  }

  function finish({ count, values, coordinates }: RitzPairs, converged: boolean): Modes {
    let amounts = subMatrix(coordinates, 0, 0, count, images.length);
    if (amounts.complex && !complex) amounts = realCoordinates(workspace, amounts, values);
    const vectors = zeroMatrix(keep, count, size, complex);
    if (count > 0) gemm(workspace, amounts, basis.rows(0, images.length), vectors);
    const found = values.slice(0, count);
    return {
      re: Float64Array.from(found, ({ re }) => re),
      im: Float64Array.from(found, ({ im }) => im),
      vectors,
      converged,
    };
  }

  // A Krylov space holds no more copies of an eigenvalue than it has start vectors, so those are doubled as needed.
  for (let starts = 0, fresh = FIRST_BLOCK; ; fresh = starts) {
    const seeds = zeroMatrix(workspace, fresh, size, complex);
    for (let at = 0; at < seeds.data.length; at += widthOf(complex)) seeds.data[at] = random();
    yield* addImagesOf(seeds);
    workspace.free(seeds.data);
    starts += fresh;
    for (let step = 1, checkAt = 0; ; step++) {
      if (images.length < basis.count) images.push(...(yield* addImagesOf(basis.rows(images.length, basis.count))));
      const [complete, full] = [images.length === basis.count, basis.count > MOST_VECTORS];
      if (!complete && !full && (step < LEAST_STEPS || images.length < checkAt)) continue;
      checkAt = 1.15 * images.length;
      const scratch = workspace.scope();
      const pairs = ritzPairs(scratch, images, { size: basis.count, complex, symmetric: definite }, pencil);
      const { count, values, residuals } = pairs;
      const settled =
        complete ||
        (count < values.length && residuals.every((residual, at) => residual <= (at < count ? tolerance : PLACED)));
      if (full || (settled && largestCluster(values.slice(0, count), shift) < starts)) return finish(pairs, settled);
      scratch.release();
      if (settled) break;
    }
  }
}

/** The modes of each pencil nearest to its shift. The pencils advance in step, so that `solve` can share out threads. */
export function sparseEigen(
  workspace: Workspace,
  pencils: readonly SparsePencil[],
  solve: (solves: readonly ShiftedSolve[]) => void,
  { tolerance = 1e-6, checkpoint }: SparseEigenOptions = {},
): Promise<Modes[]> {
  return workspace.scoped(async (scratch) => {
    const found: Modes[] = [];
    let running = pencils.map((pencil, system) => {
      const own = scratch.scope();
      return { system, own, run: findModes(pencil, tolerance, own, workspace) };
    });
    while (running.length > 0) {
      const solves: ShiftedSolve[] = [];
      running = running.filter(({ system, own, run }) => {
        const { done, value } = run.next();
        if (done) {
          found[system] = value;
          own.release();
        } else solves.push({ system, vectors: value.data, count: value.rows });
        return !done;
      });
      if (solves.length > 0) solve(solves);
      await checkpoint?.();
    }
    return found;
  });
}
