import { definePlugin, type Plugin, quadratures, z } from '@huygens/core';
import { kress } from './kress/kress.ts';
import { lcn } from './lcn.ts';
import { evenNodes, panelOptions } from './options.ts';
import { gradedOptions } from './sigmoid/options.ts';
import { sigmoid } from './sigmoid/sigmoid.ts';
import { smoothedOptions } from './smoothed/options.ts';
import { smoothedCfie } from './smoothed/smoothed.ts';
import { qbx, qbxOptions } from './qbx/qbx.ts';

export const quadraturePlugin: Plugin = definePlugin({
  name: '@huygens/quadrature',
  // Rules that are quick to forecast come first, since a good forecast spares the later ones their sampling.
  contributes: [
    quadratures.provide('kress', {
      summary: 'The spectral rule of Martensen, Kussmaul and Kress, for smooth closed curves.',
      options: (fields) => z.strictObject({ nodes: evenNodes(fields) }),
      create: kress,
    }),
    quadratures.provide('sigmoid', {
      summary: "Kress's rule on a mesh graded toward corners and junctions, for closed curves.",
      options: (fields) => z.strictObject(gradedOptions(fields)),
      create: sigmoid,
    }),
    quadratures.provide('lcn', {
      summary:
        'Locally corrected Nyström on adaptive Gauss panels: any curves, with corners, junctions and free edges, and closed surfaces.',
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
    quadratures.provide('smoothed-cfie', {
      summary:
        "Pérez-Arancibia's subtraction of plane waves, for the combined field equation outside impenetrable bodies.",
      options: smoothedOptions,
      create: smoothedCfie,
    }),
    quadratures.provide('qbx', {
      summary:
        'Quadrature by expansion, global and two-sided, on adaptive Gauss panels: any curves but those with cusps.',
      options: qbxOptions,
      create: qbx,
    }),
  ],
});

export default quadraturePlugin;

export type {} from './choices.ts';
