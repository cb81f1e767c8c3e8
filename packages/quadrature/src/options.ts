import { type Fields, z } from '@huygens/core';
import { MOST_ORDER } from './panels/resolution.ts';

type Optional<T> = z.ZodOptional<z.ZodType<T>>;

function oneOrList(count: z.ZodType<number>): z.ZodType<number | number[]> {
  return z.union([count, z.array(count)]);
}

export function evenNodes(fields: Fields): Optional<number | number[]> {
  const count = fields.integer({ min: 4 }).refine((nodes) => nodes % 2 === 0, {
    message: 'The number of nodes must be even.',
    params: { mend: 'Add one.' },
  });
  return oneOrList(count)
    .optional()
    .describe('Nodes on each curve, or a list with the domain first. It fixes the resolution.');
}

export function panelOptions(fields: Fields): { order: Optional<number>; panels: Optional<number | number[]> } {
  return {
    order: fields
      .integer({ min: 1, max: MOST_ORDER })
      .optional()
      .describe(
        'Nodes on each panel, or on a surface along each side of one. Refinement starts from it, and may raise it.',
      ),
    panels: oneOrList(fields.integer({ min: 2 }))
      .optional()
      .describe(
        'Equal panels on each side or smooth curve, or a list of them; on a surface, along each side of each patch. It fixes the resolution.',
      ),
  };
}
