import { isInputError } from '../errors.ts';
import { buildProblem, type Built } from './build-problem.ts';
import type { Document } from './document.ts';
import { applyOverride, type Override, parseOverrides, startsWith } from './overrides.ts';
import type { ProblemFile, ProblemSource, ReadOptions, ReadProblem } from './read-problem.ts';
import type { Host } from './scope.ts';
import { parseProblemFile } from './source.ts';
import { isMap } from './wording.ts';

export type Posed = Built & ReadProblem;

function asFile(source: unknown): ProblemFile | undefined {
  const isContent = (value: unknown): value is string | Uint8Array =>
    typeof value === 'string' || ArrayBuffer.isView(value);
  if (isContent(source)) return { content: source };
  return isMap(source) && isContent(source.content) ? (source as unknown as ProblemFile) : undefined;
}

/** Each file is read once, so that all the points of a sweep see the same bytes. */
function remembering(host: Host): Host {
  const once = <T>(load: (name: string, maxBytes: number) => T): ((name: string, maxBytes?: number) => T) => {
    const loaded = new Map<string, T>();
    return (name, maxBytes = 0) => {
      if (!loaded.has(name)) loaded.set(name, load(name, maxBytes));
      return loaded.get(name)!;
    };
  };
  return {
    readFile: host.readFile && once((path, maxBytes) => host.readFile!(path, maxBytes)),
    locateLibrary: host.locateLibrary?.bind(host),
    loadPlugin: host.loadPlugin && once((specifier) => host.loadPlugin!(specifier)),
  };
}

/** A problem's values, parsed once, from which it and its variants are read. */
export class Reader {
  private constructor(
    readonly input: unknown,
    readonly options: Required<Omit<ReadOptions, 'overrides'>>,
    private readonly origin: { readonly file?: string; readonly document?: Document },
    private readonly overrides: readonly Override[],
  ) {}

  static async open(source: ProblemSource, { plugins = [], host = {}, overrides }: ReadOptions): Promise<Reader> {
    const { content, file } = asFile(source) ?? {};
    const changes = overrides ? await parseOverrides(overrides) : [];
    const options = { plugins, host: remembering(host) };
    const given = new Reader(source, options, { file }, []);
    if (content === undefined) return given.with(changes);
    try {
      const document = await parseProblemFile(content, file);
      return new Reader(document.value, options, { file, document }, []).with(changes);
    } catch (error) {
      throw given.locate(error);
    }
  }

  /** `input`, if given, stands in for this one's, and keeps its lines. */
  with(changes: readonly Override[], input = this.input): Reader {
    const all = [...this.overrides, ...changes];
    try {
      const changed = changes.reduce((value, change) => applyOverride(value, change), input);
      return new Reader(changed, this.options, this.origin, all);
    } catch (error) {
      throw new Reader(input, this.options, this.origin, all).locate(error);
    }
  }

  async read(): Promise<Posed> {
    try {
      return { ...(await buildProblem(this.input, this.options.plugins, this.options.host)), locate: this.locate };
    } catch (error) {
      throw this.locate(error);
    }
  }

  readonly locate = <E>(error: E): E => {
    if (!isInputError(error) || error.file !== undefined) return error;
    const { file, document } = this.origin;
    error.file = file;
    const { key } = error;
    if (!key || !document) return error;
    const { line, found } = document.placeOf(key);
    // What an override set, or made on its way, is on no line of the file.
    const overridden = this.overrides.some(({ path }) => startsWith(key, path) || (!found && startsWith(path, key)));
    if (!overridden) error.line ??= line;
    return error;
  };
}
