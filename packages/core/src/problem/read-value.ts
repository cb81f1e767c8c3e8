// Reads a value by walking its zod schema. Zod's own parser could not tell a field its key, accept other spellings of
// a name, or give back the value as a file would have it; it still runs each check, transform and unusual type.
import { z, type ZodType } from 'zod';
import type { Json } from '../contracts/context.ts';
import { type InputError, isInputError, type KeyPath } from '../errors.ts';
import { placeUnder } from '../registry/faults.ts';
import { LIMITS } from './limits.ts';
import { readComplex } from './numbers.ts';
import { NO_MESSAGE, refusal, refusalOf, subject, unknownKey, wrongValue } from './refusals.ts';
import {
  coreOf,
  type Definition,
  definitionOf,
  descriptionOf,
  expectation,
  fieldOf,
  isRequired,
  keysOf,
  type Reading,
  valuesOf,
} from './schema-parts.ts';
import type { Scope } from './scope.ts';
import { isMap, match, quote, suggest } from './wording.ts';

const ABSENT: Reading = { value: undefined, written: undefined };
const TRUTHS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));
const checkers = new WeakMap<ZodType, ZodType>();

/** Where zod is at work, for the fields that it meets there. */
export const ambient: { place?: { readonly key: KeyPath; readonly scope: Scope } } = {};

function runZod(schema: ZodType, input: unknown, key: KeyPath, scope: Scope): unknown {
  const outer = ambient.place;
  ambient.place = { key, scope };
  try {
    const result = schema.safeParse(input, { error: () => NO_MESSAGE, reportInput: true, jitless: true });
    if (result.success) return result.data;
    throw refusalOf(result.error.issues[0], key, input, expectation(schema));
  } catch (error) {
    throw placeUnder(error, key);
  } finally {
    ambient.place = outer;
  }
}

export function asList(input: unknown): readonly unknown[] | undefined {
  if (Array.isArray(input)) return input as unknown[];
  return ArrayBuffer.isView(input) && 'length' in input ? Array.from(input as Float64Array) : undefined;
}

/** The map with its keys spelt as in `known`. Other keys are refused, unless it is `open`. */
export function knownKeys(
  input: Record<string, unknown>,
  known: readonly string[],
  key: KeyPath,
  open = false,
): Map<string, unknown> {
  const found = new Map<string, unknown>();
  for (const written of Object.keys(input)) {
    if (input[written] === undefined) continue;
    const name = match(written, known) ?? (open ? written : undefined);
    if (name === undefined) throw unknownKey(key, written, input[written], known);
    if (found.has(name)) {
      throw refusal([...key, written], `The key ${quote(name)} is given twice, in two spellings.`, 'Remove one.');
    }
    found.set(name, input[written]);
  }
  return found;
}

/** Members under names that the input chose, which may be "__proto__". */
function collect(members: readonly (readonly [string, Reading])[]): Reading<object> & { written: object } {
  return {
    value: Object.fromEntries(members.map(([name, { value }]) => [name, value])),
    written: Object.fromEntries(members.map(([name, { written }]) => [name, written])),
  };
}

/** What it means for each key of an object to be left out. */
type Absence = 'refused' | 'nothing' | 'read';
const absences = new WeakMap<Definition, { names: string[]; absence: Absence[] }>();

function absenceOf(schema: ZodType): Absence {
  if (isRequired(schema)) return takesAnything(schema) ? 'read' : 'refused';
  const { type, innerType } = definitionOf(schema);
  return type === 'optional' && isRequired(innerType) ? 'nothing' : 'read';
}

function missing(schema: ZodType, key: KeyPath): InputError {
  const purpose = descriptionOf(schema);
  return refusal(key, `${subject(key)} is missing.`, `Add it: ${expectation(schema)}.${purpose ? ` ${purpose}` : ''}`);
}

