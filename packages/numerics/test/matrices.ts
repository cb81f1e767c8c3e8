import {
  type Complex,
  type Matrix,
  plus,
  subMatrix,
  times,
  type Transpose,
  type Workspace,
  zeroMatrix,
} from '../src/index.ts';

/** Uniform in (-1, 1). */
export function seeded(seed: number): () => number {
  let state = (Math.abs(seed) % 2147483646) + 1;
  return () => (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
}

/** A block of a larger random matrix, so that its stride exceeds its columns and its rows are not aligned. */
export function randomMatrix(workspace: Workspace, rows: number, columns: number, complex: boolean, seed = 1): Matrix {
  const whole = zeroMatrix(workspace, rows + 1, columns + 3, complex);
  const random = seeded(seed);
  for (let i = 0; i < whole.data.length; i++) whole.data[i] = random();
  return subMatrix(whole, 0, 1, rows, columns);
}

export function entry(a: Matrix, row: number, column: number, transpose?: Transpose): Complex {
  const at = transpose === 'transpose' || transpose === 'adjoint' ? column * a.stride + row : row * a.stride + column;
  if (!a.complex) return { re: a.data[at], im: 0 };
  return {
    re: a.data[2 * at],
    im: (transpose === 'adjoint' || transpose === 'conjugate' ? -1 : 1) * a.data[2 * at + 1],
  };
}

export function sumOfProducts(count: number, left: (k: number) => Complex, right: (k: number) => Complex): Complex {
  let sum = { re: 0, im: 0 };
  for (let k = 0; k < count; k++) sum = plus(sum, times(left(k), right(k)));
  return sum;
}

export function largestDifference(a: Matrix, expected: (row: number, column: number) => Complex): number {
  let largest = 0;
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.columns; j++) {
      const [found, wanted] = [entry(a, i, j), expected(i, j)];
      largest = Math.max(largest, Math.hypot(found.re - wanted.re, found.im - wanted.im));
    }
  }
  return largest;
}

/** A copy outside the workspace, gaps between rows included. */
export function snapshot(a: Matrix): Matrix {
  return { ...a, data: a.data.slice() };
}
