// The types of a plugin's options, as its part of `KnownChoices`.
import type { z } from '../../packages/core/src/index.ts';
import {
  coreOf,
  definitionOf,
  descriptionOf,
  type Field,
  fieldOf,
  isRequired,
  valuesOf,
} from '../../packages/core/src/problem/schema-parts.ts';
import type { Entry } from '../../packages/core/src/registry/registry.ts';

export const NOTICE = '// Written by "npm run generate" from the schemas of the options.';

const FIELDS: Record<Exclude<Field['kind'], 'choice'>, string> = {
  real: 'core.RealInput',
  integer: 'core.RealInput',
  complex: 'core.ComplexInput',
  vector: 'core.VectorInput',
  data: 'core.DataInput',
  parametric: 'core.CurveInput',
  bivariate: 'core.RealInput',
  file: 'string',
  table: 'string',
};

const union = (types: readonly string[]): string => [...new Set(types)].join(' | ');

function member(key: string, type: string, description: string | undefined, indent: string): string {
  return `${description ? `${indent}/** ${description.replaceAll('*/', '* /')} */\n` : ''}${indent}${key}: ${type};\n`;
}

function typeOf(wrapped: z.ZodType, indent: string): string {
  const schema = coreOf(wrapped);
  const field = fieldOf(schema);
  if (field) return field.kind === 'choice' ? `core.ChoiceInput<'${field.slot!.name}'>` : FIELDS[field.kind];
  const { type, shape, element, items, rest, options, valueType } = definitionOf(schema);
  const inner = (part: z.ZodType): string => typeOf(part, indent);
  switch (type) {
    case 'object': {
      const members = Object.entries(shape).map(([name, option]) =>
        member(
          `${name}${isRequired(option) ? '' : '?'}`,
          typeOf(option, `${indent}  `),
          descriptionOf(option),
          `${indent}  `,
        ),
      );
      return members.length > 0 ? `{\n${members.join('')}${indent}}` : 'object';
    }
    case 'record':
      return `Readonly<Record<string, ${inner(valueType)}>>`;
    case 'array':
      return `ReadonlyArray<${inner(element)}>`;
    // A program's lists are seldom typed as tuples, so their lengths are left to the reader.
    case 'tuple':
      return `ReadonlyArray<${union([...items, ...(rest ? [rest] : [])].map(inner))}>`;
    case 'union':
      return union(options.map(inner));
    case 'enum':
    case 'literal':
      return union(valuesOf(schema).map((value) => (typeof value === 'string' ? `'${value}'` : String(value))));
    case 'boolean':
    case 'string':
    case 'null':
    case 'unknown':
      return type;
    case 'number':
      return FIELDS.real;
    default:
      throw new Error(`No type is known for a schema of the kind "${type}": add it to scripts/generate/choices.ts.`);
  }
}

export function choicesModule(entries: readonly Entry[]): string {
  const indent = '    ';
  const members = entries.map((entry) => {
    const schema = entry.schema();
    const type = schema ? typeOf(schema, indent) : entry.slot.name === 'outputs' ? 'boolean' : 'object';
    return member(`'${entry.slot.name}:${entry.name}'`, type, entry.provider.summary, indent);
  });
  const body = members.join('');
  const head = `import type ${/\bcore\.[A-Z]/.test(body) ? '* as core' : '{}'} from '@huygens/core';`;
  return `${NOTICE}\n${head}\n\ndeclare module '@huygens/core' {\n  interface KnownChoices {\n${body}  }\n}\n`;
}
