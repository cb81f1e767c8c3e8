// The elimination of a box's redundant unknowns (Ho and Ying 2016, section 2.3). With T the interpolation from the
// skeleton s to the rest r, and Q = [I -T; 0 I], the rows and columns r of B = Qᴴ A Q vanish outside the box.
import {
  copyMatrix,
  factorLu,
  gemm,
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

/** Returns the index of the redundant unknown with the weakest pivot if B_rr cannot be inverted stably. */
function attempt(
  workspace: Workspace,
  scaled: ScaledEntries,
  cluster: Cluster,
  { skeleton, redundant, coefficients }: Interpolation,
): Elimination | number {
  const { complex } = scaled;
  const [k, r] = [skeleton.length, redundant.length];
  const places = new Int32Array(k + r);
  places.set(skeleton);
  places.set(redundant, k);
  const b = scaled.diagonalBlock(workspace, cluster, places);
  const before = largestEntry(workspace, b);
  const subtracting = { alpha: -1, beta: 1 };
  gemm(workspace, subMatrix(b, 0, 0, k + r, k), coefficients, subMatrix(b, 0, k, k + r, r), {
    ...subtracting,
    transposeB: 'transpose',
  });
  gemm(workspace, coefficients, subMatrix(b, 0, 0, k, k + r), subMatrix(b, k, 0, r, k + r), {
    ...subtracting,
    transposeA: 'conjugate',
  });

  const [lower, pivots] = [subMatrix(b, 0, k, k, r), subMatrix(b, k, k, r, r)];
  const lu = factorLu(workspace, pivots);
  if (lu.singular) return smallestDiagonal(pivots);
  const solved = zeroMatrix(workspace, r, k + r, complex);
  const [upper, negatedInverse] = [subMatrix(solved, 0, 0, r, k), subMatrix(solved, 0, k, r, r)];
  copyMatrix(workspace, subMatrix(b, k, 0, r, k), upper);
  for (let i = 0; i < r; i++) negatedInverse.data[i * (k + r + 1) * widthOf(complex)] = -1;
  lu.solve(solved);
  const complement = zeroMatrix(workspace, k, k, complex);
  copyMatrix(workspace, subMatrix(b, 0, 0, k, k), complement);
  gemm(workspace, lower, upper, complement, subtracting);
  if (!(largestEntry(workspace, complement) <= MOST_GROWTH * before)) return smallestDiagonal(pivots);

  const named = (place: number): number => cluster.unknowns[place];
  return {
    skeleton: { unknowns: skeleton.map(named), complements: [{ first: 0, size: k, data: complement.data.slice() }] },
    redundant: redundant.map(named),
    factors: [coefficients, negatedInverse, lower, upper],
  };
}

/** Returns nothing if no unknown can be eliminated stably. The factors lie in the workspace. */
export function eliminate(
  workspace: Workspace,
  scaled: ScaledEntries,
  cluster: Cluster,
  interpolation: Interpolation,
): Elimination | undefined {
  for (let promoted = 0; promoted <= MOST_PROMOTIONS && interpolation.redundant.length > 0; promoted++) {
    const outcome = attempt(workspace, scaled, cluster, interpolation);
    if (typeof outcome !== 'number') return outcome;
    interpolation = promote(workspace, interpolation, outcome);
  }
  return undefined;
}
