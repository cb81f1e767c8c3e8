// Sequences of I and K in the closed right half plane, from which every other Bessel function follows.
import { complex, type Complex, magnitude, over, plus, times } from '../complex.ts';
import { EULER_GAMMA, exponential, hankelRatio, squareRoot } from './series.ts';

/** Complex numbers beyond the range of doubles: entry n is (re[n] + i im[n]) × 2^exponent[n]. */
export interface WideSequence {
  readonly re: number[];
  readonly im: number[];
  readonly exponent: number[];
}

/** The coefficient 2n / w of the recurrences, for terms divided by unit^n so that a tiny w overflows nothing. */
interface Recurrence {
  /** log2(unit). */
  readonly shift: number;
  /** 1 / unit². */
  readonly damping: number;
  /** w × unit. */
  readonly argument: Complex;
  /** 2 / argument = high + low, where multiples of `high` are exact. Rounding it once would err alike at every step. */
  readonly high: Complex;
  readonly low: Complex;
}

const LARGE = 2 ** 200;
/** From here on, Hankel's expansions reach full precision. */
const ASYMPTOTIC = 25;

/** The leading 26 bits, by Veltkamp's splitting. */
function head(x: number): number {
  const spread = 134217729 * x;
  return spread - (spread - x);
}

function recurrenceFor(w: Complex): Recurrence {
  const shift = Math.min(1023, Math.max(0, -Math.ceil(Math.log2(magnitude(w)))));
  const argument = times(w, 2 ** shift);
  const rounded = over(2, argument);
  const high = complex(head(rounded.re), head(rounded.im));
  const leading = complex(head(argument.re), head(argument.im));
  const [a, b] = [leading.re * high.re, -leading.im * high.im];
  const exact = complex(2 - Math.max(a, b) - Math.min(a, b), -leading.re * high.im - leading.im * high.re);
  const residual = plus(exact, times(plus(leading, times(argument, -1)), high));
  return { shift, damping: 4 ** -shift, argument, high, low: over(residual, argument) };
}

/** exp(w) K0(w) and exp(w) w K1(w) by the ascending series (DLMF 10.31.2). */
function seriesK(w: Complex): [Complex, Complex] {
  const logarithm = complex(Math.LN2 - EULER_GAMMA - Math.log(magnitude(w)), -Math.atan2(w.im, w.re));
  const quarterSquare = times(times(w, w), 0.25);
  let [value, slope, term] = [complex(0), complex(0), complex(1)];
  for (let n = 0, harmonic = 0; Math.abs(term.re) + Math.abs(term.im) > 1e-19; n++, harmonic += 1 / n) {
    const part = times(term, plus(logarithm, harmonic));
    value = plus(value, part);
    slope = plus(slope, plus(term, times(part, -2 * n)));
    term = times(term, times(quarterSquare, 1 / (n + 1) ** 2));
  }
  const growth = exponential(w);
  return [times(value, growth), times(slope, growth)];
}

/** The same by backward recurrence on U(n + 1/2, 1, 2w) (Temme, J. Comput. Phys. 19, 1975). */
function temmeK(w: Complex): [Complex, Complex] {
  let [ratioRe, ratioIm, sumRe, sumIm] = [0, 0, 1, 0];
  for (let n = Math.ceil(10 + 400 / (magnitude(w) + w.re)); n > 0; n--) {
    const re = 2 * (n + w.re) - (n + 0.5) * (n + 0.5) * ratioRe;
    const im = 2 * w.im - (n + 0.5) * (n + 0.5) * ratioIm;
    const norm = re * re + im * im;
    ratioRe = re / norm;
    ratioIm = -im / norm;
    const weight = ((n - 0.5) * (n - 0.5)) / n;
    const nextRe = 1 + weight * (ratioRe * sumRe - ratioIm * sumIm);
    sumIm = weight * (ratioRe * sumIm + ratioIm * sumRe);
    sumRe = nextRe;
  }
  const value = over(Math.sqrt(Math.PI / 2), times(squareRoot(w), complex(sumRe, sumIm)));
  return [value, times(value, complex(w.re + 0.5 - ratioRe / 4, w.im - ratioIm / 4))];
}

