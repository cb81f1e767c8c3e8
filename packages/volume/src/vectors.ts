// Complex vectors at points, three numbers side by side for each, and the same as the contracts have them.
import { type Points, type Values, zeroValues } from '@huygens/core';
import type { Vector } from './cells.ts';
import { VECTOR } from './mesh.ts';

export function toValues(vectors: Float64Array): Values {
  const count = vectors.length / VECTOR;
  const { re, im } = zeroValues(3 * count, true);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < 3; axis++) {
      re[axis * count + i] = vectors[VECTOR * i + 2 * axis];
      im![axis * count + i] = vectors[VECTOR * i + 2 * axis + 1];
    }
  }
  return { re, im };
}

export function toVectors({ re, im }: Values): Float64Array {
  const count = re.length / 3;
  const vectors = new Float64Array(VECTOR * count);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < 3; axis++) {
      vectors[VECTOR * i + 2 * axis] = re[axis * count + i];
      vectors[VECTOR * i + 2 * axis + 1] = im ? im[axis * count + i] : 0;
    }
  }
  return vectors;
}

/** Each vector times its own number. */
export function timesEach({ re, im }: Values, vectors: Float64Array): Float64Array {
  const product = new Float64Array(VECTOR * re.length);
  for (let i = 0; i < re.length; i++) {
    const imaginary = im ? im[i] : 0;
    for (let at = VECTOR * i; at < VECTOR * (i + 1); at += 2) {
      product[at] = re[i] * vectors[at] - imaginary * vectors[at + 1];
      product[at + 1] = re[i] * vectors[at + 1] + imaginary * vectors[at];
    }
  }
  return product;
}

export function shifted({ count, position }: Points, by: Vector, sign: 1 | -1): Points {
  return { count, position: position.map((axis, k) => axis.map((at) => at + sign * by[k])) };
}
