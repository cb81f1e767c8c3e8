import { InputError, type Kernel } from '@huygens/core';
import { complex, type Complex, magnitude, type Scalar } from '@huygens/numerics';
import { cylindricalExpansions } from './expansions/cylindrical.ts';
import { farField } from './far-field.ts';
import { laplace2d, laplace3d } from './laplace.ts';
import { radialKernel, sphericalKernel, WAVENUMBERS } from './radial-kernel.ts';
import { yukawa2d, yukawa3d } from './yukawa.ts';

function checked(wavenumber: Scalar): Complex {
  const { re, im } = complex(wavenumber);
  const k = { re, im: im + 0 };
  const refuse = (cause: string, mend: string): never => {
    throw new InputError(cause, { key: ['k'], mend });
  };
  const shown = k.im === 0 ? `${k.re}` : `${k.re} ${k.im < 0 ? '-' : '+'} ${Math.abs(k.im)}i`;
  const size = magnitude(k);
  if (!Number.isFinite(size))
    refuse(`k must be a finite number, not ${shown}.`, 'Give the wavenumber, 2π / wavelength.');
  if (size === 0) refuse('k is 0, where there are no waves.', 'Use the equation laplace, or give a small positive k.');
  if (k.im < 0) {
    refuse(
      `k = ${shown} has a negative imaginary part, so outgoing waves would grow.`,
      'Time goes as exp(-iωt), so loss is Im k > 0: take the complex conjugate.',
    );
  }
  if (k.im === 0 && k.re < 0) refuse(`k = ${shown} is negative, so waves would be incoming.`, `Use k = ${-k.re}.`);
  if (size < WAVENUMBERS.least || size > WAVENUMBERS.most) {
    refuse(
      `|k| must lie between ${WAVENUMBERS.least} and ${WAVENUMBERS.most}, not ${size}.`,
      'Change the unit of length.',
    );
  }
  return k;
}

/** G = (i/4) H0(kr), for k > 0 or Im k > 0. */
export function helmholtz2d(wavenumber: Scalar): Kernel {
  const k = checked(wavenumber);
  const family = k.im === 0 ? 'helmholtz' : 'damped';
  return {
    ...radialKernel('helmholtz', { family, wavenumber: k, factor: complex(0, 0.25) }),
    expansions: cylindricalExpansions(k, true),
    atWavenumber: kernel2d,
    farField: (directions, sources, workspace) => farField(k, directions, sources, workspace),
  };
}

/** Helmholtz's kernel in 2D, or Laplace's at 0, or Yukawa's at iλ. */
export function kernel2d(wavenumber: Complex): Kernel {
  if (wavenumber.re !== 0) return helmholtz2d(wavenumber);
  return wavenumber.im === 0 ? laplace2d() : yukawa2d(wavenumber.im);
}

/** G = exp(ikr) / 4πr, for k > 0 or Im k > 0. */
export function helmholtz3d(wavenumber: Scalar): Kernel {
  const k = checked(wavenumber);
  return {
    ...sphericalKernel('helmholtz', k, true),
    atWavenumber: kernel3d,
    farField: (directions, sources, workspace) => farField(k, directions, sources, workspace),
  };
}

/** Helmholtz's kernel in 3D, or Laplace's at 0, or Yukawa's at iλ. */
export function kernel3d(wavenumber: Complex): Kernel {
  if (wavenumber.re !== 0) return helmholtz3d(wavenumber);
  return wavenumber.im === 0 ? laplace3d() : yukawa3d(wavenumber.im);
}
