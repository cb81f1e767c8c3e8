// Translations along the z axis. A wave of degree n about one centre is Σ_l T_ln × the regular wave of degree l about
// another. Derivatives commute with T, which gives recurrences (Gumerov and Duraiswami, SIAM J. Sci. Comput. 25, 2004).
import { type Complex, times, type Workspace } from '@huygens/numerics';
import { writeRecord } from '../expansions/records.ts';
import { regularSequence, singularSequence } from './radial.ts';

export interface ShiftShape {
  /** From multipole to local, from a child's multipole to its parent's, or from a local expansion to a child's. */
  readonly kind: 'across' | 'merge' | 'split';
  /** k times the radius of the larger box, which is also the unit of the distance. */
  readonly kappa: Complex;
  readonly distance: number;
  readonly fromOrder: number;
  readonly toOrder: number;
}

/** Rows of T for one m at a time, in interleaved complex numbers. Row l is right from n = l to 2 × order - l. */
class Recurrence {
  readonly rows: Float64Array[];
  readonly square: Complex;
  private readonly roots: Float64Array;

  constructor(
    private readonly singular: boolean,
    { kappa, distance }: ShiftShape,
    private readonly order: number,
  ) {
    this.square = times(kappa, kappa);
    this.rows = Array.from({ length: order + 1 }, () => new Float64Array(4 * order + 4));
    this.roots = new Float64Array(2 * order + 2);
    (singular ? singularSequence : regularSequence)(kappa, distance, 2 * order).forEach(({ re, im }, n) => {
      this.rows[0][2 * n] = re;
      this.rows[0][2 * n + 1] = im;
    });
  }

  /** Must be called for m = 0, 1, 2... in turn. */
  advance(m: number): void {
    const { rows, roots, order, square } = this;
    if (m > 0) {
      // Row m - 1 still belongs to m - 1.
      const scale = 1 / (2 * m * (2 * m - 1));
      for (let n = m; n <= 2 * order - m; n++) {
        this.step(m, n, Math.sqrt(scale * (n + m) * (n + m - 1)), Math.sqrt(scale * (n - m + 2) * (n - m + 1)));
      }
    }
    for (let n = m; n < roots.length; n++) roots[n] = Math.sqrt(n * n - m * m);
    for (let l = m + 1; l <= order; l++) {
      const scale = 1 / roots[l];
      const weight = (scale * roots[l - 1]) / ((2 * l - 3) * (2 * l - 1));
      const [row, older] = [rows[l], rows[Math.max(l - 2, 0)]];
      for (let n = l; n <= 2 * order - l; n++) {
        this.step(l, n, scale * roots[n], -scale * roots[n + 1]);
        row[2 * n] += weight * (square.re * older[2 * n] - square.im * older[2 * n + 1]);
        row[2 * n + 1] += weight * (square.re * older[2 * n + 1] + square.im * older[2 * n]);
      }
    }
  }

  /** Entry (l, n) from the entries n - 1 and n + 1 of the row before, one of which takes the coupling. */
  private step(l: number, n: number, below: number, above: number): void {
    const { singular, square, rows } = this;
    const plain = singular ? n + 1 : n - 1;
    const coupled = singular ? n - 1 : n + 1;
    const own = singular ? above : below;
    const weight = (singular ? below : above) / ((2 * n + 1) * (2 * coupled + 1));
    const before = rows[l - 1];
    const re = before[2 * coupled];
    const im = before[2 * coupled + 1];
    rows[l][2 * n] = own * before[2 * plain] + weight * (square.re * re - square.im * im);
    rows[l][2 * n + 1] = own * before[2 * plain + 1] + weight * (square.re * im + square.im * re);
  }
}

/** The Shift record of assembly/spherical/state.ts. */
export function buildShift(shape: ShiftShape, planes: 1 | 2, workspace: Workspace): Int32Array {
  const { kind, fromOrder, toOrder } = shape;
  const order = Math.max(fromOrder, toOrder);
  const highestM = Math.min(fromOrder, toOrder);
  const lengthOf = (m: number): number => 2 * Math.ceil(((toOrder - m + 1) * planes) / 2) * (fromOrder - m + 1);
  let length = 0;
  for (let m = 0; m <= highestM; m++) length += lengthOf(m);
  const matrices = workspace.float64(length);
  const recurrence = new Recurrence(kind === 'across', shape, order);
  const { rows, square } = recurrence;
  // A child's functions are scaled to half the radius, and moments carry one over the radius.
  const scales = rows.map((_, l) => (kind === 'across' ? 1 : 2 ** (kind === 'merge' ? -l - 1 : -l)));

  function put(start: number, m: number, l: number, n: number, re: number, im: number): void {
    const to = kind === 'merge' ? n : l;
    const from = kind === 'merge' ? l : n;
    if (to > toOrder || from > fromOrder) return;
    const row = (to - m) * planes;
    const at = start + (row & ~1) * (fromOrder - m + 1) + 2 * (from - m) + (row & 1);
    matrices[at] = scales[l] * re;
    if (planes === 2) matrices[at + 1] = scales[l] * im;
  }

  for (let m = 0, start = 0; m <= highestM; start += lengthOf(m++)) {
    recurrence.advance(m);
    for (let l = m; l <= highestM; l++) {
      // By reciprocity, T_nl is T_ln times a sign and, between regular waves, the couplings from l to n.
      for (let n = l, mirrorRe = 1, mirrorIm = 0; n <= order; n++) {
        const re = rows[l][2 * n];
        const im = rows[l][2 * n + 1];
        put(start, m, l, n, re, im);
        put(start, m, n, l, mirrorRe * re - mirrorIm * im, mirrorRe * im + mirrorIm * re);
        const factorRe = kind === 'across' ? -1 : -square.re / ((2 * n + 1) * (2 * n + 3));
        const factorIm = kind === 'across' ? 0 : -square.im / ((2 * n + 1) * (2 * n + 3));
        const next = mirrorRe * factorRe - mirrorIm * factorIm;
        mirrorIm = mirrorRe * factorIm + mirrorIm * factorRe;
        mirrorRe = next;
      }
    }
  }
  return writeRecord(workspace, [], { fromOrder, toOrder, matrices });
}
