import type { Workspace } from '../runtime/workspace.ts';

/** A dense matrix stored by rows. Complex entries are interleaved: real part, imaginary part. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Entries (not doubles) from the start of one row to the start of the next. */
  readonly stride: number;
  readonly complex: boolean;
  readonly data: Float64Array;
}

/** Doubles per entry. */
export function widthOf(complex: boolean): 1 | 2 {
  return complex ? 2 : 1;
}

export function zeroMatrix(workspace: Workspace, rows: number, columns: number, complex: boolean): Matrix {
  return { rows, columns, stride: columns, complex, data: workspace.float64(rows * columns * widthOf(complex)) };
}

/** A block that shares the matrix's storage. */
export function subMatrix(matrix: Matrix, row: number, column: number, rows: number, columns: number): Matrix {
  const { stride, complex, data } = matrix;
  return { rows, columns, stride, complex, data: data.subarray((row * stride + column) * widthOf(complex)) };
}

/** It shares the matrix's storage. */
export function rowOf({ columns, stride, complex, data }: Matrix, row: number): Float64Array {
  const width = widthOf(complex);
  return data.subarray(row * stride * width, (row * stride + columns) * width);
}
