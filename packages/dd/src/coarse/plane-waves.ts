// Plane waves on each cut, extended into the subdomain: Conen (2015), 6.3.
import { gatherPoints, z } from '@huygens/core';
import { type Matrix, rowOf, zeroMatrix } from '@huygens/numerics';
import { diameterRound } from '../decomposition/partition.ts';
import { Extensions } from './extension.ts';
import { type Batch, coarseSpaces } from './slot.ts';

const SPARE_DEGREES = 3;
const MOST_DIRECTIONS = 2000;

/** One of each opposite pair, among at least `count` directions: in 3D, the 6n² + 2 of definition 6.3.3. */
function axesOf(dimension: number, count: number): number[][] {
  if (dimension === 2) {
    const pairs = Math.ceil(count / 2);
    const angles = Array.from({ length: pairs }, (_, index) => (Math.PI * index) / pairs);
    return angles.map((angle) => [Math.cos(angle), Math.sin(angle)]);
  }
  const n = Math.max(1, Math.ceil(Math.sqrt(Math.max(0, count - 2) / 6)));
  const steps = Array.from({ length: n + 1 }, (_, step) => step);
  return steps
    .flatMap((i) => steps.flatMap((j) => steps.map((k) => [i, j, k])))
    .filter((triple) => triple.some((step) => step === 0 || step === n))
    .slice(0, 3 * n * n + 1)
    .map((triple) => triple.map((step) => Math.tan(((2 * step) / n - 1) * (Math.PI / 4))))
    .map((vector) => vector.map((part) => part / Math.hypot(...vector)));
}

/** Enough for the harmonics that reach this far from the middle, in radians of the wave, and for a few more. */
function directionsFor(dimension: number, reach: number): number {
  const degree = Math.ceil(reach) + SPARE_DEGREES;
  return Math.min(MOST_DIRECTIONS, dimension === 2 ? 2 * degree + 2 : degree ** 2);
}

/** Two opposite waves span a cosine and a sine, which keep the vectors of most subdomains real. */
async function planeWavesOf(batch: Batch, directions?: number): Promise<Matrix[]> {
  const extensions = await Extensions.of(batch);
  const traces = batch.problems.map(({ subdomain }, place) => {
    const wavenumbers = batch.cells.coefficients(subdomain.cells).wavenumber?.re ?? Float64Array.of(0);
    const k = wavenumbers.reduce((sum, value) => sum + value) / wavenumbers.length;
    const { count, position } = gatherPoints(subdomain.piece.points, extensions.splits[place].cut);
    const dimension = position.length;
    const needed = Math.min(count, directionsFor(dimension, (k * diameterRound(subdomain.piece.points)) / 2));
    const axes = axesOf(dimension, directions ?? needed);
    const block = zeroMatrix(batch.context.workspace, 2 * axes.length, count, false);
    axes.forEach((direction, pair) => {
      const [cosine, sine] = [rowOf(block, 2 * pair), rowOf(block, 2 * pair + 1)];
      for (let point = 0; point < count; point++) {
        const phase = k * position.reduce((sum, axis, index) => sum + direction[index] * (axis[point] - axis[0]), 0);
        cosine[point] = Math.SQRT2 * Math.cos(phase);
        sine[point] = Math.SQRT2 * Math.sin(phase);
      }
    });
    return block;
  });
  return extensions.extend(traces);
}

export const planeWaves = coarseSpaces.provide<{ count?: number; filter: number }>('plane-waves', {
  summary: 'Plane waves on the cut of each subdomain, extended into it.',
  options: (fields) =>
    z.strictObject({
      count: fields
        .integer({ min: 1, max: MOST_DIRECTIONS })
        .optional()
        .describe(
          'Directions, rounded up to an even number, and in 3D to 6n² + 2. By default as many as each subdomain needs.',
        ),
      filter: fields
        .real({ above: 0, below: 1 })
        .prefault(1e-2)
        .describe('A wave of unit amplitude is dropped if it adds a vector shorter than this to the others.'),
    }),
  create: ({ count, filter }) => ({
    assess({ volume: { kind, dimension } }, { wavelengths, cut, factorSeconds, solveSeconds }) {
      if (kind !== 'waves')
        return { refused: 'plane-waves are for waves; geneo, dtn and nicolaides suit this equation' };
      const needed = directionsFor(dimension, Math.PI * Math.sqrt(dimension) * wavelengths);
      const directions = Math.min(cut, count ?? needed);
      return {
        modes: Math.min(directions, needed),
        stepsPerDigit: 1.2 * Math.max(1, needed / Math.max(1, directions)) ** 2,
        seconds: 2 * factorSeconds + directions * solveSeconds,
        filter,
        vectors: (batch) => planeWavesOf(batch, count),
      };
    },
  }),
});
