import type { Command, CommandOutcome, CommandSetting, Folder } from './contracts/command.ts';
import type { Result, RunOptions } from './pipeline/result.ts';
import { explaining, inContext } from './pipeline/run.ts';
import { checkVersion } from './problem/build-problem.ts';
import { findEntry, namesIn, readEntry, readNamedChoice } from './problem/choice.ts';
import { readParameters } from './problem/parameters.ts';
import { settle } from './problem/pending.ts';
import { registryFor } from './problem/plugins.ts';
import type { ProblemFile, ReadOptions } from './problem/read-problem.ts';
import { knownKeys } from './problem/read-value.ts';
import { Reader } from './problem/reader.ts';
import { refusal, wrongValue } from './problem/refusals.ts';
import { keysOf } from './problem/schema-parts.ts';
import { Scope } from './problem/scope.ts';
import { isMap, quote, suggest } from './problem/wording.ts';
import { commands } from './slots.ts';

const SHARED_KEYS = ['version', 'parameters', 'plugins', '$schema'];

/** The file of a command, or its values. */
export type CommandSource = object | ProblemFile | string | Uint8Array;
export type CommandOptions = ReadOptions & Omit<RunOptions, 'illustrate' | 'transport'> & { readonly folder?: Folder };
export type CommandReport = CommandOutcome & { readonly result: Pick<Result, 'version' | 'warnings' | 'seconds'> };

async function readCommand(name: string, { input, options: { plugins, host } }: Reader): Promise<Command> {
  if (!isMap(input)) throw wrongValue([], `the keys of a file for ${quote(name)}`, input ?? null);
  const given = knownKeys(input, SHARED_KEYS, [], true);
  const shared = (key: string): unknown => given.get(key) ?? undefined;
  checkVersion(shared('version'));
  const scope = new Scope(await registryFor(plugins, shared('plugins'), host), host);
  const entry = findEntry(commands, name, scope);
  if (!entry) {
    throw refusal([], `The command ${quote(name)} is not known.`, suggest(name, namesIn(commands, scope), 'commands'));
  }
  const schema = entry.schema();
  const all = knownKeys(input, [...(schema ? keysOf(schema) : []), ...SHARED_KEYS], []);
  await settle(() => readParameters(shared('parameters'), scope));
  const own = Object.fromEntries([...given].filter(([key]) => !SHARED_KEYS.includes(key)));
  const { choice } = await settle(() => readEntry<Command, CommandSetting>(entry, own, [], scope));
  const parameters = Object.fromEntries([...scope.parameters.keys()].map((key) => [key, scope.parameters.get(key)!]));
  return choice.create({
    catalogue: scope.registry,
    choose: (slot, named) => readNamedChoice(slot, named, [slot.name], scope),
    parameters,
    written: Object.fromEntries([...all].filter(([key]) => key === 'parameters' || !SHARED_KEYS.includes(key))),
  });
}

/** Reads the file of a registered command, and runs it. It throws an InputError if the file is refused. */
export async function runCommand(
  name: string,
  source: CommandSource,
  options: CommandOptions = {},
): Promise<CommandReport> {
  options.signal?.throwIfAborted();
  const reader = await Reader.open(source as ProblemFile, options);
  return explaining(reader, options.signal, async () => {
    const command = await readCommand(name, reader);
    const started = performance.now();
    return inContext(options, async (context, warnings) => {
      const outcome = await command.run(context, options.folder);
      const seconds = { total: (performance.now() - started) / 1000 };
      return { ...outcome, result: { version: 1, ...outcome.result, warnings: [...warnings], seconds } };
    });
  });
}
