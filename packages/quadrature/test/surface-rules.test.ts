import { Workspace } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { dubiner, leastNorm, logarithmicRule, triangleRule } from '../src/surfaces/special-rules.ts';

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

describe('computed rules', () => {
  test.each([
    [1, 1],
    [2, 2],
    [3, 4],
    [4, 5],
    [5, 7],
    [6, 8],
    [7, 10],
    [8, 12],
    [9, 14],
  ])('the triangle of order %i is exact to degree %i, and interpolates well', (order, degree) => {
    const workspace = Workspace.open({ threads: 1 });
    const { places, weights } = triangleRule(order, workspace);
    workspace.release();
    expect(Math.min(...weights, ...places.flatMap(([a, b]) => [a, b, 1 - a - b]))).toBeGreaterThan(
      order <= 6 ? 0.01 : 0.002,
    );
    // In a Gauss rule the mean square of a cardinal function would be its node's weight.
    const solve = leastNorm(places.map((place) => dubiner(order, place)));
    weights.forEach((weight, node) => {
      const cardinal = solve(places.map((_, other) => Number(other === node)));
      expect(Math.hypot(...cardinal) ** 2).toBeLessThan(2 * weight);
    });
    for (let m = 0; m <= degree; m++) {
      const sum = places.reduce((all, [a, b], node) => all + weights[node] * a ** m * b ** (degree - m), 0);
      expect(sum).toBeCloseTo((2 * factorial(m) * factorial(degree - m)) / factorial(degree + 2), 13);
    }
  });

  test('the logarithmic rule takes a finite part', () => {
    const [count, ...rule] = logarithmicRule(5, true);
    let sum = 0;
    for (let at = 0; at < 2 * count; at += 2)
      sum += rule[at + 1] * (rule[at] ** -2 + Math.cos(rule[at]) * Math.log(rule[at]));
    // The second term integrates to -Si(1).
    expect(sum).toBeCloseTo(-1 - 0.946083070367183, 8);
  });
});
