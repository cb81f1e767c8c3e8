// Translations in O(p³): turn the shift onto the z axis, shift along it, and turn back (White and Head-Gordon, J. Chem.
// Phys. 105, 1996). A turn is two rotations about z and two swaps of x with z (Pinchon and Hoggan, J. Phys. A 40,
// 2007). Its matrices are then the same for all directions, so any eight shifts of one length share matrix products.
import { clearBytes, swapLanes } from '../../../numerics/assembly/dense/vector';
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { productIm, productRe } from '../lanes';
import { holds, No, Yes } from '../variants';
import { addTo, bytesBelow, Plan, Shift } from './state';

const LANES = 8;
/** One coefficient of all lanes. A degree has a row for the cosine and a row for the sine of each m. */
const ROW: usize = 8 * LANES;
// The batch, at the start of the scratch: addresses, and the cosines and sines of the two angles.
const FROM: usize = 0;
const TO: usize = ROW / 2;
const AZIMUTH: usize = ROW;
const TILT: usize = 3 * ROW;
const WORK: usize = 5 * ROW;

let filled = 0;

function degreeBytes(order: i32): usize {
  return <usize>(2 * order + 3) * ROW;
}

export function translationScratch(order: i32): usize {
  return WORK + degreeBytes(order) * <usize>(4 + 2 * (order + 1));
}

function storeRow(to: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(to, a);
  v128.store(to, b, 16);
  v128.store(to, c, 32);
  v128.store(to, d, 48);
}

/** a + i b, where a vector is one complex number. */
function joined(a: v128, b: v128): v128 {
  return madd(swapLanes(b), f64x2(-1, 1), a);
}

/**
 * Multiplies `depth` > 0 rows by a matrix, and returns the end of that. It is stored in strips of two numbers: two of
 * its rows, or the real and imaginary part of one.
 */
function multiply<Complex>(matrix: usize, rows: i32, depth: i32, from: usize, to: usize, step: usize): usize {
  do {
    let upper = v128.load64_splat(matrix);
    let lower = v128.load64_splat(matrix, 8);
    let a0 = f64x2.mul(upper, v128.load(from));
    let b0 = f64x2.mul(lower, v128.load(from));
    let a1 = f64x2.mul(upper, v128.load(from, 16));
    let b1 = f64x2.mul(lower, v128.load(from, 16));
    let a2 = f64x2.mul(upper, v128.load(from, 32));
    let b2 = f64x2.mul(lower, v128.load(from, 32));
    let a3 = f64x2.mul(upper, v128.load(from, 48));
    let b3 = f64x2.mul(lower, v128.load(from, 48));
    const end = matrix + ((<usize>depth) << 4);
    let row = from;
    if ((matrix += 16) != end) {
      do {
        row += step;
        upper = v128.load64_splat(matrix);
        lower = v128.load64_splat(matrix, 8);
        let lanes = v128.load(row);
        a0 = madd(upper, lanes, a0);
        b0 = madd(lower, lanes, b0);
        lanes = v128.load(row, 16);
        a1 = madd(upper, lanes, a1);
        b1 = madd(lower, lanes, b1);
        lanes = v128.load(row, 32);
        a2 = madd(upper, lanes, a2);
        b2 = madd(lower, lanes, b2);
        lanes = v128.load(row, 48);
        a3 = madd(upper, lanes, a3);
        b3 = madd(lower, lanes, b3);
      } while ((matrix += 16) != end);
    }
    if (holds<Complex>()) {
      a0 = inline.always(joined(a0, b0));
      a1 = inline.always(joined(a1, b1));
      a2 = inline.always(joined(a2, b2));
      a3 = inline.always(joined(a3, b3));
    }
    inline.always(storeRow(to, a0, a1, a2, a3));
    to += step;
    if (!holds<Complex>() && --rows > 0) {
      inline.always(storeRow(to, b0, b1, b2, b3));
      to += step;
    }
  } while (--rows > 0);
  return matrix;
}

