// Matrix products on one thread. Steps between rows and columns are in bytes.
//
// One real kernel serves all cases. A complex row of A is read as twice as many reals, against a packed B in which each
// row b is followed by i b. A complex A against a real B has its real and imaginary parts packed as separate rows.
import { madd } from '../simd';
import {
  clearBytes,
  conjugate,
  copyBytes,
  entryBytes,
  loadEntry,
  pair,
  product,
  storeEntry,
  swapLanes,
} from './vector';

export const REAL = 0;
export const COMPLEX = 1;
export const CONJUGATED = 2;

/** A packed block of B has at most DEPTH rows of BREADTH doubles, to stay in the second-level cache. */
const DEPTH = 256;
const BREADTH = 192;
export const PRODUCT_SCRATCH: usize = 8 * (DEPTH * BREADTH + 4 * DEPTH + 16);

/** Adds a 4 × depth strip times a depth × 4 strip to c. More than eight sums do not stay in registers. */
export function addTile(depth: i32, a: usize, b: usize, c: usize, cRow: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  const end = a + <usize>depth * 32;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    s00 = madd(factor, left, s00);
    s01 = madd(factor, right, s01);
    factor = v128.load64_splat(a, 8);
    s10 = madd(factor, left, s10);
    s11 = madd(factor, right, s11);
    factor = v128.load64_splat(a, 16);
    s20 = madd(factor, left, s20);
    s21 = madd(factor, right, s21);
    factor = v128.load64_splat(a, 24);
    s30 = madd(factor, left, s30);
    s31 = madd(factor, right, s31);
    a += 32;
    b += 32;
  } while (a != end);
  addRow(c, s00, s01);
  addRow(c + cRow, s10, s11);
  addRow(c + 2 * cRow, s20, s21);
  addRow(c + 3 * cRow, s30, s31);
}

function addRow(c: usize, left: v128, right: v128): void {
  v128.store(c, f64x2.add(v128.load(c), left));
  v128.store(c, f64x2.add(v128.load(c, 16), right), 16);
}

function loadAs(at: usize, kind: i32): v128 {
  const value = loadEntry(at, kind != REAL);
  return kind == CONJUGATED ? conjugate(value) : value;
}

/** Strips of four columns of alpha B. Missing columns are zero. */
function packReal(rows: i32, columns: i32, alpha: f64, b: usize, bRow: usize, bColumn: usize, to: usize): void {
  const factor = f64x2.splat(alpha);
  const strip = <usize>rows * 32;
  for (let row = 0; row < rows; row++, b += bRow, to += 32) {
    let from = b;
    let at = to;
    let left = columns;
    for (; left >= 4; left -= 4, from += 4 * bColumn, at += strip) {
      v128.store(at, f64x2.mul(factor, v128.load64_lane(from + bColumn, v128.load64_zero(from), 1)));
      const far = from + 2 * bColumn;
      v128.store(at, f64x2.mul(factor, v128.load64_lane(far + bColumn, v128.load64_zero(far), 1)), 16);
    }
    if (left == 0) continue;
    for (let j = 0; j < 4; j++) store<f64>(at + 8 * j, j < left ? alpha * load<f64>(from + j * bColumn) : 0);
  }
}

/** Strips of two columns of alpha B; if `doubled`, each row is followed by i times itself. */
function packComplex(
  rows: i32,
  columns: i32,
  alpha: v128,
  b: usize,
  bRow: usize,
  bColumn: usize,
  kind: i32,
  doubled: bool,
  to: usize,
): void {
  const step: usize = doubled ? 64 : 32;
  const strip = <usize>rows * step;
  const flip = f64x2(1, -1);
  const re = f64x2.extract_lane(alpha, 0);
  const im = f64x2.extract_lane(alpha, 1);
  const straight = pair(re, kind == CONJUGATED ? -re : re);
  const crossed = pair(kind == CONJUGATED ? im : -im, im);
  for (let row = 0; row < rows; row++, b += bRow, to += step) {
    let from = b;
    let at = to;
    let left = columns;
    do {
      const first = madd(crossed, swapLanes(v128.load(from)), f64x2.mul(straight, v128.load(from)));
      const next = left > 1 ? v128.load(from + bColumn) : f64x2.splat(0);
      const second = madd(crossed, swapLanes(next), f64x2.mul(straight, next));
      v128.store(at, first);
      v128.store(at, second, 16);
      if (doubled) {
        v128.store(at, swapLanes(f64x2.mul(first, flip)), 32);
        v128.store(at, swapLanes(f64x2.mul(second, flip)), 48);
      }
      from += 2 * bColumn;
      at += strip;
    } while ((left -= 2) > 0);
  }
}

/** Interleaves up to four rows of A, double by double. Missing rows repeat the first. */
function packRows(rows: i32, columns: i32, a: usize, aRow: usize, aColumn: usize, kind: i32, to: usize): void {
  const second: usize = rows > 1 ? aRow : 0;
  const third: usize = rows > 2 ? 2 * aRow : 0;
  const fourth: usize = rows > 3 ? 3 * aRow : 0;
  const sign = pair(1, kind == CONJUGATED ? -1 : 1);
  const pairs = kind != REAL ? columns : aColumn == 8 ? columns >> 1 : 0;
  const step: usize = kind == REAL ? 16 : aColumn;
  for (let j = 0; j < pairs; j++, a += step, to += 64) {
    const r0 = f64x2.mul(sign, v128.load(a));
    const r1 = f64x2.mul(sign, v128.load(a + second));
    const r2 = f64x2.mul(sign, v128.load(a + third));
    const r3 = f64x2.mul(sign, v128.load(a + fourth));
    v128.store(to, v128.shuffle<f64>(r0, r1, 0, 2));
    v128.store(to, v128.shuffle<f64>(r2, r3, 0, 2), 16);
    v128.store(to, v128.shuffle<f64>(r0, r1, 1, 3), 32);
    v128.store(to, v128.shuffle<f64>(r2, r3, 1, 3), 48);
  }
  for (let j = 2 * pairs; j < columns; j++, a += aColumn, to += 32) {
    store<f64>(to, load<f64>(a));
    store<f64>(to, load<f64>(a + second), 8);
    store<f64>(to, load<f64>(a + third), 16);
    store<f64>(to, load<f64>(a + fourth), 24);
  }
}

