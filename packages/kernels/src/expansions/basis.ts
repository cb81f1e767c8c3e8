// The functions of assembly/expansions/state.ts, and their translations, as the planning needs them.
import { type Complex, magnitude, times, type Workspace } from '@huygens/numerics';
import { cylinderTable } from '@huygens/numerics/internal';
import { binary } from '../generated/expansions.ts';
import { BLANK_PLAN, type PlanFields, writeRecord } from './records.ts';

/** The size and the order of the expansions on one side of a translation. */
export interface Side {
  readonly radius: number;
  readonly order: number;
}

/** In the order of assembly/expansions/operators.ts. */
const TRANSLATIONS = ['across', 'merge', 'split'] as const;

export interface Translation {
  readonly kind: (typeof TRANSLATIONS)[number];
  readonly from: Side;
  readonly to: Side;
  readonly distance: number;
  /** Operators in use together have slots of their own. */
  readonly slot?: number;
  /** Imaginary parts that make order m may be left out if they are below negligible / spread^m. */
  readonly negligible?: number;
  readonly spread?: number;
}

interface Room {
  readonly order: number;
  readonly scope: Workspace;
  readonly plan: Int32Array;
  readonly regular: Float64Array;
  readonly singular: Float64Array;
}

export class Basis {
  readonly modulus: number;
  readonly kappa: Complex;
  /** The fields of a plan that describe the kernel. */
  readonly fields: Partial<PlanFields>;
  private room?: Room;
  private readonly requests: number[][] = [];
  private highestRequested = 0;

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

  /** u_n or w_n at distance r for n up to `order`, interleaved, on the ladder of `radius`. Use it before the next. */
  sequence(kind: 'regular' | 'singular', r: number, order: number, radius: number): Float64Array {
    const room = this.roomFor(order);
    this.workspace.call(binary, 'sequence', room.plan, kind === 'singular', r, order, radius, room[kind]);
    return room[kind].subarray(0, 2 * order + 2);
  }

  /** An Operator of assembly/expansions/rotated.ts, whose entries wait for `finish`. */
  operator({ kind, from, to, distance, slot = 0, negligible = 0, spread = 1 }: Translation): Int32Array {
    const { workspace } = this;
    const [rows, columns] = [to.order + 1, from.order + 1];
    const length = 8 * Math.ceil(rows / 4) * columns;
    const real = workspace.float64(this.planes * length);
    const imaginary = { imaginaryRows: 0, imaginaryColumns: 0, imaginary: real.subarray(length) };
    const operator = writeRecord(workspace, [], { slot, rows, columns, real, ...imaginary });
    const lengths = [to.radius, from.radius, distance];
    this.requests.push([operator.byteOffset, TRANSLATIONS.indexOf(kind), ...lengths, negligible, spread]);
    this.highestRequested = Math.max(this.highestRequested, rows + columns);
    return operator;
  }

  /** Fills the operators on all threads, and frees what only the planning needed. */
  finish(): void {
    this.room?.scope.release();
    this.room = undefined;
    this.workspace.scoped((scratch) => {
      const plan = this.plan({ highestOrder: this.highestRequested }, scratch.threads, scratch);
      const requests = scratch.copy(Float64Array.from(this.requests.flat()));
      scratch.parallel(binary, 'buildOperator', this.requests.length, plan, requests);
    });
  }

  private roomFor(highestOrder: number): Room {
    if (this.room && this.room.order >= highestOrder) return this.room;
    this.room?.scope.release();
    const [order, scope] = [Math.ceil(1.5 * highestOrder), this.workspace.scope()];
    const [regular, singular] = [0, 1].map(() => scope.float64(2 * order + 2));
    return (this.room = { order, scope, plan: this.plan({ highestOrder: order }, 1, scope), regular, singular });
  }
}