/** y_(n+1) = sign × (2n / w) y_n + y_(n-1), up to order `last`. The second start is divided by the unit. */
function recurForward(recurrence: Recurrence, sign: 1 | -1, starts: readonly Complex[], last: number): WideSequence {
  const { shift, damping, high, low } = recurrence;
  let [{ re: beforeRe, im: beforeIm }, { re, im }] = starts;
  const sequence = { re: [beforeRe], im: [beforeIm], exponent: [0] };
  for (let n = 1, exponent = shift; n <= last; n++, exponent += shift) {
    if (Math.abs(re) + Math.abs(im) > LARGE) {
      [re, im, beforeRe, beforeIm] = [re / LARGE, im / LARGE, beforeRe / LARGE, beforeIm / LARGE];
      exponent += 200;
    }
    sequence.re.push(re);
    sequence.im.push(im);
    sequence.exponent.push(exponent);
    const factorRe = sign * (n * high.re + n * low.re);
    const factorIm = sign * (n * high.im + n * low.im);
    const nextRe = factorRe * re - factorIm * im + damping * beforeRe;
    const nextIm = factorRe * im + factorIm * re + damping * beforeIm;
    beforeRe = re;
    beforeIm = im;
    re = nextRe;
    im = nextIm;
  }
  return sequence;
}

/** exp(w) K_n(w) for n from 0 to `last`. */
export function sequenceK(w: Complex, last: number): WideSequence {
  const recurrence = recurrenceFor(w);
  const [value, slope] = magnitude(w) + w.re <= 2.5 ? seriesK(w) : temmeK(w);
  return recurForward(recurrence, 1, [value, over(slope, recurrence.argument)], last);
}

/** exp(-w) I_order(w) for large w (DLMF 10.40.5). */
function asymptoticI(w: Complex, order: number): Complex {
  const inverse = over(1, w);
  let [growing, decaying, term] = [complex(0), complex(0), complex(1)];
  for (let k = 0; Math.abs(term.re) + Math.abs(term.im) > 1e-18; k++) {
    growing = plus(growing, times(term, k % 2 === 0 ? 1 : -1));
    decaying = plus(decaying, term);
    term = times(term, times(inverse, hankelRatio(order, k + 1)));
  }
  const reflection = times(complex(0, Math.sign(w.im) * (1 - 2 * order)), exponential(times(w, -2)));
  return over(plus(growing, times(reflection, decaying)), times(squareRoot(w), Math.sqrt(2 * Math.PI)));
}

/** The order from which backward recurrence has converged at `last`: where a dominant solution has grown enough. */
function startingOrder({ high, damping }: Recurrence, last: number): number {
  let n = last + 1;
  for (let re = 1, im = 0, beforeRe = 0, beforeIm = 0; Math.abs(re) + Math.abs(im) < 1e10; n++) {
    const nextRe = n * (high.re * re - high.im * im) + damping * beforeRe;
    const nextIm = n * (high.re * im + high.im * re) + damping * beforeIm;
    beforeRe = re;
    beforeIm = im;
    re = nextRe;
    im = nextIm;
  }
  return n;
}

/** exp(-w) I_n(w) for n from 0 to `last`, given the sequence of K to one order more. */
export function sequenceI(w: Complex, last: number, k: WideSequence): WideSequence {
  const recurrence = recurrenceFor(w);
  const size = magnitude(w);
  // Forward recurrence magnifies errors by about exp(n² Re w / |w|²) below the turning point.
  if (size > ASYMPTOTIC && last < size / 1.5 && last * last * w.re < size * size) {
    return recurForward(recurrence, -1, [asymptoticI(w, 0), asymptoticI(w, 1)], last);
  }
  const { shift, damping, argument, high, low } = recurrence;
  const sequence = { re: k.re.slice(1), im: k.im.slice(1), exponent: k.exponent.slice(1) };
  for (let n = startingOrder(recurrence, last), ratioRe = 0, ratioIm = 0; n >= 0; n--) {
    // The ratio I_(n+1) / I_n, times the unit.
    const re = (n + 1) * high.re + (n + 1) * low.re + damping * ratioRe;
    const im = (n + 1) * high.im + (n + 1) * low.im + damping * ratioIm || (re === 0 ? 1e-100 : 0);
    ratioRe = re / (re * re + im * im);
    ratioIm = -im / (re * re + im * im);
    if (n > last) continue;
    // The Wronskian: I_n K_(n+1) + I_(n+1) K_n = 1 / w.
    const level = k.exponent[n + 1] - k.exponent[n] === shift ? damping : damping / LARGE;
    const sumRe = k.re[n + 1] + level * (ratioRe * k.re[n] - ratioIm * k.im[n]);
    const sumIm = k.im[n + 1] + level * (ratioRe * k.im[n] + ratioIm * k.re[n]);
    const productRe = sumRe * argument.re - sumIm * argument.im;
    const productIm = sumRe * argument.im + sumIm * argument.re;
    const norm = productRe * productRe + productIm * productIm;
    sequence.re[n] = productRe / norm;
    sequence.im[n] = -productIm / norm;
    sequence.exponent[n] = shift - k.exponent[n + 1];
  }
  return sequence;
}
