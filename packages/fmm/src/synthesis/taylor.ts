// Taylor expansions compressed by a PDE, and their translations (Fernando and Klöckner, 2023, sections 2 to 4).
// In a box of half-width h, a multipole holds Σ w ((c - y)/h)^m / m! and a local expansion h^|m| ∂^m φ(c).
import { type Complex, magnitude, over, times } from '@huygens/numerics';
import type { Coefficients, Formula } from './formula.ts';
import { covers, degreeOf, factorial, indicesUpTo, lazily, part, range, unit } from './indices.ts';
import { orderOf, type Pde } from './pde.ts';
import { constantPair, NOTHING, type Pair, real, scale, type Tape, type Term, UNIT } from './tape.ts';

/** The coefficients of a multipole that are not zero. */
export type Multipole = ReadonlyMap<number, Pair>;

/** The PDE solved for one derivative. Only the indices that do not cover it are stored. */
export class Compression {
  /** Undefined without a PDE. */
  readonly leading?: number;
  readonly others: readonly (readonly [index: number, weight: Complex])[] = [];
  readonly stored = lazily((order) => indicesUpTo(this.dimension, order).filter((index) => this.stores(index)));

  constructor(
    readonly dimension: number,
    pde?: Pde,
  ) {
    if (!pde) return;
    const highest = [...pde.keys()].filter((index) => degreeOf(index) === orderOf(pde)).sort((a, b) => b - a);
    // Either comes last in a graded order. A pure power leaves the thinnest slab, and a large one damps rounding.
    const pure = highest.filter((index) => range(dimension).some((axis) => part(index, axis) === degreeOf(index)));
    const leading = pure.sort((a, b) => magnitude(pde.get(b)!) - magnitude(pde.get(a)!))[0] ?? highest[0];
    this.leading = leading;
    this.others = [...pde]
      .filter(([index]) => index !== leading)
      .map(([index, coefficient]) => [index, over(times(-1, coefficient), pde.get(leading)!)]);
  }

  stores(index: number): boolean {
    return this.leading === undefined || !covers(index, this.leading);
  }

  /** The stored indices are a union of slabs. This is the axis across that of the index. */
  thinAxis(index: number): number {
    return Math.max(
      0,
      range(this.dimension).findIndex((axis) => part(index, axis) < part(this.leading ?? 0, axis)),
    );
  }
}

/** The operators on one tape, for boxes of one size. Vectors are given in the units of the problem. */
export class Taylor {
  private readonly weights: readonly (readonly [index: number, weight: Pair])[];
  private readonly axes: readonly number[];

  constructor(
    readonly tape: Tape,
    private readonly compression: Compression,
    readonly half: Term,
  ) {
    this.axes = range(compression.dimension);
    this.weights = compression.others.map(([index, weight]) => {
      const power = tape.power(half, degreeOf(compression.leading!) - degreeOf(index));
      return [index, tape.product(constantPair(weight), real(power))];
    });
  }

  /** All derivatives from the stored ones: the paper's M. */
  decompress(stored: Coefficients): Coefficients {
    const { compression } = this;
    const all: Coefficients = lazily((index) => {
      if (compression.stores(index)) return stored(index);
      const sum = this.tape.pairSum();
      for (const [other, weight] of this.weights) sum.add(1, weight, all(index - compression.leading! + other));
      return sum.end();
    });
    return all;
  }

  /** Its transpose, which folds the moments up to an order into the stored ones. */
  compress(moments: Coefficients, order: number): Multipole {
    const folded: Coefficients = lazily((index) => {
      const sum = this.tape.pairSum().add(1, moments(index));
      for (const [other, weight] of this.weights) {
        const above = index - other + this.compression.leading!;
        if (covers(index, other) && degreeOf(above) <= order) sum.add(1, weight, folded(above));
      }
      return sum.end();
    });
    return new Map(this.compression.stored(order).map((index) => [index, folded(index)]));
  }

