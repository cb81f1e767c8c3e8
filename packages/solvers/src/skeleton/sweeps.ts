import { copyMatrix, widthOf, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/skeleton.ts';
import type { Elimination } from './eliminate.ts';

/** Factors are packed into slabs that grow to this size, so that they leave no small gaps in the workspace. */
const MOST_SLAB_DOUBLES = 2 ** 21;
const BOX_INTEGERS = 4;

/** The eliminations of all boxes, level by level from the finest, and their action on vectors. */
export class Sweeps {
  private readonly levels: Int32Array[] = [];
  private boxes: number[] = [];
  private slab: Float64Array = new Float64Array(0);
  private stored = 0;
  private mostEntries = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly complex: boolean,
  ) {}

  add({ skeleton, redundant, factors }: Elimination): void {
    const [k, r] = [skeleton.unknowns.length, redundant.length];
    const width = widthOf(this.complex);
    const indexDoubles = 2 * Math.ceil((k + r) / 4);
    const room = this.take(indexDoubles + r * (r + 3 * k) * width);
    const unknowns = new Int32Array(room.buffer, room.byteOffset, k + r);
    unknowns.set(skeleton.unknowns);
    unknowns.set(redundant, k);
    let data = room.subarray(indexDoubles);
    this.boxes.push(k, r, unknowns.byteOffset, data.byteOffset);
    for (const factor of factors) {
      copyMatrix(this.workspace, factor, { ...factor, stride: factor.columns, data });
      data = data.subarray(factor.rows * factor.columns * width);
    }
    this.mostEntries = Math.max(this.mostEntries, k + 2 * r);
  }

  /** The boxes of one level share no unknowns, so threads may take them in any order. */
  endLevel(): void {
    if (this.boxes.length > 0) this.levels.push(this.workspace.copy(Int32Array.from(this.boxes)));
    this.boxes = [];
  }

  /** Sweeps up, lets `solveTop` solve for the unknowns that were left, and sweeps down. */
  solve(x: Float64Array, count: number, solveTop: () => void): void {
    const { workspace, complex, levels } = this;
    if (levels.length === 0) return solveTop();
    const length = x.length / (count * widthOf(complex));
    const bytes = workspace.call(binary, 'productBytes') + 16 * this.mostEntries * count;
    workspace.scoped((scope) => {
      const scratch = scope.float64((workspace.threads * bytes) / 8);
      const sweep = (boxes: Int32Array, upward: boolean): void =>
        workspace.parallel(
          binary,
          'sweepBox',
          boxes.length / BOX_INTEGERS,
          boxes,
          upward,
          x,
          length,
          count,
          complex,
          scratch,
          bytes,
        );
      for (const boxes of levels) sweep(boxes, true);
      solveTop();
      for (const boxes of levels.toReversed()) sweep(boxes, false);
    });
  }

  private take(doubles: number): Float64Array {
    const even = doubles + (doubles % 2);
    this.stored += even;
    if (even > MOST_SLAB_DOUBLES / 16) return this.workspace.float64(even);
    if (even > this.slab.length)
      this.slab = this.workspace.float64(Math.max(even, Math.min(MOST_SLAB_DOUBLES, 2 * Math.floor(this.stored / 8))));
    const room = this.slab.subarray(0, even);
    this.slab = this.slab.subarray(even);
    return room;
  }
}
