import { InputError, type Kernel } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { cylindricalExpansions } from './expansions/cylindrical.ts';
import { radialKernel, WAVENUMBERS } from './radial-kernel.ts';

/** G = K0(λr) / 2π, for λ > 0. */
export function yukawa2d(lambda: number): Kernel {
  if (!(lambda >= WAVENUMBERS.least && lambda <= WAVENUMBERS.most)) {
    throw new InputError(`lambda must be positive (from ${WAVENUMBERS.least} to ${WAVENUMBERS.most}), not ${lambda}.`, {
      key: ['lambda'],
      mend:
        lambda === 0 ? 'Without screening the equation is laplace: use that.' : 'Give the inverse screening length.',
    });
  }
  const wavenumber = complex(0, lambda);
  return {
    ...radialKernel('yukawa', { family: 'yukawa', wavenumber, factor: complex(1 / (2 * Math.PI)) }),
    expansions: cylindricalExpansions(wavenumber, false),
  };
}
