// What the outputs that look at the scattered wave from far away have in common.
import {
  type Axes,
  type Context,
  diameterOf,
  type Field,
  InputError,
  isRefusal,
  type Kernel,
  type Measure,
  type Values,
} from '@huygens/core';
import { mediumAtInfinity } from '@huygens/core/internal';
import { type Complex, magnitude } from '@huygens/numerics';
import type { Posed } from './numbers.ts';

export interface Radiation {
  readonly wavenumber: Complex;
  /** Of the incident field, if that is one plane wave, and otherwise 0. */
  readonly amplitude: number;
  /** 2π or 4π. */
  readonly fullAngle: number;
  measure(field: Field, directions: Axes, context: Context): Promise<Measure>;
}

function radiatingKernel({ layout, dimension }: Posed, key: string): Kernel {
  const [{ bounded, equation }] = layout.regions;
  if (bounded) {
    throw new InputError('There is no far field, since the domain is bounded.', {
      mend: `Remove ${key}, or remove domain to solve in all space.`,
    });
  }
  const medium = mediumAtInfinity(layout);
  if (!medium) {
    throw new InputError('There is no far field, since the medium far away differs between directions.', {
      mend: `Remove ${key}, and ask for points instead.`,
    });
  }
  const kernel = medium.kernel(dimension);
  if (!isRefusal(kernel) && kernel.farField) return kernel;
  throw new InputError(`There is no far field, since the equation ${equation.type} radiates no waves.`, {
    mend: `Remove ${key}, and ask for distant points instead.`,
  });
}

/** The far field of a unit field on a body. A small one radiates as H₀ does in 2D, and in light as a dipole does. */
function unitOf({ layout, dimension, equation }: Posed, k: number): number {
  const diameter = diameterOf(layout.bounds);
  if (dimension === 2) return Math.sqrt(k > 0 ? Math.max(diameter, 1 / k) : diameter);
  return equation.electromagnetic ? diameter * Math.min(1, k * diameter) ** 2 : diameter;
}

/** For the output with this key. It throws if the problem has no far field. */
export function radiationOf(problem: Posed, key: string): Radiation {
  const { dimension, incident } = problem;
  const { wavenumber } = radiatingKernel(problem, key);
  const unit = unitOf(problem, magnitude(wavenumber));
  return {
    wavenumber,
    amplitude: incident.length === 1 ? magnitude(incident[0].amplitude ?? 0) : 0,
    fullAngle: dimension === 2 ? 2 * Math.PI : 4 * Math.PI,
    async measure(field, directions, context) {
      if (field.farField) return { name: key, values: await field.farField(directions, context), unit };
      throw new InputError('This discretization gives no far field.', {
        key: ['outputs', key],
        mend: `Remove ${key}, or choose another discretization.`,
      });
    },
  };
}

/** |far field / amplitude|² in one of `count` directions, summed over the components of a vector. */
export function powerIn({ re, im }: Values, direction: number, count: number, amplitude: number): number {
  let power = 0;
  for (let at = direction; at < re.length; at += count) power += (Math.hypot(re[at], im?.[at] ?? 0) / amplitude) ** 2;
  return power;
}
