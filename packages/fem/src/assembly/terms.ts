// Every form and load is a sum of terms ∫ coefficient × D(trial function) × D(test function).
import { along, constantValues, type Stretch, type Values, zeroValues } from '@huygens/core';
import { type Complex, complex, type Scalar, times } from '@huygens/numerics';
import { type Coefficient, type Site, varies } from './site.ts';

/** D is the value, the derivative along an axis (`VALUE` + 1 + axis), or the Laplacian. */
export const VALUE = 0;
export const LAPLACIAN = 4;

export interface Term {
  readonly coefficient: Coefficient;
  readonly test: number;
  /** `VALUE` if left out. A load has no trial function. */
  readonly trial?: number;
  /** The blocks of the test and trial functions; 0 if left out. */
  readonly row?: number;
  readonly column?: number;
}

/** Terms over the cells or facets of one site. */
export interface Integral {
  readonly site: Site;
  readonly terms: readonly Term[];
}

/** The D of each axis. */
export function derivativesAt({ geometry }: Site): number[] {
  return [1, 2, 3].slice(0, geometry.dimension);
}

export function valuesOf(coefficient: Coefficient, count: number): Values {
  return varies(coefficient) ? coefficient : constantValues(count, coefficient);
}

export function isZero(coefficient: Coefficient): boolean {
  return !varies(coefficient) && coefficient.re === 0 && coefficient.im === 0;
}

function timesValues(a: Values, b: Values): Values {
  const count = a.re.length;
  const { re, im } = zeroValues(count, Boolean(a.im ?? b.im));
  for (let i = 0; i < count; i++) re[i] = a.re[i] * b.re[i];
  for (let i = 0; im && i < count; i++) {
    const x = a.im ? a.im[i] : 0;
    const y = b.im ? b.im[i] : 0;
    re[i] -= x * y;
    im[i] = a.re[i] * y + x * b.re[i];
  }
  return { re, im };
}

function timesConstant(a: Values, factor: Complex): Values {
  const count = a.re.length;
  const { re, im } = zeroValues(count, a.im !== undefined || factor.im !== 0);
  for (let i = 0; i < count; i++) {
    const y = a.im ? a.im[i] : 0;
    re[i] = a.re[i] * factor.re - y * factor.im;
    if (im) im[i] = a.re[i] * factor.im + y * factor.re;
  }
  return { re, im };
}

export function product(...factors: readonly (Coefficient | number)[]): Coefficient {
  const fields = factors.filter((factor) => typeof factor !== 'number' && varies(factor)) as Values[];
  const numbers = factors.filter((factor) => typeof factor === 'number' || !varies(factor)) as Scalar[];
  const constant = complex(numbers.reduce(times, 1));
  if (fields.length === 0 || isZero(constant)) return constant;
  const field = fields.reduce(timesValues);
  return constant.re === 1 && constant.im === 0 ? field : timesConstant(field, constant);
}

export function reciprocal({ re, im }: Values): Values {
  if (!im) return { re: re.map((x) => 1 / x) };
  const inverse = { re: new Float64Array(re.length), im: new Float64Array(re.length) };
  for (let i = 0; i < re.length; i++) {
    const square = re[i] * re[i] + im[i] * im[i];
    inverse.re[i] = re[i] / square;
    inverse.im[i] = -im[i] / square;
  }
  return inverse;
}

function isUnit({ re, im }: Values): boolean {
  for (let i = 0; i < re.length; i++) if (re[i] !== 1 || (im && im[i] !== 0)) return false;
  return true;
}

/** The terms after the change of variables d/dx → (1/s) d/dx, dx → s dx, along each axis. */
export function stretchTerms(
  site: Site,
  terms: readonly Term[],
  stretch?: Stretch,
  over: 'cell' | 'facet' = site.rule.facet === undefined ? 'cell' : 'facet',
): readonly Term[] {
  const factors = terms.some(({ coefficient }) => !isZero(coefficient)) ? stretch?.(site.innerPoints()) : undefined;
  if (!factors || factors.every(isUnit)) return terms;
  const inverses = factors.map(reciprocal);
  let measure = product(...factors);
  if (over === 'facet') {
    // A facet is not stretched along its normal.
    const squares = site.measures().normal.map((axis) => axis.map((n) => n * n));
    measure = product(measure, along(squares, inverses));
  }
  return terms.map((term) => {
    const divisors = [term.test, term.trial ?? VALUE].flatMap((operator) => inverses[operator - 1] ?? []);
    return { ...term, coefficient: product(term.coefficient, measure, ...divisors) };
  });
}
