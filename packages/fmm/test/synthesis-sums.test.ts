import { type Kernel, largest, type Values } from '@huygens/core';
import { complex, type Scalar } from '@huygens/numerics';
import { expect, test } from 'vitest';
import { fastSum, type SumOptions, type SumStrengths } from '../src/index.ts';
import { taylorExpansions } from '../src/synthesis/expansions.ts';
import { formulaKernel, type KernelFormula } from '../src/synthesis/index.ts';
import { define } from '../src/synthesis/kernel.ts';
import { Operators } from '../src/synthesis/operators.ts';

const CHECKED = 60;

function randoms(count: number, seed: number): Float64Array {
  return Float64Array.from({ length: count }, () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5);
}

/** Half are spread, a quarter crowd the centre, which is a corner of every box there, and some of those coincide. */
function pointsIn(dimension: number, count: number, size: number): Float64Array[] {
  return Array.from({ length: dimension }, (_, axis) =>
    randoms(count, 1234567 * (axis + 1)).map((x, i) => size * (i % 4 > 0 ? x : i % 40 > 0 ? x / 50 : 0.001)),
  );
}

/** With a record of the level from which it uses expansions. */
function watched(kernel: Kernel): { kernel: Kernel; topLevel: () => number } {
  const expansions = kernel.expansions!;
  let top = NaN;
  const fit: typeof expansions.fit = (job, layout, ...rest) => {
    const fitted = expansions.fit(job, layout, ...rest);
    top = fitted.topLevel < layout.tree.levelStart.length - 1 ? fitted.topLevel : Infinity;
    return fitted;
  };
  return { kernel: { ...kernel, expansions: { ...expansions, fit } }, topLevel: () => top };
}

function relativeError(ours: Values, exact: (target: number) => Scalar): number {
  const errors = Array.from({ length: CHECKED }, (_, i) => {
    const { re, im } = complex(exact(i));
    return Math.hypot(ours.re[i] - re, (ours.im?.[i] ?? 0) - im);
  });
  return Math.max(...errors) / largest(ours);
}

const hypot = Math.hypot;
type Case = [KernelFormula, (...place: number[]) => Scalar, tolerance: number, topLevel: number, size?: number];

test.each<Case>([
  [{ dimension: 2, formula: 'log(r)', pde: 'Δu' }, (x, y) => Math.log(hypot(x, y)), 1e-13, 2, 1e-9],
  [
    { dimension: 2, formula: 'r^2 log(r)', pde: 'Δ^2 u' },
    (x, y) => (x * x + y * y) * Math.log(hypot(x, y)),
    1e-7,
    2,
    1e9,
  ],
  [
    { dimension: 2, formula: 'log(x^2/9 + y^2)', pde: '9 u_xx + u_yy' },
    (x, y) => Math.log((x * x) / 9 + y * y),
    1e-6,
    2,
  ],
  [
    { dimension: 2, formula: '1/(x + i y)', pde: 'u_x + i u_y' },
    (x, y) => complex(x / (x * x + y * y), -y / (x * x + y * y)),
    1e-8,
    2,
  ],
  [{ dimension: 2, formula: 'exp(x) + sin(3y)', pde: 'u_xy' }, (x, y) => Math.exp(x) + Math.sin(3 * y), 1e-10, 2],
  [{ dimension: 2, formula: 'exp(6 r)' }, (x, y) => Math.exp(6 * hypot(x, y)), 1e-6, 2],
  [{ dimension: 2, formula: 'exp(-(40 r)^2)' }, (x, y) => Math.exp(-1600 * (x * x + y * y)), 1e-6, 5],
  [{ dimension: 2, formula: 'cos(200 r)' }, (x, y) => Math.cos(200 * hypot(x, y)), 1e-4, 6],
  [{ dimension: 2, formula: 'max(0, 1 - 5 r)^2' }, (x, y) => Math.max(0, 1 - 5 * hypot(x, y)) ** 2, 1e-9, Infinity],
  [{ dimension: 2, formula: 'sqrt((r - 0.5)^2)' }, (x, y) => Math.abs(hypot(x, y) - 0.5), 1e-4, Infinity],
  [
    { dimension: 3, formula: 'exp(-2 r) / r', pde: 'Δu = 4 u' },
    (...x) => Math.exp(-2 * hypot(...x)) / hypot(...x),
    1e-5,
    2,
  ],
  [{ dimension: 3, formula: 'x y / r' }, (x, y, z) => (x * y) / hypot(x, y, z), 1e-3, 2],
])('%j meets its tolerance', async (given, green, tolerance, expectedTop, size = 1) => {
  const count = 1500;
  const sources = pointsIn(given.dimension, count, size);
  const charges = randoms(count, 99991);
  const { kernel, topLevel } = watched(formulaKernel(given));
  const { value } = await fastSum(kernel, { sources, charges, tolerance, threads: 1 });
  const exact = (i: number): Scalar => {
    let [re, im] = [0, 0];
    for (let j = 0; j < count; j++) {
      const place = sources.map((x) => x[i] - x[j]);
      const term = place.some((x) => x !== 0) ? complex(green(...place)) : complex(0);
      [re, im] = [re + charges[j] * term.re, im + charges[j] * term.im];
    }
    return { re, im };
  };
  expect(relativeError(value, exact)).toBeLessThan(tolerance);
  expect(topLevel()).toBe(expectedTop);
});