function readObject(definition: Definition, input: Record<string, unknown>, key: KeyPath, scope: Scope): Reading {
  const { shape, catchall } = definition;
  let plan = absences.get(definition);
  if (!plan)
    absences.set(definition, (plan = { names: Object.keys(shape), absence: Object.values(shape).map(absenceOf) }));
  const { names, absence } = plan;
  const open = catchall !== undefined && definitionOf(catchall).type !== 'never';
  const given = knownKeys(input, names, key, open);
  const value: Record<string, unknown> = {};
  const written: Record<string, Json> = {};
  for (let i = 0; i < names.length; i++) {
    const name = names[i];
    const member = given.get(name);
    if (member === undefined && absence[i] === 'nothing') continue;
    if (member === undefined && absence[i] === 'refused') throw missing(shape[name], [...key, name]);
    const reading = readValue(shape[name], member, [...key, name], scope);
    if (reading.value !== undefined) value[name] = reading.value;
    if (reading.written !== undefined) written[name] = reading.written;
  }
  if (!open) return { value, written };
  const others = [...given].filter(([name]) => !names.includes(name));
  const rest = collect(others.map(([name, member]) => [name, readValue(catchall, member, [...key, name], scope)]));
  return { value: { ...value, ...rest.value }, written: { ...written, ...rest.written } };
}

function takesAnything(schema: ZodType): boolean {
  return ['unknown', 'any'].includes(definitionOf(coreOf(schema)).type);
}

function readItems(items: readonly unknown[], schemaOf: (i: number) => ZodType, key: KeyPath, scope: Scope): Reading {
  const value: unknown[] = [];
  const written: Json[] = [];
  for (let i = 0; i < items.length; i++) {
    const item = readValue(schemaOf(i), items[i], [...key, i], scope);
    value.push(item.value);
    written.push(item.written ?? null);
  }
  return { value, written };
}

/** How well the input's outward form suits a schema: 0 if it cannot fit. */
function affinity(schema: ZodType, input: unknown): number {
  const core = coreOf(schema);
  const { type, options } = definitionOf(core);
  if (type === 'union') return Math.max(0, ...options.map((option) => affinity(option, input)));
  const kind = fieldOf(core)?.kind;
  if (type === 'array' || type === 'tuple' || kind === 'vector') return Number(asList(input) !== undefined);
  if (type === 'object' || type === 'record') {
    if (!isMap(input)) return 0;
    const known = keysOf(core);
    return 2 + Object.keys(input).filter((name) => match(name, known) !== undefined).length;
  }
  if (kind === undefined && !['boolean', 'string', 'number', 'enum', 'literal'].includes(type)) return 1;
  if (typeof input === 'boolean') return Number(type === 'boolean' || type === 'literal');
  if (!isMap(input)) return Number(asList(input) === undefined);
  if (kind === 'data') return 1;
  return kind === 'choice' ? 2 : Number(kind !== undefined && ('re' in input || 'im' in input));
}

/** The first alternative that fits. If none does, the refusal is that of the one that the input is most like. */
function readUnion(schema: ZodType, input: unknown, key: KeyPath, scope: Scope): Reading {
  let best: { error: InputError; score: number } | undefined;
  for (const option of definitionOf(schema).options) {
    const likeness = input === undefined ? Number(!isRequired(option)) : affinity(option, input);
    if (likeness === 0) continue;
    try {
      return readValue(option, input, key, scope);
    } catch (error) {
      if (!isInputError(error)) throw error;
      const score = likeness * LIMITS.nesting + (error.key?.length ?? 0);
      if (!best || score > best.score) best = { error, score };
    }
  }
  throw best?.error ?? wrongValue(key, expectation(schema), input);
}

function readWord(schema: ZodType, input: unknown, key: KeyPath): Reading | undefined {
  const values = valuesOf(schema);
  if (values.includes(input)) return { value: input, written: input as Json };
  if (typeof input !== 'string') return undefined;
  const words = values.map(String);
  const word = match(input, words) ?? String(TRUTHS.get(input.toLowerCase()));
  const value = values[words.indexOf(word)];
  if (value !== undefined) return { value, written: value as Json };
  throw refusal(key, `${subject(key)} cannot be ${quote(input)}.`, suggest(input, words, 'values here'));
}

