// Every operator is written once, as arithmetic on symbols. A tape records it, folding constants and zeros on the way,
// and assembly/synthesis/tape.ts plays it on sixteen points or boxes at a time.
import { besselJ, type Complex, hankel1, times } from '@huygens/numerics';

/** A multiple of the result of an instruction. That of instruction 0 is 1. */
export interface Term {
  readonly factor: number;
  readonly row: number;
}

/** A complex term. */
export interface Pair {
  readonly re: Term;
  readonly im: Term;
}

export const constant = (factor: number): Term => ({ factor, row: 0 });
export const ZERO = constant(0);
export const ONE = constant(1);
export const scale = (factor: number, term: Term): Term => ({ factor: factor * term.factor, row: term.row });
export const real = (re: Term): Pair => ({ re, im: ZERO });
export const constantPair = ({ re, im }: Complex): Pair => ({ re: constant(re), im: constant(im) });
export const NOTHING = real(ZERO);
export const UNIT = real(ONE);
const isConstant = ({ factor, row }: Term): boolean => row === 0 || factor === 0;

/** In the order of assembly/synthesis/tape.ts. */
export const OPERATIONS =
  'sum reciprocal sqrt log exp sincos cylinder pick expm1 log1p tanh floor atan2 less select'.split(' ');

const FUNCTIONS = {
  reciprocal: (a) => 1 / a,
  sqrt: Math.sqrt,
  log: Math.log,
  exp: Math.exp,
  expm1: Math.expm1,
  log1p: Math.log1p,
  tanh: Math.tanh,
  floor: Math.floor,
  atan2: (a, b) => Math.atan2(a + 0, b + 0),
  less: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(a < b)),
  select: (a, b, c) => (Number.isNaN(a) ? a : a !== 0 ? b : c),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

/** H0 of the first kind, or J0, along a direction of the upper half plane. */
export interface Ray {
  readonly kind: 'hankel' | 'bessel';
  readonly direction: Complex;
}

/** Row `index` of a named set of columns. */
export interface Port {
  readonly name: string;
  readonly index: number;
}

export interface Instruction {
  readonly operation: string;
  /** Three numbers a term: a factor and two rows. A function has its operands there. */
  readonly terms: readonly number[];
  readonly ray?: Ray;
  readonly port?: Port;
}

/** Σ factor × a × b, in the making. */
export class Sum {
  private readonly terms: number[] = [];
  private offset = 0;

  constructor(private readonly tape: Tape) {}

  add(weight: number, a: Term, b: Term = ONE): this {
    if (weight === 0 || a.factor === 0 || b.factor === 0) return this;
    const factor = weight * a.factor * b.factor;
    if (a.row === 0 && b.row === 0) this.offset += factor;
    else this.terms.push(factor, Math.max(a.row, b.row), Math.min(a.row, b.row));
    return this;
  }

  end(): Term {
    const { terms, offset } = this;
    if (terms.length === 0) return constant(this.tape.rounded(offset));
    if (offset !== 0) terms.push(offset, 0, 0);
    if (terms.length === 3 && terms[2] === 0) return { factor: terms[0], row: terms[1] };
    return this.tape.emit({ operation: 'sum', terms });
  }
}

export class PairSum {
  private readonly re: Sum;
  private readonly im: Sum;

  constructor(tape: Tape) {
    this.re = new Sum(tape);
    this.im = new Sum(tape);
  }

  add(weight: number, a: Pair, b: Pair = UNIT): this {
    this.re.add(weight, a.re, b.re).add(-weight, a.im, b.im);
    this.im.add(weight, a.re, b.im).add(weight, a.im, b.re);
    return this;
  }

  end(): Pair {
    return { re: this.re.end(), im: this.im.end() };
  }
}

export class Tape {
  readonly instructions: Instruction[] = [{ operation: 'input', terms: [] }];
  /** The place that a pair leads to, less the one that it comes from. */
  readonly difference: readonly Term[];
  /** Its squared length, which the machine has at hand. */
  private readonly square = this.emit({ operation: 'input', terms: [] });
  private readonly known = new Map<string, readonly Term[]>();

