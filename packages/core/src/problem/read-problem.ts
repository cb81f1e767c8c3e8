import type { Problem } from '../contracts/problem.ts';
import type { Registry } from '../registry/registry.ts';
import type { Choice, Plugin, Slot } from '../registry/slot.ts';
import { hasSweep, readSweep, type Sweep } from '../sweep/read-sweep.ts';
import { readNamedChoice } from './choice.ts';
import type { ComplexInput, ProblemInput } from './input.ts';
import type { Overrides } from './overrides.ts';
import { readParameters } from './parameters.ts';
import { settle } from './pending.ts';
import { Reader } from './reader.ts';
import { type Host, Scope } from './scope.ts';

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
  /** If the problem has one. `problem` is then that of the first value that is not refused. */
  readonly sweep?: Sweep;
  /** Gives an InputError the file and line of its key, and returns it. Other errors are returned as they are. */
  locate<E>(error: E): E;
}

/** Reads and checks a problem. It throws an InputError that says where and why if the problem is refused. */
export async function readProblem(source: ProblemSource, options: ReadOptions = {}): Promise<ReadProblem> {
  const reader = await Reader.open(source, options);
  const sweep = hasSweep(reader) ? await readSweep(reader) : undefined;
  const { problem, registry, locate } = sweep?.sample ?? (await reader.read());
  return { problem, registry, locate, ...(sweep && { sweep }) };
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
