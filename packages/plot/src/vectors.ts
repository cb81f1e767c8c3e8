// What shows the direction of a vector field over the picture of its size.
import type { Layout } from '@huygens/core';
import { roundStep } from './axes.ts';
import type { Plane } from './grid.ts';
import { extended, type Image } from './image.ts';
import { type Box, type Canvas, type Colour, PAPER, type Path } from './surface.ts';
import type { ToPixels } from './walls.ts';

type Pixel = readonly [number, number];

/** In pixels. Lines start `apart` from others, and end within half of that. */
const LINES = { apart: 30, step: 2, longest: 3000, shortest: 24, head: 6 };
const DISPLACED: Colour = [213, 60, 30];
/** The largest displacement is drawn as about this share of the picture. */
const DRAWN_SHARE = 0.06;
const CHORDS = 120;

/** Bilinear, at shares of the image's width and height; NaN outside it. */
function valueAt({ columns, rows, values }: Image, across: number, up: number): number {
  if (!(Math.max(Math.abs(across - 0.5), Math.abs(up - 0.5)) <= 0.5 + 1e-9)) return NaN;
  const [x, y] = [across * (columns - 1), up * (rows - 1)];
  const [i, j] = [Math.min(columns - 2, Math.trunc(x)), Math.min(rows - 2, Math.trunc(y))];
  const along = (at: number): number => values[at] + (x - i) * (values[at + 1] - values[at]);
  const low = along(i + j * columns);
  return low + (y - j) * (along(i + (j + 1) * columns) - low);
}

function arrowhead(line: Path): Path {
  const middle = line.length >> 1;
  const [x, y] = line[middle];
  const [dx, dy] = [0, 1].map((axis) => ((line[middle][axis] - line[middle - 1][axis]) * LINES.head) / LINES.step);
  return [
    [x - dx - dy / 2, y - dy + dx / 2],
    [x, y],
    [x - dx + dy / 2, y - dy - dx / 2],
  ];
}

/** Evenly spaced, after Jobard and Lefer (1997): a line ends where it comes near another. */
export function drawStreamlines(canvas: Canvas, [u, v]: readonly Image[], { left, top, right, bottom }: Box): void {
  const tile = LINES.apart / 3;
  const columns = Math.ceil((right - left) / tile) + 4;
  const taken = new Set<number>();
  const tileOf = ([x, y]: Pixel): number => Math.floor((x - left) / tile) + columns * Math.floor((y - top) / tile);
  const isNear = (pixel: Pixel, reach: number): boolean => {
    for (let j = -reach; j <= reach; j++) {
      for (let i = -reach; i <= reach; i++) if (taken.has(tileOf(pixel) + i + j * columns)) return true;
    }
    return false;
  };
  const advance = ([x, y]: Pixel, [atX, atY]: Pixel, step: number): Pixel => {
    const [dx, dy] = [u, v].map((part) =>
      valueAt(part, (atX - left) / (right - left), (bottom - atY) / (bottom - top)),
    );
    return [x + (step * dx) / Math.hypot(dx, dy), y - (step * dy) / Math.hypot(dx, dy)];
  };
  const trace = (seed: Pixel, step: number): { path: Pixel[]; closed: boolean } => {
    const path: Pixel[] = [];
    for (let at = seed; path.length < LINES.longest; path.push(at)) {
      at = advance(at, advance(at, at, step / 2), step);
      if (Number.isNaN(at[0]) || isNear(at, 1)) break;
      if (path.length > 8 && Math.hypot(at[0] - seed[0], at[1] - seed[1]) < 2 * LINES.step)
        return { path: [...path, seed], closed: true };
    }
    return { path, closed: false };
  };
  const lines: Path[] = [];
  for (let x = left + tile / 2; x < right; x += tile) {
    for (let y = top + tile / 2; y < bottom; y += tile) {
      if (isNear([x, y], 2)) continue;
      const ahead = trace([x, y], LINES.step);
      const behind = ahead.closed ? [] : trace([x, y], -LINES.step).path.toReversed();
      const line: Path = [...behind, [x, y], ...ahead.path];
      if (line.length < LINES.shortest) continue;
      for (const pixel of line) taken.add(tileOf(pixel));
      lines.push(line);
    }
  }
  canvas.stroke([...lines, ...lines.map(arrowhead)], PAPER, 1);
}

/** The walls of a solid, moved by a round multiple of its displacement. Nothing if it does not move. */
export function displacedOutline(
  displacement: readonly Image[],
  { min, max }: Plane,
  { walls }: Layout,
  toPixels: ToPixels,
): { factor: number; draw(canvas: Canvas, box: Box): void } | undefined {
  const [u, v] = displacement.map(extended);
  const most = displacement[0].values.reduce((size, x, i) => Math.max(size, Math.hypot(x, v.values[i]) || 0), 0);
  if (most === 0) return undefined;
  const sides = max.map((high, axis) => high - min[axis]);
  const factor = roundStep((DRAWN_SHARE * Math.max(...sides)) / most, 2.5);
  const paths = walls.flatMap(({ edge }) => {
    const offsets = edge.sample(
      Float64Array.from({ length: CHORDS + 1 }, (_, i) => i / CHORDS),
      'start',
    );
    const moved = Array.from(offsets.x, (_, i) => {
      const [x, y] = [edge.start[0] + offsets.x[i], edge.start[1] + offsets.y[i]];
      const [dx, dy] = [u, v].map((part) => valueAt(part, (x - min[0]) / sides[0], (y - min[1]) / sides[1]));
      return toPixels(x + factor * dx, y + factor * dy);
    });
    return moved.slice(1).flatMap((end, i): Path[] => (Number.isNaN(end[0] + moved[i][0]) ? [] : [[moved[i], end]]));
  });
  return { factor, draw: (canvas, box) => canvas.within(box, () => canvas.stroke(paths, DISPLACED, 2)) };
}
