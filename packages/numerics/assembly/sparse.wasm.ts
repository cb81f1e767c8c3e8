import { entryBytes, loadEntry, pair, product, storeEntry, swapLanes } from './dense/vector';
import { madd } from './simd';

function sumReal(count: i32, column: usize, value: usize, x: usize): v128 {
  let even: f64 = 0;
  let odd: f64 = 0;
  for (; count >= 2; count -= 2, column += 8, value += 16) {
    even += load<f64>(value) * load<f64>(x + 8 * load<u32>(column));
    odd += load<f64>(value, 8) * load<f64>(x + 8 * load<u32>(column, 4));
  }
  if (count > 0) even += load<f64>(value) * load<f64>(x + 8 * load<u32>(column));
  return pair(even + odd, 0);
}

function sumMixed(count: i32, column: usize, value: usize, x: usize): v128 {
  let even = f64x2.splat(0);
  let odd = even;
  for (; count >= 2; count -= 2, column += 8, value += 16) {
    even = madd(v128.load64_splat(value), v128.load(x + 16 * load<u32>(column)), even);
    odd = madd(v128.load64_splat(value, 8), v128.load(x + 16 * load<u32>(column, 4)), odd);
  }
  if (count > 0) even = madd(v128.load64_splat(value), v128.load(x + 16 * load<u32>(column)), even);
  return f64x2.add(even, odd);
}

function sumComplex(count: i32, column: usize, value: usize, x: usize): v128 {
  let byReal = f64x2.splat(0);
  let byImaginary = byReal;
  for (; count > 0; count--, column += 4, value += 16) {
    const entry = v128.load(x + 16 * load<u32>(column));
    byReal = madd(v128.load64_splat(value), entry, byReal);
    byImaginary = madd(v128.load64_splat(value, 8), entry, byImaginary);
  }
  return madd(swapLanes(byImaginary), f64x2(-1, 1), byReal);
}

/** `share` rows of y = alpha A x + beta y, for each of `vectors` vectors while those rows are in cache. */
export function sparseRows(
  task: i32,
  _thread: i32,
  share: i32,
  rows: i32,
  columns: i32,
  rowStart: usize,
  column: usize,
  values: usize,
  complexValues: bool,
  alphaRe: f64,
  alphaIm: f64,
  betaRe: f64,
  betaIm: f64,
  x: usize,
  y: usize,
  complex: bool,
  vectors: i32,
): void {
  const size = entryBytes(complex);
  const last = min((task + 1) * share, rows);
  const alpha = pair(alphaRe, alphaIm);
  const beta = pair(betaRe, betaIm);
  const adding = betaRe != 0 || betaIm != 0;
  for (; vectors > 0; vectors--, x += columns * size, y += rows * size) {
    for (let row = task * share; row < last; row++) {
      const start = load<i32>(rowStart + 4 * row);
      const count = load<i32>(rowStart + 4 * row, 4) - start;
      const indices = column + 4 * <usize>start;
      const entries = values + start * entryBytes(complexValues);
      let sum: v128;
      if (complexValues) sum = sumComplex(count, indices, entries, x);
      else sum = complex ? sumMixed(count, indices, entries, x) : sumReal(count, indices, entries, x);
      sum = product(alpha, sum);
      if (adding) sum = f64x2.add(sum, product(beta, loadEntry(y + row * size, complex)));
      storeEntry(y + row * size, sum, complex);
    }
  }
}
