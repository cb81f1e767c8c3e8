// Threshold pivoting within a front (Duff and Reid 1983). A candidate's row is brought up to date with the pivots of its
// panel alone, in the place of its multipliers. One that fails is left as it was, to be tried again or delayed.
import { axpy, clearBytes, copyBytes, largestMagnitude, product, reciprocal, taxicab } from '../dense/vector';
import { Ints } from '../graph/arena';
import { Frontal } from './frontal';
import { copyScaled, read, subtractRows, write } from './products';
import { isComplex } from './system';

/** No entry of U exceeds the inverse of this. */
const THRESHOLD = 0.02;
/** A smaller pivot counts as zero, and gets an inverse of zero. */
const VANISHED = 1e-150;

function swapEntries<T>(count: i32, x: usize, xStep: usize, y: usize, yStep: usize): void {
  for (; count > 0; count--, x += xStep, y += yStep) {
    const kept = load<T>(x);
    store<T>(x, load<T>(y));
    store<T>(y, kept);
  }
}

function swapIndices(list: Ints, i: i32, j: i32): void {
  const kept = list[i];
  list[i] = list[j];
  list[j] = kept;
}

function swapColumns<T>(f: Frontal, i: i32, j: i32): void {
  swapEntries<T>(f.size, f.entry<T>(0, i), f.stride, f.entry<T>(0, j), f.stride);
  swapIndices(f.columns, i, j);
}

/** Swaps both the rows and the columns i ≤ j. */
function swap<T>(f: Frontal, i: i32, j: i32): void {
  if (i == j) return;
  const stride = f.stride;
  const next = sizeof<T>();
  swapIndices(f.rows, i, j);
  swapEntries<T>(i, f.multiplier<T>(0, i), stride, f.multiplier<T>(0, j), stride);
  if (f.symmetric) {
    swapEntries<T>(i, f.entry<T>(0, i), stride, f.entry<T>(0, j), stride);
    swapEntries<T>(1, f.entry<T>(i, i), 0, f.entry<T>(j, j), 0);
    swapEntries<T>(j - i - 1, f.entry<T>(i, i + 1), next, f.entry<T>(i + 1, j), stride);
    swapEntries<T>(f.size - j - 1, f.entry<T>(i, j + 1), next, f.entry<T>(j, j + 1), next);
  } else {
    swapEntries<T>(f.size - i, f.entry<T>(i, i), next, f.entry<T>(j, i), next);
    swapColumns<T>(f, i, j);
  }
}

/** Writes row k from its diagonal on, less the pivots from `since`, and returns where. */
function currentRow<T>(f: Frontal, k: i32, since: i32): usize {
  const row = f.multiplier<T>(k, k);
  const depth = f.eliminated - since;
  const factors = f.multiplier<T>(since, k);
  const length = f.size - k;
  if (depth == 0) copyBytes(length * sizeof<T>(), f.entry<T>(k, k), row);
  else subtractRows<T>(length, depth, factors, f.stride, f.entry<T>(since, k), f.stride, f.entry<T>(k, k), row);
  return row;
}

function largestOf<T>(length: i32, row: usize): f64 {
  return inline.always(largestMagnitude(isComplex<T>() ? 2 * length : length, row));
}

/** How far right of the diagonal the current row has its largest fully summed entry; 0 if it has none. */
function bestPartner<T>(f: Frontal, row: usize): i32 {
  let best = 0;
  let largest: f64 = 0;
  for (let j = 1; j < f.candidates - f.eliminated; j++) {
    const magnitude = taxicab(read<T>(row + j * sizeof<T>()));
    if (!(magnitude > largest)) continue;
    largest = magnitude;
    best = j;
  }
  return best;
}

function setInverse<T>(f: Frontal, k: i32, diagonal: v128, right: v128): void {
  write<T>(f.inverse + 2 * k * sizeof<T>(), diagonal);
  write<T>(f.inverse + (2 * k + 1) * sizeof<T>(), right);
}

