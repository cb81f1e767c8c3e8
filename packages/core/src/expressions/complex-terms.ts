// Complex arithmetic as real terms. The inverse functions follow Kahan, "Branch cuts for complex elementary functions".
import type { Graph, Term } from './graph.ts';

/** Real by type if it has no `im`. */
export interface Value {
  readonly re: Term;
  readonly im?: Term;
}

export type ComplexFunction = (g: Graph, z: Value) => Value;

export const imaginary = (g: Graph, z: Value): Term => z.im ?? g.zero;
const areReal = (a: Value, b: Value): boolean => a.im === undefined && b.im === undefined;

export function add(g: Graph, a: Value, b: Value): Value {
  return { re: g.add(a.re, b.re), im: areReal(a, b) ? undefined : g.add(imaginary(g, a), imaginary(g, b)) };
}

export function subtract(g: Graph, a: Value, b: Value): Value {
  return { re: g.subtract(a.re, b.re), im: areReal(a, b) ? undefined : g.subtract(imaginary(g, a), imaginary(g, b)) };
}

export function multiply(g: Graph, a: Value, b: Value): Value {
  if (areReal(a, b)) return { re: g.multiply(a.re, b.re) };
  const [aIm, bIm] = [imaginary(g, a), imaginary(g, b)];
  return {
    re: g.subtract(g.multiply(a.re, b.re), g.multiply(aIm, bIm)),
    im: g.add(g.multiply(a.re, bIm), g.multiply(aIm, b.re)),
  };
}

export function divide(g: Graph, a: Value, b: Value): Value {
  if (b.im === undefined)
    return { re: g.divide(a.re, b.re), im: a.im === undefined ? undefined : g.divide(a.im, b.re) };
  // Dividing twice by |b| keeps its square from overflowing.
  const size = { re: abs(g, b) };
  return divide(g, multiply(g, a, divide(g, conj(g, b), size)), size);
}

export function select(g: Graph, condition: Term, a: Value, b: Value): Value {
  const re = g.select(condition, a.re, b.re);
  return areReal(a, b) ? { re } : { re, im: g.select(condition, imaginary(g, a), imaginary(g, b)) };
}

export function conj(g: Graph, z: Value): Value {
  return z.im === undefined ? z : { re: z.re, im: g.negate(z.im) };
}

export function abs(g: Graph, z: Value): Term {
  return z.im === undefined ? g.apply('abs', z.re) : g.apply('hypot', z.re, z.im);
}

export function arg(g: Graph, z: Value): Term {
  return g.apply('atan2', imaginary(g, z), z.re);
}

const timesI: ComplexFunction = (g, z) => ({ re: g.negate(imaginary(g, z)), im: z.re });
const overI: ComplexFunction = (g, z) => ({ re: imaginary(g, z), im: g.negate(z.re) });
const onePlus: ComplexFunction = (g, z) => add(g, { re: g.one }, z);
const oneLess: ComplexFunction = (g, z) => subtract(g, { re: g.one }, z);

const exp: ComplexFunction = (g, z) => {
  const [size, y] = [g.apply('exp', z.re), imaginary(g, z)];
  return { re: g.multiply(size, g.apply('cos', y)), im: g.multiply(size, g.apply('sin', y)) };
};

const log: ComplexFunction = (g, z) => ({ re: g.apply('log', abs(g, z)), im: arg(g, z) });

const sqrt: ComplexFunction = (g, z) => {
  const y = imaginary(g, z);
  const left = g.apply('less', z.re, g.zero);
  const large = g.apply('sqrt', g.scale(0.5, g.add(abs(g, z), g.select(left, g.negate(z.re), z.re))));
  const small = g.select(large, g.divide(y, g.scale(2, large)), g.zero);
  const side = g.select(g.apply('less', y, g.zero), g.constant(-1), g.one);
  return select(g, left, { re: g.multiply(side, small), im: g.multiply(side, large) }, { re: large, im: small });
};

const sinh: ComplexFunction = (g, z) => ({
  re: g.multiply(g.apply('sinh', z.re), g.apply('cos', imaginary(g, z))),
  im: g.multiply(g.apply('cosh', z.re), g.apply('sin', imaginary(g, z))),
});

