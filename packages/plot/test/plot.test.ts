import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { axisOf, roundStep } from '../src/axes.ts';
import { extended, resampled } from '../src/image.ts';
import { farFieldSvg } from '../src/index.ts';
import { Raster } from '../src/raster.ts';
import { type Path, segment } from '../src/surface.ts';

const BLACK = [0, 0, 0] as const;

/** The area that is inked, in pixels. */
const inked = ({ pixels }: Raster) => pixels.reduce((sum, value) => sum + (255 - value), 0) / (3 * 255);

const circle = (x: number, y: number, radius: number): Path =>
  Array.from({ length: 400 }, (_, i) => [
    x + radius * Math.cos((Math.PI * i) / 200),
    y + radius * Math.sin((Math.PI * i) / 200),
  ]);

describe('the raster', () => {
  test('fills the area of a ring, and only the part that is in view', () => {
    const [whole, half] = [new Raster(64, 64), new Raster(64, 64)];
    whole.fill([circle(31.3, 32.7, 25), circle(30, 30, 10)], BLACK);
    half.fill([circle(0, 32, 25)], BLACK);
    expect(inked(whole) / (Math.PI * 525)).toBeCloseTo(1, 2);
    expect(inked(half) / (Math.PI * 312.5)).toBeCloseTo(1, 2);
  });

  test('a stroke inks its length times its width, with round ends', () => {
    const raster = new Raster(64, 64);
    raster.stroke([segment(10.2, 8.6, 40.2, 48.6)], BLACK, 3);
    expect(inked(raster) / (50 * 3 + Math.PI * 1.5 ** 2)).toBeCloseTo(1, 1);
  });
});

describe('images', () => {
  const tabulate = (columns: number, rows: number, f: (i: number, j: number) => number) => ({
    columns,
    rows,
    values: Float64Array.from({ length: columns * rows }, (_, at) => f(at % columns, Math.floor(at / columns))),
  });

  test('a plane is reproduced, up to a wall behind which the grid has no values', () => {
    const image = tabulate(21, 11, (i, j) => (i > 12 ? NaN : 2 * i - 3 * j));
    const { values } = resampled(extended(image), 100, 30);
    for (let row = 0; row < 30; row++) {
      for (let column = 0; column < 65; column++) {
        expect(values[column + 100 * row]).toBeCloseTo((2 * (column + 0.5)) / 5 - (row + 0.5), 1);
      }
    }
  });
});

describe('axes', () => {
  test.each([
    [-1, 1, 'x', '−1.0 −0.5 0.0 0.5 1.0'],
    [2e-9, 6e-9, 'x, in units of 1e−9', '2 3 4 5 6'],
    [1e9 - 2, 1e9 + 2, 'x − 1000000000', '−2 −1 0 1 2'],
  ])('from %d to %d', (low, high, title, labels) => {
    const axis = axisOf('x', low, high, roundStep(high - low, 4.5));
    expect([axis.title, axis.ticks.map(({ label }) => label).join(' ')]).toEqual([title, labels]);
  });

  test('any range has a few short labels that differ', () => {
    const range = fc.tuple(
      fc.integer({ min: -1e8, max: 1e8 }),
      fc.integer({ min: 1, max: 999 }),
      fc.integer({ min: -12, max: 12 }),
    );
    const property = fc.property(range, ([start, length, power]) => {
      const [low, high] = [start * 10 ** power, (start + length) * 10 ** power];
      const labels = axisOf('x', low, high, roundStep(high - low, 9)).ticks.map(({ label }) => label);
      expect(new Set(labels).size).toBe(labels.length);
      expect(labels.length).toBeGreaterThanOrEqual(3);
      expect(labels.length).toBeLessThanOrEqual(10);
      expect(Math.max(...labels.map((label) => label.length))).toBeLessThanOrEqual(9);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the far field', () => {
  const rows = (level: (angle: number) => number) =>
    Array.from({ length: 72 }, (_, i) => (Math.PI * i) / 36).map((angle) => ({
      angle,
      value: { re: level(angle), im: 0 },
    }));

  test("a user's title stays text", () => {
    const svg = farFieldSvg(rows(Math.cos), { title: '<script>&\u0000' });
    expect(svg).toContain('&#60;script&#62;&#38;\uFFFD');
    expect(svg).not.toContain('<script');
  });

  test('is in decibels, and a pattern that is zero is still drawn', () => {
    const svg = farFieldSvg(rows((angle) => 10 ** (2 + Math.cos(angle))));
    expect(svg).toMatch(/>20<.*>40<.*>60</s);
    expect(farFieldSvg(rows(() => 0))).not.toMatch(/NaN|Infinity/);
  });
});
