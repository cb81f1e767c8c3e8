import { expect, test } from 'vitest';
import { holds } from '../validation/experiment.ts';
import { experiments } from '../validation/experiments/index.ts';
import { knownMiss } from '../validation/known-misses.ts';

test.each(experiments)('$title: the quick rows keep their margins', async (experiment) => {
  const rows = await experiment.run(true);
  expect(rows.filter(({ margin }) => margin).length).toBeGreaterThan(0);
  expect(rows.filter((row) => !holds(row) && !knownMiss(experiment, row))).toEqual([]);
});
