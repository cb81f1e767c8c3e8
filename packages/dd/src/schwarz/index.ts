import type { Contribution } from '@huygens/core';
import { dtn } from '../coarse/dtn.ts';
import { geneo, geneo2 } from '../coarse/geneo.ts';
import { nicolaides } from '../coarse/nicolaides.ts';
import { planeWaves } from '../coarse/plane-waves.ts';
import { coarseSpaces } from '../coarse/slot.ts';
import { graph } from '../decomposition/graph.ts';
import { boxes, strips } from '../decomposition/partitioners.ts';
import { schwarz } from './provider.ts';

const none = coarseSpaces.provide('none', { summary: 'One level only.', create: () => ({ assess: () => undefined }) });

export const schwarzMethods: readonly Contribution[] = [
  schwarz,
  ...[boxes, strips, graph],
  ...[none, nicolaides, dtn, planeWaves, geneo, geneo2],
];
