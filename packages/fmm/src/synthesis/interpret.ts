// The steps of a formula, in Taylor arithmetic.
import { InputError } from '@huygens/core';
import type { Step, Steps } from '@huygens/core/internal';
import { complex } from '@huygens/numerics';
import { Cylinders, HIGHEST_BESSEL_ORDER } from './bessel.ts';
import { lazily } from './indices.ts';
import { type Algebra, constantSeries, type Series } from './series.ts';
import { constant, scale, type Term, ZERO } from './tape.ts';

/** factor × base^exponent. Kept in this form, 1/(4πr) and r² log r are functions of the polynomial r². */
export interface Power {
  readonly factor: number;
  readonly base: Series;
  readonly exponent: number;
}

const ONE = constantSeries(1);
export const plain = (base: Series): Power => ({ factor: 1, base, exponent: 1 });
const number = (factor: number): Power => ({ factor, base: ONE, exponent: 0 });
const isNumber = ({ factor, exponent }: Power): boolean => exponent === 0 || factor === 0;
const times = (factor: number, a: Power): Power => ({ ...a, factor: factor * a.factor });
/** A fractional power has a base that is not negative. */
const isPositive = ({ factor, exponent }: Power): boolean => factor > 0 && !Number.isInteger(exponent);

class Interpreter {
  private readonly cylinders = lazily((t: Series) => new Cylinders(this.algebra, t));
  private readonly waves = lazily((a: Power) => this.algebra.sineAndCosine(this.series(a)).map(plain));

  constructor(private readonly algebra: Algebra) {}

  series({ factor, base, exponent }: Power): Series {
    const power = this.algebra.power(base, exponent);
    return factor === 1 ? power : this.algebra.combine([factor, power]);
  }

  step({ op, bessel }: Step, [a, b, c]: readonly Power[]): Power {
    const { algebra } = this;
    const { tape } = algebra;
    const one = number(1);
    const lessSquare = (): Power => this.multiply(this.add(one, a, -1), this.add(one, a));
    switch (op) {
      case 'add':
        return this.add(a, b);
      case 'subtract':
        return this.add(a, b, -1);
      case 'negate':
        return times(-1, a);
      case 'multiply':
        return this.multiply(a, b);
      case 'divide':
        return this.multiply(a, this.power(b, -1));
      case 'pow':
        return isNumber(b) ? this.power(a, b.factor) : this.exp(this.multiply(b, this.log(a)));
      case 'sqrt':
        return this.power(a, 0.5);
      case 'cbrt':
        return isPositive(a)
          ? this.power(a, 1 / 3)
          : this.multiply(a, this.power(plain(this.series(this.power(a, 2))), -1 / 3));
      case 'hypot':
        return this.power(this.add(this.power(a, 2), this.power(b, 2)), 0.5);
      case 'exp':
        return this.exp(a);
      case 'expm1':
        return this.integral(tape.apply('expm1', this.value(a)), a, () => this.exp(a));
      case 'log':
      case 'log2':
      case 'log10':
        return times({ log: 1, log2: Math.LOG2E, log10: Math.LOG10E }[op], this.log(a));
      case 'log1p':
        return this.log1p(a);
      case 'sin':
        return this.waves(a)[0];
      case 'cos':
        return this.waves(a)[1];
      case 'tan':
        return this.multiply(this.waves(a)[0], this.power(this.waves(a)[1], -1));
      case 'sinh':
      case 'cosh': {
        const cosh = times(0.5, this.add(this.exp(a), this.exp(times(-1, a))));
        const sinh = tape.times(tape.apply('tanh', this.value(a)), this.value(cosh));
        return op === 'cosh' ? cosh : this.integral(sinh, a, () => cosh);
      }
      case 'tanh':
        return this.integral(tape.apply('tanh', this.value(a)), a, (f) => this.add(one, this.power(f, 2), -1));
      case 'atan':
        return this.angle(a, one);
      case 'atan2':
        return this.angle(a, b);
      case 'asin':
        return this.angle(a, this.power(lessSquare(), 0.5));
      case 'acos':
        return this.angle(this.power(lessSquare(), 0.5), a);
      case 'asinh': {
        const root = this.power(this.add(one, this.power(a, 2)), 0.5);
        const size = this.log1p(
          this.add(this.abs(a), this.multiply(this.power(a, 2), this.power(this.add(one, root), -1))),
        );
        return this.integral(tape.times(this.sign(a), this.value(size)), a, () => this.power(root, -1));
      }
      case 'acosh':
        return this.log(this.add(a, this.power(times(-1, lessSquare()), 0.5)));
      case 'atanh':
        return times(0.5, this.add(this.log1p(a), this.log1p(times(-1, a)), -1));
      case 'abs':
        return this.abs(a);
      case 'select':
        return plain(algebra.select(this.value(a), this.series(b), this.series(c)));
      case 'sign':
        return plain(constantSeries(this.sign(a)));
      case 'floor':
        return plain(constantSeries(tape.apply('floor', this.value(a))));
      case 'ceil':
        return plain(constantSeries(scale(-1, tape.apply('floor', scale(-1, this.value(a))))));
      case 'less':
        return plain(constantSeries(tape.apply('less', this.value(a), this.value(b))));
      case 'equal':
        return plain(constantSeries(tape.apply('select', this.value(this.add(a, b, -1)), ZERO, constant(1))));
      default:
        return this.bessel(bessel!, a, b);
    }
  }

