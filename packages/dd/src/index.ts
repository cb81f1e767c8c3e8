import { definePlugin, formulations, type Plugin } from '@huygens/core';
import { boundaryDecomposition } from './boundary/formulation.ts';
import { optionsOf } from './boundary/options.ts';

export const ddPlugin: Plugin = definePlugin({
  name: '@huygens/dd',
  contributes: [
    formulations.provide('boundary-dd', {
      summary:
        'Domain decomposition: each material is solved alone, and they exchange Robin data. It needs kress or sigmoid.',
      options: optionsOf,
      create: boundaryDecomposition,
    }),
  ],
});

export default ddPlugin;

export type {} from './choices.ts';
