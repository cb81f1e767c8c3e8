// Polarizations, moments and electromagnetic fields: vectors in space with complex components.
import { type Fields, InputError, type Values, z } from '@huygens/core';
import { complex, type Complex, magnitude, plus, type Scalar, times } from '@huygens/numerics';

export type Vector = readonly Scalar[];

export const UNIT_VECTORS: readonly (readonly number[])[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export function vectorOption(fields: Fields): z.ZodType<Complex[]> {
  return z.array(fields.complex()).length(3);
}

export function lengthOf(vector: Vector): number {
  return Math.hypot(...vector.map(magnitude));
}

export function nonzero(name: string, vector: Vector): Vector {
  if (lengthOf(vector) > 0) return vector;
  throw new InputError(`The ${name} is zero.`, { key: [name], mend: 'Give a vector such as [1, 0, 0].' });
}

/** Without conjugation. */
export function dot(a: Vector, b: Vector): Complex {
  return a.reduce<Complex>((sum, part, axis) => plus(sum, times(part, b[axis])), complex(0));
}

export function cross(a: Vector, b: Vector): Complex[] {
  return [1, 2, 0].map((i) => plus(times(a[i], b[(i + 1) % 3]), times(-1, times(a[(i + 1) % 3], b[i]))));
}

/** Σ factor × vector. */
export function combination(...terms: (readonly [factor: Scalar, vector: Vector])[]): Complex[] {
  return [0, 1, 2].map((axis) =>
    terms.reduce<Complex>((sum, [factor, vector]) => plus(sum, times(factor, vector[axis])), complex(0)),
  );
}

/** A vector at each point, with its components one after another. */
export function vectorsAt(count: number, vectorAt: (point: number) => readonly Complex[]): Values {
  const [re, im] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  for (let i = 0; i < count; i++) {
    vectorAt(i).forEach((part, axis) => {
      re[axis * count + i] = part.re;
      im[axis * count + i] = part.im;
    });
  }
  return { re, im };
}
