// The JSON Schema (draft 7, which editors know best) of a problem file. It has the usual spelling of each name only.
import { z, type ZodType } from 'zod';
import type { Json, Settings } from '../contracts/context.ts';
import { TOLERANCE_RANGE } from '../problem/build-problem.ts';
import { sampledSchema } from '../problem/field-schemas.ts';
import { LIMITS } from '../problem/limits.ts';
import {
  coreOf,
  defaultOf,
  definitionOf,
  descriptionOf,
  type Field,
  fieldOf,
  isRequired,
  valuesOf,
} from '../problem/schema-parts.ts';
import { conditions, equations, incidentFields, materials, outputs, shapes } from '../slots.ts';
import { sweepSchema } from '../sweep/values.ts';
import type { Range } from './fields.ts';
import type { AnySlot, Entry, Registry } from './registry.ts';

type Schema = Settings;

const COMPLEX: Schema = { $ref: '#/definitions/complex-number' };

function numeric(type: string, { min, max, above, below }: Range = {}): Schema {
  return { type: [type, 'string'], minimum: min, maximum: max, exclusiveMinimum: above, exclusiveMaximum: below };
}

function strictMap(properties: Record<string, Schema>, required: readonly string[] = []): Schema {
  return {
    type: 'object',
    properties,
    required: required.length > 0 ? required : undefined,
    additionalProperties: false,
  };
}

/** Draft 7 ignores whatever stands beside a `$ref`. */
function annotate(schema: Schema, description?: string, fallback?: Json): Schema {
  if (description === undefined && fallback === undefined) return schema;
  return { description, default: fallback, ...('$ref' in schema ? { allOf: [schema] } : schema) };
}

function listBounds(schema: ZodType): Schema {
  const checks = (definitionOf(schema).checks ?? []).map(({ _zod }) => _zod.def as unknown as Record<string, number>);
  const bound = (name: string): number | undefined =>
    checks.map((check) => check[name] ?? check.length).findLast((value) => value !== undefined);
  return { minItems: bound('minimum'), maxItems: bound('maximum') };
}

class SchemaWriter {
  readonly definitions: Record<string, Schema> = {
    'complex-number': { anyOf: [numeric('number'), strictMap({ re: numeric('number'), im: numeric('number') })] },
  };
  private readonly open = new Set<ZodType>();

  constructor(private readonly registry: Registry) {}

  choice(slot: AnySlot): Schema {
    if (!Object.hasOwn(this.definitions, slot.name)) {
      // Reserved first, since choices may nest in themselves.
      this.definitions[slot.name] = {};
      const forms = this.registry.entries(slot).flatMap((entry) => this.formsOf(entry));
      this.definitions[slot.name] = {
        description: slot.summary,
        ...(forms.length > 0 ? { anyOf: forms } : { not: {} }),
      };
    }
    return { $ref: `#/definitions/${encodeURIComponent(slot.name.replace(/~/g, '~0').replace(/\//g, '~1'))}` };
  }

  options(entry: Entry, otherwise: Schema): Schema {
    const schema = entry.schema();
    return annotate(schema ? this.value(schema) : otherwise, entry.provider.summary);
  }

  /** The map with its `type`, and the bare name if no option is required. */
  private formsOf(entry: Entry): Schema[] {
    const name = { const: entry.name, description: entry.provider.summary };
    const flatten = (schema: Schema): Schema[] => (schema.anyOf as Schema[] | undefined)?.flatMap(flatten) ?? [schema];
    const alternatives = flatten(this.options(entry, strictMap({})));
    const maps = alternatives.map((schema) => ({
      ...schema,
      type: 'object',
      properties: { type: name, ...(schema.properties as Schema) },
      required: ['type', ...((schema.required as string[] | undefined) ?? [])],
    }));
    return alternatives.some(({ required }) => !required) ? [name, ...maps] : maps;
  }

  private field({ kind, range, length, slot }: Field): Schema {
    if (slot) return this.choice(slot);
    if (kind === 'complex') return COMPLEX;
    if (kind === 'data') {
      this.definitions.data ??= { anyOf: [COMPLEX, this.value(sampledSchema())] };
      return { $ref: '#/definitions/data' };
    }
    if (kind === 'file' || kind === 'table') return { type: 'string' };
    if (kind === 'vector')
      return { type: 'array', items: numeric('number'), minItems: length ?? 2, maxItems: length ?? 3 };
    return numeric(kind === 'integer' ? 'integer' : 'number', range);
  }

