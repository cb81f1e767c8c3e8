import { createRegistry } from '../../packages/core/src/index.ts';
import { standardPlugins } from '../../packages/standard/src/plugins.ts';
import { choicesModule, NOTICE } from './choices.ts';
import { referencePage } from './reference.ts';

/** What is written from the registry, by its path from the root. A stock plugin is named after its package. */
export function generatedFiles(): Map<string, string> {
  const registry = createRegistry(standardPlugins);
  const entries = registry.slots().flatMap((slot) => registry.entries(slot));
  const folders = standardPlugins.map(({ name }) => name.replace('@huygens/', ''));
  const all = folders.map((folder) => `export type {} from '@huygens/${folder}';\n`);
  return new Map([
    ['docs/reference.md', referencePage(registry)],
    ['packages/standard/src/choices.ts', `${NOTICE}\n${all.join('')}`],
    ...standardPlugins.map(({ name }, index): [string, string] => [
      `packages/${folders[index]}/src/choices.ts`,
      choicesModule(entries.filter(({ plugin }) => plugin === name)),
    ]),
  ]);
}

/** The line of a package's index.ts that brings in its choices. */
export const CHOICES_LINE = "export type {} from './choices.ts';\n";
