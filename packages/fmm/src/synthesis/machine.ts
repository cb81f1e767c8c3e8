// Plays programs over pairs of places, by assembly/synthesis/pairs.ts. All arrays lie in the workspace.
import { type BoxLists, type Points, RUN } from '@huygens/core';
import type { WasmArgument, Workspace } from '@huygens/numerics';
import { cylinderTable } from '@huygens/numerics/internal';
import { binary } from '../generated/synthesis.ts';
import { type Program, ROW_BYTES } from './program.ts';

/** Of a thread's scratch, before the program's rows. */
const HEAD_BYTES = 8832;
/** Enough work in a task to fill the lanes and repay its start. */
const TASK_SECONDS = 50e-6;

/** The four indices of a pair, as a run gives them. */
export const By = { to: 0, from: 1, entry: 2, factor: 3 } as const;

/** Numbered rows of numbers, with an item for each value of one of the indices. */
export interface Columns {
  readonly by: number;
  /** In doubles, from item to item. */
  readonly stride: number;
  address(row: number): number;
}

/** An array for each row. */
export function separate(by: number, arrays: readonly (Float64Array | undefined)[] = []): Columns {
  return { by, stride: 1, address: (row) => arrays[row]!.byteOffset };
}

/** The rows of an item lie together, or at the given places from its start. */
export function packed(by: number, array: Float64Array, stride: number, place = (row: number): number => row): Columns {
  return { by, stride, address: (row) => array.byteOffset + 8 * place(row) };
}

export type Places = Pick<Points, 'position' | 'residue'>;

export interface Job {
  readonly program: Program;
  /** Left out if the program takes no difference. */
  readonly to?: Places;
  readonly from?: Places;
  readonly inputs: Readonly<Record<string, Columns>>;
  readonly outputs: Columns;
  /** Otherwise the outputs are added. */
  readonly overwrites?: boolean;
  /** Whether a pair that coincides gives zeros. */
  readonly skipsCoincident?: boolean;
}

/** Runs as in `Interactions`, for the units from `first` to before `end`. No two units write to the same place. */
export interface Pairs {
  readonly runs: Int32Array;
  readonly first: number;
  readonly end: number;
  /** The first run of each unit. Without it, each run is a unit. */
  readonly start?: Int32Array;
  /** Whether `to` advances along a run, in place of `from`. */
  readonly spreads?: boolean;
}

/** `list` calls `add` for each run of a unit. */
export function pairsOf(
  units: number,
  workspace: Workspace,
  list: (unit: number, add: (to: number, from: number, count: number, entry?: number) => void) => void,
): Pairs {
  const start = workspace.int32(units + 1);
  let length = 0;
  let runs: Int32Array | undefined = undefined;
  function add(to: number, from: number, count: number, entry = 0): void {
    if (runs) {
      runs[RUN * length] = to;
      runs[RUN * length + 1] = from;
      runs[RUN * length + 2] = count;
      runs[RUN * length + 3] = entry;
    }
    length++;
  }
  for (let unit = 0; unit < units; start[++unit] = length) list(unit, add);
  [runs, length] = [workspace.int32(RUN * length), 0];
  for (let unit = 0; unit < units; unit++) list(unit, add);
  return { runs, start, first: 0, end: units };
}

function launch(
  { program, to, from, inputs, outputs, overwrites, skipsCoincident }: Job,
  workspace: Workspace,
  routine: string,
  { first, end, share }: { first: number; end: number; share: number },
  ...rest: WasmArgument[]
): void {
  workspace.scoped((scratch) => {
    const code = scratch.copy(program.code);
    const factors = new Float64Array(code.buffer, code.byteOffset, code.length / 2);
    for (const { ray, at } of program.rays) factors[at] = cylinderTable(scratch, ray.kind, ray.direction).byteOffset;
    const bytes = HEAD_BYTES + ROW_BYTES * program.rows;
    const rows = scratch.float64((scratch.threads * bytes + ROW_BYTES) / 8).byteOffset;
    const aligned = Math.ceil(rows / ROW_BYTES) * ROW_BYTES;
    const dimension = to?.position.length ?? 0;
    const job = [code.byteOffset, code.byteOffset + code.byteLength, aligned, bytes];
    job.push(Number(overwrites ?? 0), Number(skipsCoincident ?? 0));
    job.push(dimension, program.inputs.length, program.outputs.length);
    for (let axis = 0; axis < dimension; axis++) {
      for (const { position, residue } of [to!, from!])
        job.push(position[axis].byteOffset, residue?.[axis].byteOffset ?? 0);
    }
    const add = (columns: Columns, row: number, at: number): number =>
      job.push(columns.address(row), 8 * columns.stride, columns.by, at);
    for (const { name, index, at } of program.inputs) add(inputs[name], index, at);
    program.outputs.forEach((at, row) => add(outputs, row, at));
    const tasks = Math.ceil((end - first) / share);
    scratch.parallel(binary, routine, tasks, scratch.copy(Int32Array.from(job)), share, first, end, ...rest);
  });
}

export function sweep(job: Job, { runs, first, end, start, spreads }: Pairs, workspace: Workspace): void {
  let pairs = 0;
  for (let run = start?.[first] ?? first; run < (start?.[end] ?? end); run++) pairs += runs[RUN * run + 2];
  if (pairs === 0) return;
  const pairsPerTask = 16 * Math.max(4, Math.ceil(TASK_SECONDS / (16 * (job.program.seconds + 5e-9))));
  const share = Math.ceil(((end - first) * pairsPerTask) / pairs);
  launch(job, workspace, 'sweep', { first, end, share }, start, runs, spreads);
}

/** Adds each group's direct list to its targets. */
export function sumDirect(
  job: Job,
  { groups, first, end }: { groups: Int32Array; first: number; end: number },
  { start, items }: BoxLists,
  workspace: Workspace,
): void {
  const share = Math.ceil((end - first) / (32 * workspace.threads));
  if (end > first) launch(job, workspace, 'sumDirect', { first, end, share }, groups, start, items);
}
