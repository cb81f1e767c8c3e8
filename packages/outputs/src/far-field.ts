import { InputError, type Json, outputs, pointsFrom, z } from '@huygens/core';
import { nest, reported, warnIfNotFinite } from './numbers.ts';
import { powerIn, radiationOf } from './radiation.ts';

const DEFAULT_COUNT = 360;
const MOST_DIRECTIONS = 1_000_000;

interface Bearing {
  readonly direction: readonly number[];
  readonly angle?: number;
}

function atAngle(angle: number, [from, toward]: string, dimension: number): Bearing {
  const part = (axis: string): number => (axis === from ? Math.cos(angle) : axis === toward ? Math.sin(angle) : 0);
  return { direction: [...'xyz'].slice(0, dimension).map(part), angle };
}

function alongVector(vector: readonly number[], index: number, dimension: number): Bearing {
  const length = Math.hypot(...vector);
  if (vector.length !== dimension || length === 0) {
    throw new InputError(`[${vector.join(', ')}] is not a direction in ${dimension} dimensions.`, {
      key: ['directions', index],
      mend: `Give ${dimension} components that are not all zero.`,
    });
  }
  const direction = vector.map((component) => component / length);
  return dimension === 2 ? { direction, angle: Math.atan2(vector[1], vector[0]) } : { direction };
}

export const farField = outputs.provide('farField', {
  summary: 'The pattern of the scattered wave far away, with its cross-section.',
  options: (fields) =>
    z.strictObject({
      angles: z
        .array(fields.real())
        .min(1)
        .max(MOST_DIRECTIONS)
        .optional()
        .describe('From the x axis toward y, or as `plane` says.'),
      directions: z.array(fields.vector()).min(1).max(MOST_DIRECTIONS).optional().describe('Vectors of any length.'),
      count: fields
        .integer({ min: 1, max: MOST_DIRECTIONS })
        .optional()
        .describe(`Equally spaced angles from 0; ${DEFAULT_COUNT} if no key is given.`),
      plane: z
        .enum(['xy', 'xz', 'yx', 'yz', 'zx', 'zy'])
        .optional()
        .describe('In 3D, where the angles lie: from the first axis toward the second. xy if left out.'),
    }),
  create({ angles, directions, count, plane }, { problem }) {
    const { dimension, equation } = problem;
    const { amplitude, fullAngle, measure } = radiationOf(problem, 'farField');
    if ([angles, directions, count].filter((option) => option !== undefined).length > 1) {
      throw new InputError('The directions are given in more than one way.', {
        mend: 'Keep one of angles, directions and count.',
      });
    }
    if (plane && (directions || dimension === 2)) {
      throw new InputError('A plane is for angles or a count, in 3D.', { key: ['plane'], mend: 'Remove plane.' });
    }
    const length = count ?? DEFAULT_COUNT;
    const bearings =
      directions?.map((vector, index) => alongVector(vector, index, dimension)) ??
      (angles ?? Array.from({ length }, (_, i) => (2 * Math.PI * i) / length)).map((a) =>
        atAngle(a, plane ?? 'xy', dimension),
      );
    const axes = pointsFrom(bearings.map(({ direction }) => direction)).position;

    const shape = equation.vector ? [dimension] : [];

    return {
      measure: async (field, context) => [await measure(field, axes, context)],
      report(_field, [{ values }], context) {
        warnIfNotFinite('farField', values, context);
        const row = (bearing: Bearing, index: number): Json => {
          const crossSection = fullAngle * powerIn(values, index, bearings.length, amplitude);
          return {
            ...bearing,
            value: nest(shape, (component) => reported(values, component * bearings.length + index, true)),
            ...(amplitude > 0 && { crossSection: Number.isFinite(crossSection) ? crossSection : null }),
          };
        };
        return Promise.resolve({ farField: bearings.map(row) });
      },
    };
  },
});
