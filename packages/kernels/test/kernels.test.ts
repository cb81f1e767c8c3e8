import { constantValues, type Layer, pointsFrom, type Sources } from '@huygens/core';
import { besselJ, complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { helmholtz2d, laplace2d, yukawa2d } from '../src/index.ts';
import {
  distance,
  entry,
  exactRadial,
  KERNELS,
  LAYERS,
  relativeError,
  unit,
  type Vector,
  workspace,
} from './support.ts';

const ORIGIN: Vector = [0, 0];

function moved([x, y]: Vector, step: number, [dx, dy]: Vector): Vector {
  return [x + step * dx, y + step * dy];
}

/** Differences of sixth order at 0. */
function differentiate(f: (t: number) => Complex, twice = false): Complex {
  const h = 0.004;
  const weights = twice ? [2, -27, 270, -490, 270, -27, 2] : [-3, 27, -135, 0, 135, -27, 3];
  const sum = weights.reduce((total, weight, i) => plus(total, times(f((i - 3) * h), weight)), complex(0));
  return over(sum, 180 * h ** (twice ? 2 : 1));
}

describe.each(KERNELS)('%s', (_, kernel) => {
  const k = kernel.wavenumber;
  const x: Vector = [0.9, 0.4];
  const y: Vector = [0.1, -0.3];
  const [nx, ny] = [unit(1), unit(2.2)];

  test.each([undefined, 0.7])(
    'the layers are derivatives of a solution of the PDE, with log factor %s',
    (logFactor) => {
      const at = (layer: Layer, target: Vector, source: Vector): Complex =>
        entry(kernel, layer, { x: target, y: source, nx, ny, logFactor });
      const inSource = differentiate((t) => at('S', x, moved(y, t, ny)));
      const inTarget = differentiate((t) => at('S', moved(x, t, nx), y));
      const inBoth = differentiate((t) => at('D', moved(x, t, nx), y));
      expect(relativeError(at('D', x, y), inSource)).toBeLessThan(1e-11);
      expect(relativeError(at("S'", x, y), inTarget)).toBeLessThan(1e-11);
      expect(relativeError(at("D'", x, y), inBoth)).toBeLessThan(1e-11);
      const [xx, yy] = [0, Math.PI / 2].map((angle) =>
        differentiate((t) => at('S', moved(x, t, unit(angle)), y), true),
      );
      expect(distance(plus(xx, yy), times(times(k, k), times(at('S', x, y), -1)))).toBeLessThan(1e-9);
    },
  );

  test('it keeps its relative accuracy from r = 1e-60 to 1e12, and underflows to 0', () => {
    for (let r = 1e-60; r < 2e12; r *= r > 1e-3 && r < 300 ? 1.07 : 137) {
      const [value, slope] = exactRadial(kernel, r);
      const curvature = plus(times(slope, 1 / r), times(times(k, k), value));
      const pair = { x: [r, 0], y: ORIGIN, nx: unit(0), ny: unit(0) } as const;
      [value, times(slope, -1), slope, curvature].forEach((exact, index) => {
        const found = entry(kernel, LAYERS[index], pair);
        // Rounding k r turns the phase by this much.
        const bound = 1e-14 + 4e-16 * magnitude(k) * r;
        expect(distance(found, exact)).toBeLessThanOrEqual(bound * magnitude(exact) + 1e-300);
      });
    }
  });

  test('coincident points give exactly 0', () => {
    for (const layer of LAYERS) expect(entry(kernel, layer, { x, y: x, logFactor: 2 })).toEqual({ re: 0, im: 0 });
  });

  test('a log factor adds that multiple of -J0(kr) / 2π', () => {
    for (const r of [1e-9, 0.01, 0.8, 9, 80]) {
      const pair = { x: [r, 0], y: ORIGIN } as const;
      const exact = plus(exactRadial(kernel, r)[0], times(besselJ(0, times(k, r)), -3 / (2 * Math.PI)));
      expect(relativeError(entry(kernel, 'S', { ...pair, logFactor: 3 }), exact)).toBeLessThan(1e-13);
      const slope = plus(exactRadial(kernel, r)[1], times(besselJ(1, times(k, r)), times(k, 3 / (2 * Math.PI))));
      expect(relativeError(entry(kernel, "S'", { ...pair, nx: unit(0), logFactor: 3 }), slope)).toBeLessThan(1e-13);
    }
  });

  test('a zero log factor changes nothing where its coefficient overflows', () => {
    const pair = { x: [1e4, 0], y: ORIGIN } as const;
    for (const layer of LAYERS) {
      expect(distance(entry(kernel, layer, { ...pair, logFactor: 0 }), entry(kernel, layer, pair))).toBe(0);
    }
  });

  test.each(LAYERS)('%s has its stated singularity on a circle', (layer) => {
    const [radius, angle] = [0.7, 1e-4];
    const pair = {
      x: ORIGIN,
      y: [-2 * radius * Math.sin(angle / 2) ** 2, radius * Math.sin(angle)],
      nx: unit(0),
      ny: unit(angle),
    } as const;
    const { pole, log, constant, curvature } = kernel.onCurve!.singularity(layer, 1, 0);
    const principal = plus(times(entry(laplace2d(), "D'", pair), pole), times(log, Math.log(Math.hypot(...pair.y))));
    expect(distance(entry(kernel, layer, pair), plus(principal, plus(constant, curvature / radius)))).toBeLessThan(
      3e-7,
    );
    const coefficient = distance(entry(kernel, layer, { x, y, logFactor: 1 }), entry(kernel, layer, { x, y }));
    expect(kernel.onCurve!.isSmooth(layer)).toBe(coefficient === 0 && pole === 0);
  });
});

test('published values', () => {
  // Abramowitz and Stegun, tables 9.1 and 9.8: J0(1), Y0(1) and e K0(1).
  const pair = { x: [1, 0], y: ORIGIN } as const;
  expect(distance(entry(helmholtz2d(1), 'S', pair), complex(-0.0882569642 / 4, 0.7651976866 / 4))).toBeLessThan(2e-11);
  expect(distance(entry(yukawa2d(1), 'S', pair), 1.1444630798 / (2 * Math.PI * Math.E))).toBeLessThan(2e-11);
});

describe('the far field', () => {
  const places: Vector[] = [
    [0.25, 0.5],
    [-0.5, 0.125],
    [0.75, -0.25],
  ];
  const [charge, dipole, ny] = [complex(1, -2), complex(0.5, 0.3), unit(0.4)];
  const sourcesAt = (shift: number): Sources => ({
    ...pointsFrom(places.map((place) => moved(place, shift, [0, 1]))),
    normal: pointsFrom(places.map(() => ny)).position,
    charge: constantValues(3, charge),
    dipole: constantValues(3, dipole),
  });

  test.each([complex(3), complex(3, 0.2), complex(-3, 0.2)])('is the limit of the field for k = %o', (k) => {
    const kernel = helmholtz2d(k);
    const directions = [0.3, 2, 4].map(unit);
    const pattern = kernel.farField!(pointsFrom(directions).position, sourcesAt(0), workspace);
    directions.forEach((direction, i) => {
      const stripped = (r: number): Complex => {
        const field = places.reduce((sum, y) => {
          const pair = { x: moved(ORIGIN, r, direction), y, ny };
          return plus(sum, plus(times(charge, entry(kernel, 'S', pair)), times(dipole, entry(kernel, 'D', pair))));
        }, complex(0));
        return times(times(field, Math.sqrt(r) * Math.exp(k.im * r)), complex(Math.cos(k.re * r), -Math.sin(k.re * r)));
      };
      // Richardson's extrapolation removes the terms in 1 / r and 1 / r².
      const limit = plus(plus(times(stripped(2000), 8 / 3), times(stripped(1000), -2)), times(stripped(500), 1 / 3));
      expect(relativeError(complex(pattern.re[i], pattern.im![i]), limit)).toBeLessThan(1e-7);
    });
  });

  test('only turns its phase when the sources move far away', () => {
    const directions = pointsFrom([unit(0.3)]).position;
    const [near, far] = [0, 2 ** 30].map((shift) => helmholtz2d(3).farField!(directions, sourcesAt(shift), workspace));
    expect(relativeError(Math.hypot(far.re[0], far.im![0]), Math.hypot(near.re[0], near.im![0]))).toBeLessThan(1e-14);
  });

  test('belongs only to kernels that radiate', () => {
    expect([laplace2d().farField, yukawa2d(1).farField]).toEqual([undefined, undefined]);
  });
});

test('wavenumbers without a decaying or outgoing kernel are refused', () => {
  expect(() => helmholtz2d(NaN)).toThrow(/finite/);
  expect(() => helmholtz2d(0)).toThrow(/no waves/);
  expect(() => helmholtz2d(-2)).toThrow(/incoming/);
  expect(() => helmholtz2d({ re: 2, im: -0.1 })).toThrow(/negative imaginary part/);
  for (const lambda of [0, -1, NaN, Infinity]) expect(() => yukawa2d(lambda)).toThrow(/must be positive/);
});
