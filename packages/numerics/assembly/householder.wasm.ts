// Orthogonal factorizations. The columns of a matrix are contiguous vectors here, `step` bytes apart.
import { makeReflector, reflectFollowing } from './dense/reflector';
import {
  axpy,
  clearBytes,
  conjugate,
  entryBytes,
  loadEntry,
  norm,
  product,
  reciprocal,
  storeEntry,
  swapBytes,
} from './dense/vector';
import { sumLanes } from './simd';

/** QR of `count` vectors, no more than their length. `taus` is complex. */
export function reflectPanel(length: i32, count: i32, a: usize, step: usize, taus: usize, complex: bool): void {
  for (let j = 0; j < count; j++, a += step + entryBytes(complex)) {
    v128.store(taus + 16 * j, reflectFollowing(length - j, count - j - 1, a, step, complex));
  }
}

/** Turns VᴴV, compact and by rows, into the T of H₁ H₂ … = I - V T Vᴴ (Schreiber and Van Loan 1989). */
export function joinReflectors(count: i32, t: usize, taus: usize, complex: bool): void {
  const size = entryBytes(complex);
  const row = count * size;
  for (let j = 0; j < count; j++) {
    const tau = v128.load(taus + 16 * j);
    const column = t + j * size;
    for (let i = 0; i < j; i++) {
      let sum = f64x2.splat(0);
      for (let k = i; k < j; k++) {
        sum = f64x2.sub(sum, product(loadEntry(t + i * row + k * size, complex), loadEntry(column + k * row, complex)));
      }
      storeEntry(column + i * row, product(tau, sum), complex);
    }
    storeEntry(column + j * row, tau, complex);
    clearBytes(j * size, t + j * row);
  }
}

/** Takes the entry at `entry` out of the norm of its vector; `sizes` also holds the norm as it was last computed. */
function shorten(sizes: usize, entry: usize, rest: i32, complex: bool): void {
  const before = load<f64>(sizes);
  if (before == 0) return;
  const part = f64x2.div(loadEntry(entry, complex), f64x2.splat(before));
  const after = before * sqrt(max(0, 1 - sumLanes(f64x2.mul(part, part))));
  // After much cancellation the update has few digits left (Drmač and Bujanović 2008).
  if (after > 1e-4 * load<f64>(sizes, 8)) store<f64>(sizes, after);
  else v128.store(sizes, f64x2.splat(norm(complex ? 2 * rest : rest, entry + entryBytes(complex))));
}

/**
 * QR with pivoting, until no vector has more left than `tolerance` times the longest. It returns the rank, and writes
 * the place that each vector came from to `order`. `sizes` is scratch for two doubles a vector.
 */
export function reflectPivoted(
  length: i32,
  count: i32,
  a: usize,
  step: usize,
  tolerance: f64,
  mostRank: i32,
  order: usize,
  taus: usize,
  sizes: usize,
  complex: bool,
): i32 {
  const size = entryBytes(complex);
  for (let j = 0; j < count; j++) {
    store<i32>(order + 4 * j, j);
    v128.store(sizes + 16 * j, f64x2.splat(norm(complex ? 2 * length : length, a + j * step)));
  }
  let negligible: f64 = 0;
  for (let rank = 0; rank < mostRank; rank++) {
    let best = rank;
    for (let j = rank + 1; j < count; j++) if (load<f64>(sizes + 16 * j) > load<f64>(sizes + 16 * best)) best = j;
    if (rank == 0) negligible = max(1e-300, tolerance * load<f64>(sizes + 16 * best));
    if (!(load<f64>(sizes + 16 * best) > negligible)) return rank;
    const from = load<i32>(order + 4 * best);
    store<i32>(order + 4 * best, load<i32>(order + 4 * rank));
    store<i32>(order + 4 * rank, from);
    swapBytes(16, sizes + 16 * rank, sizes + 16 * best);
    swapBytes(length * size, a + rank * step, a + best * step);
    const diagonal = a + rank * (step + size);
    v128.store(taus + 16 * rank, reflectFollowing(length - rank, count - rank - 1, diagonal, step, complex));
    for (let j = rank + 1; j < count; j++)
      shorten(sizes + 16 * j, a + j * step + rank * size, length - rank - 1, complex);
  }
  return mostRank;
}

/** Replaces the first `rank` entries of the `count` vectors at `b` by R⁻¹ times them, R being in the vectors at `r`. */
export function divideByTriangle(
  rank: i32,
  count: i32,
  r: usize,
  rStep: usize,
  b: usize,
  bStep: usize,
  complex: bool,
): void {
  const size = entryBytes(complex);
  for (let j = rank - 1; j >= 0; j--) {
    const inverse = reciprocal(loadEntry(r + j * (rStep + size), complex));
    for (let i = 0, x = b; i < count; i++, x += bStep) {
      const value = product(inverse, loadEntry(x + j * size, complex));
      storeEntry(x + j * size, value, complex);
      axpy(j, f64x2.neg(value), r + j * rStep, x, complex);
    }
  }
}

