// Shares the fronts of some systems among the threads: whole systems or subtrees first, one to a thread, and then the
// fronts above those subtrees, with each update shared.
import { productScratch } from '../dense/operands.ts';
import { binary } from '../generated/multifrontal.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Analysed, bytesIn, type Memories, runTasks } from './analysis.ts';

/** As in assembly/sparse/job.ts. */
const Status = { paused: 0, finished: 1, updating: 2, wantsFactors: 3, wantsStack: 4, wantsFrontal: 5 } as const;

/** About 2 ms. A system with less work than this stays on one thread. */
const LEAST_SPLIT_WORK = 3e7;

/** The fronts from `first` to `last`. */
interface Range {
  readonly system: Analysed;
  readonly first: number;
  readonly last: number;
  readonly work: number;
}

class Job {
  readonly record: Int32Array;
  private readonly scratch: Workspace;
  private frontal?: Int32Array;

  constructor(
    private readonly memories: Memories,
    private readonly range: Range,
    sharing: boolean,
  ) {
    const { passing } = memories;
    this.scratch = passing.scope();
    this.record = bytesIn(passing, passing.call(binary, 'jobBytes'));
    this.ask('startJob', range.system.record, range.first, range.last + 1, sharing);
    while (!this.ask('reserve')) this.serve();
  }

  get workDone(): number {
    return this.ask('workDone');
  }

  /** Gives the job what it has stopped for, and returns whether it has more to do. */
  serve(): boolean {
    const { scratch } = this;
    const status = this.ask('statusOf');
    if (status === Status.finished) this.finish();
    else if (status === Status.updating) {
      const blocks = this.ask('claimBlocks', scratch.threads);
      scratch.parallel(binary, 'updateBlock', blocks, this.record, blocks, productScratch(scratch));
    } else if (status !== Status.paused) {
      if (status === Status.wantsFrontal && this.frontal) scratch.free(this.frontal);
      const memory = bytesIn(status === Status.wantsFactors ? this.memories.lasting : scratch, this.ask('bytesWanted'));
      if (status === Status.wantsFrontal) this.frontal = memory;
      this.ask('grant', memory, memory.byteLength);
    }
    return status !== Status.finished;
  }

  private finish(): void {
    const { passing } = this.memories;
    const { system, last } = this.range;
    if (this.frontal) this.scratch.free(this.frontal);
    if (last >= 0) {
      const remainder = bytesIn(passing, passing.call(binary, 'remainderBytes', system.record, last));
      passing.call(binary, 'moveRemainder', system.record, last, remainder);
    }
    this.scratch.release();
  }

  private ask(name: string, ...args: (number | boolean | Int32Array)[]): number {
    return this.scratch.call(binary, name, this.record, ...args);
  }
}

/** The largest subtrees with no more work than `most`. */
function subtrees(workspace: Workspace, system: Analysed, most: number): Range[] {
  const found: Range[] = [];
  for (let last = system.fronts - 1; last >= 0; last--) {
    const work = workspace.call(binary, 'subtreeWork', system.record, last);
    if (work > most) continue;
    const first = workspace.call(binary, 'subtreeStart', system.record, last);
    found.push({ system, first, last, work });
    last = first;
  }
  return found;
}

function totalWork(ranges: readonly Range[]): number {
  return ranges.reduce((sum, { work }) => sum + work, 0);
}

export async function eliminate(
  memories: Memories,
  systems: readonly Analysed[],
  checkpoint: (fraction: number) => Promise<void>,
): Promise<void> {
  const { passing } = memories;
  const { threads } = passing;
  const wholes = systems.map((system) => {
    const work = totalWork(subtrees(passing, system, Infinity));
    return { system, first: 0, last: system.fronts - 1, work };
  });
  const total = totalWork(wholes);
  const isLarge = ({ work }: Range): boolean => work > Math.max(LEAST_SPLIT_WORK, (1.25 * total) / threads);
  const large = wholes.filter(isLarge);
  const parts = large.flatMap(({ system, work }) =>
    subtrees(passing, system, work / (1.5 * threads)).filter((part) => part.work > work / (100 * threads)),
  );

  const longest = systems.reduce((most, { size }) => Math.max(most, size + 1), 0);
  const lists = passing.int32(2 * threads * longest);
  let done = 0;
  const run = async (ranges: readonly Range[], sharing: boolean): Promise<void> => {
    for (let jobs = ranges.map((range) => new Job(memories, range, sharing)); jobs.length > 0;) {
      done -= jobs.reduce((sum, job) => sum + job.workDone, 0);
      runTasks(
        passing,
        'advanceJob',
        jobs.map((job) => [job.record]),
        lists,
        longest,
        productScratch(passing),
      );
      done += jobs.reduce((sum, job) => sum + job.workDone, 0);
      jobs = jobs.filter((job) => job.serve());
      await checkpoint(total > 0 ? done / total : 1);
    }
  };
  await run(
    [...wholes.filter((whole) => !isLarge(whole)), ...parts].sort((a, b) => b.work - a.work),
    false,
  );
  for (const whole of large) await run([whole], true);
}
