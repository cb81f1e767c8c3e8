import { definePlugin, type Formulation, formulations, type Plugin, z } from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { farkas } from './farkas.ts';
import { combinedField, doubleLayer, singleLayer } from './layers.ts';
import { alphaOption, maxwellFormulations, maxwellOnSurfaces } from './maxwell/index.ts';
import { multitraceFormulations } from './multitrace/index.ts';
import { regularizedCombinedField } from './regularized-cfie/index.ts';
import { optionsOf } from './regularized-cfie/parameters.ts';
import { completedDoubleLayer } from './stokes/index.ts';
import { combinedFieldOnSurfaces, doubleLayerOnSurfaces, singleLayerOnSurfaces } from './surfaces/index.ts';
import { transmissionFormulations } from './transmission/index.ts';

/** Each kind of equation has a coupling of its own. */
function combinedFields({ eta, alpha }: { eta?: Complex; alpha?: number }): Formulation {
  const scalar = { ...combinedField(eta), onSurfaces: combinedFieldOnSurfaces(eta) };
  const misplaced = alpha === undefined ? undefined : { refused: 'its option alpha is for maxwell; others take eta' };
  return {
    formulate: (problem) => misplaced ?? scalar.formulate(problem),
    onSurfaces(problem) {
      if (!problem.equation.electromagnetic) return misplaced ?? scalar.onSurfaces(problem);
      return eta
        ? { refused: 'for maxwell its option is alpha, and not eta' }
        : maxwellOnSurfaces(false, alpha)(problem);
    },
  };
}

export const formulationsPlugin: Plugin = definePlugin({
  name: '@huygens/formulations',
  contributes: [
    formulations.provide('cfie', {
      summary:
        'The combined field equation, u = (D - iηS)σ, or for maxwell a mix of efie and mfie: solvable at every frequency, for every condition.',
      options: (fields) =>
        z.strictObject({
          eta: fields
            .complex()
            .optional()
            .describe("The coupling η; k by default, and at least 1 over a body's radius."),
          alpha: alphaOption(fields),
        }),
      create: combinedFields,
    }),
    formulations.provide('single-layer', {
      summary:
        'u = Sσ: of the second kind for Neumann and Robin conditions. It has spurious resonances outside bodies.',
      create: () => ({ ...singleLayer, onSurfaces: singleLayerOnSurfaces }),
    }),
    formulations.provide('double-layer', {
      summary: 'u = Dσ: of the second kind for Dirichlet conditions. It has spurious resonances outside bodies.',
      create: () => ({ ...doubleLayer, onSurfaces: doubleLayerOnSurfaces }),
    }),
    formulations.provide('regularized-cfie', {
      summary: 'A direct combined field equation for sound-hard bodies, of the second kind at every frequency.',
      options: optionsOf,
      create: regularizedCombinedField,
    }),
    formulations.provide('completed-double-layer', {
      summary:
        'For stokes: a double layer, completed by single layers on the bodies. Of the second kind, with no null space.',
      create: () => completedDoubleLayer,
    }),
    formulations.provide('farkas', {
      summary:
        'For biharmonic and modified-biharmonic: two double layers, completed by single layers on the bodies. Of the second kind.',
      create: () => farkas,
    }),
    ...transmissionFormulations,
    ...multitraceFormulations,
    ...maxwellFormulations,
  ],
});

export default formulationsPlugin;

export type {} from './choices.ts';
