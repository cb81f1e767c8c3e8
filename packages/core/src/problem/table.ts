// Tables of numbers as spreadsheets, instruments and old programs save them.
import { InputError } from '../errors.ts';
import { plainNumber } from '../expressions/spelling.ts';
import type { Table } from '../registry/fields.ts';
import { LIMITS } from './limits.ts';
import { quote } from './wording.ts';

const COMMENT = /^\s*"?(?:[#%!]|\/\/)/;
const BLANK = /^[\s,;|"]*$/;
/** A cell that was meant as a number, whether or not it is one. */
const NUMBER_LIKE = /^[=(]?[+\-\u2010-\u2013\u2212]?(?:[.,]?\d|nan$|inf(?:inity)?$)|^#[A-Z/]+/i;

type Separator = ';' | '\t' | '|' | ',' | ' ';

interface Row {
  readonly line: number;
  readonly text: string;
}

interface Header {
  readonly line: number;
  readonly names: readonly string[];
}

function isNumber(cell: string): boolean {
  return plainNumber(cell.replace(',', '.')) !== undefined;
}

function split(text: string, separator: Separator): string[] {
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
  return bare.includes('\t') && !/\S +\S/.test(bare) ? '\t' : ' ';
}

/** Whether a line above the data is itself data, perhaps with a slip in it, and no title or header. */
function isData(text: string): boolean {
  const cells = split(text, separatorOf(text)).filter((cell) => cell !== '');
  const numeric = cells.filter((cell) => NUMBER_LIKE.test(cell) && !/\p{L}{3}.*\p{L}|\d-\d+-\d/u.test(cell));
  if (numeric.length === cells.length) return true;
  // "NACA 2412" and "2412 airfoil" are titles; "1.0 O.5" is a slip.
  return cells.some(isNumber) && cells.every((cell) => /\d/.test(cell) || /^(?:n\/?a|null|none|[-?])$/i.test(cell));
}

class TableReader {
  /** The first cell with each decimal mark. */
  private readonly marks = new Map<string, { cell: string; line: number }>();
  private grouped?: { cell: string; line: number };
  private certainMark = false;

  constructor(private readonly path: string) {}

  refuse(line: number, message: string, mend: string): InputError {
    return new InputError(message, { mend, file: this.path, line });
  }

  number(cell: string, column: number, line: number): number {
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    const value = plainNumber(mark === ',' ? cell.replace(',', '.') : cell);
    if (value === undefined || !Number.isFinite(value)) {
      const thousands = /^\D?\d{1,3}([., ']\d{3})+([.,]\d+)?$/.test(cell);
      const message = `Column ${column + 1} ${cell === '' ? 'is empty' : `holds ${quote(cell)}, which is not a finite number`}.`;
      throw this.refuse(
        line,
        message,
        thousands
          ? 'Save the numbers without thousands separators.'
          : 'Write a number, or start the line with # to skip it.',
      );
    }
    if (mark && !this.marks.has(mark)) this.marks.set(mark, { cell, line });
    if (mark === ',' && !this.certainMark) {
      if (/^\D?[1-9]\d{0,2},\d{3}$/.test(cell)) this.grouped ??= { cell, line };
      else this.certainMark = true;
    }
    return value;
  }

  checkMarks(separator: Separator): void {
    const [point, comma] = [this.marks.get('.'), this.marks.get(',')];
    if (point && comma) {
      const message = `The table has both ${quote(point.cell)} (line ${point.line}) and ${quote(comma.cell)} (line ${comma.line}), so one mark may separate thousands.`;
      throw this.refuse(
        Math.max(point.line, comma.line),
        message,
        'Use one decimal mark, and no thousands separators.',
      );
    }
    // Semicolons are what spreadsheets write where the comma marks decimals.
    if (this.grouped && !this.certainMark && separator !== ';') {
      const message = `The comma in ${quote(this.grouped.cell)} could mark decimals or thousands.`;
      throw this.refuse(this.grouped.line, message, 'Write decimals with a point, and no thousands separators.');
    }
  }
}

/** The line above the data that names each column: the one that names x or else, comments aside, the nearest. */
function findHeader(above: readonly Row[], separator: Separator, width: number): Header | undefined {
  const candidates = above.toReversed().flatMap(({ line, text }) => {
    const bare = text.replace(/^\s*(?:[#%!]+|\/\/)/, '').replace(/ ?(?:\([^()]*\)|\[[^[\]]*\])/g, '');
    return [separator, separatorOf(bare)]
      .map((mark) => ({ line, comment: COMMENT.test(text), names: split(bare.toLowerCase(), mark) }))
      .filter(({ names }) => names.length === width && !names.some(isNumber));
  });
  return candidates.find(({ names }) => names.includes('x')) ?? candidates.find(({ comment }) => !comment);
}

/** A line that would be dropped as a title, but may as well be a first row with a word where a number should be. */
function findDoubtful(above: readonly Row[], separator: Separator, width: number, header?: Header): Row | undefined {
  return above.find(({ line, text }) => {
    if (COMMENT.test(text) || (header && line <= header.line)) return false;
    const cells = split(text, separator);
    const namesAirfoil = !header && separator === ' ' && !isNumber(cells[0]);
    return cells.length === width && cells.some(isNumber) && !namesAirfoil;
  });
}

export function parseTable(text: string, path: string): Table {
  const reader = new TableReader(path);
  const above: Row[] = [];
  const rows: number[][] = [];
  const lines: number[] = [];
  let separator: Separator = ' ';
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (end - start > LIMITS.tableLineLength) {
      throw reader.refuse(
        line,
        `The line is longer than ${LIMITS.tableLineLength} characters.`,
        'Put each point on a line of its own.',
      );
    }
    const whole = text.slice(start, end);
    start = end + 1;
    if (line > 2 * LIMITS.tableRows || rows.length === LIMITS.tableRows) {
      throw reader.refuse(line, `The table has more than ${LIMITS.tableRows} rows.`, 'Use fewer points.');
    }

    const comment = COMMENT.test(whole) && !/^\s*#(?:N\/A|[A-Z/0]+[!?])/.test(whole);
    const content = comment ? '' : whole.replace(/\s(?:#\s|#$|#[a-z]|\/\/|[%!]\s).*/, '');
    if (!comment && BLANK.test(content)) continue;
    if (rows.length === 0) {
      if (comment || !isData(content)) {
        above.push({ line, text: whole });
        if (above.length > LIMITS.tablePreamble) break;
        continue;
      }
      separator = separatorOf(content);
    }
    if (comment) continue;
    const cells = split(separator === '\t' ? content.trim() : content, separator);
    const row = cells.map((cell, column) => reader.number(cell, column, line));
    if (rows.length > 0 && row.length !== rows[0].length) {
      const message = `The line has ${row.length} ${row.length === 1 ? 'number' : 'numbers'}, and line ${lines[0]} has ${rows[0].length}.`;
      throw reader.refuse(
        line,
        message,
        'Give every row the same columns. With decimal commas, separate them by semicolons.',
      );
    }
    rows.push(row);
    lines.push(line);
  }
  if (rows.length === 0) {
    throw reader.refuse(
      above.at(-1)?.line ?? 1,
      `No row is all numbers${above.length > LIMITS.tablePreamble ? ` in the first ${LIMITS.tablePreamble} lines` : ''}.`,
      'Write one point on each line, such as 0.5, 1.25, with no column of text.',
    );
  }
  reader.checkMarks(separator);
  const header = findHeader(above, separator, rows[0].length);
  const doubtful = findDoubtful(above, separator, rows[0].length, header);
  if (doubtful) {
    const message = `The line ${quote(doubtful.text)} has both text and numbers, so it may be a title or a row.`;
    throw reader.refuse(doubtful.line, message, 'Start a title with #, or write a number in each column.');
  }
  return { path, rows, lines, header: header?.names };
}
