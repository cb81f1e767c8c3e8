import { type Contribution, formulations } from '@huygens/core';
import { secondKind } from './second-kind.ts';

/** The automatic choice weighs them in this order. */
export const transmissionFormulations: readonly Contribution[] = [
  formulations.provide('second-kind', {
    summary: "Müller's equations for penetrable bodies in any arrangement, with no spurious resonances.",
    create: () => secondKind,
  }),
];
