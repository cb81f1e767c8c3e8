// A command is a kind of file with something to do: `huygens NAME FILE`. Its provider's options are the file's keys,
// beside `version`, `parameters` and `plugins`, which every file has.
import type { Complex } from '@huygens/numerics';
import type { Catalogue, Choice, Slot } from '../registry/slot.ts';
import type { Context, Json } from './context.ts';

/** Files by name. Text comes in pieces, which are asked for only if the file is written. */
export type Files = ReadonlyMap<string, Uint8Array | Iterable<string>>;

/** Where a run's files go. A long run keeps its checkpoints there. */
export interface Folder {
  /** Undefined if there is no such file. */
  read(name: string): Promise<Uint8Array | undefined>;
  /** Each file appears whole or not at all. */
  write(files: Files): Promise<void>;
}

export interface CommandSetting {
  readonly catalogue: Catalogue;
  /** Reads `name` or `{ type: name, ...options }`, for a command that poses problems of its own. */
  choose<Product, Setting>(slot: Slot<Product, Setting>, input: unknown): Choice<Product, Setting>;
  /** The file's `parameters`. */
  readonly parameters: Readonly<Record<string, Complex>>;
  /** The command's keys and `parameters` as the file and overrides give them: with no defaults, and nothing computed. */
  readonly written: Readonly<Record<string, unknown>>;
}

export interface CommandOutcome {
  /** With `converged: false` the exit status is 3. */
  readonly result: { readonly converged: boolean; readonly [key: string]: Json | undefined };
  /** A few lines for a person. */
  readonly summary: readonly string[];
  /** What `--out` writes beside result.json. */
  readonly files: Files;
  /** One of the files, to print if neither `--json` nor `--out` is given. The summary then goes to standard error. */
  readonly printed?: string;
}

export interface Command {
  /** The key of an InputError is a path from the top of the file. */
  run(context: Context, folder?: Folder): Promise<CommandOutcome>;
}
