import path from 'node:path';
import { type Host, InputError, readProblem, type ReadProblem } from '@huygens/core';
import { nodeHost, readProblemFile, standardPlugins } from '@huygens/standard';

/** A real `import`, which code that V8 loads from its cache cannot make itself. */
export type ImportModule = (url: string) => Promise<unknown>;

export interface InputFlags {
  readonly set?: readonly string[];
  readonly plugins: boolean;
}

export interface Input extends ReadProblem {
  /** The problem file, and the files that it names. */
  readonly files: readonly string[];
}

function refusePlugin(specifier: string): never {
  throw new InputError(`The problem names the plugin "${specifier}", and --no-plugins refuses it.`, {
    mend: 'A plugin runs code. If you trust it, leave --no-plugins out.',
  });
}

export async function readInput(file: string, flags: InputFlags, importModule: ImportModule): Promise<Input> {
  const folder = path.dirname(file);
  const { readFile, loadPlugin } = nodeHost(folder, importModule);
  const files = [file];
  const host: Host = {
    readFile(name, maxBytes) {
      files.push(path.resolve(folder, name));
      return readFile(name, maxBytes);
    },
    loadPlugin: flags.plugins ? loadPlugin : refusePlugin,
  };
  const read = await readProblem(readProblemFile(file), { plugins: standardPlugins, overrides: flags.set, host });
  return { ...read, files };
}
