import { definePlugin, discretizations, type Plugin, z } from '@huygens/core';
import { MOST_CUTS } from './cuts.ts';
import { volumeDiscretization } from './plan.ts';
import { MOST_ORDER } from './resolution.ts';

export const volumePlugin: Plugin = definePlugin({
  name: '@huygens/volume',
  contributes: [
    discretizations.provide('volume', {
      summary:
        "Maxwell's volume integral equation, in boxes, cylinders, spheres and ellipsoids whose permittivity may vary.",
      options(fields) {
        const count = fields.integer({ min: 1, max: MOST_CUTS });
        return z.strictObject({
          order: fields
            .integer({ min: 1, max: MOST_ORDER })
            .optional()
            .describe(
              'Nodes along each axis of a cell. It fixes the resolution; by default it rises to the tolerance.',
            ),
          cells: z
            .union([count, z.array(count).length(3)])
            .optional()
            .describe(
              'Into how many cells a box is cut along its axes, and a cylinder along the last. By default it follows from the wavelength.',
            ),
          exclusionRadius: fields
            .real({ min: 1e-12, below: 1 })
            .prefault(0.001)
            .describe(
              "The radius δ of the ball round a node, in units of its cell's least half-width. It shrinks to fit the cell, and the answer does not depend on it.",
            ),
        });
      },
      create: volumeDiscretization,
    }),
  ],
});

export default volumePlugin;

export type {} from './choices.ts';