const cosh: ComplexFunction = (g, z) => ({
  re: g.multiply(g.apply('cosh', z.re), g.apply('cos', imaginary(g, z))),
  im: g.multiply(g.apply('sinh', z.re), g.apply('sin', imaginary(g, z))),
});

const tanh: ComplexFunction = (g, z) => {
  const [re, im] = [g.apply('tanh', z.re), g.apply('tan', imaginary(g, z))];
  return divide(g, { re, im }, { re: g.one, im: g.multiply(re, im) });
};

const asin: ComplexFunction = (g, z) => {
  const [less, more] = [sqrt(g, oneLess(g, z)), sqrt(g, onePlus(g, z))];
  return {
    re: g.apply('atan2', z.re, multiply(g, less, more).re),
    im: g.apply('asinh', imaginary(g, multiply(g, conj(g, less), more))),
  };
};

const acos: ComplexFunction = (g, z) => {
  const [less, more] = [sqrt(g, oneLess(g, z)), sqrt(g, onePlus(g, z))];
  return {
    re: g.scale(2, g.apply('atan2', less.re, more.re)),
    im: g.apply('asinh', imaginary(g, multiply(g, conj(g, more), less))),
  };
};

const acosh: ComplexFunction = (g, z) => {
  const [less, more] = [sqrt(g, subtract(g, z, { re: g.one })), sqrt(g, onePlus(g, z))];
  return {
    re: g.apply('asinh', multiply(g, conj(g, less), more).re),
    im: g.scale(2, g.apply('atan2', imaginary(g, less), more.re)),
  };
};

const atanh: ComplexFunction = (g, z) => {
  // The real part is odd in x; taking it for |x| keeps log1p away from -1.
  const side = g.select(g.apply('less', z.re, g.zero), g.constant(-1), g.one);
  const x = g.multiply(side, z.re);
  const ratio = g.divide(g.scale(4, x), g.add(g.square(g.subtract(g.one, x)), g.square(imaginary(g, z))));
  return {
    re: g.scale(0.25, g.multiply(side, g.apply('log1p', ratio))),
    im: g.scale(0.5, arg(g, multiply(g, onePlus(g, z), conj(g, oneLess(g, z))))),
  };
};

const MOST_MULTIPLIED_POWER = 64;

export function power(g: Graph, base: Value, exponent: Value): Value {
  if (areReal(base, exponent)) return { re: g.power(base.re, exponent.re) };
  const n = imaginary(g, exponent) === g.zero ? g.valueOf(exponent.re) : undefined;
  if (n !== undefined && Number.isInteger(n) && Math.abs(n) <= MOST_MULTIPLIED_POWER) {
    let product: Value = { re: g.one, im: g.zero };
    for (let bits = Math.abs(n), square = base; bits > 0; bits >>= 1, square = multiply(g, square, square)) {
      if (bits & 1) product = multiply(g, product, square);
    }
    return n < 0 ? divide(g, { re: g.one }, product) : product;
  }
  const atZero = { re: g.apply('pow', g.zero, exponent.re), im: g.zero };
  return select(g, abs(g, base), exp(g, multiply(g, exponent, log(g, base))), atZero);
}

/** The principal branches, under the names of the real primitives that they extend. */
export const ANALYTIC = {
  exp,
  log,
  log10: (g, z) => multiply(g, log(g, z), { re: g.constant(Math.LOG10E) }),
  log2: (g, z) => multiply(g, log(g, z), { re: g.constant(Math.LOG2E) }),
  sqrt,
  cbrt: (g, z) => power(g, z, { re: g.constant(1 / 3) }),
  sin: (g, z) => overI(g, sinh(g, timesI(g, z))),
  cos: (g, z) => cosh(g, timesI(g, z)),
  tan: (g, z) => overI(g, tanh(g, timesI(g, z))),
  sinh,
  cosh,
  tanh,
  asin,
  acos,
  atan: (g, z) => overI(g, atanh(g, timesI(g, z))),
  asinh: (g, z) => timesI(g, asin(g, overI(g, z))),
  acosh,
  atanh,
} satisfies Record<string, ComplexFunction>;
