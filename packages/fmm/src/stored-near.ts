// A plan that is applied again and again keeps the entries of its direct lists, if they are dear and there is room.
import {
  type Context,
  type ExpansionJob,
  type InteractionLists,
  type Kernel,
  RUN,
  type Strengths,
  type SumLayout,
  type SumVectors,
  type Targets,
} from '@huygens/core';
import { widthOf, type Workspace } from '@huygens/numerics';
import { binary } from './generated/rows.ts';

/** Storing, with the first touch of its memory, costs about as much as this many direct sums. */
export const SUMS_BEFORE_STORING = 8;
export const MOST_STORED_BYTES = 2 ** 29;
/** Several times what it takes to read a stored byte, so that the gain is worth the memory. */
const SECONDS_PER_BYTE = 0.2e-9;
const ENTRIES_PER_STEP = 2 ** 20;
const GROUPS_PER_TASK = 32;

type Kind = keyof Strengths;

export interface NearField {
  readonly kernel: Kernel;
  readonly job: ExpansionJob;
  readonly layout: SumLayout;
  readonly lists: InteractionLists;
  /** How many sources each group of targets sums directly. */
  readonly counts: Int32Array;
}

/** The bytes that a stored pair takes; 0 if it is as quick to compute it again. */
export function storedBytesPerPair(kernel: Kernel, job: ExpansionJob): number {
  const entries = (Number(job.charges) + Number(job.dipoles)) * (1 + job.derivatives * kernel.dimension);
  const bytes = 8 * widthOf(kernel.complex) * entries;
  const canFill = !kernel.member && (job.centreOrder === undefined || kernel.fillExpanded);
  return canFill && kernel.expansions!.secondsPerPair(job) > SECONDS_PER_BYTE * bytes ? bytes : 0;
}

export class StoredNearField {
  private sums = 0;
  private readonly pairs: number;
  /** For the value and for each component of the gradient. */
  private readonly blocks: Partial<Record<Kind, Float64Array[]>> = {};
  private index?: { blockStart: Int32Array; rows: Float64Array; rowBytes: number };

  constructor(
    private readonly field: NearField,
    private readonly context: Context,
  ) {
    const { groups } = field.layout;
    this.pairs = field.counts.reduce(
      (sum, count, group) => sum + count * (groups[3 * group + 2] - groups[3 * group + 1]),
      0,
    );
  }

  /** Counts a sum, and says whether the entries of these kinds of sources are stored, now if not before. */
  async covers(kinds: readonly Kind[]): Promise<boolean> {
    const missing = kinds.filter((kind) => !this.blocks[kind]);
    if (missing.length === 0) return true;
    if (++this.sums <= SUMS_BEFORE_STORING) return false;
    const has = (kind: Kind): boolean => kinds.includes(kind) || kind in this.blocks;
    const job = { ...this.field.job, charges: has('charge'), dipoles: has('dipole') };
    const bytes = this.pairs * storedBytesPerPair(this.field.kernel, job);
    if (bytes === 0 || bytes > Math.min(MOST_STORED_BYTES, this.context.workspace.freeBytes / 8)) return false;
    // Sums that start meanwhile do without.
    this.sums = -Infinity;
    for (const kind of missing) {
      this.blocks[kind] = await this.context.workspace.scoped((scratch) => this.store(kind, scratch));
    }
    this.sums = 0;
    return true;
  }

  add({ vectors, charges, dipoles, strengths, sums }: SumVectors): void {
    const { kernel, job, layout, lists, counts } = this.field;
    const { blockStart, rows, rowBytes } = this.index!;
    const kinds = (['charge', 'dipole'] as const).filter((kind) => (kind === 'charge' ? charges : dipoles));
    const shape = [
      GROUPS_PER_TASK,
      counts.length,
      layout.groups,
      lists.direct.start,
      lists.direct.items,
      blockStart,
      rows,
      rowBytes,
    ];
    /** The real and the imaginary part of one of a vector's rows. */
    const partsOf = (
      array: Float64Array,
      length: number,
      vector: number,
      row: number,
      rowCount: number,
    ): (Float64Array | undefined)[] => {
      const first = vector * widthOf(kernel.complex) * rowCount + row;
      return [array.subarray(first * length), kernel.complex ? array.subarray((first + rowCount) * length) : undefined];
    };
    for (let vector = 0; vector < vectors; vector++) {
      kinds.forEach((kind, row) => {
        const from = partsOf(strengths, job.sources, vector, row, kinds.length);
        this.blocks[kind]!.forEach((blocks, output, { length }) => {
          const to = partsOf(sums, job.targets, vector, output, length);
          const tasks = Math.ceil(counts.length / GROUPS_PER_TASK);
          this.context.workspace.parallel(
            binary,
            'addNearProduct',
            tasks,
            ...shape,
            blocks,
            kernel.complex,
            ...from,
            ...to,
          );
        });
      });
    }
  }

