// Arithmetic on coefficients that may vary, and the checks that keep them meaningful.
import { constantData, type Data, type Fields, InputError, pointsFrom, scaled, type Values, z } from '@huygens/core';
import { describePoint } from '@huygens/core/internal';
import { complex, type Complex, magnitude, over, type Scalar, times } from '@huygens/numerics';

export function product(left: Data | Scalar, right: Data): Data {
  const first = typeof left === 'object' && 'sample' in left ? left : constantData(left);
  if (first.constant && right.constant) return constantData(times(first.constant, right.constant));
  return {
    complex: first.complex || right.complex,
    key: right.key ?? first.key,
    breaks: first.breaks ?? right.breaks,
    sample(points) {
      const values = right.sample(points);
      return scaled(first.constant ?? (first === right ? values : first.sample(points)), values);
    },
  };
}

function inverted({ re, im }: Values): Values {
  if (!im) return { re: re.map((value) => 1 / value) };
  const squares = re.map((value, i) => value * value + im[i] * im[i]);
  return { re: re.map((value, i) => value / squares[i]), im: im.map((value, i) => -value / squares[i]) };
}

export function reciprocal(data: Data): Data {
  if (data.constant) return constantData(over(1, data.constant));
  return { ...data, sample: (points) => inverted(data.sample(points)) };
}

export function vanishes({ constant }: Data): boolean {
  return constant !== undefined && magnitude(constant) === 0;
}

/** The constant that has the value of one point. */
export function frozenAt(at: readonly number[], data: Data): Data {
  if (data.constant) return data;
  const { re, im } = data.sample(pointsFrom([at]));
  return { ...constantData(complex(re[0], im?.[0])), key: data.key };
}

/** What a coefficient must be: `demand` completes "epsilon must be ...". */
export interface Rule {
  readonly demand: string;
  readonly mend: string;
  holds(re: number, im: number): boolean;
}

function shown({ re, im }: Complex): string {
  const short = (value: number): number => Number(value.toPrecision(6));
  return im === 0 ? `${short(re)}` : `${short(re)} ${im < 0 ? '-' : '+'} ${short(Math.abs(im))}i`;
}

/** A constant is checked at once, and anything else wherever it is sampled. */
export function checked(name: string, data: Data, { demand, mend, holds }: Rule): Data {
  const refuse = (value: Complex, place: string): InputError =>
    new InputError(`${name} must be ${demand}, and it is ${shown(value)}${place}.`, { key: data.key, mend });
  if (data.constant) {
    if (holds(data.constant.re, data.constant.im)) return data;
    throw refuse(data.constant, '');
  }
  return {
    ...data,
    sample(points) {
      const values = data.sample(points);
      const { re, im } = values;
      for (let i = 0; i < re.length; i++) {
        if (!holds(re[i], im ? im[i] : 0)) throw refuse(complex(re[i], im?.[i]), ` at ${describePoint(points, i)}`);
      }
      return values;
    },
  };
}

export function positive(mend: string): Rule {
  return { demand: 'real and positive', mend, holds: (re, im) => re > 0 && im === 0 };
}

/** One expression, or a list with one for each axis. */
export function dataOrList(fields: Fields): z.ZodType<Data | Data[]> {
  return z.union([fields.data(), z.array(fields.data()).min(1)]);
}

/** The components of a vector, or nothing for the number 0. */
export function componentsOf(name: string, given: Data | Data[]): Data[] | undefined {
  if (Array.isArray(given)) return given;
  if (vanishes(given)) return undefined;
  throw new InputError(`The ${name} is a vector here, and it is given as one number.`, {
    key: [name],
    mend: 'Write a list with a component for each axis, such as [0, -1]. Only 0 stands for a whole vector.',
  });
}
