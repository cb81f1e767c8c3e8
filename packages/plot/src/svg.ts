import { type Colour, INK, type Path, type Surface, type TextStyle } from './surface.ts';

/** Text stays text. Characters that XML cannot hold at all are replaced. */
function escaped(text: string): string {
  return text
    .replace(/[\p{Control}\p{Surrogate}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

const short = (value: number): number => Number(value.toFixed(2));

export class Svg implements Surface {
  private readonly elements: string[] = [];

  constructor(
    private readonly width: number,
    private readonly height: number,
  ) {}

  stroke(paths: readonly Path[], colour: Colour, width: number): void {
    const data = paths.map((path) => `M${path.map((point) => point.map(short).join()).join(' ')}`).join('');
    this.elements.push(`<path d="${data}" fill="none" stroke="rgb(${colour.join()})" stroke-width="${width}"/>`);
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
      `<rect width="${width}" height="${height}" fill="white"/>`,
      ...this.elements,
      '</svg>\n',
    ].join('\n');
  }
}
