import { definePlugin, formulations, type Plugin, z } from '@huygens/core';
import { farkas } from './farkas.ts';
import { combinedField, doubleLayer, singleLayer } from './layers.ts';
import { multitraceFormulations } from './multitrace/index.ts';
import { regularizedCombinedField } from './regularized-cfie/index.ts';
import { optionsOf } from './regularized-cfie/parameters.ts';
import { completedDoubleLayer } from './stokes/index.ts';
import { combinedFieldOnSurfaces, doubleLayerOnSurfaces, singleLayerOnSurfaces } from './surfaces/index.ts';
import { transmissionFormulations } from './transmission/index.ts';

export const formulationsPlugin: Plugin = definePlugin({
  name: '@huygens/formulations',
  contributes: [
    formulations.provide('cfie', {
      summary: 'The combined field equation, u = (D - iηS)σ: solvable at every frequency, for every condition.',
      options: (fields) =>
        z.strictObject({
          eta: fields
            .complex()
            .optional()
            .describe("The coupling η; k by default, and at least 1 over a body's radius."),
        }),
      create: ({ eta }) => ({ ...combinedField(eta), onSurfaces: combinedFieldOnSurfaces(eta) }),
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
  ],
});

export default formulationsPlugin;

export type {} from './choices.ts';
