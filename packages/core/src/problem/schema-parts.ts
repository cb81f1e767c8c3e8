// A view of zod's schemas, for reading and describing them.
import type { z, ZodType } from 'zod';
import type { Json } from '../contracts/context.ts';
import type { KeyPath } from '../errors.ts';
import type { AnySlot } from '../registry/registry.ts';
import type { Range } from '../registry/fields.ts';
import type { Scope } from './scope.ts';

/** A value that has been read, and how a file would give it with its defaults filled in. */
export interface Reading<T = unknown> {
  readonly value: T;
  readonly written: Json | undefined;
}

/** One of the schemas that `Fields` makes. */
export interface Field {
  readonly kind:
    'real' | 'integer' | 'complex' | 'vector' | 'data' | 'parametric' | 'bivariate' | 'file' | 'table' | 'choice';
  /** For messages and the reference: "a number above 0". */
  readonly expected: string;
  readonly range?: Range;
  readonly length?: number;
  readonly slot?: AnySlot;
  read(input: unknown, key: KeyPath, scope: Scope): Reading;
}

/** The members of zod's definitions that are used here. Which of them exist depends on `type`. */
export interface Definition {
  readonly type: string;
  readonly checks?: readonly z.core.$ZodCheck<unknown>[];
  readonly shape: Readonly<Record<string, ZodType>>;
  readonly catchall?: ZodType;
  readonly innerType: ZodType;
  readonly defaultValue: unknown;
  readonly element: ZodType;
  readonly items: readonly ZodType[];
  readonly rest?: ZodType | null;
  readonly options: readonly ZodType[];
  readonly keyType: ZodType;
  readonly valueType: ZodType;
  readonly in: ZodType;
  readonly out: ZodType;
  readonly entries: Readonly<Record<string, unknown>>;
  readonly values: readonly unknown[];
  readonly transform?: { readonly field?: Field };
  getter(): ZodType;
}

export function definitionOf(schema: ZodType): Definition {
  return schema._zod.def as unknown as Definition;
}

/** A field rides on its transform function, which survives `describe` and `refine`. */
export function fieldOf(schema: ZodType): Field | undefined {
  return definitionOf(schema).transform?.field;
}

/** The schema that a wrapper hands its input to. */
function innerOf(schema: ZodType): ZodType | undefined {
  const definition = definitionOf(schema);
  if (definition.type === 'lazy') return definition.getter();
  if (definition.type !== 'pipe') return definition.innerType;
  const preprocesses = definitionOf(definition.in).type === 'transform' && !fieldOf(definition.in);
  return preprocesses ? definition.out : definition.in;
}

export function coreOf(schema: ZodType): ZodType {
  const inner = innerOf(schema);
  return inner ? coreOf(inner) : schema;
}

export function descriptionOf(schema: ZodType): string | undefined {
  const inner = innerOf(schema);
  return schema.description ?? (inner && descriptionOf(inner));
}

export function defaultOf(schema: ZodType): Json | undefined {
  const { type, defaultValue } = definitionOf(schema);
  if (type === 'default' || type === 'prefault') return defaultValue as Json;
  const inner = innerOf(schema);
  return inner && defaultOf(inner);
}

export function isRequired(schema: ZodType): boolean {
  const { type, options } = definitionOf(schema);
  if (['optional', 'default', 'prefault', 'catch', 'undefined'].includes(type)) return false;
  if (type === 'union') return options.every(isRequired);
  const inner = innerOf(schema);
  return !inner || type === 'nonoptional' || isRequired(inner);
}

/** The values of an enum or a literal. */
export function valuesOf(schema: ZodType): readonly unknown[] {
  const { type, entries, values } = definitionOf(schema);
  return type === 'enum' ? Object.values(entries) : values;
}

/** The keys of an object, or of all objects in a union. */
export function keysOf(schema: ZodType): string[] {
  const { type, shape, options } = definitionOf(coreOf(schema));
  return type === 'object' ? Object.keys(shape) : type === 'union' ? options.flatMap(keysOf) : [];
}

/** What a schema takes, in words. Lists and maps are described `depth` levels down. */
export function expectation(schema: ZodType, depth = 2): string {
  const core = coreOf(schema);
  const field = fieldOf(core);
  if (field) return field.expected;
  const definition = definitionOf(core);
  const each = (item: ZodType): string => (depth > 0 ? `, each ${expectation(item, depth - 1)}` : '');
  switch (definition.type) {
    case 'object':
      return `{ ${Object.keys(definition.shape).join(', ')} }`;
    case 'record':
      return `a map of names${each(definition.valueType)}`;
    case 'array':
      return `a list${each(definition.element)}`;
    case 'tuple':
      return `a list of ${definition.items.length}${definition.rest ? ' or more' : ''}`;
    case 'union':
      return [...new Set(definition.options.map((option) => expectation(option, depth)))].join(', or ');
    case 'enum':
    case 'literal':
      return valuesOf(core).map(String).join(' or ');
    case 'boolean':
      return 'true or false';
    case 'number':
      return 'a number';
    case 'string':
      return 'text';
    default:
      return 'a value';
  }
}
