// Generalised eigenproblems in the overlap: Dolean, Jolivet and Nataf (2015), sections 7.4 and 7.7.
import { z } from '@huygens/core';
import { scaleSparse, type SparseMatrix } from '@huygens/numerics';
import { stackBlocks } from './blocks.ts';
import { lowModes, lowModeSeconds } from './pencils.ts';
import { type Batch, coarseSpaces, type LocalProblem, type SubdomainForecast } from './slot.ts';

/** Both matrices of a pencil may be singular, but not their sum. */
const SHIFT = -0.02;
const TAU = 2;

/** Dᵢ Aᵢ Dᵢ. */
function weighted({ context }: Batch, { subdomain: { weights }, dirichlet }: LocalProblem): SparseMatrix {
  return scaleSparse(context.workspace, dirichlet(), { left: weights, right: weights });
}

/** The modes below a threshold are those that vary slowly across the overlap. */
function expectedModes({ overlaps, cut }: SubdomainForecast, dimension: number, threshold: number): number {
  return Math.min(cut, 1 + 2 * (threshold * overlaps) ** (dimension - 1));
}

export const geneo = coarseSpaces.provide<{ tau?: number; count?: number }>('geneo', {
  summary: 'The local modes that the first level cannot correct, whatever the contrast. It is made for asm.',
  options: (fields) =>
    z
      .strictObject({
        tau: fields
          .real({ above: 1 })
          .optional()
          .describe(`Keeps the modes of N v = μ D A D v with μ < 1/tau. By default ${TAU}; more keeps fewer.`),
        count: fields.integer({ min: 1, max: 500 }).optional().describe('Keeps this many on each subdomain instead.'),
      })
      .refine(({ tau, count }) => tau === undefined || count === undefined, {
        message: 'geneo takes tau or count, not both.',
        params: { mend: 'Remove one of them.' },
      }),
  create: ({ tau = TAU, count }) => ({
    assess({ volume }, local) {
      const components = volume.kind === 'elasticity' ? 3 * (volume.dimension - 1) : 1;
      const modes = count ?? components * expectedModes(local, volume.dimension, 1 / tau);
      const wanted = count === undefined ? { below: 1 / tau } : { least: count, most: count };
      return {
        settings: count === undefined ? { tau } : { count },
        modes,
        seconds: lowModeSeconds(local, modes),
        stepsPerDigit: 2.3 * Math.sqrt(tau) * (1 + local.wavelengths),
        vectors: (batch) =>
          lowModes(batch, (problem) => ({
            a: problem.neumann(),
            b: weighted(batch, problem),
            shift: SHIFT,
            ...wanted,
          })),
      };
    },
  }),
});

export const geneo2 = coarseSpaces.provide<{ tau: number; gamma: number }>('geneo2', {
  summary: 'The modes of two local eigenproblems, which bound both ends of the spectrum of soras.',
  options: (fields) =>
    z.strictObject({
      tau: fields
        .real({ above: 0, below: 1 })
        .prefault(0.4)
        .describe('Keeps the modes of N v = λ B v with λ < tau. More keeps more.'),
      gamma: fields.real({ above: 1 }).prefault(10).describe('Keeps the modes of D A D v = μ B v with μ > gamma.'),
    }),
  create: ({ tau, gamma }) => ({
    assess({ volume }, local) {
      const components = volume.kind === 'elasticity' ? 3 * (volume.dimension - 1) : 1;
      const modes = components * expectedModes(local, volume.dimension, tau);
      return {
        modes,
        seconds: lowModeSeconds(local, modes) + lowModeSeconds(local, 0),
        stepsPerDigit: (3 / Math.sqrt(tau)) * (1 + local.wavelengths),
        robin: true,
        async vectors(batch) {
          const low = await lowModes(batch, ({ neumann, robin }) => ({
            a: neumann(),
            b: robin(),
            shift: SHIFT,
            below: tau,
          }));
          const high = await lowModes(batch, (problem) => ({
            a: problem.robin(),
            b: weighted(batch, problem),
            shift: 0,
            below: 1 / gamma,
          }));
          return low.map((block, place) => stackBlocks(batch.context.workspace, [block, high[place]]));
        },
      };
    },
  }),
});
