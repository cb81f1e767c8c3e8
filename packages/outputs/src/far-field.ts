import {
  diameterOf,
  InputError,
  isRefusal,
  type Json,
  type Kernel,
  mediumAtInfinity,
  outputs,
  pointsFrom,
  z,
} from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import { type Posed, reported, warnIfNotFinite } from './numbers.ts';

const DEFAULT_COUNT = 360;
const MOST_DIRECTIONS = 1_000_000;

interface Bearing {
  readonly direction: readonly number[];
  readonly angle?: number;
}

function radiatingKernel({ layout, dimension }: Posed): Kernel {
  const [{ bounded, equation }] = layout.regions;
  if (bounded) {
    throw new InputError('There is no far field, since the domain is bounded.', {
      mend: 'Remove farField, or remove domain to solve in all space.',
    });
  }
  const medium = mediumAtInfinity(layout);
  if (!medium) {
    throw new InputError('There is no far field, since the medium far away differs between directions.', {
      mend: 'Remove farField, and ask for points instead.',
    });
  }
  const kernel = medium.kernel(dimension);
  if (!isRefusal(kernel) && kernel.farField) return kernel;
  throw new InputError(`There is no far field, since the equation ${equation.type} radiates no waves.`, {
    mend: 'Remove farField, and ask for distant points instead.',
  });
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
    const { dimension, incident, layout } = problem;
    const kernel = radiatingKernel(problem);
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

    // A unit field on a small body radiates as H₀ does, which is 1/√(kr) far away.
    const diameter = diameterOf(layout.bounds);
    const k = magnitude(kernel.wavenumber);
    const unit = dimension === 2 ? Math.sqrt(k > 0 ? Math.max(diameter, 1 / k) : diameter) : diameter;
    const amplitude = incident.length === 1 ? magnitude(incident[0].amplitude ?? 0) : 0;
    const fullAngle = dimension === 2 ? 2 * Math.PI : 4 * Math.PI;

    return {
      async measure(field, context) {
        if (field.farField) return [{ name: 'farField', values: await field.farField(axes, context), unit }];
        throw new InputError('This discretization gives no far field.', {
          key: ['outputs', 'farField'],
          mend: 'Remove farField, or choose another discretization.',
        });
      },
      report(_field, [{ values }], context) {
        warnIfNotFinite('farField', values, context);
        const row = (bearing: Bearing, index: number): Json => {
          const crossSection = fullAngle * (Math.hypot(values.re[index], values.im?.[index] ?? 0) / amplitude) ** 2;
          return {
            ...bearing,
            value: reported(values, index, true),
            ...(amplitude > 0 && { crossSection: Number.isFinite(crossSection) ? crossSection : null }),
          };
        };
        return Promise.resolve({ farField: bearings.map(row) });
      },
    };
  },
});
