import fs from 'node:fs';
import path from 'node:path';
import {
  type Host,
  InputError,
  type ProblemFile,
  readProblem,
  type ReadOptions,
  type ReadProblem,
} from '@huygens/core';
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
  /** The bytes of each file that it names, and of each plugin's own module. */
  readonly named: ReadonlyMap<string, Uint8Array>;
  /** With these it is read again, from the same bytes. */
  readonly source: ProblemFile;
  readonly options: ReadOptions;
}

function refuseCode(kind: 'plugin' | 'library', specifier: string): never {
  throw new InputError(`The problem names the ${kind} "${specifier}", and --no-plugins refuses it.`, {
    mend: `A ${kind} runs code. If you trust it, leave --no-plugins out.`,
  });
}

/** `files` and `named` fill as the source is read. */
export function openInput(file: string, flags: InputFlags, importModule: ImportModule): Omit<Input, keyof ReadProblem> {
  const folder = path.dirname(file);
  const files = [file];
  const named = new Map<string, Uint8Array>();
  const host: Host = {
    async readFile(name, maxBytes) {
      if (!named.has(name)) {
        files.push(path.resolve(folder, name));
        named.set(name, await nodeHost(folder).readFile(name, maxBytes));
      }
      return named.get(name)!;
    },
    loadPlugin(specifier) {
      if (!flags.plugins) refuseCode('plugin', specifier);
      const importNoted: ImportModule = async (url) => {
        const module = await importModule(url);
        if (url.startsWith('file:')) named.set(`plugin ${specifier}`, fs.readFileSync(new URL(url)));
        return module;
      };
      return nodeHost(folder, importNoted).loadPlugin(specifier);
    },
    locateLibrary: (name) => (flags.plugins ? nodeHost(folder).locateLibrary(name) : refuseCode('library', name)),
  };
  const [source, options] = [readProblemFile(file), { plugins: standardPlugins, overrides: flags.set, host }];
  return { files, named, source, options };
}

export async function readInput(file: string, flags: InputFlags, importModule: ImportModule): Promise<Input> {
  const opened = openInput(file, flags, importModule);
  return { ...(await readProblem(opened.source, opened.options)), ...opened };
}
