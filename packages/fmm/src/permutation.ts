import type { Workspace } from '@huygens/numerics';
import { binary } from './generated/permute.ts';

const SHARE = 2 ** 15;

/** Place i of the tree holds the caller's point order[i]. */
export class Permutation {
  private room?: Float64Array;

  /** `order` lies in the workspace. */
  constructor(
    private readonly order: Int32Array,
    private readonly workspace: Workspace,
  ) {}

  /** Writes the caller's numbers to the workspace, in the tree's order. */
  sort(numbers: Float64Array, sorted = this.workspace.float64(this.order.length)): Float64Array {
    const held = this.workspace.holds(numbers);
    if (!held) this.staging.set(numbers);
    this.run('gather', held ? numbers : this.staging, sorted);
    return sorted;
  }

  /** A plain array in the caller's order. */
  restore(sorted: Float64Array): Float64Array {
    this.run('scatter', sorted, this.staging);
    return new Float64Array(this.staging);
  }

  private get staging(): Float64Array {
    return (this.room ??= this.workspace.float64(this.order.length));
  }

  private run(name: string, from: Float64Array, to: Float64Array): void {
    const { length } = this.order;
    this.workspace.parallel(binary, name, Math.ceil(length / SHARE), SHARE, length, this.order, from, to);
  }
}
