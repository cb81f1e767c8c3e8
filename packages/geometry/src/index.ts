import { definePlugin, type Plugin } from '@huygens/core';
import { planar } from './layout/planar.ts';
import { circle, ellipse } from './shapes/ellipses.ts';
import { arc, curve } from './shapes/formulas.ts';
import { path } from './shapes/path.ts';
import { points } from './shapes/points.ts';
import { polygon, rectangle } from './shapes/polygons.ts';

export const geometryPlugin: Plugin = definePlugin({
  name: 'geometry',
  contributes: [circle, ellipse, curve, polygon, rectangle, path, arc, points, planar],
});

export default geometryPlugin;

export type {} from './choices.ts';
