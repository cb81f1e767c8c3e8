import { typeset } from './font.ts';
import { type Box, type Colour, INK, outlineOf, segment, type Surface } from './surface.ts';

export const LABEL_SIZE = 16;
export const TICK = 5;
const TITLE_SIZE = 20;
const RULING: Colour = [222, 226, 230];

export interface Axis {
  readonly low: number;
  readonly high: number;
  readonly title: string;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

const withMinus = (text: string): string => text.replaceAll('-', '−');

/** The least of 1, 2 and 5 times a power of ten that parts the range into at most `most` steps. */
export function roundStep(range: number, most: number): number {
  const power = Math.floor(Math.log10(range / most));
  return [1, 2, 5, 10, 20].map((digit) => Number(`${digit}e${power}`)).find((step) => step * most >= range)!;
}

/** Labels stay short wherever the range lies and whatever its size: a common offset and factor go into the title. */
export function axisOf(name: string, low: number, high: number, step: number): Axis {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  const coarse = 10 ** Math.ceil(Math.log10(high - low));
  const offset = Math.abs(first) > 1e4 ? Number((Math.round(low / coarse) * coarse).toPrecision(15)) : 0;
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(low - offset), Math.abs(high - offset))));
  const exponent = magnitude < -2 || magnitude > 4 ? magnitude : 0;
  const decimals = Math.max(0, exponent - Math.floor(Math.log10(step) + 1e-9));
  const ticks = Array.from({ length: Math.max(0, count) }, (_, index) => {
    const at = (first + index) * step;
    const shown = Number(((at - offset) / 10 ** exponent).toFixed(decimals)) + 0;
    return { at, label: withMinus(shown.toFixed(decimals)) };
  });
  const shifted = offset === 0 ? name : `${name} ${offset > 0 ? '−' : '+'} ${withMinus(String(Math.abs(offset)))}`;
  const title = exponent === 0 ? shifted : `${shifted}, in units of ${withMinus(`1e${exponent}`)}`;
  return { low, high, title, ticks };
}

/** Where a value falls between the pixels of the axis's two ends. */
export function place({ low, high }: Pick<Axis, 'low' | 'high'>, value: number, from: number, to: number): number {
  return from + ((to - from) * (value - low)) / (high - low);
}

/** The middle of the pixel that holds a coordinate, where a thin line is sharp. */
export function crisp(coordinate: number, low: number, high: number): number {
  return Math.min(high + 0.5, Math.max(low - 0.5, Math.floor(coordinate) + 0.5));
}

export function widestLabel({ ticks }: Axis): number {
  return Math.ceil(Math.max(0, ...ticks.map(({ label }) => typeset(label, LABEL_SIZE).width)));
}

/** The room that `drawAxes` needs on each side of its box. */
export function marginsFor(vertical: Axis): Box {
  return { left: widestLabel(vertical) + 56, top: 52, right: 32, bottom: 64 };
}

/** It reads upward, unless it is one letter, with or without bars: a turned u looks like an n. */
export function drawSideTitle(surface: Surface, title: string, x: number, y: number): void {
  const turned = title.replaceAll('|', '').length > 1;
  surface.text(title, turned ? x : x - 4, turned ? y : y + 4, { size: LABEL_SIZE, anchor: 'middle', turned });
}

export function drawAxes(surface: Surface, box: Box, x: Axis, y: Axis, { ruled }: { ruled: boolean }): void {
  const { left, top, right, bottom } = box;
  const columns = x.ticks.map(({ at }) => crisp(place(x, at, left, right), left, right));
  const rows = y.ticks.map(({ at }) => crisp(place(y, at, bottom, top), top, bottom));
  if (ruled) {
    const lines = [...columns.map((u) => segment(u, top, u, bottom)), ...rows.map((v) => segment(left, v, right, v))];
    surface.stroke(lines, RULING, 1);
  }
  const frame = outlineOf({ left: left - 0.5, top: top - 0.5, right: right + 0.5, bottom: bottom + 0.5 });
  const below = columns.map((u) => segment(u, bottom + 0.5, u, bottom + TICK));
  const beside = rows.map((v) => segment(left - TICK, v, left - 0.5, v));
  surface.stroke([frame, ...below, ...beside], INK, 1);

  const size = LABEL_SIZE;
  x.ticks.forEach(({ label }, i) => surface.text(label, columns[i], bottom + 24, { size, anchor: 'middle' }));
  y.ticks.forEach(({ label }, i) => surface.text(label, left - TICK - 5, rows[i] + 6, { size, anchor: 'end' }));
  surface.text(x.title, (left + right) / 2, bottom + 49, { size, anchor: 'middle' });
  drawSideTitle(surface, y.title, left - widestLabel(y) - 28, (top + bottom) / 2);
}

/** Across the top of a picture; a title that is too long loses its beginning. */
export function drawTitle(surface: Surface, title: string, width: number): void {
  let letters = [...title].slice(-200);
  const shown = (): string => (letters.join('') === title ? title : `...${letters.join('')}`);
  while (typeset(shown(), TITLE_SIZE).width > width - 32) letters = letters.slice(1);
  surface.text(shown(), width / 2, 33, { size: TITLE_SIZE, anchor: 'middle' });
}
