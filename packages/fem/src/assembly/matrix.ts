import { type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/scatter.ts';
import { Integrator } from './integrator.ts';
import { slotsAt, type Space } from './space.ts';
import type { Integral } from './terms.ts';

/** Some of a space's slots, in the order of a matrix's rows. */
export interface Rows {
  readonly slots: Int32Array;
  /** The row of each slot of the space, or -1. */
  readonly numbers: Int32Array;
}

/** Groups of `size` rows, such as those of cells, within each of which all pairs have an entry. */
export interface Couplings {
  readonly size: number;
  readonly places: Int32Array;
}

export function couplingsOf(space: Space, cells: Int32Array, { numbers }: Rows): Couplings {
  return { size: space.perCell, places: slotsAt(space, cells, undefined, numbers) };
}

function zeroPattern(workspace: Workspace, rows: number, { size, places }: Couplings, complex: boolean): SparseMatrix {
  const rowStart = workspace.int32(rows + 1);
  const column = workspace.scoped((scratch) => {
    const [held, start, listed] = [scratch.copy(places), scratch.int32(rows + 2), scratch.int32(places.length)];
    workspace.call(binary, 'listCells', places.length / size, size, held, rows, start, listed);
    const graph = [size, held, rows, start, listed, scratch.int32(rows + 1), rowStart];
    const entries = workspace.call(binary, 'couple', ...graph, undefined);
    const found = workspace.int32(entries);
    workspace.call(binary, 'couple', ...graph, found);
    return found;
  });
  return {
    rows,
    columns: rows,
    complex,
    rowStart,
    column,
    values: workspace.float64(widthOf(complex) * column.length),
  };
}

/** The factor by which an unknown gives the value of its slot. Its equation is multiplied by the same. */
export function scaleOf({ pressures, firstPressure }: Space, slot: number): number {
  return pressures && slot >= firstPressure ? pressures.scale[slot - firstPressure] : 1;
}

function scalePressures(
  space: Space,
  slots: Int32Array,
  { rows, rowStart, column, values, complex }: SparseMatrix,
): void {
  const scale = Float64Array.from(slots, (slot) => scaleOf(space, slot));
  const shift = Number(complex);
  for (let row = 0; row < rows; row++) {
    for (let at = rowStart[row] << shift; at < rowStart[row + 1] << shift; at++) {
      values[at] *= scale[row] * scale[column[at >> shift]];
    }
  }
}

/** The sum of the integrals, whose cells and facets must lie within the couplings. */
export function assembleMatrix(
  space: Space,
  { rows, couplings, complex }: { rows: Rows; couplings: Couplings; complex: boolean },
  integrals: Iterable<Integral>,
  workspace: Workspace,
): SparseMatrix {
  const matrix = zeroPattern(workspace, rows.slots.length, couplings, complex);
  const { rowStart, column, values } = matrix;
  const tasks = 2 ** Math.floor(Math.log2(Math.min(workspace.threads, 1 + column.length / 2 ** 15)));
  workspace.scoped((scratch) => {
    const integrator = new Integrator(space, scratch);
    const sorted = scratch.float64(tasks * (space.perCell + 16));
    for (const integral of integrals) {
      const matrices = integrator.matrices(integral);
      if (!matrices) continue;
      const { cells, rule } = integral.site;
      const places = scratch.copy(slotsAt(space, cells, rule.facet, rows.numbers));
      // prettier-ignore
      workspace.parallel(
        binary, 'scatter', tasks, tasks, cells.length, places.length / cells.length, places, matrices,
        rowStart, column, values, complex, sorted,
      );
      scratch.free(places);
    }
  });
  if (space.pressures) scalePressures(space, rows.slots, matrix);
  return matrix;
}
