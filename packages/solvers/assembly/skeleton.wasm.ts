// The loops of recursive skeletonization. Matrices are stored by rows, and steps are in bytes.
import { addProduct, COMPLEX, CONJUGATED, PRODUCT_SCRATCH, REAL } from '../../numerics/assembly/dense/product';
import {
  axpy,
  clearBytes,
  dot,
  dotReal,
  entryBytes,
  largestMagnitude,
  loadEntry,
  pair,
  scale,
  storeEntry,
} from '../../numerics/assembly/dense/vector';

/** Fewer vectors than this do not repay the packing of a matrix product. */
const LEAST_PACKED = 3;

export function productBytes(): usize {
  return PRODUCT_SCRATCH;
}

/** to[i, j] = rowScale[i] columnScale[j] from[i, j], conjugated if asked. Returns the largest norm of a row. */
export function copyScaled(
  rows: i32,
  columns: i32,
  from: usize,
  fromRow: usize,
  fromColumn: usize,
  conjugated: bool,
  rowScale: usize,
  columnScale: usize,
  to: usize,
  toRow: usize,
  complex: bool,
): f64 {
  const end = columnScale + 8 * <usize>columns;
  let largest: f64 = 0;
  for (let i = 0; i < rows; i++, from += fromRow, to += toRow) {
    const factor = load<f64>(rowScale + 8 * i);
    const factors = pair(factor, conjugated ? -factor : factor);
    let source = from;
    let target = to;
    if (complex) {
      for (let at = columnScale; at < end; at += 8, source += fromColumn, target += 16) {
        v128.store(target, f64x2.mul(f64x2.mul(factors, v128.load64_splat(at)), v128.load(source)));
      }
    } else {
      for (let at = columnScale; at < end; at += 8, source += fromColumn, target += 8) {
        store<f64>(target, factor * load<f64>(at) * load<f64>(source));
      }
    }
    largest = max(largest, dotReal(complex ? 2 * columns : columns, to, to));
  }
  return sqrt(largest);
}

export function scaleRows(rows: i32, doubles: i32, a: usize, aRow: usize, factor: f64): void {
  for (let i = 0; i < rows; i++) scale(doubles, pair(factor, 0), a + i * aRow, false);
}

export function largestEntry(doubles: i32, a: usize): f64 {
  return largestMagnitude(doubles, a);
}

/** y -= A x for `count` vectors that lie `step` apart. A is m × n and compact, or the transpose of a compact matrix. */
function subtract(
  m: i32,
  n: i32,
  a: usize,
  kind: i32,
  transposed: bool,
  x: usize,
  y: usize,
  step: usize,
  count: i32,
  scratch: usize,
): void {
  const complex = kind != REAL;
  const size = entryBytes(complex);
  if (count >= LEAST_PACKED) {
    const along = transposed ? m * size : size;
    const across = transposed ? size : n * size;
    addProduct(
      count,
      m,
      n,
      f64x2(-1, 0),
      x,
      step,
      size,
      complex ? COMPLEX : REAL,
      a,
      along,
      across,
      kind,
      y,
      step,
      complex,
      scratch,
    );
    return;
  }
  for (; count > 0; count--, x += step, y += step) {
    if (transposed) {
      for (let j = 0; j < n; j++) axpy(m, f64x2.neg(loadEntry(x + j * size, complex)), a + j * m * size, y, complex);
      continue;
    }
    for (let i = 0, at = y; i < m; i++, at += size) {
      storeEntry(
        at,
        f64x2.sub(loadEntry(at, complex), dot(n, a + i * n * size, x, complex, kind == CONJUGATED)),
        complex,
      );
    }
  }
}

/**
 * One box's part in the sweep up or down the levels, for `count` vectors of `length` entries at `x`. A box is four
 * integers: the sizes of its skeleton and of the rest, and the addresses of its unknowns and of its `Elimination`.
 */
export function sweepBox(
  task: i32,
  thread: i32,
  boxes: usize,
  upward: bool,
  x: usize,
  length: i32,
  count: i32,
  complex: bool,
  scratch: usize,
  scratchBytes: usize,
): void {
  const box = boxes + 16 * task;
  const k = load<i32>(box);
  const r = load<i32>(box, 4);
  const unknowns = load<usize>(box, 8);
  const size = entryBytes(complex);
  const kind = complex ? COMPLEX : REAL;
  const coefficients = load<usize>(box, 12);
  const negatedInverse = coefficients + r * k * size;
  const lower = negatedInverse + r * r * size;
  const upper = lower + r * k * size;

  scratch += thread * scratchBytes;
  const step = (k + 2 * r) * size;
  const skeleton = scratch + PRODUCT_SCRATCH;
  const redundant = skeleton + k * size;
  const solved = redundant + r * size;
  for (let v = 0; v < count; v++) {
    const vector = x + v * length * size;
    for (let i = 0, to = skeleton + v * step; i < k + r; i++, to += size) {
      storeEntry(to, loadEntry(vector + load<u32>(unknowns + 4 * i) * size, complex), complex);
    }
    clearBytes(r * size, solved + v * step);
  }
  if (upward) {
    subtract(r, k, coefficients, complex ? CONJUGATED : REAL, false, skeleton, redundant, step, count, scratch);
    subtract(r, r, negatedInverse, kind, false, redundant, solved, step, count, scratch);
    subtract(k, r, lower, kind, false, solved, skeleton, step, count, scratch);
  } else {
    subtract(r, k, upper, kind, false, skeleton, redundant, step, count, scratch);
    subtract(k, r, coefficients, kind, true, redundant, skeleton, step, count, scratch);
  }
  for (let v = 0; v < count; v++) {
    const vector = x + v * length * size;
    for (let i = 0; i < k + r; i++) {
      const from = skeleton + v * step + (upward && i >= k ? i + r : i) * size;
      storeEntry(vector + load<u32>(unknowns + 4 * i) * size, loadEntry(from, complex), complex);
    }
  }
}
