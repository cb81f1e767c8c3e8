// Substitution with the factors. A block of `width` vectors lies by rows: their first entries, then their second.
import { axpy, copyBytes, dot, taxicab } from '../dense/vector';
import { Ints } from '../graph/arena';
import { accumulate, copyScaled, read, subtractRows, subtractSmall, write } from './products';
import { Front, isComplex, System, triangle } from './system';

/** Rows of a factor that are read side by side: the processor fetches ahead for only so many. */
const STREAMS = 8;
const DEPTH = 32;

function gather<T>(count: i32, list: Ints, rowBytes: usize, from: usize, to: usize): void {
  if (rowBytes == sizeof<T>()) {
    for (let i = 0; i < count; i++) store<T>(to + i * sizeof<T>(), load<T>(from + list[i] * sizeof<T>()));
  } else for (let i = 0; i < count; i++) copyBytes(rowBytes, from + list[i] * rowBytes, to + i * rowBytes);
}

function scatter<T>(count: i32, list: Ints, rowBytes: usize, from: usize, to: usize): void {
  if (rowBytes == sizeof<T>()) {
    for (let i = 0; i < count; i++) store<T>(to + list[i] * sizeof<T>(), load<T>(from + i * sizeof<T>()));
  } else for (let i = 0; i < count; i++) copyBytes(rowBytes, from + i * rowBytes, to + list[i] * rowBytes);
}

/** x = F⁻ᵀ x on one front, where F is its `lower` or its `upper`. */
function forwardOn<T>(front: Front, factor: usize, width: i32, x: usize): void {
  const pivots = front.eliminated;
  const rest = front.size - pivots;
  const rowBytes = <usize>width * sizeof<T>();
  const below = x + pivots * rowBytes;
  for (let t = 0, row = x; t < pivots - 1; t++, row += rowBytes) {
    const length = pivots - t - 1;
    if (width == 1) inline.always(axpy(length, f64x2.neg(read<T>(row)), factor, row + rowBytes, isComplex<T>()));
    else subtractSmall<T>(length, width, 1, factor, sizeof<T>(), sizeof<T>(), row, 0, row + rowBytes, rowBytes, false);
    factor += length * sizeof<T>();
  }
  const stride = <usize>rest * sizeof<T>();
  const step = width == 1 ? STREAMS : DEPTH;
  for (let t = 0; t < pivots && rest > 0; t += step, factor += step * stride, x += step * rowBytes) {
    const depth = min(step, pivots - t);
    if (width == 1) subtractRows<T>(rest, depth, x, rowBytes, factor, stride, below, below);
    else subtractSmall<T>(rest, width, depth, factor, sizeof<T>(), stride, x, rowBytes, below, rowBytes, false);
  }
}

/** x = U⁻¹ x on one front. */
function backwardOn<T>(front: Front, width: i32, x: usize): void {
  const pivots = front.eliminated;
  const rest = front.size - pivots;
  const rowBytes = <usize>width * sizeof<T>();
  const below = x + pivots * rowBytes;
  const stride = <usize>rest * sizeof<T>();
  let factor = front.upper + triangle(pivots - 1) * sizeof<T>();
  if (width == 1) {
    for (let t = 0; t < pivots; t++) {
      const sum = inline.always(dot(rest, factor + t * stride, below, isComplex<T>(), false));
      accumulate<T>(x + t * rowBytes, f64x2.neg(sum));
    }
  } else if (rest > 0)
    subtractSmall<T>(pivots, width, rest, factor, stride, sizeof<T>(), below, rowBytes, x, rowBytes, false);
  for (let length = 1, row = below - 2 * rowBytes; length < pivots; length++, row -= rowBytes) {
    factor -= length * sizeof<T>();
    const after = row + rowBytes;
    if (width == 1) accumulate<T>(row, f64x2.neg(inline.always(dot(length, factor, after, isComplex<T>(), false))));
    else subtractRows<T>(width, length, factor, sizeof<T>(), after, rowBytes, row, row);
  }
}

