import { definePlugin } from '@huygens/core';
import { block } from './block.ts';
import { gmres, none } from './gmres/provider.ts';
import { lu } from './lu.ts';
import { skeletonPreconditioner, skeletonSolver } from './skeleton/provider.ts';

export const solversPlugin = definePlugin({
  name: '@huygens/solvers',
  contributes: [lu, gmres, skeletonSolver, none, block, skeletonPreconditioner],
});

export default solversPlugin;

export type {} from './choices.ts';
