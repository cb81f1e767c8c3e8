// Rows of weights: the integrals over a cell of a kernel times each mode, for one target each.
import type { Context } from '@huygens/core';
import { complex, type Complex, gaussLegendre, magnitude, type Scalar, times, type Workspace } from '@huygens/numerics';
import type { Degrees } from './basis.ts';
import { distanceFrom, type Form, type Vector } from './cells.ts';
import { binary } from './generated/weights.ts';
import { gainAt } from './near.ts';
import { cellRule, gaugeOf, type Model, NODE } from './rules.ts';

/** Doubles for each mode in a row: the complex entries xx, yy, zz, xy, xz and yz. */
export const TENSOR = 12;
// As in assembly/state.ts.
const MODELS: readonly Model[] = ['cube', 'cylinder', 'ball'];
const MOST_GAUSS = 96;
const GAUSS = Symbol('Gauss rules');
/** The share of the room round the outermost node that an exclusion ball may take. */
const MOST_ROOM = 0.9;
const SECONDS_BETWEEN_CHECKPOINTS = 0.05;

/** exp(ikR) / 4πR³ × (a(R) I + b(R) uu), or × b(R) u × for a curl. The unit vector u points to the source. */
export interface Dyadic {
  readonly k: Complex;
  /** The coefficients of 1, R and R². */
  readonly a: readonly Scalar[];
  readonly b: readonly Scalar[];
  readonly isCurl?: boolean;
}

/** (k² + grad div) G, which gives the electric field of a polarization. */
export function electricKernel(k: Complex): Dyadic {
  const [ik, square] = [times(complex(0, 1), k), times(k, k)];
  return { k, a: [-1, ik, square], b: [3, times(-3, ik), times(-1, square)] };
}

export function curlKernel(k: Complex): Dyadic {
  return { k, a: [0, 0, 0], b: [0, 1, times(complex(0, -1), k)], isCurl: true };
}

export interface Integration {
  readonly tolerance: number;
  /** In units of a cell's least half-width. */
  readonly exclusionRadius: number;
  /** Only the papers' experiments leave them out. */
  readonly withoutBallTerms?: boolean;
}

/** The order of a plain rule that suffices for a target, or 0 if the cell is better cut into pieces. */
function plainOrder(form: Form, at: Vector, order: number, waves: number, tolerance: number): number {
  const digits = -Math.log(tolerance);
  const gain = Math.min(gainAt(form.model, distanceFrom(form, at)), 2 + digits / waves);
  const degrees = (digits + (waves * (gain - 1 / gain)) / 2) / Math.log(gain);
  const needed = Math.max(order, Math.ceil((degrees + order - 1) / 2));
  return needed <= Math.max(22, order + 10) ? needed : 0;
}

/** A forecast for one row. `waves` is |k| times the cell's size. */
export function secondsOfRow(form: Form, at: Vector, order: number, waves: number, tolerance: number): number {
  const plain = plainOrder(form, at, order, waves, tolerance);
  const points = plain ? plain ** 3 : 25 * (order - Math.log(tolerance)) ** 2.7;
  return (points + order ** 3) * 1e-9 * (15 + (form.model === 'cube' ? 4 * order : order ** 2));
}

function gaussTable(): number[] {
  return Array.from({ length: MOST_GAUSS }, (_, n) => gaussLegendre(n + 1)).flatMap(({ nodes, weights }) =>
    [...nodes].flatMap((node, i) => [node, weights[i]]),
  );
}

function ruleIn(workspace: Workspace, model: Model, order: number): Float64Array {
  return workspace.constant(`the rule of a ${model} of order ${order}`, () => cellRule(model, order));
}

function depthOf({ model, thinnest }: Form, at: ArrayLike<number>): number {
  return thinnest * (1 - gaugeOf(model, at[0], at[1], at[2]));
}

export interface RowRequest extends Integration {
  readonly form: Form;
  readonly order: number;
  readonly modes: readonly Degrees[];
  /** In units of the cell's size. */
  readonly kernel: Dyadic;
  /** Whether a row is only what the cell's plain rule lacks. */
  readonly corrects: boolean;
}

/** The fields stand in the order of Job in assembly/state.ts. */
function jobOf(request: RowRequest, orders: readonly number[], workspace: Workspace): Int32Array {
  const { form, order, modes, kernel } = request;
  const [[xx, xy, xz], [, yy, yz], [, , zz]] = form.stretch;
  const rules = workspace.int32(2 * (Math.max(...orders) + 1));
  for (const own of orders.filter(Boolean)) {
    const rule = ruleIn(workspace, form.model, own);
    rules.set([rule.byteOffset, rule.length / NODE], 2 * own);
  }
  const coefficients = [...kernel.a, ...kernel.b].flatMap((value) => [complex(value).re, complex(value).im]);
  const scratchBytes = workspace.call(binary, 'scratchBytes', order);
  const doubles = [xx, xy, xz, yy, yz, zz, kernel.k.re, kernel.k.im, -Math.log(request.tolerance)];
  const fields = [
    MODELS.indexOf(form.model),
    order,
    workspace.copy(Float64Array.from(coefficients)).byteOffset,
    Number(kernel.isCurl ?? false),
    Number(!request.withoutBallTerms),
    modes.length,
    workspace.copy(Int32Array.from(modes, ([x, y, z]) => z + order * (y + order * x))).byteOffset,
    workspace.constant(GAUSS, gaussTable).byteOffset,
    rules.byteOffset,
    Number(request.corrects),
    workspace.float64((workspace.threads * scratchBytes) / 8).byteOffset,
    scratchBytes,
  ];
  const job = workspace.int32(2 * doubles.length + fields.length);
  new Float64Array(job.buffer, job.byteOffset, doubles.length).set(doubles);
  job.set(fields, 2 * doubles.length);
  return job;
}

/** Writes a row for each target, which is given in the reference cell. Inside, it includes the depolarization -I/3. */
export function fillRows(
  request: RowRequest,
  targets: readonly Vector[],
  rows: Float64Array,
  context: Context,
): Promise<void> {
  const { form, order, modes, kernel, tolerance } = request;
  const waves = magnitude(kernel.k);
  return context.workspace.scoped(async (scratch) => {
    const rule = ruleIn(scratch, form.model, order);
    let radius = request.exclusionRadius * form.thinnest;
    for (let at = 0; at < rule.length; at += NODE)
      radius = Math.min(radius, MOST_ROOM * depthOf(form, rule.subarray(at)));
    const orders = targets.map((at) => plainOrder(form, at, order, waves, tolerance));
    const job = jobOf(request, [...new Set([order, ...orders])], scratch);
    const records = scratch.float64(5 * targets.length);
    targets.forEach((at, row) => {
      const room = Math.max(0, MOST_ROOM * depthOf(form, at));
      records.set([at[0], at[1], at[2], Math.min(radius, room), orders[row]], 5 * row);
    });
    for (let first = 0, end = 0; first < targets.length; first = end) {
      for (let seconds = 0; end < targets.length && seconds < SECONDS_BETWEEN_CHECKPOINTS * scratch.threads; end++)
        seconds += Math.min(SECONDS_BETWEEN_CHECKPOINTS / 4, secondsOfRow(form, targets[end], order, waves, tolerance));
      const out = rows.subarray(TENSOR * modes.length * first);
      scratch.parallel(binary, 'fillRow', end - first, job, records.subarray(5 * first), out);
      await context.checkpoint('integrating over cells', end / targets.length);
    }
  });
}
