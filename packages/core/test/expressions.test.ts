import fc from 'fast-check';
import * as mathjs from 'mathjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { dataFromFunction, parametricFromFunction } from '../src/expressions/callbacks.ts';
import { compileData, compileParametric, evaluateConstant } from '../src/expressions/compile.ts';
import { loadParser } from '../src/expressions/syntax.ts';
import { type Data, pointsFrom } from '../src/index.ts';
import { LIMITS } from '../src/internal.ts';
import { refusalOf, SEEDED, succeedsOrRefuses } from './reader-fixtures.ts';

const parameters = new Map(Object.entries({ k: { re: 3, im: 0 }, R: { re: 2, im: 0 }, w: { re: 1, im: -2 } }));
const KEY = ['bodies', 0, 'boundary', 'value'];
const constant = (text: string): { re: number; im: number } => evaluateConstant(text, parameters);
const data = (text: string): Data => compileData(text, parameters, KEY).data;
const distance = (a: { re: number; im: number }, re: number, im = 0): number =>
  Math.hypot(a.re - re, a.im - im) / Math.max(1, Math.hypot(re, im));

beforeAll(loadParser);

describe('constants', () => {
  test.each<[string, number, number?]>([
    ['2 * pi', 2 * Math.PI],
    ['2 pi', 2 * Math.PI],
    ['2π', 2 * Math.PI],
    ['π/2', Math.PI / 2],
    ['TAU', 2 * Math.PI],
    ['30 deg', Math.PI / 6],
    ['−30°', -Math.PI / 6],
    ['45/2 Degrees', Math.PI / 8],
    ['1.5 rad', 1.5],
    ['6 + 0.5i', 6, 0.5],
    ['(6+0.5j)', 6, 0.5],
    ['1E-3', 1e-3],
    ['1.0D-3', 1e-3],
    ['2 * 1.5d2', 300],
    ['2**3**2', 512],
    ['-2^2', -4],
    ['2 × 10⁻³', 0.002],
    ['SIN(PI / 6)', 0.5],
    ['ln(e) + log(8, 2)', 4],
    ['k R', 6],
    ['w^2', -3, -4],
    ['w^-2', -3 / 25, 4 / 25],
    ['i^i', Math.exp(-Math.PI / 2)],
    ['sqrt(-4 + 0i)', 0, 2],
    ['sqrt(-(4 + 0i))', 0, 2],
    ['arg(-1)', Math.PI],
    ['(0i)^0.5', 0],
    ['1e200i / (1e200 + 1e200i)', 0.5, 0.5],
    ['tan(1 + 800i)', 0, 1],
    ['mod(-1, 3) + 7 mod 4', 5],
    ['min(3, 1, 2) + max(3, 5, 4) + hypot(2, 3, 6)', 13],
    ['floor(-1.5) * ceil(1.2) * sign(-3)', 4],
    ['1 < 2 <= 2 ? 5 : 6', 5],
    ['k > 4 or not (k != 3) ? 1 : sqrt(-1)', 1],
    ['1 > 0 xor 2 >= 2', 0],
    // Abramowitz and Stegun, tables 9.1 and 9.8.
    ['besselj(0, 1)', 0.765197686557967],
    ['hankel1(1, 1)', 0.440050585744934, -0.781212821300289],
    ['besselj(2, 3) * bessely(1, 3) - besselj(1, 3) * bessely(2, 3)', 2 / (3 * Math.PI)],
    ['w * (besseli(0, w) * besselk(1, w) + besseli(1, w) * besselk(0, w))', 1],
  ])('%s', (text, re, im) => {
    expect(distance(constant(text), re, im)).toBeLessThan(4e-15);
  });

  test.each<[string, RegExp, RegExp?]>([
    ['wobble * 2', /"wobble"/, /parameters/],
    ['2 mm', /"mm"/, /unit/],
    ['r', /"r"/, /Did you mean "R"/],
    ['K', /"K"/, /Did you mean "k"/],
    ['x', /"x" .* not known/],
    ['sinn(1)', /not a known function/, /"sinh?"/],
    ['k(1 + 2)', /not a known function/, /k \* \(/],
    ['sin 2', /no argument/],
    ['atan2(1)', /takes 2 arguments/],
    ['sqrt(-2)', /takes sqrt of -2/, /0i/],
    ['log(0)', /takes log of 0/],
    ['(-8)^(1/3)', /negative number -8/, /cbrt/],
    ['1 / (k - 3)', /divides by zero/],
    ['0 / (k - 3)', /divides by zero/],
    ['exp(1000)', /overflows/],
    ['max(1, sqrt(-1))', /takes sqrt/],
    ['sqrt(-1) > 0 ? 1 : 2', /takes sqrt/],
    ['bessely(0, -1)', /bessely is infinite or not real at -1/],
    ['besselj(0.5, 1)', /whole number/],
    ['1e999', /not a finite number/],
    ['w < 1', /needs real numbers/],
    ['1/2pi', /ambiguous/],
    ['k / 2 pi', /ambiguous/],
    ['e^2i', /ambiguous/],
    ['1,5', /decimals or thousands/],
    ['1 000', /space/],
    ['1.2.3', /cannot be read/],
    ['2 * 1 000', /space/],
    ['-1 000', /space/],
    ['2^1 000', /space/],
    ['2 k 1 000', /space/],
    ['2 +', /ends too early/],
    ['sin(1', /brackets/],
    ['5%', /"%"/, /mod/],
    ['3!', /not supported/],
    ['', /empty/],
  ])('%s is refused', async (text, cause, mend = /./) => {
    const error = await refusalOf(() => constant(text));
    expect(error.message).toMatch(cause);
    expect(error.mend).toMatch(mend);
  });

  test.each([
    'constructor',
    'toString(1)',
    '__proto__',
    'pi.constructor',
    'k = 2',
    'f(a) = a',
    'evaluate(1)',
    '"1"',
    '[1]',
    '1:3',
    '1; 2',
    'true',
  ])('nothing but formulas gets through: %s', async (text) => {
    expect((await refusalOf(() => constant(text))).name).toBe('InputError');
  });

  test('a long sum is read, and what passes the limits is refused', async () => {
    expect(constant(Array(20_000).fill('1').join('+')).re).toBe(20_000);
    const depth = LIMITS.expressionNesting;
    expect(constant('(1+2*'.repeat(depth) + '0' + ')'.repeat(depth)).re).toBe(2 ** depth);
    expect((await refusalOf(() => constant('1+'.repeat(LIMITS.expressionLength) + '1'))).message).toMatch(/limit/);
    for (const text of [
      '('.repeat(5000) + '1' + ')'.repeat(5000),
      '-'.repeat(40_000) + '1',
      '1^'.repeat(20_000) + '1',
      '1^'.repeat(500) + '1',
    ]) {
      expect((await refusalOf(() => constant(text))).message).toMatch(/nested/);
    }
  });

  const part = fc.double({ min: 0.05, max: 3, noNaN: true }).chain((size) => fc.constantFrom(size, -size));
  const names =
    'exp log log10 log2 sqrt sin cos tan sec csc cot sinh cosh tanh sech csch coth asin acos atan asinh acosh atanh';
  test.each(names.split(' '))('%s of a complex number agrees with mathjs', (name) => {
    fc.assert(
      fc.property(part, part, (re, im) => {
        const text = `${name}(${re} + ${im}i)`;
        const expected = mathjs.evaluate(text) as mathjs.Complex;
        expect(distance(constant(text), expected.re, expected.im)).toBeLessThan(1e-12);
      }),
      { ...SEEDED, numRuns: 40 },
    );
  });

  test('any text gives a finite value or a refusal', async () => {
    const token = fc.constantFrom(
      ...'1 2.5 1e-3 0 0x1 k w i pi deg sin log atan2 besselj ( ( ) ) + - * / ^ , ? : < == and mod . ! = to ?? ?. π ²'.split(
        ' ',
      ),
      ' ',
    );
    const texts = fc.oneof(
      fc.array(token, { maxLength: 9 }).map((tokens) => tokens.join('')),
      fc.string({ unit: 'binary' }),
    );
    const check = (text: string): void => expect(Number.isFinite(constant(text).re + constant(text).im)).toBe(true);
    await fc.assert(
      fc.asyncProperty(texts, (text) => succeedsOrRefuses(() => check(text))),
      { ...SEEDED, numRuns: 2000 },
    );
  });
});

/** Smooth and finite for every real t. */
const { smooth } = fc.letrec<{ smooth: string }>((tie) => ({
  smooth: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom('t', 't', '0.7', '2'),
    fc.tuple(tie('smooth'), fc.constantFrom('+', '-', '*'), tie('smooth')).map(([a, op, b]) => `(${a} ${op} ${b})`),
    fc.tuple(tie('smooth'), tie('smooth')).map(([a, b]) => `(${a} / (2 + cos(${b})))`),
    fc
      .tuple(
        fc.constantFrom(
          ...[
            'sin(@)',
            'cos(@)',
            'atan(@)',
            'tanh(@)',
            'asinh(@)',
            'exp(sin(@))',
            'sinh(cos(@))',
            'cosh(sin(@))',
            'tan(sin(@))',
          ],
          ...[
            'sqrt(1 + (@)^2)',
            'log(2 + sin(@))',
            'log10(2 + sin(@))',
            'cbrt(2 + sin(@))',
            '(2 + sin(@))^t',
            'sin(@)^3',
            'sin(@)^5',
          ],
          ...['asin(sin(@) / 2)', 'acos(sin(@) / 2)', 'atanh(sin(@) / 2)', 'acosh(3 + sin(@))', 'abs(sin(@) - 2)'],
        ),
        tie('smooth'),
      )
      .map(([form, inner]) => form.replace('@', inner)),
  ),
}));