/** x = D⁻¹ y on the pivots of one front. */
function divideOn<T>(front: Front, width: i32, y: usize, x: usize): void {
  const rowBytes = <usize>width * sizeof<T>();
  let left = f64x2.splat(0);
  for (let t = 0, at = front.inverse; t < front.eliminated; t++, at += 2 * sizeof<T>(), x += rowBytes) {
    const right = read<T>(at + sizeof<T>());
    copyScaled<T>(width, read<T>(at), y + front.rows[t] * rowBytes, x);
    if (taxicab(left) > 0) axpy(width, left, y + front.rows[t - 1] * rowBytes, x, isComplex<T>());
    if (taxicab(right) > 0) axpy(width, right, y + front.rows[t + 1] * rowBytes, x, isComplex<T>());
    left = right;
  }
}

/** y = L⁻¹ y or, if `transposed`, y = U⁻ᵀ y. `local` has room for the block's rows of any front, and one more. */
export function forward<T>(system: System, transposed: bool, width: i32, y: usize, local: usize): void {
  const rowBytes = <usize>width * sizeof<T>();
  for (let index = 0; index < system.frontCount; index++) {
    const front = system.front(index);
    const list = transposed ? front.columns : front.rows;
    gather<T>(front.size, list, rowBytes, y, local);
    forwardOn<T>(front, transposed ? front.upper : front.lower, width, local);
    scatter<T>(front.size, list, rowBytes, local, y);
  }
}

/** x = U⁻¹ D⁻¹ y. If the matrix is symmetric, x may be y. */
function backward<T>(system: System, width: i32, y: usize, x: usize, local: usize): void {
  const rowBytes = <usize>width * sizeof<T>();
  for (let index = system.frontCount - 1; index >= 0; index--) {
    const front = system.front(index);
    const pivots = front.eliminated;
    if (pivots == 0) continue;
    divideOn<T>(front, width, y, local);
    gather<T>(front.size - pivots, front.columns.from(pivots), rowBytes, x, local + pivots * rowBytes);
    backwardOn<T>(front, width, local);
    scatter<T>(pivots, front.columns, rowBytes, local, x);
  }
}

/** A real block is padded to whole lanes. */
function widthFor(system: System, count: i32): i32 {
  return count == 1 || system.complex ? count : (count + 1) & ~1;
}

export function solveBytes(system: System, count: i32): f64 {
  const rows = <f64>system.size * (system.symmetric ? 1 : 2) + system.largestFront + 4;
  return rows * widthFor(system, count) * <f64>system.entryBytes;
}

/** Replaces `count` vectors, which lie one after another, by the solutions. */
export function solve<T>(system: System, vectors: usize, count: i32, scratch: usize): void {
  const size = system.size;
  const width = widthFor(system, count);
  const rowBytes = <usize>width * sizeof<T>();
  const vectorBytes = <usize>size * sizeof<T>();
  const y = scratch;
  const x = system.symmetric ? y : y + size * rowBytes;
  const local = x + size * rowBytes;
  for (let position = 0, to = y; position < size; position++) {
    const unknown = system.order[position];
    const scale = f64x2.splat(system.rowScale[unknown]);
    for (let j = 0; j < width; j++, to += sizeof<T>()) {
      write<T>(to, f64x2.mul(scale, read<T>(vectors + min(j, count - 1) * vectorBytes + unknown * sizeof<T>())));
    }
  }
  forward<T>(system, false, width, y, local);
  backward<T>(system, width, y, x, local);
  for (let position = 0; position < size; position++) {
    const unknown = system.order[position];
    const scale = f64x2.splat(system.columnScale[unknown]);
    for (let j = 0, from = x + position * rowBytes; j < count; j++, from += sizeof<T>()) {
      write<T>(vectors + j * vectorBytes + unknown * sizeof<T>(), f64x2.mul(scale, read<T>(from)));
    }
  }
}