/** One interpolative decomposition. A job is eight integers: see `interpolateSmall`. Its last receives the rank. */
export function interpolateJob(task: i32, _thread: i32, jobs: usize, tolerance: f64, mostRank: i32): void {
  const job = jobs + 32 * task;
  const length = load<i32>(job);
  const count = load<i32>(job, 4);
  const a = load<usize>(job, 8);
  const step = load<usize>(job, 12);
  const complex = load<i32>(job, 16) != 0;
  const scratch = load<usize>(job, 24);
  const most = min(mostRank, min(length, count));
  const rank = reflectPivoted(
    length,
    count,
    a,
    step,
    tolerance,
    most,
    load<usize>(job, 20),
    scratch,
    scratch + 16 * count,
    complex,
  );
  divideByTriangle(rank, count - rank, a, step, a + rank * step, step, complex);
  store<i32>(job, rank, 28);
}

/**
 * Reduces an upper band of an n × n matrix, stored whole by rows, to two diagonals. Each row's reflector makes a bulge,
 * whose first row and column are chased down the band (Lang 1996). `scratch` holds 3 × `band` entries.
 */
export function chaseRow(first: i32, n: i32, band: i32, a: usize, aRow: usize, scratch: usize, complex: bool): void {
  const size = entryBytes(complex);
  const sums = scratch + band * size;
  for (let row = first, column = first + 1; column < n; row = column, column += band) {
    const length = min(band, n - column);
    const right = a + row * aRow + column * size;
    reflectFollowing(length, column + length - row - 1, right, aRow, complex);
    clearBytes((length - 1) * size, right + size);

    const corner = a + column * (aRow + size);
    for (let i = 0; i < length; i++) {
      storeEntry(scratch + i * size, loadEntry(corner + i * aRow, complex), complex);
      storeEntry(corner + i * aRow, f64x2.splat(0), complex);
    }
    const factor = f64x2.neg(conjugate(makeReflector(length, scratch, complex)));
    storeEntry(corner, loadEntry(scratch, complex), complex);
    storeEntry(scratch, f64x2(1, 0), complex);
    const others = min(2 * band, n - column) - 1;
    clearBytes(others * size, sums);
    for (let i = 0; i < length; i++) {
      axpy(others, conjugate(loadEntry(scratch + i * size, complex)), corner + i * aRow + size, sums, complex);
    }
    for (let i = 0; i < length; i++) {
      axpy(others, product(factor, loadEntry(scratch + i * size, complex)), sums, corner + i * aRow + size, complex);
    }
  }
}

/** The next pivot of the shifted Golub–Kahan matrix. One that vanishes counts as negative. */
function nextPivot(pivot: v128, square: v128, shift: v128): v128 {
  const next = f64x2.sub(f64x2.neg(shift), f64x2.div(square, pivot));
  const tiny = f64x2.splat(1e-290);
  return v128.bitselect(f64x2.neg(tiny), next, f64x2.lt(f64x2.abs(next), tiny));
}

/**
 * Four singular values of a bidiagonal matrix, counted from the largest, by bisection (Demmel and Kahan 1990).
 * `squares` holds the squares of its 2n - 1 entries, each at most 1. The midpoint is taken in the bits of the doubles,
 * so that small values get as many digits as large ones.
 */
export function bisect(task: i32, _thread: i32, n: i32, squares: usize, out: usize): void {
  const belowA = i64x2(2 * n - 4 * task - 1, 2 * n - 4 * task - 2);
  const belowB = i64x2.sub(belowA, i64x2.splat(2));
  let lowA = f64x2.splat(1e-150);
  let lowB = lowA;
  let highA = f64x2.splat(4);
  let highB = highA;
  for (let halving = 0; halving < 62; halving++) {
    const shiftA = i64x2.shr_u(i64x2.add(lowA, highA), 1);
    const shiftB = i64x2.shr_u(i64x2.add(lowB, highB), 1);
    let pivotA = f64x2.neg(shiftA);
    let pivotB = f64x2.neg(shiftB);
    let countA = i64x2.splat(1);
    let countB = countA;
    for (let i = 0; i < 2 * n - 1; i++) {
      const square = v128.load64_splat(squares + 8 * i);
      pivotA = nextPivot(pivotA, square, shiftA);
      pivotB = nextPivot(pivotB, square, shiftB);
      countA = i64x2.sub(countA, f64x2.lt(pivotA, f64x2.splat(0)));
      countB = i64x2.sub(countB, f64x2.lt(pivotB, f64x2.splat(0)));
    }
    const aboveA = i64x2.gt_s(countA, belowA);
    const aboveB = i64x2.gt_s(countB, belowB);
    highA = v128.bitselect(shiftA, highA, aboveA);
    lowA = v128.bitselect(lowA, shiftA, aboveA);
    highB = v128.bitselect(shiftB, highB, aboveB);
    lowB = v128.bitselect(lowB, shiftB, aboveB);
  }
  v128.store(out + 32 * task, v128.and(lowA, f64x2.gt(lowA, f64x2.splat(1e-150))));
  v128.store(out + 32 * task, v128.and(lowB, f64x2.gt(lowB, f64x2.splat(1e-150))), 16);
}
