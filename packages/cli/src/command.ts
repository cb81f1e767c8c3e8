// The commands that plugins contribute, such as `sum`.
import fs from 'node:fs';
import path from 'node:path';
import { commands, type Folder, runCommand } from '@huygens/core';
import { standardPlugins } from '@huygens/standard';
import { checkFolder, type Contents, writeFolder } from './folder.ts';
import { type ImportModule, type InputFlags, openInput } from './input.ts';
import { jsonPieces } from './json.ts';
import { RESULT, type RunFlags, withProgress } from './solve.ts';
import { Status } from './status.ts';
import { print, printLines, tell } from './streams.ts';

/** Their names and summaries, for which no registry or schema is made. */
export function stockCommands(): [name: string, summary: string][] {
  return standardPlugins
    .flatMap(({ contributes }) => contributes.filter(({ slot }) => slot.token === commands.token))
    .map(({ name, provider: { summary } }) => [name, summary[0].toLowerCase() + summary.slice(1).replace(/\.$/, '')]);
}

function folderAt(out: string, inputs: readonly string[]): Folder {
  checkFolder(out, [RESULT], inputs);
  return {
    async read(name) {
      const file = path.join(out, name);
      return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
    },
    async write(files) {
      checkFolder(out, [...files.keys()], inputs);
      await writeFolder(out, files);
    },
  };
}

export async function pluginCommand(
  name: string,
  file: string,
  flags: InputFlags & RunFlags,
  importModule: ImportModule,
): Promise<number> {
  const { json, out, threads } = flags;
  const { source, options, files: inputs } = openInput(file, flags, importModule);
  const folder = out === undefined ? undefined : folderAt(out, inputs);
  const { result, summary, files, printed } = await withProgress({ locate: (error) => error }, (run) =>
    runCommand(name, source, { ...options, ...run, threads, folder }),
  );
  const table = json || folder || printed === undefined ? undefined : files.get(printed);
  const say = (lines: readonly string[]): void => (json || table ? tell(lines.join('\n')) : printLines(lines));
  if (json) print(jsonPieces(result));
  else say(summary);
  if (table) print(table instanceof Uint8Array ? Buffer.from(table).toString() : table);
  for (const warning of result.warnings) tell(`warning: ${warning}`);
  if (folder) {
    const contents = new Map<string, Contents>([[RESULT, jsonPieces(result)], ...files]);
    await folder.write(contents);
    say([`Wrote ${[...contents.keys()].join(', ')} to ${out}.`]);
  }
  return result.converged ? Status.solved : Status.notConverged;
}
