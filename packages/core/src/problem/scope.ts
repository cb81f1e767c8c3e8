import type { Parameters } from '../expressions/lower.ts';
import { InputError, isInputError, type KeyPath } from '../errors.ts';
import type { SourceFile } from '../registry/fields.ts';
import type { Registry } from '../registry/registry.ts';
import { decodeText } from './decode.ts';
import { Usage } from './identity.ts';
import { describeBytes, LIMITS } from './limits.ts';
import { Pending } from './pending.ts';
import { messageOf, quote } from './wording.ts';

/** How a problem reaches what lies outside it. The host resolves paths, relative to the problem file. */
export interface Host {
  /** It may refuse a file larger than `maxBytes` without reading it. */
  readFile?(path: string, maxBytes: number): Uint8Array | Promise<Uint8Array>;
  /** The module that an entry of `plugins` names. This runs the module's code. */
  loadPlugin?(specifier: string): unknown;
  /** What to give the system's loader for a shared library that the problem names. Its code will run. */
  locateLibrary?(name: string): string;
}

const FILE_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

async function loadFile(host: Host, path: string): Promise<SourceFile | InputError> {
  if (!host.readFile) {
    return new InputError(`The problem names the file ${quote(path)}, and files cannot be read here.`, {
      mend: 'Write the values in the problem, or pass a host with readFile.',
    });
  }
  try {
    const bytes = await host.readFile(path, LIMITS.dataFileBytes);
    if (bytes.length <= LIMITS.dataFileBytes) return { path, bytes, text: () => decodeText(bytes, path) };
    return new InputError(
      `The file ${quote(path)} is larger than the limit of ${describeBytes(LIMITS.dataFileBytes)}.`,
      {
        mend: 'Give a smaller file.',
      },
    );
  } catch (error) {
    if (isInputError(error)) return error;
    const reason = FILE_FAULTS[(error as { code?: string } | undefined)?.code ?? ''] ?? messageOf(error);
    return new InputError(`The file ${quote(path)} cannot be read: ${reason}.`, {
      mend: 'Check the path, which is relative to the problem file.',
      cause: error,
    });
  }
}

/** What the values of one problem are read with. */
export class Scope {
  parameters: Parameters = new Map();
  readonly usage = new Usage();
  /** The first expression that uses a third axis, to be refused if the shapes turn out to be planar. */
  thirdAxis?: { readonly text: string; readonly name: string; readonly key: KeyPath };
  private readonly files = new Map<string, SourceFile | InputError>();

  constructor(
    readonly registry: Registry,
    private readonly host: Host = {},
  ) {}

  library(name: string): string {
    if (this.host.locateLibrary) return this.host.locateLibrary(name);
    throw new InputError(`The problem names the library ${quote(name)}, and that is not allowed here.`, {
      mend: 'A library runs code. If you trust it, pass a host with locateLibrary; otherwise remove it.',
    });
  }

  /** Throws `Pending` until the file is loaded. */
  file(path: string): SourceFile {
    const file = this.files.get(path);
    if (!file) throw new Pending(loadFile(this.host, path).then((loaded) => this.files.set(path, loaded)));
    if (isInputError(file)) throw file;
    return file;
  }
}
