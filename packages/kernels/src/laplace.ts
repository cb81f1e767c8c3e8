import type { Kernel } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { cylindricalExpansions } from './expansions/cylindrical.ts';
import { radialKernel } from './radial-kernel.ts';

let kernel: Kernel | undefined;

/** G = -log r / 2π. Every call gives the same object. */
export function laplace2d(): Kernel {
  return (kernel ??= {
    ...radialKernel('laplace', { family: 'laplace', wavenumber: complex(0), factor: complex(-1 / (4 * Math.PI)) }),
    expansions: cylindricalExpansions(complex(0), false),
  });
}
