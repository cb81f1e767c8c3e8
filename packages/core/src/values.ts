// Small operations on values that plugins share.
import { complex, type Scalar } from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';
import type { Data } from './contracts/physics.ts';
import type { Axes, Values } from './contracts/points.ts';

export function zeroValues(count: number, isComplex: boolean): Values {
  const re = new Float64Array(count);
  return isComplex ? { re, im: new Float64Array(count) } : { re };
}

export function constantValues(count: number, value: Scalar): Values {
  const { re, im } = complex(value);
  const values = zeroValues(count, im !== 0);
  values.re.fill(re);
  values.im?.fill(im);
  return values;
}

export function constantData(value: Scalar): Data {
  const constant = complex(value);
  return { constant, complex: constant.im !== 0, sample: ({ count }) => constantValues(count, constant) };
}

/** a + factor × b, where the factor is one number or one for each point. */
export function addScaled(a: Values, factor: Scalar | Values, b: Values): Values {
  return combination(a, factor, b, a.re.length);
}

export function scaled(factor: Scalar | Values, values: Values): Values {
  return combination(undefined, factor, values, values.re.length);
}

function combination(a: Values | undefined, factor: Scalar | Values, b: Values, count: number): Values {
  const isConstant = typeof factor === 'number' || typeof factor.re === 'number';
  const f = isConstant ? constantValues(1, factor as Scalar) : (factor as Values);
  const sum = zeroValues(count, Boolean(a?.im ?? f.im ?? b.im));
  for (let i = 0, j = 0; i < count; i++, j += isConstant ? 0 : 1) {
    const fIm = f.im ? f.im[j] : 0;
    const bIm = b.im ? b.im[i] : 0;
    sum.re[i] = (a ? a.re[i] : 0) + f.re[j] * b.re[i] - fIm * bIm;
    if (sum.im) sum.im[i] = (a?.im ? a.im[i] : 0) + f.re[j] * bIm + fIm * b.re[i];
  }
  return sum;
}

/** The component of a gradient along the given directions. */
export function along(directions: Axes, gradient: readonly Values[]): Values {
  const zero = zeroValues(directions[0].length, false);
  return directions.reduce((sum, axis, index) => addScaled(sum, { re: axis }, gradient[index]), zero);
}

/** The largest magnitude; NaN if any value is. */
export function largest({ re, im }: Values): number {
  let most = 0;
  for (let i = 0; i < re.length; i++) most = Math.max(most, im ? Math.hypot(re[i], im[i]) : Math.abs(re[i]));
  return most;
}

export function gather(array: Float64Array, indices: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = array[indices[i]];
  return picked;
}

export function gatherValues({ re, im }: Values, indices: ArrayLike<number>): Values {
  return { re: gather(re, indices), im: im && gather(im, indices) };
}

/** Consecutive values, sharing their storage. */
export function sliceValues({ re, im }: Values, start: number, end: number): Values {
  return { re: re.subarray(start, end), im: im?.subarray(start, end) };
}

/** The parts laid end to end; complex if any is. */
export function joinedValues(parts: readonly Values[]): Values {
  const im = parts.some((part) => part.im) ? joined(parts.map((part) => part.im ?? part.re.map(() => 0))) : undefined;
  return { re: joined(parts.map(({ re }) => re)), im };
}

/** Writes values into `out` from entry `start` on, interleaved if `isComplex`. */
export function interleave({ re, im }: Values, isComplex: boolean, out: Float64Array, start = 0): Float64Array {
  if (!isComplex) out.set(re, start);
  for (let i = 0; isComplex && i < re.length; i++) {
    out[2 * (start + i)] = re[i];
    out[2 * (start + i) + 1] = im ? im[i] : 0;
  }
  return out;
}

/** A copy of `count` entries of an array that is interleaved if `isComplex`. */
export function deinterleave(data: Float64Array, isComplex: boolean, count: number, start = 0): Values {
  const values = zeroValues(count, isComplex);
  const { re, im } = values;
  if (!im) re.set(data.subarray(start, start + count));
  for (let i = 0; im && i < count; i++) {
    re[i] = data[2 * (start + i)];
    im[i] = data[2 * (start + i) + 1];
  }
  return values;
}
