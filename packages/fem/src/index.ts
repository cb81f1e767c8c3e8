import { definePlugin, type Plugin } from '@huygens/core';
import { meshDiscretizations } from './discretization/providers.ts';

export const femPlugin: Plugin = definePlugin({
  name: '@huygens/fem',
  contributes: meshDiscretizations,
});

export default femPlugin;

export type {} from './choices.ts';
