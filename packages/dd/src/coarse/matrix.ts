// The coarse matrix Zᴴ B Z, summed block by block from what each subdomain shares with its neighbours (Conen, 7.1.2).
import type { Context, LocalFactors, LocalSolver, Symmetry } from '@huygens/core';
import {
  addSparse,
  type Matrix,
  sparseFromTriplets,
  type SparseMatrix,
  widthOf,
  type Workspace,
} from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';
import type { RankVectors } from '../decomposition/vectors.ts';
import { innerProducts, type Patch } from './patches.ts';

/** Added to the diagonal of a singular coarse matrix, as a share of the largest entry of each row. */
const REGULARISATION = 1e-10;

/** For the held subdomain at this place, its terms Vᵢ of B Z = Σ Rᵢᵀ Vᵢ. They may lie in `scratch`. */
export type Images = (place: number, scratch: Workspace) => Patch[];

/** This rank's terms, each as the subdomains of its rows and its columns, followed by its entries. */
async function ownBlocks(
  { decomposition: { count }, complex }: RankVectors,
  basis: readonly (readonly Patch[])[],
  images: Images,
  context: Context,
): Promise<Float64Array> {
  const sums = new Map<number, Float64Array>();
  function add(row: number, column: number, { data }: Matrix): void {
    const sum = sums.get(row * count + column) ?? joined([Float64Array.of(row, column), new Float64Array(data.length)]);
    for (let at = 0; at < data.length; at++) sum[2 + at] += data[at];
    sums.set(row * count + column, sum);
  }
  for (const [place, patches] of basis.entries()) {
    await context.checkpoint('forming the coarse matrix', place / basis.length);
    context.workspace.scoped((scratch) => {
      for (const right of images(place, scratch)) {
        for (const left of patches) {
          const products = innerProducts(scratch, left, right, complex);
          if (products) add(left.block, right.block, products);
        }
      }
    });
  }
  return joined([...sums.values()]);
}

/** For each subdomain, its blocks by increasing column. Those that several ranks have a term of are summed in place. */
function blockRows(lists: readonly Float64Array[], starts: Int32Array, width: number): [number, Float64Array][][] {
  const rows = Array.from(starts.subarray(1), () => new Map<number, Float64Array>());
  for (const list of lists) {
    for (let at = 0; at < list.length;) {
      const [i, j] = [list[at++], list[at++]];
      const block = list.subarray(at, (at += (starts[i + 1] - starts[i]) * (starts[j + 1] - starts[j]) * width));
      const sum = rows[i].get(j);
      if (sum) block.forEach((value, place) => (sum[place] += value));
      else rows[i].set(j, block);
    }
  }
  return rows.map((row) => [...row].sort(([a], [b]) => a - b));
}

function fromBlocks(
  workspace: Workspace,
  lists: readonly Float64Array[],
  starts: Int32Array,
  complex: boolean,
): SparseMatrix {
  const [width, size] = [widthOf(complex), starts.at(-1)!];
  const rows = blockRows(lists, starts, width);
  const length = rows.flat().reduce((sum, [, block]) => sum + block.length, 0);
  const [rowStart, column, values] = [
    workspace.int32(size + 1),
    workspace.int32(length / width),
    workspace.float64(length),
  ];
  let entries = 0;
  rows.forEach((blocks, i) => {
    for (let row = starts[i]; row < starts[i + 1]; rowStart[++row] = entries) {
      for (const [j, block] of blocks) {
        const across = (starts[j + 1] - starts[j]) * width;
        values.set(block.subarray((row - starts[i]) * across, (row - starts[i] + 1) * across), entries * width);
        for (let next = starts[j]; next < starts[j + 1]; next++) column[entries++] = next;
      }
    }
  });
  return { rows: size, columns: size, complex, rowStart, column, values };
}

/** Every rank gets all of it. `starts` has the first coarse unknown of each subdomain, and then their number. */
export async function coarseMatrix(
  vectors: RankVectors,
  basis: readonly (readonly Patch[])[],
  images: Images,
  starts: Int32Array,
  context: Context,
): Promise<SparseMatrix> {
  const own = await ownBlocks(vectors, basis, images, context);
  const all = await vectors.decomposition.transport?.share(own);
  return fromBlocks(context.workspace, all ?? [own], starts, vectors.complex);
}

function regularised(workspace: Workspace, matrix: SparseMatrix): SparseMatrix {
  const { rows, rowStart, values, complex } = matrix;
  const row = Int32Array.from({ length: rows }, (_, index) => index);
  const largest = Float64Array.from(row, (index) =>
    values
      .subarray(rowStart[index] * widthOf(complex), rowStart[index + 1] * widthOf(complex))
      .reduce((most, value) => Math.max(most, Math.abs(value)), 0),
  );
  const shape = { rows, columns: rows, complex: false };
  const diagonal = sparseFromTriplets(workspace, {
    ...shape,
    row,
    column: row,
    values: largest.map((size) => size || 1),
  });
  return addSparse(workspace, matrix, diagonal, { beta: REGULARISATION });
}

/**
 * Coarse vectors of different subdomains may be dependent. A small shift then changes the solution only by vectors that
 * Z maps to nothing. `rank` counts the independent ones.
 */
export async function factorCoarse(
  matrix: SparseMatrix,
  symmetry: Symmetry | undefined,
  solver: LocalSolver,
  context: Context,
): Promise<{ factors: LocalFactors; rank: number }> {
  const attempt = context.workspace.scope();
  const factors = await solver.factor([{ matrix, symmetry }], { ...context, workspace: attempt });
  const rank = matrix.rows - factors.deficiency[0];
  if (rank === matrix.rows) return { factors, rank };
  attempt.release();
  return context.workspace.scoped(async (scratch) => ({
    factors: await solver.factor([{ matrix: regularised(scratch, matrix), symmetry }], context),
    rank,
  }));
}
