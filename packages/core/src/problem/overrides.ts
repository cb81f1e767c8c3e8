import { InputError, isInputError, type KeyPath } from '../errors.ts';
import { plainNumber } from '../expressions/spelling.ts';
import { LIMITS } from './limits.ts';
import { parseText } from './source.ts';
import { describeValue, fold, formatKey, isMap, match, quote, suggest } from './wording.ts';

/** Texts such as `equation.k=5`, or values by their paths. */
export type Overrides = readonly string[] | Readonly<Record<string, unknown>>;

export interface Override {
  readonly path: KeyPath;
  readonly value: unknown;
}

const EXAMPLE = 'Write path=value, such as equation.k=5 or bodies[0].shape.radius=2.';

export function parsePath(text: string, key?: KeyPath): KeyPath {
  const steps = text
    .trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (steps.length > LIMITS.nesting || steps.some((step) => step === '' || /[[\]]/.test(step))) {
    if (key)
      throw new InputError(`The path ${quote(text)} cannot be read.`, { mend: 'Write it as equation.k is.', key });
    throw new InputError(`The override's path ${quote(text)} cannot be read.`, { mend: EXAMPLE });
  }
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

/** Brackets and quotes are YAML. Anything else is one value as it stands, so that an expression needs no quotes. */
async function parseValue(text: string, path: KeyPath): Promise<unknown> {
  if (text === '')
    throw new InputError('The override has no value.', { mend: `${EXAMPLE} null removes a key.`, key: path });
  if (text === 'null') return undefined;
  if (text === 'true' || text === 'false') return text === 'true';
  if (!/^[[{"']/.test(text)) return plainNumber(text) ?? text;
  try {
    return (await parseText(text)).value;
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new InputError(`The override's value ${quote(text)} is wrong. ${error.message}`, {
      mend: error.mend,
      key: path,
    });
  }
}

export async function parseOverrides(overrides: Overrides): Promise<Override[]> {
  if (isMap(overrides)) return Object.entries(overrides).map(([path, value]) => ({ path: parsePath(path), value }));
  const parsed: Override[] = [];
  for (const text of overrides as readonly string[]) {
    const sign = text.indexOf('=');
    if (sign < 0) throw new InputError(`The override ${quote(text)} has no "=".`, { mend: EXAMPLE });
    const path = parsePath(text.slice(0, sign));
    parsed.push({ path, value: await parseValue(text.slice(sign + 1).trim(), path) });
  }
  return parsed;
}

/** A copy with the value set, or removed if it is undefined. What it shares with `node` is not changed. */
export function applyOverride(node: unknown, override: Override, depth = 0): unknown {
  const { path, value } = override;
  if (depth === path.length) return value;
  const step = path[depth];
  const refuse = (cause: string, mend: string): InputError =>
    new InputError(`The override cannot be set: ${formatKey(path.slice(0, depth)) || 'the problem'} ${cause}.`, {
      mend,
      key: path,
    });
  if (node === undefined || node === null) {
    return applyOverride(typeof step === 'number' ? [] : {}, override, depth);
  }
  if (Array.isArray(node)) {
    if (typeof step !== 'number' || step > node.length - Number(value === undefined)) {
      throw refuse(
        `is ${describeValue(node)}`,
        `Pick an entry by its index, counting from 0; [${node.length}] adds one.`,
      );
    }
    const item = applyOverride(node[step], override, depth + 1);
    return item === undefined ? node.toSpliced(step, 1) : node.toSpliced(step, 1, item);
  }
  if (typeof step === 'number' && depth === 1 && fold(String(path[0])) === 'incident') {
    return applyOverride([node], override, depth);
  }
  // A bare name is short for { type: name }.
  const map = typeof node === 'string' ? { type: node } : node;
  if (!isMap(map)) throw refuse(`is ${describeValue(node)}, which has no keys`, 'Set the whole value instead.');
  const existing = match(String(step), Object.keys(map));
  // With a misspelt name, a removal or a parameter would change nothing, in silence.
  if (existing === undefined && (value === undefined || (depth === 1 && fold(String(path[0])) === 'parameters'))) {
    throw refuse(`has no ${quote(String(step))}`, suggest(String(step), Object.keys(map), 'keys there'));
  }
  const name = existing ?? String(step);
  const member = applyOverride(existing === undefined ? undefined : map[name], override, depth + 1);
  const { [name]: _removed, ...others } = map;
  return member === undefined ? others : { ...map, [name]: member };
}

export function startsWith(key: KeyPath, start: KeyPath): boolean {
  return start.length <= key.length && start.every((step, i) => fold(String(step)) === fold(String(key[i])));
}
