import { type Bounds, type Fields, type Layout, z } from '@huygens/core';
import { type Complex, magnitude } from '@huygens/numerics';

/** Up to this size in wavelengths the paper advises Laplace's regularizer, and Yukawa's beyond it. */
const FEW_WAVELENGTHS = 10;
/** Below this k × radius the scattered field is a small part of the total, and would lose digits to it. */
const SMALL_BODY = 0.5;

/** The powers of the regularizer in R1 and R2. */
export type Powers = [0, 1] | [1, 1] | [0, 2];

export type Parameters = {
  readonly powers: Powers;
  readonly eta: number;
  readonly unknown: 'total' | 'scattered';
} & ({ readonly regularizer: 'laplace'; readonly d: number } | { readonly regularizer: 'yukawa'; readonly K: number });

export interface Options extends Partial<Pick<Parameters, 'regularizer' | 'eta' | 'unknown'>> {
  readonly powers: readonly number[];
  readonly d?: number;
  readonly K?: number;
}

export function optionsOf(fields: Fields): z.ZodType<Options> {
  return z
    .strictObject({
      regularizer: z
        .enum(['laplace', 'yukawa'])
        .optional()
        .describe('The single layer R, as in the R or the RC forms; laplace up to 10 wavelengths, yukawa beyond.'),
      powers: z
        .array(fields.integer())
        .refine((powers) => ['0,1', '1,1', '0,2'].includes(powers.join()), {
          message: 'There is no form with these powers.',
          params: { mend: 'Use [0, 1], [1, 1] or [0, 2].' },
        })
        .prefault([0, 1])
        .describe('The powers of R on the Dirichlet and on the Neumann trace: [0, 1], [1, 1] or [0, 2].'),
      eta: fields
        .real()
        .refine((eta) => eta !== 0, {
          message: 'With eta 0 the equation has spurious resonances.',
          params: { mend: 'Give a positive number, or leave it out.' },
        })
        .optional()
        .describe('The coupling η: a pure number for [0, 1], a length for [1, 1], one over a length for [0, 2].'),
      d: fields
        .real({ above: 0 })
        .optional()
        .describe("The length in Laplace's kernel -log(r/d)/2π; twice the width of the geometry by default."),
      K: fields
        .real({ above: 0 })
        .optional()
        .describe("The screening in Yukawa's kernel K0(Kr)/2π; k/2 by default, and at least 1 over a body's width."),
      unknown: z
        .enum(['total', 'scattered'])
        .optional()
        .describe('The field whose boundary value is solved for; the total one unless the bodies are small.'),
    })
    .refine(
      ({ regularizer, d, K }) =>
        (d === undefined || (K === undefined && regularizer !== 'yukawa')) &&
        (K === undefined || regularizer !== 'laplace'),
      {
        message: 'd belongs to the regularizer laplace, and K to yukawa.',
        params: { mend: 'Give only the one that belongs to the regularizer.' },
      },
    );
}

function widthOf({ min, max }: Bounds): number {
  return Math.max(...min.map((low, axis) => max[axis] - low));
}

/**
 * The paper's choices, which are for a body of radius 1: η = 1/k with Laplace's regularizer, η = 1 and K = k/2 with
 * Yukawa's. Here they get the units that each form needs, and stop following k below one over the radius.
 */
export function parametersOf(options: Options, { bounds, loops }: Layout, wavenumber: Complex): Parameters {
  const k = magnitude(wavenumber);
  const width = widthOf(bounds);
  const radius = loops.reduce((most, loop) => Math.max(most, widthOf(loop.bounds) / 2), 0);
  const rate = Math.max(k, 1 / radius);
  const small = options.K === undefined && k * width <= 2 * Math.PI * FEW_WAVELENGTHS;
  const { regularizer = small || options.d ? 'laplace' : 'yukawa' } = options;
  const { unknown = k * radius < SMALL_BODY ? 'scattered' : 'total' } = options;
  const powers = options.powers as Powers;
  // In a lossy medium the equation is uniquely solvable if η has the sign of Re k.
  const sign = Math.sign(wavenumber.re);
  const lengthPower = powers[0] + 1 - powers[1];
  if (regularizer === 'yukawa') {
    const { K = rate / 2, eta = sign / (2 * K) ** lengthPower } = options;
    return { regularizer, powers, eta, K, unknown };
  }
  const { d = 2 * width, eta = (sign * radius ** lengthPower) / (rate * radius) } = options;
  return { regularizer, powers, eta, d, unknown };
}
