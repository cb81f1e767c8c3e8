// Algebra on the small matrices and vectors of a corner, which are kept outside the workspace.
import { type Matrix, widthOf } from '@huygens/numerics';

/** y += factor × a x, for vectors that are complex if `width` is 2. */
export function addProduct(
  { rows, columns, stride, complex, data }: Matrix,
  factor: number,
  x: Float64Array,
  y: Float64Array,
  width: number,
): Float64Array {
  for (let row = 0; row < rows; row++) {
    let [re, im] = [0, 0];
    for (let column = 0, at = widthOf(complex) * row * stride; column < columns; column++) {
      const [xRe, xIm] = [x[width * column], width === 2 ? x[2 * column + 1] : 0];
      const aRe = data[at++];
      const aIm = complex ? data[at++] : 0;
      re += aRe * xRe - aIm * xIm;
      im += aRe * xIm + aIm * xRe;
    }
    y[width * row] += factor * re;
    if (width === 2) y[2 * row + 1] += factor * im;
  }
  return y;
}

export function take(vector: Float64Array, indices: Int32Array, width: number): Float64Array {
  return new Float64Array(width * indices.length).map(
    (_, at) => vector[width * indices[Math.floor(at / width)] + (at % width)],
  );
}

export function put(values: Float64Array, indices: Int32Array, vector: Float64Array, width: number): void {
  values.forEach((value, at) => (vector[width * indices[Math.floor(at / width)] + (at % width)] = value));
}

/** Copies between the chosen rows and columns of `whole` and all of `part`. */
export function exchange(
  whole: Matrix,
  rows: Int32Array,
  columns: Int32Array,
  part: Matrix,
  direction: 'take' | 'put',
): Matrix {
  const width = widthOf(whole.complex);
  const [big, small] = [whole.data, part.data];
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0, here = width * i * part.stride; j < columns.length; j++, here += width) {
      const there = width * (rows[i] * whole.stride + columns[j]);
      if (direction === 'take') {
        small[here] = big[there];
        small[here + width - 1] = big[there + width - 1];
      } else {
        big[there] = small[here];
        big[there + width - 1] = small[here + width - 1];
      }
    }
  }
  return part;
}

/** A copy that outlives the workspace. */
export function kept(matrix: Matrix): Matrix {
  return { ...matrix, data: matrix.data.slice(0, widthOf(matrix.complex) * matrix.rows * matrix.stride) };
}
