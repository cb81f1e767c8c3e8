// Blocks of coarse vectors as one subdomain sees them: only on the unknowns where they need not be zero.
import {
  gemm,
  type Matrix,
  type SparseMatrix,
  sparseProduct,
  subSparse,
  widthOf,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';
import { indicesWhere, joined } from '@huygens/numerics/internal';
import type { Decomposition, Neighbour } from '../decomposition/decompose.ts';
import { post } from '../decomposition/exchange.ts';
import { pickColumns, stackBlocks } from './blocks.ts';

export interface Patch {
  /** The subdomain whose coarse vectors it comes from. */
  readonly block: number;
  /** Increasing places, one for each column of the values. */
  readonly places: Int32Array;
  readonly values: Matrix;
}

const onHeap = (length: number): Float64Array => new Float64Array(length);

/** Where the entries that two increasing lists have in common stand in each. */
function common(a: Int32Array, b: Int32Array): [number[], number[]] {
  const [inA, inB]: number[][] = [[], []];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i] < b[j]) i++;
    else if (a[i] > b[j]) j++;
    else {
      inA.push(i++);
      inB.push(j++);
    }
  }
  return [inA, inB];
}

function encode(patches: readonly Patch[], to: Neighbour): Float64Array {
  return joined(
    patches.flatMap(({ block, places, values }) => {
      const [columns, shared] = common(places, to.places);
      const { rows, complex, data } = pickColumns(values, columns, onHeap);
      if (data.every((value) => value === 0)) return [];
      return [Float64Array.of(block, rows, columns.length, Number(complex)), Float64Array.from(shared), data];
    }),
  );
}

function decode(parcel: Float64Array, from: Neighbour): Patch[] {
  const patches: Patch[] = [];
  let at = 0;
  const take = (length: number): Float64Array => parcel.subarray(at, (at += length));
  while (at < parcel.length) {
    const [block, rows, columns, kind] = take(4);
    const places = Int32Array.from(take(columns), (shared) => from.places[shared]);
    const complex = kind === 1;
    const data = take(rows * columns * widthOf(complex));
    patches.push({ block, places, values: { rows, columns, stride: columns, complex, data } });
  }
  return patches;
}

/** Each held subdomain's patches, with what it shares of its neighbours'. Every rank must call it. */
export async function circulate(
  decomposition: Decomposition,
  patches: readonly (readonly Patch[])[],
): Promise<Patch[][]> {
  const { held } = decomposition;
  const inbox = await post(decomposition, (from, to) => encode(patches[from.index - held[0].index], to));
  return held.map(({ neighbours }, place) => [
    ...patches[place],
    ...neighbours.flatMap((from, link) => decode(inbox[place][link], from)),
  ]);
}

/** The matrix times each vector of the patch. The result is in the workspace. */
export function multiply(workspace: Workspace, matrix: SparseMatrix, { block, places, values }: Patch): Patch {
  const { rowStart, column } = matrix;
  const isIn = new Uint8Array(matrix.columns);
  for (const place of places) isIn[place] = 1;
  const rows = indicesWhere(matrix.rows, (row) => {
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) if (isIn[column[at]]) return true;
    return false;
  });
  const product = zeroMatrix(workspace, values.rows, rows.length, matrix.complex || values.complex);
  workspace.scoped((scratch) => {
    const { data } = stackBlocks(scratch, [{ ...values, data: scratch.adopt(values.data) }], product.complex);
    const options = { count: values.rows, complexVectors: product.complex };
    sparseProduct(scratch, subSparse(scratch, matrix, rows, places), data, product.data, options);
  });
  return { block, places: rows, values: product };
}

/** The inner products of the vectors of two patches, in the workspace, unless they have no unknown in common. */
export function innerProducts(workspace: Workspace, left: Patch, right: Patch, complex: boolean): Matrix | undefined {
  const [inLeft, inRight] = common(left.places, right.places);
  if (inLeft.length === 0) return undefined;
  const products = zeroMatrix(workspace, left.values.rows, right.values.rows, complex);
  workspace.scoped((scratch) => {
    const allocate = (length: number): Float64Array => scratch.float64(length);
    const [a, b] = [pickColumns(left.values, inLeft, allocate), pickColumns(right.values, inRight, allocate)];
    gemm(scratch, a, b, products, { transposeA: 'conjugate', transposeB: 'transpose' });
  });
  return products;
}
