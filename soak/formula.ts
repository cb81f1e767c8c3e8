// Functions of position that can be differentiated, evaluated here, and written into a problem file.
import { type Complex, complex, over, plus, type Scalar, times } from '@huygens/numerics';
import { besselKs, exponential, I, raised } from './special.ts';

export type Point = readonly number[];

export interface Formula {
  readonly text: string;
  readonly constant?: Complex;
  at(point: Point): Complex;
  /** Its derivative along an axis. */
  along(axis: number): Formula;
}

export type Term = Formula | Scalar;

export function formula(term: Term): Formula {
  if (typeof term === 'object' && 'text' in term) return term;
  const constant = complex(term);
  const text = constant.im === 0 ? `(${constant.re})` : `(${constant.re} + (${constant.im}) * i)`;
  return { text, constant, at: () => constant, along: () => formula(0) };
}

function equals({ constant }: Formula, value: number): boolean {
  return constant?.re === value && constant.im === 0;
}

export function coordinate(axis: number): Formula {
  return { text: 'xyz'[axis], at: (point) => complex(point[axis]), along: (other) => formula(Number(other === axis)) };
}

export function sum(...given: readonly Term[]): Formula {
  const terms = given.map(formula).filter((term) => !equals(term, 0));
  if (terms.length < 2) return terms[0] ?? formula(0);
  return {
    text: `(${terms.map(({ text }) => text).join(' + ')})`,
    at: (point) => terms.reduce((total, term) => plus(total, term.at(point)), complex(0)),
    along: (axis) => sum(...terms.map((term) => term.along(axis))),
  };
}

export function product(...given: readonly Term[]): Formula {
  const all = given.map(formula);
  const factor = formula(all.reduce((total, { constant }) => times(total, constant ?? 1), complex(1)));
  const varying = all.filter(({ constant }) => !constant);
  if (equals(factor, 0) || varying.length === 0) return factor;
  const factors = equals(factor, 1) ? varying : [factor, ...varying];
  return {
    text: factors.map(({ text }) => text).join(' * '),
    at: (point) => factors.reduce((total, part) => times(total, part.at(point)), complex(1)),
    along: (axis) => sum(...factors.map((part, index) => product(...factors.with(index, part.along(axis))))),
  };
}

function composed(text: string, inner: Formula, outer: (z: Complex) => Complex, slope: () => Term): Formula {
  return { text, at: (point) => outer(inner.at(point)), along: (axis) => product(slope(), inner.along(axis)) };
}

export function power(base: Formula, exponent: number): Formula {
  if (exponent === 0 || exponent === 1) return exponent ? base : formula(1);
  const slope = (): Formula => product(exponent, power(base, exponent - 1));
  return composed(`((${base.text})^(${exponent}))`, base, (z) => raised(z, exponent), slope);
}

export function exp(inner: Formula): Formula {
  return composed(`exp(${inner.text})`, inner, exponential, () => exp(inner));
}

/** Of a positive function. */
export function log(inner: Formula): Formula {
  const outer = ({ re }: Complex): Complex => complex(Math.log(re));
  return composed(`log(${inner.text})`, inner, outer, () => power(inner, -1));
}

/** Of a real function. */
export function sin(inner: Formula): Formula {
  const outer = ({ re }: Complex): Complex => complex(Math.sin(re));
  return composed(`sin(${inner.text})`, inner, outer, () => real(exp(product(I, inner))));
}

export function besselK(order: number, inner: Formula): Formula {
  const slope = (): Formula => product(-0.5, sum(besselK(Math.abs(order - 1), inner), besselK(order + 1, inner)));
  const outer = (z: Complex): Complex => besselKs(0, order + 1, z)[order];
  return composed(
    `besselk(${order}, ${inner.text})`,
    inner,
    outer,
    order ? slope : () => product(-1, besselK(1, inner)),
  );
}

export function real(inner: Formula): Formula {
  if (inner.constant) return formula(inner.constant.re);
  return {
    text: `re(${inner.text})`,
    at: (point) => complex(inner.at(point).re),
    along: (axis) => real(inner.along(axis)),
  };
}

export function imaginary(inner: Formula): Formula {
  return real(product(over(1, I), inner));
}

/** `above` where the real function `level` is positive, and `below` elsewhere. */
export function either(level: Formula, above: Formula, below: Formula): Formula {
  return {
    text: `(${level.text} > 0 ? ${above.text} : ${below.text})`,
    at: (point) => (level.at(point).re > 0 ? above : below).at(point),
    along: (axis) => either(level, above.along(axis), below.along(axis)),
  };
}

export function dot(left: readonly Term[], right: readonly Term[]): Formula {
  return sum(...left.map((term, axis) => product(term, right[axis])));
}

/** The coordinates from a point, in units of a length. */
export function from(origin: Point, length: number): Formula[] {
  return origin.map((x, axis) => product(1 / length, sum(coordinate(axis), -x)));
}

export function distance(offset: readonly Formula[]): Formula {
  return power(sum(...offset.map((x) => power(x, 2))), 0.5);
}

export function gradient(field: Formula, dimension: number): Formula[] {
  return Array.from({ length: dimension }, (_, axis) => field.along(axis));
}

export function divergence(field: readonly Formula[]): Formula {
  return sum(...field.map((component, axis) => component.along(axis)));
}

/** The text of a vector's component along the wall's normal. */
export function normalPart(vector: readonly Formula[]): string {
  return vector.map(({ text }, axis) => `n${'xyz'[axis]} * ${text}`).join(' + ');
}
