// Adds the product of a block of kernel entries with one vector to a range of sums.
import { madd, sumLanes } from '../../numerics/assembly/simd';

function realDot(a: usize, b: usize, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  const end = (<usize>count) << 3;
  for (; at + 32 <= end; at += 32) {
    even = madd(v128.load(a + at), v128.load(b + at), even);
    odd = madd(v128.load(a + at, 16), v128.load(b + at, 16), odd);
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (; at < end; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}

/** Interleaved complex entries against a real vector. */
function mixedDot(a: usize, b: usize, count: i32): v128 {
  let even = f64x2.splat(0);
  let odd = even;
  let at: usize = 0;
  const end = (<usize>count) << 3;
  for (; at + 16 <= end; at += 16) {
    even = madd(v128.load(a + 2 * at), v128.load64_splat(b + at), even);
    odd = madd(v128.load(a + 2 * at, 16), v128.load64_splat(b + at, 8), odd);
  }
  if (at < end) even = madd(v128.load(a + 2 * at), v128.load64_splat(b + at), even);
  return f64x2.add(even, odd);
}

/** `vectorIm` may be 0, and `sumIm` too if all is real. */
export function addProduct(
  task: i32,
  _thread: i32,
  rowsPerTask: i32,
  rows: i32,
  columns: i32,
  block: usize,
  complex: bool,
  vectorRe: usize,
  vectorIm: usize,
  sumRe: usize,
  sumIm: usize,
): void {
  for (let row = task * rowsPerTask; row < min(rows, (task + 1) * rowsPerTask); row++) {
    const entries = block + ((<usize>(row * columns)) << (complex ? 4 : 3));
    let re: f64;
    let im: f64 = 0;
    if (complex) {
      const a = mixedDot(entries, vectorRe, columns);
      const b = vectorIm ? mixedDot(entries, vectorIm, columns) : f64x2.splat(0);
      re = f64x2.extract_lane(a, 0) - f64x2.extract_lane(b, 1);
      im = f64x2.extract_lane(a, 1) + f64x2.extract_lane(b, 0);
    } else {
      re = realDot(entries, vectorRe, columns);
      if (vectorIm) im = realDot(entries, vectorIm, columns);
    }
    const at = (<usize>row) << 3;
    store<f64>(sumRe + at, load<f64>(sumRe + at) + re);
    if (sumIm) store<f64>(sumIm + at, load<f64>(sumIm + at) + im);
  }
}
