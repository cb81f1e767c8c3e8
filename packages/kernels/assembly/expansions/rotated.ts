// Translations by rotation: turn the shift onto the x axis, where cosines and sines do not mix, apply two real
// matrices in the two lanes, and turn back. Expansions go through a matrix two at a time.
import { madd, nmadd } from '../../../numerics/assembly/simd';
import { addTo, channels, pending, plan, quarterTurn, SLOTS, spare, spareSize } from './state';

/** Each part is stored in bands of four rows, column by column. Often only a corner of the imaginary part counts. */
@unmanaged
export class Operator {
  slot: i32;
  rows: i32;
  columns: i32;
  real: usize;
  imaginaryRows: i32;
  imaginaryColumns: i32;
  imaginary: usize;
}

/** Multiplies the first two spare expansions, or adds the product with i to the result if `timesI`. */
function multiply(matrix: usize, rows: i32, columns: i32, stride: i32, timesI: bool): void {
  const first = spare;
  const second = spare + spareSize;
  const bytes = <usize>(16 * columns);
  for (let row = 0; row < rows; row += 4, matrix += 64 * (stride - columns)) {
    let a0 = f64x2.splat(0),
      a1 = a0,
      a2 = a0,
      a3 = a0,
      b0 = a0,
      b1 = a0,
      b2 = a0,
      b3 = a0;
    let at: usize = 0;
    do {
      const x = v128.load(first + at);
      const y = v128.load(second + at);
      const entry0 = v128.load(matrix);
      a0 = madd(entry0, x, a0);
      b0 = madd(entry0, y, b0);
      const entry1 = v128.load(matrix, 16);
      a1 = madd(entry1, x, a1);
      b1 = madd(entry1, y, b1);
      const entry2 = v128.load(matrix, 32);
      a2 = madd(entry2, x, a2);
      b2 = madd(entry2, y, b2);
      const entry3 = v128.load(matrix, 48);
      a3 = madd(entry3, x, a3);
      b3 = madd(entry3, y, b3);
      at += 16;
      matrix += 64;
    } while (at < bytes);
    const a = spare + 2 * spareSize + 16 * row;
    const b = a + spareSize;
    if (timesI) {
      addTo(a, f64x2.neg(b0));
      addTo(a + 16, f64x2.neg(b1));
      addTo(a + 32, f64x2.neg(b2));
      addTo(a + 48, f64x2.neg(b3));
      addTo(b, a0);
      addTo(b + 16, a1);
      addTo(b + 32, a2);
      addTo(b + 48, a3);
    } else {
      v128.store(a, a0);
      v128.store(a, a1, 16);
      v128.store(a, a2, 32);
      v128.store(a, a3, 48);
      v128.store(b, b0);
      v128.store(b, b1, 16);
      v128.store(b, b2, 32);
      v128.store(b, b3, 48);
    }
  }
}

function turnBack(to: usize, from: usize, direction: usize, terms: i32): void {
  let at: usize = 0;
  do {
    const term = v128.load(from + at);
    const straight = f64x2.mul(term, v128.load64_splat(direction + at));
    v128.store(to + at, nmadd(quarterTurn(term), v128.load64_splat(direction + at, 8), straight));
    at += 16;
  } while (at < <usize>(16 * terms));
}

function addTurned(to: usize, from: usize, direction: usize, terms: i32): void {
  let at: usize = 0;
  do {
    const term = v128.load(from + at);
    const straight = madd(term, v128.load64_splat(direction + at), v128.load(to + at));
    v128.store(to + at, madd(quarterTurn(term), v128.load64_splat(direction + at, 8), straight));
    at += 16;
  } while (at < <usize>(16 * terms));
}

/** Translates the waiting expansion, and a second one unless `to` is 0. */
function translatePair(slot: usize, from: usize, to: usize, direction: usize): void {
  const operator = changetype<Operator>(load<usize>(slot));
  const rows = operator.rows;
  const columns = operator.columns;
  const real = operator.real;
  inline.always(turnBack(spare, load<usize>(slot, 4), load<usize>(slot, 12), columns));
  if (to) inline.always(turnBack(spare + spareSize, from, direction, columns));
  inline.always(multiply(real, rows, columns, columns, false));
  if (operator.imaginaryRows)
    multiply(operator.imaginary, operator.imaginaryRows, operator.imaginaryColumns, columns, true);
  inline.always(addTurned(load<usize>(slot, 8), spare + 2 * spareSize, load<usize>(slot, 12), rows));
  if (to) inline.always(addTurned(to, spare + 3 * spareSize, direction, rows));
  store<usize>(slot, 0);
}

/** Adds the translation of every channel, by the time of `flush` at the latest. The planes of a vector make a pair. */
export function translate(operator: usize, offset: i32, from: usize, fromSize: usize, to: usize, toSize: usize): void {
  const slot = pending + 16 * changetype<Operator>(operator).slot;
  const direction = load<usize>(plan.directions + 4 * offset);
  for (let channel = 0; channel < channels; channel++, from += fromSize, to += toSize) {
    if (load<usize>(slot)) translatePair(slot, from, to, direction);
    else v128.store(slot, i32x4(<i32>operator, <i32>from, <i32>to, <i32>direction));
  }
}

export function flush(): void {
  for (let slot = pending; slot < pending + 16 * SLOTS; slot += 16) {
    if (load<usize>(slot)) translatePair(slot, 0, 0, 0);
  }
}
