// The field of a polarization at targets: rows of weights for the near cells, and the plain rule through an evaluator.
import type { Context, Evaluator, Kernel, Points, Summation, SumResult } from '@huygens/core';
import { type Complex, times, type Workspace } from '@huygens/numerics';
import { AXES, determinant } from './cells.ts';
import { binary } from './generated/products.ts';
import { VECTOR } from './mesh.ts';
import { PAIR, type Table } from './near.ts';
import type { Polynomials, Space } from './space.ts';
import { frameOf, movesOf } from './symmetry.ts';
import { type Dyadic, fillRows, type Integration, TENSOR } from './weights.ts';

const MODES_PER_TASK = 2 ** 15;
const MOST_PASSING_DOUBLES = 2 ** 22;
/** Where each second derivative stands in a Hessian. */
const SECOND = [
  [0, 1, 2],
  [1, 3, 4],
  [2, 4, 5],
];

export interface NearSetting extends Integration {
  readonly space: Space;
  readonly wavenumber: Complex;
  readonly kernel: (k: Complex) => Dyadic;
  /** Whether the plain rule is summed over all pairs beside these rows. */
  readonly corrects: boolean;
}

/** Consecutive rows of a table, with their pairs. */
export class Rows {
  readonly pairs: Int32Array;
  readonly weights: Float64Array;
  readonly moves: Int32Array;
  private readonly kernel: Dyadic;
  /** For each cell and symmetry in use: the matrix that takes a product back to space, by columns. */
  private readonly turns = new Map<number, Float64Array>();

  private constructor(
    private readonly setting: NearSetting,
    readonly table: Table,
    readonly first: number,
    end: number,
    workspace: Workspace,
  ) {
    const { form, group, pairs, start } = table;
    const { modes } = setting.space.bases[group];
    this.kernel = setting.kernel(times(form.size, setting.wavenumber));
    this.pairs = workspace.copy(pairs.subarray(PAIR * start[first], PAIR * start[end]));
    this.weights = workspace.float64(TENSOR * modes.length * (end - first));
    this.moves = workspace.copy(movesOf(modes, setting.space.mesh.order, form));
  }

  static async of(
    setting: NearSetting,
    table: Table,
    context: Context,
    first = 0,
    end = table.targets.length,
  ): Promise<Rows> {
    const { mesh, bases } = setting.space;
    const rows = new Rows(setting, table, first, end, context.workspace);
    const { form, group, targets } = table;
    const request = { ...setting, form, order: mesh.order, modes: bases[group].modes, kernel: rows.kernel };
    await fillRows(request, targets.slice(first, end), rows.weights, context);
    return rows;
  }

  /** Adds the field of polynomials that are written in their cells' frames. */
  addField(framed: Polynomials, out: Float64Array, workspace: Workspace): void {
    const { pairs, weights, first, moves } = this;
    const { group } = this.table;
    const [count, modes] = [pairs.length / PAIR, this.setting.space.bases[group].modes.length];
    const share = Math.ceil(MODES_PER_TASK / modes);
    const products = workspace.float64(VECTOR * count);
    // prettier-ignore
    workspace.parallel(
      binary, 'applyRows', Math.ceil(count / share), share, count,
      pairs, weights, first, modes, framed[group], moves, this.kernel.isCurl, products,
    );
    for (let pair = 0, from = 0; pair < pairs.length; pair += PAIR, from += VECTOR) {
      const turn = this.turnOf(pairs[pair + 1], pairs[pair + 2]);
      for (let k = 0, to = VECTOR * pairs[pair + 3]; k < 3; k++, to += 2) {
        out[to] += turn[k] * products[from] + turn[k + 3] * products[from + 2] + turn[k + 6] * products[from + 4];
        out[to + 1] +=
          turn[k] * products[from + 1] + turn[k + 3] * products[from + 3] + turn[k + 6] * products[from + 5];
      }
    }
    workspace.free(products);
  }

  turnOf(cell: number, symmetry: number): Float64Array {
    let turn = this.turns.get(64 * cell + symmetry);
    if (turn) return turn;
    const { form, group } = this.table;
    const frame = frameOf(this.setting.space.mesh.groups[group].cells[cell], symmetry);
    // A curl changes sign in a mirror, and has the unit of a length.
    const factor = this.kernel.isCurl ? form.size * determinant(frame) : 1;
    this.turns.set(64 * cell + symmetry, (turn = Float64Array.from(frame.flat(), (value) => factor * value)));
    return turn;
  }
}

/** Adds the field of the near cells, and keeps none of their weights. */
export async function addNearField(
  setting: NearSetting,
  tables: readonly Table[],
  framed: Polynomials,
  out: Float64Array,
  context: Context,
): Promise<void> {
  for (const table of tables) {
    const { length } = table.targets;
    const step = Math.ceil(MOST_PASSING_DOUBLES / (TENSOR * setting.space.bases[table.group].modes.length));
    for (let first = 0; first < length; first += step) {
      await context.workspace.scoped(async (workspace) => {
        const rows = await Rows.of(setting, table, { ...context, workspace }, first, Math.min(length, first + step));
        rows.addField(framed, out, workspace);
      });
    }
  }
}

/** The plain rule's vector potential A, with its first derivatives and, for an electric field, its second. */
export function planPotential(
  evaluator: Evaluator,
  request: { kernel: Kernel; sources: Points; targets: Points; tolerance: number; hessian: boolean },
  context: Context,
): Promise<Summation> {
  return evaluator.plan({ ...request, charges: true, dipoles: false, gradient: true }, context);
}

/** Adds k² A + grad div A. */
export function addElectric(potential: readonly SumResult[], k: Complex, out: Float64Array): void {
  const square = times(k, k);
  for (const axis of AXES) {
    const { re, im } = potential[axis].value;
    const [x, y, z] = AXES.map((other) => potential[other].hessian![SECOND[axis][other]]);
    for (let i = 0, at = 2 * axis; i < re.length; i++, at += VECTOR) {
      out[at] += square.re * re[i] - square.im * im![i] + x.re[i] + y.re[i] + z.re[i];
      out[at + 1] += square.re * im![i] + square.im * re[i] + x.im![i] + y.im![i] + z.im![i];
    }
  }
}

export function addCurl(potential: readonly SumResult[], out: Float64Array): void {
  for (const axis of AXES) {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    const [plus, minus] = [potential[last].gradient![next], potential[next].gradient![last]];
    for (let i = 0, at = 2 * axis; i < plus.re.length; i++, at += VECTOR) {
      out[at] += plus.re[i] - minus.re[i];
      out[at + 1] += plus.im![i] - minus.im![i];
    }
  }
}
