// The eigenpairs of T = (a - shift b)⁻¹ b within a Krylov space. Its eigenvalue θ stands for λ = shift + 1/θ.
import { complex, type Complex, magnitude, over, plus } from '../complex.ts';
import { type Matrix, rowOf, subMatrix, widthOf, zeroMatrix } from '../dense/matrix.ts';
import { gemm } from '../dense/products.ts';
import { norm } from '../dense/vectors.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { denseEigen } from './dense.ts';

/** A θ below this share of the largest is that of an infinite λ. */
const NEGLIGIBLE = 1e-13;

export interface Wanted {
  /** Modes are taken in the order of their distance from the shift, for as long as Re λ is below this. */
  readonly below?: number;
  /** How many to take whatever their values. 0 if left out. */
  readonly least?: number;
  readonly most?: number;
}

export interface RitzPairs {
  /** How many are wanted. One more follows, if there is one, to show that it is not. */
  readonly count: number;
  readonly values: readonly Complex[];
  /** ‖T v - θ v‖ / |θ|. */
  readonly residuals: readonly number[];
  /** Each row has the coordinates of one vector. */
  readonly coordinates: Matrix;
}

/** `images` has the coordinates of T v for the first vectors v of a basis of `size` vectors. */
export function ritzPairs(
  workspace: Workspace,
  images: readonly Float64Array[],
  basis: { readonly size: number; readonly complex: boolean; readonly symmetric: boolean },
  { shift, below = -Infinity, least = 0, most = Infinity }: Wanted & { readonly shift: number },
): RitzPairs {
  const { size, symmetric } = basis;
  const [known, width] = [images.length, widthOf(basis.complex)];
  const h = zeroMatrix(workspace, size, known, basis.complex);
  images.forEach((image, column) => {
    image.forEach((value, at) => (h.data[(Math.floor(at / width) * known + column) * width + (at % width)] = value));
  });
  const [{ re, im, vectors }] = denseEigen(workspace, [{ a: subMatrix(h, 0, 0, known, known), symmetric }]);
  const thetas = Array.from(re, (value, index) => complex(value, im[index]));
  const sizes = thetas.map(magnitude);
  const floor = NEGLIGIBLE * Math.max(...sizes);
  const order = [...sizes.keys()].filter((index) => sizes[index] > floor).sort((i, j) => sizes[j] - sizes[i]);
  const values = order.map((index) => plus(shift, over(1, thetas[index])));
  let count = Math.min(least, most, order.length);
  while (count < Math.min(most, order.length) && values[count].re < below) count++;

  const taken = order.slice(0, count + 1);
  const coordinates = vectors(taken);
  const beyond = zeroMatrix(workspace, taken.length, size - known, coordinates.complex);
  if (size > known) {
    gemm(workspace, coordinates, subMatrix(h, known, 0, size - known, known), beyond, { transposeB: 'transpose' });
  }
  const residuals = taken.map((index, row) => norm(workspace, rowOf(beyond, row)) / sizes[index]);
  return { count, values: values.slice(0, count + 1), residuals, coordinates };
}

/** For a real operator: a real vector for each row, such that a conjugate pair keeps its plane. */
export function realCoordinates(workspace: Workspace, coordinates: Matrix, values: readonly Complex[]): Matrix {
  const real = zeroMatrix(workspace, coordinates.rows, coordinates.columns, false);
  for (let row = 0; row < real.rows; row++) {
    const y = rowOf(coordinates, row);
    let [squareRe, squareIm] = [0, 0];
    for (let at = 0; at < y.length; at += 2) {
      squareRe += y[at] ** 2 - y[at + 1] ** 2;
      squareIm += 2 * y[at] * y[at + 1];
    }
    // The long axis of the ellipse Re(y exp(it)), and the short one for the second of a pair.
    const isSecond = row > 0 && values[row].im * values[row - 1].im < 0 && isConjugate(values[row], values[row - 1]);
    const angle = Math.atan2(squareIm, squareRe) / 2 + (isSecond ? Math.PI / 2 : 0);
    const out = rowOf(real, row);
    out.forEach((_, at) => (out[at] = y[2 * at] * Math.cos(angle) + y[2 * at + 1] * Math.sin(angle)));
  }
  return real;
}

/** Rounding gives a real value an imaginary part too, but not one that mirrors its neighbour's this closely. */
function isConjugate(a: Complex, b: Complex): boolean {
  return Math.hypot(a.re - b.re, a.im + b.im) < 1e-3 * Math.abs(a.im);
}
