import { axisOf, place, roundStep } from './axes.ts';
import { colourOf, type ColourScale, paletteFor } from './colour-bar.ts';
import { frameFor } from './frame.ts';
import {
  componentsOf,
  followsWaves,
  modulus,
  planeOf,
  type PlottedGrid,
  realPart,
  type Scene,
  shortestWavelength,
} from './grid.ts';
import { extended, type Image, resampled } from './image.ts';
import { Raster } from './raster.ts';
import { type Box, PAPER } from './surface.ts';
import { displacedOutline, drawStreamlines } from './vectors.ts';

const MOST_SIDE = 2048;
/** Within this share of the picture from a point source, values do not set the colours. */
const GLARE = 0.02;
/** A field that varies by less than this share of its size is drawn as constant, and its rounding is not shown. */
const FLAT = 1e-9;
const MOST_CONTOURS = 30;
/** A logarithmic scale ends this far below its top. */
const DIMMEST = 1e-5;

function rangeOf(values: Float64Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}

export function withoutGlare({ columns, rows, values }: Image, grid: PlottedGrid, { incident }: Scene): Float64Array {
  const { axes, min, max } = planeOf(grid);
  const kept = values.slice();
  const reach = Math.max(1, GLARE * Math.max(columns, rows));
  for (const { pole } of incident) {
    if (!pole) continue;
    const [x, y] = [columns, rows].map((n, axis) =>
      place({ low: min[axis], high: max[axis] }, pole.at[axes[axis]], 0, n - 1),
    );
    for (let j = Math.max(0, Math.ceil(y - reach)); j < Math.min(rows, y + reach); j++) {
      for (let i = Math.max(0, Math.ceil(x - reach)); i < Math.min(columns, x + reach); i++) {
        if (Math.hypot(i - x, j - y) < reach) kept[i + j * columns] = NaN;
      }
    }
  }
  return kept;
}

export function scaleFor(name: string, all: Float64Array, calm: Float64Array, diverging: boolean): ColourScale {
  const whole = rangeOf(all);
  let [low, high] = [rangeOf(calm), whole, [0, 0]].find(([least, most]) => least <= most)!;
  const size = Math.max(-low, high) || 1;
  if (diverging) [low, high] = [-size, size];
  else if (high - low < FLAT * size) [low, high] = [low - size / 10, high + size / 10];
  const axis = axisOf(name, low, high, roundStep(high - low, 9));
  return { axis, palette: paletteFor(diverging), clipped: [whole[0] < low, whole[1] > high] };
}

/** Contours lie at round values, and are left out where they would crowd or where the field is flat. */
function paint(
  raster: Raster,
  box: Box,
  { columns, rows, values }: Image,
  scale: ColourScale,
  contours: boolean,
): void {
  const { low, high } = scale.axis;
  const step = roundStep(high - low, MOST_CONTOURS);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const at = column + row * columns;
      if (Number.isNaN(values[at])) continue;
      const pixel = box.left + column + (box.bottom - 1 - row) * raster.width;
      raster.blend(pixel, colourOf(scale, values[at]));
      if (!contours) continue;
      const dx = (values[column > 0 ? at - 1 : at + 1] - values[at]) / step;
      const dy = (values[row > 0 ? at - columns : at + columns] - values[at]) / step;
      const slope = Math.sqrt(dx * dx + dy * dy);
      const distance = Math.abs(values[at] / step - Math.round(values[at] / step)) / slope;
      if (distance < 1 && slope > 1e-4 && slope < 0.25) raster.blend(pixel, PAPER, 0.4 * (1 - distance));
    }
  }
}

/** The size of an electric field. That of a dipole falls so fast that only its logarithm shows anything. */
function electricSize(size: Image, grid: PlottedGrid, scene: Scene): [name: string, values: Float64Array] {
  if (!scene.incident.some(({ pole }) => pole)) return ['|E|', size.values];
  const [, top] = rangeOf(withoutGlare(size, grid, scene));
  return ['log10 |E|', size.values.map((value) => Math.log10(Math.max(value, DIMMEST * top, Number.MIN_VALUE)))];
}

/**
 * The total field with its walls, as PNG. Waves show their real part on a diverging scale, or their modulus if the grid
 * is too coarse to follow them. A vector shows its size, with the streamlines of a flow or a solid's displaced outline.
 */
export function fieldPng(grid: PlottedGrid, scene: Scene, { title }: { title?: string } = {}): Uint8Array {
  const { layout } = scene;
  const components = componentsOf(grid.value);
  const isVector = components.length > 1;
  const waves = shortestWavelength(scene) < Infinity;
  const bySize = isVector || (waves && !followsWaves(grid, scene));
  const plain = bySize ? modulus(components) : realPart(components[0]);
  const [symbol, what] = bySize
    ? ['|u|', isVector ? 'size of the field' : 'modulus of the total field']
    : 're' in components[0]
      ? ['Re u', 'real part of the total field']
      : ['u', 'the field'];
  const imageOf = (part: Float64Array): Image => ({ columns: grid.size[0], rows: grid.size[1], values: part });
  const [name, values] = layout.regions[0].equation.electromagnetic
    ? electricSize(imageOf(plain), grid, scene)
    : [symbol, plain];
  const colours = scaleFor(name, values, withoutGlare(imageOf(values), grid, scene), waves && !bySize);

  const { width, height, box, draw, toPixels } = frameFor(grid, colours, MOST_SIDE);
  const raster = new Raster(width, height);
  const image = extended(imageOf(values));
  paint(raster, box, resampled(image, box.right - box.left, box.bottom - box.top), colours, !waves && !isVector);
  const plane = planeOf(grid);
  const inPlane = isVector ? plane.axes.map((axis) => imageOf(realPart(components[axis]))) : [];
  const isSolid = layout.regions[0].equation.form?.kind === 'elastic' && layout.dimension === 2;
  const outline = isSolid ? displacedOutline(inPlane, plane, layout, toPixels) : undefined;
  if (isVector && !isSolid && !waves) drawStreamlines(raster, inPlane, box);
  const subject = outline ? `displacement, drawn × ${outline.factor}` : what;
  draw(raster, layout, title ? `${title}: ${subject}` : subject);
  outline?.draw(raster, box);
  return raster.png();
}
