// Tables of numbers as spreadsheets, instruments and old programs save them.
import { InputError } from '../errors.ts';
import { plainNumber } from '../expressions/spelling.ts';
import type { Table } from '../registry/fields.ts';
import { LIMITS } from './limits.ts';
import {
  axesLayout,
  COMMENT,
  findDoubtful,
  layoutFrom,
  type Line,
  type Separator,
  split,
  type TableLayout,
} from './table-layout.ts';
import { quote } from './wording.ts';

const BLANK = /^[\s,;|"]*$/;
/** It starts like a comment. */
const SPREADSHEET_ERROR = /^\s*#(?:N\/A|[A-Z/0]+[!?])/;
const TRAILING_COMMENT = /\s(?:#\s|#$|#[a-z]|\/\/|[%!]\s).*/;

class TableReader {
  /** The first cell with each decimal mark. */
  private readonly marks = new Map<string, { cell: string; line: number }>();
  private grouped?: { cell: string; line: number };
  private certainMark = false;

  constructor(private readonly path: string) {}

  refuse(line: number, message: string, mend: string): InputError {
    return new InputError(message, { mend, file: this.path, line });
  }

  row(text: string, line: number, { separator, width, picked, header }: TableLayout, firstLine?: number): number[] {
    const cells = split(text, separator);
    const row = (picked ?? [...cells.keys()]).map((column) => this.number(cells[column] ?? '', column, line));
    // Remarks may be missing at the end of a row, unless only spaces tell which cell is which.
    if (cells.length === width || (picked && cells.length < width && separator !== ' ')) return row;
    const count = `${cells.length} ${cells.length === 1 ? 'column' : 'columns'}`;
    const message = `The line has ${count}, and line ${picked ? header?.line : firstLine} has ${width}.`;
    throw this.refuse(
      line,
      message,
      'Give every row the same columns. With decimal commas, separate them by semicolons.',
    );
  }

  private number(cell: string, column: number, line: number): number {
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

function* linesOf(text: string, reader: TableReader, longest: number): Generator<Line> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (end - start > longest) {
      const message = `The line is longer than ${longest} characters.`;
      throw reader.refuse(line, message, 'Put each point on a line of its own.');
    }
    yield { line, text: text.slice(start, end) };
    start = end + 1;
  }
}

function checkLength(text: string, reader: TableReader): void {
  let lines = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
    if (++lines <= LIMITS.tableLines) continue;
    throw reader.refuse(lines, `The table has more than ${LIMITS.tableLines} lines.`, 'Use fewer points.');
  }
}

/** Where some columns hold text, only x, y, z and those with `wanted` names are read. */
export function parseTable(
  text: string,
  path: string,
  longestLine: number = LIMITS.tableLineLength,
  wanted?: RegExp,
): Table {
  const reader = new TableReader(path);
  checkLength(text, reader);
  const above: Line[] = [];
  const rows: number[][] = [];
  const lines: number[] = [];
  let axes: TableLayout | undefined;
  let layout: TableLayout | undefined;
  for (const whole of linesOf(text, reader, longestLine)) {
    const comment = COMMENT.test(whole.text) && !SPREADSHEET_ERROR.test(whole.text);
    const content = comment ? '' : whole.text.replace(TRAILING_COMMENT, '');
    if (!comment && BLANK.test(content)) continue;
    if (!comment) layout ??= layoutFrom(content, above, axes);
    if (!layout) {
      if (above.push(whole) > LIMITS.tablePreamble) break;
      axes = axesLayout(whole, wanted) ?? axes;
    } else if (!comment) {
      rows.push(reader.row(content, whole.line, layout, lines[0]));
      lines.push(whole.line);
    }
  }
  if (!layout) {
    const within = above.length > LIMITS.tablePreamble ? ` in the first ${LIMITS.tablePreamble} lines` : '';
    const mend = 'Write one point on each line, such as 0.5, 1.25. Columns of text need a header that names x and y.';
    throw reader.refuse(above[0]?.line ?? 1, `No row is all numbers${within}.`, mend);
  }
  reader.checkMarks(layout.separator);
  const doubtful = findDoubtful(above, layout);
  if (doubtful) {
    const message = `The line ${quote(doubtful.text)} has both text and numbers, so it may be a title or a row.`;
    throw reader.refuse(doubtful.line, message, 'Start a title with #, or write a number in each column.');
  }
  return { path, rows, lines, header: layout.header?.names };
}
