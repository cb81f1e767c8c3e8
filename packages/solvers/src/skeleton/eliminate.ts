// The elimination of a box's redundant unknowns (Ho and Ying 2016). With T the interpolation from the
// skeleton s to the rest r, and Q = [I -T; 0 I], the rows and columns r of B = Qᴴ A Q vanish outside the box.
import {
  copyMatrix,
  factorLuInSteps,
  gemm,
  type GemmOptions,
  type Interpolation,
  type Matrix,
  subMatrix,
  widthOf,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';
import { binary } from '../generated/skeleton.ts';
import type { Cluster } from './frontier.ts';
import type { ScaledEntries } from './scaled-entries.ts';
import { type Checkpoint, FLOPS_PER_SLICE, inSlices } from './slices.ts';

/** An elimination may enlarge the box's entries by this much, which costs as many digits. */
const MOST_GROWTH = 1e3;
/** How many unknowns may move to the skeleton, one at a time, before the box is left whole for its parent. */
const MOST_PROMOTIONS = 8;

export interface Elimination {
  readonly skeleton: Cluster;
  readonly redundant: Int32Array;
  /** Tᵀ, -B_rr⁻¹, B_sr and B_rr⁻¹ B_rs. */
  readonly factors: readonly Matrix[];
}

function largestEntry(workspace: Workspace, { data }: Matrix): number {
  return workspace.call(binary, 'largestEntry', data.length, data);
}

function smallestDiagonal({ rows, stride, complex, data }: Matrix): number {
  const width = widthOf(complex);
  const sizes = Array.from({ length: rows }, (_, i) =>
    Math.hypot(...data.subarray(i * (stride + 1) * width).subarray(0, width)),
  );
  return sizes.reduce((best, size, i) => (size < sizes[best] ? i : best), 0);
}

/** Moves one redundant unknown to the skeleton, where nothing is interpolated from it. */
function promote(
  workspace: Workspace,
  { skeleton, redundant, coefficients }: Interpolation,
  index: number,
): Interpolation {
  const [r, k] = [redundant.length - 1, skeleton.length];
  const wider = zeroMatrix(workspace, r, k + 1, coefficients.complex);
  copyMatrix(workspace, subMatrix(coefficients, 0, 0, index, k), subMatrix(wider, 0, 0, index, k));
  copyMatrix(workspace, subMatrix(coefficients, index + 1, 0, r - index, k), subMatrix(wider, index, 0, r - index, k));
  return {
    skeleton: Int32Array.from([...skeleton, redundant[index]]),
    redundant: redundant.filter((_, i) => i !== index),
    coefficients: wider,
  };
}

/** c -= a b, a few rows at a time, so that a must not be transposed. */
function subtractProduct(
  workspace: Workspace,
  [a, b, c]: readonly Matrix[],
  checkpoint: Checkpoint,
  options: GemmOptions = {},
): Promise<void> {
  const rowFlops = 2 * a.columns * c.columns * widthOf(c.complex) ** 2;
  return inSlices(c.rows, FLOPS_PER_SLICE / rowFlops, checkpoint, (first, count) => {
    const [left, result] = [a, c].map((matrix) => subMatrix(matrix, first, 0, count, matrix.columns));
    gemm(workspace, left, b, result, { ...options, alpha: -1, beta: 1 });
  });
}

/** Given A in `b`, returns the factors and the complement; or the weakest pivot, if B_rr cannot be inverted stably. */
async function attempt(
  workspace: Workspace,
  b: Matrix,
  coefficients: Matrix,
  checkpoint: Checkpoint,
): Promise<{ factors: Matrix[]; complement: Matrix } | number> {
  const { rows: r, columns: k, complex } = coefficients;
  const width = widthOf(complex);
  const before = largestEntry(workspace, b);
  await subtractProduct(
    workspace,
    [subMatrix(b, 0, 0, k + r, k), coefficients, subMatrix(b, 0, k, k + r, r)],
    checkpoint,
    { transposeB: 'transpose' },
  );
  await subtractProduct(
    workspace,
    [coefficients, subMatrix(b, 0, 0, k, k + r), subMatrix(b, k, 0, r, k + r)],
    checkpoint,
    { transposeA: 'conjugate' },
  );

  const [lower, pivots] = [subMatrix(b, 0, k, k, r), subMatrix(b, k, k, r, r)];
  const lu = await factorLuInSteps(workspace, pivots, checkpoint);
  if (lu.singular) return smallestDiagonal(pivots);
  const solved = zeroMatrix(workspace, r, k + r, complex);
  const [upper, negatedInverse] = [subMatrix(solved, 0, 0, r, k), subMatrix(solved, 0, k, r, r)];
  copyMatrix(workspace, subMatrix(b, k, 0, r, k), upper);
  for (let i = 0; i < r; i++) negatedInverse.data[i * (k + r + 1) * width] = -1;
  await inSlices(k + r, FLOPS_PER_SLICE / (2 * (r * width) ** 2), checkpoint, (first, count) =>
    lu.solve(subMatrix(solved, 0, first, r, count)),
  );
  const complement = zeroMatrix(workspace, k, k, complex);
  copyMatrix(workspace, subMatrix(b, 0, 0, k, k), complement);
  await subtractProduct(workspace, [lower, upper, complement], checkpoint);
  if (!(largestEntry(workspace, complement) <= MOST_GROWTH * before)) return smallestDiagonal(pivots);
  return { factors: [coefficients, negatedInverse, lower, upper], complement };
}

/** Returns nothing if no unknown can be eliminated stably. The factors lie in the workspace. */
export async function eliminate(
  workspace: Workspace,
  scaled: ScaledEntries,
  cluster: Cluster,
  interpolation: Interpolation,
  checkpoint: Checkpoint,
): Promise<Elimination | undefined> {
  for (let promoted = 0; promoted <= MOST_PROMOTIONS && interpolation.redundant.length > 0; promoted++) {
    const { skeleton, redundant, coefficients } = interpolation;
    const block = await scaled.diagonalBlock(workspace, cluster, Int32Array.from([...skeleton, ...redundant]));
    const outcome = await attempt(workspace, block, coefficients, checkpoint);
    if (typeof outcome !== 'number') {
      const named = (place: number): number => cluster.unknowns[place];
      const complements = [{ first: 0, size: skeleton.length, data: outcome.complement.data.slice() }];
      return {
        skeleton: { unknowns: skeleton.map(named), complements },
        redundant: redundant.map(named),
        factors: outcome.factors,
      };
    }
    interpolation = promote(workspace, interpolation, outcome);
  }
  return undefined;
}
