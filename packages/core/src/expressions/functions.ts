// All that an expression can call.
import { InputError } from '../errors.ts';
import { bessel, BESSEL_FAMILIES } from './bessel.ts';
import * as complex from './complex-terms.ts';
import type { Value } from './complex-terms.ts';
import type { Graph, Primitive, Term } from './graph.ts';

export interface Callable {
  /** The least and the most arguments. */
  readonly arity: readonly [number, number];
  build(g: Graph, args: readonly Value[], name: string): Value;
}

export function realTerm(g: Graph, value: Value, name: string): Term {
  if (complex.imaginary(g, value) === g.zero) return value.re;
  throw new InputError(`${name} needs real numbers, and is given a complex one.`, {
    mend: 'Take re(...), im(...) or abs(...) of it first.',
  });
}

const unary = (build: complex.ComplexFunction): Callable => ({ arity: [1, 1], build: (g, [z]) => build(g, z) });

const binary = (build: (g: Graph, a: Value, b: Value) => Value): Callable => ({
  arity: [2, 2],
  build: (g, [a, b]) => build(g, a, b),
});

function ofReals(least: number, most: number, build: (g: Graph, ...terms: Term[]) => Term): Callable {
  return {
    arity: [least, most],
    build: (g, args, name) => ({ re: build(g, ...args.map((value) => realTerm(g, value, name))) }),
  };
}

function analytic(name: keyof typeof complex.ANALYTIC): complex.ComplexFunction {
  return (g, z) => (z.im === undefined ? { re: g.apply(name, z.re) } : complex.ANALYTIC[name](g, z));
}

const primitive = (name: Primitive, count = 1): Callable =>
  ofReals(count, count, (g, ...terms) => g.apply(name, ...terms));
const reciprocalOf = (name: keyof typeof complex.ANALYTIC): Callable =>
  unary((g, z) => complex.divide(g, { re: g.one }, analytic(name)(g, z)));
const not = (g: Graph, a: Term): Term => g.apply('equal', a, g.zero);
const holds = (g: Graph, a: Term): Term => not(g, not(g, a));
const mod = ofReals(2, 2, (g, a, b) => g.subtract(a, g.multiply(b, g.apply('floor', g.divide(a, b)))));
const log = analytic('log');

/** By mathjs's names for them. */
export const OPERATORS: ReadonlyMap<string, Callable> = new Map(
  Object.entries({
    add: binary(complex.add),
    subtract: binary(complex.subtract),
    multiply: binary(complex.multiply),
    dotMultiply: binary(complex.multiply),
    divide: binary(complex.divide),
    dotDivide: binary(complex.divide),
    pow: binary(complex.power),
    dotPow: binary(complex.power),
    mod,
    unaryPlus: unary((_, z) => z),
    unaryMinus: unary((g, z) => complex.subtract(g, { re: g.zero }, z)),
    smaller: primitive('less', 2),
    larger: ofReals(2, 2, (g, a, b) => g.apply('less', b, a)),
    smallerEq: ofReals(2, 2, (g, a, b) => not(g, g.apply('less', b, a))),
    largerEq: ofReals(2, 2, (g, a, b) => not(g, g.apply('less', a, b))),
    equal: primitive('equal', 2),
    unequal: ofReals(2, 2, (g, a, b) => not(g, g.apply('equal', a, b))),
    not: ofReals(1, 1, not),
    and: ofReals(2, 2, (g, a, b) => g.select(a, holds(g, b), g.zero)),
    or: ofReals(2, 2, (g, a, b) => g.select(a, g.one, holds(g, b))),
    xor: ofReals(2, 2, (g, a, b) => not(g, g.apply('equal', not(g, a), not(g, b)))),
  }),
);

const MOST_ARGUMENTS = 100;

export const FUNCTIONS: ReadonlyMap<string, Callable> = new Map(
  Object.entries<Callable>({
    ...Object.fromEntries(
      Object.keys(complex.ANALYTIC).map((name) => [name, unary(analytic(name as keyof typeof complex.ANALYTIC))]),
    ),
    ...Object.fromEntries(
      Object.keys(BESSEL_FAMILIES).map((name) => [name, binary((g, order, z) => bessel(g, name, order, z))]),
    ),
    log: { arity: [1, 2], build: (g, [z, base]) => (base ? complex.divide(g, log(g, z), log(g, base)) : log(g, z)) },
    sec: reciprocalOf('cos'),
    csc: reciprocalOf('sin'),
    cot: reciprocalOf('tan'),
    sech: reciprocalOf('cosh'),
    csch: reciprocalOf('sinh'),
    coth: reciprocalOf('tanh'),
    expm1: primitive('expm1'),
    log1p: primitive('log1p'),
    atan2: primitive('atan2', 2),
    pow: binary(complex.power),
    abs: unary((g, z) => ({ re: complex.abs(g, z) })),
    arg: unary((g, z) => ({ re: complex.arg(g, z) })),
    re: unary((_, z) => ({ re: z.re })),
    im: unary((g, z) => ({ re: complex.imaginary(g, z) })),
    conj: unary(complex.conj),
    sign: primitive('sign'),
    floor: primitive('floor'),
    ceil: primitive('ceil'),
    mod,
    min: ofReals(2, MOST_ARGUMENTS, (g, ...terms) => terms.reduce((a, b) => g.select(g.apply('less', b, a), b, a))),
    max: ofReals(2, MOST_ARGUMENTS, (g, ...terms) => terms.reduce((a, b) => g.select(g.apply('less', a, b), b, a))),
    hypot: ofReals(2, MOST_ARGUMENTS, (g, ...terms) => terms.reduce((a, b) => g.apply('hypot', a, b))),
  }),
);

/** What other languages call them. */
export const OTHER_SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ln: 'log',
    real: 're',
    imag: 'im',
    arcsin: 'asin',
    arccos: 'acos',
    arctan: 'atan',
    arctan2: 'atan2',
    arcsinh: 'asinh',
    arccosh: 'acosh',
    arctanh: 'atanh',
  }),
);
