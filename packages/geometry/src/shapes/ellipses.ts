import { type Curve, shapes, z } from '@huygens/core';
import { ellipseEdge } from '../edges/ellipse.ts';
import { placed, placementOptions, pointOf } from './placement.ts';

function ellipseCurve(centre: readonly number[], a: number, b: number): Curve {
  return { edges: [ellipseEdge(pointOf(centre), a, b)], closed: true, periodic: true };
}

export const circle = shapes.provide('circle', {
  summary: 'A circle.',
  options: (fields) =>
    z.strictObject({
      center: fields.vector(2).prefault([0, 0]).describe('Its centre.'),
      radius: fields.real({ above: 0 }).prefault(1).describe('Its radius.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(ellipseCurve(options.center, options.radius, options.radius), options),
});

export const ellipse = shapes.provide('ellipse', {
  summary: 'An ellipse with its axes along x and y.',
  options: (fields) =>
    z.strictObject({
      center: fields.vector(2).prefault([0, 0]).describe('Its centre.'),
      axes: fields
        .vector(2)
        .refine((axes) => axes.every((axis) => axis > 0), 'Both semi-axes must be above 0.')
        .describe('Its semi-axes, along x and along y.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(ellipseCurve(options.center, options.axes[0], options.axes[1]), options),
});
