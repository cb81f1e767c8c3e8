import type { ZodType } from 'zod';
import type { Json } from '../contracts/context.ts';
import { coreOf, defaultOf, definitionOf, descriptionOf, expectation, isRequired } from '../problem/schema-parts.ts';
import type { Entry, Registry } from './registry.ts';

export interface OptionDescription {
  readonly name: string;
  /** In words: "a number above 0". */
  readonly type: string;
  readonly required: boolean;
  readonly default?: Json;
  readonly description?: string;
}

export interface ChoiceDescription {
  readonly name: string;
  readonly summary: string;
  readonly plugin: string;
  readonly options: readonly OptionDescription[];
  /** What it takes as a whole, if that is more than a map of its options, as it is for some outputs. */
  readonly value?: string;
}

export interface SlotDescription {
  readonly name: string;
  readonly summary: string;
  readonly method: boolean;
  readonly choices: readonly ChoiceDescription[];
}

/** Those of all alternatives of a union; one is required only if every alternative needs it. */
function optionsOf(schema: ZodType): OptionDescription[] {
  const { type, shape, options } = definitionOf(coreOf(schema));
  if (type === 'union') {
    const alternatives = options.map(optionsOf);
    const needed = (name: string): boolean =>
      alternatives.every((list) => list.some((option) => option.name === name && option.required));
    return alternatives
      .flat()
      .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index)
      .map((option) => ({ ...option, required: needed(option.name) }));
  }
  return Object.entries(type === 'object' ? shape : {}).map(([name, option]) => ({
    name,
    type: expectation(option),
    required: isRequired(option),
    default: defaultOf(option),
    description: descriptionOf(option),
  }));
}

function describeEntry(entry: Entry): ChoiceDescription {
  const schema = entry.schema();
  return {
    name: entry.name,
    summary: entry.provider.summary,
    plugin: entry.plugin,
    options: schema ? optionsOf(schema) : [],
    value: schema && definitionOf(coreOf(schema)).type !== 'object' ? expectation(schema) : undefined,
  };
}

/** All that is registered, for lists and reference pages. */
export function describeRegistry(registry: Registry): SlotDescription[] {
  return registry.slots().map((slot) => ({
    name: slot.name,
    summary: slot.summary,
    method: slot.method,
    choices: registry.entries(slot).map(describeEntry),
  }));
}
