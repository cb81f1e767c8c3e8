import { type SparseMatrix, type WasmArgument, widthOf, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/scatter.ts';
import { Integrator } from './integrator.ts';
import { localSlots, slotsAt, type Space } from './space.ts';
import type { Integral } from './terms.ts';

const RUN = 4096;
const MOST_TASKS = 8;

/** Some of a space's slots, in the order of a matrix's rows. */
export interface Rows {
  readonly slots: Int32Array;
  /** The row of each slot of the space, or -1. */
  readonly numbers: Int32Array;
}

/** Groups of `size` rows, such as those of cells, within each of which all pairs have an entry. */
export interface Couplings {
  readonly size: number;
  readonly count: number;
  write(places: Int32Array): void;
}

/** Kernels are called on runs, as the engine optimizes a function only between calls. */
function inRuns(workspace: Workspace, name: string, count: number, ...args: WasmArgument[]): void {
  for (let from = 0; from < count; from += RUN) {
    workspace.call(binary, name, from, Math.min(from + RUN, count), ...args);
  }
}

/** Turns counts into running totals, and returns the last. */
function total(counts: Int32Array): number {
  let sum = 0;
  for (let i = 0; i < counts.length; i++) counts[i] = sum += counts[i];
  return sum;
}

function zeroPattern(workspace: Workspace, rows: number, couplings: Couplings, complex: boolean): SparseMatrix {
  const next = workspace.int32(rows + 2);
  const column = workspace.scoped((scratch) => {
    const { size, count } = couplings;
    const [places, start] = [scratch.int32(size * count), scratch.int32(rows + 2)];
    couplings.write(places);
    inRuns(workspace, 'listCells', count, size, places, start, undefined);
    const listed = scratch.int32(total(start));
    inRuns(workspace, 'listCells', count, size, places, start, listed);
    const graph = [size, places, start, listed, scratch.int32(rows + 1), next];
    inRuns(workspace, 'couple', rows, ...graph, undefined);
    const found = workspace.int32(total(next));
    inRuns(workspace, 'couple', rows, ...graph, found);
    return found;
  });
  // A fresh page that is first read and then written is faulted in twice.
  const values = workspace.float64(widthOf(complex) * column.length).fill(0);
  return { rows, columns: rows, complex, rowStart: next.subarray(0, rows + 1), column, values };
}

export function couplingsOf(space: Space, cells: Int32Array, { numbers }: Rows): Couplings {
  return { size: space.perCell, count: cells.length, write: (out) => slotsAt(space, cells, undefined, numbers, out) };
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
  const tasks = 2 ** Math.floor(Math.log2(Math.min(workspace.threads, MOST_TASKS, 1 + column.length / 2 ** 15)));
  workspace.scoped((scratch) => {
    const integrator = new Integrator(space, scratch);
    const entryOf = scratch.int32(tasks * matrix.rows);
    for (const integral of integrals) {
      const matrices = integrator.matrices(integral);
      if (!matrices) continue;
      const { cells, rule } = integral.site;
      const size = localSlots(space, rule.facet).length;
      const places = slotsAt(space, cells, rule.facet, rows.numbers, scratch.int32(size * cells.length));
      // prettier-ignore
      workspace.parallel(
        binary, 'scatter', tasks, tasks, matrix.rows, cells.length, size, places, matrices,
        rowStart, column, values, complex, entryOf,
      );
      scratch.free(places);
    }
  });
  if (space.pressures) scalePressures(space, rows.slots, matrix);
  return matrix;
}
