import { type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';

/** Entries of a sparse matrix, gathered in any order. */
export class Triplets {
  private count = 0;
  private places = new Int32Array(512);
  private values = new Float64Array(512);

  add(row: number, column: number, re: number, im: number): void {
    if (re === 0 && im === 0) return;
    const at = 2 * this.count++;
    if (at === this.places.length) {
      const [places, values] = [new Int32Array(2 * at), new Float64Array(2 * at)];
      places.set(this.places);
      values.set(this.values);
      [this.places, this.values] = [places, values];
    }
    this.places[at] = row;
    this.places[at + 1] = column;
    this.values[at] = re;
    this.values[at + 1] = im;
  }

  /** With each row's columns in order. */
  compress(size: number, complex: boolean, workspace: Workspace): SparseMatrix {
    const { count, places } = this;
    const width = widthOf(complex);
    const rowStart = workspace.int32(size + 1);
    for (let entry = 0; entry < count; entry++) rowStart[places[2 * entry] + 1]++;
    for (let row = 0; row < size; row++) rowStart[row + 1] += rowStart[row];
    const next = rowStart.slice(0, size);
    const column = workspace.int32(count);
    const values = workspace.float64(width * count);
    for (const entry of this.byColumn(size)) {
      const at = next[places[2 * entry]]++;
      column[at] = places[2 * entry + 1];
      for (let part = 0; part < width; part++) values[width * at + part] = this.values[2 * entry + part];
    }
    return { rows: size, columns: size, complex, rowStart, column, values };
  }

  private byColumn(size: number): Int32Array {
    const { count, places } = this;
    const next = new Int32Array(size + 1);
    for (let entry = 0; entry < count; entry++) next[places[2 * entry + 1] + 1]++;
    for (let column = 0; column < size; column++) next[column + 1] += next[column];
    const sorted = new Int32Array(count);
    for (let entry = 0; entry < count; entry++) sorted[next[places[2 * entry + 1]]++] = entry;
    return sorted;
  }
}

/** Where a row's entries of one column begin, or would. */
export function findColumn({ rowStart, column }: SparseMatrix, row: number, wanted: number): number {
  let [low, high] = [rowStart[row], rowStart[row + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (column[middle] < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Consecutive rows, sharing their storage. */
export function sparseRows(matrix: SparseMatrix, first: number, rows: number): SparseMatrix {
  return { ...matrix, rows, rowStart: matrix.rowStart.subarray(first, first + rows + 1) };
}