  /** Of the kernel, up to an order. */
  derivatives(formula: Formula, place: readonly Term[], order: number): Coefficients {
    return this.decompress(formula.derivatives(this.tape, place, this.half, order, this.compression.stored));
  }

  /** A charge and a dipole as a multipole about their own place. It need not be compressed. */
  pointSource(charge: Pair | undefined, dipole: readonly Pair[] = []): Multipole {
    const inverse = real(scale(-1, this.tape.power(this.half, -1)));
    const moments = new Map(dipole.map((moment, axis) => [unit(axis), this.tape.product(moment, inverse)]));
    return charge ? moments.set(0, charge) : moments;
  }

  /** P2M: `shift` leads from the source to the centre. */
  formMultipole(source: Multipole, shift: readonly Term[], order: number): Multipole {
    const steps = this.inBox(shift);
    const moment: Coefficients = lazily((index) => {
      // The moments of a unit charge are the products of these.
      const sum = this.tape.pairSum();
      for (const [low, strength] of source) if (covers(index, low)) sum.add(1, strength, monomial(index - low));
      return sum.end();
    });
    const monomial: Coefficients = lazily((index) => {
      const axis = this.axes.findLast((axis) => part(index, axis) > 0);
      if (axis === undefined) return UNIT;
      return this.tape
        .pairSum()
        .add(1 / part(index, axis), monomial(index - unit(axis)), real(steps[axis]))
        .end();
    });
    return this.compress(moment, order);
  }

  /** M2M: each slab is shifted along its thin axis last, so that it stays thin for as long as it can. */
  shiftMultipole(multipole: Multipole, shift: readonly Term[], order: number): Multipole {
    const steps = this.inBox(shift);
    const slabs = [...new Set([...multipole.keys()].map((index) => this.compression.thinAxis(index)))].map((thin) => {
      const slab: Coefficients = (index) =>
        (this.compression.thinAxis(index) === thin && multipole.get(index)) || NOTHING;
      const axes = [...this.axes.filter((axis) => axis !== thin), thin];
      return axes.reduce((given, axis) => this.along(given, axis, steps[axis], -1, order), slab);
    });
    return this.compress(
      (index) => slabs.reduce((sum, slab) => sum.add(1, slab(index)), this.tape.pairSum()).end(),
      order,
    );
  }

  /** L2L, and with a low index L2P: the thin axis goes first, since only a slab is wanted after it. */
  shiftLocal(stored: Coefficients, shift: readonly Term[], order: number): Coefficients {
    const steps = this.inBox(shift);
    const all = this.decompress(stored);
    const slab = lazily((thin) => {
      const axes = [thin, ...this.axes.filter((axis) => axis !== thin)];
      return axes.reduce((given, axis) => this.along(given, axis, steps[axis], 1, order), all);
    });
    return (index) => (degreeOf(index) > order ? NOTHING : slab(this.compression.thinAxis(index))(index));
  }

  /** P2L and M2P: the local expansion of a multipole, from the kernel's derivatives between their centres. */
  localOf(multipole: Multipole, derivatives: Coefficients): Coefficients {
    return lazily((index) => {
      const sum = this.tape.pairSum();
      for (const [other, moment] of multipole) sum.add(1, moment, derivatives(index + other));
      return sum.end();
    });
  }

  private inBox(vector: readonly Term[]): Term[] {
    return vector.map((x) => this.tape.times(x, this.tape.power(this.half, -1)));
  }

  /** Σ_j step^j / j! × the coefficient j places further, in one direction along an axis. */
  private along(given: Coefficients, axis: number, step: Term, direction: 1 | -1, order: number): Coefficients {
    if (step.factor === 0) return given;
    const power = lazily((j) => real(scale(1 / factorial(j), this.tape.power(step, j))));
    return lazily((index) => {
      const sum = this.tape.pairSum();
      const last = direction > 0 ? order - degreeOf(index) : part(index, axis);
      for (let j = 0; j <= last; j++) sum.add(1, power(j), given(index + direction * j * unit(axis)));
      return sum.end();
    });
  }
}
