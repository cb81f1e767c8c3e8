// A still view of a surface.
import type { Scene } from '../grid.ts';
import { Raster } from '../raster.ts';
import { type Colour, INK, PAPER, segment } from '../surface.ts';
import { AMBIENT, EYE, type Model, modelOf, type PlottedSurface, SIDE } from './model.ts';

/** Samples along the side of a pixel. */
const SAMPLES = 2;
const TRIAD = 36;

/** To the right, upward, and toward the eye. */
function viewAxes(): number[][] {
  const { azimuth: a, elevation: e } = EYE;
  return [
    [-Math.sin(a), Math.cos(a), 0],
    [-Math.sin(e) * Math.cos(a), -Math.sin(e) * Math.sin(a), Math.cos(e)],
    [Math.cos(e) * Math.cos(a), Math.cos(e) * Math.sin(a), Math.sin(e)],
  ];
}

function along([x, y, z]: readonly number[], vectors: Float32Array): Float32Array {
  return new Float32Array(vectors.length / 3).map(
    (_, i) => x * vectors[3 * i] + y * vectors[3 * i + 1] + z * vectors[3 * i + 2],
  );
}

/** The shade and the light of the nearest triangle at each sample, row after row from the bottom. No light is no surface. */
function rasterized(
  { position, normal, shade, triangles }: Model,
  side: number,
): Record<'shades' | 'lights', Float32Array> {
  const axes = viewAxes();
  const [x, y, z] = axes.map((axis) => along(axis, position).map((at) => ((at + 1) * side - 1) / 2));
  const light = along(axes[2], normal).map((facing) => AMBIENT + (1 - AMBIENT) * Math.abs(facing));
  const [depths, shades, lights] = [-Infinity, 0, 0].map((blank) => new Float32Array(side * side).fill(blank));
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = triangles.subarray(at, at + 3);
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    if (!(area > 0)) continue;
    const [left, right] = [Math.ceil(Math.min(x[a], x[b], x[c])), Math.max(x[a], x[b], x[c])];
    for (let row = Math.ceil(Math.min(y[a], y[b], y[c])); row <= Math.max(y[a], y[b], y[c]); row++) {
      for (let column = left; column <= right; column++) {
        const q = ((column - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (row - y[a])) / area;
        const r = ((x[b] - x[a]) * (row - y[a]) - (column - x[a]) * (y[b] - y[a])) / area;
        const p = 1 - q - r;
        const sample = column + row * side;
        const depth = p * z[a] + q * z[b] + r * z[c];
        if (Math.min(p, q, r) < -1e-4 || depth <= depths[sample]) continue;
        depths[sample] = depth;
        shades[sample] = p * shade[a] + q * shade[b] + r * shade[c];
        lights[sample] = p * light[a] + q * light[b] + r * light[c];
      }
    }
  }
  return { shades, lights };
}

function drawTriad(raster: Raster, x: number, y: number): void {
  const [right, up] = viewAxes();
  [...'xyz'].forEach((name, k) => {
    raster.stroke([segment(x, y, x + TRIAD * right[k], y - TRIAD * up[k])], INK, 1.4);
    raster.text(name, x + 1.35 * TRIAD * right[k], y - 1.35 * TRIAD * up[k] + 5, { size: 15, anchor: 'middle' });
  });
}

/** The surface coloured by its field, as PNG. */
export function surfacePng(surface: PlottedSurface, scene: Scene, { title }: { title?: string } = {}): Uint8Array {
  const model = modelOf(surface, scene);
  const {
    box,
    colours: { palette },
  } = model;
  const side = SAMPLES * SIDE;
  const { shades, lights } = rasterized(model, side);
  const raster = new Raster(model.width, model.height);
  for (let pixel = 0; pixel < SIDE * SIDE; pixel++) {
    const [column, row] = [pixel % SIDE, Math.floor(pixel / SIDE)];
    const mean: [number, number, number] = [0, 0, 0];
    for (let i = 0; i < SAMPLES ** 2; i++) {
      const sample = SAMPLES * (column + row * side) + (i % SAMPLES) + Math.floor(i / SAMPLES) * side;
      const colour: Colour = lights[sample] > 0 ? palette[Math.round(shades[sample] * (palette.length - 1))] : PAPER;
      for (let k = 0; k < 3; k++) mean[k] += (colour[k] * (lights[sample] || 1)) / SAMPLES ** 2;
    }
    raster.blend(box.left + column + (box.bottom - 1 - row) * raster.width, mean);
  }
  drawTriad(raster, box.left + 1.5 * TRIAD, box.bottom - 0.5 * TRIAD);
  model.frame(raster, title);
  return raster.png();
}
