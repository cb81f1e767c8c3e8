// The formulations of Maxwell's equations. They differ in the share α of the electric field equation on conductors.
import {
  type Contribution,
  describePart,
  type Fields,
  type Formulation,
  formulations,
  isRefusal,
  z,
} from '@huygens/core';
import { mediaOf } from './media.ts';
import { maxwellSystem } from './system.ts';

type OnSurfaces = NonNullable<Formulation['onSurfaces']>;

export function maxwellOnSurfaces(penetrable: boolean, alpha?: number): OnSurfaces {
  return (problem) => {
    const { equation, bodies } = problem;
    if (!equation.electromagnetic) return { refused: `it is for maxwell, and not for ${equation.type}` };
    const body = bodies.find(({ material }) => material);
    if (body && !penetrable) return { refused: `it is for conductors, and ${describePart(body)} has a material` };
    if (!body && penetrable) return { refused: 'it is for penetrable bodies, and no body has a material' };
    const media = mediaOf(problem);
    return isRefusal(media) ? media : maxwellSystem(media, alpha);
  };
}

function inSpaceAlone(penetrable: boolean, alpha?: number): Formulation {
  return {
    formulate: () => ({ refused: 'it is for maxwell, in 3D' }),
    onSurfaces: maxwellOnSurfaces(penetrable, alpha),
  };
}

export function alphaOption(fields: Fields): z.ZodType<number | undefined> {
  return fields
    .real({ min: 0, max: 1 })
    .optional()
    .describe(
      'For maxwell, the share of the electric field equation on conductors: by default 0.5, or 0.1 on a shape with edges, and less on a body far smaller than the wavelength.',
    );
}

export const maxwellFormulations: readonly Contribution[] = [
  formulations.provide('muller', {
    summary: "For maxwell: Müller's equations between materials in any arrangement, with cfie on conductors.",
    options: (fields) => z.strictObject({ alpha: alphaOption(fields) }),
    create: ({ alpha }) => inSpaceAlone(true, alpha),
  }),
  formulations.provide('mfie', {
    summary: 'For maxwell: the magnetic field equation on conductors. Of the second kind, with spurious resonances.',
    create: () => inSpaceAlone(false, 0),
  }),
  formulations.provide('efie', {
    summary: 'For maxwell: the electric field equation on conductors. Of the first kind, and not for low frequencies.',
    create: () => inSpaceAlone(false, 1),
  }),
];
