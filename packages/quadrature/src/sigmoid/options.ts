import { type Fields, z } from '@huygens/core';

/** Beyond this, distances between the first nodes leave the range in which kernels can be evaluated. */
export const MOST_GRADING = 16;

export interface GradedOptions {
  readonly nodes?: number | readonly number[];
  readonly grading?: number;
}

export function gradedOptions(fields: Fields): {
  nodes: z.ZodOptional<z.ZodType<number | number[]>>;
  grading: z.ZodOptional<z.ZodType<number>>;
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
  };
}
