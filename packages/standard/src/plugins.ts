import type { Plugin } from '@huygens/core';
import { fmmPlugin } from '@huygens/fmm';
import { formulationsPlugin } from '@huygens/formulations';
import { geometryPlugin } from '@huygens/geometry';
import { outputsPlugin } from '@huygens/outputs';
import { solversPlugin } from '@huygens/solvers';

export const standardPlugins: readonly Plugin[] = [
  geometryPlugin,
  formulationsPlugin,
  fmmPlugin,
  solversPlugin,
  outputsPlugin,
];