test('a kernel whose parts cancel in small boxes keeps its expansions at a high order', async () => {
  const { kernel, topLevel } = watched(
    formulaKernel({ dimension: 2, formula: 'besselk(0, 3 r) + log(r)', pde: 'Δ(Δ - 9) u' }),
  );
  await fastSum(kernel, {
    sources: pointsIn(2, 600, 1),
    charges: randoms(600, 7),
    gradient: true,
    tolerance: 1e-8,
    threads: 1,
  });
  expect(topLevel()).toBe(2);
});

test('dipoles and gradients in 3D are the derivatives of the kernel', async () => {
  const count = 1200;
  const [sources, targets] = [pointsIn(3, count, 1), pointsIn(3, 600, 0.9)];
  const directions = [1, 2, 3].map((seed) => randoms(count, 7654321 * seed));
  const dipoles = randoms(count, 424243);
  const kernel = formulaKernel({ dimension: 3, formula: 'r', pde: 'Δ^2 u' });
  const options = { sources, targets, directions, dipoles, gradient: true, tolerance: 1e-4, threads: 1 };
  const { value, gradient } = await fastSum(kernel, options);
  const exact = (i: number, axis?: number): number =>
    dipoles.reduce((sum, strength, j) => {
      const place = sources.map((x, a) => targets[a][i] - x[j]);
      const r = hypot(...place);
      const along = place.reduce((dot, x, a) => dot + x * directions[a][j], 0);
      return (
        sum - strength * (axis === undefined ? along / r : directions[axis][j] / r - (along * place[axis]) / r ** 3)
      );
    }, 0);
  expect(relativeError(value, exact)).toBeLessThan(1e-4);
  gradient!.forEach((component, axis) => expect(relativeError(component, (i) => exact(i, axis))).toBeLessThan(1e-4));
});

test.each<KernelFormula>([
  { dimension: 2, formula: 'r^2 log(r)', pde: 'Δ^2 u' },
  { dimension: 2, formula: 'exp(i r) / r' },
  { dimension: 3, formula: '1 / r', pde: 'Δu' },
])('spectra give the correlations of %j', async (given) => {
  const options: SumOptions & SumStrengths = {
    sources: pointsIn(given.dimension, 400, 1),
    charges: randoms(400, 5),
    threads: 1,
  };
  const operators = new Operators(define(given));
  const rules = { leafSize: 20, separation: 1, overhang: 0, fewPoints: 4, deepestDrop: Infinity };
  const sumAt = async (scale?: number): Promise<Values> => {
    const expansions = taylorExpansions(operators, 0, { order: 5, scale, rules });
    return (await fastSum({ ...formulaKernel(given), expansions }, options)).value;
  };
  const [direct, spectral] = [await sumAt(), await sumAt(0.8)];
  const error = relativeError(spectral, (i) => complex(direct.re[i], direct.im?.[i]));
  expect(error).toBeLessThan(1e-12);
  expect(error).toBeGreaterThan(0);
});
