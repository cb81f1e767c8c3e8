import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { complex, type Complex, magnitude, over, plus, times } from '../src/complex.ts';
import {
  besselI,
  besselJ,
  besselK,
  type BesselKind,
  besselSequence,
  besselY,
  hankel1,
  hankel2,
} from '../src/special/bessel.ts';
import { exponential } from '../src/special/series.ts';

const FUNCTIONS = { J: besselJ, Y: besselY, I: besselI, K: besselK, H1: hankel1, H2: hankel2 };

/** Scaled values from mpmath, written by scripts/bessel-reference.py. */
const REFERENCE = fs
  .readFileSync(new URL('bessel-reference.csv', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => {
    const [kind, ...numbers] = line.split(',');
    const [order, x, y, scale, re, im] = numbers.map(Number);
    return { line, kind: kind as BesselKind, order, z: complex(x, y), scale, value: complex(re, im) };
  });

function relativeError(found: Complex, exact: Complex): number {
  return magnitude(plus(found, times(exact, -1))) / magnitude(exact);
}

function at(sequence: Float64Array, order: number): Complex {
  return complex(sequence[2 * order], sequence[2 * order + 1]);
}

test('every kind agrees with mpmath, in every sector and up to high orders', () => {
  for (const { line, kind, order, z, scale, value } of REFERENCE) {
    // A change in the last bit of z changes order n by n bits' worth, so thousands of orders cannot keep 1e-14.
    const bound = Math.max(1e-14, (order * Number.EPSILON) / 8);
    for (const last of [order, 2 * order + 30]) {
      const found = at(besselSequence(kind, last, z, { scale, scaled: true }), order);
      expect(relativeError(found, value), line).toBeLessThan(bound);
    }
  }
});

test('the plain functions differ from the scaled ones by their exponential, and negative orders by a sign', () => {
  for (const { line, kind, order, z, scale, value } of REFERENCE) {
    if (scale !== 1 || magnitude(z) > 500) continue;
    const [grow, iz] = [complex(Math.abs(z.im)), complex(-z.im, z.re)];
    const power = { J: grow, Y: grow, I: complex(Math.abs(z.re)), K: times(z, -1), H1: iz, H2: times(iz, -1) }[kind];
    const exact = times(value, exponential(power));
    const sign = kind === 'I' || kind === 'K' ? 1 : (-1) ** order;
    expect(relativeError(FUNCTIONS[kind](order, z), exact), line).toBeLessThan(1e-14);
    expect(relativeError(FUNCTIONS[kind](-order, z), times(exact, sign)), line).toBeLessThan(1e-14);
  }
});

test('the Wronskians hold at all orders of a sequence', () => {
  const between = (min: number, max: number): fc.Arbitrary<number> =>
    fc.integer({ min: 0, max: 1e6 }).map((step) => min + ((max - min) * step) / 1e6);
  const property = fc.property(between(-12, 4), between(0, Math.PI), fc.nat(600), (decades, angle, last) => {
    const z = times(complex(Math.cos(angle), Math.sin(angle)), 10 ** decades);
    const scale = Math.min(1, magnitude(z) / (last + 1));
    const [j, h] = (['J', 'H1'] as const).map((kind) => besselSequence(kind, last + 1, z, { scale, scaled: true }));
    const exact = times(over(complex(0, 2 / Math.PI), z), exponential(complex(0, -z.re)));
    for (let n = 0; n <= last; n++) {
      const found = plus(times(times(at(j, n + 1), at(h, n)), scale), times(times(at(j, n), at(h, n + 1)), -1 / scale));
      expect(relativeError(found, exact)).toBeLessThan(3e-14);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 80 });
});

test.each([1e-12, 2.404825557695773, 77.7, 1e4])('J0² + 2 Σ Jn² = 1 at %d', (x) => {
  const sequence = besselSequence('J', Math.ceil(1.1 * x) + 40, x);
  expect(Math.abs(sequence.reduceRight((sum, j, index) => sum + (index === 0 ? 1 : 2) * j * j, 0) - 1)).toBeLessThan(
    1e-14,
  );
});

test('on the positive axis real functions are real, and H keeps J beside a huge Y', () => {
  for (const real of [besselJ, besselY, besselI, besselK]) expect(real(3, 2.5).im).toBe(0);
  expect(hankel1(30, 0.5).re / besselJ(30, 0.5).re).toBeCloseTo(1, 14);
});

test('values beyond the range of doubles are infinite or zero, never NaN', () => {
  expect(besselI(0, 1e4).re).toBe(Infinity);
  expect(besselK(2, 1e4).re).toBe(0);
  expect(besselY(500, 1e-3).re).toBe(-Infinity);
  expect(besselJ(500, 1e-3).re).toBe(0);
  expect([besselJ(0, 0).re, besselI(2, 0).re]).toEqual([1, 0]);
});

test('what has no value is refused', () => {
  expect(() => besselJ(0.5, 1)).toThrow(/whole number/);
  expect(() => besselJ(0, NaN)).toThrow(/argument/);
  expect(() => hankel1(0, 0)).toThrow(/infinite at 0/);
  expect(() => besselSequence('J', 3, 1, { scale: 0 })).toThrow(/scale/);
});
