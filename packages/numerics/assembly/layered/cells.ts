// The table of the remainder: polynomials in the distance along the layers and in the two heights, on cells that shrink
// toward the images. Each thread makes the cells that it meets, and keeps them until its store is full.
import { madd } from '../simd';
import { FACTORS, Heights, spectralFactors, times, WORK } from './spectrum';
import { IDENTITY, NODES, ORDER, RULE, STORE_BYTES, STORES, wordOf } from './stack';

/** An interval from `index` to `index` + 1 times `size`, a power of two. A height's is measured from an interface. */
@unmanaged
export class Interval {
  size: f64;
  index: i32;
  layer: i32;
  side: i32;
}

// A store: how much of it is used, three intervals, the work of making a cell, a hash table, and the cells.
export const INTERVALS: usize = 32;
export const INTERVAL: usize = 32;
const HEIGHTS: usize = 128;
const DISTANCES: usize = 192;
const SPECTRUM: usize = 512;
const LINE: usize = SPECTRUM + 4 * FACTORS + WORK;
const VALUES: usize = 2048;
const SLOTS: usize = VALUES + 8 * 16 * 16 * 16;
const SLOT_COUNT: u32 = 16384;
const CELLS: usize = SLOTS + 4 * SLOT_COUNT;

/** A cell: its key, its table's identity, the target's height, the polynomial at that height, and the whole one. */
const SLICED_AT: usize = 16;
export const SLICE: usize = 32;

export function storeOf(stack: usize, thread: i32): usize {
  return wordOf(stack, STORES) + wordOf(stack, STORE_BYTES) * thread;
}

function heightsOf(room: usize, which: usize, places: usize, order: i32): Heights {
  const interval = changetype<Interval>(room + INTERVALS + INTERVAL * (which + 1));
  const heights = changetype<Heights>(room + HEIGHTS + 32 * which);
  heights.layer = interval.layer;
  heights.side = interval.side;
  heights.count = order;
  heights.distances = room + DISTANCES + 128 * which;
  for (let at: usize = 0; at < <usize>(8 * order); at += 8)
    store<f64>(heights.distances + at, interval.size * (<f64>interval.index + load<f64>(places + at)));
  return heights;
}

/**
 * Sommerfeld's integral at the cell's points, by target, source and distance. The rule holds the points in (0, 1), two
 * matrices, and for each node its k² and the weights for four intervals: real parts, then negated imaginary parts.
 */
function integrate(stack: usize, room: usize, order: i32): void {
  const lateral = changetype<Interval>(room + INTERVALS);
  const bytes: usize = 8 * order;
  const rule = wordOf(stack, RULE);
  const targets = heightsOf(room, 0, rule, order);
  const sources = heightsOf(room, 1, rule, order);
  const inverseArea = 1 / (lateral.size * lateral.size);
  memory.fill(room + VALUES, 0, bytes * order * order);
  let node = rule + bytes * (1 + 2 * order);
  for (let left = wordOf(stack, NODES); left > 0; left--, node += 8 + 8 * bytes) {
    spectralFactors(stack, load<f64>(node) * inverseArea, targets, sources, room + SPECTRUM);
    const weights = node + 8 + 2 * bytes * lateral.index;
    let out = room + VALUES;
    for (let x = room + SPECTRUM; x < room + SPECTRUM + 2 * bytes; x += 16) {
      for (let y = room + SPECTRUM + FACTORS; y < room + SPECTRUM + FACTORS + 2 * bytes; y += 16, out += bytes) {
        const first = inline.always(times(v128.load(x), v128.load(y)));
        const second = inline.always(times(v128.load(x, 2 * FACTORS), v128.load(y, 2 * FACTORS)));
        const sum = f64x2.mul(f64x2.add(first, second), f64x2.splat(inverseArea));
        const re = v128.shuffle<f64>(sum, sum, 0, 0);
        const im = v128.shuffle<f64>(sum, sum, 1, 1);
        let at: usize = 0;
        do {
          const part = madd(re, v128.load(weights + at), v128.load(out + at));
          v128.store(out + at, madd(im, v128.load(weights + bytes + at), part));
        } while ((at += 16) < bytes);
      }
    }
  }
}