describe('curves', () => {
  const at = (text: string, t: number): number[] => {
    const { value, first, second } = compileParametric(text, parameters, KEY)(Float64Array.of(t));
    return [value[0], first[0], second[0]];
  };
  const expectClose = (found: number[], expected: number[], bound = 1e-13): void =>
    found.forEach((value, k) =>
      expect(Math.abs(value - expected[k])).toBeLessThan(bound * (1 + Math.abs(expected[k]))),
    );

  test("derivatives agree with mathjs's symbolic ones", () => {
    fc.assert(
      fc.property(
        smooth.filter((text) => text.length < 60),
        fc.integer({ min: -20, max: 20 }),
        (text, tenths) => {
          const first = mathjs.derivative(text, 't', { simplify: false });
          const second = mathjs.derivative(first, 't', { simplify: false });
          const t = tenths / 10 + 0.01;
          expectClose(
            at(text, t),
            [mathjs.parse(text), first, second].map((node) => node.evaluate({ t }) as number),
            1e-11,
          );
        },
      ),
      { ...SEEDED, numRuns: 120 },
    );
  });

  test.each([
    ['re(exp(i t) + 0.3 exp(-2i t))', 'cos(t) + 0.3 cos(2t)'],
    ['im(sqrt(4 exp(i t)))', '2 sin(t / 2)'],
    ['re(sqrt(-4 exp(i t)))', '2 sin(t / 2)'],
    ['atan2(t^2, 1) + hypot(t, 2)', 'atan(t^2) + sqrt(t^2 + 4)'],
    ['expm1(t) + log1p(t) + log2(t)', 'exp(t) - 1 + log(1 + t) + log(t) / log(2)'],
    ['t < 1 ? t^3 : sqrt(-t)', 't * t * t'],
    ['max(t^2, 0.1) + mod(t + 5, 1) + floor(t)', 't^2 + t'],
    ['t * (besselj(1, t) * bessely(0, t) - besselj(0, t) * bessely(1, t))', '2 / pi'],
    ['t * (besseli(0, t) * besselk(1, t) + besseli(1, t) * besselk(0, t))', '1'],
    ['re(besselj(2, i t)) + im(hankel1(0, t))', 'bessely(0, t) - besseli(2, t)'],
    ['COS(T)', 'cos(t)'],
  ])('%s has the derivatives of %s', (text, same) => expectClose(at(text, 0.7), at(same, 0.7)));

  test("besselj satisfies Bessel's equation", () => {
    const [f, first, second] = at('besselj(3, t)', 2);
    expect(4 * second + 2 * first + (4 - 9) * f).toBeCloseTo(0, 14);
  });

  test('powers and steps are differentiable where their formulas are singular', () => {
    expect(at('t^2 + t^5 + t^1', 0)).toEqual([0, 1, 2]);
    expect(at('abs(-t)', 0)).toEqual([0, 1, 0]);
    expectClose(at('tanh(1000 t)', 2), [1, 0, 0]);
  });

  test('a fault names the key and the parameter', async () => {
    const error = await refusalOf(() => at('sqrt(t)', 0));
    expect(error).toMatchObject({ key: KEY, message: expect.stringMatching(/The derivative of .* at t = 0/) });
    expect((await refusalOf(() => at('exp(i t)', 0))).message).toMatch(/complex/);

    expect((await refusalOf(() => at('cos(t / T)', 0))).message).toMatch(/both t and T/);
  });

  test.each<[string, (t: number) => number, number, number]>([
    ['cos(t) + 0.65 cos(2t) - 0.65', (t) => Math.cos(t) + 0.65 * Math.cos(2 * t) - 0.65, 0, 2 * Math.PI],
    ['(1 + 0.8 cos(65t)) * sin(t)', (t) => (1 + 0.8 * Math.cos(65 * t)) * Math.sin(t), 0, 2 * Math.PI],
    ['1e-9 * exp(t)', (t) => 1e-9 * Math.exp(t), -3, 3],
    ['1 / (1 + 100 t^2)', (t) => 1 / (1 + 100 * t * t), -1, 1],
    ['log(t)', Math.log, 0.5, 2],
    ['sin(1e6 t)', (t) => Math.sin(1e6 * t), 0, 1e-5],
  ])('a function for %s is differentiated nearly as well', (text, callback, low, high) => {
    const t = Float64Array.from({ length: 201 }, (_, i) => low + ((high - low) * i) / 200);
    const [exact, found] = [compileParametric(text, parameters, KEY)(t), parametricFromFunction(callback, KEY)(t)];
    for (const [name, bound] of [
      ['first', 1e-12],
      ['second', 5e-11],
    ] as const) {
      const error = Math.max(...found[name].map((value, i) => Math.abs(value - exact[name][i])));
      expect(error / Math.max(...exact[name].map(Math.abs))).toBeLessThan(bound);
    }
  });

  test('a function is refused at a kink', async () => {
    const kinked = parametricFromFunction((t) => Math.abs(t - 1), KEY);
    expect(kinked(Float64Array.of(2)).first[0]).toBeCloseTo(1, 12);
    expect((await refusalOf(() => kinked(Float64Array.of(1)))).message).toMatch(/not smooth near t = 1/);
  });
});

