// What is known of one matrix and its factors: R A C = P L D U Q, with diagonal scalings R and C, unit triangles L and
// U, and blocks of 1 × 1 and 2 × 2 in D. If A is symmetric, U = Lᵀ. Unknowns go by their position in `order`.
import { Doubles, Ints } from '../graph/arena';

/** Generic code has T = f64 for real entries and T = v128 for complex ones. */
export function isComplex<T>(): bool {
  return sizeof<T>() == 16;
}

export function triangle(size: i32): usize {
  return <usize>((<u64>size * <u64>(size + 1)) >> 1);
}

/** Pivots that are eliminated together, in a dense matrix. Each front follows its descendants. */
@unmanaged
export class Front {
  /** The forecast for it and its descendants, in the operations of a large product. */
  subtreeWork: f64;
  firstDescendant: i32;
  /** Its own pivots, which are consecutive, and how many later unknowns they touch. */
  first: i32;
  pivots: i32;
  border: i32;

  /** Its rows: pivots that its children delayed, its own, and the border. 0 until it is assembled. */
  size: i32;
  eliminated: i32;
  /** The same list if the matrix is symmetric. */
  rows: Ints;
  columns: Ints;
  /** Lᵀ and U: the rows of the triangle above the diagonal, and then the rectangle beside it. */
  lower: usize;
  upper: usize;
  /** For each pivot, the entry of D⁻¹ on the diagonal and the one to its right. */
  inverse: usize;
  /** What it leaves to its parent: a square, or the upper triangle of a symmetric one. */
  remainder: usize;
}

@unmanaged
export class System {
  size: i32;
  complex: bool;
  symmetric: bool;
  /** Sorted rows with a symmetric pattern. These and `position` are not needed once it is factored. */
  rowStart: Ints;
  column: Ints;
  values: usize;
  position: Ints;
  order: Ints;
  rowScale: Doubles;
  columnScale: Doubles;
  fronts: usize;
  frontCount: i32;
  largestFront: i32;
  deficiency: i32;

  @inline front(index: i32): Front {
    return changetype<Front>(this.fronts + <usize>index * offsetof<Front>());
  }

  @inline get entryBytes(): usize {
    return this.complex ? 16 : 8;
  }

  /** The entries that a front of this size keeps of its pivots. */
  factorEntries(pivots: i32, size: i32): f64 {
    return <f64>pivots * ((size - 0.5 * (pivots + 1)) * (this.symmetric ? 1 : 2) + 2);
  }

  remainderEntries(size: i32): f64 {
    return <f64>size * (this.symmetric ? 0.5 * (size + 1) : <f64>size);
  }

  /** A forecast in the operations of a large product. Moving an entry costs several, and a pivot many. */
  workOf(pivots: i32, size: i32): f64 {
    const whole = <f64>size;
    const rest = <f64>(size - pivots);
    const products = ((whole * whole * whole - rest * rest * rest) / 3) * (this.complex ? 4 : 1);
    return (products + 2 * whole * whole * <f64>this.entryBytes) * (this.symmetric ? 1 : 2) + 2000 * <f64>pivots;
  }
}

/** Whether every row is sorted, repeats no column, and has an entry wherever its column has. */
export function hasTidyPattern(size: i32, rowStart: Ints, column: Ints, next: Ints): bool {
  next.copy(size, rowStart);
  for (let i = 0; i < size; i++) {
    for (let at = rowStart[i], end = rowStart[i + 1], previous = -1; at < end; previous = column[at++]) {
      const j = column[at];
      if (j <= previous || j >= size || next[j] >= rowStart[j + 1] || column[next[j]] != i) return false;
      next[j] += 1;
    }
  }
  return true;
}
