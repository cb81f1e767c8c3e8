import { definePlugin, type Plugin, quadratures, z } from '@huygens/core';
import { kress } from './kress/kress.ts';
import { lcn } from './lcn.ts';
import { evenNodes, panelOptions } from './options.ts';

export const quadraturePlugin: Plugin = definePlugin({
  name: '@huygens/quadrature',
  contributes: [
    quadratures.provide('kress', {
      summary: 'The spectral rule of Martensen, Kussmaul and Kress, for smooth closed curves.',
      options: (fields) => z.strictObject({ nodes: evenNodes(fields) }),
      create: kress,
    }),
    quadratures.provide('lcn', {
      summary:
        'Locally corrected Nyström on adaptive Gauss panels: any curves, with corners, junctions and free edges.',
      options: (fields) =>
        z.strictObject({
          ...panelOptions(fields),
          edgeCondition: z
            .boolean()
            .prefault(true)
            .describe("Build the density's singularity into the end panels of open arcs."),
        }),
      create: lcn,
    }),
  ],
});

export default quadraturePlugin;
