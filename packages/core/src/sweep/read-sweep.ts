import { isInputError, type KeyPath } from '../errors.ts';
import { applyOverride, parsePath } from '../problem/overrides.ts';
import { checkName, readParameters } from '../problem/parameters.ts';
import { settle } from '../problem/pending.ts';
import type { ReadProblem } from '../problem/read-problem.ts';
import { readValue } from '../problem/read-value.ts';
import type { Posed, Reader } from '../problem/reader.ts';
import { refusal } from '../problem/refusals.ts';
import { Scope } from '../problem/scope.ts';
import { fold, isMap, match, nearest, quote } from '../problem/wording.ts';
import { cachedRegistry } from '../registry/registry.ts';
import { type SweepKeys, sweepSchema, type SweepValue, valuesOf } from './values.ts';

/** A problem is taken to be wrong as a whole if it is refused at this many points, spread over the sweep. */
const TRIES = 9;
const KEY = ['sweep', 'parameter'];

/** The key `sweep` of a problem, as it was read. */
export interface Sweep {
  readonly parameter: string;
  readonly values: readonly SweepValue[];
  /** Whether the values were written in degrees. They are in radians all the same. */
  readonly degrees: boolean;
  readonly logarithmic: boolean;
  /** What the problem says but for the values, with overrides applied. With a value, it settles a point. */
  readonly template: unknown;
  /** The problem at one of the values. */
  read(index: number): Promise<ReadProblem>;
}

export interface PosedSweep extends Sweep {
  read(index: number): Promise<Posed>;
  /** The problem at the first value that is not refused. */
  readonly sample: Posed;
}

/** At most `most` indices, evenly spread, with both ends. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, index) => Math.round((index * (count - 1)) / (length - 1 || 1)));
}

function member(map: unknown, name: string): unknown {
  if (!isMap(map)) return undefined;
  const key = Object.keys(map).find((written) => fold(written) === name);
  return key === undefined ? undefined : (map[key] ?? undefined);
}

export function hasSweep({ input }: Reader): boolean {
  return member(input, 'sweep') !== undefined;
}

function pathOf(parameter: unknown, parameters: unknown): KeyPath | undefined {
  if (typeof parameter !== 'string') return undefined;
  const isKey = /[.[]/.test(parameter) || (parameter === 'tolerance' && member(parameters, parameter) === undefined);
  const [first, ...rest] = isKey ? parsePath(parameter, KEY) : ['parameters', parameter];
  if (match(String(first), ['sweep', 'plugins', 'version'])) {
    throw refusal(KEY, `${quote(parameter)} cannot be swept.`, 'Name a parameter, or a number of the problem.');
  }
  return [fold(String(first)) === 'parameters' ? 'parameters' : first, ...rest];
}

async function readKeys(reader: Reader): Promise<Omit<PosedSweep, 'sample'> & { name?: string }> {
  const [written, parameters] = [member(reader.input, 'sweep'), member(reader.input, 'parameters')];
  const path = pathOf(member(written, 'parameter'), parameters);
  const name = path?.length === 2 && path[0] === 'parameters' ? String(path[1]) : undefined;
  if (name !== undefined) checkName(name, KEY);
  const scope = new Scope(cachedRegistry(reader.options.plugins, []));
  await settle(() => readParameters(parameters ?? {}, scope, name));
  const keys = (await settle(() => readValue(sweepSchema(), written, ['sweep'], scope))).value as SweepKeys;
  const values = valuesOf(keys);
  const plain = applyOverride(reader.input, { path: ['sweep'], value: undefined });
  const template = applyOverride(
    plain,
    name === undefined
      ? { path: path!, value: 0 }
      : { path: ['parameters'], value: { ...(parameters as object), [name]: 0 } },
  );
  const texts = ['from', 'to', 'step', 'values'].flatMap((key) => member(written, key));
  return {
    name,
    parameter: keys.parameter,
    values,
    degrees: texts.some((text) => typeof text === 'string' && /°|deg(?:rees?)?\s*$/i.test(text)),
    logarithmic: keys.scale === 'logarithmic',
    template,
    read: async (index) => reader.with([{ path: path!, value: values[index] }], template).read(),
  };
}

async function firstAccepted({ values, read }: Omit<PosedSweep, 'sample'>): Promise<Posed> {
  let refused: unknown;
  for (const index of spread(values.length, TRIES)) {
    try {
      return await read(index);
    } catch (error) {
      if (!isInputError(error)) throw error;
      refused ??= error;
    }
  }
  throw refused;
}

export async function readSweep(reader: Reader): Promise<PosedSweep> {
  try {
    if (!hasSweep(reader)) {
      throw refusal(['sweep'], 'The problem has no sweep.', 'Add "sweep", with a parameter and its values.');
    }
    const { name, ...sweep } = await readKeys(reader);
    const sample = await firstAccepted(sweep);
    if (name === undefined || sample.usage.has(name)) return { ...sweep, sample };
    const others = Object.keys(member(reader.input, 'parameters') ?? {}).filter((other) => other !== name);
    const guess = nearest(name, others);
    throw refusal(
      KEY,
      `No expression uses the parameter ${quote(name)}, so every point would be the same.`,
      guess ? `Did you mean ${quote(guess)}?` : 'Use it in the problem, or give the path of a key, such as equation.k.',
    );
  } catch (error) {
    throw reader.locate(error);
  }
}
