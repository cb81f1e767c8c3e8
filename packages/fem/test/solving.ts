// Direct solves and comparisons that the tests of elements share.
import { addScaled, type Points, type Samples, scaled, type Values } from '@huygens/core';
import { factorSparse, type Scalar, type SparseMatrix, Workspace } from '@huygens/numerics';
import { expect } from 'vitest';
import type { FiniteFunction } from '../src/assembly/index.ts';
import { errorNorms } from './functions.ts';
import type { Discretized } from './problems.ts';

/** It serves several test files, so it lasts as long as the process. */
export const workspace = Workspace.open({ threads: 1 });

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
  const [re, im] = [0, 1].map(() => new Float64Array(count * components.length));
  components.forEach((f, component) => {
    for (let i = 0, at = component * count; i < count; i++, at++) {
      const value = f(x[i], y[i], z ? z[i] : 0);
      re[at] = typeof value === 'number' ? value : value.re;
      if (typeof value !== 'number') im[at] = value.im;
    }
  });
  return { re, im: im.some(Boolean) ? im : undefined };
}

/** The derivatives along an axis, to about 1e-10. */
function slopesAt({ count, position }: Points, components: readonly Formula[], axis: number): Values {
  const step = 1e-5;
  const [ahead, behind] = [step, -step].map((shift) => {
    const moved = position[axis].map((x) => x + shift);
    return valuesAt({ count, position: position.with(axis, moved) }, components);
  });
  return scaled(1 / (2 * step), addScaled(ahead, -1, behind));
}

export function errorsOf(u: FiniteFunction, ...exact: Formula[]): { l2: number; h1: number } {
  const sample = (points: Points): Samples => {
    return {
      value: valuesAt(points, exact),
      gradient: points.position.map((_, axis) => slopesAt(points, exact, axis)),
    };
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
