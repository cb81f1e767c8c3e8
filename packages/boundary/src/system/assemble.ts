import { type Context, type NearEntries, RUN } from '@huygens/core';
import {
  copyMatrix,
  gemm,
  type Matrix,
  type SparseMatrix,
  subMatrix,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';
import { binary } from '../generated/runs.ts';
import type { DiscreteSystem, DiscreteTrace } from './discretize.ts';
import type { Stretch } from './numbering.ts';

const ENTRIES_AT_ONCE = 2 ** 19;
const ENTRIES_PER_TASK = 2 ** 15;

/** Rows of the system from `firstRow` on. */
interface Band {
  readonly matrix: Matrix;
  readonly firstRow: number;
}

function joined(stretches: readonly Stretch[]): { start: number; end: number }[] {
  const ranges: { start: number; end: number }[] = [];
  for (const { start, end } of stretches) {
    const last = ranges.at(-1);
    if (last?.end === start) last.end = end;
    else ranges.push({ start, end });
  }
  return ranges;
}

/** The runs that the near entries leave to the smooth rule, a few at a time. Their entries lie one after another. */
function* farRuns(
  { numbering }: DiscreteSystem,
  { equation, trace, near, firstRun }: DiscreteTrace,
): Generator<{ runs: Int32Array; entries: number }> {
  const { value, derivative, potential } = trace;
  const targets = numbering.blocks[equation].stretches.filter(({ wall }) => value[wall] ?? derivative[wall]);
  const sources = joined(
    numbering.blocks[potential.density].stretches.filter(
      ({ wall }) => potential.single[wall] ?? potential.double[wall],
    ),
  );
  let [runs, entries] = [[] as number[], 0];
  const add = (target: number, start: number, end: number): void => {
    if (start >= end) return;
    runs.push(target, start, end - start, entries, 0);
    entries += end - start;
  };
  for (const stretch of targets) {
    for (let target = stretch.start; target < stretch.end; target++) {
      for (const { start, end } of sources) {
        let done = start;
        for (let run = firstRun[target]; run < firstRun[target + 1]; run++) {
          add(target, done, Math.min(end, near.runs[RUN * run + 1]));
          done = Math.max(done, near.runs[RUN * run + 1] + near.runs[RUN * run + 2]);
        }
        add(target, done, end);
      }
      if (entries < ENTRIES_AT_ONCE) continue;
      yield { runs: Int32Array.from(runs), entries };
      [runs, entries] = [[], 0];
    }
  }
  if (entries > 0) yield { runs: Int32Array.from(runs), entries };
}

async function addTrace(
  discrete: DiscreteSystem,
  term: DiscreteTrace,
  { matrix, firstRow }: Band,
  context: Context,
): Promise<void> {
  const { numbering, rule } = discrete;
  const { workspace } = context;
  const { complex } = matrix;
  const [row, column] = [numbering.blocks[term.equation], numbering.blocks[term.trace.potential.density]];
  const places = [row.index, row.rowScale, column.index, column.columnScale].map((array) => workspace.adopt(array));
  const add = ({ runs, values }: NearEntries, entries: number): void => {
    const tasks = Math.ceil(entries / ENTRIES_PER_TASK);
    workspace.parallel(
      binary,
      'addRuns',
      tasks,
      tasks,
      runs.length / RUN,
      runs,
      values,
      complex,
      ...places,
      matrix.data,
      matrix.stride,
      firstRow,
    );
  };
  add(term.near, term.near.values.length / numbering.width);
  let values: Float64Array | undefined;
  for (const far of farRuns(discrete, term)) {
    values ??= workspace.float64(numbering.width * (far.entries + column.count));
    const runs = workspace.copy(far.runs);
    rule.smooth.fill(term.trace, runs, values, complex, workspace);
    add({ runs, values }, far.entries);
    await context.checkpoint('assembling', runs[0] / numbering.nodes.count);
    workspace.free(runs);
  }
}

function addSparse({ rowStart, column, values }: SparseMatrix, { matrix, firstRow }: Band, width: number): void {
  for (let row = 0; row < matrix.rows; row++) {
    for (let at = rowStart[firstRow + row]; at < rowStart[firstRow + row + 1]; at++) {
      for (let part = 0; part < width; part++)
        matrix.data[width * (row * matrix.stride + column[at]) + part] += values[width * at + part];
    }
  }
}

/** The rows of some equations, over all columns. */
async function assembleBand(
  discrete: DiscreteSystem,
  firstRow: number,
  rows: number,
  context: Context,
): Promise<Matrix> {
  const { blocks, total, system, width } = discrete.numbering;
  const band = { matrix: zeroMatrix(context.workspace, rows, total, system.complex), firstRow };
  for (const term of discrete.traces) {
    const { first, count } = blocks[term.equation];
    if (count === 0 || first < firstRow || first >= firstRow + rows) continue;
    await context.workspace.scoped((workspace) => addTrace(discrete, term, band, { ...context, workspace }));
  }
  addSparse(discrete.couplings, band, width);
  return band.matrix;
}

function isZero({ rows, columns, stride, complex, data }: Matrix): boolean {
  const width = complex ? 2 : 1;
  for (let row = 0; row < rows; row++) {
    if (data.subarray(width * row * stride, width * (row * stride + columns)).some((entry) => entry !== 0))
      return false;
  }
  return true;
}

/**
 * The system's matrix, and for each intermediate density the matrix that gives it from the unknowns.
 * `onFactor` is shown, in order, each block by which the intermediate at row `from` enters the rows from `to` on.
 */
export async function assemble(
  discrete: DiscreteSystem,
  context: Context,
  onFactor?: (factor: Matrix, from: number, to: number) => void,
): Promise<{ matrix: Matrix; intermediates: Map<number, Matrix> }> {
  const { size, total, system } = discrete.numbering;
  const intermediates = new Map<number, Matrix>();
  if (total === size) return { matrix: await assembleBand(discrete, 0, size, context), intermediates };
  const reduced = (firstRow: number, rows: number, result: Matrix): Promise<Matrix> =>
    context.workspace.scoped(async (workspace: Workspace) => {
      const band = await assembleBand(discrete, firstRow, rows, { ...context, workspace });
      copyMatrix(workspace, subMatrix(band, 0, 0, rows, size), result);
      for (const [first, earlier] of intermediates) {
        const factor = subMatrix(band, 0, first, rows, earlier.rows);
        if (isZero(factor)) continue;
        if (!isZero(earlier)) gemm(workspace, factor, earlier, result, { beta: 1 });
        onFactor?.(factor, first, firstRow);
        await context.checkpoint('composing operators');
      }
      return result;
    });
  const blank = (rows: number): Matrix => zeroMatrix(context.workspace, rows, size, system.complex);
  for (const { first, count } of discrete.numbering.intermediates.filter(({ count }) => count > 0)) {
    intermediates.set(first, await reduced(first, count, blank(count)));
  }
  return { matrix: await reduced(0, size, blank(size)), intermediates };
}
