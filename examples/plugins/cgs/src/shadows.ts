// A slot of this plugin's own. Other plugins may import it and add to it.
import { defineSlot, z } from '@huygens/core';

/** Writes the vector that the residuals of one cycle are tested against, given the first of them. */
export type Shadow = (residual: Float64Array, out: Float64Array) => void;

export const shadows = defineSlot<Shadow>('shadow', { summary: 'The shadow residual of CGS.' });

export const firstResidual = shadows.provide('residual', {
  summary: 'The first residual.',
  create: () => (residual, out) => out.set(residual),
});

export const random = shadows.provide('random', {
  summary: 'A random vector, with which a breakdown is unlikely.',
  options: (fields) =>
    z.strictObject({
      seed: fields
        .integer({ min: 1, below: 2 ** 31 - 1 })
        .prefault(1)
        .describe('Equal seeds give equal runs.'),
    }),
  create:
    ({ seed }) =>
    (_residual, out) => {
      for (let i = 0, state = seed; i < out.length; i++)
        out[i] = (state = (48271 * state) % (2 ** 31 - 1)) / 2 ** 30 - 1;
    },
});
