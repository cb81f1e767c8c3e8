// The updates of LU and of triangular solves. A large complex one takes three real products in place of four:
// (a + ib)(c + id) = ac - bd + i((a + b)(c + d) - ac - bd). Its error is small beside |A| |B|, which is all that
// elimination needs, though not beside the imaginary part alone (Higham 1992).
import { addProduct, addTile, COMPLEX, REAL } from './product';
import { clearBytes, entryBytes } from './vector';

/** Three packed parts of this many rows and columns of B, and of four rows of A, fit in PRODUCT_SCRATCH. */
const DEPTH = 128;
const BREADTH = 96;
/** Below this in any dimension the extra packing costs more than it saves. */
const LEAST = 24;

/** Writes two entries as their real parts, and `part` and 2 × `part` bytes on their imaginary parts and their sums. */
function storeParts(first: v128, second: v128, to: usize, part: usize): void {
  const re = v128.shuffle<f64>(first, second, 0, 2);
  const im = v128.shuffle<f64>(first, second, 1, 3);
  v128.store(to, re);
  v128.store(to + part, im);
  v128.store(to + 2 * part, f64x2.add(re, im));
}

/** Packs up to four lines, `across` bytes apart, of `depth` entries `along` bytes apart. Missing lines repeat the first. */
function packStrip(lines: i32, depth: i32, from: usize, across: usize, along: usize, to: usize): void {
  const second: usize = lines > 1 ? across : 0;
  const third: usize = lines > 2 ? 2 * across : 0;
  const fourth: usize = lines > 3 ? 3 * across : 0;
  const part = <usize>depth * 32;
  do {
    storeParts(v128.load(from), v128.load(from + second), to, part);
    storeParts(v128.load(from + third), v128.load(from + fourth), to + 16, part);
    from += along;
    to += 32;
  } while (--depth > 0);
}

/** Subtracts the first `columns` of two entries whose three real products lie at `tile`, and clears those. */
function subtractPair(columns: i32, tile: usize, c: usize): void {
  const ofReals = v128.load(tile);
  const ofImaginaries = v128.load(tile, 128);
  const re = f64x2.sub(ofReals, ofImaginaries);
  const im = f64x2.sub(f64x2.sub(v128.load(tile, 256), ofReals), ofImaginaries);
  const zero = f64x2.splat(0);
  v128.store(tile, zero);
  v128.store(tile, zero, 128);
  v128.store(tile, zero, 256);
  if (columns > 0) v128.store(c, f64x2.sub(v128.load(c), v128.shuffle<f64>(re, im, 0, 2)));
  if (columns > 1) v128.store(c, f64x2.sub(v128.load(c, 16), v128.shuffle<f64>(re, im, 1, 3)), 16);
}

function subtractStrip(
  rows: i32,
  columns: i32,
  depth: i32,
  a: usize,
  b: usize,
  c: usize,
  cRow: usize,
  tile: usize,
): void {
  const part = <usize>depth * 32;
  clearBytes(384, tile);
  for (; columns > 0; columns -= 4, b += 3 * part, c += 64) {
    addTile(depth, a, b, tile, 32);
    addTile(depth, a + part, b + part, tile + 128, 32);
    addTile(depth, a + 2 * part, b + 2 * part, tile + 256, 32);
    for (let i = 0; i < rows; i++) {
      inline.always(subtractPair(columns, tile + 32 * i, c + i * cRow));
      inline.always(subtractPair(columns - 2, tile + 32 * i + 16, c + i * cRow + 32));
    }
  }
}

/** C -= A B, for matrices of one kind that are stored by rows, unless `aColumn` says otherwise of A. */
export function subtractProduct(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aRow: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  complex: bool,
  scratch: usize,
  aColumn: usize = entryBytes(complex),
): void {
  if (!complex || min(k, min(m, n)) < LEAST) {
    const size = entryBytes(complex);
    const kind = complex ? COMPLEX : REAL;
    addProduct(m, n, k, f64x2(-1, 0), a, aRow, aColumn, kind, b, bRow, size, kind, c, cRow, complex, scratch);
    return;
  }
  const strip = scratch + 384;
  const block = strip + 96 * DEPTH;
  for (let column = 0; column < n; column += BREADTH) {
    const columns = min(BREADTH, n - column);
    for (let inner = 0; inner < k; inner += DEPTH) {
      const depth = min(DEPTH, k - inner);
      for (let j = 0; j < columns; j += 4) {
        packStrip(columns - j, depth, b + inner * bRow + 16 * (column + j), 16, bRow, block + 24 * j * depth);
      }
      for (let row = 0; row < m; row += 4) {
        packStrip(m - row, depth, a + row * aRow + inner * aColumn, aRow, aColumn, strip);
        subtractStrip(min(4, m - row), columns, depth, strip, block, c + row * cRow + 16 * column, cRow, scratch);
      }
    }
  }
}
