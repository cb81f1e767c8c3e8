import { gemv, type Matrix, scaleVector, subMatrix, widthOf, zeroMatrix } from '@huygens/numerics';
import type { Space } from './space.ts';

/** The basis grows by this many vectors at a time. */
export function chunkOf(vectorBytes: number): number {
  return vectorBytes > 2 ** 22 ? 4 : 16;
}

interface Rotation {
  readonly cosine: number;
  readonly sineRe: number;
  readonly sineIm: number;
}

/**
 * An orthonormal Krylov basis, with the least-squares problem of GMRES kept triangular by plane rotations (Saad and
 * Schultz 1986). The small problem is complex whatever the vectors are, and its right-hand side has size 1.
 */
export class Arnoldi {
  private readonly chunks: Matrix[] = [];
  private readonly coefficients: Float64Array;
  private readonly width: number;
  private readonly chunk: number;
  private columns: Float64Array[] = [];
  private rotations: Rotation[] = [];
  private rotated: number[] = [];
  private largestProduct = 0;

  constructor(
    private readonly space: Space,
    mostSteps: number,
  ) {
    this.width = widthOf(space.complex);
    this.chunk = chunkOf(8 * space.length);
    this.coefficients = space.workspace.float64((mostSteps + 1) * this.width);
  }

  get steps(): number {
    return this.columns.length;
  }

  /** The basis vector whose product comes next. */
  get latest(): Float64Array {
    return this.vector(this.steps);
  }

  /** What is left of the first residual, in exact arithmetic. */
  get reduction(): number {
    return Math.hypot(this.rotated[2 * this.steps], this.rotated[2 * this.steps + 1]);
  }

  /** Begins afresh from a residual of size 1. */
  start(residual: Float64Array): void {
    [this.columns, this.rotations, this.rotated] = [[], [], [1, 0]];
    this.latest.set(residual);
  }

  /** Takes one step with the product of `latest`. It does not, and returns false, if that adds nothing to the range. */
  async extend(product: Float64Array): Promise<boolean> {
    const { space, steps } = this;
    const next = this.vector(steps + 1);
    next.set(product);
    const column = new Float64Array(2 * (steps + 1));
    const whole = await space.norm(next);
    let rest = await this.orthogonalize(next, column);
    // Classical Gram–Schmidt twice is enough, and once if little cancelled (Daniel, Gragg, Kaufman and Stewart 1976).
    if (rest < Math.SQRT1_2 * whole) rest = await this.orthogonalize(next, column);
    this.rotations.forEach((rotation, row) => rotate(rotation, column, 2 * row));

    const [re, im] = column.subarray(2 * steps);
    const above = Math.hypot(re, im);
    const diagonal = Math.hypot(above, rest);
    if (!(diagonal > 4 * Number.EPSILON * whole)) return false;
    const [phaseRe, phaseIm] = above === 0 ? [1, 0] : [re / above, im / above];
    const rotation = {
      cosine: above / diagonal,
      sineRe: (phaseRe * rest) / diagonal,
      sineIm: (phaseIm * rest) / diagonal,
    };
    column.set([phaseRe * diagonal, phaseIm * diagonal], 2 * steps);
    this.rotated.push(0, 0);
    rotate(rotation, this.rotated, 2 * steps);
    this.rotations.push(rotation);
    this.columns.push(column);
    this.largestProduct = Math.max(this.largestProduct, whole);
    if (rest > 0) scaleVector(space.workspace, 1 / rest, next);
    return true;
  }

  /** The reduction that rounding in the products hides: ε ‖A‖ ‖x‖. */
  floor(): number {
    const scaled = this.minimizer().map((value) => value * this.largestProduct);
    return Number.EPSILON * Math.sqrt(scaled.reduce((sum, value) => sum + value * value, 0));
  }

  /** out = the combination of the basis that leaves the least residual. */
  combine(out: Float64Array): void {
    const { width, coefficients } = this;
    const y = this.minimizer();
    for (let row = 0; row < this.steps; row++) coefficients.set(y.subarray(2 * row, 2 * row + width), row * width);
    out.fill(0);
    this.addCombination(this.steps, 1, out);
  }

  private minimizer(): Float64Array {
    const y = Float64Array.from(this.rotated.slice(0, 2 * this.steps));
    for (let at = y.length - 2; at >= 0; at -= 2) {
      const column = this.columns[at / 2];
      const size = Math.hypot(column[at], column[at + 1]);
      const [unitRe, unitIm] = [column[at] / size, column[at + 1] / size];
      const re = (y[at] * unitRe + y[at + 1] * unitIm) / size;
      const im = (y[at + 1] * unitRe - y[at] * unitIm) / size;
      y[at] = re;
      y[at + 1] = im;
      for (let row = 0; row < at; row += 2) {
        y[row] -= column[row] * re - column[row + 1] * im;
        y[row + 1] -= column[row] * im + column[row + 1] * re;
      }
    }
    return y;
  }

  /** Takes the basis out of `next`, adds the amounts to `column`, and returns the size of what is left. */
  private async orthogonalize(next: Float64Array, column: Float64Array): Promise<number> {
    const { space, width, coefficients } = this;
    const count = this.steps + 1;
    for (let first = 0; first < count; first += this.chunk) {
      gemv(space.workspace, this.rows(first, count), next, coefficients.subarray(first * width), {
        transposeA: 'conjugate',
      });
    }
    await space.total(coefficients.subarray(0, count * width));
    this.addCombination(count, -1, next);
    for (let row = 0; row < count; row++) {
      for (let part = 0; part < width; part++) column[2 * row + part] += coefficients[row * width + part];
    }
    return space.norm(next);
  }

  private addCombination(count: number, alpha: number, out: Float64Array): void {
    for (let first = 0; first < count; first += this.chunk) {
      const amounts = this.coefficients.subarray(first * this.width);
      gemv(this.space.workspace, this.rows(first, count), amounts, out, { alpha, beta: 1, transposeA: 'transpose' });
    }
  }

  private rows(first: number, end: number): Matrix {
    return subMatrix(this.chunks[first / this.chunk], 0, 0, Math.min(this.chunk, end - first), this.space.size);
  }

  private vector(index: number): Float64Array {
    const { workspace, size, complex, length } = this.space;
    const chunk = (this.chunks[Math.floor(index / this.chunk)] ??= zeroMatrix(workspace, this.chunk, size, complex));
    return chunk.data.subarray((index % this.chunk) * length, ((index % this.chunk) + 1) * length);
  }
}

/** Multiplies the two complex entries from `at` by [c, s; -conj(s), c]. */
function rotate({ cosine, sineRe, sineIm }: Rotation, values: Float64Array | number[], at: number): void {
  const aRe = values[at];
  const aIm = values[at + 1];
  const bRe = values[at + 2];
  const bIm = values[at + 3];
  values[at] = cosine * aRe + sineRe * bRe - sineIm * bIm;
  values[at + 1] = cosine * aIm + sineRe * bIm + sineIm * bRe;
  values[at + 2] = cosine * bRe - sineRe * aRe - sineIm * aIm;
  values[at + 3] = cosine * bIm - sineRe * aIm + sineIm * aRe;
}
