// Products and LU. Steps between rows and columns are in bytes; `scratch` holds PRODUCT_SCRATCH bytes for each thread.
import { applyPanel, factor, solveFactored, swapRows } from './dense/lu';
import { addProduct, COMPLEX, CONJUGATED, copyBlock, PRODUCT_SCRATCH, REAL } from './dense/product';
import {
  axpy,
  axpyConjugate,
  axpyMixed,
  dot,
  dotMixed,
  entryBytes,
  largestMagnitude,
  loadEntry,
  pair,
  product,
  scale,
  storeEntry,
} from './dense/vector';

export { factor, smallestPivot } from './dense/lu';
export { copyBlock } from './dense/product';
export { norm } from './dense/vector';

export function scratchBytes(): usize {
  return PRODUCT_SCRATCH;
}

export function addMultiple(length: i32, re: f64, im: f64, x: usize, y: usize, complex: bool): void {
  axpy(length, pair(re, im), x, y, complex);
}

export function scaleVector(length: i32, re: f64, im: f64, x: usize, complex: bool): void {
  scale(length, pair(re, im), x, complex);
}

export function innerProduct(length: i32, x: usize, y: usize, complex: bool, out: usize): void {
  v128.store(out, dot(length, x, y, complex, true));
}

/** Scales each row by the power of two that brings its largest part between 1 and 2, and records the factors. */
export function balanceRows(m: i32, doubles: i32, a: usize, aRow: usize, factors: usize): void {
  for (let i = 0; i < m; i++, a += aRow) {
    const power = reinterpret<f64>(reinterpret<u64>(largestMagnitude(doubles, a)) & 0x7ff0000000000000);
    const factor = power > 0 && isFinite(power) ? 1 / power : 1;
    store<f64>(factors + 8 * i, factor);
    if (factor != 1) scale(doubles, pair(factor, 0), a, false);
  }
}

/** One tile of C = alpha A B + beta C. */
export function gemmTile(
  task: i32,
  thread: i32,
  tileRows: i32,
  tileColumns: i32,
  m: i32,
  n: i32,
  k: i32,
  alphaRe: f64,
  alphaIm: f64,
  betaRe: f64,
  betaIm: f64,
  a: usize,
  aRow: usize,
  aColumn: usize,
  aKind: i32,
  b: usize,
  bRow: usize,
  bColumn: usize,
  bKind: i32,
  c: usize,
  cRow: usize,
  complex: bool,
  scratch: usize,
): void {
  const across = (n + tileColumns - 1) / tileColumns;
  const row = (task / across) * tileRows;
  const column = (task % across) * tileColumns;
  const rows = min(tileRows, m - row);
  const columns = min(tileColumns, n - column);
  a += row * aRow;
  b += column * bColumn;
  c += row * cRow + column * entryBytes(complex);
  scratch += thread * PRODUCT_SCRATCH;
  if (betaRe != 1 || betaIm != 0) {
    for (let i = 0; i < rows; i++) scale(columns, pair(betaRe, betaIm), c + i * cRow, complex);
  }
  const alpha = pair(alphaRe, alphaIm);
  addProduct(rows, columns, k, alpha, a, aRow, aColumn, aKind, b, bRow, bColumn, bKind, c, cRow, complex, scratch);
}

/** `share` entries of y = alpha A x + beta y, where A is m × n once it is transposed. */
export function gemvPart(
  task: i32,
  _thread: i32,
  share: i32,
  m: i32,
  n: i32,
  alphaRe: f64,
  alphaIm: f64,
  betaRe: f64,
  betaIm: f64,
  a: usize,
  aRow: usize,
  kind: i32,
  transposed: bool,
  x: usize,
  y: usize,
  complex: bool,
): void {
  const first = task * share;
  const count = min(share, m - first);
  const size = entryBytes(complex);
  const alpha = pair(alphaRe, alphaIm);
  const mixed = complex && kind == REAL;
  y += first * size;
  if (betaRe != 1 || betaIm != 0) scale(count, pair(betaRe, betaIm), y, complex);
  if (transposed) {
    a += first * entryBytes(kind != REAL);
    for (let j = 0; j < n; j++, a += aRow) {
      const factor = product(alpha, loadEntry(x + j * size, complex));
      if (mixed) axpyMixed(count, factor, a, y);
      else if (kind == CONJUGATED) axpyConjugate(count, factor, a, y);
      else axpy(count, factor, a, y, complex);
    }
    return;
  }
  a += first * aRow;
  for (let i = 0; i < count; i++, a += aRow, y += size) {
    const sum = mixed ? dotMixed(n, a, x) : dot(n, a, x, complex, kind == CONJUGATED);
    storeEntry(y, f64x2.add(loadEntry(y, complex), product(alpha, sum)), complex);
  }
}

/**
 * Brings one block of columns up to date with the factored block `step`, or with none if that is -1. Tasks start from
 * the next block, which is also factored, so that it is ready when the others finish. They wrap round to the blocks on
 * the left, which take only the interchanges. `panels` holds compact copies of the last two factored blocks.
 */
export function luBlock(
  task: i32,
  thread: i32,
  firstTask: i32,
  step: i32,
  width: i32,
  n: i32,
  a: usize,
  aRow: usize,
  pivots: usize,
  panels: usize,
  panelRow: usize,
  complex: bool,
  scratch: usize,
): void {
  const size = entryBytes(complex);
  const block = (step + 1 + firstTask + task) % ((n + width - 1) / width);
  const column = block * width;
  const columns = min(width, n - column);
  const top = step * width;
  scratch += thread * PRODUCT_SCRATCH;
  if (step >= 0) {
    const b = a + top * aRow + column * size;
    const panel = panels + (step & 1) * n * panelRow;
    if (block < step) swapRows(min(width, n - top), pivots + 4 * top, columns * size, b, aRow);
    else applyPanel(n - top, width, columns, panel, panelRow, pivots + 4 * top, b, aRow, complex, scratch);
  }
  if (block != step + 1) return;
  const kind = complex ? COMPLEX : REAL;
  const corner = a + column * (aRow + size);
  const panel = panels + (block & 1) * n * panelRow;
  copyBlock(n - column, columns, corner, aRow, size, kind, panel, panelRow, complex);
  factor(n - column, columns, panel, panelRow, pivots + 4 * column, complex, scratch);
  copyBlock(n - column, columns, panel, panelRow, size, kind, corner, aRow, complex);
}

/** Solves for `share` of the `count` columns of b. The next share starts `shareStep` bytes on. */
export function luSolve(
  task: i32,
  thread: i32,
  share: i32,
  shareStep: usize,
  n: i32,
  count: i32,
  lu: usize,
  luRow: usize,
  pivots: usize,
  b: usize,
  bRow: usize,
  complex: bool,
  scratch: usize,
): void {
  const columns = min(share, count - task * share);
  solveFactored(n, columns, lu, luRow, pivots, b + task * shareStep, bRow, complex, scratch + thread * PRODUCT_SCRATCH);
}
