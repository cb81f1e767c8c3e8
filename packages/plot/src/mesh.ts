// The cells of a planar mesh, tinted by subdomain or by region.
import { boundsOf, type Layout, type Mesh } from '@huygens/core';
import { interpolateSinebow } from 'd3-scale-chromatic';
import { parseColour } from './colour-bar.ts';
import { frameFor } from './frame.ts';
import { Raster } from './raster.ts';
import type { Colour, Path } from './surface.ts';

const SIDE = 900;
const EDGE: Colour = [90, 96, 104];
/** The edges of more cells than this would merge into grey. */
const MOST_OUTLINED = 40_000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The pixels whose centres lie in a convex cell that winds anticlockwise, and so clockwise in pixels. */
function tint(raster: Raster, cell: Path, colour: Colour): void {
  const [xs, ys] = [0, 1].map((axis) => cell.map((corner) => corner[axis] - 0.5));
  for (let row = Math.ceil(Math.min(...ys)); row <= Math.max(...ys); row++) {
    for (let column = Math.ceil(Math.min(...xs)); column <= Math.max(...xs); column++) {
      const inside = xs.every((x, i) => {
        const next = (i + 1) % xs.length;
        return (xs[next] - x) * (row - ys[i]) <= (ys[next] - ys[i]) * (column - x);
      });
      if (inside) raster.blend(column + row * raster.width, colour);
    }
  }
}

function pastel(index: number): Colour {
  const [red, green, blue] = parseColour(interpolateSinebow((0.6 + index * GOLDEN) % 1)).map((part) => 160 + part / 3);
  return [red, green, blue];
}

export function meshPng(mesh: Mesh, layout: Layout, partition?: Int32Array): Uint8Array {
  const { count, corners, vertices } = mesh;
  const [x, y] = vertices.position;
  // An open problem's mesh may reach many diameters away, where there is nothing to see.
  const reach = 2 * Math.max(...layout.bounds.max.map((high, axis) => high - layout.bounds.min[axis]));
  const whole = boundsOf(vertices);
  const min = whole.min.map((low, axis) => Math.max(low, layout.bounds.min[axis] - reach));
  const max = whole.max.map((high, axis) => Math.min(high, layout.bounds.max[axis] + reach));
  const { width, height, box, toPixels, draw } = frameFor({ min, max, size: [SIDE] }, undefined, SIDE);
  const raster = new Raster(width, height);
  const perCell = corners.length / count;
  const colours: Colour[] = [];
  const outlines: Path[] = [];
  for (let cell = 0; cell < count; cell++) {
    const own = Array.from(corners.subarray(cell * perCell, (cell + 1) * perCell));
    if (own.some((at) => x[at] < min[0] || x[at] > max[0] || y[at] < min[1] || y[at] > max[1])) continue;
    const path = own.map((at) => toPixels(x[at], y[at]));
    const group = (partition ?? mesh.region)[cell];
    tint(raster, path, (colours[group] ??= pastel(group)));
    if (count <= MOST_OUTLINED) outlines.push([...path, path[0]]);
  }
  raster.within(box, () => raster.stroke(outlines, EDGE, 0.3));
  draw(raster, layout, `${count} cells${partition ? ` in ${new Set(partition).size} subdomains` : ''}`);
  return raster.png();
}
