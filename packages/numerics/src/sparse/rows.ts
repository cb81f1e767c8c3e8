import { widthOf } from '../dense/matrix.ts';
import type { Workspace } from '../runtime/workspace.ts';
import type { SparseMatrix } from './matrix.ts';

/** Longer rows are sorted by the engine, and shorter ones by insertion. */
const LONGEST_INSERTED = 48;

export type SparseShape = Pick<SparseMatrix, 'rows' | 'columns' | 'complex'>;

/** Builds a matrix row by row, with the columns of each row in order and repeated entries added. */
export class RowBuilder {
  private readonly rowStart: Int32Array;
  private readonly column: Int32Array;
  private readonly values: Float64Array;
  /** The sums of the open row by column, and the number, from 1, of the last row that had each column. */
  private readonly sums: Float64Array;
  private readonly seenIn: Int32Array;
  private row = 0;
  private count = 0;

  constructor(
    private readonly shape: SparseShape,
    mostEntries: number,
  ) {
    this.rowStart = new Int32Array(shape.rows + 1);
    this.column = new Int32Array(mostEntries);
    this.values = new Float64Array(mostEntries * widthOf(shape.complex));
    this.sums = new Float64Array(2 * shape.columns);
    this.seenIn = new Int32Array(shape.columns);
  }

  add(column: number, re: number, im: number): void {
    const { sums } = this;
    if (this.seenIn[column] === this.row + 1) {
      sums[2 * column] += re;
      sums[2 * column + 1] += im;
      return;
    }
    this.seenIn[column] = this.row + 1;
    this.column[this.count++] = column;
    sums[2 * column] = re;
    sums[2 * column + 1] = im;
  }

  endRow(): void {
    const { column, values, sums, count } = this;
    const start = this.rowStart[this.row];
    if (count - start > LONGEST_INSERTED) column.subarray(start, count).sort();
    for (let next = start + 1; next < count; next++) {
      const moved = column[next];
      let at = next;
      for (; at > start && column[at - 1] > moved; at--) column[at] = column[at - 1];
      column[at] = moved;
    }
    const width = widthOf(this.shape.complex);
    for (let at = start; at < count; at++) {
      for (let part = 0; part < width; part++) values[width * at + part] = sums[2 * column[at] + part];
    }
    this.rowStart[++this.row] = count;
  }

  finish(workspace: Workspace): SparseMatrix {
    const { rows, columns, complex } = this.shape;
    return {
      rows,
      columns,
      complex,
      rowStart: workspace.copy(this.rowStart),
      column: workspace.copy(this.column.subarray(0, this.count)),
      values: workspace.copy(this.values.subarray(0, this.count * widthOf(complex))),
    };
  }
}
