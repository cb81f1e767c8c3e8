// What a multifrontal factorization costs, from a nested dissection of the box round the mesh.
import type { LocalSolver, VolumeForecast } from '@huygens/core';
import { entryBytes, streamSeconds } from './costs.ts';

/** Measured on one thread, for real entries in the symmetric form. */
const FLOPS_PER_SECOND = 15e9;
const COMPLEX_COST = 3.4;
const FRONT_ENTRY_SECONDS = 2e-9;
const UNKNOWN_SECONDS = 6e-7;
const MATRIX_ENTRY_SECONDS = 3e-8;
const SOLVE_UNKNOWN_SECONDS = 4e-8;
/** Separators in a mesh are not as straight as in a grid, and fronts store some zeros. */
const ROUGHNESS = 1.1;
/** The order, the scaling and the lists of rows. */
const UNKNOWN_BYTES = 48;

const UNKNOWN_MESH: VolumeForecast = { dimension: 2, cells: 0, entriesPerRow: 9, extent: [1, 1], kind: 'diffusion' };

function productOf(numbers: readonly number[]): number {
  return numbers.reduce((all, number) => all * number, 1);
}

/** Nodes along each side of a grid in the proportions of `extent`, with at least one across. */
function sidesOf(nodes: number, extent: readonly number[]): number[] {
  const [shortest, ...others] = [...extent].sort((a, b) => a - b);
  const side = Math.max(1, shortest * (nodes / productOf(extent)) ** (1 / extent.length) || 1);
  return others.length > 0 ? [side, ...sidesOf(nodes / side, others)] : [Math.max(1, nodes)];
}

/** Sums over the fronts of the symmetric form, and the entries of the largest square. */
function dissect(
  size: number,
  { dimension, extent, kind }: VolumeForecast,
): Record<'entries' | 'flops' | 'squares' | 'largest', number> {
  const components = kind === 'elasticity' ? dimension : 1;
  const sides = sidesOf(size / components, extent);
  const pieces = sides.map(() => 1);
  const sums = { entries: 0, flops: 0, squares: 0, largest: 0 };
  while (productOf(sides) > 4) {
    const faces = sides.map((side) => (ROUGHNESS * components * productOf(sides)) / side);
    const longest = sides.indexOf(Math.max(...sides));
    const pivots = faces[longest];
    const border = faces.reduce((sum, face, axis) => sum + 2 * face * (1 - 1 / pieces[axis]), 0);
    const count = productOf(pieces);
    sums.entries += count * pivots * (pivots / 2 + border);
    sums.flops += (count * ((pivots + border) ** 3 - border ** 3)) / 3;
    sums.squares += count * (pivots + border) ** 2;
    sums.largest = Math.max(sums.largest, (pivots + border) ** 2);
    sides[longest] /= 2;
    pieces[longest] *= 2;
  }
  return sums;
}

export const forecastSparseLu: LocalSolver['forecast'] = ({ size, complex, symmetry, volume = UNKNOWN_MESH }) => {
  const { entries, flops, squares, largest } = dissect(size, volume);
  const triangles = symmetry ? 1 : 2;
  const matrixEntries = size * volume.entriesPerRow;
  const triangleBytes = (entries + matrixEntries / 2) * entryBytes(complex);
  const fronts = (flops * (complex ? COMPLEX_COST : 1)) / FLOPS_PER_SECOND + squares * FRONT_ENTRY_SECONDS;
  return {
    seconds: triangles * fronts + size * UNKNOWN_SECONDS + matrixEntries * MATRIX_ENTRY_SECONDS,
    bytes: triangles * triangleBytes + (1.3 + 0.6 * triangles) * largest * entryBytes(complex) + size * UNKNOWN_BYTES,
    solveSeconds: 3 * streamSeconds(triangleBytes) + size * SOLVE_UNKNOWN_SECONDS,
  };
};
