// A wave whose phase can be played: the page paints Re(u exp(-iωt)) on a canvas, under a frame of vectors.
import { paletteFor } from '../colour-bar.ts';
import { scaleFor, withoutGlare } from '../field.ts';
import { frameFor } from '../frame.ts';
import type { Flat, PlottedGrid, Scene } from '../grid.ts';
import { extended } from '../image.ts';
import { Svg } from '../svg.ts';
import { base64 } from './base64.ts';
import { placeOver } from './page.ts';

const MOST_SIDE = 900;
/** The ends of the colour scale, in the 16-bit samples. The rest of their range keeps the phase beside a source. */
const FULL = 2048;

/** Text and not a function, so that no compiler's helpers find their way into the page. */
const PLAYER = `
const canvas = document.getElementById('wave'), slider = document.getElementById('phase');
const button = document.getElementById('play'), shown = document.getElementById('degrees');
const { width, height, dataset } = canvas, columns = Number(dataset.columns), rows = Number(dataset.rows);
const decode = (text) => {
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes.buffer;
};
// Catmull-Rom along each row, which is written as a column.
const stretch = (values, points, lines, pixels) => {
  const turned = new Float32Array(lines * pixels);
  for (let pixel = 0; pixel < pixels; pixel++) {
    const position = ((pixel + 0.5) / pixels) * (points - 1), cell = Math.floor(position), t = position - cell;
    for (let line = 0; line < lines; line++) {
      const at = line * points + cell, b = values[at], c = values[at + 1];
      const a = cell > 0 ? values[at - 1] : 2 * b - c, d = cell < points - 2 ? values[at + 2] : 2 * c - b;
      turned[line + pixel * lines] = b + (t / 2) * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    }
  }
  return turned;
};
const [re, im] = [dataset.re, dataset.im].map((text) =>
  stretch(stretch(new Int16Array(decode(text)), columns, rows, width), rows, width, height));
const palette = new Uint32Array(decode(dataset.palette)), middle = (palette.length - 1) / 2;
const pen = canvas.getContext('2d'), image = pen.createImageData(width, height), pixels = new Uint32Array(image.data.buffer);
let phase = 0, frame = 0;
const paint = () => {
  const cos = (Math.cos(phase) * middle) / ${FULL}, sin = (Math.sin(phase) * middle) / ${FULL};
  for (let row = 0; row < height; row++) {
    for (let from = row * width, to = (height - 1 - row) * width, end = to + width; to < end; from++, to++) {
      pixels[to] = palette[Math.min(2 * middle, Math.max(0, middle + 0.5 + re[from] * cos + im[from] * sin)) | 0];
    }
  }
  pen.putImageData(image, 0, 0);
  slider.value = Math.round((phase * 180) / Math.PI);
  shown.textContent = slider.value + '°';
};
const stop = () => { cancelAnimationFrame(frame); frame = 0; button.textContent = 'Play'; };
button.onclick = () => {
  if (frame) return stop();
  const start = performance.now(), first = phase;
  const advance = () => {
    phase = (first + ((performance.now() - start) / 1000) * Math.PI) % (2 * Math.PI);
    paint();
    frame = requestAnimationFrame(advance);
  };
  button.textContent = 'Pause';
  advance();
};
slider.oninput = () => { stop(); phase = (slider.value * Math.PI) / 180; paint(); };
paint();
`;

export function waveHtml(grid: PlottedGrid, value: { readonly re: Flat; readonly im: Flat }, scene: Scene): string {
  const [columns, rows] = grid.size;
  const [re, im, modulus] = [0, 1, 2].map(() => new Float64Array(columns * rows));
  for (let i = 0; i < re.length; i++) {
    [re[i], im[i]] = [value.re[i] ?? NaN, value.im[i] ?? NaN];
    modulus[i] = Math.hypot(re[i], im[i]);
  }
  const calm = withoutGlare({ columns, rows, values: modulus }, grid, scene);
  const scale = scaleFor('Re u', modulus, calm, true);
  const colours = { ...scale, clipped: [scale.clipped[1], scale.clipped[1]] as const };
  const packed = (part: Float64Array): string => {
    const { values } = extended({ columns, rows, values: part });
    const samples = new Int16Array(values.length);
    const factor = FULL / colours.axis.high;
    for (let i = 0; i < values.length; i++)
      samples[i] = Math.max(-32767, Math.min(32767, Math.round(factor * values[i])));
    return base64(new Uint8Array(samples.buffer));
  };
  const frame = frameFor(grid, colours, MOST_SIDE);
  const { width, height, box } = frame;
  const svg = new Svg(width, height, { opaque: false });
  frame.draw(svg, scene.layout, 'real part of the total field');
  const [across, down] = [box.right - box.left, box.bottom - box.top];
  const palette = base64(Uint8Array.from(paletteFor(true).flatMap((colour) => [...colour, 255])));
  return `<div class="wave" style="max-width:${width}px">
<canvas id="wave" role="img" aria-label="The real part of the total field" width="${across}" height="${down}" style="${placeOver(box, width, height)}"
 data-columns="${columns}" data-rows="${rows}" data-palette="${palette}" data-re="${packed(re)}" data-im="${packed(im)}"></canvas>
${svg.toString()}</div>
<noscript><p class="note">The wave is drawn by a script, and scripts are turned off.</p></noscript>
<div class="player"><button id="play" type="button">Play</button>
<label for="phase">Phase ωt</label><input id="phase" type="range" min="0" max="360" value="0"><output id="degrees">0°</output></div>
<script>{${PLAYER}}</script>`;
}
