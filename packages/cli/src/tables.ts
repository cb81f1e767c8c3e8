// The tables of a result as CSV.
import type { Json, Result } from '@huygens/core';
import type { Grid } from '@huygens/outputs';
import { axesOf } from '@huygens/outputs/internal';

const AXES = ['x', 'y', 'z'];
/** Lists under these keys, and the lists in them, have one entry for each axis. */
const VECTORS = /^(?:at|direction|normal|gradient|value|scattered|magnetic|stress|force|torque)(?:_[xyz])?$/;

export type Row = Readonly<Record<string, Json | undefined>>;
type Cell = string | number | boolean;

/** A spreadsheet runs a cell that begins like a formula, so such text gets an apostrophe before it. */
function csvCell(cell: Cell | undefined | null): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function csvLine(cells: readonly (Cell | undefined | null)[]): string {
  return `${cells.map(csvCell).join()}\n`;
}

/** `{ at: [1, 2], value: { re: 3, im: 4 } }` has the columns x, y, value_re and value_im. */
function flatten(value: Json | undefined, name: string, cells: Map<string, Cell | null>): Map<string, Cell | null> {
  if (value === undefined) return cells;
  if (value === null || typeof value !== 'object') return cells.set(name, value);
  for (const [key, part] of Object.entries(value)) {
    const label = Array.isArray(value) && VECTORS.test(name) ? AXES[Number(key)] : key;
    flatten(part, name === '' || name === 'at' ? label : `${name}_${label}`, cells);
  }
  return cells;
}

/** The densities at a node are a list and no vector, so they are numbered. */
function numbered(row: Row): Row {
  return Array.isArray(row.value) ? { ...row, value: { ...(row.value as object) } } : row;
}

export function* rowsAsCsv(rows: readonly Row[]): Generator<string> {
  // A column is placed after its neighbour, so the order is the same whichever rows have gaps.
  const names: string[] = [];
  for (const row of rows) {
    let place = 0;
    for (const name of flatten(row, '', new Map()).keys()) {
      if (!names.includes(name)) names.splice(place, 0, name);
      place = names.indexOf(name) + 1;
    }
  }
  // A null stands for all the parts of a value.
  const columns = names.filter((name) => !names.some((other) => other.startsWith(`${name}_`)));
  yield csvLine(columns);
  for (const row of rows) {
    const cells = flatten(row, '', new Map());
    yield csvLine(columns.map((name) => cells.get(name)));
  }
}

function columnsOf(name: string, values: Grid['value']): [string, readonly (number | null)[]][] {
  if ('re' in values) return [...columnsOf(`${name}_re`, values.re), ...columnsOf(`${name}_im`, values.im)];
  if (typeof values[0] === 'number' || values[0] === null) return [[name, values as readonly (number | null)[]]];
  return (values as readonly Grid['value'][]).flatMap((part, axis) => columnsOf(`${name}_${AXES[axis]}`, part));
}

function* gridAsCsv({ min, max, size, ...fields }: Grid): Generator<string> {
  const columns = Object.entries(fields).flatMap(([name, values]) => columnsOf(name, values));
  const axes = axesOf({ min, max });
  const position = [...min];
  yield csvLine([...AXES.slice(0, min.length), ...columns.map(([name]) => name)]);
  for (let index = 0; index < size[0] * size[1]; index++) {
    [index % size[0], Math.floor(index / size[0])].forEach((i, side) => {
      const axis = axes[side];
      position[axis] = i === size[side] - 1 ? max[axis] : min[axis] + ((max[axis] - min[axis]) * i) / (size[side] - 1);
    });
    yield csvLine([...position, ...columns.map(([, numbers]) => numbers[index])]);
  }
}

/** The lists of rows in a result, whichever plugin gave them. The cross-sections are one row. */
export function tablesIn(result: Result | undefined): [key: string, rows: readonly Row[]][] {
  const isRow = (row: Json | undefined): row is Row & Json =>
    typeof row === 'object' && row !== null && !Array.isArray(row);
  return Object.entries(result ?? {}).flatMap(([key, value]): [string, readonly Row[]][] => {
    const rows: readonly (Json | undefined)[] = Array.isArray(value) ? value : key === 'crossSections' ? [value] : [];
    return rows.length > 0 && rows.every(isRow) ? [[key, rows]] : [];
  });
}

/** `farField` is far-field.csv. Keys come from plugins, so they cannot be trusted to be file names. */
export function tableName(key: string): string {
  return `${key.replace(/(?<=[a-z])(?=[A-Z])|[^\w]+/g, '-').toLowerCase()}.csv`;
}

/** A file for the grid and for each table. */
export function tablesOf(result: Result): [name: string, pieces: Iterable<string>][] {
  const tables = tablesIn(result).map(([key, rows]): [string, Iterable<string>] => [
    tableName(key),
    rowsAsCsv(key === 'density' ? rows.map(numbered) : rows),
  ]);
  return result.grid ? [...tables, [tableName('grid'), gridAsCsv(result.grid as Grid)]] : tables;
}
