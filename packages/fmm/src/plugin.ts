import { definePlugin, evaluators, type Plugin } from '@huygens/core';
import { denseEvaluator } from './dense.ts';

export const fmmPlugin: Plugin = definePlugin({
  name: '@huygens/fmm',
  contributes: [
    evaluators.provide('dense', {
      summary: 'Sums every pair directly, and stores the matrix of a system.',
      create: () => denseEvaluator,
    }),
  ],
});
