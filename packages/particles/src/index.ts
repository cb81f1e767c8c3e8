import { commands, definePlugin, type Plugin } from '@huygens/core';
import { type Keys, simulationKeys } from './keys.ts';
import { runSimulation } from './run.ts';

export const particlesPlugin: Plugin = definePlugin({
  name: '@huygens/particles',
  contributes: [
    commands.provide<Keys>('simulate', {
      summary: 'Move Janus particles under their hydrophobic attraction, as lipids assemble.',
      options: simulationKeys,
      create: (keys, setting) => ({ run: (context, folder) => runSimulation(keys, setting, context, folder) }),
    }),
  ],
});

export default particlesPlugin;

export type { Simulation } from './run.ts';

export type {} from './choices.ts';
