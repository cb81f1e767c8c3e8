// The translations of Askham's expansions along the real axis, in the terms of assembly/biharmonic/series.ts.
//
// Write Z_n for X^n, and for the conjugate's power if n < 0. Then Z_l Z_m = E^j Z_(l+m), where j is the smaller order if
// their signs differ and else 0, and E^j = μ^(j-1) E. All three translations are this one product. They are (65) to (81)
// of Askham (2018), with the limits of (67), the phase of (72) and the powers of λ in (79) to (81) corrected.
import { reducedRegular, reducedSingular } from '@huygens/numerics';

/** Beyond this λ × radius, the Yukawa part of a box's field has died away before it reaches any far box. */
const SCREENED = 36;
/** Smaller powers of μ add nothing, and would end as subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-40;

/** The factor from term (m, f) to term (l, e), where e and f count E. Only m may be negative. */
type Entry = (l: number, e: number, m: number, f: number) => number;

/** The μ of expansions in units of this radius. Where only the harmonic part is left it is 0, so that nothing overflows. */
export function screeningOf(lambda: number, radius: number): number {
  return lambda * radius > SCREENED ? 0 : (lambda * radius) ** 2 / 4;
}

function overlap(l: number, m: number): number {
  return l * m < 0 ? Math.min(Math.abs(l), Math.abs(m)) : 0;
}

/** The translations of one level, for an odd order. Each writes a matrix of `length` doubles, as `translate` reads it. */
export class Translations {
  readonly length: number;
  /** The factor of E in E^j, and 1 for j = 0. */
  private readonly powers: Float64Array;

  constructor(
    private readonly lambda: number,
    private readonly radius: number,
    private readonly order: number,
  ) {
    const mu = screeningOf(lambda, radius);
    this.length = 8 * (order + 1) ** 2;
    this.powers = Float64Array.from({ length: order + 3 }, (_, j) => mu ** Math.max(j - 1, 0)).map((power) =>
      power < NEGLIGIBLE ? 0 : power,
    );
  }

  /** From a child's multipole to this level's. */
  merge(out: Float64Array): Float64Array {
    return this.write(this.shift(), out);
  }

  /** From this level's local expansion to a child's. */
  split(out: Float64Array): Float64Array {
    const shift = this.shift();
    return this.write((l, e, m, f) => shift(m, f, l, e), out);
  }

  /** From a multipole to a local expansion that lies `distance` radii away. */
  across(distance: number, out: Float64Array): Float64Array {
    const { lambda, radius, order, powers } = this;
    const { bessel, stable } = reducedSingular(2 * order, lambda, distance * radius);
    const green = [stable, bessel];
    for (let n = 0, factor = -(radius ** 2) / 2; n <= 2 * order; factor *= -Math.max(n++, 1) / distance) {
      stable[n] *= factor * distance ** 2;
      bessel[n] *= factor;
    }
    return this.write((l, e, m, f) => {
      const j = e + f + overlap(l, m);
      return powers[j] * green[j > 0 ? 1 : 0][Math.abs(l + m)];
    }, out);
  }

  /** The product with the operator that moves by half a radius, from a child's units. Either order may be negative. */
  private shift(): Entry {
    const { order, powers } = this;
    const { stable } = reducedRegular(2 * order, 2 * Math.sqrt(powers[2]), 1 / 2);
    const plain = new Float64Array(2 * order + 1).fill(1);
    for (let k = 1; k < plain.length; k++) plain[k] = plain[k - 1] / (2 * k);
    const halvings = Float64Array.from({ length: order + 3 }, (_, n) => 2 ** -n);
    return (l, e, m, f) => {
      const [k, j] = [Math.abs(l - m), f + overlap(l - m, m)];
      const sum = e === 0 ? Number(j === 0) : (j > 0 ? powers[j] : 0) + (powers[j + 1] * stable[k]) / 4;
      return sum * plain[k] * halvings[Math.abs(m) + 2 * f];
    };
  }

  /** The orders m and -m are conjugate, so their entries add for real parts and subtract for imaginary ones. */
  private write(entry: Entry, out: Float64Array): Float64Array {
    const size = 2 * (this.order + 1);
    for (let row = 0; row < size; row++) {
      for (let column = 0, at = 2 * (size * (row & ~3) + (row & 3)); column < size; column++, at += 8) {
        const m = column >> 1;
        const own = entry(row >> 1, row & 1, m, column & 1);
        const mirrored = m === 0 ? 0 : entry(row >> 1, row & 1, -m, column & 1);
        out[at] = own + mirrored;
        out[at + 1] = m === 0 ? 0 : own - mirrored;
      }
    }
    return out;
  }
}
