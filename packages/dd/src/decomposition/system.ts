// The system as the subdomains hold it: A = Σ Rᵢᵀ Âᵢ Rᵢ, where Âᵢ is the share of subdomain i.
import type { LinearOperator, Recast } from '@huygens/core';
import { axpy, type SparseMatrix, sparseProduct, widthOf, type Workspace } from '@huygens/numerics';
import { realIfPossible } from './arithmetic.ts';
import type { Decomposition, Subdomain } from './decompose.ts';
import type { RankVectors } from './vectors.ts';

/**
 * Without overlap the share is the Neumann matrix. With it, the rows of the unknowns that a subdomain owns are whole in
 * its Neumann and Dirichlet matrices alike, and the share is those rows of either. It is real if it can be.
 */
export function shareOf(
  { overlap }: Decomposition,
  { owned, size }: Subdomain,
  matrix: SparseMatrix,
  workspace: Workspace,
): SparseMatrix {
  const rowStart = workspace.int32(size + 1);
  for (let row = 0, next = 0; row < size; row++) {
    const kept = overlap === 0 || owned[next] === row;
    if (kept) next++;
    rowStart[row + 1] = rowStart[row] + (kept ? matrix.rowStart[row + 1] - matrix.rowStart[row] : 0);
  }
  return workspace.scoped((scratch) => {
    const source = realIfPossible(scratch, matrix);
    const width = widthOf(source.complex);
    const [column, values] = [workspace.int32(rowStart[size]), workspace.float64(rowStart[size] * width)];
    // Rows that are kept lie in long runs, each of which is copied at once.
    for (let first = 0, end = 0; first < size; first = ++end) {
      while (end < size && rowStart[end + 1] > rowStart[end]) end++;
      const [from, to] = [source.rowStart[first], source.rowStart[end]];
      column.set(source.column.subarray(from, to), rowStart[first]);
      values.set(source.values.subarray(from * width, to * width), rowStart[first] * width);
    }
    return { rows: size, columns: size, complex: source.complex, rowStart, column, values };
  });
}

/** The given system on this rank's vectors, made of the shares of the held subdomains. It is never assembled whole. */
export function spreadSystem(given: LinearOperator, vectors: RankVectors, shares: readonly SparseMatrix[]): Recast {
  const { workspace, complex, size, width, decomposition } = vectors;
  const [stack, products] = [vectors.stack(), vectors.stack()];
  const operator: LinearOperator = {
    size,
    complex,
    symmetry: given.symmetry,
    transport: decomposition.transport,
    async apply(x, y, count): Promise<void> {
      for (let vector = 0; vector < count; vector++) {
        await vectors.restrict(x.subarray(vector * size * width), stack);
        decomposition.held.forEach((subdomain, place) => {
          const [from, to] = [vectors.part(stack, subdomain), vectors.part(products, subdomain)];
          sparseProduct(workspace, shares[place], from, to, { complexVectors: complex });
        });
        await vectors.extend(products, y.subarray(vector * size * width));
      }
    },
  };
  return {
    operator,
    reduce: async (b, g) => vectors.pick(b, g),
    recover: (y, _b, x) => vectors.join(y, x),
    residual: (x, b, r) =>
      workspace.scoped(async (scratch) => {
        const [own, product] = [scratch.float64(size * width), scratch.float64(size * width)];
        vectors.pick(x, own);
        await operator.apply(own, product, 1);
        vectors.pick(b, own);
        axpy(workspace, -1, product, own);
        await vectors.join(own, r);
      }),
  };
}
