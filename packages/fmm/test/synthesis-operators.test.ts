import { pointsFrom } from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { complex, type Complex, magnitude, plus, times, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { evaluateConstant } from '../../core/src/expressions/compile.ts';
import { Formula } from '../src/synthesis/formula.ts';
import { transform } from '../src/synthesis/fourier.ts';
import { formulaKernel, greenKernel } from '../src/synthesis/index.ts';
import { factorialOf, indicesUpTo, part, range, unit } from '../src/synthesis/indices.ts';
import { readPde } from '../src/synthesis/pde.ts';
import { constant, constantPair, ONE, type Pair, Tape } from '../src/synthesis/tape.ts';
import { Compression, Taylor } from '../src/synthesis/taylor.ts';

const workspace = Workspace.open({ threads: 1 });
afterAll(() => workspace.release());

const numberOf = ({ re, im }: Pair): Complex => complex(re.factor, im.factor);
const distance = (a: Complex, b: Complex): number => magnitude(plus(a, times(-1, b)));
const monomial = (point: readonly number[], index: number): number =>
  point.reduce((all, x, axis) => all * x ** part(index, axis), 1);

/** By the problem file's own evaluator, which shares no arithmetic with the tapes. */
function valueAt(text: string, [x, y]: readonly number[]): Complex {
  const given = Object.entries({ x, y, r: Math.hypot(x, y) });
  return evaluateConstant(text, new Map(given.map(([name, value]) => [name, complex(value)])));
}

/** In WebAssembly. */
function filledAt(formula: string, point: readonly number[]): Complex {
  const one = { re: Float64Array.of(1) };
  const out = workspace.float64(2);
  const sides = { targets: { ...pointsFrom([point]), value: one }, sources: { ...pointsFrom([[0, 0]]), charge: one } };
  const runs = runsOfMatrix({ rows: 1, columns: 1, stride: 1 });
  formulaKernel({ dimension: 2, formula }).fill({ ...sides, runs, out, complex: true }, workspace);
  return complex(out[0], out[1]);
}

describe('Taylor arithmetic', () => {
  const unary =
    'sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan sinh cosh tanh asin acos atan asinh atanh abs sec';
  const rates = ['3', '3 + 2i', '3 - 2i', '-3 + 2i', '-3 - 2i', '2i', '-2i', '-3 + 0i', '40'];
  test.each([
    ...unary.split(' ').map((name) => [`${name}(x * y + r / 4)`]),
    ['acosh(1 + r)', 'cbrt(x - 2)', 'asinh(x - 2)', 'atan2(y, -x)', 'r^x', 'r^-2.3', 'x^-3 * y^7', 'hypot(x, 2 y)'],
    ['sqrt((x - 2)^2)', 'log(r^2) / r^3', 'exp((2 + 3i) r) / (x + i y)', 'log(x + i y)', 'sqrt(-x + i y)'],
    ['max(x, y)^2 + floor(3 r) + ceil(x) * sign(-y) + (x == y) + (r < 1 ? x : y)'],
    ...['besselj', 'bessely', 'besseli', 'besselk', 'hankel1', 'hankel2'].map((name) =>
      rates.map((rate, index) => `${name}(${[1, -3, 0, 6][index % 4]}, (${rate}) * r)`),
    ),
  ])('the series of %s sums to the function', (...formulas) => {
    const [point, step] = [
      [0.62, 0.41],
      [0.012, -0.016],
    ];
    for (const text of formulas) {
      const derivative = new Formula(text, 2).at(point);
      const sum = indicesUpTo(2, 14).reduce(
        (all, index) => plus(all, times(monomial(step, index) / factorialOf(index), derivative(index))),
        complex(0),
      );
      const exact = valueAt(
        text,
        point.map((x, axis) => x + step[axis]),
      );
      expect(distance(sum, exact) / magnitude(exact), text).toBeLessThan(1e-12);
      expect(distance(filledAt(text, point), valueAt(text, point)) / magnitude(exact), text).toBeLessThan(1e-12);
    }
  });

  test('derivatives of log r keep their digits at order 60', () => {
    const derivative = new Formula('log(r)', 2).at([0.6, 0.8]);
    const angle = Math.atan2(0.8, 0.6);
    for (const [n, m] of [
      [60, 0],
      [59, 1],
    ]) {
      const exact = -Math.cos((m * Math.PI) / 2 - 60 * angle);
      expect(derivative(n + m * unit(1)).re / factorialOf(59)).toBeCloseTo(exact, 12);
    }
  });

  test.each(['log(x - 1)', 'sqrt(-r)', 'besselk(0, -r)', 'besselk(0, x - 1)'])('%s is not a number', (formula) =>
    expect(filledAt(formula, [0.6, 0.4]).re).toBeNaN(),
  );
});

describe('compression', () => {
  // Each with a k for which exp(k·x) is a solution.
  const cases = [
    ['u_xx + u_yy + u_zz - 0.5 u', [0.3, 0.4, 0.5]],
    ['u_xy + u_z - 0.62 u', [0.3, 0.4, 0.5]],
    ['u_xyz - 2 u_xxz + 0.1 u_x', [0.3, 0.4, 0.5]],
    ['u_y = u_xx', [0.5, 0.25]],
    ['Δ(Δ - 0.25) u', [0.3, 0.4]],
    ['(1 + 4i) u_x - (0.75 + 3i) u_y', [0.3, 0.4]],
  ] as const;
  const taylorOf = (pde: string, dimension: number): [Taylor, Compression] => {
    const compression = new Compression(dimension, readPde(pde, dimension));
    return [new Taylor(new Tape(), compression, ONE), compression];
  };

  test.each(cases)('%s rebuilds every derivative of an exponential, and shifts them', (pde, k) => {
    const [taylor] = taylorOf(pde, k.length);
    const stored = (index: number): Pair => constantPair(complex(monomial(k, index)));
    const all = taylor.decompress(stored);
    const shift = k.map((_, axis) => 0.1 * (axis + 1));
    const shifted = taylor.shiftLocal(stored, shift.map(constant), 14);
    const growth = Math.exp(shift.reduce((sum, h, axis) => sum + h * k[axis], 0));
    for (const index of indicesUpTo(k.length, 8)) expect(numberOf(all(index)).re).toBeCloseTo(monomial(k, index), 13);
    for (const index of indicesUpTo(k.length, 3))
      expect(numberOf(shifted(index)).re).toBeCloseTo(growth * monomial(k, index), 13);
  });

  test.each(cases)('%s moves a multipole that an exponential cannot tell from its source', (pde, k) => {
    const [taylor] = taylorOf(pde, k.length);
    const vector = fc.array(
      fc.integer({ min: -100, max: 100 }).map((n) => n / 400),
      { minLength: k.length, maxLength: k.length },
    );
    const property = fc.property(vector, vector, (first, second) => {
      const formed = taylor.formMultipole(taylor.pointSource(constantPair(complex(1))), first.map(constant), 14);
      const moved = [...taylor.shiftMultipole(formed, second.map(constant), 14)];
      const seen = moved.reduce(
        (sum, [index, moment]) => plus(sum, times(monomial(k, index), numberOf(moment))),
        complex(0),
      );
      const exact = Math.exp(first.reduce((sum, h, axis) => sum + (h + second[axis]) * k[axis], 0));
      expect(distance(seen, complex(exact))).toBeLessThan(1e-13);
    });
    fc.assert(property, { seed: 1, numRuns: 3 });
  });

  test.each([1, 6, 35, 36])('the transform of length %i is the discrete Fourier transform', (length) => {
    const spectrum = transform(new Tape(), (j) => constantPair(complex(Math.sin(j * j), j)), [length], -1, [0]);
    for (const k of range(length)) {
      const turn = (j: number): Complex =>
        complex(Math.cos((2 * Math.PI * j * k) / length), -Math.sin((2 * Math.PI * j * k) / length));
      const exact = range(length).reduce(
        (sum, j) => plus(sum, times(complex(Math.sin(j * j), j), turn(j))),
        complex(0),
      );
      expect(distance(numberOf(spectrum(k)), exact)).toBeLessThan(1e-11);
    }
  });
});

describe('the PDE', () => {
  test.each([
    'Δ^2 u',
    'Δ²u = 0',
    'lap(lap(u))',
    'ΔΔu',
    '∇²∇²u',
    'u_xxxx + 2 u_{xxyy} + uyyyy',
    'laplacian(u_xx) = -laplacian(u_yy)',
  ])('%s is the biharmonic equation', (text) => {
    const terms = [
      [4, 1],
      [2 + 2 * unit(1), 2],
      [4 * unit(1), 1],
    ] as const;
    expect(readPde(text, 2)).toEqual(new Map(terms.map(([index, weight]) => [index, complex(weight)])));
  });

  test.each([
    ['log(r)', 'u_xx + 2 u_yy', /residual is 0\.\d+/],
    ['besselk(0, 1e-9 r)', 'Δu', /residual/],
    ['hankel1(0, 1e9 r)', 'Δu + 1.000001e18 u', /residual/],
    ['log(r)', 'u_x * u_y', /not linear/],
    ['log(r)', 'x u_x', /varies in space/],
    ['log(r)', 'Δu = 1', /term without u/],
    ['log(r)', 'u_zz', /plane/],
    ['log(r)', 'u_xx - u_xx', /no derivative/],
    ['log(r)', 'sin(u)', /not a sum of derivatives/],
    ['1 / z', undefined, /"z".*not known/],
    ['besselj(0, x + i y)', undefined, /constant times a real/],
  ])('%s with %s is refused', (formula, pde, message) =>
    expect(() => formulaKernel({ dimension: 2, formula, pde })).toThrow(message),
  );

  test.each([
    ['besselk(0, r) + log(r)', 'Δ(Δ - 1) u'],
    ['log((x - 1)^2 + y^2) - log((x + 1)^2 + y^2)', 'Δu'],
    ['exp(x) * besselk(0, r)', 'Δu - 2 u_x'],
  ])('rounding in %s does not refuse %s', (formula, pde) =>
    expect(formulaKernel({ dimension: 2, formula, pde }).expansions).toBeDefined(),
  );

  test("a Green's function must have the strength and the form that boundary equations assume", () => {
    expect(() => greenKernel({ formula: 'log(r) / pi', pde: 'Δu' })).toThrow('strength -2,');
    expect(() => greenKernel({ formula: '-i hankel2(0, r) / 4', pde: 'Δu + u' })).toThrow('is not the field');
    expect(() => greenKernel({ formula: 'r^2 log(r)', pde: 'Δ^2 u' })).toThrow('not div(A grad u)');
  });
});
