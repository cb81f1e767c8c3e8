import { createRegistry, describeRegistry, InputError, jsonSchema, nearest, type Registry } from '@huygens/core';
import { valueText } from '@huygens/core/internal';
import { standardPlugins } from '@huygens/standard';
import { Status } from './status.ts';
import { print, printLines } from './streams.ts';
import { columns } from './summary.ts';

type SlotDescription = ReturnType<typeof describeRegistry>[number];

function overview(slots: readonly SlotDescription[]): string[] {
  return [
    ...slots.flatMap(({ name, summary, choices }) => [
      `${name}: ${summary}`,
      ...columns(choices.map((choice) => [choice.name, choice.summary])),
      '',
    ]),
    'For the options of each, run: huygens list SLOT',
  ];
}

function details({ name, summary, choices }: SlotDescription): string[] {
  return [
    `${name}: ${summary}`,
    ...choices.flatMap((choice) => [
      '',
      `  ${choice.name}: ${choice.summary}`,
      ...choice.options.flatMap((option) => {
        const preset = option.default === undefined ? 'optional' : `default ${valueText(option.default)}`;
        const heading = `    ${option.name} (${option.type}; ${option.required ? 'required' : preset})`;
        return option.description ? [heading, `        ${option.description}`] : [heading];
      }),
    ]),
  ];
}

function findSlot(slots: readonly SlotDescription[], name: string): SlotDescription {
  const slot = slots.find((candidate) => candidate.name.toLowerCase() === name.toLowerCase());
  if (slot) return slot;
  const names = slots.map((candidate) => candidate.name);
  const guess = nearest(name, names);
  throw new InputError(`There is no slot "${name}".`, {
    mend: `${guess ? `Did you mean "${guess}"? ` : ''}The slots are: ${names.join(', ')}.`,
  });
}

export function listCommand(name: string | undefined, json: boolean, registry?: Registry): number {
  const slots = describeRegistry(registry ?? createRegistry(standardPlugins));
  const slot = name === undefined ? undefined : findSlot(slots, name);
  if (json) print(`${JSON.stringify(slot ?? slots, undefined, 2)}\n`);
  else printLines(slot ? details(slot) : overview(slots));
  return Status.solved;
}

export function schemaCommand(registry?: Registry): number {
  print(`${JSON.stringify(jsonSchema(registry ?? createRegistry(standardPlugins)), undefined, 2)}\n`);
  return Status.solved;
}
