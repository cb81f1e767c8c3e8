import { definePlugin } from '@huygens/core';
import { gmres, none } from './gmres/provider.ts';
import { lu } from './lu.ts';

export const solversPlugin = definePlugin({ name: '@huygens/solvers', contributes: [lu, gmres, none] });

export default solversPlugin;
