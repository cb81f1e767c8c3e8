// Bessel functions of integer order and complex argument. The cut lies along the negative real axis, and belongs to
// the upper half plane.
import { complex, type Complex, magnitude, type Scalar, times } from '../complex.ts';
import { sequenceI, sequenceK, type WideSequence } from './modified.ts';

export type BesselKind = 'J' | 'Y' | 'I' | 'K' | 'H1' | 'H2';

export interface BesselOptions {
  /**
   * Takes out the exponential: J and Y are multiplied by exp(-|Im z|), I by exp(-|Re z|), K by exp(z), H1 by exp(-iz)
   * and H2 by exp(iz).
   */
  readonly scaled?: boolean;
}

export interface BesselSequenceOptions extends BesselOptions {
  /** Order n of J and I is divided by scale^n, and that of the other kinds is multiplied by it. */
  readonly scale?: number;
}

/** factor × i^(n × turns) times a modified function of order n. */
interface Term {
  readonly factor: Complex;
  readonly turns: number;
}

/** A function in the upper half plane, in terms of I_n(w) and K_n(w) with Re w ≥ 0 (DLMF 10.27, 10.34). */
interface Reduction {
  readonly w: Complex;
  readonly i?: Term;
  readonly k?: Term;
  /** The exponent of the scaled form's factor. */
  readonly scaling: Complex;
}

const LARGEST_ARGUMENT = 1e150;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
const CONJUGATES = { J: 'J', Y: 'Y', I: 'I', K: 'K', H1: 'H2', H2: 'H1' } as const;

function term(re: number, im: number, turns: number): Term {
  return { factor: { re, im }, turns };
}

function reduce(kind: BesselKind, z: Complex): Reduction {
  if (kind === 'I' || kind === 'K') {
    const [w, turns] = z.re < 0 ? [times(z, -1), 2] : [z, 0];
    if (kind === 'I') return { w, i: term(1, 0, turns), scaling: complex(-w.re) };
    return { w, k: term(1, 0, turns), i: z.re < 0 ? term(0, -Math.PI, 0) : undefined, scaling: z };
  }
  const w = complex(z.im, -z.re);
  switch (kind) {
    case 'J':
      return { w, i: term(1, 0, 1), scaling: complex(-w.re) };
    case 'Y':
      return { w, i: term(0, 1, 1), k: term(-2 / Math.PI, 0, 3), scaling: complex(-w.re) };
    case 'H1':
      return { w, k: term(0, -2 / Math.PI, 3), scaling: w };
    case 'H2':
      return { w, i: term(2, 0, 1), k: term(0, 2 / Math.PI, 3), scaling: times(w, -1) };
  }
}

const POWERS_OF_TWO = /* @__PURE__ */ new Float64Array(2001);

function powerOfTwo(exponent: number): number {
  return (POWERS_OF_TWO[exponent + 1000] ||= 2 ** exponent);
}

/** x × 2^exponent, where the power alone may overflow. */
function shifted(x: number, exponent: number): number {
  const half = Math.max(-1000, Math.min(1000, Math.trunc(exponent / 2)));
  return x * powerOfTwo(half) * powerOfTwo(Math.max(-1000, Math.min(1000, exponent - half)));
}

/** Adds term × exp(power) × scale^(sign × n) × sequence to `out`. Only the finished product can overflow. */
function addTerm(
  out: Float64Array,
  { factor, turns }: Term,
  sequence: WideSequence,
  power: Complex,
  scale: number,
  sign: 1 | -1,
): void {
  const growth = Math.max(-1e15, Math.min(1e15, power.re));
  let exponent = Math.round(growth / Math.LN2);
  let size = Math.exp(growth - exponent * LN2_HIGH - exponent * LN2_LOW);
  let { re, im } = times(factor, complex(Math.cos(power.im), Math.sin(power.im)));
  const octaves = Math.round(Math.log2(scale));
  const mantissa = shifted(scale, -octaves);
  for (let n = 0; 2 * n < out.length; n++) {
    const total = exponent + sequence.exponent[n];
    out[2 * n] += shifted(size * (re * sequence.re[n] - im * sequence.im[n]), total);
    out[2 * n + 1] += shifted(size * (re * sequence.im[n] + im * sequence.re[n]), total);
    for (let turn = 0; turn < turns; turn++) {
      const before = re;
      re = -im;
      im = before;
    }
    size = sign > 0 ? size * mantissa : size / mantissa;
    const excess = size > 2 ? 1 : size < 0.5 ? -1 : 0;
    size *= powerOfTwo(-excess);
    exponent += sign * octaves + excess;
  }
}

