// Says whose fault an error is: which key of the problem, or which plugin.
import { isInputError, type InputError, type KeyPath } from '../errors.ts';
import { messageOf } from '../problem/wording.ts';

/** A plugin's code threw. `cause` is what it threw. */
export class PluginError extends Error {
  override readonly name = 'PluginError';

  constructor(
    readonly plugin: string,
    activity: string,
    cause: unknown,
  ) {
    super(`The plugin "${plugin}" failed in ${activity}: ${messageOf(cause)}`, { cause });
  }
}

const NOT_FAULTS = ['InputError', 'PluginError', 'Pending', 'AbortError', 'TimeoutError', 'OutOfMemoryError'];

export function blame(error: unknown, plugin: string, activity: string): unknown {
  return error instanceof Error && NOT_FAULTS.includes(error.name) ? error : new PluginError(plugin, activity, error);
}

const fromRoot = new WeakSet<InputError>();

/** Marks an error's key, if it has one, as a whole path from the top of the problem. */
export function placed(error: InputError): InputError {
  if (error.key) fromRoot.add(error);
  return error;
}

/** Puts `prefix` before an InputError's key, unless that is a whole path already. */
export function placeUnder(error: unknown, prefix: KeyPath, isWhole?: (key: KeyPath) => boolean): unknown {
  if (!isInputError(error) || fromRoot.has(error)) return error;
  if (!error.key || !isWhole?.(error.key)) error.key = [...prefix, ...(error.key ?? [])];
  return placed(error);
}

type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Deep enough for `shape.curve.edges[0].sample`. */
const GUARD_DEPTH = 4;
const guarded = new WeakSet<object>();

/** Getters are not run: they may be costly. */
function membersOf(target: object): unknown[] {
  return Object.values(Object.getOwnPropertyDescriptors(target)).map(({ value }): unknown => value);
}

function methodNames(target: object): string[] {
  const names: string[] = [];
  for (let owner: object | null = target; owner && owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (typeof value === 'function' && name !== 'constructor' && !names.includes(name)) names.push(name);
    }
  }
  return names;
}

function guardMethod(method: Method, plugin: string, activity: string): Method {
  const rethrow = (error: unknown): never => {
    throw blame(error, plugin, activity);
  };
  const wrapper: Method = function (...args) {
    const adopt = (result: unknown): unknown => guard(result, plugin, activity, args);
    try {
      const result = method.apply(this, args);
      return result instanceof Promise ? result.then(adopt, rethrow) : adopt(result);
    } catch (error) {
      return rethrow(error);
    }
  };
  guarded.add(wrapper);
  return wrapper;
}

/**
 * Makes the methods of a plugin's product, and of what they return, name the plugin when they throw. Objects are changed
 * in place, so that they keep their identity; what the plugin was `given` is not its own. Contracts pass whole arrays,
 * so the cost is one more call for each array.
 */
export function guard<T>(product: T, plugin: string, activity: string, given: readonly unknown[]): T {
  if (typeof product === 'function') return guardMethod(product as Method, plugin, activity) as T;
  const foreign = [...given, ...given.flatMap((arg) => (isRecord(arg) && !Array.isArray(arg) ? membersOf(arg) : []))];
  const visit = (value: unknown, depth: number): boolean => {
    if (depth > GUARD_DEPTH || !isRecord(value)) return false;
    if (guarded.has(value)) return true;
    if (foreign.includes(value)) return false;
    // Lists are alike throughout: one that starts with plain data is not searched.
    if (Array.isArray(value)) return value.length > 0 && value.every((item) => visit(item, depth + 1));
    const names = methodNames(value);
    if (names.length > 0) guarded.add(value);
    for (const name of names) {
      const method = value[name] as Method;
      if (!guarded.has(method)) Reflect.set(value, name, guardMethod(method, plugin, `${activity}, in ${name}()`));
    }
    return membersOf(value).reduce<boolean>((found, member) => visit(member, depth + 1) || found, names.length > 0);
  };
  visit(product, 0);
  return product;
}

/** Objects and lists, but no typed arrays, maps or other built-ins. */
function isRecord(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
}
