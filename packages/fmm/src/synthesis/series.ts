// Taylor arithmetic in several variables (Griewank and Walther, Evaluating Derivatives, chapter 13), on a tape. A power
// or a logarithm of a polynomial costs a fixed amount for each coefficient, as in the recurrences of Fernando and Klöckner.
import { degreeOf, eachBelow, lazily, part } from './indices.ts';
import { constant, type Tape, type Term, ZERO } from './tape.ts';

export interface Series {
  /** Infinity unless it is a polynomial. */
  readonly degree: number;
  /** The coefficient of a monomial. */
  at(index: number): Term;
}

const MOST_MULTIPLIED_POWER = 1024;

export function seriesOf(degree: number, coefficient: (index: number) => Term): Series {
  const known = lazily(coefficient);
  return { degree, at: (index) => (degreeOf(index) > degree ? ZERO : known(index)) };
}

export function constantSeries(value: number | Term): Series {
  return seriesOf(0, () => (typeof value === 'number' ? constant(value) : value));
}

/** The axis along which a recurrence has the fewest terms. */
function shortestAxis(index: number): number {
  let best = 0;
  for (const axis of [1, 2]) if (part(index, axis) > 0 && part(index, axis) < (part(index, best) || 256)) best = axis;
  return best;
}

export class Algebra {
  /** A series over its constant term. */
  private readonly relative = lazily((u: Series) =>
    seriesOf(u.degree, (index) => this.tape.times(u.at(index), this.tape.power(u.at(0), -1))),
  );
  private readonly powers = lazily((u: Series) => lazily((exponent) => this.newPower(u, exponent)));

  constructor(readonly tape: Tape) {}

  combine(...parts: readonly (readonly [factor: number, Series])[]): Series {
    const used = parts.filter(([factor]) => factor !== 0);
    return seriesOf(Math.max(0, ...used.map(([, u]) => u.degree)), (index) =>
      used.reduce((sum, [factor, u]) => sum.add(factor, u.at(index)), this.tape.sum()).end(),
    );
  }

  times(a: Series, b: Series): Series {
    if (a.degree > b.degree) return this.times(b, a);
    return seriesOf(a.degree + b.degree, (index) => {
      const sum = this.tape.sum();
      eachBelow(index, a.degree, (low) => sum.add(1, a.at(low), b.at(index - low)));
      return sum.end();
    });
  }

  /** The f with this value and df = Σ slope × du. The slopes may be made of f. */
  integral(value: Term, differential: () => readonly (readonly [slope: Series, u: Series])[]): Series {
    const parts = lazily(differential);
    return seriesOf(Infinity, (index) => {
      if (index === 0) return value;
      const axis = shortestAxis(index);
      const sum = this.tape.sum();
      for (const [slope, u] of parts(0)) {
        eachBelow(index, u.degree, (low) => {
          if (part(low, axis) > 0) sum.add(part(low, axis) / part(index, axis), u.at(low), slope.at(index - low));
        });
      }
      return sum.end();
    });
  }

  power(u: Series, exponent: number): Series {
    return this.powers(u)(exponent);
  }

  log(u: Series): Series {
    return this.powerLike(u, 0, this.tape.apply('log', u.at(0)));
  }

  exp(u: Series): Series {
    const f: Series = this.integral(this.tape.apply('exp', u.at(0)), () => [[f, u]]);
    return f;
  }

  sineAndCosine(u: Series): readonly Series[] {
    const values = this.tape.sineAndCosine(u.at(0));
    const sine: Series = this.integral(values[0], () => [[cosine, u]]);
    const cosine: Series = this.integral(values[1], () => [[this.combine([-1, sine]), u]]);
    return [sine, cosine];
  }

  select(condition: Term, a: Series, b: Series): Series {
    return seriesOf(Math.max(a.degree, b.degree), (index) =>
      this.tape.apply('select', condition, a.at(index), b.at(index)),
    );
  }

  private newPower(u: Series, exponent: number): Series {
    const { tape } = this;
    const whole = Math.floor(exponent);
    const isSmall = Math.abs(exponent) <= MOST_MULTIPLIED_POWER;
    // The recurrence would divide by a base that may vanish.
    if (isSmall && exponent === whole && whole >= 0) {
      if (whole < 2) return whole === 0 ? constantSeries(1) : u;
      return this.times(this.power(u, Math.floor(whole / 2)), this.power(u, Math.ceil(whole / 2)));
    }
    const base = u.at(0);
    let value = tape.apply('exp', tape.sum().add(exponent, tape.apply('log', base)).end());
    if (isSmall && exponent === whole) value = tape.power(base, whole);
    else if (isSmall && exponent === whole + 0.5) value = tape.times(tape.power(base, whole), tape.apply('sqrt', base));
    return this.powerLike(u, exponent, value);
  }

  /** Solves u df = exponent × f du, or u df = du if the exponent is 0. */
  private powerLike(u: Series, exponent: number, value: Term): Series {
    const relative = this.relative(u);
    const f: Series = seriesOf(u.degree === 0 ? 0 : Infinity, (index) => {
      if (index === 0) return value;
      const axis = shortestAxis(index);
      const sum = this.tape.sum();
      if (exponent === 0) sum.add(1, relative.at(index));
      eachBelow(index, u.degree, (low) => {
        const share = part(low, axis) / part(index, axis);
        if (low > 0) sum.add(exponent * share - (1 - share), relative.at(low), f.at(index - low));
      });
      return sum.end();
    });
    return f;
  }
}
