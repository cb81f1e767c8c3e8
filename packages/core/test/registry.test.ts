import { describe, expect, test } from 'vitest';
import {
  createRegistry,
  definePlugin,
  defineSlot,
  describeRegistry,
  InputError,
  jsonSchema,
  type Plugin,
  readChoice,
  shapes,
  solvers,
  z,
} from '../src/index.ts';
import { optionsOf, read, refusalOf, toyPlugin } from './reader-fixtures.ts';

const PROBLEM = { equation: 'laplace', bodies: [{ shape: 'circle', boundary: 'dirichlet' }] };

interface Smoother {
  smooth(fault?: Error): Promise<{ again(): number }>;
}
const smoothers = defineSlot<Smoother>('smoother', { summary: 'Smooths.', method: true });

class Jacobi implements Smoother {
  #sweeps = 2;

  smooth(fault?: Error): Promise<{ again(): number }> {
    if (fault) return Promise.reject(fault);
    const again = (): number => {
      if (this.#sweeps === 0) throw new Error('No sweeps left.');
      return this.#sweeps--;
    };
    return Promise.resolve({ again });
  }
}

const extra = definePlugin({
  name: 'extra',
  contributes: [smoothers.provide('jacobi', { summary: 'Damped.', create: () => new Jacobi() })],
});

describe('the registry', () => {
  test('offers the choices that need no options, with their defaults', () => {
    const choices = createRegistry([toyPlugin]).defaults(solvers);
    expect(choices.map(({ type, settings }) => ({ type, ...settings }))).toEqual([
      { type: 'lu' },
      { type: 'gmres', restart: 50, side: 'right', preconditioner: { type: 'none' } },
    ]);
  });

  test('shares nothing with another, and takes a slot by its name', () => {
    const twin = defineSlot('smoother', { summary: 'From another copy of the package.' });
    expect(createRegistry([extra, extra]).defaults(twin)).toHaveLength(1);
    expect(createRegistry([toyPlugin]).defaults(twin)).toEqual([]);
  });

  test.each<[string, unknown, RegExp]>([
    ['a clash', { ...extra, name: 'rival' }, /"extra" and "rival" both register the smoother "jacobi"/],
    ['another API', { name: 'old', apiVersion: 0, contributes: [] }, /"old" is written for version 0/],
    ['no plugin', undefined, /Entry 1 .* not a Huygens plugin/],
    ['a stray contribution', { name: 'odd', apiVersion: 1, contributes: [{}] }, /"odd" has something/],
  ])('refuses %s', async (_, plugin, cause) => {
    expect((await refusalOf(() => createRegistry([extra, plugin as Plugin]))).message).toMatch(cause);
  });

  test('reads whatever zod can say', async () => {
    const slot = defineSlot<unknown>('thing', { summary: '' });
    const provided = slot.provide('a', {
      summary: '',
      options: (fields) =>
        z.strictObject({
          pair: z.tuple([fields.real(), z.string()]),
          named: z.record(
            z.string(),
            fields.real().transform((value) => 2 * value),
          ),
          listed: z.preprocess((value) => [value].flat(), z.array(fields.real())),
          kind: z.discriminatedUnion('is', [
            z.strictObject({ is: z.literal('one') }),
            z.strictObject({ is: z.literal('two'), n: z.int().min(2) }),
          ]),
          both: z.intersection(z.object({ a: fields.real() }), z.object({ b: z.number() })),
        }),
      create: (options) => options,
    });
    const registry = createRegistry([definePlugin({ name: 'p', contributes: [provided] })]);
    const input = {
      type: 'a',
      pair: ['1 + 1', 5],
      named: { p: 'q' },
      listed: '4',
      kind: { is: 'Two', n: '3' },
      both: { a: '2^3', b: 1 },
    };
    const choice = await readChoice(registry, slot, input, { parameters: { q: 3 } });
    expect(choice.create()).toEqual({
      pair: [2, '5'],
      named: { p: 6 },
      listed: [4],
      kind: { is: 'two', n: 3 },
      both: { a: 8, b: 1 },
    });
    expect(choice.settings.named).toEqual({ p: 3 });
    const error = await refusalOf(readChoice(registry, slot, { ...input, named: {}, kind: { is: 'two', n: 1 } }));
    expect(error).toMatchObject({ key: ['thing', 'kind', 'n'], mend: 'Give it at least 2.' });
  });
});

describe("a problem's plugins", () => {
  const withModule = (loadPlugin?: () => unknown): ReturnType<typeof read> =>
    read(
      {
        file: 'a.json',
        content: JSON.stringify({ ...PROBLEM, plugins: ['./extra.js'], method: { smoother: 'jacobi' } }),
      },
      { host: { loadPlugin } },
    );

  test.each([{ default: extra }, { default: { default: extra } }, { extra, other: 1 }])(
    'may open a slot of their own',
    async (module) => {
      expect((await withModule(() => module)).problem.method.smoother?.type).toBe('jacobi');
    },
  );

  test.each<[(() => unknown) | undefined, RegExp, RegExp]>([
    [undefined, /"\.\/extra\.js".* not allowed/, /runs code/],
    [
      () => Promise.reject(Object.assign(new Error('Not found'), { code: 'ERR_MODULE_NOT_FOUND' })),
      /"\.\/extra\.js" cannot be loaded/,
      /Install/,
    ],
    [() => ({ default: 3 }), /"\.\/extra\.js" exports is not a Huygens plugin/, /definePlugin/],
    [() => ({ ...toyPlugin, name: 'copy' }), /"toy" and "copy"/, /Rename/],
  ])('are named when they cannot be used', async (load, cause, mend) => {
    const error = await refusalOf(withModule(load));
    expect(error).toMatchObject({ file: 'a.json', line: 1, key: ['plugins', 0] });
    expect(error.message).toMatch(cause);
    expect(error.mend).toMatch(mend);
  });

  const fail = (): never => {
    throw new TypeError('Oops.');
  };
  test.each([
    { summary: '', options: fail, create: fail },
    { summary: '', options: () => z.strictObject({}).transform(fail), create: fail },
    { summary: '', create: fail },
  ])('are named when a provider throws', async (provider) => {
    const plugin = definePlugin({ name: 'faulty', contributes: [shapes.provide('star', provider)] });
    await expect(
      read({ ...PROBLEM, plugins: [plugin], bodies: [{ shape: 'star', boundary: 'dirichlet' }] }),
    ).rejects.toMatchObject({
      name: 'PluginError',
      plugin: 'faulty',
      message: expect.stringMatching(/"faulty" failed in .*shape "star": Oops/),
      cause: expect.any(TypeError),
    });
  });

  test('are named when what they made throws, unless it refuses or is cancelled', async () => {
    const { registry } = await withModule(() => extra);
    const smoother = registry.defaults(smoothers)[0].create();
    expect(smoother).toBeInstanceOf(Jacobi);
    await expect(smoother.smooth(new Error('Oops.'))).rejects.toThrow(
      /"extra" failed in the smoother "jacobi", in smooth\(\): Oops/,
    );
    const result = await smoother.smooth();
    expect([result.again(), result.again()]).toEqual([2, 1]);
    expect(() => result.again()).toThrow(/"extra" failed .* again\(\): No sweeps left/);
    for (const passing of [new InputError('No.', { mend: 'Yes.' }), AbortSignal.abort().reason as Error]) {
      await expect(smoother.smooth(passing)).rejects.toBe(passing);
    }
  });

  test('leave the stock products as they are', async () => {
    expect(optionsOf((await read({ ...PROBLEM, plugins: [extra] })).problem.bodies[0].shape)).toEqual({
      center: [0, 0],
      radius: 1,
    });
  });
});

describe('descriptions', () => {
  const registry = createRegistry([toyPlugin, extra]);

  test('list every slot, name and option', () => {
    const slots = describeRegistry(registry);
    expect(slots.at(-1)).toMatchObject({
      name: 'smoother',
      method: true,
      choices: [{ name: 'jacobi', plugin: 'extra' }],
    });
    expect(slots.find(({ name }) => name === 'shape')?.choices[0].options).toEqual([
      { name: 'center', type: 'a list of 2 numbers', required: false, default: [0, 0], description: 'Its centre.' },
      { name: 'radius', type: 'a number above 0', required: false, default: 1, description: 'Its radius.' },
    ]);
  });

  // Zod can also turn a JSON Schema into a validator, which knows nothing of the reader.
  const validator = z.fromJSONSchema(jsonSchema(registry) as never);
  test.each<[object, boolean]>([
    [{}, true],
    [{ equation: { type: 'helmholtz', k: '2 pi' }, tolerance: 1e-8, incident: ['plane-wave'] }, true],
    [{ equation: { type: 'helmholtz', k: { re: 1, im: 2 } }, bodies: [{ shape: 'circle', material: { k: 2 } }] }, true],
    [
      { method: { smoother: 'jacobi', solver: { type: 'gmres', preconditioner: { type: 'twice', inner: 'none' } } } },
      true,
    ],
    [{ outputs: { points: [[1, 'pi']], gradient: true } }, true],
    [{ equation: 'helmholtz' }, false],
    [{ tolerence: 1e-8 }, false],
    [{ tolerance: 2 }, false],
    [{ method: { solver: { type: 'gmres', restart: 0 } } }, false],
    [{ method: { solver: { type: 'gmres', preconditioner: 'lu' } } }, false],
    [{ method: { solver: { type: 'needy', shifts: [] } } }, false],
    [{ outputs: { points: [[1]] } }, false],
  ])('the JSON Schema and the reader agree on %j', async (change, valid) => {
    const problem = { ...PROBLEM, ...change };
    expect(validator.safeParse(problem).success).toBe(valid);
    expect(
      await read(problem, { plugins: [toyPlugin, extra] }).then(
        () => true,
        () => false,
      ),
    ).toBe(valid);
  });
});
