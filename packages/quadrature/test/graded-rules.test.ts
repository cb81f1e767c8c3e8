import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inverseSigmoid, sigmoidMap } from '../src/kress/grading.ts';
import { givenCounts } from '../src/sigmoid/counts.ts';
import { bandOf } from '../src/smoothed/own-sums.ts';
import { differences, KAPUR_ROKHLIN, spectral } from '../src/smoothed/rules.ts';

const SEEDED = { seed: 5, numRuns: 200 };
const powers = fc.integer({ min: 2, max: 18 });
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('the sigmoid', () => {
  test('is inverted to relative accuracy however near the corner', () =>
    fc.assert(
      fc.property(powers, fc.double({ min: -9, max: -0.31, noNaN: true }), (power, exponent) => {
        const u = 10 ** exponent;
        expect(Math.abs(inverseSigmoid(sigmoidMap(u, power).value, power) / u - 1)).toBeLessThan(1e-13);
      }),
      SEEDED,
    ));

  test('has the derivatives that it states, and is symmetric', () =>
    fc.assert(
      fc.property(powers, fc.double({ min: 0.05, max: 0.95, noNaN: true }), (power, u) => {
        const [before, here, after] = [-1e-6, 0, 1e-6].map((step) => sigmoidMap(u + step, power));
        expect((after.value - before.value) / 2e-6).toBeCloseTo(here.slope, 7);
        expect((after.slope - before.slope) / 2e-6).toBeCloseTo(here.bend, 6);
        expect(here.value + sigmoidMap(1 - u, power).value).toBeCloseTo(1, 14);
      }),
      SEEDED,
    ));
});

test('nodes are shared by length, to the last one', () => {
  const polygon = (lengths) => ({
    walls: lengths.map((length) => ({ length })),
    loops: [{ walls: lengths.map((_, wall) => wall) }],
    vertices: lengths.map((_, wall) => ({ ends: [{ wall }, { wall: (wall + 1) % lengths.length }] })),
  });
  expect(givenCounts(polygon([3, 4, 5]), 120)).toEqual([30, 40, 50]);
  const lengths = fc.array(fc.double({ min: 1e-3, max: 10, noNaN: true }), { minLength: 1, maxLength: 9 });
  fc.assert(
    fc.property(lengths, fc.integer({ min: 18, max: 500 }), (sides, total) => {
      const counts = givenCounts(polygon(sides), total);
      expect(sum(counts)).toBe(total);
      expect(Math.min(...counts)).toBeGreaterThanOrEqual(2);
    }),
    SEEDED,
  );
});

test('a band and the rest of its ring cover each node once', () =>
  fc.assert(
    fc.property(fc.integer({ min: 4, max: 60 }), fc.nat(), fc.constantFrom(2, 6, 10), (count, any, reach) => {
      const { near, far } = bandOf({ first: 7, count }, 7 + (any % count), reach);
      const covered = [...near, ...far].flatMap((range) =>
        Array.from({ length: range.count }, (_, j) => range.first + j),
      );
      expect(covered.sort((a, b) => a - b)).toEqual(Array.from({ length: count }, (_, j) => 7 + j));
      expect(sum(near.map((range) => range.count))).toBe(Math.min(count, 2 * reach + 1));
    }),
    SEEDED,
  ));

test.each([6, 10])("Kapur and Rokhlin's weights of order %i meet their moment conditions", (order) => {
  const zetaSlopes = [
    -0.9189385332046728, -0.03044845705839327, 0.007983811450268625, -0.005899759143515937, 0.008316161985602248,
  ];
  for (let j = 0; j < order / 2; j++) {
    const terms = KAPUR_ROKHLIN[order].corrections.map((weight, index) => weight * (index + 1) ** (2 * j));
    const rounding = 2e-15 * sum(terms.map(Math.abs));
    expect(Math.abs(sum(terms) - (j === 0 ? 0.5 : 0))).toBeLessThan(rounding);
    expect(Math.abs(sum(terms.map((term, index) => term * Math.log(index + 1))) - zetaSlopes[j])).toBeLessThan(
      rounding,
    );
  }
});

test('stencils differentiate a wave', () => {
  const omega = (2 * Math.PI * 3) / 40;
  const errorOf = ({ slope, bend }) =>
    Math.abs(sum(slope.map((weight, m) => 2 * weight * Math.sin(omega * (m + 1)))) - omega) +
    Math.abs(sum(bend.map((weight, m) => 2 * weight * (Math.cos(omega * (m + 1)) - 1))) + omega ** 2);
  expect(errorOf(spectral(40))).toBeLessThan(1e-14);
  expect(errorOf(differences(10))).toBeLessThan(1e-13);
  expect([...differences(2).slope].map((weight) => Math.round(12 * weight))).toEqual([8, -1]);
});
