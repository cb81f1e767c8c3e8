import { type Contribution, formulations, z } from '@huygens/core';
import { globalMultitrace } from './global.ts';
import { multitrace, VARIANTS } from './local.ts';

export const multitraceFormulations: readonly Contribution[] = [
  formulations.provide('multitrace', {
    summary: 'The local multitrace formulation: each region has Cauchy data of its own.',
    options: () =>
      z.strictObject({
        variant: z
          .enum(VARIANTS)
          .prefault('plain')
          .describe(
            "With calderon, each region's equations are multiplied by its Calderón operator; schur also eliminates the background's data.",
          ),
      }),
    create: multitrace,
  }),
  formulations.provide('global-multitrace', {
    summary: 'The global multitrace formulation: two densities on all interfaces give the field in every region.',
    create: () => globalMultitrace,
  }),
];
