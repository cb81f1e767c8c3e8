import type { LinearOperator } from '@huygens/core';
import { axpy, norm, widthOf, type Workspace } from '@huygens/numerics';

/** Views of vectors of the operator's size that lie one after another. */
export function split(operator: LinearOperator, vectors: Float64Array, count: number): Float64Array[] {
  const length = operator.size * widthOf(operator.complex);
  return Array.from({ length: count }, (_, index) => vectors.subarray(index * length, (index + 1) * length));
}

/** Turns the product A x into A x - b, and returns its size relative to b. One that is not a number is infinite. */
export function toResidual(workspace: Workspace, product: Float64Array, b: Float64Array): number {
  axpy(workspace, -1, b, product);
  const size = norm(workspace, product);
  const relative = size === 0 ? 0 : size / norm(workspace, b);
  return Number.isNaN(relative) ? Infinity : relative;
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), 0);
}
