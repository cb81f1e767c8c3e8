import { type Fields, InputError, shapes, z } from '@huygens/core';
import { difference, lengthOf, type Vector } from '../surfaces/chart.ts';
import { partsOf, sphereCharts, torusCharts, tubeCharts, widthFor } from '../surfaces/exact-charts.ts';
import { exactSolid, type Model, upright } from '../surfaces/exact.ts';
import { norm } from '../precision.ts';
import { cross, type Motion, motionOptions, unit } from './motion.ts';

const BALL: Model = {
  name: 'ball',
  sides: [[]],
  charts: (stretches) => [sphereCharts(stretches.map((length) => partsOf(length, widthFor(stretches))))],
  height: (x, y, z) => Math.sqrt(x * x + y * y + z * z) - 1,
  support: Math.hypot,
};

export const CYLINDER: Model = {
  name: 'cylinder',
  sides: [['bottom'], ['top'], ['mantle']],
  charts: ([x, y, z]) => tubeCharts(partsOf(2 * z, (Math.PI / 4) * (x + y)), () => [1, 0]),
  height: (x, y, z) => Math.max(norm(x, y), Math.abs(z)) - 1,
  support: (x, y, z) => norm(x, y) + Math.abs(z),
  radius: () => 1,
};

export const sphere = shapes.provide('sphere', {
  summary: 'A sphere.',
  options: (fields) =>
    z.strictObject({
      center: fields.vector(3).prefault([0, 0, 0]).describe('Its centre.'),
      radius: fields.real({ above: 0 }).prefault(1).describe('Its radius.'),
      ...motionOptions(fields),
    }),
  create: ({ center, radius, ...motion }) =>
    exactSolid('sphere', BALL, upright([radius, radius, radius], center), motion),
});

export const ellipsoid = shapes.provide('ellipsoid', {
  summary: 'An ellipsoid with its axes along x, y and z.',
  options: (fields) =>
    z.strictObject({
      center: fields.vector(3).prefault([0, 0, 0]).describe('Its centre.'),
      axes: fields
        .vector(3)
        .refine((axes) => axes.every((axis) => axis > 0), 'All three semi-axes must be above 0.')
        .describe('Its semi-axes, along x, y and z.'),
      ...motionOptions(fields),
    }),
  create: ({ center, axes, ...motion }) => exactSolid('ellipsoid', BALL, upright(axes, center), motion),
});

export function endOptions(fields: Fields): Record<'from' | 'to', z.ZodType<number[]>> {
  return {
    from: fields.vector(3).describe('The centre of one end.'),
    to: fields.vector(3).describe('The centre of the other.'),
  };
}

/** Takes the model's z axis to that of a cylinder. */
export function alongAxis(from: Vector, to: Vector, radius: number): Motion {
  const half = difference(to, from).map((length) => length / 2);
  if (lengthOf(half) === 0)
    throw new InputError('The cylinder ends where it starts.', { key: ['to'], mend: 'Move `to` away from `from`.' });
  const axis = unit(half);
  const second = unit(cross(axis, Math.abs(axis[0]) < 0.8 ? [1, 0, 0] : [0, 1, 0]));
  const across = [cross(second, axis), second].map((own) => own.map((value) => radius * value));
  return { images: [...across, half], shift: from.map((at, k) => at + half[k]) };
}

export const cylinder = shapes.provide('cylinder', {
  summary: 'A cylinder with flat ends. Its sides are bottom (at `from`), top (at `to`) and mantle.',
  options: (fields) =>
    z.strictObject({
      ...endOptions(fields),
      radius: fields.real({ above: 0 }).describe('Its radius.'),
      ...motionOptions(fields),
    }),
  create: ({ from, to, radius, ...motion }) => exactSolid('cylinder', CYLINDER, alongAxis(from, to, radius), motion),
});

export const torus = shapes.provide('torus', {
  summary: 'A torus about the z axis.',
  options: (fields) =>
    z.strictObject({
      center: fields.vector(3).prefault([0, 0, 0]).describe('Its centre.'),
      radii: fields
        .vector(2)
        .refine(
          ([ring, tube]) => tube > 0 && ring > tube,
          'The second radius, of the tube, must lie between 0 and the first.',
        )
        .describe("The distance from the centre to the middle of the tube, and the tube's radius."),
      ...motionOptions(fields),
    }),
  create({ center, radii: [ring, thickness], ...motion }) {
    const tube = thickness / ring;
    const model: Model = {
      sides: [[]],
      charts: () => [torusCharts(tube)],
      height: (x, y, z) => norm(norm(x, y) - 1, z) - tube,
      support: (x, y, z) => norm(x, y) + tube * Math.hypot(x, y, z),
    };
    return exactSolid('torus', model, upright([ring, ring, ring], center), motion);
  },
});