  value(schema: ZodType): Schema {
    const core = coreOf(schema);
    if (this.open.has(core)) return {};
    this.open.add(core);
    const written = this.unwrapped(core);
    this.open.delete(core);
    return annotate(written, descriptionOf(schema), defaultOf(schema));
  }

  private unwrapped(schema: ZodType): Schema {
    const field = fieldOf(schema);
    if (field) return this.field(field);
    const { type, shape, catchall, element, items, rest, options, valueType } = definitionOf(schema);
    switch (type) {
      case 'object': {
        const properties = Object.fromEntries(
          Object.entries(shape).map(([name, option]) => [name, this.value(option)]),
        );
        const map = strictMap(
          properties,
          Object.keys(shape).filter((name) => isRequired(shape[name])),
        );
        return catchall && definitionOf(catchall).type !== 'never'
          ? { ...map, additionalProperties: this.value(catchall) }
          : map;
      }
      case 'record':
        return { type: 'object', additionalProperties: this.value(valueType) };
      case 'array':
        return { type: 'array', items: this.value(element), ...listBounds(schema) };
      case 'tuple': {
        const minItems = items.filter(isRequired).length;
        return {
          type: 'array',
          items: items.map((item) => this.value(item)),
          minItems,
          additionalItems: rest ? this.value(rest) : false,
        };
      }
      case 'union':
        return { anyOf: options.map((option) => this.value(option)) };
      case 'enum':
      case 'literal':
        return { enum: valuesOf(schema) as Json[] };
      default: {
        const { $schema: _dialect, ...leaf } = z.toJSONSchema(schema, {
          target: 'draft-7',
          io: 'input',
          unrepresentable: 'any',
        });
        return (type === 'number' ? { ...leaf, type: [leaf.type, 'string'] } : leaf) as Schema;
      }
    }
  }
}

export function jsonSchema(registry: Registry): Settings {
  const writer = new SchemaWriter(registry);
  const boundary = writer.choice(conditions);
  const part = {
    name: { type: 'string', description: 'What messages and the result call it.' },
    shape: writer.choice(shapes),
    boundary,
    sides: {
      type: 'object',
      additionalProperties: boundary,
      description: 'Conditions that override "boundary" on named sides.',
    },
  };
  const kinds = registry.entries(materials).map((entry) => writer.options(entry, strictMap({})));
  const material = { description: materials.summary, ...(kinds.length > 0 ? { anyOf: kinds } : { not: {} }) };
  const incident = writer.choice(incidentFields);
  const methods = registry.slots().filter(({ method }) => method);
  const properties = {
    $schema: { type: 'string' },
    version: { const: 1, description: 'The version of the file format.' },
    parameters: { type: 'object', additionalProperties: COMPLEX, description: 'Named constants for expressions.' },
    plugins: { type: 'array', items: { type: 'string' }, description: 'Packages or modules to load. They run code.' },
    equation: writer.choice(equations),
    domain: annotate(strictMap(part, ['shape']), 'The shape to solve inside of; all space if left out.'),
    bodies: {
      type: 'array',
      items: strictMap({ ...part, material }, ['shape']),
      maxItems: LIMITS.bodies,
      description: 'Obstacles and penetrable bodies.',
    },
    incident: {
      anyOf: [incident, { type: 'array', items: incident }],
      description: 'One incident field, or a list of them, which add.',
    },
    tolerance: annotate(numeric('number', TOLERANCE_RANGE), 'The relative error allowed in each output.'),
    method: annotate(
      strictMap(Object.fromEntries(methods.map((slot) => [slot.name, writer.choice(slot)]))),
      'What is left out is chosen automatically.',
    ),
    outputs: annotate(
      strictMap(
        Object.fromEntries(
          registry.entries(outputs).map((entry) => [entry.name, writer.options(entry, { type: 'boolean' })]),
        ),
      ),
      outputs.summary,
    ),
    sweep: annotate(writer.value(sweepSchema()), 'Solves the problem at each value of one parameter.'),
  };
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Huygens problem',
    ...strictMap(properties, ['equation']),
    definitions: writer.definitions,
  };
  // The round trip drops the members that are undefined.
  return JSON.parse(JSON.stringify(schema)) as Settings;
}
