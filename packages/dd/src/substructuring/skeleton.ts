// The decomposition of the interface: each subdomain keeps only the unknowns that it shares, and its Schur complement.
import { type Cut, gatherPoints, type Piece } from '@huygens/core';
import {
  type Matrix,
  rowOf,
  sparseDiagonal,
  type SparseMatrix,
  sparseToDense,
  type Workspace,
} from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import { addColumns, pickColumns } from '../coarse/blocks.ts';
import type { Decomposition, Subdomain } from '../decomposition/decompose.ts';
import { post } from '../decomposition/exchange.ts';

export const SCALINGS = ['stiffness', 'multiplicity'] as const;
export type Scaling = (typeof SCALINGS)[number];

export function sharedPlaces({ size, neighbours }: Subdomain): Int32Array {
  const isShared = new Uint8Array(size);
  for (const { places } of neighbours) for (const place of places) isShared[place] = 1;
  return indicesWhere(size, (place) => isShared[place] === 1);
}

/** Compressed rows with every entry present. */
export function fullSparse(workspace: Workspace, { rows, columns, complex, data }: Matrix): SparseMatrix {
  const [rowStart, column] = [workspace.int32(rows + 1), workspace.int32(rows * columns)];
  for (let row = 0; row <= rows; row++) rowStart[row] = row * columns;
  for (let at = 0; at < column.length; at++) column[at] = at % columns;
  return { rows, columns, complex, rowStart, column, values: workspace.copy(data) };
}

/** The view of a matrix that `fullSparse` made. */
export function denseView({ rows, columns, complex, values }: SparseMatrix): Matrix {
  return { rows, columns, stride: columns, complex, data: values };
}

export function diagonalSizes(matrix: SparseMatrix): Float64Array {
  const { re, im } = sparseDiagonal(matrix);
  return re.map((value, at) => Math.hypot(value, im?.[at] ?? 0));
}

/** Each subdomain's values over their sum among all who share the unknown. */
async function sharesOfUnity(skeleton: Decomposition, values: readonly Float64Array[]): Promise<Float64Array[]> {
  const { held } = skeleton;
  const own = (subdomain: Subdomain): Float64Array => values[subdomain.index - held[0].index];
  const inbox = await post(skeleton, (from, { places }) => Float64Array.from(places, (place) => own(from)[place]));
  return held.map((subdomain, h) => {
    const sums = own(subdomain).slice();
    subdomain.neighbours.forEach(({ places }, n) => places.forEach((place, at) => (sums[place] += inbox[h][n][at])));
    return own(subdomain).map((value, place) => value / sums[place]);
  });
}

/** Rᵢ S Rᵢᵀ: each complement with what its neighbours add on the unknowns that they share. They must be real. */
export async function assembledComplements(skeleton: Decomposition, workspace: Workspace): Promise<SparseMatrix[]> {
  const inbox = await post(skeleton, ({ piece }, { places }) => {
    const columns = pickColumns(denseView(piece.neumann(workspace)), places, (length) => new Float64Array(length));
    const block = new Float64Array(places.length ** 2);
    places.forEach((place, row) => block.set(rowOf(columns, place), row * places.length));
    return block;
  });
  return skeleton.held.map(({ piece, neighbours }, h) => {
    const own = piece.neumann(workspace);
    const sum = sparseToDense(workspace, own);
    neighbours.forEach(({ places }, n) => {
      const line = (data: Float64Array): Matrix => ({ ...sum, rows: 1, columns: data.length, data });
      places.forEach((place, row) => {
        const theirs = inbox[h][n].subarray(row * places.length, (row + 1) * places.length);
        addColumns(line(theirs), places, line(rowOf(sum, place)));
      });
    });
    return { ...own, values: sum.data };
  });
}

function pieceOn(piece: Piece, shared: Int32Array, complement: SparseMatrix): Piece {
  const lacking = (): never => {
    throw new Error('A piece of the interface has no cut, and is not assembled with its neighbours.');
  };
  return {
    unknowns: shared.map((place) => piece.unknowns[place]),
    points: gatherPoints(piece.points, shared),
    nodes: shared.map((place) => piece.nodes[place]),
    get cut(): Cut {
      return lacking();
    },
    neumann: () => complement,
    dirichlet: lacking,
    motions: () => piece.motions().map((motion) => Float64Array.from(shared, (place) => motion[place])),
  };
}

/** Its pieces give the complements as their Neumann matrices, and its weights are in proportion to `strengths`. */
export async function skeletonOf(
  whole: Decomposition,
  complements: readonly SparseMatrix[],
  strengths: readonly Float64Array[],
): Promise<Decomposition> {
  let stackSize = 0;
  const held = whole.held.map((subdomain, h): Subdomain => {
    const shared = sharedPlaces(subdomain);
    const placeOf = new Int32Array(subdomain.size).fill(-1);
    shared.forEach((place, at) => (placeOf[place] = at));
    const renumber = (places: Int32Array): Int32Array => places.map((place) => placeOf[place]);
    return {
      ...subdomain,
      piece: pieceOn(subdomain.piece, shared, complements[h]),
      size: shared.length,
      offset: (stackSize += shared.length) - shared.length,
      owned: renumber(subdomain.owned).filter((place) => place >= 0),
      neighbours: subdomain.neighbours.map(({ index, places }) => ({ index, places: renumber(places) })),
    };
  });
  const weights = await sharesOfUnity({ ...whole, held }, strengths);
  return { ...whole, stackSize, held: held.map((subdomain, h) => ({ ...subdomain, weights: weights[h] })) };
}
