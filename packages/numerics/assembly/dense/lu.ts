// Recursive LU with row interchanges, on one thread. Step j swaps rows j and j + pivots[j].
import { subtractProduct } from './update';
import { firstHalf, solveLower, solveUpper, substitute } from './triangular';
import { entryBytes, loadEntry, product, reciprocal, storeEntry, swapBytes, taxicab } from './vector';

/** Pivots are kept from vanishing, so that the factors stay finite; `smallestPivot` reports it. */
const VANISHED: f64 = 1e-290;

export function swapRows(steps: i32, pivots: usize, bytes: usize, a: usize, aRow: usize): void {
  if (bytes == 0) return;
  for (let j = 0; j < steps; j++, a += aRow) {
    const distance = load<i32>(pivots + 4 * j);
    if (distance != 0) swapBytes(bytes, a, a + distance * aRow);
  }
}

/** Eliminates a few columns. The pass that updates a column also finds its pivot. */
function eliminate(m: i32, n: i32, a: usize, aRow: usize, pivots: usize, complex: bool): void {
  const size = entryBytes(complex);
  let best = 0;
  let largest: f64 = 0;
  for (let i = 0; i < m; i++) {
    const magnitude = taxicab(loadEntry(a + i * aRow, complex));
    if (magnitude > largest) {
      largest = magnitude;
      best = i;
    }
  }
  for (let j = 0; j < n; j++) {
    const diagonal = a + j * (aRow + size);
    store<i32>(pivots + 4 * j, best - j);
    if (best != j) swapBytes(n * size, a + j * aRow, a + best * aRow);
    if (largest < VANISHED) storeEntry(diagonal, f64x2(1e-290, 0), complex);
    const inverse = reciprocal(loadEntry(diagonal, complex));
    const rest = <usize>(n - j) * size;
    best = j + 1;
    largest = 0;
    for (let i = j + 1, at = diagonal + aRow; i < m; i++, at += aRow) {
      if (complex) {
        const factor = product(inverse, v128.load(at));
        v128.store(at, factor);
        for (let k = size; k < rest; k += size) {
          v128.store(at + k, f64x2.sub(v128.load(at + k), product(factor, v128.load(diagonal + k))));
        }
      } else {
        const factor = f64x2.extract_lane(inverse, 0) * load<f64>(at);
        store<f64>(at, factor);
        for (let k = size; k < rest; k += size)
          store<f64>(at + k, load<f64>(at + k) - factor * load<f64>(diagonal + k));
      }
      if (j + 1 == n) continue;
      const magnitude = complex ? taxicab(v128.load(at, 16)) : abs(load<f64>(at, 8));
      if (magnitude > largest) {
        largest = magnitude;
        best = i;
      }
    }
  }
}

/** Applies the `n` factored columns at `panel` to the `count` columns at `b`, which have the same `m` rows. */
export function applyPanel(
  m: i32,
  n: i32,
  count: i32,
  panel: usize,
  panelRow: usize,
  pivots: usize,
  b: usize,
  bRow: usize,
  complex: bool,
  scratch: usize,
): void {
  swapRows(n, pivots, count * entryBytes(complex), b, bRow);
  solveLower(n, count, panel, panelRow, b, bRow, complex, scratch);
  subtractProduct(m - n, count, n, panel + n * panelRow, panelRow, b, bRow, b + n * bRow, bRow, complex, scratch);
}

/** Factors an m × n matrix in place, m ≥ n. */
export function factor(m: i32, n: i32, a: usize, aRow: usize, pivots: usize, complex: bool, scratch: usize): void {
  if (n <= 4) {
    if (complex) inline.always(eliminate(m, n, a, aRow, pivots, true));
    else inline.always(eliminate(m, n, a, aRow, pivots, false));
    return;
  }
  const half = firstHalf(n);
  const bytes = half * entryBytes(complex);
  factor(m, half, a, aRow, pivots, complex, scratch);
  applyPanel(m, half, n - half, a, aRow, pivots, a + bytes, aRow, complex, scratch);
  factor(m - half, n - half, a + half * aRow + bytes, aRow, pivots + 4 * half, complex, scratch);
  swapRows(n - half, pivots + 4 * half, bytes, a + half * aRow, aRow);
}

/** b = A⁻¹ b for `count` columns. */
export function solveFactored(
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
  const size = entryBytes(complex);
  swapRows(n, pivots, count * size, b, bRow);
  if (count == 1 && bRow == size) {
    substitute(n, lu, luRow, b, complex);
    return;
  }
  solveLower(n, count, lu, luRow, b, bRow, complex, scratch);
  solveUpper(n, count, lu, luRow, b, bRow, complex, scratch);
}

/**
 * The least ratio of a pivot to the terms that cancelled to leave it, which no scaling of rows or columns changes.
 * It is 0 if a pivot vanished or is not finite.
 */
export function smallestPivot(n: i32, lu: usize, luRow: usize, complex: bool): f64 {
  const size = entryBytes(complex);
  let smallest: f64 = 1;
  for (let j = 0; j < n; j++) {
    const pivot = taxicab(loadEntry(lu + j * (luRow + size), complex));
    let terms = pivot;
    for (let k = 0, left = lu + j * luRow, above = lu + j * size; k < j; k++, left += size, above += luRow) {
      terms += taxicab(loadEntry(left, complex)) * taxicab(loadEntry(above, complex));
    }
    if (!(pivot > VANISHED && isFinite(terms))) return 0;
    smallest = min(smallest, pivot / terms);
  }
  return smallest;
}
