// The key `sweep`, and the values that it stands for.
import type { Complex } from '@huygens/numerics';
import { z, type ZodType } from 'zod';
import { fields } from '../problem/field-schemas.ts';
import { LIMITS } from '../problem/limits.ts';
import { refusal } from '../problem/refusals.ts';

/** A value of the swept parameter. A real one is a plain number. */
export type SweepValue = number | { readonly re: number; readonly im: number };

export interface SweepKeys {
  readonly parameter: string;
  readonly values?: readonly Complex[];
  readonly from?: number;
  readonly to?: number;
  readonly count?: number;
  readonly step?: number;
  readonly scale?: 'linear' | 'logarithmic';
}

/** The share of a step by which `to` may miss a whole number of them, and still be the last value. */
const SLACK = 1e-9;
const FORMS = 'Give "values", or "from" and "to" with one of "count" and "step".';

export function sweepSchema(): ZodType<SweepKeys> {
  return z.strictObject({
    parameter: z.string().describe('A name that expressions use, or the path of a key, such as equation.k.'),
    values: z.array(fields.complex()).min(1).max(LIMITS.sweepPoints).optional().describe('The values, one by one.'),
    from: fields.real().optional().describe('The first value of a range.'),
    to: fields.real().optional().describe('Its end, which is the last value if the steps reach it.'),
    count: fields.integer({ min: 2, max: LIMITS.sweepPoints }).optional().describe('How many, with both ends.'),
    step: fields.real().optional().describe('The difference between neighbours; on a logarithmic scale, their ratio.'),
    scale: z.enum(['linear', 'logarithmic']).optional().describe('How a range is spaced; linear by default.'),
  });
}

/** 0.1 + 2 × 0.1 is 0.3 here, so that tables read well. */
function tidy(value: number, size: number): number {
  return [0, Number(value.toPrecision(12))].find((short) => Math.abs(short - value) <= 2e-15 * size) ?? value;
}

function rangeOf({ from, to, count, step, scale }: SweepKeys & { from: number; to: number }): number[] {
  const logarithmic = scale === 'logarithmic';
  if (from === to) throw refusal(['sweep', 'to'], `The sweep starts and ends at ${from}.`, 'Give another end.');
  if (logarithmic && Math.sign(from) !== Math.sign(to)) {
    throw refusal(['sweep', 'scale'], `A logarithmic sweep cannot run from ${from} to ${to}.`, 'Keep it clear of 0.');
  }
  const span = logarithmic ? Math.log(to / from) : to - from;
  if (!Number.isFinite(span)) throw refusal(['sweep', 'to'], 'The range overflows.', 'Give nearer ends.');
  const stride = step === undefined ? span / (count! - 1) : logarithmic ? Math.log(step) : step;
  const steps = count === undefined ? span / stride : count - 1;
  if (!(steps >= 1 - SLACK) || stride === 0) {
    const mend = logarithmic
      ? `Give the ratio of neighbours, between 1 and ${to / from}.`
      : `Give a step between 0 and ${span}. Angles are in radians unless they say deg.`;
    throw refusal(['sweep', 'step'], `Steps of ${step} do not lead from ${from} to ${to}.`, mend);
  }
  const length = Math.floor(steps + SLACK) + 1;
  if (length > LIMITS.sweepPoints) {
    const message = `The sweep has ${length} points; the limit is ${LIMITS.sweepPoints}.`;
    throw refusal(['sweep', 'step'], message, 'Take longer steps, or split the range between runs.');
  }
  return Array.from({ length }, (_, index) => {
    if (index === 0) return from;
    if (index >= steps - SLACK) return to;
    const value = logarithmic ? from * Math.exp(index * stride) : from + index * stride;
    return tidy(value, Math.max(Math.abs(value), logarithmic ? 0 : Math.abs(from)));
  });
}

export function valuesOf(keys: SweepKeys): SweepValue[] {
  const { values, from, to, count, step } = keys;
  if (values) {
    const stray = (['from', 'to', 'count', 'step', 'scale'] as const).find((name) => keys[name] !== undefined);
    if (stray) throw refusal(['sweep', stray], `The sweep has both "values" and "${stray}".`, FORMS);
    return values.map(({ re, im }) => (im === 0 ? re : { re, im }));
  }
  if (from === undefined || to === undefined || (count ?? step) === undefined) {
    throw refusal(['sweep'], 'The sweep does not say all that its values need.', FORMS);
  }
  if (count !== undefined && step !== undefined) {
    throw refusal(['sweep', 'step'], 'The sweep has both "count" and "step".', FORMS);
  }
  return rangeOf({ ...keys, from, to });
}
