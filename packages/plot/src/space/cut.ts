// The outlines of the bodies in a slice.
import type { Layout } from '@huygens/core';
import { planeOf, type PlottedGrid } from '../grid.ts';
import { type Box, type Canvas, INK, outlineOf, PAPER, type Path } from '../surface.ts';
import { BODY, type ToPixels } from '../walls.ts';
import { eachTriangle, skinOf } from './skin.ts';

const CELLS = 20_000;
/** The plane is moved toward the middle by this share of the geometry's width, so that no vertex or face lies in it. */
const NUDGE = 1.37e-6;

/** For each face, the segments in which a slice cuts it. */
export function cutOf(layout: Layout, slice: Pick<PlottedGrid, 'min' | 'max'>, toPixels: ToPixels): Path[][] {
  const { axes } = planeOf(slice);
  const across = 3 - axes[0] - axes[1];
  const [low, high] = [layout.bounds.min[across], layout.bounds.max[across]];
  const level = slice.min[across] + NUDGE * (high - low) * (2 * slice.min[across] > low + high ? -1 : 1);
  const skin = skinOf(layout, CELLS, false);
  const [x, y, z] = [...axes, across].map((axis) => skin.vertices.position[axis]);
  const segments = (layout.faces ?? []).map((): Path[] => []);
  const crossing = (a: number, b: number): Path => {
    const share = (level - z[a]) / (z[b] - z[a]);
    return z[a] < level === z[b] < level ? [] : [toPixels(x[a] + share * (x[b] - x[a]), y[a] + share * (y[b] - y[a]))];
  };
  eachTriangle(skin, (a, b, c, cell) => {
    if (z[a] < level === z[b] < level && z[a] < level === z[c] < level) return;
    segments[skin.face[cell]].push([...crossing(a, b), ...crossing(b, c), ...crossing(c, a)]);
  });
  return segments;
}

/** Covers what has no field, and draws where the slice cuts each face. */
export function drawCut(canvas: Canvas, layout: Layout, segments: readonly Path[][], box: Box): void {
  const { faces = [], regions } = layout;
  const isWall = faces.map(({ inside, outside }) => inside === undefined || outside === undefined);
  const [walls, interfaces] = [true, false].map((wanted) => segments.filter((_, i) => isWall[i] === wanted).flat());
  // By the even-odd rule, the strips from each segment to the left of the box add up to what the segments enclose.
  const strips = walls.map(([a, b]): Path => [a, b, [box.left - 1, b[1]], [box.left - 1, a[1]]]);
  canvas.within(box, () => {
    if (!regions[0].bounded) canvas.fill(strips, BODY);
    else if (walls.length > 0) canvas.fill([outlineOf(box), ...strips], PAPER);
    canvas.stroke(interfaces, INK, 1.1);
    canvas.stroke(walls, INK, 1.7);
  });
}
