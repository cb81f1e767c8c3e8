// The ranks of an MPI job.
import fs from 'node:fs';
import os from 'node:os';
import { setTimeout as rest } from 'node:timers/promises';
import { InputError, type Transport } from '@huygens/core';
import { shareJson } from '@huygens/core/internal';
import { Purpose, share, transportOn } from './mpi/collectives.ts';
import { alarmFor } from './mpi/failure.ts';
import { type Launch, launchIn } from './mpi/launch.ts';
import { OpenMpi } from './mpi/node-open-mpi.ts';
import { MpiWire } from './mpi/node-wire.ts';

/** How long a rank that has failed leaves it to the first to say so and end the job, in case that one is busy. */
const PATIENCE = { milliseconds: 20_000, step: 10 };

/** Tells why the job ends, and gives its exit status. `rank` is the one that met the error. */
export type FailureReport = (error: unknown, rank: number) => number;

let started = false;

/** This process's rank, and how many there are, if mpirun or srun started several. It loads nothing. */
export function launchedRank(): Launch | undefined {
  return launchIn(process.env);
}

function printFailure(error: unknown, rank: number): number {
  console.error(`Rank ${rank} failed:`, error);
  return 1;
}

/** Ranks with the same answer compete for the same cores. */
function coresInUse(): string {
  const status = fs.existsSync('/proc/self/status') ? fs.readFileSync('/proc/self/status', 'utf8') : '';
  return `${os.hostname()} ${/^Cpus_allowed_list:.*/m.exec(status)?.[0]}`;
}

/** Every rank repeats some arithmetic and must get the same bits, so all have one runtime and one count of threads. */
async function greet(wire: MpiWire): Promise<Transport> {
  const transport = transportOn(wire);
  const own = {
    cores: coresInUse(),
    count: os.availableParallelism(),
    runtime: `${process.version} on ${process.arch}`,
  };
  const all = await shareJson(transport, own);
  const odd = all.findIndex(({ runtime }) => runtime !== all[0].runtime);
  if (odd >= 0) {
    throw new InputError(`Rank 0 runs Node ${all[0].runtime}, and rank ${odd} runs ${all[odd].runtime}.`, {
      mend: 'Give all machines the same Node, on one kind of processor.',
    });
  }
  const rivals = new Map<string, number>();
  for (const { cores } of all) rivals.set(cores, (rivals.get(cores) ?? 0) + 1);
  const shares = all.map(({ cores, count }) => Math.floor(count / rivals.get(cores)!));
  wire.crowded = shares[wire.rank] === 0;
  return {
    ...transport,
    threads: Math.max(
      1,
      shares.reduce((a, b) => Math.min(a, b)),
    ),
  };
}

/**
 * Runs the work with a transport if this process is one of several ranks, and otherwise without. It returns when every
 * rank has finished. If the work throws on any rank, one report is made and all the processes end.
 */
export async function onRanks<T>(
  work: (transport?: Transport) => Promise<T>,
  report: FailureReport = printFailure,
): Promise<T> {
  const launch = launchedRank();
  if (!launch) return work();
  if (started) throw new Error('MPI starts only once in a process. Do all the work inside one call of onRanks.');
  started = true;
  let mpi: OpenMpi | undefined;
  let wire: MpiWire | undefined;
  try {
    mpi = new OpenMpi(launch);
    wire = new MpiWire(mpi, launch);
    const answer = await work(await greet(wire));
    await share(wire, new Float64Array(), Purpose.farewell);
    mpi.close();
    return answer;
  } catch (error) {
    if (launch.rank > 0) {
      mpi?.raiseAlarm(alarmFor(error));
      for (const end = performance.now() + PATIENCE.milliseconds; performance.now() < end; mpi?.heardAlarm()) {
        await rest(PATIENCE.step);
      }
    }
    const failure = wire?.failure ?? { error, rank: launch.rank };
    const status = report(failure.error, failure.rank);
    mpi?.abort(status);
    process.exit(status);
  }
}
