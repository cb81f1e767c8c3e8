import { type Matrix, rowOf, subMatrix, widthOf, zeroMatrix } from '../dense/matrix.ts';
import { copyMatrix, gemv } from '../dense/products.ts';
import { dot, scaleVector } from '../dense/vectors.ts';
import type { Workspace } from '../runtime/workspace.ts';

/** What is left of a vector below this share of it is rounding. */
const DEPENDENT = 1e-11;
const MOST_PASSES = 3;

/** y = K x, for the inner product xᴴ K y. */
export type Weighting = (x: Float64Array, y: Float64Array) => void;

/** Orthonormal vectors, one to a row, with room that grows. */
export class KrylovBasis {
  count = 0;
  private store: Matrix;
  private readonly weighted: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    private readonly size: number,
    private readonly complex: boolean,
    private readonly weigh: Weighting,
  ) {
    this.store = zeroMatrix(workspace, 48, size, complex);
    this.weighted = workspace.float64(size * widthOf(complex));
  }

  rows(first: number, end: number): Matrix {
    return subMatrix(this.store, first, 0, end - first, this.size);
  }

  /** Adds what is new in a vector, if anything is, and returns its coordinates. */
  add(vector: Float64Array): Float64Array {
    const { workspace, count, complex } = this;
    if (count === this.store.rows) this.grow();
    const next = rowOf(this.store, count);
    next.set(vector);
    const coordinates = new Float64Array((count + 1) * widthOf(complex));
    const whole = this.lengthOf(next);
    let rest = whole;
    workspace.scoped((scratch) => {
      const amounts = scratch.float64(coordinates.length);
      for (let pass = 0, before = Infinity; pass < MOST_PASSES && count > 0 && rest < Math.SQRT1_2 * before; pass++) {
        gemv(scratch, this.rows(0, count), this.weighted, amounts, { transposeA: 'conjugate' });
        gemv(scratch, this.rows(0, count), amounts, next, { alpha: -1, beta: 1, transposeA: 'transpose' });
        amounts.forEach((amount, index) => (coordinates[index] += amount));
        [before, rest] = [rest, this.lengthOf(next)];
      }
    });
    if (!(rest > DEPENDENT * whole) || count === this.size) return coordinates.subarray(0, count * widthOf(complex));
    scaleVector(workspace, 1 / rest, next);
    coordinates[this.count++ * widthOf(complex)] = rest;
    return coordinates;
  }

  /** It leaves K x in `weighted`. */
  private lengthOf(x: Float64Array): number {
    this.weigh(x, this.weighted);
    return Math.sqrt(Math.max(0, dot(this.workspace, x, this.weighted, this.complex).re));
  }

  private grow(): void {
    const old = this.store;
    this.store = zeroMatrix(this.workspace, Math.ceil(1.5 * old.rows), this.size, this.complex);
    copyMatrix(this.workspace, old, this.rows(0, old.rows));
    this.workspace.free(old.data);
  }
}
