import { InputError, type Kernel } from '@huygens/core';
import { complex, type Complex } from '@huygens/numerics';
import { cylindricalExpansions } from './expansions/cylindrical.ts';
import { kernel2d, kernel3d } from './helmholtz.ts';
import { radialKernel, sphericalKernel, WAVENUMBERS } from './radial-kernel.ts';

function wavenumberFor(lambda: number): Complex {
  if (!(lambda >= WAVENUMBERS.least && lambda <= WAVENUMBERS.most)) {
    throw new InputError(`lambda must be positive (from ${WAVENUMBERS.least} to ${WAVENUMBERS.most}), not ${lambda}.`, {
      key: ['lambda'],
      mend:
        lambda === 0 ? 'Without screening the equation is laplace: use that.' : 'Give the inverse screening length.',
    });
  }
  return complex(0, lambda);
}

/** G = K0(λr) / 2π, for λ > 0. */
export function yukawa2d(lambda: number): Kernel {
  const wavenumber = wavenumberFor(lambda);
  return {
    ...radialKernel('yukawa', { family: 'yukawa', wavenumber, factor: complex(1 / (2 * Math.PI)) }),
    expansions: cylindricalExpansions(wavenumber, false),
    atWavenumber: kernel2d,
  };
}

/** G = exp(-λr) / 4πr, for λ > 0. */
export function yukawa3d(lambda: number): Kernel {
  return { ...sphericalKernel('yukawa', wavenumberFor(lambda), false), atWavenumber: kernel3d };
}
