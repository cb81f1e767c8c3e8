import { addressOf } from '../dense/operands.ts';
import { widthOf } from '../dense/matrix.ts';
import { binary } from '../generated/multifrontal.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { addSparse, transposeSparse } from './algebra.ts';
import type { SparseMatrix } from './matrix.ts';

export interface SparseSystem {
  readonly matrix: SparseMatrix;
  /** A = Aᵀ, without conjugation. Both triangles are stored all the same. */
  readonly symmetric?: boolean;
  /** Where the unknowns lie, in up to three arrays, one for each axis. It makes the ordering much quicker. */
  readonly places?: readonly Float64Array[];
}

/** A system with its order and its tree of fronts. */
export interface Analysed {
  /** What the kernels know of it. */
  readonly record: Int32Array;
  readonly size: number;
  readonly complex: boolean;
  readonly fronts: number;
}

/** Where factors are kept, and where what only the elimination needs. */
export interface Memories {
  readonly lasting: Workspace;
  readonly passing: Workspace;
}

export function bytesIn(workspace: Workspace, bytes: number): Int32Array {
  return workspace.int32(Math.ceil(bytes / 4));
}

/** Runs an export with one task for each row, whose arrays stand for their addresses. */
export function runTasks(
  workspace: Workspace,
  name: string,
  rows: readonly (readonly (number | ArrayBufferView)[])[],
  ...args: (number | boolean | ArrayBufferView)[]
): void {
  const numbers = rows.flat().map((value) => (typeof value === 'number' ? value : value.byteOffset));
  workspace.scoped((scratch) =>
    scratch.parallel(binary, name, rows.length, scratch.copy(Int32Array.from(numbers)), ...args),
  );
}

/** The matrix with sorted rows, and with zeros where only its transpose has entries. */
function tidied(workspace: Workspace, matrix: SparseMatrix): SparseMatrix {
  const { rows, columns, rowStart, column, values, complex } = matrix;
  if (rows !== columns) throw new RangeError(`Only a square matrix can be factored, not ${rows} × ${columns}.`);
  if (!(rowStart[rows] <= column.length))
    throw new RangeError('rowStart does not match the rows and entries of the matrix.');
  addressOf(workspace, values, rowStart[rows] * widthOf(complex));
  return workspace.scoped((scratch) =>
    scratch.call(binary, 'hasTidyPattern', rows, rowStart, column, scratch.int32(rows))
      ? matrix
      : addSparse(workspace, matrix, transposeSparse(scratch, matrix), { beta: 0 }),
  );
}

function describe({ lasting, passing }: Memories, matrix: SparseMatrix, symmetric: boolean): Int32Array {
  const { rows: size, complex, rowStart, column, values } = matrix;
  const record = bytesIn(lasting, lasting.call(binary, 'systemBytes'));
  const rowScale = lasting.float64(size);
  // prettier-ignore
  lasting.call(
    binary, 'describeSystem', record, size, complex, rowStart, column, values, passing.int32(size), lasting.int32(size),
    rowScale, symmetric ? rowScale : lasting.float64(size),
  );
  return record;
}

function startAnalysis(
  scratch: Workspace,
  record: Int32Array,
  matrix: SparseMatrix,
  places: readonly Float64Array[],
): Int32Array {
  const { rows: size, rowStart } = matrix;
  if (places.length > 3 || places.some((axis) => axis.length !== size)) {
    throw new RangeError(`Places need at most three axes of ${size} numbers.`);
  }
  const coordinates = scratch.float64(places.length * size);
  places.forEach((axis, index) => coordinates.set(axis, index * size));
  // Two copies of the graph, and its coarser levels if there are no places.
  const analysis = scratch.int32((places.length > 0 ? 2 : 6) * rowStart[size] + 30 * size + 2048);
  scratch.call(binary, 'startAnalysis', record, places.length, coordinates, analysis, analysis.byteLength);
  return analysis;
}

/** Scales and orders the systems, one on each thread. */
export async function analyse(
  memories: Memories,
  systems: readonly SparseSystem[],
  checkpoint: () => Promise<void>,
): Promise<Analysed[]> {
  const { lasting, passing } = memories;
  const matrices = systems.map(({ matrix }) => tidied(passing, matrix));
  const records = systems.map(({ symmetric = false }, index) => describe(memories, matrices[index], symmetric));
  return passing.scoped(async (scratch) => {
    const analyses = systems.map(({ places = [] }, index) =>
      startAnalysis(scratch, records[index], matrices[index], places),
    );
    const frontsOf = (analysis: Int32Array): number => scratch.call(binary, 'frontCount', analysis);
    for (let open = analyses; open.length > 0; open = open.filter((analysis) => frontsOf(analysis) < 0)) {
      runTasks(
        scratch,
        'advanceAnalysis',
        open.map((analysis) => [analysis]),
      );
      await checkpoint();
    }
    const frontBytes = scratch.call(binary, 'frontBytes');
    runTasks(
      scratch,
      'finishAnalysis',
      analyses.map((analysis) => [analysis, bytesIn(lasting, frontBytes * frontsOf(analysis))]),
    );
    return matrices.map(({ rows: size, complex }, index) => ({
      record: records[index],
      size,
      complex,
      fronts: frontsOf(analyses[index]),
    }));
  });
}
