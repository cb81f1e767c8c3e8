import { definePlugin, formulations, type Plugin } from '@huygens/core';
import { boundaryDecomposition } from './boundary/formulation.ts';
import { optionsOf } from './boundary/options.ts';
import { schwarzMethods } from './schwarz/index.ts';
import { substructuringMethods } from './substructuring/providers.ts';
import { sweepContributions } from './sweep/index.ts';
import { interfaceConditions } from './transmission/index.ts';

export const ddPlugin: Plugin = definePlugin({
  name: '@huygens/dd',
  contributes: [
    formulations.provide('boundary-dd', {
      summary:
        'Domain decomposition: each material is solved alone, and they exchange Robin data. It needs kress or sigmoid.',
      options: optionsOf,
      create: boundaryDecomposition,
    }),
    ...schwarzMethods,
    ...substructuringMethods,
    ...interfaceConditions,
    ...sweepContributions,
  ],
});

export default ddPlugin;

export { type CoarsePlan, type CoarseSpace, coarseSpaces } from './coarse/slot.ts';
export { type Partitioner, type PartitionPlan, partitions } from './decomposition/partition.ts';
export { type Border, type InterfaceCondition, interfaces, type Transmission } from './transmission/slot.ts';
export type {} from './choices.ts';
export { type Order, orders, type Stage, type Step } from './sweep/orders.ts';
