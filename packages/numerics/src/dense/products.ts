import type { Scalar } from '../complex.ts';
import { binary } from '../generated/dense.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, widthOf } from './matrix.ts';
import { addressOf, factorFor, operand, productScratch, type Transpose } from './operands.ts';

/** Less than this is done before another thread has woken. */
const LEAST_SHARED_FLOPS = 4e6;
const LEAST_SHARED_DOUBLES = 2 ** 16;
const TILE_DOUBLES = 192;
const TASKS_PER_THREAD = 4;

export interface Factors {
  readonly alpha?: Scalar;
  /** With 0, the default, the result need not hold numbers beforehand. */
  readonly beta?: Scalar;
}

export interface GemmOptions extends Factors {
  readonly transposeA?: Transpose;
  readonly transposeB?: Transpose;
}

export interface GemvOptions extends Factors {
  readonly transposeA?: Transpose;
  /** Whether x and y are complex. By default they are if the matrix is. */
  readonly complexVectors?: boolean;
}

/** The size, in whole tiles of the kernel, of each of `parts` parts. */
export function shareOf(size: number, parts: number): number {
  return 4 * Math.ceil(size / (4 * parts));
}

/** c = alpha a b + beta c. If a or b is complex, so is c. It shares no entries with them. */
export function gemm(workspace: Workspace, a: Matrix, b: Matrix, c: Matrix, options: GemmOptions = {}): void {
  const left = operand(workspace, a, options.transposeA);
  const right = operand(workspace, b, options.transposeB);
  const { rows, columns, address, rowStep } = operand(workspace, c);
  const depth = left.columns;
  if (left.rows !== rows || right.rows !== depth || right.columns !== columns) {
    throw new RangeError(`${left.rows} × ${depth} times ${right.rows} × ${right.columns} is not ${rows} × ${columns}.`);
  }
  if ((a.complex || b.complex) && !c.complex) throw new TypeError('A complex product needs a complex result.');
  const alpha = factorFor(options.alpha ?? 1, c.complex);
  const beta = factorFor(options.beta ?? 0, c.complex);
  if (rows === 0 || columns === 0) return;

  const flops = 2 * rows * columns * depth * widthOf(a.complex) * widthOf(b.complex);
  const wanted =
    workspace.threads === 1 ? 1 : Math.min(TASKS_PER_THREAD * workspace.threads, flops / LEAST_SHARED_FLOPS);
  const across = wanted > 1 ? Math.ceil((columns * widthOf(b.complex)) / TILE_DOUBLES) : 1;
  const tileColumns = shareOf(columns, across);
  const tileRows = Math.max(32, shareOf(rows, Math.max(1, Math.ceil(wanted / across))));
  const tasks = Math.ceil(rows / tileRows) * Math.ceil(columns / tileColumns);
  // prettier-ignore
  workspace.parallel(
    binary, 'gemmTile', tasks, tileRows, tileColumns, rows, columns, depth,
    alpha.re, alpha.im, beta.re, beta.im,
    left.address, left.rowStep, left.columnStep, left.kind,
    right.address, right.rowStep, right.columnStep, right.kind,
    address, rowStep, c.complex, productScratch(workspace),
  );
}

/** y = alpha a x + beta y. */
export function gemv(
  workspace: Workspace,
  a: Matrix,
  x: Float64Array,
  y: Float64Array,
  options: GemvOptions = {},
): void {
  const { complexVectors = a.complex } = options;
  if (a.complex && !complexVectors) throw new TypeError('A complex matrix needs complex vectors.');
  const { rows, columns, address, rowStep, columnStep, kind, transposed } = operand(workspace, a, options.transposeA);
  const width = widthOf(complexVectors);
  const alpha = factorFor(options.alpha ?? 1, complexVectors);
  const beta = factorFor(options.beta ?? 0, complexVectors);
  if (rows === 0) return;

  const parts = Math.min(TASKS_PER_THREAD * workspace.threads, (rows * columns * width) / LEAST_SHARED_DOUBLES);
  // A transposed product passes over its share of y once for each entry of x, so that share must stay in cache.
  const share = Math.min(Math.ceil(rows / Math.max(1, Math.floor(parts))), transposed ? 4096 : rows);
  // prettier-ignore
  workspace.parallel(
    binary, 'gemvPart', Math.ceil(rows / share), share, rows, columns,
    alpha.re, alpha.im, beta.re, beta.im,
    address, transposed ? columnStep : rowStep, kind, transposed,
    addressOf(workspace, x, columns * width), addressOf(workspace, y, rows * width), complexVectors,
  );
}

/** to = from. A real matrix may be copied into a complex one. */
export function copyMatrix(workspace: Workspace, from: Matrix, to: Matrix, transpose?: Transpose): void {
  const { rows, columns, address, rowStep, columnStep, kind } = operand(workspace, from, transpose);
  const target = operand(workspace, to);
  if (rows !== to.rows || columns !== to.columns) {
    throw new RangeError(`Cannot copy ${rows} × ${columns} into ${to.rows} × ${to.columns}.`);
  }
  if (from.complex && !to.complex) throw new TypeError('Cannot copy a complex matrix into a real one.');
  // prettier-ignore
  workspace.call(
    binary, 'copyBlock', rows, columns, address, rowStep, columnStep, kind, target.address, target.rowStep, to.complex,
  );
}

/** Scales each row by a power of two that brings its largest entry near 1, and returns those factors. */
export function balanceRows(workspace: Workspace, a: Matrix): Float64Array {
  const { rows, columns, address, rowStep } = operand(workspace, a);
  const factors = workspace.float64(rows);
  workspace.call(binary, 'balanceRows', rows, columns * widthOf(a.complex), address, rowStep, factors);
  return factors;
}
