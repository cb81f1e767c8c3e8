import { definePlugin, type Plugin } from '@huygens/core';
import { discDiscretization } from './biharmonic/disc-discretization.ts';
import { biharmonicContributions } from './biharmonic/physics.ts';
import { conditionContributions } from './physics/conditions.ts';
import { convectionDiffusion } from './physics/convection.ts';
import { elasticityContributions } from './physics/elasticity.ts';
import { equationContributions } from './physics/equations.ts';
import { maxwellContributions } from './physics/maxwell.ts';
import { planeWave } from './physics/plane-wave.ts';
import { dipole, pointSource } from './physics/point-source.ts';
import { stokesContributions } from './stokes/physics.ts';

export { type DiscProblem, type DiscSample, solveDisc } from './biharmonic/disc.ts';
export { biharmonic2d } from './biharmonic/kernels.ts';
export { helmholtz2d, helmholtz3d } from './helmholtz.ts';
export { laplace2d, laplace3d } from './laplace.ts';
export { stokes2d } from './stokes/kernels.ts';
export { yukawa2d, yukawa3d } from './yukawa.ts';

export const kernelsPlugin: Plugin = definePlugin({
  name: '@huygens/kernels',
  contributes: [
    ...equationContributions,
    convectionDiffusion,
    ...elasticityContributions,
    ...conditionContributions,
    planeWave,
    pointSource,
    ...maxwellContributions,
    dipole,
    ...stokesContributions,
    ...biharmonicContributions,
    discDiscretization,
  ],
});

export default kernelsPlugin;

export type {} from './choices.ts';
