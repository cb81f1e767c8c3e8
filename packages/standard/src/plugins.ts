import { boundaryPlugin } from '@huygens/boundary';
import type { Plugin } from '@huygens/core';
import { ddPlugin } from '@huygens/dd';
import { femPlugin } from '@huygens/fem';
import { fmmPlugin } from '@huygens/fmm';
import { formulationsPlugin } from '@huygens/formulations';
import { geometryPlugin } from '@huygens/geometry';
import { kernelsPlugin } from '@huygens/kernels';
import { nativePlugin } from '@huygens/native';
import { outputsPlugin } from '@huygens/outputs';
import { particlesPlugin } from '@huygens/particles';
import { quadraturePlugin } from '@huygens/quadrature';
import { solversPlugin } from '@huygens/solvers';
import { volumePlugin } from '@huygens/volume';

export const standardPlugins: readonly Plugin[] = [
  geometryPlugin,
  kernelsPlugin,
  formulationsPlugin,
  quadraturePlugin,
  boundaryPlugin,
  femPlugin,
  volumePlugin,
  fmmPlugin,
  solversPlugin,
  ddPlugin,
  nativePlugin,
  outputsPlugin,
  particlesPlugin,
];
