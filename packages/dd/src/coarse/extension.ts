import { gatherPoints, type LocalFactors } from '@huygens/core';
import {
  copyMatrix,
  type Matrix,
  type SparseMatrix,
  sparseProduct,
  sparseToDense,
  subMatrix,
  subSparse,
  transposeSparse,
  zeroMatrix,
} from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import { realIfPossible } from '../decomposition/arithmetic.ts';
import { addColumns, realParts, stackBlocks } from './blocks.ts';
import type { Batch, LocalProblem } from './slot.ts';

/** Right-hand sides of one system that are solved for at once. */
const CHUNK = 32;

/** A subdomain's Neumann matrix, split between the unknowns on its cut (G) and the rest (I). */
interface Split {
  readonly neumann: SparseMatrix;
  readonly cut: Int32Array;
  readonly inner: Int32Array;
  /** N_IG and N_GI. */
  readonly inwards: SparseMatrix;
  readonly outwards: SparseMatrix;
}

/** The places in a subdomain of the unknowns that lie on its cut, increasing. */
export function placesOnCut({ subdomain: { piece, size } }: LocalProblem): Int32Array {
  const isOnCut = new Uint8Array(size);
  for (const place of piece.cut.unknowns) if (place >= 0) isOnCut[place] = 1;
  return indicesWhere(size, (place) => isOnCut[place] === 1);
}

/** The solutions of the homogeneous equation in each subdomain of a batch, for given values on its cut. */
export class Extensions {
  private constructor(
    readonly splits: readonly Split[],
    readonly factors: LocalFactors,
    private readonly batch: Batch,
  ) {}

  static async of(batch: Batch, placesOf = placesOnCut): Promise<Extensions> {
    const { problems, symmetry, solver, context } = batch;
    const { workspace } = context;
    const splits = problems.map((problem): Split => {
      const neumann = realIfPossible(workspace, problem.neumann());
      const cut = placesOf(problem);
      const onCut = new Set(cut);
      const inner = indicesWhere(neumann.rows, (place) => !onCut.has(place));
      const [inwards, outwards] = [
        subSparse(workspace, neumann, inner, cut),
        subSparse(workspace, neumann, cut, inner),
      ];
      return { neumann, cut, inner, inwards, outwards };
    });
    const systems = splits.map(({ neumann, inner }, place) => ({
      matrix: subSparse(workspace, neumann, inner),
      symmetry,
      places: gatherPoints(problems[place].subdomain.piece.points, inner),
    }));
    const factors = await solver.factor(systems, context);
    if (factors.deficiency.some((lost) => lost > 0)) {
      context.warn('A subdomain resonates, which spoils its coarse vectors. Another partition may take fewer steps.');
    }
    return new Extensions(splits, factors, batch);
  }

  /** The discrete Dirichlet-to-Neumann maps, N_GG - N_GI N_II⁻¹ N_IG. */
  async schurComplements(workspace = this.batch.context.workspace): Promise<Matrix[]> {
    const { splits, factors } = this;
    const { context } = this.batch;
    // Row g of each is built as column g of the complement.
    const transposed = splits.map(({ neumann, cut }) =>
      sparseToDense(workspace, transposeSparse(workspace, subSparse(workspace, neumann, cut))),
    );
    const loads = splits.map(({ inwards }) => transposeSparse(workspace, inwards));
    for (let first = 0; splits.some(({ cut }) => first < cut.length); first += CHUNK) {
      await context.checkpoint('forming Dirichlet-to-Neumann maps');
      workspace.scoped((scratch) => {
        const solves = loads.flatMap((load, system) => {
          const count = Math.min(CHUNK, load.rows - first);
          if (count <= 0) return [];
          const chunk = { ...load, rows: count, rowStart: load.rowStart.subarray(first) };
          return { system, count, vectors: sparseToDense(scratch, chunk).data };
        });
        factors.solve(solves);
        for (const { system, count, vectors } of solves) {
          const { data } = subMatrix(transposed[system], first, 0, count, 0);
          sparseProduct(scratch, splits[system].outwards, vectors, data, { alpha: -1, beta: 1, count });
        }
      });
    }
    return transposed.map((matrix) => {
      const complement = zeroMatrix(workspace, matrix.rows, matrix.rows, matrix.complex);
      copyMatrix(workspace, matrix, complement, 'transpose');
      return complement;
    });
  }

  /** u = (-N_II⁻¹ N_IG g, g) for each row g of each subdomain's block, or for its two parts if N is real. */
  extend(given: readonly Matrix[]): Matrix[] {
    const { workspace } = this.batch.context;
    const parts = given.map((block, system) => {
      const { inwards, inner } = this.splits[system];
      const { complex } = inwards;
      const trace = block.complex && !complex ? realParts(workspace, block) : stackBlocks(workspace, [block], complex);
      const interior = zeroMatrix(workspace, trace.rows, inner.length, complex);
      sparseProduct(workspace, inwards, trace.data, interior.data, { alpha: -1, count: trace.rows });
      return { trace, interior };
    });
    this.factors.solve(parts.map(({ interior: { data, rows } }, system) => ({ system, vectors: data, count: rows })));
    return parts.map(({ trace, interior }, system) => {
      const { cut, inner, neumann } = this.splits[system];
      const u = zeroMatrix(workspace, trace.rows, neumann.rows, neumann.complex);
      addColumns(trace, cut, u);
      addColumns(interior, inner, u);
      return u;
    });
  }
}
