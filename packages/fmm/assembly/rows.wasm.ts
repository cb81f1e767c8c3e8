// Products of stored kernel entries with a vector. An imaginary part that is absent has the address 0.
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

/** Interleaved complex entries against a vector in two parts. */
function complexDot(a: usize, re: usize, im: usize, count: i32): v128 {
  let evenRe = f64x2.splat(0),
    oddRe = evenRe,
    evenIm = evenRe,
    oddIm = evenRe;
  let at: usize = 0;
  const end = (<usize>count) << 3;
  for (; at + 16 <= end; at += 16, a += 32) {
    evenRe = madd(v128.load(a), v128.load64_splat(re + at), evenRe);
    oddRe = madd(v128.load(a, 16), v128.load64_splat(re + at, 8), oddRe);
    if (!im) continue;
    evenIm = madd(v128.load(a), v128.load64_splat(im + at), evenIm);
    oddIm = madd(v128.load(a, 16), v128.load64_splat(im + at, 8), oddIm);
  }
  if (at < end) evenRe = madd(v128.load(a), v128.load64_splat(re + at), evenRe);
  if (at < end && im) evenIm = madd(v128.load(a), v128.load64_splat(im + at), evenIm);
  const byIm = f64x2.add(evenIm, oddIm);
  return madd(v128.shuffle<f64>(byIm, byIm, 1, 0), f64x2(-1, 1), f64x2.add(evenRe, oddRe));
}

/** Adds to the sums from `first` to before `end`. The block starts with the row of the first. */
function addRows(
  first: i32,
  end: i32,
  columns: i32,
  block: usize,
  complex: bool,
  vectorRe: usize,
  vectorIm: usize,
  sumRe: usize,
  sumIm: usize,
): void {
  for (let at = <usize>(8 * first); at < <usize>(8 * end); at += 8, block += columns << (complex ? 4 : 3)) {
    const sum = complex
      ? complexDot(block, vectorRe, vectorIm, columns)
      : f64x2(realDot(block, vectorRe, columns), vectorIm ? realDot(block, vectorIm, columns) : 0);
    store<f64>(sumRe + at, load<f64>(sumRe + at) + f64x2.extract_lane(sum, 0));
    if (sumIm) store<f64>(sumIm + at, load<f64>(sumIm + at) + f64x2.extract_lane(sum, 1));
  }
}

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
  const first = task * rowsPerTask;
  const entries = block + ((first * columns) << (complex ? 4 : 3));
  addRows(first, min(rows, first + rowsPerTask), columns, entries, complex, vectorRe, vectorIm, sumRe, sumIm);
}

/** Copies the ranges between two addresses one after another, and returns how many numbers they hold. */
function gatherRanges(to: usize, from: usize, range: usize, endOfRanges: usize): i32 {
  let count = 0;
  for (; range < endOfRanges; range += 8) {
    const length = load<i32>(range, 4) - load<i32>(range);
    const source = from + 8 * load<i32>(range);
    for (let i = 0; i < length; i += 2) v128.store(to + 8 * (count + i), v128.load(source + 8 * i));
    count += length;
  }
  return count;
}

/** Each group of targets has a block, whose columns are its box's direct list. `scratch` has two rows for each thread. */
export function addNearProduct(
  task: i32,
  thread: i32,
  share: i32,
  groupCount: i32,
  groups: usize,
  listStart: usize,
  listItems: usize,
  blockStart: usize,
  scratch: usize,
  rowBytes: i32,
  blocks: usize,
  complex: bool,
  vectorRe: usize,
  vectorIm: usize,
  sumRe: usize,
  sumIm: usize,
): void {
  const re = scratch + 2 * thread * rowBytes;
  const im = vectorIm ? re + rowBytes : 0;
  for (let index = task * share; index < min(groupCount, (task + 1) * share); index++) {
    const group = groups + 12 * index;
    const first = listItems + 4 * load<i32>(listStart + 4 * load<i32>(group));
    const end = listItems + 4 * load<i32>(listStart + 4 * load<i32>(group), 4);
    const columns = gatherRanges(re, vectorRe, first, end);
    if (im) gatherRanges(im, vectorIm, first, end);
    const block = blocks + (load<i32>(blockStart + 4 * index) << (complex ? 4 : 3));
    addRows(load<i32>(group, 4), load<i32>(group, 8), columns, block, complex, re, im, sumRe, sumIm);
  }
}
