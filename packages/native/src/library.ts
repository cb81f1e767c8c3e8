import { loadKoffi } from '#koffi';
import { type Fields, InputError, z } from '@huygens/core';
import type { Library, NativeFunction } from './koffi.ts';

export interface NativeLibrary<Name extends string> {
  readonly title: string;
  /** What it is called on Linux, macOS and Windows, in the order in which to try. */
  readonly files: readonly string[];
  /** How to install it. */
  readonly install: string;
  readonly prototypes: Readonly<Record<Name, string>>;
}

export type Bound<Name extends string> = Record<Name, NativeFunction> & {
  /** Does nothing unless the library is, or rests on, OpenBLAS. */
  useThreads(count: number): void;
};

export interface LibraryOptions {
  readonly library?: string;
}

export function libraryOptions(title: string): (fields: Fields) => z.ZodType<LibraryOptions> {
  const description = `The name or path of ${title}'s shared library. By default the system's loader looks for it.`;
  return (fields) => z.strictObject({ library: fields.library().optional().describe(description) });
}

function threadSetter(library: Library): (count: number) => void {
  try {
    return library.func('void openblas_set_num_threads(int)');
  } catch {
    return () => undefined;
  }
}

/** Never unloaded, since a library's threads may outlive its calls. */
const libraries = new Map<string, Library>();

/** The functions of a library: the one named, or else the first of its usual files that has them all. */
export function bindLibrary<Name extends string>(wanted: NativeLibrary<Name>, named?: string): Bound<Name> {
  const { title, files, install, prototypes } = wanted;
  const koffi = loadKoffi(title);
  const faults: Error[] = [];
  for (const file of named === undefined ? files : [named]) {
    try {
      const library = libraries.get(file) ?? koffi.load(file);
      libraries.set(file, library);
      const functions = Object.entries<string>(prototypes).map(([name, prototype]) => [name, library.func(prototype)]);
      return { ...(Object.fromEntries(functions) as Record<Name, NativeFunction>), useThreads: threadSetter(library) };
    } catch (error) {
      faults.push(error as Error);
    }
  }
  const [cause] = faults;
  if (named === undefined) {
    throw new InputError(`${title} is not installed where the system looks for libraries.`, {
      mend: `Install it (${install}), or give its path as "library".`,
      cause,
    });
  }
  throw new InputError(`${title} cannot be loaded from ${named}: ${cause.message}.`, {
    mend: `Give the path of a library such as ${files[0]}, or leave "library" out.`,
    key: ['library'],
    cause,
  });
}
