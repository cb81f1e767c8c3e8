import { axisOf, drawAxes, drawTitle, marginsFor, place, roundStep } from './axes.ts';
import { Raster } from './raster.ts';
import type { Colour, Surface } from './surface.ts';
import { Svg } from './svg.ts';

const WIDTH = 960;
const HEIGHT = 540;
const LINE: Colour = [33, 102, 172];
/** Nulls of the pattern are cut off this many decibels below its peak. */
export const DEPTH = 80;
const LEAST_RANGE = 4;
/** Directions further apart than this many degrees are not joined: the pattern between them is unknown. */
const WIDEST_JOIN = 10.5;

type Amplitude = { readonly re: number; readonly im: number } | null;

/** A row of the entry `farField` of a result. */
export interface PlottedDirection {
  readonly angle: number;
  readonly direction?: readonly number[];
  readonly value: Amplitude | readonly Amplitude[];
  readonly crossSection?: number | null;
}

/** The cross-section, or the amplitude if the row has none. NaN if it has no value. */
export function decibels({ value, crossSection }: PlottedDirection): number {
  if (crossSection !== undefined) return 10 * Math.log10(crossSection ?? NaN);
  return 20 * Math.log10(Math.hypot(...[value].flat().flatMap((part) => (part ? [part.re, part.im] : NaN))));
}

/** What `decibels` gives for this row. */
export function levelName({ direction, crossSection }: Partial<PlottedDirection> = {}): string {
  if (crossSection === undefined) return 'far-field amplitude, dB';
  return direction?.length === 3
    ? 'cross-section, dB over one unit of area'
    : 'scattering width, dB over one unit of length';
}

/** The axes from and toward which the angles of directions in space run. */
function planeName(rows: readonly PlottedDirection[]): string {
  const axisLike = (part: (angle: number) => number): string =>
    [...'xyz'].find((_, k) => rows.every(({ angle, direction }) => direction![k] === part(angle))) ?? '';
  return `${axisLike(Math.cos)} axis toward ${axisLike(Math.sin)}`;
}

function draw(surface: Surface, rows: readonly PlottedDirection[], title?: string): void {
  const pattern = rows
    .map((row) => ({ degrees: ((((row.angle * 180) / Math.PI) % 360) + 360) % 360, level: decibels(row) }))
    .filter(({ level }) => !Number.isNaN(level))
    .sort((a, b) => a.degrees - b.degrees);
  const highest = pattern.reduce((most, { level }) => Math.max(most, level), -Infinity);
  const peak = Number.isFinite(highest) ? highest : 0;
  const lowest = pattern.reduce((least, { level }) => Math.min(least, level), peak - LEAST_RANGE);
  const floor = Math.max(lowest, peak - DEPTH);
  const step = roundStep(peak - floor, 8);
  const inSpace = rows[0]?.direction?.length === 3;
  const y = axisOf(levelName(rows[0]), step * Math.floor(floor / step), step * Math.ceil(peak / step + 0.05), step);
  const x = axisOf(`direction, degrees from the ${inSpace ? planeName(rows) : 'x axis'}`, 0, 360, 45);
  const { left, top, right, bottom } = marginsFor(y);
  const box = { left, top, right: WIDTH - right, bottom: HEIGHT - bottom };
  drawAxes(surface, box, x, y, { ruled: true });
  drawTitle(surface, title ? `${title}: far field` : 'far field', WIDTH);

  if (pattern[0]?.degrees === 0 && 360 - pattern.at(-1)!.degrees < WIDEST_JOIN) {
    pattern.push({ ...pattern[0], degrees: 360 });
  }
  const runs: [number, number][][] = [];
  pattern.forEach(({ degrees, level }, index) => {
    if (index === 0 || degrees - pattern[index - 1].degrees > WIDEST_JOIN) runs.push([]);
    runs.at(-1)!.push([place(x, degrees, left, box.right), place(y, Math.max(level, y.low), box.bottom, top)]);
  });
  const lines = runs.filter((run) => run.length > 1);
  const dots = runs.filter((run) => run.length === 1).map(([point]) => [point, point]);
  surface.stroke(lines, LINE, 1.8);
  surface.stroke(dots, LINE, 8);
}

/** The cross-section in decibels against the angle, or the amplitude if the rows have no cross-section. */
export function farFieldPng(rows: readonly PlottedDirection[], { title }: { title?: string } = {}): Uint8Array {
  const raster = new Raster(WIDTH, HEIGHT);
  draw(raster, rows, title);
  return raster.png();
}

export function farFieldSvg(rows: readonly PlottedDirection[], { title }: { title?: string } = {}): string {
  const svg = new Svg(WIDTH, HEIGHT);
  draw(svg, rows, title);
  return svg.toString();
}
