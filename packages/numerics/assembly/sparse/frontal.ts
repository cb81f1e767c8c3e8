// The dense matrix of the front that is being eliminated.
import { subtractProduct } from '../dense/update';
import { copyBytes } from '../dense/vector';
import { Ints } from '../graph/arena';
import { copyScaled, read, subtractSmall } from './products';
import { Front, isComplex, triangle } from './system';

/** An update goes by blocks of this many columns. */
const BLOCK = 96;
/** With fewer pivots or rows than this, packing does not pay. */
const LEAST_PACKED = 32;

/** Rows have room for one entry too many, and do not all fall into the same sets of the cache. */
function strideOf(size: i32): i32 {
  const even = (size + 2) & ~1;
  return even & 31 ? even : even + 4;
}

export function frontalEntries(candidates: i32, size: i32): f64 {
  return <f64>strideOf(size) * (size + candidates + 1) + 2 * <f64>candidates + 4;
}

@unmanaged
export class Frontal {
  symmetric: bool;
  size: i32;
  /** The first rows and columns are fully summed, and so can be pivots. */
  candidates: i32;
  eliminated: i32;
  rows: Ints;
  columns: Ints;
  /** Of a symmetric matrix only the upper triangle counts. The rows of pivots become those of D U. */
  matrix: usize;
  /** The rows of Lᵀ, each under the columns of the matrix. */
  multipliers: usize;
  /** Of both, in bytes. */
  stride: usize;
  inverse: usize;

  /** The next candidate to try, and how many had been eliminated when the search last began again. */
  next: i32;
  eliminatedBefore: i32;

  /** The update that is due: of the pivots from `since`, to the candidates or, if it is the `last`, to the border. */
  since: i32;
  last: bool;
  blocks: i32;

  /** Lays the arrays out in `frontalEntries` entries. */
  reset(candidates: i32, size: i32, work: usize, entryBytes: usize): void {
    this.size = size;
    this.candidates = candidates;
    this.eliminated = 0;
    this.next = 0;
    this.eliminatedBefore = 0;
    this.last = false;
    this.blocks = 0;
    this.stride = strideOf(size) * entryBytes;
    this.matrix = work;
    this.multipliers = work + size * this.stride;
    this.inverse = this.multipliers + (candidates + 1) * this.stride;
  }

  @inline entry<T>(row: i32, column: i32): usize {
    return this.matrix + row * this.stride + column * sizeof<T>();
  }

  @inline multiplier<T>(pivot: i32, row: i32): usize {
    return this.multipliers + pivot * this.stride + row * sizeof<T>();
  }

  /** The first row and column that the update touches. */
  @inline get corner(): i32 {
    return this.last ? this.candidates : this.eliminated;
  }

  schedule(since: i32, last: bool): void {
    this.since = since;
    this.last = last;
    const idle = since == this.eliminated || (!last && this.eliminated == this.candidates);
    this.blocks = idle ? 0 : (this.size - this.corner + BLOCK - 1) / BLOCK;
  }

  /** About how many multiplications of entries a block of the update takes. */
  get blockProducts(): f64 {
    const rows = (this.last || !this.symmetric ? this.size : this.candidates) - this.corner;
    return (
      <f64>min(BLOCK, this.size - this.corner) * (this.eliminated - this.since) * rows * (this.symmetric ? 0.5 : 1)
    );
  }

  /** Blocks are independent of each other. */
  update<T>(block: i32, scratch: usize): void {
    const top = this.corner;
    const left = top + block * BLOCK;
    const right = min(left + BLOCK, this.size);
    const bottom = this.last ? this.size : this.candidates;
    if (this.symmetric) {
      const middle = min(max(bottom, left), right);
      this.subtract<T>(top, min(bottom, left), left, right, false, scratch);
      this.subtract<T>(left, middle, left, right, true, scratch);
    } else {
      this.subtract<T>(top, bottom, left, right, false, scratch);
      this.subtract<T>(bottom, this.size, left, min(right, bottom), false, scratch);
    }
  }

  private subtract<T>(top: i32, bottom: i32, left: i32, right: i32, upper: bool, scratch: usize): void {
    const rows = bottom - top;
    const columns = right - left;
    if (rows <= 0 || columns <= 0) return;
    const depth = this.eliminated - this.since;
    const stride = this.stride;
    const a = this.multiplier<T>(this.since, top);
    const b = this.entry<T>(this.since, left);
    const c = this.entry<T>(top, left);
    if (!upper && min(depth, min(rows, columns)) >= LEAST_PACKED) {
      subtractProduct(rows, columns, depth, a, sizeof<T>(), b, stride, c, stride, isComplex<T>(), scratch, stride);
      return;
    }
    for (let done = 0; done < depth; done += 2 * LEAST_PACKED) {
      const part = min(depth - done, 2 * LEAST_PACKED);
      const on = done * stride;
      subtractSmall<T>(rows, columns, part, a + on, sizeof<T>(), stride, b + on, stride, c, stride, upper);
    }
  }

  /** Writes the factors from `to` on, and returns where they end. */
  keepFactors<T>(front: Front, to: usize): usize {
    const pivots = this.eliminated;
    const beside = <usize>(this.size - pivots) * sizeof<T>();
    const triangleBytes = triangle(pivots - 1) * sizeof<T>();
    const bytes = triangleBytes + pivots * beside;
    front.eliminated = pivots;
    front.lower = to;
    front.upper = this.symmetric ? to : to + bytes;
    front.inverse = front.upper + bytes;
    for (let t = 0, within: usize = 0; t < pivots; within += (pivots - ++t) * sizeof<T>()) {
      const without = triangleBytes + t * beside;
      copyBytes((pivots - t - 1) * sizeof<T>(), this.multiplier<T>(t, t + 1), to + within);
      copyBytes(beside, this.multiplier<T>(t, pivots), to + without);
      if (this.symmetric) continue;
      const inverse = read<T>(this.inverse + 2 * t * sizeof<T>());
      copyScaled<T>(pivots - t - 1, inverse, this.entry<T>(t, t + 1), front.upper + within);
      copyScaled<T>(this.size - pivots, inverse, this.entry<T>(t, pivots), front.upper + without);
    }
    copyBytes(2 * pivots * sizeof<T>(), this.inverse, front.inverse);
    return front.inverse + 2 * pivots * sizeof<T>();
  }

  keepRemainder<T>(front: Front, to: usize): usize {
    front.remainder = to;
    for (let row = this.eliminated; row < this.size; row++) {
      const first = this.symmetric ? row : this.eliminated;
      const bytes = <usize>(this.size - first) * sizeof<T>();
      copyBytes(bytes, this.entry<T>(row, first), to);
      to += bytes;
    }
    return to;
  }
}
