// The programs of one kernel. Each is recorded when it is first needed.
import type { ExpansionJob, Tensor } from '@huygens/core';
import type { Coefficients, Formula } from './formula.ts';
import { degreeOf, range, unit } from './indices.ts';
import type { Pde } from './pde.ts';
import { assemble, type Program } from './program.ts';
import { NOTHING, ONE, type Pair, real, scale, Tape, type Term, ZERO } from './tape.ts';
import { Compression, type Multipole, Taylor } from './taylor.ts';

/** What a sum has, and what it gives. */
export type Shape = Pick<ExpansionJob, 'charges' | 'dipoles' | 'derivatives' | 'centreOrder'>;

/** What `Kernel.fill` is given: how many parts each factor has (0 if it is left out), and how many the entries have. */
export interface EntryShape {
  readonly parts: Readonly<Record<'charge' | 'dipole' | 'value' | 'derivative' | 'entry', number>>;
  readonly centreOrder?: number;
  readonly logarithm: boolean;
}

export interface Definition {
  readonly formula: Formula;
  readonly pde?: Pde;
  /** As in `Kernel`. */
  readonly tensor?: Tensor;
  /** The smooth L in G = L log r + (a part free of logarithms). */
  readonly logCoefficient?: Formula;
}

const halved = (index: number, { re, im }: Pair): Pair => ({
  re: scale(2 ** -degreeOf(index), re),
  im: scale(2 ** -degreeOf(index), im),
});

export function pairAt(tape: Tape, name: string, parts: number, row = 0, rows = 1): Pair {
  return { re: tape.input(name, row), im: parts > 1 ? tape.input(name, rows + row) : ZERO };
}

/** An expansion lies in memory as the real parts of its stored coefficients, and then the imaginary parts. */
export class Operators {
  readonly dimension: number;
  readonly compression: Compression;
  readonly parts: 1 | 2;
  private readonly programs = new Map<string, Program>();

  constructor(readonly definition: Definition) {
    const { formula, pde } = definition;
    this.dimension = formula.dimension;
    this.compression = new Compression(this.dimension, pde);
    this.parts = formula.complex || this.compression.others.some(([, { im }]) => im !== 0) ? 2 : 1;
  }

  /** Doubles in an expansion. */
  size(order: number): number {
    return this.parts * this.compression.stored(order).length;
  }

  /** The value, the gradient and the upper triangle of the Hessian, each as the axes that it is taken along. */
  outputs(derivatives: number): number[][] {
    const axes = range(this.dimension);
    const second = axes.flatMap((first) => axes.slice(first).map((other) => [first, other]));
    return [[], ...axes.map((axis) => [axis]), ...second].filter(({ length }) => length <= derivatives);
  }

  /** `record` gives the outputs. Those of a complex program are written as all real and then all imaginary parts. */
  program(
    key: readonly unknown[],
    record: (taylor: Taylor) => readonly Pair[],
    { parts = this.parts as number, half = (tape: Tape): Term => tape.input('half') } = {},
  ): Program {
    const name = JSON.stringify(key);
    if (!this.programs.has(name)) {
      const tape = new Tape(this.dimension);
      const results = record(new Taylor(tape, this.compression, half(tape)));
      const terms = [...results.map(({ re }) => re), ...(parts > 1 ? results.map(({ im }) => im) : [])];
      this.programs.set(name, assemble(tape, terms));
    }
    return this.programs.get(name)!;
  }

  expansion(tape: Tape, order: number): Multipole {
    const stored = this.compression.stored(order);
    return new Map(stored.map((index, row) => [index, pairAt(tape, 'expansion', this.parts, row, stored.length)]));
  }

  formMultipole(order: number, shape: Shape): Program {
    return this.program(['P2M', order, shape.charges, shape.dipoles], (taylor) => [
      ...taylor.formMultipole(this.source(taylor, shape), taylor.tape.difference, order).values(),
    ]);
  }

  /** From a child. The half-width is the parent's. */
  shiftMultipole(order: number): Program {
    return this.program(['M2M', order], (taylor) => {
      const { tape } = taylor;
      const child = new Map([...this.expansion(tape, order)].map(([index, moment]) => [index, halved(index, moment)]));
      return [...taylor.shiftMultipole(child, tape.difference, order).values()];
    });
  }

  formLocal(order: number, shape: Shape): Program {
    return this.program(['P2L', order, shape.charges, shape.dipoles], (taylor) => {
      const derivatives = taylor.derivatives(this.definition.formula, taylor.tape.difference, order + 1);
      return this.compression.stored(order).map(taylor.localOf(this.source(taylor, shape), derivatives));
    });
  }

  /** To a child. The half-width is the parent's. */
  shiftLocal(order: number): Program {
    return this.program(['L2L', order], (taylor) => {
      const shifted = this.shifted(taylor, order);
      return this.compression.stored(order).map((index) => halved(index, shifted(index)));
    });
  }

  evaluateLocal(order: number, shape: Shape): Program {
    return this.program(['L2P', order, shape.derivatives, shape.centreOrder], (taylor) =>
      this.observe(taylor, this.shifted(taylor, order), shape),
    );
  }

  evaluateMultipole(order: number, shape: Shape): Program {
    return this.program(['M2P', order, shape.derivatives, shape.centreOrder], (taylor) => {
      const { tape } = taylor;
      const derivatives = taylor.derivatives(this.definition.formula, tape.difference, order);
      return this.observe(taylor, taylor.localOf(this.expansion(tape, order), derivatives), shape);
    });
  }