  /** Sums of constants pass through `rounded`, which may disturb them to show what rounding does. */
  constructor(
    dimension = 0,
    readonly rounded = (sum: number): number => sum,
  ) {
    this.difference = Array.from({ length: dimension }, () => this.emit({ operation: 'input', terms: [] }));
  }

  emit(instruction: Instruction): Term {
    return { factor: 1, row: this.instructions.push(instruction) - 1 };
  }

  input(name: string, index = 0): Term {
    return this.once(`${name}[${index}]`, () => [
      this.emit({ operation: 'input', terms: [], port: { name, index } }),
    ])[0];
  }

  /** The rows that the machine fills for every program, in its order. */
  get given(): number[] {
    return [ONE, this.square, ...this.difference].map(({ row }) => row);
  }

  squared(vector: readonly Term[]): Term {
    return vector === this.difference ? this.square : vector.reduce((sum, x) => sum.add(1, x, x), this.sum()).end();
  }

  sum(): Sum {
    return new Sum(this);
  }

  pairSum(): PairSum {
    return new PairSum(this);
  }

  times(a: Term, b: Term): Term {
    return this.sum().add(1, a, b).end();
  }

  product(a: Pair, b: Pair): Pair {
    return this.pairSum().add(1, a, b).end();
  }

  /** By squaring. The exponent is a whole number. */
  power(base: Term, exponent: number): Term {
    if (exponent < 0) return this.power(this.apply('reciprocal', base), -exponent);
    if (exponent < 2) return exponent === 0 ? ONE : base;
    return this.once(`${base.factor} ${base.row}^${exponent}`, () => [
      this.times(this.power(base, Math.floor(exponent / 2)), this.power(base, Math.ceil(exponent / 2))),
    ])[0];
  }

  apply(operation: keyof typeof FUNCTIONS, a: Term, b: Term = ONE, c: Term = ONE): Term {
    if ([a, b, c].every(isConstant)) return constant(FUNCTIONS[operation](a.factor, b.factor, c.factor));
    const [first, second, third] = [a, b, c].map((term) => this.rowOf(term));
    const terms = [1, first, second, ...(operation === 'select' ? [1, third, 0] : [])];
    return this.once(`${operation} ${terms.join()}`, () => [this.emit({ operation, terms })])[0];
  }

  sineAndCosine(a: Term): readonly Term[] {
    if (isConstant(a)) return [Math.sin(a.factor), Math.cos(a.factor)].map(constant);
    return this.several({ operation: 'sincos', terms: [1, this.rowOf(a), 0] }, 2);
  }

  /** The parts of the ray's function f at x ≥ 0, and then those of x f'(x). */
  cylinder(ray: Ray, x: Term): readonly Term[] {
    if (!isConstant(x)) return this.several({ operation: 'cylinder', terms: [1, this.rowOf(x), 0], ray }, 4);
    if (!(x.factor > 0 && x.factor < Infinity)) return [NaN, NaN, NaN, NaN].map(constant);
    const z = times(ray.direction, x.factor);
    const [value, next] = [0, 1].map((order) => (ray.kind === 'hankel' ? hankel1 : besselJ)(order, z));
    const slope = times(times(z, -1), next);
    return [value.re, value.im, slope.re, slope.im].map(constant);
  }

  /** An instruction whose result is the term itself. */
  rowOf({ factor, row }: Term): number {
    if (factor === 1) return row;
    const terms = [factor, factor === 0 ? 0 : row, 0];
    return this.once(terms.join(), () => [this.emit({ operation: 'sum', terms })])[0].row;
  }

  private several(instruction: Instruction, count: number): readonly Term[] {
    return this.once(JSON.stringify(instruction), () => {
      const { row } = this.emit(instruction);
      return Array.from({ length: count }, (_, index) => this.emit({ operation: 'pick', terms: [index, row, 0] }));
    });
  }

  private once(key: string, make: () => readonly Term[]): readonly Term[] {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key)!;
  }
}
