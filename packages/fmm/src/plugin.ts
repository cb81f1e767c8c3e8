import { definePlugin, evaluators, type Plugin, z } from '@huygens/core';
import { denseEvaluator } from './dense.ts';
import { fastEvaluator, LEAST_TOLERANCE } from './fast.ts';
import { sumCommand } from './sum/command.ts';

export const fmmPlugin: Plugin = definePlugin({
  name: '@huygens/fmm',
  contributes: [
    evaluators.provide('dense', {
      summary: 'Sums every pair directly, and stores the matrix of a system.',
      create: () => denseEvaluator,
    }),
    evaluators.provide('fmm', {
      summary: 'The adaptive fast multipole method: time and memory in proportion to the number of points.',
      options: (fields) =>
        z.strictObject({
          tolerance: fields
            .real({ min: LEAST_TOLERANCE, max: 0.1 })
            .optional()
            .describe("The relative error of each sum. By default it follows from the problem's tolerance."),
        }),
      create: ({ tolerance }) => fastEvaluator(tolerance),
    }),
    sumCommand,
  ],
});
