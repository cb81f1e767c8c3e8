import { expect, test } from 'vitest';
import { check, definePlugin, discretizations, InputError, solve } from '../src/index.ts';
import { CLEAN } from './problem-samples.ts';
import { refusalOf, toyPlugin } from './reader-fixtures.ts';

const FILE = { file: 'disc.yaml', content: CLEAN };

function planning(plan: () => never): ReturnType<typeof definePlugin> {
  return definePlugin({
    name: 'planner',
    contributes: [discretizations.provide('only', { summary: 'Never plans.', create: () => ({ plan }) })],
  });
}

test.each([solve, check])("the pipeline's refusals get their file and line", async (run) => {
  const planner = planning(() => {
    throw new InputError('Too fine.', { mend: 'Loosen it.', key: ['tolerance'] });
  });
  const error = await refusalOf(run(FILE, { plugins: [toyPlugin, planner], threads: 1 }));
  expect(error).toMatchObject({ message: 'Too fine.', file: 'disc.yaml', line: 12 });
});

test("a caller's reason for cancelling is not blamed on the plugin that it passes through", async () => {
  const controller = new AbortController();
  const reason = new Error('Closed.');
  const planner = planning(() => {
    controller.abort(reason);
    throw reason;
  });
  const options = { plugins: [toyPlugin], overrides: { plugins: [planner] }, threads: 1 };
  await expect(solve(FILE, { ...options, signal: controller.signal })).rejects.toBe(reason);
  await expect(solve(FILE, options)).rejects.toMatchObject({ name: 'PluginError', plugin: 'planner' });
});
