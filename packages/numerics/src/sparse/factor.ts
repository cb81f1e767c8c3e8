import { widthOf } from '../dense/matrix.ts';
import { addressOf } from '../dense/operands.ts';
import { binary } from '../generated/multifrontal.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { analyse, type Analysed, bytesIn, runTasks, type SparseSystem } from './analysis.ts';
import { eliminate } from './elimination.ts';

/** Small systems are taken in batches of about this many entries for each thread, which bounds their scratch. */
const BATCH_ENTRIES = 2 ** 17;
/** The share of a batch's time that its ordering takes. */
const ORDERING_SHARE = 0.25;
/** Vectors are solved for in blocks of up to so many, and so many bytes; but one by one if there are very few. */
const MOST_BLOCKED = 16;
const MOST_BLOCK_BYTES = 2 ** 26;
const LEAST_BLOCKED = 3;

/** `count` right-hand sides of one system, one after another in the workspace. They are complex if the system is. */
export interface SparseSolve {
  readonly system: number;
  readonly vectors: Float64Array;
  readonly count: number;
}

export interface SparseFactors {
  /** For each system, how many pivots are zero to rounding, or not finite. If any are, its solutions mean nothing. */
  readonly deficiency: readonly number[];
  /** What the factors take of the workspace. */
  readonly bytes: number;
  /** Replaces the vectors by the solutions, on all threads. */
  solve(solves: readonly SparseSolve[]): void;
}

function entriesOf({ matrix }: SparseSystem): number {
  return matrix.rowStart[matrix.rows] + 1;
}

function* batchesOf(systems: readonly SparseSystem[], threads: number): Generator<readonly SparseSystem[]> {
  for (let first = 0, end = 0; end < systems.length; first = end) {
    let entries = 0;
    while (end < systems.length && (entries < threads * BATCH_ENTRIES || (end - first) % threads > 0)) {
      entries += entriesOf(systems[end++]);
    }
    yield systems.slice(first, end);
  }
}

function deficiencies(workspace: Workspace, systems: readonly Analysed[]): number[] {
  return workspace.scoped((scratch) => {
    const tasks = systems.map(({ record }) => [
      record,
      bytesIn(scratch, scratch.call(binary, 'finishFactors', record)),
    ]);
    runTasks(scratch, 'findDeficiency', tasks);
    return systems.map(({ record }) => scratch.call(binary, 'deficiency', record));
  });
}

function solveAll(workspace: Workspace, systems: readonly Analysed[], solves: readonly SparseSolve[]): void {
  const { threads } = workspace;
  const tasks: [Int32Array, number, number][] = [];
  let bytes = 0;
  for (const { system, vectors, count } of solves) {
    if (!systems[system]) throw new RangeError(`There is no system ${system} among ${systems.length}.`);
    const { record, size, complex } = systems[system];
    const doubles = size * widthOf(complex);
    const address = addressOf(workspace, vectors, count * doubles);
    const share = Math.ceil((count * solves.length) / threads);
    const most = Math.min(count, share, MOST_BLOCKED, Math.floor(MOST_BLOCK_BYTES / (8 * doubles)));
    const block = most < LEAST_BLOCKED ? 1 : most;
    for (let first = 0; first < count; first += block) {
      tasks.push([record, address + 8 * doubles * first, Math.min(block, count - first)]);
    }
    bytes = Math.max(bytes, 64 * Math.ceil(workspace.call(binary, 'solveBytes', record, block) / 64));
  }
  workspace.scoped((scratch) => {
    const memory = bytesIn(scratch, bytes * Math.min(tasks.length, threads));
    runTasks(scratch, 'solveBlock', tasks, tasks.length < threads, memory, bytes);
  });
}

/**
 * Factors square matrices by the multifrontal method, with nested dissection and threshold pivoting. Many systems go
 * one to a thread, and a large one is shared. The factors live in the workspace, and do not need the matrices.
 * `checkpoint` is awaited about every 50 ms, and stops the work if it throws.
 */
export async function factorSparse(
  workspace: Workspace,
  systems: readonly SparseSystem[],
  checkpoint: (fraction: number) => Promise<void> = () => Promise.resolve(),
): Promise<SparseFactors> {
  const sum = (some: readonly SparseSystem[]): number => some.reduce((all, system) => all + entriesOf(system), 0);
  const total = sum(systems);
  const freeBefore = workspace.freeBytes;
  const factored: Analysed[] = [];
  const deficiency: number[] = [];
  let done = 0;
  for (const batch of batchesOf(systems, workspace.threads)) {
    const entries = sum(batch);
    const report = (fraction: number): Promise<void> => checkpoint((done + fraction * entries) / total);
    const analysed = await workspace.scoped(async (passing) => {
      const memories = { lasting: workspace, passing };
      const ordered = await analyse(memories, batch, () => report(0));
      await eliminate(memories, ordered, (fraction) => report(ORDERING_SHARE + (1 - ORDERING_SHARE) * fraction));
      return ordered;
    });
    for (const system of analysed) factored.push(system);
    for (const lost of deficiencies(workspace, analysed)) deficiency.push(lost);
    done += entries;
  }
  return {
    deficiency,
    bytes: freeBefore - workspace.freeBytes,
    solve: (solves) => solveAll(workspace, factored, solves),
  };
}
