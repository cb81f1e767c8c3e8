import { expect, test } from 'vitest';
import {
  check,
  definePlugin,
  type Discretization,
  discretizations,
  InputError,
  type Plan,
  type Priority,
  type Result,
  solve,
} from '../src/index.ts';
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

/** A plan whose approximations swing by `error`, and that warns with its name. */
function swinging(name: string, error: number, alternative?: Plan): Plan {
  const method = { solver: { type: name } };
  const start: Plan['start'] = (context) => {
    let round = 0;
    context.warn(name);
    return {
      async next() {
        const re = Float64Array.of(1 + error * (round++ % 2));
        const field = { incidentSize: 0, probe: async () => ({ re }), sample: async () => ({ value: { re } }) };
        return { field, method, unknowns: 1, confirms: true };
      },
    };
  };
  return { method, unknowns: 1, seconds: 1, bytes: 0, fixed: false, start, alternative: () => alternative };
}

function solveBy(all: Record<string, Discretization>): Promise<Result> {
  const contributes = Object.entries(all).map(([name, made]) =>
    discretizations.provide(name, { summary: 'A stand-in.', create: () => made }),
  );
  const overrides = { outputs: {}, method: {}, tolerance: 1e-6 };
  return solve(FILE, { plugins: [toyPlugin, definePlugin({ name: 'planner', contributes })], overrides, threads: 1 });
}

test.each([
  [[1e-9, 0, 0], 'a', true],
  [[1e-2, 1e-1, 1e-9], 'c', true],
  [[1e-2, 1e-3, 1e-1], 'b', false],
])(
  'alternatives with the errors %j are tried in turn, and only the best one warns',
  async (errors, best, converged) => {
    const plan = swinging('a', errors[0], swinging('b', errors[1], swinging('c', errors[2])));
    const result = await solveBy({ only: { plan: () => plan } });
    expect(result).toMatchObject({ converged, method: { solver: { type: best } } });
    expect(result.warnings).toEqual(converged ? [best] : [best, expect.stringContaining('is not met')]);
  },
);

test('priority goes before cost, and a refusal passes the problem on', async () => {
  const costing = (seconds: number, priority?: Priority): Discretization => ({
    priority: priority && (() => priority),
    plan: () => ({ ...swinging('any', 0), seconds }),
  });
  const chosen = async (all: Record<string, Discretization>): Promise<string> =>
    (await solveBy(all)).method.discretization.type;
  const refusing: Discretization = { priority: () => 'first', plan: () => ({ refused: 'it cannot' }) };
  const others = { spare: costing(1, 'reserve'), slow: costing(3), fast: costing(2) };
  expect(await chosen({ ...others, keen: costing(9, 'first') })).toBe('keen');
  expect(await chosen({ ...others, refusing })).toBe('fast');
  expect(await chosen({ refusing, spare: others.spare })).toBe('spare');
});