  private value(a: Power): Term {
    return this.series(a).at(0);
  }

  private add(a: Power, b: Power, sign = 1): Power {
    if (a.base === b.base && a.exponent === b.exponent) return { ...a, factor: a.factor + sign * b.factor };
    const [left, right] = [a, b].map(({ base, exponent }) => this.algebra.power(base, exponent));
    return plain(this.algebra.combine([a.factor, left], [sign * b.factor, right]));
  }

  private multiply(a: Power, b: Power): Power {
    if (isNumber(a) || isNumber(b)) return isNumber(a) ? times(a.factor, b) : times(b.factor, a);
    const factor = a.factor * b.factor;
    if (a.base === b.base) return { factor, base: a.base, exponent: a.exponent + b.exponent };
    const [left, right] = [a, b].map(({ base, exponent }) => this.algebra.power(base, exponent));
    return times(factor, plain(this.algebra.times(left, right)));
  }

  private power(a: Power, exponent: number): Power {
    if (!Number.isInteger(exponent) && !isPositive(a) && !(a.factor > 0 && a.exponent === 1))
      return { factor: 1, base: this.series(a), exponent };
    return { factor: a.factor ** exponent, base: a.base, exponent: a.exponent * exponent };
  }

  private exp(a: Power): Power {
    return plain(this.algebra.exp(this.series(a)));
  }

  private log(a: Power): Power {
    if (!isPositive(a)) return plain(this.algebra.log(this.series(a)));
    return this.add(number(Math.log(a.factor)), times(a.exponent, plain(this.algebra.log(a.base))));
  }

  private log1p(a: Power): Power {
    return this.integral(this.algebra.tape.apply('log1p', this.value(a)), a, () =>
      this.power(this.add(number(1), a), -1),
    );
  }

  private sign(a: Power): Term {
    const { tape } = this.algebra;
    return tape
      .sum()
      .add(1, tape.apply('less', ZERO, this.value(a)))
      .add(-1, tape.apply('less', this.value(a), ZERO))
      .end();
  }

  private abs(a: Power): Power {
    return this.multiply(plain(constantSeries(this.sign(a))), a);
  }

  /** The function of `a` with this value and this derivative. */
  private integral(value: Term, a: Power, slope: (f: Power) => Power): Power {
    const f: Power = plain(this.algebra.integral(value, () => [[this.series(slope(f)), this.series(a)]]));
    return f;
  }

  private angle(y: Power, x: Power): Power {
    const inverse = this.power(this.add(this.power(x, 2), this.power(y, 2)), -1);
    return plain(
      this.algebra.integral(this.algebra.tape.apply('atan2', this.value(y), this.value(x)), () => [
        [this.series(this.multiply(x, inverse)), this.series(y)],
        [this.series(this.multiply(times(-1, y), inverse)), this.series(x)],
      ]),
    );
  }

  private bessel({ family, order, part }: NonNullable<Step['bessel']>, re: Power, im: Power): Power {
    const { base, exponent } = re.factor === 0 ? im : re;
    if (im.factor !== 0 && (im.base !== base || im.exponent !== exponent)) {
      throw new InputError(`In a kernel, the argument of ${family} must be a constant times a real expression.`, {
        mend: `Write it as ${family}(${order}, k * r), with the complex part in k.`,
      });
    }
    if (Math.abs(order) > HIGHEST_BESSEL_ORDER) {
      throw new InputError(`In a kernel, the order of ${family} may be at most ${HIGHEST_BESSEL_ORDER}.`, {
        mend: 'Use a lower order.',
      });
    }
    if (re.factor === 0 && im.factor === 0) return number(NaN);
    if (part === 'real' && re.factor < 0 && ['bessely', 'besselk'].includes(family)) return number(NaN);
    const parts = this.cylinders(this.algebra.power(base, exponent)).series(
      family,
      order,
      complex(re.factor, im.factor),
    );
    return plain(parts[part === 'im' ? 1 : 0]);
  }
}

/** The series of the formula's parts, given those of its variables. */
export function interpret({ steps, parts }: Steps, variables: readonly Power[], algebra: Algebra): Series[] {
  const interpreter = new Interpreter(algebra);
  const values: Power[] = [];
  for (const step of steps) {
    const { op, operands, value } = step;
    if (op === 'constant' || op === 'input') values.push(op === 'input' ? variables[value] : number(value));
    else
      values.push(
        interpreter.step(
          step,
          operands.map((operand) => values[operand]),
        ),
      );
  }
  return parts.map((part) => interpreter.series(values[part]));
}
