// Graf's addition theorem along the x axis, as matrices for assembly/expansions/rotated.ts. With e = (|m| + |n - m| -
// |n|) / 2 and the unscaled functions U_n = u_n T_n and W_n = w_n / T_n,
//   U_n(z + d) = Σ_m (-κ)^e U_n-m(d) U_m(z)   and   W_n(z + d) = Σ_m (-1)^e κ^(|m| - e) W_n-m(d) U_m(z).
import { complex, type Complex, times, type Workspace } from '@huygens/numerics';
import type { Basis } from './basis.ts';
import { writeRecord } from './records.ts';

const POWERS_OF_TWO = Float64Array.from({ length: 2001 }, (_, index) => 2 ** (index - 1000));

/** Running products of lengths, far outside the range of doubles. */
interface Products {
  readonly mantissa: Float64Array;
  readonly exponent: Int32Array;
}

function runningProducts(count: number, factor: (n: number) => number): Products {
  const products = { mantissa: new Float64Array(count + 1).fill(1), exponent: new Int32Array(count + 1) };
  for (let n = 1; n <= count; n++) {
    const next = products.mantissa[n - 1] * factor(n);
    const shift = next === 0 ? 0 : Math.round(Math.log2(next));
    products.mantissa[n] = next * POWERS_OF_TWO[1000 - shift];
    products.exponent[n] = products.exponent[n - 1] + shift;
  }
  return products;
}

/** The size and the order of the expansions on one side of a translation. */
export interface Side {
  readonly radius: number;
  readonly order: number;
}

/** Each entry is a pair: for the cosines and for the sines. */
interface Matrices {
  readonly rows: number;
  readonly columns: number;
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

export class Operators {
  constructor(
    private readonly basis: Basis,
    private readonly workspace: Workspace,
  ) {}

  /** From a multipole to a local expansion. Imaginary parts below `negligible(m, n)` may be left out. */
  across(side: Side, distance: number, slot: number, negligible: (m: number, n: number) => number): Int32Array {
    const own = this.ladderProducts(side.radius, side.order, 1);
    const between = this.ladderProducts(2 * side.radius, 2 * side.order, -1);
    const terms = this.basis.sequence('singular', distance, 2 * side.order, 2 * side.radius);
    const matrices = this.fill('across', side.order, side.order, own, own, between, terms);
    return this.store(matrices, slot, negligible);
  }

  /** From a child's multipole to its parent's, or from a parent's local expansion to its child's. */
  within(kind: 'merge' | 'split', parent: Side, child: Side): Int32Array {
    const highest = parent.order + child.order;
    const above = this.ladderProducts(parent.radius, parent.order, -1);
    const below = this.ladderProducts(child.radius, child.order, 1);
    const between = this.ladderProducts(child.radius, highest, 1);
    const terms = this.basis.sequence('regular', child.radius, highest, child.radius);
    const matrices =
      kind === 'merge'
        ? this.fill(kind, parent.order, child.order, above, below, between, terms)
        : this.fill(kind, child.order, parent.order, below, above, between, terms);
    return this.store(matrices, 0, () => 0);
  }

  /** T_n, or its inverse. */
  private ladderProducts(radius: number, highest: number, power: 1 | -1): Products {
    const ladder = this.basis.ladder(highest, radius);
    const products = runningProducts(highest, (n) => ladder[2 * n + (power > 0 ? 0 : 1)]);
    this.workspace.free(ladder);
    return products;
  }

  private fill(
    kind: 'across' | 'merge' | 'split',
    outOrder: number,
    inOrder: number,
    rowScale: Products,
    columnScale: Products,
    termScale: Products,
    terms: Float64Array,
  ): Matrices {
    const { modulus, kappa } = this.basis;
    const [rows, columns] = [outOrder + 1, inOrder + 1];
    const powers = runningProducts(Math.max(rows, columns), () => modulus * modulus);
    const unit = modulus > 0 ? complex(kappa.re / modulus ** 2, kappa.im / modulus ** 2) : complex(1);
    const phases: Complex[] = [complex(1)];
    while (phases.length <= Math.max(rows, columns)) phases.push(times(phases[phases.length - 1], unit));
    const [real, imaginary] = [0, 1].map(() => new Float64Array(2 * rows * columns));
    const [isAcross, isMerge] = [kind === 'across', kind === 'merge'];
    for (let m = 0; m < rows; m++) {
      for (let n = 0, at = 2 * m * columns; n < columns; n++, at += 2) {
        const mantissa = rowScale.mantissa[m] * columnScale.mantissa[n];
        const exponent = rowScale.exponent[m] + columnScale.exponent[n];
        for (let sign = 1; sign >= (n > 0 ? -1 : 1); sign -= 2) {
          const shift = Math.abs(m - sign * n);
          const e = (shift + (isMerge ? n - m : m - n)) >> 1;
          const power = isAcross ? m - e : e;
          const octave = exponent + termScale.exponent[shift] + powers.exponent[power];
          if (powers.mantissa[power] === 0 || octave < -1000) continue;
          const size = mantissa * termScale.mantissa[shift] * powers.mantissa[power] * POWERS_OF_TWO[octave + 1000];
          const scale = e & 1 ? -size : size;
          const phase = phases[power];
          const re = scale * (phase.re * terms[2 * shift] - phase.im * terms[2 * shift + 1]);
          const im = scale * (phase.re * terms[2 * shift + 1] + phase.im * terms[2 * shift]);
          real[at] += re;
          imaginary[at] += im;
          if (m === 0 || n === 0) continue;
          real[at + 1] += sign * re;
          imaginary[at + 1] += sign * im;
        }
      }
    }
    return { rows, columns, real, imaginary };
  }

  private store(matrices: Matrices, slot: number, negligible: (m: number, n: number) => number): Int32Array {
    const { rows, columns, real, imaginary } = matrices;
    let [imaginaryRows, imaginaryColumns] = [0, 0];
    for (let m = 0; this.basis.planes === 2 && m < rows; m++) {
      for (let n = columns - 1; n >= 0 && (m >= imaginaryRows || n >= imaginaryColumns); n--) {
        const at = 2 * (m * columns + n);
        const size = Math.abs(imaginary[at]) + Math.abs(imaginary[at + 1]);
        if (size <= Number.EPSILON * (Math.abs(real[at]) + Math.abs(real[at + 1])) || size <= negligible(m, n))
          continue;
        [imaginaryRows, imaginaryColumns] = [m + 1, Math.max(imaginaryColumns, n + 1)];
      }
    }
    return writeRecord(this.workspace, [], {
      slot,
      rows,
      columns,
      real: this.inBands(real, columns, rows, columns),
      imaginaryRows,
      imaginaryColumns,
      imaginary: imaginaryRows > 0 ? this.inBands(imaginary, columns, imaginaryRows, imaginaryColumns) : 0,
    });
  }

  private inBands(pairs: Float64Array, stride: number, rows: number, columns: number): Float64Array {
    const bands = this.workspace.float64(8 * Math.ceil(rows / 4) * columns);
    for (let m = 0; m < rows; m++) {
      for (let n = 0, to = 8 * (m >> 2) * columns + 2 * (m & 3); n < columns; n++, to += 8) {
        bands[to] = pairs[2 * (m * stride + n)];
        bands[to + 1] = pairs[2 * (m * stride + n) + 1];
      }
    }
    return bands;
  }
}
