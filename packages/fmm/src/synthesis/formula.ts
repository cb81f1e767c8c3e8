// A kernel's formula, and its derivatives of any order.
import { InputError } from '@huygens/core';
import { type Steps, stepsOf } from '@huygens/core/internal';
import type { Complex, Scalar } from '@huygens/numerics';
import { degreeOf, factorialOf, indicesUpTo, lazily, part, unit } from './indices.ts';
import { interpret, plain, type Power } from './interpret.ts';
import { assemble } from './program.ts';
import { Algebra, type Series, seriesOf } from './series.ts';
import { constant, type Pair, scale, Tape, type Term, ZERO } from './tape.ts';

export type Parameters = Readonly<Record<string, Scalar>>;
/** One number for each multi-index. */
export type Coefficients = (index: number) => Pair;

/** What may have a jump or a kink away from the source. */
const PIECEWISE = ['abs', 'sign', 'floor', 'ceil', 'less', 'equal', 'select', 'atan2'];
/** At this order it shows which way to the derivatives is the shorter at all higher ones. */
const TRIAL_ORDER = 10;

const rootOf = (base: Series): Power => ({ factor: 1, base, exponent: 0.5 });

export class Formula {
  readonly complex: boolean;
  /** Whether it is written in r alone. */
  readonly radial: boolean;
  readonly piecewise: boolean;
  private readonly steps: Steps;
  private readonly verdicts = new Map<string, boolean>();

  constructor(
    text: string,
    readonly dimension: number,
    parameters: Parameters = {},
  ) {
    if (Object.hasOwn(parameters, 'r')) {
      throw new InputError('A parameter is named r, which in a kernel is the distance.', { mend: 'Rename it.' });
    }
    this.steps = stepsOf(text, ['r', 'x', 'y', 'z'].slice(0, 1 + dimension), parameters);
    const { steps, parts } = this.steps;
    this.complex = parts.length > 1;
    this.radial = steps.every(({ op, value }) => op !== 'input' || value === 0);
    this.piecewise = steps.some(({ op }) => PIECEWISE.includes(op));
    // What the arithmetic refuses, it refuses now.
    this.at([1, 1, 1].slice(0, dimension));
  }

  /** length^|m| ∂^m G at a place. `wanted(order)` lists the indices up to an order that will be asked for. */
  derivatives(
    tape: Tape,
    place: readonly Term[],
    length: Term,
    order: number,
    wanted: (order: number) => readonly number[],
  ): Coefficients {
    const indices = wanted(Math.min(order, TRIAL_ORDER));
    // The radial recurrence loses digits at high orders, and on a strip of the plane it saves only a fixed factor.
    const isStrip = this.dimension === 2 && order > TRIAL_ORDER && indices.length < indicesUpTo(2, TRIAL_ORDER).length;
    return this.expand(this.radial && !isStrip && this.prefersRadial(indices), tape, place, length);
  }

  /** The same as numbers, at one point. */
  at(point: readonly number[], length = 1, tape = new Tape()): (index: number) => Complex {
    const derivatives = this.expand(false, tape, point.map(constant), constant(length));
    return (index) => ({ re: derivatives(index).re.factor, im: derivatives(index).im.factor });
  }

  private prefersRadial(indices: readonly number[]): boolean {
    const key = indices.join();
    if (!this.verdicts.has(key)) {
      const [radial, general] = [true, false].map((way) => {
        const tape = new Tape(this.dimension);
        const results = indices.map(this.expand(way, tape, tape.difference, tape.input('length')));
        return assemble(
          tape,
          results.flatMap(({ re, im }) => [re, im]),
        ).seconds;
      });
      this.verdicts.set(key, radial < general);
    }
    return this.verdicts.get(key)!;
  }

  private expand(radially: boolean, tape: Tape, place: readonly Term[], length: Term): Coefficients {
    const square = tape.squared(place);
    const [re, im] = radially
      ? this.radialSeries(tape, place, length, square)
      : this.series(tape, place, length, square);
    return lazily((index) => ({
      re: scale(factorialOf(index), re.at(index)),
      im: im ? scale(factorialOf(index), im.at(index)) : ZERO,
    }));
  }

  /** Of G(place + length × t). */
  private series(tape: Tape, place: readonly Term[], length: Term, square: Term): Series[] {
    const axes = place.map((x, axis) =>
      seriesOf(1, (index) => (index === 0 ? x : index === unit(axis) ? length : ZERO)),
    );
    const squared = seriesOf(2, (index) => {
      if (index === 0) return square;
      const axis = place.findIndex((_, axis) => part(index, axis) === degreeOf(index));
      if (axis < 0) return ZERO;
      return degreeOf(index) === 1 ? scale(2, tape.times(place[axis], length)) : tape.power(length, 2);
    });
    return interpret(this.steps, [rootOf(squared), ...axes.map(plain)], new Algebra(tape));
  }

  /**
   * The same for G = f(δ), with δ the relative change of r². The series F_k of f^(k)/k! obey ∂F_k = (k + 1) F_(k+1) ∂δ,
   * which is Tausch's recurrence for radial kernels.
   */
  private radialSeries(tape: Tape, place: readonly Term[], length: Term, square: Term): Series[] {
    const ratio = tape.times(length, tape.power(square, -1));
    const slopes = place.map((x) => tape.times(x, ratio));
    const curvature = tape.times(length, ratio);
    return interpret(this.steps, [rootOf(seriesOf(1, () => square))], new Algebra(tape)).map((f) => {
      const lifted: (k: number) => Series = lazily((k) =>
        seriesOf(Infinity, (index) => {
          if (index === 0) return f.at(k);
          const axis = place.findLastIndex((_, axis) => part(index, axis) > 0);
          const weight = (2 * (k + 1)) / part(index, axis);
          const sum = tape.sum().add(weight, slopes[axis], lifted(k + 1).at(index - unit(axis)));
          if (part(index, axis) > 1) sum.add(weight, curvature, lifted(k + 1).at(index - 2 * unit(axis)));
          return sum.end();
        }),
      );
      return lifted(0);
    });
  }
}
