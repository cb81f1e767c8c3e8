import { type Box, type Canvas, type Colour, INK, type Path, type TextStyle } from './surface.ts';

/** Text stays text. Characters that XML cannot hold at all are replaced. */
export function escaped(text: string): string {
  return text
    .replace(/[\p{Control}\p{Surrogate}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

const short = (value: number): number => Number(value.toFixed(2));

const dataOf = (paths: readonly Path[]): string =>
  paths.map((path) => `M${path.map((point) => point.map(short).join()).join(' ')}`).join('');
const placeOf = ({ left, top, right, bottom }: Box): string =>
  `x="${left}" y="${top}" width="${right - left}" height="${bottom - top}"`;

export class Svg implements Canvas {
  private readonly elements: string[] = [];

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly paper = { opaque: true },
  ) {}

  stroke(paths: readonly Path[], colour: Colour, width: number): void {
    this.elements.push(
      `<path d="${dataOf(paths)}" fill="none" stroke="rgb(${colour.join()})" stroke-width="${width}"/>`,
    );
  }

  fill(paths: readonly Path[], colour: Colour): void {
    this.elements.push(`<path d="${dataOf(paths)}" fill="rgb(${colour.join()})" fill-rule="evenodd"/>`);
  }

  block(box: Box, colour: Colour): void {
    this.elements.push(`<rect ${placeOf(box)} fill="rgb(${colour.join()})" shape-rendering="crispEdges"/>`);
  }

  within(box: Box, draw: () => void): void {
    const { left, top, right, bottom } = box;
    this.elements.push(`<svg ${placeOf(box)} viewBox="${left} ${top} ${right - left} ${bottom - top}">`);
    draw();
    this.elements.push('</svg>');
  }

  text(text: string, x: number, y: number, { size, anchor, turned }: TextStyle): void {
    const place = `translate(${short(x)} ${short(y)})${turned ? ' rotate(-90)' : ''}`;
    this.elements.push(
      `<text transform="${place}" font-size="${size}" text-anchor="${anchor}">${escaped(text)}</text>`,
    );
  }

  toString(): string {
    const { width, height } = this;
    return [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
      `  font-family="sans-serif" fill="rgb(${INK.join()})" stroke-linecap="round" stroke-linejoin="round">`,
      ...(this.paper.opaque ? [`<rect width="${width}" height="${height}" fill="white"/>`] : []),
      ...this.elements,
      '</svg>\n',
    ].join('\n');
  }
}