function readLeaf(schema: ZodType, input: unknown, key: KeyPath, scope: Scope): Reading {
  const { type } = definitionOf(schema);
  let given = input;
  if (type === 'string' && typeof input === 'number') given = String(input);
  if (type === 'boolean' && typeof input === 'string') given = TRUTHS.get(input.trim().toLowerCase()) ?? input;
  if (type === 'number' && typeof input === 'string') {
    const { re, im } = readComplex(input, key, scope, 'a number');
    if (im === 0) given = re;
  }
  return { value: runZod(schema, given, key, scope), written: given as Json };
}

/** Nothing if the input has the wrong form altogether. */
function readUnchecked(schema: ZodType, input: unknown, key: KeyPath, scope: Scope): Reading | undefined {
  const definition = definitionOf(schema);
  const { innerType } = definition;
  switch (definition.type) {
    case 'optional':
      return input === undefined && isRequired(innerType) ? ABSENT : readValue(innerType, input, key, scope);
    case 'nullable':
      return input === null ? { value: null, written: null } : readValue(innerType, input, key, scope);
    case 'prefault':
      return readValue(innerType, input === undefined ? definition.defaultValue : input, key, scope);
    case 'default':
      if (input !== undefined) return readValue(innerType, input, key, scope);
      return { value: definition.defaultValue, written: definition.defaultValue as Json };
    case 'readonly':
      return readValue(innerType, input, key, scope);
    case 'lazy':
      return readValue(definition.getter(), input, key, scope);
    case 'pipe': {
      const first = readValue(definition.in, input, key, scope);
      const second = readValue(definition.out, first.value, key, scope);
      return {
        value: second.value,
        written: definitionOf(definition.out).type === 'transform' ? first.written : second.written,
      };
    }
    case 'union':
      return readUnion(schema, input, key, scope);
    case 'enum':
    case 'literal':
      return readWord(schema, input, key);
    case 'object':
      return isMap(input) ? readObject(definition, input, key, scope) : undefined;
    case 'record': {
      if (!isMap(input)) return undefined;
      const member = ([name, value]: [string, unknown]): [string, Reading] => [
        String(readValue(definition.keyType, name, [...key, name], scope).value),
        readValue(definition.valueType, value, [...key, name], scope),
      ];
      return collect(Object.entries(input).map(member));
    }
    case 'array': {
      const items = asList(input);
      return items && readItems(items, () => definition.element, key, scope);
    }
    default: {
      const { items: schemas, rest } = definition;
      const items = asList(input);
      if (!items || schemas.slice(items.length).some(isRequired) || (items.length > schemas.length && !rest))
        return undefined;
      return readItems(items, (i) => schemas[i] ?? rest, key, scope);
    }
  }
}

const WALKED = new Set(
  'optional nullable prefault default readonly lazy pipe union enum literal object record array tuple'.split(' '),
);

/** Throws an InputError with its whole key, or `Pending`. */
export function readValue(schema: ZodType, input: unknown, key: KeyPath, scope: Scope): Reading {
  if (key.length > LIMITS.nesting) {
    throw refusal(key.slice(0, 3), `Values are nested more than ${LIMITS.nesting} deep.`, 'Nest fewer choices.');
  }
  const { type, checks } = definitionOf(schema);
  const field = fieldOf(schema);
  if (!field && !WALKED.has(type)) return readLeaf(schema, input, key, scope);
  const reading = field ? field.read(input, key, scope) : readUnchecked(schema, input, key, scope);
  if (!reading) throw wrongValue(key, expectation(schema), input);
  if (!checks?.length) return reading;
  let checker = checkers.get(schema);
  if (!checker) checkers.set(schema, (checker = z.unknown().check(...checks)));
  return { value: runZod(checker, reading.value, key, scope), written: reading.written };
}