/** Swaps x with z in degree n. Parity splits the matrix into four square blocks. Returns the end of those. */
function swap(matrix: usize, n: i32, from: usize, to: usize): usize {
  for (let block = 0; block < 4; block++) {
    const sine = block >> 1;
    const first = sine + (block & 1);
    if (first > n) continue;
    const size = ((n - first) >> 1) + 1;
    const source = from + <usize>(2 * (sine + ((n + first) & 1)) + sine) * ROW;
    matrix = inline.always(multiply<No>(matrix, size, size, source, to + <usize>(2 * first + sine) * ROW, 4 * ROW));
  }
  return matrix;
}

/** The cosines and sines of the multiples of each lane's angle. */
function writePowers(angle: usize, order: i32, to: usize): void {
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    const cosine = v128.load(angle + lane);
    const sine = v128.load(angle + lane, ROW);
    let re = f64x2.splat(1);
    let im = f64x2.splat(0);
    for (let m = 0, row = to + lane; m <= order; m++, row += 2 * ROW) {
      v128.store(row, re);
      v128.store(row, im, ROW);
      const next = productRe(re, im, cosine, sine);
      im = productIm(re, im, cosine, sine);
      re = next;
    }
  }
}

function rotateLanes<Back>(powers: usize, rows: usize): void {
  const cosine = v128.load(powers);
  const sine = v128.load(powers, ROW);
  const c = v128.load(rows);
  const s = v128.load(rows, ROW);
  v128.store(rows, holds<Back>() ? madd(s, sine, f64x2.mul(c, cosine)) : nmadd(s, sine, f64x2.mul(c, cosine)));
  v128.store(rows, holds<Back>() ? nmadd(c, sine, f64x2.mul(s, cosine)) : madd(c, sine, f64x2.mul(s, cosine)), ROW);
}

function rotate<Back>(powers: usize, n: i32, rows: usize): void {
  for (let m = 1; m <= n; m++) {
    powers += 2 * ROW;
    rows += 2 * ROW;
    inline.always(rotateLanes<Back>(powers, rows));
    inline.always(rotateLanes<Back>(powers + 16, rows + 16));
    inline.always(rotateLanes<Back>(powers + 32, rows + 32));
    inline.always(rotateLanes<Back>(powers + 48, rows + 48));
  }
}

/** Reads degree n of the batch's expansions, rotated about z. */
function gather(batch: usize, powers: usize, n: i32, rows: usize): void {
  for (let lane: usize = 0; lane < ROW; lane += 16) {
    let first = load<usize>(batch + (lane >> 1), FROM) + bytesBelow(n);
    let second = load<usize>(batch + (lane >> 1), FROM + 4) + bytesBelow(n);
    let row = lane;
    do {
      const c = v128.shuffle<f64>(v128.load(first), v128.load(second), 0, 2);
      const s = v128.shuffle<f64>(v128.load(first), v128.load(second), 1, 3);
      const cosine = v128.load(powers + row);
      const sine = v128.load(powers + row, ROW);
      v128.store(rows + row, nmadd(s, sine, f64x2.mul(c, cosine)));
      v128.store(rows + row, madd(c, sine, f64x2.mul(s, cosine)), ROW);
      first += 16;
      second += 16;
    } while ((row += 2 * ROW) < <usize>(n + 1) * 2 * ROW);
  }
}

/** The transpose of `gather`, for the lanes in use. */
function scatter(batch: usize, powers: usize, n: i32, rows: usize): void {
  for (let lane: usize = 0; lane < 8 * <usize>filled; lane += 16) {
    let first = load<usize>(batch + (lane >> 1), TO) + bytesBelow(n);
    let second = load<usize>(batch + (lane >> 1), TO + 4) + bytesBelow(n);
    const both = lane + 8 < 8 * <usize>filled;
    let row = lane;
    do {
      const cosine = v128.load(powers + row);
      const sine = v128.load(powers + row, ROW);
      const c = madd(v128.load(rows + row, ROW), sine, f64x2.mul(v128.load(rows + row), cosine));
      const s = nmadd(v128.load(rows + row), sine, f64x2.mul(v128.load(rows + row, ROW), cosine));
      inline.always(addTo(first, v128.shuffle<f64>(c, s, 0, 2)));
      if (both) inline.always(addTo(second, v128.shuffle<f64>(c, s, 1, 3)));
      first += 16;
      second += 16;
    } while ((row += 2 * ROW) < <usize>(n + 1) * 2 * ROW);
  }
}

