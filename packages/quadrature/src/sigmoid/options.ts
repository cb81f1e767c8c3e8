import { type Fields, z } from '@huygens/core';
import { MOST_UPSAMPLING } from '../kress/oversampling.ts';

/** Beyond this, distances between the first nodes leave the range in which kernels can be evaluated. */
export const MOST_GRADING = 16;

export interface GradedOptions {
  readonly nodes?: number | readonly number[];
  readonly grading?: number;
  readonly upsampling?: number;
}

type Optional<T> = z.ZodOptional<z.ZodType<T>>;

export function gradedOptions(fields: Fields): {
  nodes: Optional<number | number[]>;
  grading: Optional<number>;
  upsampling: Optional<number>;
} {
  const count = fields.integer({ min: 4 });
  return {
    nodes: z
      .union([count, z.array(count)])
      .optional()
      .describe(
        'Nodes on each closed curve, shared among its sides by length; or a list with a count for each side. It fixes the resolution.',
      ),
    grading: fields
      .integer({ min: 2, max: MOST_GRADING })
      .optional()
      .describe('The power p of the sigmoid that crowds nodes toward corners. Left out, it follows the tolerance.'),
    upsampling: fields
      .integer({ min: 1, max: MOST_UPSAMPLING })
      .refine((factor) => factor % 2 === 1, { message: 'The upsampling must be odd.', params: { mend: 'Add one.' } })
      .optional()
      .describe(
        'How many times finer than the nodes the integrals are taken. Left out, it follows the sharpest corner, or is 1 if `nodes` is given.',
      ),
  };
}
