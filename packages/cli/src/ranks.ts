// The command under mpirun or srun. The first rank prints, writes, and gives the exit status.
import { InputError, type Transport } from '@huygens/core';
import { shareJson } from '@huygens/core/internal';
import { launchedRank, onRanks } from '@huygens/standard';
import manifest from '../package.json' with { type: 'json' };
import type { Input, InputFlags } from './input.ts';
import type { RunFlags } from './solve.ts';
import { reportFailure, Status } from './status.ts';
import { setMuted, tell } from './streams.ts';

const SHARED_COMMANDS = ['solve', 'check'];

function reportFrom(error: unknown, rank: number): number {
  setMuted(false);
  const status = reportFailure(error);
  if (rank > 0) tell(`  It happened on rank ${rank}.`);
  return status;
}

/** Runs a command on all the ranks, or on the first if it cannot be shared, or just runs it if there are none. */
export async function acrossRanks(
  command: string | undefined,
  run: (transport?: Transport) => Promise<number>,
): Promise<number> {
  const launch = launchedRank();
  if (!launch) return run();
  const isFirst = launch.rank === 0;
  setMuted(!isFirst);
  if (!command || !SHARED_COMMANDS.includes(command)) {
    tell(`warning: Only solve divides its work among ranks, so this runs on one of the ${launch.size}.`);
    return isFirst ? run() : Status.solved;
  }
  const status = await onRanks(run, reportFrom);
  return isFirst ? status : Status.solved;
}

/** A rank's flags for a solve, once it is sure that all have the same problem. Each has read its own machine's files. */
export async function agreedFlags(
  { source, named }: Input,
  flags: InputFlags & RunFlags,
  transport?: Transport,
): Promise<RunFlags> {
  if (!transport) return flags;
  const { createHash } = await import('node:crypto');
  const hash = createHash('sha256').update(JSON.stringify([manifest.version, flags.set, flags.threads]));
  for (const [, bytes] of [...named].sort(([a], [b]) => (a < b ? -1 : 1))) hash.update(bytes);
  const digests = await shareJson(transport, hash.update(source.content).digest('hex'));
  const odd = digests.findIndex((digest) => digest !== digests[0]);
  if (odd >= 0) {
    throw new InputError(
      `Ranks 0 and ${odd} differ in the problem, a file that it names, a flag or the version of Huygens.`,
      {
        mend: 'Give all ranks the same. To solve another problem in each process, set HUYGENS_MPI=off.',
      },
    );
  }
  return { ...flags, transport, out: transport.rank === 0 ? flags.out : undefined };
}
