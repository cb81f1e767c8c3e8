import { definePlugin } from '@huygens/core';
import { openblas } from './openblas.ts';
import { umfpack } from './umfpack.ts';

export const nativePlugin = definePlugin({ name: '@huygens/native', contributes: [openblas, ...umfpack] });

export default nativePlugin;

export type {} from './choices.ts';
