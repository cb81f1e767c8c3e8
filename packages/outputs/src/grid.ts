import {
  type Context,
  type Field,
  gatherPoints,
  InputError,
  type Output,
  outputs,
  type Values,
  z,
} from '@huygens/core';
import { boxAround, type Lattice, pointsOf, squareCells, tellingPoints } from './lattice.ts';
import { isFiniteAt, type Posed } from './numbers.ts';
import { Probe, type Reading } from './probe.ts';

const DEFAULT_SIZE = 400;
const MOST_POINTS = 2048 ** 2;

type Flat = readonly (number | null)[];

/** Row after row from `min`, with x running fastest; null where there is no value. */
export type GridValues = Flat | { readonly re: Flat; readonly im: Flat };

/** The entry `grid` of a result. */
export type Grid = {
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly size: readonly number[];
  readonly value: GridValues;
  readonly scattered?: GridValues;
  readonly gradient?: readonly GridValues[];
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
  if (problem.dimension !== 2) refuse('A grid needs a problem in the plane.', 'Ask for points instead.');
  if (!min !== !max) {
    refuse('The grid has only one of min and max.', 'Give both, or neither for a box round the geometry.');
  }
  const box = min && max ? { min, max } : boxAround(problem);
  const flat = box.min.findIndex((low, axis) => !(low < box.max[axis] && Number.isFinite(box.max[axis] - low)));
  if (flat >= 0) {
    const cause = `The grid runs from ${box.min[flat]} to ${box.max[flat]} in ${'xy'[flat]}.`;
    refuse(cause, 'Make each coordinate of max greater than that of min.', 'max');
  }
  const counts = typeof size === 'number' ? squareCells(box, size) : size;
  if (counts[0] * counts[1] > MOST_POINTS) {
    const cause = `A grid of ${counts.join(' × ')} points is above the limit of ${MOST_POINTS} (2048 × 2048).`;
    refuse(cause, 'Lower size, or split the box between runs.', 'size');
  }
  return { ...box, size: counts };
}

function toGrid(lattice: Lattice, { complex, value, scattered, gradient }: Reading): Grid {
  const flatten = (values: Values): GridValues => {
    const part = (numbers?: Float64Array): Flat => {
      const list = new Array<number | null>(values.re.length);
      for (let i = 0; i < list.length; i++) list[i] = isFiniteAt(values, i) ? (numbers?.[i] ?? 0) : null;
      return list;
    };
    return complex ? { re: part(values.re), im: part(values.im) } : part(values.re);
  };
  return {
    ...lattice,
    value: flatten(value),
    ...(scattered && { scattered: flatten(scattered) }),
    ...(gradient && { gradient: gradient.map(flatten) }),
  };
}

/** Evaluates a field on a grid, by default round the geometry, with no estimate of its error. */
export async function sampleGrid(problem: Posed, field: Field, options: GridOptions, context: Context): Promise<Grid> {
  const lattice = latticeFor(problem, options);
  const probe = new Probe('grid', problem, pointsOf(lattice), false);
  return toGrid(lattice, await probe.read(await probe.measure(field, context), context));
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
    measure(field, context) {
      const { whole, sample } = (probes ??= prepare());
      return (sample ?? whole).measure(field, context);
    },
    async report(field, measures, context) {
      const { whole, sample } = (probes ??= prepare());
      const all = sample ? await whole.measure(field, context) : measures;
      return { grid: toGrid(lattice, await whole.read(all, context)) };
    },
  };
}

export const grid = outputs.provide('grid', {
  summary: 'The field on a regular grid, for pictures.',
  options: (fields) =>
    z.strictObject({
      min: fields.vector(2).optional().describe('The lower left point. Without min and max, a box round the geometry.'),
      max: fields.vector(2).optional().describe('The upper right point.'),
      size: z
        .union([fields.integer({ min: 2 }), z.array(fields.integer({ min: 2 })).length(2)])
        .prefault(DEFAULT_SIZE)
        .describe('Points on the longer side, or [along x, along y].'),
    }),
  create: (options, { problem, requested }) =>
    gridOutput(problem, latticeFor(problem, options), requested.gradient === true),
});
