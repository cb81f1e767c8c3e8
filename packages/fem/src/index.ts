import { definePlugin, type Plugin } from '@huygens/core';

export const femPlugin: Plugin = definePlugin({
  name: '@huygens/fem',
  contributes: [],
});

export default femPlugin;
