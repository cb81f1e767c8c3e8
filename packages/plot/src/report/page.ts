// The pieces of a report. Every text goes through `escaped`; only markup that is made here does not.
import type { Json } from '@huygens/core';
import { valueText } from '@huygens/core/internal';
import type { Box } from '../surface.ts';
import { escaped } from '../svg.ts';

const MOST_ROWS = 20;

/** The page can load nothing, whatever it holds. */
const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #212529; background: white; max-width: 980px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; margin: 0 0 0.5rem; }
h2 { font-size: 1.15rem; margin: 2rem 0 0.6rem; padding-bottom: 0.2rem; border-bottom: 1px solid #dee2e6; }
.verdict { margin: 0; padding: 0.6rem 0.9rem; border-left: 5px solid #008a64; background: #eaf6f1; }
.verdict.missed { border-color: #c81e2d; background: #fdeced; }
.note { color: #5a6068; font-size: 0.9rem; margin: 0.4rem 0; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 0.2rem 1.6rem 0.2rem 0; }
th, td:first-child { overflow-wrap: normal; }
th { color: #5a6068; font-weight: 500; }
th:first-child { min-width: 6rem; }
svg, img { display: block; max-width: 100%; height: auto; margin: 0 auto; }
.wave { position: relative; margin: 0 auto; }
.wave canvas { position: absolute; }
.wave svg { position: relative; pointer-events: none; }
.player { display: flex; gap: 0.8rem; align-items: center; max-width: 36rem; margin: 0 auto; white-space: nowrap; }
.player button { font: inherit; width: 5.5rem; padding: 0.2rem 0; }
.player input { flex: 1; min-width: 0; }
.player output { width: 3rem; }
@media print { .player { display: none; } }
`;

/** Empty where there is no value. */
export function cellText(value: Json | undefined, digits: number): string {
  return valueText(value ?? undefined, digits, MOST_ROWS).replace(/ - (?=\S+i\b)/g, ' − ');
}

/** The style that puts a canvas on a box of a figure, however the figure is scaled. */
export function placeOver({ left, top, right, bottom }: Box, width: number, height: number): string {
  const share = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(3)}%`;
  return `left:${share(left, width)};top:${share(top, height)};width:${share(right - left, width)};height:${share(bottom - top, height)}`;
}

export function note(text: string): string {
  return `<p class="note">${escaped(text)}</p>`;
}

/** With a `header` for its columns; without one, each row starts with its own. */
export function table(rows: readonly (readonly string[])[], header?: readonly string[]): string {
  const line = (cells: readonly string[], heads: number): string =>
    `<tr>${cells.map((cell, i) => (i < heads ? `<th>${escaped(cell)}</th>` : `<td>${escaped(cell)}</td>`)).join('')}</tr>`;
  if (rows.length === 0) return '';
  const lines = rows.slice(0, MOST_ROWS).map((row) => line(row, header ? 0 : 1));
  const rest = rows.length > MOST_ROWS ? note(`And ${rows.length - MOST_ROWS} more.`) : '';
  return `<table>${header ? line(header, Infinity) : ''}\n${lines.join('\n')}</table>${rest}`;
}

/** Nothing, if it has no content. */
export function section(heading: string, ...content: string[]): string {
  return content.some(Boolean) ? `<section><h2>${escaped(heading)}</h2>\n${content.join('\n')}</section>` : '';
}

export function page(
  title: string,
  verdict: { converged: boolean; text: string },
  sections: readonly string[],
): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)}</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
<body><h1>${escaped(title)}</h1>
<p class="verdict${verdict.converged ? '' : ' missed'}">${escaped(verdict.text)}</p>
${sections.filter(Boolean).join('\n')}
</body></html>
`;
}