function shiftAlongAxis(plan: Plan, shift: Shift, from: usize, to: usize, step: usize): void {
  let matrix: usize = shift.matrices;
  for (let m = 0; m <= shift.toOrder; m++) {
    const rows = shift.toOrder - m + 1;
    const depth = shift.fromOrder - m + 1;
    const corner = <usize>m * (step + 2 * ROW);
    let end = matrix;
    for (let part = corner; part <= corner + (m > 0 ? ROW : 0); part += ROW) {
      if (depth <= 0) for (let row = 0; row < rows; row++) clearBytes(ROW, to + part + row * step);
      else if (plan.planes == 2) end = multiply<Yes>(matrix, rows, depth, from + part, to + part, step);
      else end = multiply<No>(matrix, rows, depth, from + part, to + part, step);
    }
    matrix = end;
  }
}

function setLane(batch: usize, lane: i32, from: usize, to: usize, x: f64, y: f64, z: f64): void {
  const across = sqrt(x * x + y * y);
  const length = sqrt(x * x + y * y + z * z);
  store<usize>(batch + 4 * lane, from, FROM);
  store<usize>(batch + 4 * lane, to, TO);
  // The first angle takes the shift to the plane x = 0. After a swap, the second takes it to the x axis.
  store<f64>(batch + 8 * lane, across > 0 ? y / across : 1, AZIMUTH);
  store<f64>(batch + 8 * lane, across > 0 ? x / across : 0, AZIMUTH + ROW);
  store<f64>(batch + 8 * lane, z / length, TILT);
  store<f64>(batch + 8 * lane, -across / length, TILT + ROW);
}

/** Carries out the translations that wait. It must come before another shift, or any other use of the scratch. */
export function flush(plan: Plan, shift: Shift, batch: usize): void {
  if (filled == 0) return;
  for (let lane = filled; lane < LANES; lane++) setLane(batch, lane, load<usize>(batch, FROM), 0, 0, 0, 1);
  const order = max(shift.fromOrder, shift.toOrder);
  const step = degreeBytes(order);
  const azimuths = batch + WORK;
  const tilts = azimuths + step;
  const outer = tilts + step;
  const inner = outer + step;
  const before = inner + step;
  const after = before + <usize>(order + 1) * step;
  writePowers(batch + AZIMUTH, order, azimuths);
  writePowers(batch + TILT, order, tilts);
  for (let n = 0, matrix: usize = plan.swap; n <= shift.fromOrder; n++) {
    gather(batch, azimuths, n, outer);
    swap(matrix, n, outer, inner);
    rotate<No>(tilts, n, inner);
    matrix = swap(matrix, n, inner, before + n * step);
  }
  shiftAlongAxis(plan, shift, before, after, step);
  // No swap writes the sine of m = 0, so `outer` keeps the zeros that `gather` left there.
  for (let n = 0, matrix: usize = plan.swap; n <= shift.toOrder; n++) {
    swap(matrix, n, after + n * step, inner);
    rotate<Yes>(tilts, n, inner);
    matrix = swap(matrix, n, inner, outer);
    scatter(batch, azimuths, n, outer);
  }
  filled = 0;
}

/** Adds all channels of one expansion to another, by the next `flush` at the latest. The shift points along (x, y, z). */
export function translate(
  plan: Plan,
  shift: Shift,
  from: usize,
  fromOrder: i32,
  to: usize,
  toOrder: i32,
  x: f64,
  y: f64,
  z: f64,
  batch: usize,
): void {
  for (let channel = 0; channel < plan.channels; channel++) {
    setLane(batch, filled, from + channel * bytesBelow(fromOrder + 1), to + channel * bytesBelow(toOrder + 1), x, y, z);
    if (++filled == LANES) flush(plan, shift, batch);
  }
}
