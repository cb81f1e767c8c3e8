import { expect, test } from 'vitest';
import { complex, type Complex, magnitude, times } from '../src/complex.ts';
import { Workspace } from '../src/runtime/workspace.ts';
import { besselSequence } from '../src/special/bessel.ts';
import { hankel01 } from '../src/special/ray.ts';

const workspace = Workspace.open({ threads: 1 });

/** The largest relative error of the tables, over `bound` of |k| r. */
function worstError(k: Complex, r: Float64Array, bound: (x: number) => number): number {
  const found = [new Float64Array(2 * r.length), new Float64Array(2 * r.length)];
  hankel01(k, r, found[0], found[1], workspace);
  return r.reduce((worst, distance, i) => {
    const exact = besselSequence('H1', 1, times(k, distance));
    const errors = found.map((values, n) => {
      const error = Math.hypot(values[2 * i] - exact[2 * n], values[2 * i + 1] - exact[2 * n + 1]);
      return error / (Math.hypot(exact[2 * n], exact[2 * n + 1]) + 1e-290);
    });
    return Math.max(worst, ...errors.map((error) => error / bound(magnitude(k) * distance)));
  }, 0);
}

/** Several arguments in every piece, the ends of the ranges, and all sizes; shuffled, so that lanes differ. */
function argumentsUpTo(largest: number): Float64Array {
  const pieces = Array.from({ length: 4100 }, (_, i) => 0.03 * Math.exp((8.5 * ((i * 1237) % 4100)) / 4100));
  const sizes = Array.from({ length: 100 }, (_, i) => largest / 5.1 ** i);
  const ends = [1 / 16, 4, 128].flatMap((x) => [x * (1 - 2 ** -53), x, x * (1 + 2 ** -52)]);
  return Float64Array.from([...pieces, ...sizes, ...ends]);
}

test('H0 and H1 of a real argument have nearly every bit', () => {
  expect(worstError(complex(1), argumentsUpTo(1e8), () => 3e-15)).toBeLessThan(1);
});

test.each([1e-9, 0.1, 1, Math.PI / 2, 2.5, 3.14])(
  'so have they at arg k = %d, but for the rounding of k r',
  (angle) => {
    const k = complex(Math.cos(angle), Math.sin(angle));
    expect(worstError(k, argumentsUpTo(1e8), (x) => 5e-15 + 3e-16 * x)).toBeLessThan(1);
  },
);

test('a long sweep over complex k reuses its tables, and still gets the right ones', () => {
  const sweep = (first: number): void => {
    for (let step = first; step < first + 70; step++) {
      expect(worstError(complex(1, step / 100), Float64Array.of(0.01, 2, 9), () => 1e-14)).toBeLessThan(1);
    }
  };
  sweep(1);
  const { freeBytes } = workspace;
  sweep(60);
  expect(workspace.freeBytes).toBe(freeBytes);
});

test('arguments outside the upper half plane are refused', () => {
  const out = new Float64Array(2);
  expect(() => hankel01(1, Float64Array.of(0), out, out, workspace)).toThrow(/positive/);
  expect(() => hankel01(complex(1, -1), Float64Array.of(1), out, out, workspace)).toThrow(/real axis/);
});
