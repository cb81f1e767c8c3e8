import { type Contribution, type Fields, formulations, z } from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { firstKindOnSurfaces, secondKindOnSurfaces } from '../surfaces/index.ts';
import { firstKind } from './first-kind.ts';
import { regularized, regularizedBySymbol } from './regularized.ts';
import { secondKind } from './second-kind.ts';
import { singleEquation } from './single-equation.ts';

function kappaOption(fields: Fields, description: string): z.ZodType<Complex | undefined> {
  return fields
    .complex()
    .refine(({ re, im }) => im > 0 && re >= 0, {
      message: 'kappa needs a positive imaginary part, and a real part that is not negative.',
      params: { mend: 'Write it as, for example, 2.5 + 1i, or leave it out.' },
    })
    .optional()
    .describe(description);
}

/** The automatic choice weighs them in this order. */
export const transmissionFormulations: readonly Contribution[] = [
  formulations.provide('second-kind', {
    summary: "Müller's equations for penetrable bodies in any arrangement, with no spurious resonances.",
    create: () => ({ ...secondKind, onSurfaces: secondKindOnSurfaces }),
  }),
  formulations.provide('first-kind', {
    summary:
      "Equations of the first kind for penetrable bodies: Costabel and Stephan's in 2D, and Green's identities in 3D.",
    options: () =>
      z.strictObject({
        squared: z.boolean().prefault(false).describe('Apply the operator twice, as its own preconditioner.'),
      }),
    create: (options) => ({ ...firstKind(options), onSurfaces: options.squared ? undefined : firstKindOnSurfaces }),
  }),
  formulations.provide('regularized', {
    summary: 'The first kind preconditioned at a complex wavenumber: few Krylov steps at high frequency and contrast.',
    options: (fields) =>
      z.strictObject({
        kappa: kappaOption(fields, "The regularizer's wavenumber; (k1 + k2)/2 + i k1 by default, with 1 outside."),
      }),
    create: regularized,
  }),
  formulations.provide('regularized-symbol', {
    summary: 'As regularized, with Fourier multipliers for the regularizer. It needs kress or sigmoid.',
    options: (fields) =>
      z.strictObject({
        kappa: kappaOption(
          fields,
          "The symbol's wavenumber in the curve's parameter; by default that of regularized, times the perimeter over 2π.",
        ),
      }),
    create: regularizedBySymbol,
  }),
  formulations.provide('single-equation', {
    summary: "Kleinman and Martin's equation for one density, for penetrable bodies that lie apart.",
    options: (fields) =>
      z.strictObject({
        eta: fields
          .complex()
          .refine(({ re }) => re !== 0, {
            message: 'eta needs a real part other than 0, or the equation has spurious resonances.',
            params: { mend: 'Give about the wavenumber outside, or leave it out.' },
          })
          .optional()
          .describe("The coupling η; k outside by default, and at least 1 over a body's radius."),
        weighted: z
          .boolean()
          .prefault(false)
          .describe(
            "Couple the value with the derivative times |x'|, as the paper's tables do. It needs kress or sigmoid.",
          ),
      }),
    create: singleEquation,
  }),
];
