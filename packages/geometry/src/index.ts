import { definePlugin, type Plugin } from '@huygens/core';
import { boxes } from './layout/boxes.ts';
import { meshed } from './layout/meshed.ts';
import { planar } from './layout/planar.ts';
import { surfaces } from './layout/surfaces.ts';
import { box } from './shapes/box.ts';
import { circle, ellipse } from './shapes/ellipses.ts';
import { arc, curve } from './shapes/formulas.ts';
import { mesh } from './shapes/mesh.ts';
import { path } from './shapes/path.ts';
import { points } from './shapes/points.ts';
import { polygon, rectangle } from './shapes/polygons.ts';
import { revolution } from './shapes/revolution.ts';
import { cylinder, ellipsoid, sphere, torus } from './shapes/solids.ts';
import { surface } from './shapes/surface.ts';

export const geometryPlugin: Plugin = definePlugin({
  name: '@huygens/geometry',
  contributes: [
    circle,
    ellipse,
    curve,
    polygon,
    rectangle,
    path,
    arc,
    points,
    sphere,
    ellipsoid,
    box,
    cylinder,
    revolution,
    torus,
    surface,
    mesh,
    planar,
    meshed,
    boxes,
    surfaces,
  ],
});

export default geometryPlugin;

export type {} from './choices.ts';