/** Applies a matrix along all three axes of the values. */
function transform(room: usize, matrix: usize, order: i32): void {
  for (let step = 1; step <= order * order; step *= order) {
    for (let line = 0; line < order * order; line++) {
      const first = room + VALUES + 8 * ((line / step) * step * order + (line % step));
      for (let j = 0; j < order; j++) store<f64>(room + LINE + 8 * j, load<f64>(first + 8 * step * j));
      for (let i = 0, entry = matrix; i < order; i++) {
        let sum: f64 = 0;
        for (let j = 0; j < order; j++, entry += 8) sum += load<f64>(entry) * load<f64>(room + LINE + 8 * j);
        store<f64>(first + 8 * step * i, sum);
      }
    }
  }
}

/**
 * Chebyshev's series is cut at a total degree in the distance and the source's height, and then written in powers: by
 * falling degree in those two, and rising degree in the target's height.
 */
function makeCell(stack: usize, room: usize, cell: usize, order: i32): void {
  const matrices = wordOf(stack, RULE) + 8 * order;
  integrate(stack, room, order);
  transform(room, matrices, order);
  for (let at = 0; at < order * order * order; at++)
    if ((at % order) + ((at / order) % order) >= order) store<f64>(room + VALUES + 8 * at, 0);
  transform(room, matrices + 8 * order * order, order);
  let out = cell + SLICE + 8 * order * (order + 1);
  for (let lateral = order - 1; lateral >= 0; lateral--)
    for (let source = order - 1 - lateral; source >= 0; source--)
      for (let target = 0; target < order; target++, out += 8)
        store<f64>(out, load<f64>(room + VALUES + 8 * ((target * order + source) * order + lateral)));
  store<f64>(cell, NaN, SLICED_AT);
}

function keyOf(room: usize): u64 {
  let key: u64 = 0;
  for (let at = room + INTERVALS; at < room + INTERVALS + 3 * INTERVAL; at += INTERVAL) {
    const interval = changetype<Interval>(at);
    key = (key << 14) | ((reinterpret<u64>(interval.size) >> 52) << 3) | (<u64>interval.index);
    if (at > room + INTERVALS) key = (key << 11) | (<u64>(2 * interval.layer + <i32>(interval.side > 0)));
  }
  return key;
}

function findCell(stack: usize, room: usize, order: i32): usize {
  const key = keyOf(room);
  const identity = load<f64>(stack, IDENTITY);
  let slot = <u32>(((key + <u64>identity) * 0x9e3779b97f4a7c15) >> 40);
  for (; ; slot++) {
    const cell = <usize>load<u32>(room + 4 * (slot % SLOT_COUNT), SLOTS);
    if (cell == 0) break;
    if (load<u64>(cell) == key && load<f64>(cell, 8) == identity) return cell;
  }
  const bytes: usize = SLICE + 4 * order * (order + 1) * (order + 2);
  const used = <usize>load<u32>(room);
  if (CELLS + used + bytes > wordOf(stack, STORE_BYTES)) {
    store<u32>(room, 0);
    memory.fill(room + SLOTS, 0, CELLS - SLOTS);
    return findCell(stack, room, order);
  }
  const made = room + CELLS + used;
  makeCell(stack, room, made, order);
  store<u64>(made, key);
  store<f64>(made, identity, 8);
  store<u32>(room, used + bytes);
  store<u32>(room + 4 * (slot % SLOT_COUNT), made, SLOTS);
  return made;
}

/** The cell of the store's three intervals. Its slice is the polynomial at this `distance`, beside its derivative in z. */
export function slicedCell(stack: usize, room: usize, distance: f64): usize {
  const order = <i32>wordOf(stack, ORDER);
  const cell = findCell(stack, room, order);
  if (load<f64>(cell, SLICED_AT) == distance) return cell;
  store<f64>(cell, distance, SLICED_AT);
  const target = changetype<Interval>(room + INTERVALS + INTERVAL);
  const x = 2 * (distance / target.size - <f64>target.index) - 1;
  const slope = (-2 * <f64>target.side) / target.size;
  const powers = room + SPECTRUM;
  for (let degree = 0, power = 1.0, lower = 0.0; degree < order; degree++, lower = power, power *= x)
    v128.store(powers + 16 * degree, f64x2(power, <f64>degree * lower * slope));
  const end = cell + SLICE + 8 * order * (order + 1);
  for (let out = cell + SLICE, from = end; out < end; out += 16) {
    let sum = f64x2.splat(0);
    for (let at = powers; at < powers + 16 * order; at += 32, from += 16)
      sum = f64x2.add(
        sum,
        madd(v128.load64_splat(from), v128.load(at), f64x2.mul(v128.load64_splat(from, 8), v128.load(at, 16))),
      );
    v128.store(out, sum);
  }
  return cell;
}
