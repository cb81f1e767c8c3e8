// Direct solves and comparisons that the tests of elements share.
import type { Points, Samples, Values } from '@huygens/core';
import { complex, factorSparse, type Scalar, type SparseMatrix, Workspace } from '@huygens/numerics';
import { afterAll, expect } from 'vitest';
import { errorNorms, type FiniteFunction } from '../src/assembly/index.ts';
import type { Discretized } from './problems.ts';

export const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

export async function solved({ operator, load }: Pick<Discretized, 'operator' | 'load'>): Promise<FiniteFunction> {
  return workspace.scoped(async (scratch) => {
    const factors = await factorSparse(scratch, [{ matrix: operator.sparse(), symmetric: Boolean(operator.symmetry) }]);
    expect(factors.deficiency).toEqual([0]);
    const vectors = scratch.copy(load.vector);
    factors.solve([{ system: 0, vectors, count: 1 }]);
    return load.solution(vectors);
  });
}

export type Formula = (x: number, y: number, z: number) => Scalar;

/** The components at the points, one after another. */
export function valuesAt({ count, position: [x, y, z] }: Points, components: readonly Formula[]): Values {
  const all = components.flatMap((f) => Array.from({ length: count }, (_, i) => complex(f(x[i], y[i], z?.[i] ?? 0))));
  return { re: Float64Array.from(all, ({ re }) => re), im: Float64Array.from(all, ({ im }) => im) };
}

/** The derivative along an axis, to about 1e-10. */
export function slopeOf(f: Formula, axis: number): Formula {
  const step = 1e-5;
  return (...at) => {
    const [a, b] = [step, -step].map((shift) => complex(f(...(at.with(axis, at[axis] + shift) as typeof at))));
    return complex((a.re - b.re) / (2 * step), (a.im - b.im) / (2 * step));
  };
}

export function errorsOf(u: FiniteFunction, ...exact: Formula[]): { l2: number; h1: number } {
  const sample = (points: Points): Samples => {
    const slopes = points.position.map((_, axis) => exact.map((f) => slopeOf(f, axis)));
    return { value: valuesAt(points, exact), gradient: slopes.map((slope) => valuesAt(points, slope)) };
  };
  return errorNorms(u, sample);
}

/** For errors on a mesh and on one with cells half as large. */
export function expectOrders([coarse, fine]: readonly { l2: number; h1: number }[], l2: number, h1 = l2 - 1): void {
  expect(Math.log2(coarse.l2 / fine.l2)).toBeGreaterThan(l2 - 0.2);
  expect(Math.log2(coarse.h1 / fine.h1)).toBeGreaterThan(h1 - 0.2);
}

/** Adds the matrix, with its rows and columns renumbered, to a dense complex square. */
export function addDense(dense: Float64Array, matrix: SparseMatrix, numbers?: Int32Array): Float64Array {
  const size = Math.sqrt(dense.length / 2);
  const { rows, rowStart, column, values } = matrix;
  for (let row = 0; row < rows; row++) {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      if (at > rowStart[row] && column[at] <= column[at - 1]) throw new Error('A row is not sorted.');
      const to = 2 * ((numbers?.[row] ?? row) * size + (numbers?.[column[at]] ?? column[at]));
      dense[to] += values[matrix.complex ? 2 * at : at];
      if (matrix.complex) dense[to + 1] += values[2 * at + 1];
    }
  }
  return dense;
}

export function denseOf(matrix: SparseMatrix): Float64Array {
  return addDense(new Float64Array(2 * matrix.rows ** 2), matrix);
}

export function largestOf(values: Float64Array): number {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** The largest difference, relative to the largest entry that is wanted. */
export function distance(found: Float64Array, wanted: Float64Array): number {
  expect(found.length).toBe(wanted.length);
  return largestOf(found.map((value, i) => value - wanted[i])) / largestOf(wanted);
}
