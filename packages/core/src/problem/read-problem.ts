import type { Problem } from '../contracts/problem.ts';
import { isInputError } from '../errors.ts';
import type { Registry } from '../registry/registry.ts';
import type { Choice, Plugin, Slot } from '../registry/slot.ts';
import { buildProblem } from './build-problem.ts';
import { readNamedChoice } from './choice.ts';
import type { Document } from './document.ts';
import type { ComplexInput, ProblemInput } from './input.ts';
import { applyOverride, type Override, type Overrides, parseOverrides, startsWith } from './overrides.ts';
import { readParameters } from './parameters.ts';
import { settle } from './pending.ts';
import { type Host, Scope } from './scope.ts';
import { parseProblemFile } from './source.ts';
import { isMap } from './wording.ts';

/** YAML or JSON, with the name that messages give it. */
export interface ProblemFile {
  readonly file?: string;
  readonly content: string | Uint8Array;
}

export type ProblemSource = ProblemInput | ProblemFile | string | Uint8Array;

export interface ReadOptions {
  readonly plugins?: readonly Plugin[];
  /** Applied in order, before anything is read. */
  readonly overrides?: Overrides;
  /** Without one, a problem can name no files and load no plugins. */
  readonly host?: Host;
}

export interface ReadProblem {
  readonly problem: Problem;
  readonly registry: Registry;
  /** Gives an InputError the file and line of its key, and returns it. Other errors are returned as they are. */
  locate<E>(error: E): E;
}

function asFile(source: unknown): ProblemFile | undefined {
  const isContent = (value: unknown): value is string | Uint8Array =>
    typeof value === 'string' || ArrayBuffer.isView(value);
  if (isContent(source)) return { content: source };
  return isMap(source) && isContent(source.content) ? (source as unknown as ProblemFile) : undefined;
}

/** Reads and checks a problem. It throws an InputError that says where and why if the problem is refused. */
export async function readProblem(source: ProblemSource, options: ReadOptions = {}): Promise<ReadProblem> {
  const { content, file } = asFile(source) ?? {};
  let document: Document | undefined;
  let overrides: readonly Override[] = [];
  const locate = <E>(error: E): E => {
    if (!isInputError(error) || error.file !== undefined) return error;
    error.file = file;
    const { key } = error;
    if (!key || !document) return error;
    const { line, found } = document.placeOf(key);
    // What an override set, or made on its way, is on no line of the file.
    const overridden = overrides.some(({ path }) => startsWith(key, path) || (!found && startsWith(path, key)));
    if (!overridden) error.line ??= line;
    return error;
  };
  if (options.overrides) overrides = await parseOverrides(options.overrides);
  try {
    if (content !== undefined) document = await parseProblemFile(content, file);
    const input = overrides.reduce(
      (value, override) => applyOverride(value, override),
      document ? document.value : source,
    );
    return { ...(await buildProblem(input, options.plugins ?? [], options.host ?? {})), locate };
  } catch (error) {
    throw locate(error);
  }
}

/** Reads one choice apart from any problem, as a plugin's tests need to. */
export async function readChoice<Product, Setting>(
  registry: Registry,
  slot: Slot<Product, Setting>,
  input: unknown,
  { host, parameters }: { host?: Host; parameters?: Readonly<Record<string, ComplexInput>> } = {},
): Promise<Choice<Product, Setting>> {
  const scope = new Scope(registry, host);
  await settle(() => readParameters(parameters, scope));
  return settle(() => readNamedChoice(slot, input, [slot.name], scope));
}
