// The reference page.
import { type ChoiceDescription, describeRegistry, type OptionDescription } from '../../packages/core/src/index.ts';
import type { Registry } from '../../packages/core/src/registry/registry.ts';

const HEAD = `# Reference

Every name that the stock plugins register, with its options. \`huygens list SLOT\` prints the same, and
[the problem file](problem-file.md) tells where each goes. \`npm run generate\` writes this page from the plugins' schemas.`;

/** Leaves code spans alone, but for the bars that would end a cell. */
export function escaped(text: string): string {
  return text.replace(/`[^`]*`|[*_<[\\]/g, (found) => (found.length > 1 ? found : `\\${found}`)).replaceAll('|', '\\|');
}

function row({ name, type, required, default: preset, description = '' }: OptionDescription): string {
  const fallback = preset === undefined ? '' : `\`${typeof preset === 'string' ? preset : JSON.stringify(preset)}\``;
  return `| ${[`\`${name}\``, type, required ? 'required' : fallback, description].map(escaped).join(' | ')} |`;
}

function section(slot: string, { name, summary, value, options }: ChoiceDescription): string[] {
  const table = ['| option | takes | default | meaning |', '| --- | --- | --- | --- |', ...options.map(row)];
  return [
    `### ${slot}: ${name}`,
    escaped(value ? `${summary} It takes ${value}.` : summary),
    ...(options.length > 0 ? [table.join('\n')] : []),
  ];
}

export function referencePage(registry: Registry): string {
  const slots = describeRegistry(registry);
  const index = slots.map(({ name, choices }) => {
    const links = choices.map((choice) => `[${choice.name}](#${name.toLowerCase()}-${choice.name.toLowerCase()})`);
    return `| \`${name}\` | ${links.join(', ')} |`;
  });
  const body = slots.flatMap(({ name, summary, choices }) => [
    `## ${name}`,
    escaped(summary),
    ...choices.flatMap((choice) => section(name, choice)),
  ]);
  return `${[HEAD, ['| slot | names |', '| --- | --- |', ...index].join('\n'), ...body].join('\n\n')}\n`;
}
