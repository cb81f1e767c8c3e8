import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { type Axis, crisp, drawSideTitle, LABEL_SIZE, place, TICK, widestLabel } from './axes.ts';
import { type Canvas, type Colour, INK, type Path, segment } from './surface.ts';

const SHADES = 255;
const GAP = 22;
const WIDTH = 20;
const ARROW = 16;

export interface ColourScale {
  readonly axis: Axis;
  readonly palette: readonly Colour[];
  /** Whether some values lie below and above the axis. */
  readonly clipped: readonly [boolean, boolean];
}

export function parseColour(css: string): Colour {
  const [red, green, blue] = css.startsWith('#')
    ? css.match(/\w\w/g)!.map((pair) => Number.parseInt(pair, 16))
    : css.match(/\d+/g)!.map(Number);
  return [red, green, blue];
}

export function paletteFor(diverging: boolean): Colour[] {
  return Array.from({ length: SHADES }, (_, shade) => {
    const t = shade / (SHADES - 1);
    return parseColour(diverging ? interpolateRdBu(1 - t) : interpolateViridis(t));
  });
}

export function colourOf({ axis, palette }: ColourScale, value: number): Colour {
  return palette[Math.min(SHADES - 1, Math.max(0, Math.round(place(axis, value, 0, SHADES - 1))))];
}

export function colourBarWidth({ axis }: ColourScale): number {
  return GAP + WIDTH + widestLabel(axis) + 56;
}

/** To the right of `start`. An end is pointed if values go beyond it. */
export function drawColourBar(canvas: Canvas, scale: ColourScale, start: number, from: number, to: number): void {
  const { axis, palette, clipped } = scale;
  const [left, right] = [start + GAP, start + GAP + WIDTH];
  const [bottom, top] = [to - ARROW * Number(clipped[0]), from + ARROW * Number(clipped[1])];
  for (let row = top; row < bottom; row++) {
    const colour = colourOf(scale, place({ low: bottom, high: top }, row + 0.5, axis.low, axis.high));
    canvas.block({ left, top: row, right, bottom: row + 1 }, colour);
  }
  const end = (base: number, tip: number): Path => [
    [left - 0.5, base],
    [(left + right) / 2, tip],
    [right + 0.5, base],
  ];
  canvas.fill([end(bottom, to)], palette[0]);
  canvas.fill([end(top, from)], palette[SHADES - 1]);
  const outline = [...end(top - 0.5, from - 0.5), ...end(bottom + 0.5, to + 0.5).toReversed()];
  const rows = axis.ticks.map(({ at }) => crisp(place(axis, at, bottom, top), top, bottom));
  canvas.stroke([[...outline, outline[0]], ...rows.map((v) => segment(right + 0.5, v, right + TICK, v))], INK, 1);
  const size = LABEL_SIZE;
  axis.ticks.forEach(({ label }, i) => canvas.text(label, right + TICK + 6, rows[i] + 6, { size, anchor: 'start' }));
  drawSideTitle(canvas, axis.title, right + widestLabel(axis) + 38, (from + to) / 2);
}
