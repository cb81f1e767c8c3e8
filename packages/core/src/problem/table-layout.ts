// Finds how a table is laid out: its separator, its header and its first row.
import { plainNumber } from '../expressions/spelling.ts';

export const COMMENT = /^\s*"?(?:[#%!]|\/\/)/;
/** A cell that was meant as a number, whether or not it is one. */
const NUMBER_LIKE = /^[=(]?[+\-\u2010-\u2013\u2212]?(?:[.,]?\d|nan$|inf(?:inity)?$)|^#[A-Z/]+/i;
const SEPARATORS = [';', '\t', '|', ',', ' '] as const;

export type Separator = (typeof SEPARATORS)[number];

export interface Line {
  readonly line: number;
  readonly text: string;
}

export interface TableLayout {
  readonly separator: Separator;
  /** How many cells a row has. */
  readonly width: number;
  /** The columns that are read, where the others hold labels or remarks. */
  readonly picked?: readonly number[];
  readonly header?: { readonly line: number; readonly names: readonly string[] };
}

function isNumber(cell = ''): boolean {
  return plainNumber(cell.replace(',', '.')) !== undefined;
}

/** Without quotes, and without the empty cells at the end. */
export function split(text: string, separator: Separator): string[] {
  let cells: string[];
  if (separator === ' ') cells = text.match(/"[^"]*"|\S+/g) ?? [];
  else if (!text.includes('"')) cells = text.split(separator);
  else {
    cells = [''];
    let quoted = false;
    for (const character of text) {
      if (character === '"') quoted = !quoted;
      if (character === separator && !quoted) cells.push('');
      else cells[cells.length - 1] += character;
    }
  }
  cells = cells.map((cell) => {
    const trimmed = cell.trim();
    return /^(?:=?".*"|'.*')$/.test(trimmed) ? trimmed.slice(trimmed[0] === '=' ? 2 : 1, -1).trim() : trimmed;
  });
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** A comma separates unless something else does: "1,5;2,5", "1,5\t2,5" and "1,5 2,5" have decimal commas. */
function separatorOf(text: string): Separator {
  const bare = text.replace(/"[^"]*"/g, '0').trim();
  if (bare.includes(';')) return ';';
  if (bare.includes('|')) return '|';
  if (/,\s|\s,/.test(bare) || (bare.includes(',') && !/\s/.test(bare))) return ',';
  // A tab that indents is only space.
  return bare.includes('\t') && !/\S +\S/.test(bare) && !/^ *\t/.test(text) ? '\t' : ' ';
}

/** Whether a line is data, perhaps with a slip in it, and no title or header. */
function isData(text: string): boolean {
  const cells = split(text, separatorOf(text)).filter((cell) => cell !== '');
  if (cells.every((cell) => isNumber(cell) || (NUMBER_LIKE.test(cell) && !/\p{L}{3}.*\p{L}|\d-\d+-\d/u.test(cell))))
    return true;
  // "NACA 2412" is a title; "1.0 O.5" is a slip.
  return cells.some(isNumber) && cells.every((cell) => /\d/.test(cell) || /^(?:n\/?a|null|none|[-?])$/i.test(cell));
}

/** In lower case, without units in brackets. */
function namesIn(text: string, separator: Separator): string[] {
  const bare = text.replace(/^\s*(?:[#%!]+|\/\/)/, '').replace(/ ?(?:\([^()]*\)|\[[^[\]]*\])/g, '');
  return split(bare.toLowerCase(), separator);
}

/** The layout that a header with x and y in it announces. Among labels, it picks the axes and the `wanted` names. */
export function axesLayout({ line, text }: Line, wanted?: RegExp): TableLayout | undefined {
  for (const separator of COMMENT.test(text) ? [] : SEPARATORS) {
    const all = namesIn(text, separator);
    const picked = all.flatMap((name, column) =>
      ['x', 'y', 'z'].includes(name) || wanted?.test(name) ? [column] : [],
    );
    const names = picked.map((column) => all[column]);
    if (names.includes('x') && names.includes('y'))
      return { separator, width: all.length, picked, header: { line, names } };
  }
  return undefined;
}

/** The line above the data that names each column: the one that names x or else, comments aside, the nearest. */
function findHeader(above: readonly Line[], separator: Separator, width: number): TableLayout['header'] {
  const candidates = above
    .toReversed()
    .flatMap(({ line, text }) =>
      [separator, separatorOf(text)]
        .map((mark) => ({ line, comment: COMMENT.test(text), names: namesIn(text, mark) }))
        .filter(({ names }) => names.length === width && !names.some(isNumber)),
    );
  return candidates.find(({ names }) => names.includes('x')) ?? candidates.find(({ comment }) => !comment);
}

/** The table's layout, if this is its first row. `axes` comes from a header above it. */
export function layoutFrom(text: string, above: readonly Line[], axes?: TableLayout): TableLayout | undefined {
  if (axes?.picked) {
    const cells = split(text, axes.separator);
    const labelled = axes.picked.length < axes.width && !(cells.length >= axes.width && cells.every(isNumber));
    if (labelled && axes.picked.some((column) => isNumber(cells[column]))) return axes;
  }
  if (!isData(text)) return undefined;
  const separator = separatorOf(text);
  const width = split(text, separator).length;
  return { separator, width, header: findHeader(above, separator, width) };
}

/** A line that would be dropped as a title, but may as well be a first row with a word where a number should be. */
export function findDoubtful(above: readonly Line[], { separator, width, header }: TableLayout): Line | undefined {
  return above.find(({ line, text }) => {
    if (COMMENT.test(text) || (header && line <= header.line)) return false;
    const cells = split(text, separator);
    const namesAirfoil = !header && separator === ' ' && !isNumber(cells[0]);
    return cells.length === width && cells.some(isNumber) && !namesAirfoil;
  });
}
