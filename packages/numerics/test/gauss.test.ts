import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gaussJacobi, gaussLegendre, type GaussRule } from '../src/gauss.ts';

function integrate({ nodes, weights }: GaussRule, f: (t: number) => number): number {
  return nodes.reduce((sum, t, i) => sum + weights[i] * f(t), 0);
}

test.each([1, 2, 3, 16, 33, 200, 2001])('%i Legendre nodes increase and are exact to degree 2n - 1', (n) => {
  const rule = gaussLegendre(n);
  expect(rule.nodes.every((t, i) => t > (i === 0 ? -1 : rule.nodes[i - 1]))).toBe(true);
  for (const degree of [0, 2 * Math.floor(n / 2), 2 * n - 2]) {
    const integral = integrate(rule, (t) => t ** degree);
    expect(Math.abs((integral * (degree + 1)) / 2 - 1)).toBeLessThan(4e-15 + 1e-16 * degree);
  }
  expect(gaussLegendre(n)).toBe(rule);
});

test('the Jacobi rule with exponents -1/2 is Chebyshev’s', () => {
  const { nodes, weights } = gaussJacobi(12, -0.5, -0.5);
  nodes.forEach((t, i) => {
    expect(Math.abs(t + Math.cos((Math.PI * (i + 0.5)) / 12))).toBeLessThan(5e-16);
    expect(Math.abs((weights[i] * 12) / Math.PI - 1)).toBeLessThan(1e-14);
  });
});

test('Jacobi rules give the moments of their weight', () => {
  const exponent = fc.double({ min: -0.9, max: 5, noNaN: true });
  const property = fc.property(fc.integer({ min: 1, max: 24 }), exponent, exponent, (n, alpha, beta) => {
    const oneSided = integrate(gaussJacobi(n, alpha, 0), () => 1);
    expect(Math.abs((oneSided * (alpha + 1)) / 2 ** (alpha + 1) - 1)).toBeLessThan(2e-13);
    const rule = gaussJacobi(n, alpha, beta);
    let moment = integrate(rule, () => 1);
    for (let m = 1; m < 2 * n; m++) {
      moment *= (2 * (beta + m)) / (alpha + beta + m + 1);
      expect(Math.abs(integrate(rule, (t) => (1 + t) ** m) / moment - 1)).toBeLessThan(2e-13);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('impossible rules are refused', () => {
  expect(() => gaussLegendre(0)).toThrow(/whole number/);
  expect(() => gaussJacobi(4, -1, 0)).toThrow(/above -1/);
});
