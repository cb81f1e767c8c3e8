import { expect, test } from 'vitest';
import { holds } from '../validation/experiment.ts';
import { experiments } from '../validation/experiments/index.ts';
import { knownMiss } from '../validation/known-misses.ts';

let checked = 0;

test.each(experiments)('$title: the quick rows keep their margins', async (experiment) => {
  const rows = await experiment.run(true);
  checked += rows.filter(({ margin }) => margin).length;
  expect(rows.filter((row) => !holds(row) && !knownMiss(experiment, row))).toEqual([]);
});

test('the quick rows are many', () => expect(checked).toBeGreaterThan(experiments.length));