function takeSingle<T>(f: Frontal, row: usize, since: i32): void {
  const k = f.eliminated++;
  const length = f.size - k - 1;
  const pivot = read<T>(row);
  const zero = f64x2.splat(0);
  const inverse = taxicab(pivot) > VANISHED ? inline.always(reciprocal(pivot)) : zero;
  const column = row + sizeof<T>();
  setInverse<T>(f, k, inverse, zero);
  copyBytes(length * sizeof<T>(), column, f.entry<T>(k, k + 1));
  if (!f.symmetric) {
    for (let i = 0; i < length; i++) store<T>(column + i * sizeof<T>(), load<T>(f.entry<T>(k + 1 + i, k)));
    const earlier = f.multiplier<T>(since, k + 1);
    if (k > since)
      subtractRows<T>(length, k - since, f.entry<T>(since, k), f.stride, earlier, f.stride, column, column);
  }
  copyScaled<T>(length, inverse, column, column);
}

/** The pivot [a b; b c] of a symmetric matrix, with the candidate that lies `distance` on. */
function tryPair<T>(f: Frontal, row: usize, distance: i32, since: i32): bool {
  const k = f.eliminated;
  swap<T>(f, k + 1, k + distance);
  const partner = currentRow<T>(f, k + 1, since);
  const length = f.size - k - 2;
  const first = row + 2 * sizeof<T>();
  const second = partner + sizeof<T>();
  const a = read<T>(row);
  const b = read<T>(row + sizeof<T>());
  const c = read<T>(partner);
  const determinant = f64x2.sub(product(a, c), product(b, b));
  const size = taxicab(determinant);
  const x = largestOf<T>(length, first);
  const y = largestOf<T>(length, second);
  const growth = max(taxicab(c) * x + taxicab(b) * y, taxicab(b) * x + taxicab(a) * y);
  if (!(size >= THRESHOLD * growth && size > max(0.25 * taxicab(b) * taxicab(b), VANISHED * VANISHED))) {
    swap<T>(f, k + 1, k + distance);
    return false;
  }
  const inverse = reciprocal(determinant);
  const across = f64x2.neg(product(b, inverse));
  setInverse<T>(f, k, product(c, inverse), across);
  setInverse<T>(f, k + 1, product(a, inverse), f64x2.splat(0));
  copyBytes(length * sizeof<T>(), first, f.entry<T>(k, k + 2));
  copyBytes(length * sizeof<T>(), second, f.entry<T>(k + 1, k + 2));
  clearBytes(sizeof<T>(), row + sizeof<T>());
  copyScaled<T>(length, product(c, inverse), first, first);
  copyScaled<T>(length, product(a, inverse), second, second);
  axpy(length, across, f.entry<T>(k + 1, k + 2), first, isComplex<T>());
  axpy(length, across, f.entry<T>(k, k + 2), second, isComplex<T>());
  f.eliminated += 2;
  return true;
}

/** Eliminates with the first row that is left, if that is stable or `forced`. */
function tryPivot<T>(f: Frontal, since: i32, forced: bool): void {
  const k = f.eliminated;
  const row = currentRow<T>(f, k, since);
  const least = THRESHOLD * largestOf<T>(f.size - k - 1, row + sizeof<T>());
  if (taxicab(read<T>(row)) < least && !forced) {
    const distance = bestPartner<T>(f, row);
    if (distance == 0) return;
    if (f.symmetric) {
      tryPair<T>(f, row, distance, since);
      return;
    }
    if (taxicab(read<T>(row + distance * sizeof<T>())) < least) return;
    swapColumns<T>(f, k, k + distance);
    swapEntries<T>(1, row, 0, row + distance * sizeof<T>(), 0);
  }
  takeSingle<T>(f, row, since);
}

/**
 * Finds a panel of pivots and schedules its update; or, when no candidate is left or stable, the last update. A front
 * without a border has no parent to delay to. It always has a stable pivot, unless its entries are not finite.
 */
export function eliminatePanel<T>(f: Frontal): void {
  const since = f.eliminated;
  const width = f.candidates < 64 ? 16 : f.candidates < 400 ? 32 : 64;
  while (f.eliminated < min(since + width, f.candidates)) {
    let forced = false;
    if (f.next >= f.candidates) {
      forced = f.eliminated == f.eliminatedBefore;
      if (forced && f.size > f.candidates) break;
      f.next = f.eliminated;
      f.eliminatedBefore = f.eliminated;
    }
    swap<T>(f, f.eliminated, f.next);
    tryPivot<T>(f, since, forced);
    f.next = max(f.next + 1, f.eliminated);
  }
  if (f.eliminated > since) f.schedule(since, false);
  else f.schedule(0, true);
}
