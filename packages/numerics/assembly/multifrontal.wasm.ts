// Sparse factorization. The exports that take a task and a thread work on one record of a list.
import { PRODUCT_SCRATCH } from './dense/product';
import { Doubles, Ints } from './graph/arena';
import { Analysis } from './sparse/analysis';
import { elderSibling } from './sparse/assemble';
import { deficiencyBytes, deficiencyOf } from './sparse/deficiency';
import { Job, JOB_BYTES } from './sparse/job';
import { solve } from './sparse/solve';
import { Front, System } from './sparse/system';

export { solveBytes } from './sparse/solve';
export { hasTidyPattern } from './sparse/system';

export function systemBytes(): usize {
  return offsetof<System>();
}

export function frontBytes(): usize {
  return offsetof<Front>();
}

export function jobBytes(): usize {
  return JOB_BYTES;
}

/** `columnScale` is `rowScale` if the matrix is symmetric. */
export function describeSystem(
  system: System,
  size: i32,
  complex: bool,
  rowStart: Ints,
  column: Ints,
  values: usize,
  position: Ints,
  order: Ints,
  rowScale: Doubles,
  columnScale: Doubles,
): void {
  system.size = size;
  system.complex = complex;
  system.symmetric = rowScale == columnScale;
  system.rowStart = rowStart;
  system.column = column;
  system.values = values;
  system.position = position;
  system.order = order;
  system.rowScale = rowScale;
  system.columnScale = columnScale;
}

export function startAnalysis(system: System, dimension: i32, places: Doubles, scratch: usize, bytes: usize): void {
  Analysis.of(system, dimension, places, scratch, bytes);
}

export function advanceAnalysis(task: i32, _thread: i32, analyses: Ints): void {
  changetype<Analysis>(analyses[task]).advance();
}

export function frontCount(analysis: Analysis): i32 {
  return analysis.frontCount;
}

/** Each task has an analysis and the memory for its fronts. */
export function finishAnalysis(task: i32, _thread: i32, tasks: Ints): void {
  changetype<Analysis>(tasks[2 * task]).finish(tasks[2 * task + 1]);
}

export function subtreeWork(system: System, front: i32): f64 {
  return system.front(front).subtreeWork;
}

export function subtreeStart(system: System, front: i32): i32 {
  return elderSibling(system, front) + 1;
}

export function remainderBytes(system: System, index: i32): f64 {
  const front = system.front(index);
  return system.remainderEntries(front.size - front.eliminated) * <f64>system.entryBytes;
}

/** Lets the remainder of a front outlive the stack of its job. */
export function moveRemainder(system: System, index: i32, to: usize): void {
  const front = system.front(index);
  memory.copy(to, front.remainder, <usize>remainderBytes(system, index));
  front.remainder = to;
}

export function startJob(at: usize, system: System, first: i32, end: i32, sharing: bool): void {
  Job.of(system, first, end, sharing, at);
}

export function reserve(job: Job): bool {
  return job.reserve();
}

export function statusOf(job: Job): i32 {
  return job.status;
}

export function bytesWanted(job: Job): f64 {
  return job.wanted;
}

export function workDone(job: Job): f64 {
  return job.done;
}

export function grant(job: Job, start: usize, bytes: usize): void {
  job.grant(start, bytes);
}

/** `lists` has two lists of `longest` numbers for each thread, and starts zeroed. */
export function advanceJob(task: i32, thread: i32, jobs: Ints, lists: Ints, longest: i32, scratch: usize): void {
  const job = changetype<Job>(jobs[task]);
  const slot = lists.from(2 * thread * longest);
  scratch += thread * PRODUCT_SCRATCH;
  if (job.complex) job.advance<v128>(slot, slot.from(longest), scratch);
  else job.advance<f64>(slot, slot.from(longest), scratch);
}

/** Takes the blocks for one call of `updateBlock` off those that are due, and returns how many. */
export function claimBlocks(job: Job, threads: i32): i32 {
  const count = job.blocksFor(threads);
  job.frontal.blocks -= count;
  return count;
}

/** The last blocks are the tallest, and go first. */
export function updateBlock(task: i32, thread: i32, job: Job, count: i32, scratch: usize): void {
  const block = job.frontal.blocks + count - 1 - task;
  if (job.complex) job.frontal.update<v128>(block, scratch + thread * PRODUCT_SCRATCH);
  else job.frontal.update<f64>(block, scratch + thread * PRODUCT_SCRATCH);
}

/** Notes what the solves need to know of the factors, and returns the bytes that `findDeficiency` needs. */
export function finishFactors(system: System): f64 {
  for (let at = 0; at < system.frontCount; at++) system.largestFront = max(system.largestFront, system.front(at).size);
  return deficiencyBytes(system);
}

/** Each task has a system and its scratch. */
export function findDeficiency(task: i32, _thread: i32, tasks: Ints): void {
  const system = changetype<System>(tasks[2 * task]);
  const scratch = <usize>tasks[2 * task + 1];
  system.deficiency = system.complex ? deficiencyOf<v128>(system, scratch) : deficiencyOf<f64>(system, scratch);
}

export function deficiency(system: System): i32 {
  return system.deficiency;
}

/** Each task has a system, its vectors and their number. There is scratch for each thread, or for each task if fewer. */
export function solveBlock(task: i32, thread: i32, tasks: Ints, byTask: bool, scratch: usize, bytes: usize): void {
  const system = changetype<System>(tasks[3 * task]);
  scratch += (byTask ? task : thread) * bytes;
  if (system.complex) solve<v128>(system, tasks[3 * task + 1], tasks[3 * task + 2], scratch);
  else solve<f64>(system, tasks[3 * task + 1], tasks[3 * task + 2], scratch);
}
