import { definePlugin } from '@huygens/core';
import { block } from './block.ts';
import { iterativeContributions } from './iterative/providers.ts';
import { lu } from './lu.ts';
import { skeletonPreconditioner, skeletonSolver } from './skeleton/provider.ts';

export const solversPlugin = definePlugin({
  name: '@huygens/solvers',
  contributes: [lu, ...iterativeContributions, skeletonSolver, block, skeletonPreconditioner],
});

export default solversPlugin;

export type {} from './choices.ts';