function upperSequence(kind: BesselKind, last: number, z: Complex, scale: number, scaled: boolean): Float64Array {
  const out = new Float64Array(2 * last + 2);
  const { w, i, k, scaling } = reduce(kind, z);
  const { re, im } = scaled ? scaling : complex(0);
  const sign = kind === 'J' || kind === 'I' ? -1 : 1;
  const decaying = sequenceK(w, last + 1);
  if (k) addTerm(out, k, decaying, complex(re - w.re, im - w.im), scale, sign);
  if (z.im === 0 && z.re > 0 && !scaled && (kind === 'H1' || kind === 'H2')) {
    // The real part is J, which rounding would lose beside Y at orders above z.
    const regular = new Float64Array(out.length);
    addTerm(regular, term(1, 0, 1), sequenceI(w, last, decaying), w, scale, sign);
    for (let at = 0; at < out.length; at += 2) out[at] = regular[at];
  } else if (i) addTerm(out, i, sequenceI(w, last, decaying), complex(re + w.re, im + w.im), scale, sign);
  const isReal = z.im === 0 && (sign < 0 || (z.re > 0 && (kind === 'Y' || kind === 'K')));
  if (isReal) for (let at = 1; at < out.length; at += 2) out[at] = 0;
  return out;
}

/** The orders from 0 to `last`, as interleaved complex numbers. The cost is linear in `last`, whatever z is. */
export function besselSequence(
  kind: BesselKind,
  last: number,
  argument: Scalar,
  { scale = 1, scaled = false }: BesselSequenceOptions = {},
): Float64Array {
  const z = complex(argument);
  if (!Number.isInteger(last) || last < 0) throw new RangeError(`The order must be a whole number, not ${last}.`);
  if (!(scale > 0 && scale < Infinity)) throw new RangeError(`The scale must be positive and finite, not ${scale}.`);
  if (!(magnitude(z) <= LARGEST_ARGUMENT)) {
    throw new RangeError(`The argument must be a number of modulus up to 1e150, not ${z.re} + ${z.im}i.`);
  }
  if (z.re === 0 && z.im === 0) {
    if (kind !== 'J' && kind !== 'I') throw new RangeError(`The Bessel function ${kind} is infinite at 0.`);
    return new Float64Array(2 * last + 2).fill(1, 0, 1);
  }
  const upper = complex(z.re, Math.abs(z.im));
  if (z.im >= 0) return upperSequence(kind, last, upper, scale, scaled);
  const out = upperSequence(CONJUGATES[kind], last, upper, scale, scaled);
  for (let at = 1; at < out.length; at += 2) out[at] = -out[at];
  return out;
}

function bessel(kind: BesselKind, order: number, z: Scalar, { scaled }: BesselOptions = {}): Complex {
  const n = Math.abs(order);
  const sequence = besselSequence(kind, n, z, { scaled });
  const flips = order < 0 && n % 2 === 1 && kind !== 'I' && kind !== 'K';
  const [re, im] = [sequence[2 * n], sequence[2 * n + 1]];
  return flips ? { re: 0 - re, im: 0 - im } : { re, im };
}

export function besselJ(order: number, z: Scalar, options?: BesselOptions): Complex {
  return bessel('J', order, z, options);
}

export function besselY(order: number, z: Scalar, options?: BesselOptions): Complex {
  return bessel('Y', order, z, options);
}

export function besselI(order: number, z: Scalar, options?: BesselOptions): Complex {
  return bessel('I', order, z, options);
}

export function besselK(order: number, z: Scalar, options?: BesselOptions): Complex {
  return bessel('K', order, z, options);
}

/** J + iY. */
export function hankel1(order: number, z: Scalar, options?: BesselOptions): Complex {
  return bessel('H1', order, z, options);
}

/** J - iY. */
export function hankel2(order: number, z: Scalar, options?: BesselOptions): Complex {
  return bessel('H2', order, z, options);
}
