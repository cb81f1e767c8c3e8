import { encode } from 'fast-png';
import { typeset } from './font.ts';
import { type Box, type Colour, INK, type Path, type Surface, type TextStyle } from './surface.ts';

/** Scan lines in each row of pixels, when a shape is filled. */
const SUBLINES = 8;

/** Pixels on white, with anti-aliased lines and shapes. Pixel (i, j) covers the square from (i, j) to (i + 1, j + 1). */
export class Raster implements Surface {
  readonly pixels: Uint8ClampedArray;
  /** Nothing is drawn outside this box of whole pixels. */
  private clip: Box;
  /** How much of each pixel the current stroke covers; zero between strokes. */
  private readonly coverage: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8ClampedArray(3 * width * height).fill(255);
    this.coverage = new Float32Array(width * height);
    this.clip = { left: 0, top: 0, right: width, bottom: height };
  }

  within(box: Box, draw: () => void): void {
    const { clip } = this;
    this.clip = box;
    draw();
    this.clip = clip;
  }

  blend(pixel: number, colour: Colour, opacity = 1): void {
    const { pixels } = this;
    for (let channel = 0; channel < 3; channel++) {
      pixels[3 * pixel + channel] += (colour[channel] - pixels[3 * pixel + channel]) * opacity;
    }
  }

  /** Coverage is the greatest over the segments, so that joints are round and no darker than the rest. */
  stroke(paths: readonly Path[], colour: Colour, width: number): void {
    const { clip, coverage } = this;
    const reach = width / 2 + 0.5;
    const touched: number[] = [];
    for (const path of paths) {
      for (let end = 1; end < path.length; end++) {
        const [x0, y0] = path[end - 1];
        const [x1, y1] = path[end];
        const [dx, dy] = [x1 - x0, y1 - y0];
        const squared = dx * dx + dy * dy || 1;
        const left = Math.max(clip.left, Math.floor(Math.min(x0, x1) - reach));
        const right = Math.min(clip.right, Math.max(x0, x1) + reach);
        const bottom = Math.min(clip.bottom, Math.max(y0, y1) + reach);
        for (let row = Math.max(clip.top, Math.floor(Math.min(y0, y1) - reach)); row < bottom; row++) {
          for (let column = left; column < right; column++) {
            const x = column + 0.5 - x0;
            const y = row + 0.5 - y0;
            const t = Math.min(1, Math.max(0, (x * dx + y * dy) / squared));
            const covered = Math.min(1, reach - Math.sqrt((x - t * dx) ** 2 + (y - t * dy) ** 2));
            const pixel = column + row * this.width;
            if (!(covered > coverage[pixel])) continue;
            if (coverage[pixel] === 0) touched.push(pixel);
            coverage[pixel] = covered;
          }
        }
      }
    }
    for (const pixel of touched) {
      this.blend(pixel, colour, coverage[pixel]);
      coverage[pixel] = 0;
    }
  }

  /** By the even-odd rule. Each path is closed. */
  fill(paths: readonly Path[], colour: Colour): void {
    const { left, top, right, bottom } = this.clip;
    const crossings = Array.from({ length: (bottom - top) * SUBLINES }, (): number[] => []);
    const lineAfter = (y: number): number => Math.ceil((y - top) * SUBLINES - 0.5);
    for (const path of paths) {
      path.forEach(([x0, y0], index) => {
        const [x1, y1] = path[(index + 1) % path.length];
        const end = Math.min(crossings.length, lineAfter(Math.max(y0, y1)));
        for (let line = Math.max(0, lineAfter(Math.min(y0, y1))); line < end; line++) {
          const x = x0 + ((x1 - x0) * (top + (line + 0.5) / SUBLINES - y0)) / (y1 - y0);
          crossings[line].push(Math.min(right, Math.max(left, x)));
        }
      });
    }
    // The change in coverage from each pixel of a row to the next.
    const steps = new Float64Array(this.width + 2);
    for (let row = top; row < bottom; row++) {
      steps.fill(0);
      for (const line of crossings.slice((row - top) * SUBLINES, (row - top + 1) * SUBLINES)) {
        line.sort((a, b) => a - b);
        line.forEach((x, index) => {
          const share = (index % 2 === 0 ? 1 : -1) / SUBLINES;
          const column = Math.floor(x);
          steps[column] += share * (column + 1 - x);
          steps[column + 1] += share * (x - column);
        });
      }
      for (let column = left, covered = 0; column < right; column++) {
        covered += steps[column];
        if (covered > 1e-3) this.blend(column + row * this.width, colour, covered);
      }
    }
  }

  text(text: string, x: number, y: number, { size, anchor, turned }: TextStyle): void {
    const { strokes, width } = typeset(text, size);
    const shift = { start: 0, middle: width / 2, end: width }[anchor];
    // On the middle of a pixel, where the baseline is sharpest.
    const [penX, penY] = (turned ? [x, y + shift] : [x - shift, y]).map((value) => Math.round(value) - 0.5);
    const placed = strokes.map((path): Path =>
      path.map(([u, v]) => (turned ? [penX + v, penY - u] : [penX + u, penY + v])),
    );
    this.stroke(placed, INK, size / 11.5);
  }

  block({ left, top, right, bottom }: Box, colour: Colour): void {
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) this.blend(column + row * this.width, colour);
    }
  }

  png(): Uint8Array {
    return encode({ width: this.width, height: this.height, data: this.pixels, channels: 3 });
  }
}
