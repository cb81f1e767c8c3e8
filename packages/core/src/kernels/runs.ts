import type { Matrix } from '@huygens/numerics';
import { RUN } from '../contracts/kernel.ts';

/** Runs that fill a matrix, row by row. */
export function runsOfMatrix({ rows, columns, stride }: Pick<Matrix, 'rows' | 'columns' | 'stride'>): Int32Array {
  const runs = new Int32Array(RUN * rows);
  for (let row = 0; row < rows; row++) {
    runs[RUN * row] = row;
    runs[RUN * row + 2] = columns;
    runs[RUN * row + 3] = row * stride;
  }
  return runs;
}
