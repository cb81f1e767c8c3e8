// The radial functions of assembly/expansions/state.ts, as the planning needs them.
import { type Complex, cylinderTable, magnitude, times, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/expansions.ts';
import { BLANK_PLAN, type PlanFields, writeRecord } from './records.ts';

export class Basis {
  readonly modulus: number;
  readonly kappa: Complex;
  /** The fields of a plan that describe the kernel. */
  readonly fields: Partial<PlanFields>;
  private room?: { order: number; scope: Workspace; plan: Int32Array; out: Float64Array };

  constructor(
    readonly wavenumber: Complex,
    readonly planes: 1 | 2,
    private readonly workspace: Workspace,
  ) {
    this.modulus = magnitude(wavenumber);
    this.kappa = times(wavenumber, wavenumber);
    // A copy, since the shared table may give way to others while the plan lives.
    const hankel = this.modulus > 0 ? workspace.copy(cylinderTable(workspace, 'hankel', wavenumber)) : 0;
    this.fields = { planes, hankel };
  }

  /** A plan for WebAssembly, with scratch for so many threads. */
  plan(fields: Partial<PlanFields>, threads: number, workspace: Workspace): Int32Array {
    const numbers = [this.modulus, this.kappa.re, this.kappa.im];
    const all = { ...BLANK_PLAN, ...this.fields, ...fields };
    const scratchBytes = workspace.call(binary, 'scratchBytes', writeRecord(workspace, numbers, all));
    return writeRecord(workspace, numbers, {
      ...all,
      scratchBytes,
      scratch: workspace.float64((threads * scratchBytes) / 8),
    });
  }

  /** t_n at index 2n, and 1 / t_n after it. */
  ladder(highest: number, radius: number): Float64Array {
    const ladder = this.workspace.float64(2 * highest + 2);
    this.workspace.call(binary, 'fillLadder', ladder, highest, radius, this.modulus);
    return ladder;
  }

  /** u_n or w_n at distance r for n up to `order`, interleaved, on the ladder of `radius`. */
  sequence(kind: 'regular' | 'singular', r: number, order: number, radius: number): Float64Array {
    if (!this.room || this.room.order < order) {
      this.releaseScratch();
      const scope = this.workspace.scope();
      this.room = {
        order,
        scope,
        plan: this.plan({ highestOrder: order }, 1, scope),
        out: scope.float64(2 * order + 2),
      };
    }
    const { plan, out } = this.room;
    this.workspace.call(binary, 'sequence', plan, kind === 'singular', r, order, radius, out);
    return new Float64Array(out.subarray(0, 2 * order + 2));
  }

  releaseScratch(): void {
    this.room?.scope.release();
    this.room = undefined;
  }
}
