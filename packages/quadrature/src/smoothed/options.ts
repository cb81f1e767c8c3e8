import { type Fields, z } from '@huygens/core';
import { gradedOptions } from '../sigmoid/options.ts';
import { RULE_NAMES } from './rules.ts';
import type { SmoothedOptions } from './smoothed.ts';

export function smoothedOptions(fields: Fields): z.ZodType<SmoothedOptions> {
  return z
    .strictObject({
      rule: z
        .enum(RULE_NAMES)
        .prefault('martensen-kussmaul')
        .describe('The rule for the smoothed integrands: spectral, of order 3, or of order 6 or 10.'),
      order: z.literal([6, 10]).optional().describe('The order of kapur-rokhlin, 10 if left out.'),
      ...gradedOptions(fields),
    })
    .refine(({ rule, order }) => order === undefined || rule === 'kapur-rokhlin', {
      message: 'Only the rule kapur-rokhlin has a choice of order.',
      path: ['order'],
      params: { mend: 'Leave order out, or set rule to kapur-rokhlin.' },
    });
}
