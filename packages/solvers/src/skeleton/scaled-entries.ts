import type { Entries, Proxies } from '@huygens/core';
import { type Matrix, subMatrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';
import { binary } from '../generated/skeleton.ts';
import { keepBorderRows } from './border.ts';
import type { Cluster } from './frontier.ts';
import { type Checkpoint, ENTRIES_PER_SLICE, inSlices } from './slices.ts';

/** A block below this is taken as zero, and not scaled up. */
const VANISHED = 1e-140;
/** Weights count as at least this share of their mean: the residual is wanted in every equation, however light. */
const LEAST_WEIGHT = 1e-3;

/** What a box interacts with. */
export interface Surroundings {
  readonly near: Int32Array;
  readonly proxies?: Proxies;
}

/** The rows and columns to factor. Solving leaves the other entries of a vector as they are. */
export interface Part {
  readonly unknowns: Int32Array;
  readonly border: Int32Array;
}

/** What leaves the box's columns, or what enters its rows. */
type Direction = 'outgoing' | 'incoming';

/**
 * The operator as S A S⁻¹, where S holds the square roots of the weights. Rows and columns then sample functions in
 * the same way, so that one skeleton serves both.
 */
export class ScaledEntries {
  private readonly leastWeight: number;
  private borderRows?: ReturnType<typeof keepBorderRows>;

  constructor(
    readonly entries: Entries,
    readonly complex: boolean,
    private readonly part: Part,
    private readonly checkpoint: Checkpoint,
  ) {
    const { unknowns } = part;
    const total = unknowns.reduce((sum, unknown) => sum + (entries.weights?.[unknown] ?? 0), 0);
    this.leastWeight = (LEAST_WEIGHT * total) / unknowns.length;
  }

  /** The border keeps its own scale. */
  scaleOf(unknown: number): number {
    const { weights, points } = this.entries;
    return weights && unknown < points.count ? Math.sqrt(Math.max(weights[unknown], this.leastWeight)) : 1;
  }

  /** The cluster's own block, with its unknowns in the order given by their places. */
  async diagonalBlock(workspace: Workspace, { unknowns, complements }: Cluster, places?: Int32Array): Promise<Matrix> {
    const size = unknowns.length;
    const width = widthOf(this.complex);
    const block = await this.block(workspace, unknowns, unknowns);
    copyScaled(
      workspace,
      block,
      'incoming',
      this.scales(workspace, unknowns, 'incoming'),
      this.scales(workspace, unknowns, 'outgoing'),
      block,
      false,
    );
    for (const { first, size: span, data } of complements) {
      for (let row = 0; row < span; row++) {
        block.data.set(
          data.subarray(row * span * width, (row + 1) * span * width),
          ((first + row) * size + first) * width,
        );
      }
    }
    return places ? reordered(workspace, block, places) : block;
  }

  /** One row for each unknown: its column of the operator outside the box, and then the conjugate of its row. */
  async interactions(workspace: Workspace, unknowns: Int32Array, surroundings: Surroundings): Promise<Matrix> {
    const { near, proxies } = surroundings;
    const { border } = this.part;
    this.borderRows ??= keepBorderRows(workspace, this.entries, this.complex, border, this.part.unknowns);
    const half = near.length + (proxies?.count ?? 0) * this.entries.perProxy + border.length;
    const stack = zeroMatrix(workspace, unknowns.length, 2 * half, this.complex);
    await workspace.scoped(async (scratch) => {
      await this.fillHalf(scratch, 'outgoing', unknowns, surroundings, subMatrix(stack, 0, 0, stack.rows, half));
      await this.fillHalf(scratch, 'incoming', unknowns, surroundings, subMatrix(stack, 0, half, stack.rows, half));
    });
    return stack;
  }

  /**
   * Each part is brought to size 1, so that all are kept to the same relative accuracy. Near entries are never raised
   * above the proxies' scale, though: along a straight side those of a double layer are only rounding.
   */
  private async fillHalf(
    workspace: Workspace,
    direction: Direction,
    unknowns: Int32Array,
    { near, proxies }: Surroundings,
    half: Matrix,
  ): Promise<void> {
    const { entries, complex } = this;
    const { border } = this.part;
    const outgoing = direction === 'outgoing';
    const own = this.scales(workspace, unknowns, direction);

    const part = (first: number, columns: number): Matrix => subMatrix(half, 0, first, half.rows, columns);
    const withOthers = async (others: Int32Array, to: Matrix): Promise<number> => {
      if (others.length === 0) return 0;
      const block = await this.block(workspace, outgoing ? others : unknowns, outgoing ? unknowns : others);
      return copyScaled(
        workspace,
        block,
        direction,
        own,
        this.scales(workspace, others, outgoing ? 'incoming' : 'outgoing'),
        to,
      );
    };

    let farSize = 0;
    if (proxies) {
      const far = part(near.length, proxies.count * entries.perProxy);
      const block = zeroMatrix(
        workspace,
        outgoing ? far.columns : far.rows,
        outgoing ? far.rows : far.columns,
        complex,
      );
      entries[direction](unknowns, proxies, block);
      const typical = own.reduce((best, scale) => (outgoing ? Math.min(best, scale) : Math.max(best, scale)));
      farSize = copyScaled(workspace, block, direction, own, workspace.float64(far.columns).fill(1 / typical), far);
      divide(workspace, far, farSize);
    }
    const close = part(0, near.length);
    divide(workspace, close, Math.max(farSize, await withOthers(near, close)));
    const placeless = part(half.columns - border.length, border.length);
    await withOthers(border, placeless);
    normalizeColumns(placeless);
  }

  private async block(workspace: Workspace, rows: Int32Array, columns: Int32Array): Promise<Matrix> {
    const block = zeroMatrix(workspace, rows.length, columns.length, this.complex);
    if (rows === this.part.border && this.borderRows) {
      this.borderRows(columns, block);
      return block;
    }
    await inSlices(rows.length, ENTRIES_PER_SLICE / columns.length, this.checkpoint, (first, count) =>
      this.entries.block(
        rows.subarray(first, first + count),
        columns,
        subMatrix(block, first, 0, count, block.columns),
      ),
    );
    return block;
  }

  /** The factors of these unknowns' columns, or of their rows. */
  private scales(workspace: Workspace, unknowns: Int32Array, direction: Direction): Float64Array {
    const scales = workspace.float64(unknowns.length);
    for (let i = 0; i < unknowns.length; i++) {
      const scale = this.scaleOf(unknowns[i]);
      scales[i] = direction === 'outgoing' ? 1 / scale : scale;
    }
    return scales;
  }
}

/** Copies a compact block, transposed if it is outgoing, and returns the largest norm of a row of the copy. */
function copyScaled(
  workspace: Workspace,
  from: Matrix,
  direction: Direction,
  rowScales: Float64Array,
  columnScales: Float64Array,
  to: Matrix,
  conjugated = direction === 'incoming',
): number {
  const entry = 8 * widthOf(from.complex);
  const steps = direction === 'outgoing' ? [entry, entry * from.stride] : [entry * from.stride, entry];
  // prettier-ignore
  return workspace.call(
    binary, 'copyScaled', to.rows, to.columns, from.data, ...steps, conjugated, rowScales, columnScales,
    to.data, entry * to.stride, to.complex,
  );
}

function divide(workspace: Workspace, { rows, columns, stride, complex, data }: Matrix, size: number): void {
  const width = widthOf(complex);
  if (size > VANISHED) workspace.call(binary, 'scaleRows', rows, columns * width, data, 8 * width * stride, 1 / size);
}

function normalizeColumns({ rows, columns, stride, complex, data }: Matrix): void {
  const shift = widthOf(complex) - 1;
  const sizes = new Float64Array(columns).fill(VANISHED);
  for (let row = 0; row < rows; row++) {
    for (let j = 0, at = (row * stride) << shift; j < columns << shift; j++, at++) {
      sizes[j >> shift] = Math.max(sizes[j >> shift], Math.abs(data[at]));
    }
  }
  for (let row = 0; row < rows; row++) {
    for (let j = 0, at = (row * stride) << shift; j < columns << shift; j++, at++) data[at] /= sizes[j >> shift];
  }
}

function reordered(workspace: Workspace, { rows: size, complex, data: from }: Matrix, places: Int32Array): Matrix {
  const result = zeroMatrix(workspace, size, size, complex);
  const to = result.data;
  for (let i = 0, at = 0; i < size; i++) {
    const row = places[i] * size;
    if (!complex) for (let j = 0; j < size; j++) to[at++] = from[row + places[j]];
    else {
      for (let j = 0; j < size; j++) {
        to[at++] = from[2 * (row + places[j])];
        to[at++] = from[2 * (row + places[j]) + 1];
      }
    }
  }
  return result;
}
