import {
  type Context,
  type Field,
  gatherPoints,
  InputError,
  type Output,
  outputs,
  type Points,
  type Values,
  z,
} from '@huygens/core';
import { axesOf, boxAround, type Lattice, pointsOf, squareCells, tellingPoints } from './lattice.ts';
import { isFiniteAt, nest, type Nested, type Posed } from './numbers.ts';
import { Probe, type Reading } from './probe.ts';

const DEFAULT_SIZE = 400;
const MOST_POINTS = 2048 ** 2;

type Flat = readonly (number | null)[];

/** Row after row from `min`, with x running fastest; null where there is no value. */
export type GridValues = Flat | { readonly re: Flat; readonly im: Flat };

/** The entry `grid` of a result. A vector is a list of its components, and companions stand beside the gradient. */
export type Grid = {
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly size: readonly number[];
  readonly value: Nested<GridValues>;
  readonly scattered?: Nested<GridValues>;
  readonly magnetic?: Nested<GridValues>;
  readonly gradient?: readonly Nested<GridValues>[];
};

export interface GridOptions {
  readonly min?: readonly number[];
  readonly max?: readonly number[];
  readonly size?: number | readonly number[];
}

function latticeFor(problem: Posed, { min, max, size = DEFAULT_SIZE }: GridOptions): Lattice {
  const refuse = (cause: string, mend: string, ...key: string[]): never => {
    throw new InputError(cause, { key, mend });
  };
  if (!min !== !max) {
    refuse('The grid has only one of min and max.', 'Give both, or neither for a box round the geometry.');
  }
  const box = min && max ? { min, max } : boxAround(problem);
  for (const key of ['min', 'max'] as const) {
    if (box[key].length === problem.dimension) continue;
    const cause = `The grid's ${key} has ${box[key].length} coordinates, and the problem has ${problem.dimension} dimensions.`;
    refuse(cause, 'Give a coordinate for each axis.', key);
  }
  const axes = problem.dimension === 2 ? [0, 1] : axesOf(box);
  if (axes.length !== 2) refuse('A grid in 3D is a slice.', 'Let min and max agree in just one coordinate.', 'max');
  const flat =
    axes.find((axis) => !(box.min[axis] < box.max[axis] && Number.isFinite(box.max[axis] - box.min[axis]))) ?? -1;
  if (flat >= 0) {
    const cause = `The grid runs from ${box.min[flat]} to ${box.max[flat]} in ${'xyz'[flat]}.`;
    refuse(cause, 'Make each coordinate of max greater than that of min.', 'max');
  }
  const counts = typeof size === 'number' ? squareCells(box, size) : size;
  if (counts[0] * counts[1] > MOST_POINTS) {
    const cause = `A grid of ${counts.join(' × ')} points is above the limit of ${MOST_POINTS} (2048 × 2048).`;
    refuse(cause, 'Lower size, or split the box between runs.', 'size');
  }
  return { ...box, size: counts };
}

export function flattened({ complex, entries }: Reading): Pick<Grid, 'value' | 'scattered' | 'gradient'> {
  const flatten = (values: Values): GridValues => {
    const part = (numbers?: Float64Array): Flat => {
      const list = new Array<number | null>(values.re.length);
      for (let i = 0; i < list.length; i++) list[i] = isFiniteAt(values, i) ? (numbers?.[i] ?? 0) : null;
      return list;
    };
    return complex ? { re: part(values.re), im: part(values.im) } : part(values.re);
  };
  const members = entries.map(({ name, shape, components }) => [name, nest(shape, (i) => flatten(components[i]))]);
  return Object.fromEntries(members) as Pick<Grid, 'value'>;
}

/** Evaluates a field at any points, with no estimate of its error. */
export async function sampleField(
  problem: Posed,
  field: Field,
  points: Points,
  context: Context,
): Promise<Pick<Grid, 'value' | 'scattered'>> {
  const probe = new Probe('grid', problem, points, false);
  return flattened(await probe.read(await probe.measure(field, context), context));
}

/** Evaluates a field on a grid, by default round the geometry, with no estimate of its error. */
export async function sampleGrid(problem: Posed, field: Field, options: GridOptions, context: Context): Promise<Grid> {
  const lattice = latticeFor(problem, options);
  return { ...lattice, ...(await sampleField(problem, field, pointsOf(lattice), context)) };
}

function gridOutput(problem: Posed, lattice: Lattice, gradient: boolean): Output {
  const prepare = (): { whole: Probe; sample?: Probe } => {
    const points = pointsOf(lattice);
    const regions = problem.layout.locate(points);
    const telling = tellingPoints(lattice, problem.layout, regions);
    const theirRegions = telling?.map((index) => regions[index]);
    return {
      whole: new Probe('grid', problem, points, gradient, regions),
      sample: telling && new Probe('grid', problem, gatherPoints(points, telling), gradient, theirRegions),
    };
  };
  // Not before it is needed: checking a problem allocates nothing large.
  let probes: ReturnType<typeof prepare> | undefined;
  return {
    bounds: lattice,
    gradient,
    measure(field, context) {
      const { whole, sample } = (probes ??= prepare());
      return (sample ?? whole).measure(field, context);
    },
    async report(field, measures, context) {
      const { whole, sample } = (probes ??= prepare());
      const all = sample ? await whole.measure(field, context) : measures;
      return { grid: { ...lattice, ...flattened(await whole.read(all, context)) } };
    },
  };
}

export const grid = outputs.provide('grid', {
  summary: 'The field on a regular grid, for pictures.',
  options: (fields) =>
    z.strictObject({
      min: fields.vector().optional().describe('The lower left point. Without min and max, a box round the geometry.'),
      max: fields
        .vector()
        .optional()
        .describe('The upper right point. In 3D the grid is a slice: it agrees with min in one coordinate.'),
      size: z
        .union([fields.integer({ min: 2 }), z.array(fields.integer({ min: 2 })).length(2)])
        .prefault(DEFAULT_SIZE)
        .describe('Points on the longer side, or [along x, along y].'),
    }),
  create: (options, { problem, requested }) =>
    gridOutput(problem, latticeFor(problem, options), requested.gradient === true),
});
