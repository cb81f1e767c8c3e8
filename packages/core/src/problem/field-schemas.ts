// The schemas that providers build their options from. They hold no state, so one set serves every problem.
import type { Complex } from '@huygens/numerics';
import { z, type ZodType } from 'zod';
import type { Json } from '../contracts/context.ts';
import type { Data } from '../contracts/physics.ts';
import type { KeyPath } from '../errors.ts';
import {
  type CurveFunction,
  type DataFunction,
  dataFromFunction,
  parametricFromFunction,
} from '../expressions/callbacks.ts';
import { compileBivariate, compileData, compileParametric } from '../expressions/compile.ts';
import { placeUnder } from '../registry/faults.ts';
import type { Fields, SourceFile } from '../registry/fields.ts';
import { constantData } from '../values.ts';
import { readNamedChoice } from './choice.ts';
import { describeRange, readComplex, readInteger, readReal } from './numbers.ts';
import { ambient, asList, readValue } from './read-value.ts';
import { refusal, subject, wrongValue } from './refusals.ts';
import { sampledData, sampledOptions } from './sampled/data.ts';
import type { Field, Reading } from './schema-parts.ts';
import type { Scope } from './scope.ts';
import { parseTable } from './table.ts';
import { isMap, match } from './wording.ts';

function schemaOf<T>({ read, ...traits }: Field): ZodType<T> {
  const field: Field = {
    ...traits,
    read(input, key, scope) {
      try {
        return read(input, key, scope);
      } catch (error) {
        throw placeUnder(error, key);
      }
    },
  };
  const transform = (input: unknown): T => {
    if (!ambient.place) throw new Error('A field can only be read as part of a problem: use readChoice.');
    return field.read(input, ambient.place.key, ambient.place.scope).value as T;
  };
  return z.transform(Object.assign(transform, { field })) as ZodType<T>;
}

const plain = (value: Json): Reading => ({ value, written: value });
const writeComplex = ({ re, im }: Complex): Json => (im === 0 ? re : { re, im });

const COMPLEX = 'a real or complex number';
const DATA = 'an expression in x, y, z, nx, ny and nz';
const PARAMETRIC = 'an expression in t';
const BIVARIATE = 'an expression in u and v';
const PATH = 'the path of a file';
const LIBRARY = 'the name or path of a shared library';

let sampled: ZodType<Data> | undefined;

/** Data from a file of samples on a grid. */
export function sampledSchema(): ZodType<Data> {
  return (sampled ??= sampledOptions(fields).transform(sampledData));
}

function readData(input: unknown, key: KeyPath, scope: Scope): Reading {
  const { value, written } = readAnyData(input, key, scope);
  return { value: { ...(value as Data), key }, written };
}

function readAnyData(input: unknown, key: KeyPath, scope: Scope): Reading {
  if (isMap(input) && Object.keys(input).some((name) => match(name, ['file', 'origin', 'extent', 'spacing']))) {
    const reading = readValue(sampledSchema(), input, key, scope);
    const { file } = reading.written as { file: string };
    if ((reading.value as Data).breaks!.length === 3) scope.thirdAxis ??= { text: file, name: 'z', key };
    return reading;
  }
  if (typeof input === 'function') return { value: dataFromFunction(input as DataFunction, key), written: undefined };
  if (typeof input !== 'string') {
    const constant = readComplex(input, key, scope, DATA);
    return { value: constantData(constant), written: writeComplex(constant) };
  }
  const { data, variables } = compileData(input, scope.parameters, key);
  const name = variables.find((variable) => variable.endsWith('z'));
  if (name) scope.thirdAxis ??= { text: input, name, key };
  return { value: data, written: input };
}

function readParametric(input: unknown, key: KeyPath, scope: Scope): Reading {
  if (typeof input === 'function')
    return { value: parametricFromFunction(input as CurveFunction, key), written: undefined };
  if (typeof input !== 'string' && !Number.isFinite(input)) throw wrongValue(key, PARAMETRIC, input);
  return { value: compileParametric(String(input), scope.parameters, key), written: input as Json };
}

function readBivariate(input: unknown, key: KeyPath, scope: Scope): Reading {
  if (typeof input !== 'string' && !Number.isFinite(input)) throw wrongValue(key, BIVARIATE, input);
  return { value: compileBivariate(String(input), scope.parameters, key), written: input as Json };
}

function readFile(input: unknown, key: KeyPath, scope: Scope): SourceFile {
  if (typeof input !== 'string' || input.trim() === '') throw wrongValue(key, PATH, input);
  return scope.file(input);
}

function vectorField(length?: number): Field {
  const expected = `a list of ${length ?? '2 or 3'} numbers`;
  const read: Field['read'] = (input, key, scope) => {
    const items = asList(input);
    if (!items) throw wrongValue(key, `${expected}, such as [0, 1${length === 3 ? ', 0' : ''}]`, input);
    if (length === undefined ? items.length < 2 || items.length > 3 : items.length !== length) {
      const hint = items.length > (length ?? 3) ? ' Write decimals with a point.' : '';
      throw refusal(
        key,
        `${subject(key)} has ${items.length} ${items.length === 1 ? 'entry' : 'entries'}.`,
        `Give it ${expected}.${hint}`,
      );
    }
    const value = Array.from(items, (item, i) =>
      Number.isFinite(item) ? (item as number) : readReal(item, [...key, i], scope),
    );
    return { value, written: [...value] };
  };
  return { kind: 'vector', expected, length, read };
}

export const fields: Fields = {
  real: (range) =>
    schemaOf({
      kind: 'real',
      expected: describeRange('a number', range),
      range,
      read: (input, key, scope) => plain(readReal(input, key, scope, range)),
    }),
  integer: (range) =>
    schemaOf({
      kind: 'integer',
      expected: describeRange('a whole number', range),
      range,
      read: (input, key, scope) => plain(readInteger(input, key, scope, range)),
    }),
  complex: () =>
    schemaOf({
      kind: 'complex',
      expected: COMPLEX,
      read(input, key, scope) {
        const value = readComplex(input, key, scope, COMPLEX);
        return { value, written: writeComplex(value) };
      },
    }),
  vector: (length) => schemaOf(vectorField(length)),
  data: () => schemaOf({ kind: 'data', expected: DATA, read: readData }),
  parametric: () => schemaOf({ kind: 'parametric', expected: PARAMETRIC, read: readParametric }),
  bivariate: () => schemaOf({ kind: 'bivariate', expected: BIVARIATE, read: readBivariate }),
  file: () =>
    schemaOf({
      kind: 'file',
      expected: PATH,
      read: (input, key, scope) => ({ value: readFile(input, key, scope), written: input as string }),
    }),
  library: () =>
    schemaOf({
      kind: 'file',
      expected: LIBRARY,
      read(input, key, scope) {
        if (typeof input !== 'string' || input.trim() === '') throw wrongValue(key, LIBRARY, input);
        return { value: scope.library(input), written: input };
      },
    }),
  table: () =>
    schemaOf({
      kind: 'table',
      expected: 'the path of a table of numbers',
      read(input, key, scope) {
        const file = readFile(input, key, scope);
        return { value: parseTable(file.text(), file.path), written: file.path };
      },
    }),
  choice: (slot) =>
    schemaOf({
      kind: 'choice',
      expected: `a choice from the slot ${slot.name}`,
      slot,
      read(input, key, scope) {
        const choice = readNamedChoice(slot, input, key, scope);
        return { value: choice, written: { type: choice.type, ...choice.settings } };
      },
    }),
};
