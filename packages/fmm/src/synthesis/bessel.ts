// Series of the Bessel functions of κt, for a constant κ and a series t > 0. All come from J and H⁽¹⁾ in the upper half
// plane, by DLMF 10.4.3, 10.11 and 10.27.
import { complex, type Complex, magnitude, over, type Scalar, times } from '@huygens/numerics';
import { lazily } from './indices.ts';
import { type Algebra, type Series } from './series.ts';
import { constant, constantPair, type Pair, type Ray, real, scale, UNIT } from './tape.ts';

/** Beyond it, the upward recurrence would cost J and I too many digits. */
export const HIGHEST_BESSEL_ORDER = 8;
const SERIES_TERMS = 26;

type ComplexSeries = readonly [re: Series, im: Series];

const I = complex(0, 1);
const conjugate = ({ re, im }: Complex): Complex => ({ re, im: -im + 0 });
const powerOfI = (n: number): Complex => [complex(1), I, complex(-1), complex(0, -1)][n & 3];

export class Cylinders {
  private readonly rays = lazily((key: string) => this.alongRay(...(JSON.parse(key) as [Ray['kind'], Complex])));
  private readonly inverse: Series;

  constructor(
    private readonly algebra: Algebra,
    private readonly t: Series,
  ) {
    this.inverse = algebra.power(t, -1);
  }

  /** By the names that expressions give them. */
  series(family: string, order: number, k: Complex): ComplexSeries {
    const n = Math.abs(order);
    const sign = (-1) ** n;
    const of = (other: string, rate = k): ComplexSeries => this.series(other, n, rate);
    const mirrored = (other: string): ComplexSeries => {
      const [re, im] = of(other, conjugate(k));
      return [re, this.algebra.combine([-1, im])];
    };
    const onCut = k.im === 0 && k.re < 0;
    if (family === 'besseli') return this.mix([powerOfI(-n), of('besselj', times(I, k))]);
    if (family === 'besselk') {
      if (k.re >= 0 || k.im < 0) return this.mix([times(Math.PI / 2, powerOfI(n + 1)), of('hankel1', times(I, k))]);
      return this.mix([times(Math.PI / 2, powerOfI(-n - 1)), of('hankel2', times(powerOfI(-1), k))]);
    }
    if (order < 0) return this.mix([sign, of(family)]);
    if (family === 'bessely') return this.mix([powerOfI(-1), of('hankel1')], [I, of('besselj')]);
    if (family === 'hankel2') return onCut ? this.mix([2, of('besselj')], [-1, of('hankel1')]) : mirrored('hankel1');
    if (family === 'besselj') {
      if (onCut) return this.mix([sign, of(family, times(-1, k))]);
      return k.im < 0 ? mirrored(family) : this.rays(JSON.stringify(['bessel', k]))(n);
    }
    if (onCut) return this.mix([-sign, of('hankel2', times(-1, k))]);
    return k.im < 0 ? this.mix([2, of('besselj')], [-1, of('hankel2')]) : this.rays(JSON.stringify(['hankel', k]))(n);
  }

  private mix(...parts: readonly (readonly [Scalar, ComplexSeries])[]): ComplexSeries {
    const weigh = (turn: Scalar): Series =>
      this.algebra.combine(
        ...parts.flatMap(([factor, [re, im]]) => {
          const weight = times(turn, factor);
          return [[weight.re, re] as const, [-weight.im, im] as const];
        }),
      );
    return [weigh(1), weigh(powerOfI(-1))];
  }

  /** Coefficients follow from C0' = -κ C1 and Cn' = κ C(n-1) - n Cn / t. */
  private alongRay(kind: Ray['kind'], k: Complex): (order: number) => ComplexSeries {
    const { algebra, t, inverse } = this;
    const values = this.valuesOf(kind, k);
    const series: (order: number) => ComplexSeries = lazily((n) => {
      const slope = lazily(() => {
        if (n === 0) return this.mix([times(-1, k), series(1)]);
        const [re, im] = series(n).map((part) => algebra.times(inverse, part));
        return this.mix([k, series(n - 1)], [-n, [re, im]]);
      });
      const [re, im] = [values(n).re, values(n).im].map((value, part) =>
        algebra.integral(value, () => [[slope(0)[part], t]]),
      );
      return [re, im];
    });
    return series;
  }

  private valuesOf(kind: Ray['kind'], k: Complex): (order: number) => Pair {
    const { tape } = this.algebra;
    const size = magnitude(k);
    const t = this.t.at(0);
    // A negative argument lies off the ray, and the root makes it NaN.
    const x = scale(size, tape.power(tape.apply('sqrt', t), 2));
    const [valueRe, valueIm, slopeRe, slopeIm] = tape.cylinder({ kind, direction: times(k, 1 / size) }, x);
    const overZ = tape.product(constantPair(over(1, k)), real(this.inverse.at(0)));
    const values: (order: number) => Pair = lazily((n) => {
      if (n === 0) return { re: valueRe, im: valueIm };
      if (n === 1) return tape.pairSum().add(-1, { re: slopeRe, im: slopeIm }, overZ).end();
      const upward = tape
        .pairSum()
        .add(2 * (n - 1), values(n - 1), overZ)
        .add(-1, values(n - 2))
        .end();
      if (kind === 'hankel') return upward;
      const half = tape.product(constantPair(times(k, 0.5)), real(t));
      const square = tape.product(half, half);
      let small = UNIT;
      for (let j = SERIES_TERMS; j > 0; j--)
        small = tape
          .pairSum()
          .add(1, UNIT)
          .add(-1 / (j * (j + n)), small, square)
          .end();
      for (let j = 1; j <= n; j++)
        small = tape
          .pairSum()
          .add(1 / j, small, half)
          .end();
      const isSmall = tape.apply('less', x, constant(n));
      return {
        re: tape.apply('select', isSmall, small.re, upward.re),
        im: tape.apply('select', isSmall, small.im, upward.im),
      };
    });
    return values;
  }
}
