import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Host, InputError, isInputError, type ProblemFile } from '@huygens/core';
import { LIMITS } from '@huygens/core/internal';

const BLOCK = 2 ** 16;
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Pipes and devices do not tell their size, so the limit also holds while reading. */
function readAtMost(file: string, maxBytes: number): Uint8Array {
  const descriptor = fs.openSync(file, 'r');
  try {
    const { size } = fs.fstatSync(descriptor);
    const blocks: Uint8Array[] = [];
    for (let total = 0; Math.max(size, total) <= maxBytes;) {
      const block = Buffer.allocUnsafe(Math.max(size - total, BLOCK));
      const length = fs.readSync(descriptor, block);
      if (length === 0) return Buffer.concat(blocks);
      blocks.push(block.subarray(0, length));
      total += length;
    }
    throw new InputError(`The file ${file} is larger than the limit of ${maxBytes / 2 ** 20} MiB.`, {
      mend: 'Check the path, or give a smaller file. Long lists of points belong in a table that the problem names.',
    });
  } finally {
    fs.closeSync(descriptor);
  }
}

export function readProblemFile(file: string): ProblemFile {
  try {
    return { file, content: readAtMost(file, LIMITS.problemBytes) };
  } catch (cause) {
    if (isInputError(cause)) throw cause;
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new InputError(`The problem file cannot be read: ${REASONS[code] ?? message}.`, {
      file,
      mend: 'Give the path of a YAML or JSON file.',
      cause,
    });
  }
}

async function resolvePlugin(specifier: string, folder: string): Promise<string> {
  if (/^\.\.?[/\\]/.test(specifier) || path.isAbsolute(specifier)) {
    return pathToFileURL(fs.realpathSync(path.resolve(folder, specifier))).href;
  }
  if (/^[a-z][\w+.-]*:/i.test(specifier)) {
    throw new InputError(`The plugin "${specifier}" is an address.`, { mend: 'Name a package, or give a path.' });
  }
  // Node resolves packages from another folder only as `require` would, which misses those that are ESM only.
  const { moduleResolve } = await import('import-meta-resolve');
  return moduleResolve(specifier, pathToFileURL(path.join(folder, 'problem')), new Set(['node', 'import'])).href;
}

/** Reads files and loads plugins as a module in `folder` would. A bundle passes its own `importModule`. */
export function nodeHost(
  folder: string,
  importModule: (url: string) => Promise<unknown> = (url) => import(url),
): Required<Host> {
  const base = path.resolve(folder);
  return {
    readFile: (file, maxBytes) => readAtMost(path.resolve(base, file), maxBytes),
    loadPlugin: async (specifier) => importModule(await resolvePlugin(specifier, base)),
    locateLibrary: (name) => (path.basename(name) === name ? name : path.resolve(base, name)),
  };
}
