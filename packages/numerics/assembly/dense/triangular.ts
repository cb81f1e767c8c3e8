// Triangular solves on one thread, for matrices stored by rows. Right-hand sides are the columns of b.
import { subtractProduct } from './update';
import { axpy, dot, entryBytes, loadEntry, product, reciprocal, scale, storeEntry } from './vector';

const SMALL = 8;

/** About half of a size above 4, in whole tiles of the product. */
export function firstHalf(size: i32): i32 {
  return ((size + 7) >> 3) << 2;
}

/** b = L⁻¹ b, where L is the part of `l` below the diagonal, with ones on it. */
export function solveLower(
  n: i32,
  count: i32,
  l: usize,
  lRow: usize,
  b: usize,
  bRow: usize,
  complex: bool,
  scratch: usize,
): void {
  const size = entryBytes(complex);
  if (n <= SMALL) {
    for (let i = 1; i < n; i++) {
      for (let j = 0; j < i; j++) {
        axpy(count, f64x2.neg(loadEntry(l + i * lRow + j * size, complex)), b + j * bRow, b + i * bRow, complex);
      }
    }
    return;
  }
  const half = firstHalf(n);
  const below = l + half * lRow;
  solveLower(half, count, l, lRow, b, bRow, complex, scratch);
  subtractProduct(n - half, count, half, below, lRow, b, bRow, b + half * bRow, bRow, complex, scratch);
  solveLower(n - half, count, below + half * size, lRow, b + half * bRow, bRow, complex, scratch);
}

/** b = U⁻¹ b, where U is the part of `u` on and above the diagonal. */
export function solveUpper(
  n: i32,
  count: i32,
  u: usize,
  uRow: usize,
  b: usize,
  bRow: usize,
  complex: bool,
  scratch: usize,
): void {
  const size = entryBytes(complex);
  if (n <= SMALL) {
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) {
        axpy(count, f64x2.neg(loadEntry(u + i * uRow + j * size, complex)), b + j * bRow, b + i * bRow, complex);
      }
      scale(count, reciprocal(loadEntry(u + i * (uRow + size), complex)), b + i * bRow, complex);
    }
    return;
  }
  const half = firstHalf(n);
  solveUpper(n - half, count, u + half * (uRow + size), uRow, b + half * bRow, bRow, complex, scratch);
  subtractProduct(half, count, n - half, u + half * size, uRow, b + half * bRow, bRow, b, bRow, complex, scratch);
  solveUpper(half, count, u, uRow, b, bRow, complex, scratch);
}

/** x = U⁻¹ L⁻¹ x for one contiguous vector, with both triangles in `lu`. */
export function substitute(n: i32, lu: usize, luRow: usize, x: usize, complex: bool): void {
  const size = entryBytes(complex);
  for (let i = 1; i < n; i++) {
    const at = x + i * size;
    storeEntry(at, f64x2.sub(loadEntry(at, complex), dot(i, lu + i * luRow, x, complex, false)), complex);
  }
  for (let i = n - 1; i >= 0; i--) {
    const at = x + i * size;
    const diagonal = lu + i * (luRow + size);
    const rest = f64x2.sub(loadEntry(at, complex), dot(n - 1 - i, diagonal + size, at + size, complex, false));
    storeEntry(at, product(reciprocal(loadEntry(diagonal, complex)), rest), complex);
  }
}
