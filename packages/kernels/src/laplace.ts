import type { Kernel } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { cylindricalExpansions } from './expansions/cylindrical.ts';
import { kernel2d } from './helmholtz.ts';
import { radialKernel, sphericalKernel } from './radial-kernel.ts';

let planar: Kernel | undefined;
let spatial: Kernel | undefined;

/** G = -log r / 2π. Every call gives the same object. */
export function laplace2d(): Kernel {
  return (planar ??= {
    ...radialKernel('laplace', { family: 'laplace', wavenumber: complex(0), factor: complex(-1 / (4 * Math.PI)) }),
    expansions: cylindricalExpansions(complex(0), false),
    atWavenumber: kernel2d,
  });
}

/** G = 1 / 4πr. Every call gives the same object. */
export function laplace3d(): Kernel {
  return (spatial ??= sphericalKernel('laplace', complex(0), false));
}