  private makeIndex(): NonNullable<StoredNearField['index']> {
    const { workspace } = this.context;
    const { counts, layout } = this.field;
    const blockStart = workspace.int32(counts.length + 1);
    counts.forEach((count, group) => {
      blockStart[group + 1] = blockStart[group] + count * (layout.groups[3 * group + 2] - layout.groups[3 * group + 1]);
    });
    const rowLength = counts.reduce((most, count) => Math.max(most, count), 0) + 8;
    return { blockStart, rows: workspace.float64(2 * workspace.threads * rowLength), rowBytes: 8 * rowLength };
  }

  private runsOf(firstGroup: number, endGroup: number): Int32Array {
    const { groups } = this.field.layout;
    const { start, items } = this.field.lists.direct;
    let length = 0;
    for (let at = 3 * firstGroup; at < 3 * endGroup; at += 3) {
      length += (RUN * (groups[at + 2] - groups[at + 1]) * (start[groups[at] + 1] - start[groups[at]])) / 2;
    }
    const runs = new Int32Array(length);
    for (let at = 3 * firstGroup, run = 0, entry = this.index!.blockStart[firstGroup]; at < 3 * endGroup; at += 3) {
      for (let target = groups[at + 1]; target < groups[at + 2]; target++) {
        for (let range = start[groups[at]]; range < start[groups[at] + 1]; range += 2, run += RUN) {
          runs[run] = target;
          runs[run + 1] = items[range];
          runs[run + 2] = items[range + 1] - items[range];
          runs[run + 3] = entry;
          entry += runs[run + 2];
        }
      }
    }
    return runs;
  }

  /** The targets as they take the value, and then each component of the gradient. */
  private functionals(ones: Float64Array, scratch: Workspace): Targets[] {
    const { targets, offset } = this.field.layout;
    // The way back from a centre goes in the residue, where it is rounded no more than the disc's radius is.
    const residue = offset?.map((step, axis) =>
      scratch.copy(step.map((x, i) => (targets.residue?.[axis][i] ?? 0) - x)),
    );
    const points = { ...targets, residue: residue ?? targets.residue };
    const [unit, zeros] = [{ re: ones.subarray(0, targets.count) }, scratch.float64(targets.count)];
    const slopes = targets.position.map((_, axis, axes) => ({
      ...points,
      normal: axes.map((_, other) => (other === axis ? unit.re : zeros)),
      derivative: unit,
    }));
    return [{ ...points, value: unit }, ...(this.field.job.derivatives > 0 ? slopes : [])];
  }

  private async store(kind: Kind, scratch: Workspace): Promise<Float64Array[]> {
    const { kernel, job, layout, counts } = this.field;
    const { blockStart } = (this.index ??= this.makeIndex());
    const ones = scratch.float64(Math.max(job.sources, job.targets)).fill(1);
    const sources = { ...layout.sources, [kind]: { re: ones.subarray(0, job.sources) } };
    const functionals = this.functionals(ones, scratch);
    const blocks = functionals.map(() => this.context.workspace.float64(this.pairs * widthOf(kernel.complex)));
    for (let first = 0, end = 1; first < counts.length; first = end++) {
      while (end < counts.length && blockStart[end] - blockStart[first] < ENTRIES_PER_STEP) end++;
      const runs = this.runsOf(first, end);
      for (const [output, targets] of functionals.entries()) {
        const interactions = { targets, sources, runs, out: blocks[output], complex: kernel.complex };
        if (layout.offset)
          kernel.fillExpanded!(interactions, { offset: layout.offset, order: job.centreOrder! }, scratch);
        else kernel.fill(interactions, scratch);
        await this.context.checkpoint('storing the near field', first / counts.length);
      }
    }
    return blocks;
  }
}
