export { fmmPlugin, fmmPlugin as default } from './plugin.ts';
export { fastSum, planSum, type Numbers, type PlannedSum, type SumOptions, type SumStrengths } from './standalone.ts';
export type { SumResult } from '@huygens/core';

export type {} from './choices.ts';
