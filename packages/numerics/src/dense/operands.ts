import { complex, type Complex, type Scalar } from '../complex.ts';
import { binary } from '../generated/dense.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, widthOf } from './matrix.ts';

/** How a matrix is read. 'adjoint' is both of the others. */
export type Transpose = 'transpose' | 'adjoint' | 'conjugate';

/** A matrix as the kernels read it, with steps in bytes. */
export interface Operand {
  readonly rows: number;
  readonly columns: number;
  readonly address: number;
  readonly rowStep: number;
  readonly columnStep: number;
  /** Real, complex, or complex and conjugated. */
  readonly kind: 0 | 1 | 2;
  readonly transposed: boolean;
}

/** Kernels check no bounds, so the array must be in the workspace and hold this many doubles. */
export function addressOf(workspace: Workspace, array: Float64Array, doubles: number): number {
  if (!workspace.holds(array)) throw new Error('A kernel was given an array from outside its workspace: adopt it.');
  if (array.length < doubles) throw new RangeError(`An array of ${array.length} doubles should hold ${doubles}.`);
  return array.byteOffset;
}

export function operand(workspace: Workspace, matrix: Matrix, transpose?: Transpose): Operand {
  const { rows, columns, stride } = matrix;
  const width = widthOf(matrix.complex);
  const address = addressOf(workspace, matrix.data, rows * columns > 0 ? ((rows - 1) * stride + columns) * width : 0);
  const transposed = transpose === 'transpose' || transpose === 'adjoint';
  return {
    rows: transposed ? columns : rows,
    columns: transposed ? rows : columns,
    address,
    rowStep: 8 * width * (transposed ? 1 : stride),
    columnStep: 8 * width * (transposed ? stride : 1),
    kind: !matrix.complex ? 0 : transpose === 'adjoint' || transpose === 'conjugate' ? 2 : 1,
    transposed,
  };
}

/** A factor for a result that is real or complex. */
export function factorFor(value: Scalar, complexResult: boolean): Complex {
  const factor = complex(value);
  if (factor.im !== 0 && !complexResult) throw new TypeError('A complex factor needs a complex result.');
  return factor;
}

const PRODUCT_SCRATCH = Symbol('product scratch');

/** Where each thread packs the operands of products. Calls are synchronous, so all of them can share it. */
export function productScratch(workspace: Workspace): Float64Array {
  return workspace.constant(
    PRODUCT_SCRATCH,
    () => new Float64Array((workspace.threads * workspace.call(binary, 'scratchBytes')) / 8),
  );
}
