// From sources to expansions: the coefficient C_n is the sum of each source's strength applied to B_n.
import { madd } from '../../../numerics/assembly/simd';
import { BLOCK, ROW } from '../../../numerics/assembly/special/cylinder';
import { perRung, regularTable, rung, singularTable } from './basis';
import { place } from './offsets';
import {
  addTo,
  channels,
  clear,
  gathered,
  kinds,
  ORDER_BYTES,
  PITCH,
  plan,
  quarterTurn,
  rawMoments,
  table,
  WEIGHTS,
  WIDTH,
} from './state';

let nextRange: usize = 0;
let endOfRanges: usize = 0;
let nextSource: i32 = 0;
let endOfRange: i32 = 0;

/** Starts on ranges of sources, given as pairs of integers between two addresses. */
export function openRanges(first: usize, end: usize): void {
  nextRange = first;
  endOfRanges = end;
  nextSource = endOfRange = 0;
}

export function openRange(first: i32, end: i32): void {
  openRanges(0, 0);
  nextSource = first;
  endOfRange = end;
}

function copyRow(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
}

function multiplyRows(to: usize, left: usize, right: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(to + at, f64x2.mul(v128.load(left + at), v128.load(right + at)));
}

function copyTwoRows(to: usize, x: usize, y: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, v128.load(x + at));
    v128.store(to + at, v128.load(y + at), ROW);
  }
}

function append(to: usize, first: usize, bytes: usize): void {
  copyTwoRows(to, plan.sourceX + first, plan.sourceY + first, bytes);
  if (plan.sourceFineX) copyTwoRows(to + 2 * ROW, plan.sourceFineX + first, plan.sourceFineY + first, bytes);
  let strengths = plan.strengths + first;
  to += WEIGHTS;
  for (let channel = 0; channel < channels; channel++) {
    if (plan.charges) {
      inline.always(copyRow(to, strengths, bytes));
      to += ROW;
      strengths += 8 * plan.sources;
    }
    if (plan.dipoles) {
      multiplyRows(to, strengths, plan.normalX + first, bytes);
      multiplyRows(to + ROW, strengths, plan.normalY + first, bytes);
      to += 2 * ROW;
      strengths += 8 * plan.sources;
    }
  }
}

/** Gathers the next sources of the open ranges, and returns how many. A weightless twin makes the count even. */
export function gatherNext(): i32 {
  let count = 0;
  while (count < BLOCK) {
    if (nextSource == endOfRange) {
      if (nextRange == endOfRanges) break;
      nextSource = load<i32>(nextRange);
      endOfRange = load<i32>(nextRange, 4);
      nextRange += 8;
    }
    const taken = min(endOfRange - nextSource, BLOCK - count);
    append(gathered + 8 * count, 8 * nextSource, 8 * taken);
    nextSource += taken;
    count += taken;
  }
  if (!(count & 1)) return count;
  for (let row = 0, at = gathered + 8 * count; row < 4 + channels * kinds; row++, at += ROW) {
    store<f64>(at, row < 4 ? load<f64>(at - 8) : 0);
  }
  return count + 1;
}

function addSums(to: usize, cosines: v128, sines: v128, sign: v128): void {
  const sums = f64x2.add(v128.shuffle<f64>(cosines, sines, 0, 2), v128.shuffle<f64>(cosines, sines, 1, 3));
  v128.store(to, madd(sums, sign, v128.load(to)));
}

/** Adds the products of one plane of the table with a row of weights, and with the next row too if `both`. */
function addProducts(row: usize, order: i32, weights: usize, bytes: usize, plane: i32, index: i32, both: bool): void {
  const firstSign = f64x2.splat(plane & (index / kinds) ? -1 : 1);
  const secondSign = f64x2.splat(plane & ((index + 1) / kinds) ? -1 : 1);
  let first = rawRow((index / kinds) ^ plane, index % kinds, order);
  let second = rawRow(((index + 1) / kinds) ^ plane, (index + 1) % kinds, order);
  for (let n = 0; n <= order; n += 2, row += 2 * ORDER_BYTES, first += 32, second += 32) {
    let a0 = f64x2.splat(0),
      b0 = a0,
      a1 = a0,
      b1 = a0,
      c0 = a0,
      d0 = a0,
      c1 = a0,
      d1 = a0;
    let at: usize = 0;
    do {
      const entries = row + at;
      const cosine0 = v128.load(entries);
      const sine0 = v128.load(entries, PITCH);
      const cosine1 = v128.load(entries, ORDER_BYTES);
      const sine1 = v128.load(entries, ORDER_BYTES + PITCH);
      const weight = v128.load(weights + at);
      a0 = madd(cosine0, weight, a0);
      b0 = madd(sine0, weight, b0);
      a1 = madd(cosine1, weight, a1);
      b1 = madd(sine1, weight, b1);
      if (both) {
        const other = v128.load(weights + at, ROW);
        c0 = madd(cosine0, other, c0);
        d0 = madd(sine0, other, d0);
        c1 = madd(cosine1, other, c1);
        d1 = madd(sine1, other, d1);
      }
      at += 16;
    } while (at < bytes);
    inline.always(addSums(first, a0, b0, firstSign));
    inline.always(addSums(first + 16, a1, b1, firstSign));
    if (!both) continue;
    inline.always(addSums(second, c0, d0, secondSign));
    inline.always(addSums(second + 16, c1, d1, secondSign));
  }
}