/** Up to two rows of alpha A as four: real part, imaginary part, real part, imaginary part. */
function packParts(
  rows: i32,
  columns: i32,
  alpha: v128,
  a: usize,
  aRow: usize,
  aColumn: usize,
  kind: i32,
  to: usize,
): void {
  const second: usize = rows > 1 ? aRow : 0;
  for (let j = 0; j < columns; j++, a += aColumn, to += 32) {
    v128.store(to, product(alpha, loadAs(a, kind)));
    v128.store(to, product(alpha, loadAs(a + second, kind)), 16);
  }
}

/** Adds one strip of A times all strips of B to `rows` rows of `doubles` doubles. */
function addStrip(rows: i32, doubles: i32, depth: i32, a: usize, b: usize, c: usize, cRow: usize, tile: usize): void {
  for (let left = doubles; left > 0; left -= 4, b += <usize>depth * 32, c += 32) {
    if (rows == 4 && left >= 4) {
      addTile(depth, a, b, c, cRow);
      continue;
    }
    const bytes = <usize>min(left, 4) * 8;
    clearBytes(128, tile);
    for (let i = 0; i < rows; i++) copyBytes(bytes, c + i * cRow, tile + 32 * i);
    addTile(depth, a, b, tile, 32);
    for (let i = 0; i < rows; i++) copyBytes(bytes, tile + 32 * i, c + i * cRow);
  }
}

/** The same for a strip from `packParts` and a complex C. */
function addParts(rows: i32, columns: i32, depth: i32, a: usize, b: usize, c: usize, cRow: usize, tile: usize): void {
  for (let left = columns; left > 0; left -= 4, b += <usize>depth * 32, c += 64) {
    clearBytes(128, tile);
    addTile(depth, a, b, tile, 32);
    for (let i = 0; i < rows; i++) {
      for (let j = 0, from = tile + 64 * i, at = c + i * cRow; j < min(left, 4); j++, from += 8, at += 16) {
        v128.store(at, f64x2.add(v128.load(at), pair(load<f64>(from), load<f64>(from, 32))));
      }
    }
  }
}

/** C += alpha A B, where C is m × n and A has k columns. `scratch` holds PRODUCT_SCRATCH bytes. */
export function addProduct(
  m: i32,
  n: i32,
  k: i32,
  alpha: v128,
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
  if (m <= 0) return;
  const tile = scratch;
  const strip = tile + 128;
  const block = strip + 32 * DEPTH;
  const inParts = complex && bKind == REAL;
  const doubled = aKind != REAL && bKind != REAL;
  const mostDepth = doubled ? DEPTH / 2 : DEPTH;
  const mostColumns = bKind == REAL ? BREADTH : BREADTH / 2;
  const stripRows = inParts ? 2 : 4;
  for (let column = 0; column < n; column += mostColumns) {
    const columns = min(mostColumns, n - column);
    for (let inner = 0; inner < k; inner += mostDepth) {
      const depth = min(mostDepth, k - inner);
      const from = b + inner * bRow + column * bColumn;
      if (bKind != REAL) packComplex(depth, columns, alpha, from, bRow, bColumn, bKind, doubled, block);
      else packReal(depth, columns, inParts ? 1 : f64x2.extract_lane(alpha, 0), from, bRow, bColumn, block);
      for (let row = 0; row < m; row += stripRows) {
        const rows = min(stripRows, m - row);
        const left = a + row * aRow + inner * aColumn;
        const to = c + row * cRow + column * entryBytes(complex);
        if (inParts) {
          packParts(rows, depth, alpha, left, aRow, aColumn, aKind, strip);
          addParts(rows, columns, depth, strip, block, to, cRow, tile);
        } else {
          packRows(rows, depth, left, aRow, aColumn, aKind, strip);
          addStrip(rows, complex ? 2 * columns : columns, doubled ? 2 * depth : depth, strip, block, to, cRow, tile);
        }
      }
    }
  }
}

/** Copies an m × n matrix with any steps into one that is stored by rows. */
export function copyBlock(
  m: i32,
  n: i32,
  a: usize,
  aRow: usize,
  aColumn: usize,
  kind: i32,
  c: usize,
  cRow: usize,
  complex: bool,
): void {
  const size = entryBytes(complex);
  if (aColumn == size && kind == (complex ? COMPLEX : REAL)) {
    for (let i = 0; i < m; i++) copyBytes(n * size, a + i * aRow, c + i * cRow);
    return;
  }
  // Bands of columns keep the lines of a transposed source in cache from one row to the next.
  for (let first = 0; first < n; first += 32) {
    const last = min(first + 32, n);
    for (let i = 0; i < m; i++) {
      for (let j = first; j < last; j++) {
        storeEntry(c + i * cRow + j * size, loadAs(a + i * aRow + j * aColumn, kind), complex);
      }
    }
  }
}
