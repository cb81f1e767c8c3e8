import fc from 'fast-check';
import { expect, test } from 'vitest';
import { besselI, besselK, stableP, stableQ } from '../src/index.ts';

const FUNCTIONS = { P: stableP, Q: stableQ };

function expectClose(found: number, exact: number, tolerance: number): void {
  expect(Math.abs(found - exact)).toBeLessThanOrEqual(tolerance * Math.abs(exact));
}

test.each([
  ['P', 0, 1e-6, 2.500000000000156e-13],
  ['P', 5, 1e-6, 1.085069444444464e-47],
  ['Q', 0, 1e-6, 0.1159315156621453],
  ['Q', 1, 1e-6, -7.215721036812292e-6],
  ['Q', 2, 1e-6, -0.4999999999981648],
  ['P', 5, 1, 1.104648929030521e-5],
  ['Q', 5, 1, -23.0394103987593],
  ['P', 49, 2, 3.320391826463647e-65],
  ['Q', 49, 2, -1.279458786041366e59],
] as const)('%s of order %i at %d has its value in extended precision', (name, order, r, exact) => {
  expectClose(FUNCTIONS[name](order, 1, r).value, exact, 3e-15);
});

test('scaled functions of order 49 keep their digits at λr = 3e-8', () => {
  const [p, q] = [stableP, stableQ].map((radial) => radial(49, 6e-8, 0.5, { scaled: true }));
  expectClose(p.value, 1 / 50, 1e-15);
  expectClose(p.slope, 51 / 25, 1e-15);
  expectClose(q.value, -1 / 48, 1e-15);
  expectClose(q.slope, 47 / 24, 1e-15);
});

test('the slopes obey the recurrences that join P and Q to I and K', () => {
  const reals = (min: number, max: number): fc.Arbitrary<number> => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 45 }), reals(-3, 2), reals(0.5, 2), (n, power, r) => {
      const lambda = 10 ** power;
      const [above, below] = [besselI(n + 1, lambda * r).re, besselK(n - 1, lambda * r).re];
      expectClose(stableP(n, lambda, r).slope, (lambda / 2) * (stableP(n - 1, lambda, r).value + above), 2e-13);
      expectClose(stableP(0, lambda, r).slope, lambda * besselI(1, lambda * r).re, 2e-13);
      expectClose(stableQ(0, lambda, r).slope, -lambda * stableQ(1, lambda, r).value, 2e-13);
      const next = stableQ(n + 1, lambda, r).value;
      const residual = stableQ(n, lambda, r).slope + (lambda / 2) * (below + next);
      expect(Math.abs(residual)).toBeLessThan(2e-13 * lambda * Math.max(below, Math.abs(next)));
    }),
    { seed: 1 },
  );
});
