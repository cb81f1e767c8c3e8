import { definePlugin } from '@huygens/core';
import { block } from './block.ts';
import { iterativeContributions } from './iterative/providers.ts';
import { localLu, lu } from './lu.ts';
import { skeletonPreconditioner, skeletonSolver } from './skeleton/provider.ts';
import { sparseLu } from './sparse-lu.ts';

export const solversPlugin = definePlugin({
  name: '@huygens/solvers',
  contributes: [lu, ...sparseLu, localLu, ...iterativeContributions, skeletonSolver, block, skeletonPreconditioner],
});

export default solversPlugin;

export type {} from './choices.ts';
