import { nearest, type Registry, type Transport } from '@huygens/core';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { pluginCommand, stockCommands } from './command.ts';
import { type ImportModule, type InputFlags, readInput } from './input.ts';
import { listCommand, schemaCommand } from './list.ts';
import { acrossRanks, agreedFlags } from './ranks.ts';
import { initCommand, newPluginCommand } from './scaffold.ts';
import { checkCommand, type RunFlags, solveCommand } from './solve.ts';
import { reportFailure, Status } from './status.ts';
import { print, tell } from './streams.ts';
import { sweepCommand } from './sweep.ts';

export { serveSweep } from '@huygens/standard';

const MOST_THREADS = 256;
const FROM = ['--from <file>', 'also load the plugins of this problem file'] as const;

function parseThreads(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MOST_THREADS}.`);
}

function withProblem(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command
    .argument('<file>', 'the problem, in YAML or JSON')
    .option('--json', 'print the result as JSON, alone on standard output')
    .option('--set <path=value>', 'override a key, such as equation.k=20; may be repeated', collect)
    .option('--threads <count>', 'threads to use (default: all cores)', parseThreads)
    .option('--no-plugins', 'refuse a file that names plugins, since they run code');
}

function createProgram(
  args: readonly string[],
  importModule: ImportModule,
  finish: (status: number) => void,
  script?: string,
  transport?: Transport,
): Command {
  const registryOf = async (file?: string): Promise<Registry | undefined> =>
    file === undefined ? undefined : (await readInput(file, { plugins: true }, importModule)).registry;
  const program = new Command('huygens')
    .description('Solves elliptic and time-harmonic PDEs to a stated tolerance.')
    .version(manifest.version)
    .showHelpAfterError('  For the usage, add --help.')
    .configureOutput({ writeOut: print, writeErr: (text) => tell(text.trimEnd()) })
    .exitOverride();
  withProblem(program.command('solve').description('solve a problem, or each point of its sweep'))
    .option('--out <folder>', 'write the result, tables, pictures and a report there')
    .action(async (file: string, given: InputFlags & RunFlags) => {
      const input = await readInput(file, given, importModule);
      const flags = await agreedFlags(input, given, transport);
      finish(await (input.sweep ? sweepCommand(input, input.sweep, flags, script) : solveCommand(input, flags)));
    });
  withProblem(program.command('check').description('validate a problem, and show the method that would run')).action(
    async (file: string, flags: InputFlags & RunFlags) =>
      finish(await checkCommand(await readInput(file, flags, importModule), { ...flags, transport })),
  );
  const addCommand = (name: string, summary: string): void => {
    withProblem(program.command(name).description(summary))
      .option('--out <folder>', 'write the result and its files there')
      .action(async (file: string, flags: InputFlags & RunFlags) =>
        finish(await pluginCommand(name, file, flags, importModule)),
      );
  };
  for (const command of stockCommands()) addCommand(...command);
  program
    .command('list')
    .description('show what is registered; with a slot, its choices and their options')
    .argument('[slot]', 'such as shape, boundary or solver')
    .option('--json', 'print it as JSON')
    .option(...FROM)
    .action(async (slot: string | undefined, { json, from }: { json?: boolean; from?: string }) =>
      finish(listCommand(slot, json === true, await registryOf(from))),
    );
  program
    .command('schema')
    .description('print the JSON Schema of problem files, for editors')
    .option(...FROM)
    .action(async ({ from }: { from?: string }) => finish(schemaCommand(await registryOf(from))));
  program
    .command('init')
    .description('write a starter problem, and beside it the JSON Schema for editors')
    .argument('[file]', 'its name', 'problem.yaml')
    .action((file: string) => finish(initCommand(file)));
  program
    .command('new-plugin')
    .description('start a plugin package, with its tests')
    .argument('<folder>', 'a new folder, after which the package is named')
    .option('--tarballs <folder>', 'depend on the packed packages there, and not on a registry')
    .action((folder: string, { tarballs }: { tarballs?: string }) =>
      finish(newPluginCommand(folder, manifest.version, tarballs)),
    );
  // Any other word before a file may be a command of the file's own plugins, unless it looks like a slip.
  const [word = '', file] = args;
  const known = ['help', ...program.commands.map((command) => command.name())];
  if (file && /^\w[\w-]*$/.test(word) && !known.includes(word) && !nearest(word, known))
    addCommand(word, "a command of the file's plugins");
  return program;
}

/** Runs the command, and gives its exit status. The workers of a sweep run `script`, which must call `serveSweep`. */
export async function main(args: readonly string[], importModule: ImportModule, script?: string): Promise<number> {
  const run = async (transport?: Transport): Promise<number> => {
    let status: number = Status.solved;
    try {
      const program = createProgram(args, importModule, (code) => (status = code), script, transport);
      await program.parseAsync(args, { from: 'user' });
      return status;
    } catch (error) {
      if (error instanceof CommanderError) return error.exitCode === 0 ? Status.solved : Status.refused;
      throw error;
    }
  };
  return acrossRanks(args[0], run).catch(reportFailure);
}