  /** P2P. A target with a centre is given by that centre. */
  direct(shape: Shape): Program {
    const { charges, dipoles, derivatives, centreOrder } = shape;
    const record = (taylor: Taylor): Pair[] => {
      const order = (centreOrder ?? derivatives) + Number(dipoles);
      const kernel = taylor.derivatives(this.definition.formula, taylor.tape.difference, order);
      return this.observe(taylor, taylor.localOf(this.source(taylor, shape), kernel), shape);
    };
    const half = (tape: Tape): Term => this.lengthFor(tape, centreOrder);
    return this.program(['P2P', charges, dipoles, derivatives, centreOrder], record, { half });
  }

  /** As `direct`, for one entry of a matrix. The target is given by its own place. */
  entry(shape: EntryShape): Program {
    const { parts, centreOrder, logarithm } = shape;
    const { formula, logCoefficient } = this.definition;
    const record = (taylor: Taylor): Pair[] => {
      const { tape } = taylor;
      const derivatives = parts.derivative > 0 ? 1 : 0;
      const order = (centreOrder ?? derivatives) + Math.sign(parts.dipole);
      const place = tape.difference.map((x, axis) =>
        centreOrder === undefined ? x : tape.sum().add(1, x).add(1, tape.input('offset', axis)).end(),
      );
      const kernel = taylor.derivatives(formula, place, order);
      const log = logarithm ? taylor.derivatives(logCoefficient!, place, order) : () => NOTHING;
      const factor = logarithm ? tape.input('logFactor') : ZERO;
      // L may overflow far away, where its factor is 0.
      const weighed = (term: Term): Term =>
        term.factor === 0 ? ZERO : tape.apply('select', factor, tape.times(factor, term), ZERO);
      const both: Coefficients = (index) =>
        tape
          .pairSum()
          .add(1, kernel(index))
          .add(1, { re: weighed(log(index).re), im: weighed(log(index).im) })
          .end();
      const local = taylor.localOf(this.strengths(taylor, parts.charge, parts.dipole), both);
      const [value, ...gradient] = this.observe(taylor, local, { derivatives, centreOrder });
      const slope = gradient.reduce((sum, g, axis) => sum.add(1, g, real(tape.input('facing', axis))), tape.pairSum());
      const given = (name: 'value' | 'derivative'): Pair =>
        parts[name] > 0 ? pairAt(tape, name, parts[name]) : NOTHING;
      return [tape.pairSum().add(1, value, given('value')).add(1, slope.end(), given('derivative')).end()];
    };
    return this.program(['entry', shape], record, {
      parts: parts.entry,
      half: (tape) => this.lengthFor(tape, centreOrder),
    });
  }

  /** High derivatives stay in range only if they are scaled, by a length near the distance. */
  private lengthFor(tape: Tape, centreOrder: number | undefined): Term {
    if (centreOrder === undefined) return ONE;
    const offset = range(this.dimension).map((axis) => tape.input('offset', axis));
    return tape.apply('sqrt', tape.squared([...tape.difference, ...offset]));
  }

  private shifted(taylor: Taylor, order: number): Coefficients {
    const local = this.expansion(taylor.tape, order);
    return taylor.shiftLocal((index) => local.get(index)!, taylor.tape.difference, order);
  }

  /** The weight of each axis in the derivative that the kernel takes along one. */
  private conormal(axis: number): number[] {
    const { tensor } = this.definition;
    if (!tensor) return range(this.dimension).map((other) => Number(other === axis));
    return axis === 0 ? [tensor.xx, tensor.xy] : [tensor.xy, tensor.yy];
  }

  private source(taylor: Taylor, { charges, dipoles }: Shape): Multipole {
    return this.strengths(taylor, charges ? this.parts : 0, dipoles ? this.parts : 0);
  }

  private strengths(taylor: Taylor, chargeParts: number, dipoleParts: number): Multipole {
    const { tape } = taylor;
    const moments = range(dipoleParts > 0 ? this.dimension : 0).map((axis) => {
      const sum = this.conormal(axis).reduce(
        (sum, weight, other) => sum.add(weight, tape.input('normal', other)),
        tape.sum(),
      );
      return tape.product(pairAt(tape, 'dipole', dipoleParts), real(sum.end()));
    });
    return taylor.pointSource(chargeParts > 0 ? pairAt(tape, 'charge', chargeParts) : undefined, moments);
  }

  /** The outputs, from the local expansion at a target or, truncated, at its centre. */
  private observe(taylor: Taylor, local: Coefficients, shape: Pick<Shape, 'derivatives' | 'centreOrder'>): Pair[] {
    const { tape, half } = taylor;
    const { derivatives, centreOrder } = shape;
    const back = range(this.dimension).map((axis) => scale(-1, tape.input('offset', axis)));
    const atTarget = centreOrder === undefined ? local : taylor.shiftLocal(local, back, centreOrder);
    const inverse = real(tape.power(half, -1));
    const along = ([axis, ...rest]: readonly number[], index: number): Pair => {
      if (axis === undefined) return atTarget(index);
      const sum = tape.pairSum();
      this.conormal(axis).forEach(
        (weight, other) => weight && sum.add(weight, along(rest, index + unit(other)), inverse),
      );
      return sum.end();
    };
    return this.outputs(derivatives).map((axes) => along(axes, 0));
  }
}
