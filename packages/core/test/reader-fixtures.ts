// A small stand-in for the stock plugins, whose products simply hold their options.
import { expect } from 'vitest';
import {
  conditions,
  constantData,
  definePlugin,
  type Edge,
  type Equation,
  equations,
  incidentFields,
  InputError,
  isInputError,
  type Layout,
  layouts,
  materials,
  outputs,
  preconditioners,
  type ProblemSource,
  type ReadOptions,
  readProblem,
  type Shape,
  shapes,
  solvers,
  z,
} from '../src/index.ts';

export const SEEDED = { seed: 20260117, numRuns: 300 };

/** The options that a product of `toyPlugin` was made from. */
export function optionsOf(product: unknown): Record<string, unknown> {
  return (product as { options: Record<string, unknown> }).options;
}

function holding<Product>(options: unknown, members: object = {}): Product {
  return { options, ...members } as Product;
}

function planar(options: unknown, names: (string | undefined)[] = [undefined]): Shape {
  return holding(options, { dimension: 2, curve: { edges: names.map((name) => ({ name }) as Edge) } });
}

export const toyPlugin = definePlugin({
  name: 'toy',
  contributes: [
    equations.provide('helmholtz', {
      summary: 'Waves.',
      options: (fields) => z.strictObject({ k: fields.complex().describe('The wavenumber.') }),
      create: (options) => holding(options, { type: 'helmholtz' }),
    }),
    equations.provide('laplace', {
      summary: 'Potentials.',
      create: (options) => holding(options, { type: 'laplace' }),
    }),
    materials.provide('helmholtz', {
      summary: 'Another wavenumber.',
      options: (fields) => z.strictObject({ k: fields.complex() }),
      create: (options, { background }) => holding<Equation>(options, { background }),
    }),
    shapes.provide('circle', {
      summary: 'A circle.',
      options: (fields) =>
        z.strictObject({
          center: fields.vector(2).prefault([0, 0]).describe('Its centre.'),
          radius: fields.real({ above: 0 }).prefault(1).describe('Its radius.'),
        }),
      create(options) {
        if (options.radius === 13) throw new InputError('Unlucky.', { mend: 'Add one.', key: ['radius'] });
        if (options.radius === 14) throw new InputError('Still unlucky.', { mend: 'Add one more.' });
        return planar(options);
      },
    }),
    shapes.provide('curve', {
      summary: 'A curve.',
      options: (fields) => z.strictObject({ x: fields.parametric(), y: fields.parametric() }),
      create: (options) => planar(options),
    }),
    shapes.provide('lens', { summary: 'Two sides.', create: (options) => planar(options, ['left', 'right']) }),
    shapes.provide('sphere', { summary: 'A sphere.', create: () => ({ dimension: 3 }) }),
    layouts.provide('picky', {
      summary: 'Refuses.',
      create: () => ({ build: () => ({ refused: 'it likes nothing' }) }),
    }),
    layouts.provide('nested', {
      summary: 'Gives every obstacle a wall in the background, and one in the first penetrable body.',
      create: () => ({
        build({ equation, bodies }) {
          const around = bodies.find(({ material }) => material);
          return holding<Layout>(undefined, {
            bounds: { min: [-1, -1], max: [1, 1] },
            regions: [{ equation }, { equation: around?.material, part: around }],
            loops: bodies.map((part) => ({ part })),
            walls: bodies.flatMap(({ boundary }, loop) =>
              (around ? [0, 1] : [0]).map((outside) => ({ loop, condition: boundary, outside })),
            ),
          });
        },
      }),
    }),
    conditions.provide('dirichlet', {
      summary: 'u = value.',
      options: (fields) => z.strictObject({ value: fields.data().prefault(0) }),
      create: (options, setting) => holding(options, { setting, data: options.value }),
    }),
    conditions.provide('sound-soft', {
      summary: 'u = 0.',
      create: (options, setting) => holding(options, { setting, data: constantData(0) }),
    }),
    incidentFields.provide('plane-wave', {
      summary: 'A plane wave.',
      options: (fields) => z.strictObject({ angle: fields.real().prefault(0) }),
      create: (options, setting) => holding(options, setting),
    }),
    solvers.provide('lu', { summary: 'Direct.', create: (options) => holding(options) }),
    solvers.provide('gmres', {
      summary: 'Iterative.',
      options: (fields) =>
        z
          .strictObject({
            tolerance: fields.real({ above: 0, below: 1 }).optional(),
            restart: fields.integer({ min: 1 }).prefault(50),
            side: z.enum(['left', 'right']).default('right'),
            preconditioner: fields.choice(preconditioners).prefault('none'),
          })
          .refine(({ restart }) => restart !== 7, {
            message: 'Not seven.',
            path: ['restart'],
            params: { mend: 'Try 8.' },
          }),
      create(options) {
        if (options.tolerance === 0.5) throw new InputError('Too loose.', { mend: 'Tighten it.', key: ['tolerance'] });
        return holding(options);
      },
    }),
    solvers.provide('needy', {
      summary: 'Has no default.',
      options: (fields) => z.strictObject({ shifts: z.array(fields.complex()).min(1) }),
      create: (options) => holding(options),
    }),
    preconditioners.provide('none', { summary: 'Nothing.', create: (options) => holding(options) }),
    preconditioners.provide('twice', {
      summary: 'Another one, twice.',
      options: (fields) => z.strictObject({ inner: fields.choice(preconditioners).prefault('none') }),
      create: (options) => holding(options),
    }),
    outputs.provide('points', {
      summary: 'Values.',
      options: (fields) => z.union([z.array(fields.vector()), z.strictObject({ file: fields.table() })]),
      create: (options, setting) => holding(options, setting),
    }),
    outputs.provide('farField', {
      summary: 'The pattern.',
      options: (fields) => z.strictObject({ count: fields.integer({ min: 1, max: 1000 }) }),
      create: (options) => holding(options),
    }),
    outputs.provide('gradient', { summary: 'Gradients too.', options: () => z.boolean(), create: () => undefined }),
  ],
});

export function read(source: unknown, options: ReadOptions = {}): ReturnType<typeof readProblem> {
  return readProblem(source as ProblemSource, { plugins: [toyPlugin], ...options });
}

/** The InputError that the work ends with. */
export async function refusalOf(work: Promise<unknown> | (() => unknown)): Promise<InputError> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (isInputError(error)) return error;
    throw error;
  }
  return expect.unreachable('It was not refused.');
}

/** For property tests: the work may succeed or be refused in plain words, but do nothing else. */
export async function succeedsOrRefuses(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!isInputError(error)) throw error;
    expect(error.message).not.toMatch(/^no message|^Invalid input|\[object /);
    expect(error.mend).toMatch(/\w/);
  }
}
