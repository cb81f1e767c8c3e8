import type { Complex } from '@huygens/numerics';
import type { KeyPath } from '../errors.ts';
import { evaluateConstant } from '../expressions/compile.ts';
import { placeUnder } from '../registry/faults.ts';
import type { Range } from '../registry/fields.ts';
import { refusal, subject, wrongValue } from './refusals.ts';
import type { Scope } from './scope.ts';
import { describeValue, isMap } from './wording.ts';

/** A number, a constant expression, or `{ re, im }`. */
export function readComplex(input: unknown, key: KeyPath, scope: Scope, expected: string): Complex {
  if (typeof input === 'number' && Number.isFinite(input)) return { re: input, im: 0 };
  if (typeof input === 'string') {
    try {
      return evaluateConstant(input, scope.parameters);
    } catch (error) {
      throw placeUnder(error, key);
    }
  }
  const names = isMap(input) ? Object.keys(input) : [];
  const parts = names.map((name) => name.toLowerCase());
  if (!isMap(input) || !['re', 'im', 'im,re'].includes(parts.toSorted().join())) throw wrongValue(key, expected, input);
  const part = (name: string): number => {
    if (!parts.includes(name)) return 0;
    const value = input[names[parts.indexOf(name)]];
    if (isMap(value)) throw wrongValue([...key, name], 'a number', value);
    return readReal(value, [...key, name], scope);
  };
  return { re: part('re'), im: part('im') };
}

export function describeRange(noun: string, { min, max, above, below }: Range = {}): string {
  if (min !== undefined && max !== undefined) return `${noun} from ${min} to ${max}`;
  const bounds = Object.entries({ 'of at least': min, above, 'of at most': max, below })
    .filter(([, limit]) => limit !== undefined)
    .map(([words, limit]) => `${words} ${limit}`);
  return `${noun} ${bounds.join(' and ')}`.trim();
}

function checkRange(value: number, input: unknown, key: KeyPath, noun: string, range: Range, fits = true): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = range;
  if (fits && value >= min && value <= max && value > above && value < below) return value;
  const shown = typeof input === 'string' ? `${describeValue(input)}, which is ${value}` : value;
  throw refusal(key, `${subject(key)} cannot be ${shown}.`, `Give it ${describeRange(noun, range)}.`);
}

/** What rounding may leave of an imaginary part, as in exp(i pi), or of a fraction, as in 0.1 * 30. */
const ROUNDING = 4 * Number.EPSILON;

export function readReal(input: unknown, key: KeyPath, scope: Scope, range?: Range): number {
  const { re, im } = readComplex(input, key, scope, 'a number');
  if (Math.abs(im) > ROUNDING * Math.abs(re)) {
    throw refusal(key, `${subject(key)} must be real, and it has the imaginary part ${im}.`, 'Give it a real number.');
  }
  return range ? checkRange(re, input, key, 'a number', range) : re;
}

export function readInteger(input: unknown, key: KeyPath, scope: Scope, range: Range = {}): number {
  const real = readReal(input, key, scope);
  const whole = Math.round(real);
  const value = Math.abs(real - whole) <= ROUNDING * Math.abs(whole) ? whole + 0 : real;
  return checkRange(value, input, key, 'a whole number', range, Number.isSafeInteger(value));
}
