import { InputError, pointsFrom, type Shape, shapes, z } from '@huygens/core';
import { cubeCharts, partsOf, widthFor } from '../surfaces/exact-charts.ts';
import { exactSolid, type Model, upright } from '../surfaces/exact.ts';
import type { SolidShape } from '../surfaces/skin.ts';
import { motionOf, motionOptions, moved, unit } from './motion.ts';

/** The low and the high side along each axis. */
export const BOX_SIDES = [
  ['left', 'right'],
  ['front', 'back'],
  ['bottom', 'top'],
] as const;

const CUBE: Model = {
  name: 'cube',
  sides: BOX_SIDES.flat().map((name) => [name]),
  charts: (stretches) => cubeCharts(stretches.map((length) => partsOf(length, widthFor(stretches)))),
  height: (x, y, z) => Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) - 1,
  support: (x, y, z) => Math.abs(x) + Math.abs(y) + Math.abs(z),
};

export interface BoxShape extends SolidShape {
  readonly kind: 'box';
  /** Where `min` and `max` have been placed. */
  readonly corners: readonly (readonly number[])[];
  /** Where its own x, y and z point. */
  readonly axes: readonly (readonly number[])[];
}

export function isBox(shape: Shape): shape is BoxShape {
  return 'kind' in shape && shape.kind === 'box';
}

export const box = shapes.provide('box', {
  summary: 'A box, with the sides left and right (x), front and back (y), bottom and top (z).',
  options: (fields) =>
    z.strictObject({
      min: fields.vector(3).describe('The corner with the least coordinates.'),
      max: fields.vector(3).describe('The opposite corner.'),
      ...motionOptions(fields),
    }),
  create(options): BoxShape {
    const { min, max } = options;
    if (!min.every((low, axis) => low < max[axis])) {
      throw new InputError(`The box's max, [${max.join(', ')}], is not above its min, [${min.join(', ')}].`, {
        key: ['max'],
        mend: 'Give the least x, y and z as `min`, and the greatest as `max`.',
      });
    }
    const motion = motionOf({ ...options, scale: options.scale ?? 1 }, 3)!;
    const position = moved(motion, pointsFrom([min, max]).position);
    const [halves, centre] = [-1, 1].map((sign) => max.map((high, axis) => (high + sign * min[axis]) / 2));
    return {
      ...exactSolid('box', CUBE, upright(halves, centre), options),
      kind: 'box',
      corners: [0, 1].map((i) => position.map((axis) => axis[i])),
      axes: motion.images.map(unit),
    };
  },
});