/** Where the sums of one row of weights with the orders up to `order` lie. */
function rawRow(channel: i32, kind: i32, order: i32): usize {
  return rawMoments + 16 * (order + 2) * (channel * kinds + kind);
}

/** The moments of x + sign jy, for the dipoles' components x and y. */
function circular(x: usize, y: usize, n: i32, sign: f64): v128 {
  return madd(quarterTurn(v128.load(y + 16 * n)), f64x2.splat(sign), v128.load(x + 16 * n));
}

/**
 * With ν = n_x + j n_y, a dipole applies (ν ∂ + conj ν conj ∂) / 2, where ∂ = ∂x - j ∂y lowers the order:
 *   ∂u_n = u_n-1 / t_n,   conj ∂ u_n = -κ t_n+1 u_n+1,   ∂w_n = κ t_n w_n-1,   conj ∂ w_n = -w_n+1 / t_n+1.
 */
function addDipoles(to: usize, twin: usize, channel: i32, order: i32, singular: bool, ladder: usize): void {
  const x = rawRow(channel, plan.charges, order + 1);
  const y = rawRow(channel, plan.charges + 1, order + 1);
  const kappaRe = f64x2.splat(plan.kappaRe);
  const kappaIm = channel & 1 ? -plan.kappaIm : plan.kappaIm;
  for (let n = 0; n <= order; n++) {
    let above = inline.always(circular(x, y, n + 1, -1));
    let below = f64x2.splat(0);
    if (n == 0) above = f64x2.mul(above, f64x2(2, 0));
    else
      below = f64x2.mul(
        inline.always(circular(x, y, n - 1, 1)),
        f64x2.splat(0.5 * (singular ? rung(ladder, n) : perRung(ladder, n))),
      );
    above = f64x2.mul(above, f64x2.splat(-0.5 * (singular ? perRung(ladder, n + 1) : rung(ladder, n + 1))));
    const timesKappa = singular ? below : above;
    addTo(to + 16 * n, madd(kappaRe, timesKappa, singular ? above : below));
    if (kappaIm != 0) addTo(twin + 16 * n, f64x2.mul(timesKappa, f64x2.splat(kappaIm)));
  }
}

/**
 * Adds the gathered sources to an expansion about the origin, whose channels lie `size` bytes apart: to a local one
 * if `singular`, and otherwise to a multipole, of sources within `radius`.
 */
export function addMoments(
  count: i32,
  to: usize,
  size: usize,
  order: i32,
  singular: bool,
  ladder: usize,
  radius: f64,
): void {
  const highest = order + plan.dipoles;
  const rows = channels * kinds;
  clear(rawMoments, rawRow(channels, 0, highest) - rawMoments);
  for (let first = 0; first < count; first += WIDTH) {
    const some = min(WIDTH, count - first);
    const from = gathered + 8 * first;
    place(some, from, from + ROW, from + 2 * ROW, from + 3 * ROW);
    const planes = singular ? singularTable(some, highest, ladder) : regularTable(some, highest, ladder, radius);
    for (let plane = 0; plane < planes; plane++) {
      const row = table + 2 * plane * PITCH;
      for (let index = 0; index < rows; index += 2) {
        const weights = from + WEIGHTS + index * ROW;
        if (index + 1 < rows) inline.always(addProducts(row, highest, weights, 8 * some, plane, index, true));
        else inline.always(addProducts(row, highest, weights, 8 * some, plane, index, false));
      }
    }
  }
  for (let channel = 0; channel < channels; channel++) {
    const own = to + channel * size;
    const charges = rawRow(channel, 0, highest);
    for (let n = 0; plan.charges && n <= order; n++) addTo(own + 16 * n, v128.load(charges + 16 * n));
    if (plan.dipoles) addDipoles(own, to + (channel ^ 1) * size, channel, order, singular, ladder);
  }
}
