import type { Entries } from '@huygens/core';
import { type Matrix, widthOf, type Workspace, zeroMatrix } from '@huygens/numerics';

/** More rows than this would take as much memory as the factors. */
const MOST_KEPT_ROWS = 32;

/**
 * The border's rows, read once for all boxes: an operator may pass over a whole row for any part of it, and that for
 * each box would be quadratic. Returns what writes their columns for some of the unknowns, unless they are too many.
 */
export function keepBorderRows(
  workspace: Workspace,
  entries: Entries,
  complex: boolean,
  border: Int32Array,
  unknowns: Int32Array,
): ((columns: Int32Array, out: Matrix) => void) | undefined {
  if (border.length === 0 || border.length > MOST_KEPT_ROWS) return undefined;
  const width = widthOf(complex);
  const places = new Int32Array(entries.points.count);
  unknowns.forEach((unknown, place) => (places[unknown] = place));
  const rows = Array.from(border, (_, row) =>
    workspace.scoped((scratch) => {
      const block = zeroMatrix(scratch, 1, unknowns.length, complex);
      entries.block(border.subarray(row, row + 1), unknowns, block);
      return block.data.slice();
    }),
  );
  return (columns, { stride, data }) =>
    rows.forEach((values, row) => {
      for (let j = 0; j < columns.length; j++) {
        for (let part = 0; part < width; part++)
          data[(row * stride + j) * width + part] = values[places[columns[j]] * width + part];
      }
    });
}
