import type { Settings } from '../contracts/context.ts';
import type { KeyPath } from '../errors.ts';
import { blame, guard, placeUnder } from '../registry/faults.ts';
import type { AnySlot, Entry } from '../registry/registry.ts';
import type { Choice, Slot } from '../registry/slot.ts';
import { knownKeys, readValue } from './read-value.ts';
import { refusal, subject, wrongValue } from './refusals.ts';
import { keysOf, type Reading } from './schema-parts.ts';
import type { Scope } from './scope.ts';
import { fold, isMap, listOf, match, nearest, quote, suggest } from './wording.ts';

export const TOP_KEYS = [
  'version',
  'parameters',
  'plugins',
  'equation',
  'domain',
  'bodies',
  'incident',
  'tolerance',
  'method',
  'outputs',
  'sweep',
];

function readOptions(entry: Entry, input: unknown, key: KeyPath, scope: Scope): Reading {
  const schema = entry.schema();
  if (schema) {
    try {
      return readValue(schema, input, key, scope);
    } catch (error) {
      throw blame(error, entry.plugin, `the options of ${entry.slot.name} "${entry.name}"`);
    }
  }
  if (isMap(input)) knownKeys(input, [], key);
  else if (input !== true) throw wrongValue(key, 'the value true', input);
  return { value: {}, written: {} };
}

/** `input` is the provider's options, and `key` where they stand. */
export function readEntry<Product = unknown, Setting = never>(
  entry: Entry,
  input: unknown,
  key: KeyPath,
  scope: Scope,
): { choice: Choice<Product, Setting>; options: unknown } {
  const { value: options, written } = readOptions(entry, input, key, scope);
  const isWhole = ([first]: KeyPath): boolean => {
    const schema = entry.schema();
    return TOP_KEYS.includes(first as string) && !(schema && keysOf(schema).includes(first as string));
  };
  const create = (setting: Setting): Product => {
    const activity = `the ${entry.slot.name} "${entry.name}"`;
    try {
      const product = entry.provider.create(options, setting as never) as Product;
      if (product === undefined && entry.slot.name !== 'outputs') throw new TypeError('create returned nothing.');
      return entry.guarded ? guard(product, entry.plugin, activity, [options, setting]) : product;
    } catch (error) {
      throw blame(placeUnder(error, key, isWhole), entry.plugin, activity);
    }
  };
  return { choice: { type: entry.name, settings: (isMap(written) ? written : {}) as Settings, create }, options };
}

export function namesIn(slot: AnySlot, scope: Scope): string[] {
  return scope.registry.entries(slot).map(({ name }) => name);
}

export function findEntry(slot: AnySlot, name: string, scope: Scope): Entry | undefined {
  const entries = scope.registry.entries(slot);
  const exact = entries.find((entry) => entry.name === name);
  return exact ?? entries.find((entry) => fold(entry.name) === fold(name));
}

function unknownName(slot: AnySlot, name: string, key: KeyPath, scope: Scope): Error {
  const names = namesIn(slot, scope);
  const home = scope.registry.slots().find((other) => other.method && match(name, namesIn(other, scope)));
  let mend =
    names.length > 0 ? suggest(name, names, 'known names') : 'Add the plugin that provides it under "plugins".';
  if (home) mend = `It belongs under method.${home.name}. ${mend}`;
  return refusal(key, `The ${slot.name} ${quote(name)} is not known.`, mend);
}

/** Reads `name` or `{ type: name, ...options }`. */
export function readNamedChoice<Product, Setting>(
  slot: Slot<Product, Setting>,
  input: unknown,
  key: KeyPath,
  scope: Scope,
): Choice<Product, Setting> {
  const names = (): string => listOf(namesIn(slot, scope), 'or') || 'a name';
  if (typeof input !== 'string' && !isMap(input)) throw wrongValue(key, `${names()}, alone or as { type: ... }`, input);
  const map = typeof input === 'string' ? { type: input } : input;
  const typeKey = 'type' in map ? 'type' : Object.keys(map).find((name) => fold(name) === 'type');
  if (typeKey === undefined) {
    const keys = Object.keys(map);
    const misspelt = nearest('type', keys);
    const named = keys.find((name) => findEntry(slot, name, scope));
    let mend = `Add "type": ${names()}.`;
    if (named) mend = `Write "type: ${named}", with the options beside it.`;
    else if (misspelt) mend = `Write "type: " in place of ${quote(misspelt)}.`;
    throw refusal(key, `${subject(key)} has no "type".`, mend);
  }
  const { [typeKey]: name, ...options } = map;
  const nameKey = typeof input === 'string' ? key : [...key, 'type'];
  if (typeof name !== 'string') throw wrongValue(nameKey, names(), name);
  const entry = findEntry(slot, name, scope);
  if (!entry) throw unknownName(slot, name, nameKey, scope);
  return readEntry<Product, Setting>(entry, options, key, scope).choice;
}
