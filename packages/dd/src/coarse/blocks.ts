// Dense blocks of vectors, one to a row.
import {
  copyMatrix,
  factorLu,
  factorPivotedQr,
  type Matrix,
  norm,
  rowOf,
  scaleVector,
  subMatrix,
  widthOf,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';

/** A unit vector that adds less than this to a span is in it, for a coarse matrix squares the share. */
const DEPENDENT = 1e-6;

/** A copy of these columns. */
export function pickColumns(
  from: Matrix,
  places: ArrayLike<number>,
  allocate: (length: number) => Float64Array,
): Matrix {
  const { rows, complex } = from;
  const columns = places.length;
  const data = allocate(rows * columns * widthOf(complex));
  for (let row = 0, to = 0; row < rows; row++) {
    const source = rowOf(from, row);
    for (let column = 0; column < columns; column++) {
      if (complex) data[to++] = source[2 * places[column]];
      data[to++] = source[complex ? 2 * places[column] + 1 : places[column]];
    }
  }
  return { rows, columns, stride: columns, complex, data };
}

/** Adds each column of `from` to the column of `to` at its place. `to` is complex if `from` is. */
export function addColumns(from: Matrix, places: ArrayLike<number>, to: Matrix): void {
  const [lanes, width] = [widthOf(from.complex), widthOf(to.complex)];
  for (let row = 0; row < from.rows; row++) {
    const [source, target] = [rowOf(from, row), rowOf(to, row)];
    for (let column = 0; column < places.length; column++) {
      target[width * places[column]] += source[lanes * column];
      if (from.complex) target[2 * places[column] + 1] += source[2 * column + 1];
    }
  }
}

export function weighColumns(block: Matrix, weights: Float64Array): void {
  const shift = widthOf(block.complex) - 1;
  for (let row = 0; row < block.rows; row++) {
    const vector = rowOf(block, row);
    for (let at = 0; at < vector.length; at++) vector[at] *= weights[at >> shift];
  }
}

/** The blocks one below another, as a complex block if any is. */
export function stackBlocks(workspace: Workspace, blocks: readonly Matrix[], complex = false): Matrix {
  const { columns } = blocks[0];
  const rows = blocks.reduce((sum, block) => sum + block.rows, 0);
  const all = zeroMatrix(workspace, rows, columns, complex || blocks.some((block) => block.complex));
  blocks.reduce((first, block) => {
    copyMatrix(workspace, block, subMatrix(all, first, 0, block.rows, columns));
    return first + block.rows;
  }, 0);
  return all;
}

/** The real parts of complex vectors, and then their imaginary parts. */
export function realParts(workspace: Workspace, block: Matrix): Matrix {
  const parts = zeroMatrix(workspace, 2 * block.rows, block.columns, false);
  for (let row = 0; row < parts.rows; row++) {
    const [source, target] = [rowOf(block, row % block.rows), rowOf(parts, row)];
    for (let at = 0; at < target.length; at++) target[at] = source[2 * at + (row < block.rows ? 0 : 1)];
  }
  return parts;
}

/** An orthonormal basis without the vectors that add less than `filter`, or else next to nothing, to the span. */
export function orthonormalise(workspace: Workspace, block: Matrix, filter?: number): Matrix {
  const { rows, columns, complex } = block;
  return workspace.scoped((scratch) => {
    let longest = 0;
    for (let row = 0; row < rows; row++) {
      const vector = rowOf(block, row);
      const length = norm(scratch, vector);
      if (!(length > 0 && length < Infinity)) vector.fill(0);
      else if (filter === undefined) scaleVector(scratch, 1 / length, vector);
      longest = Math.max(longest, norm(scratch, vector));
    }
    if (longest === 0) return zeroMatrix(workspace, 0, columns, false);
    const upright = zeroMatrix(scratch, columns, rows, complex);
    copyMatrix(scratch, block, upright, 'transpose');
    const tolerance = Math.max(DEPENDENT, (filter ?? 0) / longest);
    const { r, rank, order } = factorPivotedQr(scratch, upright, { tolerance });

    // Q = W R⁻¹ keeps the zeros of W exactly, which reflections would not.
    const basis = zeroMatrix(workspace, rank, columns, complex);
    for (let row = 0; row < rank; row++) rowOf(basis, row).set(rowOf(block, order[row]));
    const lower = zeroMatrix(scratch, rank, rank, complex);
    copyMatrix(scratch, subMatrix(r, 0, 0, rank, rank), lower, 'transpose');
    if (rank > 0) factorLu(scratch, lower).solve(basis);
    return basis;
  });
}
