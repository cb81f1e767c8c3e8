// What stands round and over the picture of a field: walls, axes and colour bar.
import type { Layout } from '@huygens/core';
import { axisOf, drawAxes, drawTitle, marginsFor, place, roundStep } from './axes.ts';
import { colourBarWidth, type ColourScale, drawColourBar } from './colour-bar.ts';
import { planeOf, type PlottedGrid } from './grid.ts';
import { cutOf, drawCut } from './space/cut.ts';
import type { Box, Canvas } from './surface.ts';
import { drawWalls, type ToPixels } from './walls.ts';

const LEAST_SIDE = 760;
const LEAST_BAR = 240;
const LEAST_WIDTH = 640;

export interface Frame {
  readonly width: number;
  readonly height: number;
  /** Where the field goes. */
  readonly box: Box;
  readonly toPixels: ToPixels;
  draw(canvas: Canvas, layout: Layout, title: string): void;
}

export function frameFor(grid: Omit<PlottedGrid, 'value'>, colours: ColourScale | undefined, mostSide: number): Frame {
  const { axes, min, max } = planeOf(grid);
  const sides = max.map((high, axis) => high - min[axis]);
  const scale = Math.min(mostSide, Math.max(LEAST_SIDE, ...grid.size)) / Math.max(...sides);
  const [across, down] = sides.map((side) => Math.max(24, Math.round(side * scale)));
  const [x, y] = [across, down].map((pixels, axis) =>
    axisOf('xyz'[axes[axis]], min[axis], max[axis], roundStep(sides[axis], Math.max(2, pixels / 75))),
  );
  const margins = marginsFor(y);
  const tall = Math.max(down, LEAST_BAR);
  const used = margins.left + across + (colours ? colourBarWidth(colours) : margins.right);
  const width = Math.max(used, LEAST_WIDTH);
  const left = margins.left + ((width - used) >> 1);
  const top = margins.top + ((tall - down) >> 1);
  const box = { left, top, right: left + across, bottom: top + down };
  const toPixels: ToPixels = (u, v) => [place(x, u, left, box.right), place(y, v, box.bottom, top)];
  return {
    width,
    height: margins.top + tall + margins.bottom,
    box,
    toPixels,
    draw(canvas, layout, title) {
      if (layout.dimension === 3) drawCut(canvas, layout, cutOf(layout, grid, toPixels), box);
      else drawWalls(canvas, layout, toPixels, scale, box);
      drawAxes(canvas, box, x, y, { ruled: false });
      if (colours) drawColourBar(canvas, colours, box.right, margins.top, margins.top + tall);
      const across = [...grid.min.keys()].filter((axis) => !axes.includes(axis));
      drawTitle(
        canvas,
        title + across.map((axis) => ` at ${'xyz'[axis]} = ${Number(grid.min[axis].toPrecision(4))}`).join(),
        width,
      );
    },
  };
}
