// Tells whether two readings of a problem have the same operator, from what was read and never from a key's name.
import type { Complex } from '@huygens/numerics';
import type { Problem } from '../contracts/problem.ts';
import { sidesOf } from '../media.ts';
import { LIMITS } from './limits.ts';

/** Equal, entry by entry, for problems that differ only in incident fields, data of conditions and outputs. */
export type Identity = readonly unknown[];

type Section = 'operator' | 'conditions' | 'rest';

/** The parameters that each section of a problem has asked for. */
export class Usage {
  section: Section = 'rest';
  readonly of: Readonly<Record<Section, Map<string, Complex>>> = {
    operator: new Map(),
    conditions: new Map(),
    rest: new Map(),
  };

  note(name: string, value: Complex): void {
    this.of[this.section].set(name, value);
  }

  has(name: string): boolean {
    return Object.values(this.of).some((used) => used.has(name));
  }

  within<T>(section: Section, read: () => T): T {
    const outer = this.section;
    this.section = section;
    try {
      return read();
    } finally {
      this.section = outer;
    }
  }
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** Lists and plain maps count by their contents. Anything else, such as a function, is equal only to itself. */
function flatten(value: unknown, into: unknown[], depth = 0): unknown[] {
  if (depth > LIMITS.nesting) into.push({});
  else if (Array.isArray(value) || isPlain(value)) {
    const members = Object.entries(value);
    into.push(Array.isArray(value), members.length);
    for (const [name, member] of members) {
      into.push(name);
      flatten(member, into, depth + 1);
    }
  } else into.push(value);
  return into;
}

/** A copy that later changes to a program's own object cannot reach. Plugins keep their identity. */
export function snapshot<T>(value: T, depth = 0): T {
  if (depth > LIMITS.nesting) return value;
  if (Array.isArray(value)) return value.map((item: unknown) => snapshot(item, depth + 1)) as T;
  if (ArrayBuffer.isView(value)) return structuredClone(value);
  if (!isPlain(value) || 'apiVersion' in value) return value;
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, snapshot(member, depth + 1)])) as T;
}

/**
 * `written` is what the problem says in each section; files count by their paths, since a reader reads each once.
 * A condition counts by its coefficients. If one varies along a wall, all that the conditions say counts too.
 */
export function identityOf(
  { layout }: Problem,
  written: { readonly operator: unknown; readonly conditions: unknown },
  usage: Usage,
): Identity {
  const section = (name: keyof typeof written): unknown => [
    written[name],
    [...usage.of[name]].sort(([a], [b]) => (a < b ? -1 : 1)),
  ];
  const sides = sidesOf(layout);
  const coefficients = sides.map(({ condition: c }) => c && [c.type, c.value.constant, c.derivative, c.tangential]);
  const varies = sides.some(({ condition }) => condition && !condition.value.constant);
  return flatten([section('operator'), layout.vertices.length, coefficients, varies && section('conditions')], []);
}

export function sameIdentity(a: Identity, b: Identity): boolean {
  return a.length === b.length && a.every((entry, index) => entry === b[index]);
}