describe('data', () => {
  const count = 1300;
  const axis = (f: (i: number) => number): Float64Array => Float64Array.from({ length: count }, (_, i) => f(i));
  const [x, y] = [axis((i) => i / 100 - 3), axis((i) => Math.cos(i))];
  const points = { count, position: [x, y], normal: [axis(Math.sin), axis(Math.cos)] };

  test('is computed over whole arrays, in real arithmetic where it can be', () => {
    const wave = data('nx * exp(i k * (x + y))').sample(points);
    x.forEach((_, i) => {
      expect(wave.re[i]).toBeCloseTo(Math.sin(i) * Math.cos(3 * (x[i] + y[i])), 14);
      expect(wave.im?.[i]).toBeCloseTo(Math.sin(i) * Math.sin(3 * (x[i] + y[i])), 14);
    });
    expect(data('abs(x + i y)').complex).toBe(false);
    expect(data('x > 0 ? log(x) : y').sample(points)).toEqual({ re: x.map((at, i) => (at > 0 ? Math.log(at) : y[i])) });
    expect(data('k + 2i').constant).toEqual({ re: 3, im: 2 });
    expect(data('x').constant).toBeUndefined();
  });

  test('agrees with mathjs on random formulas', () => {
    fc.assert(
      fc.property(smooth, (form) => {
        const text = form.replace(/\bt\b/g, '(x * y)');
        const expected = mathjs.evaluate(text, { x: x[777], y: y[777] }) as number;
        expect(distance({ re: data(text).sample(points).re[777], im: 0 }, expected)).toBeLessThan(1e-11);
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });

  test('adds the residue', () => {
    const residue = [Float64Array.of(0.25), Float64Array.of(0)];
    expect(data('x').sample({ ...pointsFrom([[1, 2]]), residue }).re[0]).toBe(1.25);
  });

  test('a fault names the key and the point', async () => {
    const error = await refusalOf(() => data('1 + sqrt(9 - x)').sample(points));
    expect(error.key).toEqual(KEY);
    expect(error.message).toMatch(/at \(9\.01, .*sqrt of -0\.01/);
    expect((await refusalOf(() => data('nx').sample(pointsFrom([[1, 2]])))).message).toMatch(/no normal/);
  });

  test('may be a function', async () => {
    expect(dataFromFunction(({ x, ny }) => x * ny, KEY).sample(points)).toEqual(data('x * ny').sample(points));
    expect(dataFromFunction(({ x, y }) => ({ re: x, im: y }), KEY).sample(points)).toEqual({ re: x, im: y });
    const error = await refusalOf(() => dataFromFunction(({ x }) => Math.sqrt(x), KEY).sample(points));
    expect(error).toMatchObject({ key: KEY, message: 'The function returned NaN at (-3, 1).' });
    const mixed = dataFromFunction(({ x }) => (x < 5 ? x : { re: 0, im: 1 }), KEY);
    expect((await refusalOf(() => mixed.sample(points))).message).toMatch(/complex number at \(5,/);
  });
});
