import { type Fields, z } from '@huygens/core';

export interface Options {
  readonly transmission: 'robin' | 'dtn' | 'square-root';
  readonly elimination: 'none' | 'lu' | 'neumann';
  readonly terms?: number;
}

export function optionsOf(fields: Fields): z.ZodType<Options> {
  return z
    .strictObject({
      transmission: z
        .enum(['robin', 'dtn', 'square-root'])
        .prefault('square-root')
        .describe(
          "The T in the data ρ du/dn + T u that subdomains exchange: -ik, the neighbour's Dirichlet-to-Neumann map, or the square root that approximates it.",
        ),
      elimination: z
        .enum(['none', 'lu', 'neumann'])
        .prefault('none')
        .describe(
          'Merge the bounded subdomains in a tree, by LU or by a Neumann series, so that the solver sees only the outer boundary.',
        ),
      terms: fields
        .integer({ min: 1, max: 1e6 })
        .optional()
        .describe(
          'The highest power in the Neumann series, on a fixed mesh. By default it is summed until its terms vanish or begin to grow.',
        ),
    })
    .refine(({ terms, elimination }) => terms === undefined || elimination === 'neumann', {
      message: 'terms counts those of the Neumann series, which is not in use.',
      path: ['terms'],
      params: { mend: 'Add elimination: neumann, or leave terms out.' },
    });
}
