// The sources and targets of a sum file, from its lists and tables.
import {
  constantValues,
  type Context,
  InputError,
  type KeyPath,
  nearest,
  parseTable,
  type Points,
  pointsFrom,
  type Strengths,
  type Values,
} from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import type { Rows, SourceKeys, SumKeys, TableKeys } from './command.ts';

const AXES = ['x', 'y', 'z'];
const NAMES = [...AXES, 'nx', 'ny', 'nz', 'charge', 'charge_im', 'dipole', 'dipole_im'];
/** A column that is named so is never passed over. */
const MEANT = /^(?:n_?[xyz]$|q$|q[\W_]|charg|dipol)/;

type Columns = ReadonlyMap<string, Float64Array>;

function refusal(key: KeyPath, message: string, mend: string): InputError {
  return new InputError(message, { key, mend });
}

function spelt(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s.-]+/g, '_')
    .replace(/^q(?=_|$)/, 'charge')
    .replace(/^(charge|dipole)s/, '$1')
    .replace(/^n_/, 'n')
    .replace(/_(?:re|real)$/, '')
    .replace(/_imag$/, '_im');
}

/** `bare` names the columns of a table that has no header and just so many. */
function readColumns(
  { file, columns }: TableKeys,
  section: string,
  bare: readonly string[],
  context: Context,
): Columns {
  const { path, rows, lines, header } = parseTable(
    file.text(),
    file.path,
    undefined,
    section === 'sources' ? MEANT : undefined,
  );
  const refuse = (message: string, mend: string): InputError =>
    new InputError(message, { key: [section, 'file'], file: path, line: lines[0], mend });
  const width = rows[0].length;
  const isBare = width === bare.length && !header?.some((name) => AXES.includes(name));
  const written = columns ?? (isBare ? bare : header);
  if (!written || !AXES.slice(0, 2).every((axis) => written.map(spelt).includes(axis))) {
    const example = section === 'sources' ? 'x, y, charge' : bare.join(', ');
    throw refuse(
      `Nothing says which of the ${width} columns are x and y.`,
      `Start the table with a header such as ${example}, or add "columns: [${example}]" beside "file".`,
    );
  }
  if (written.length !== width)
    throw refuse(`The row has ${width} numbers, for ${written.length} names.`, 'Name every column.');
  const found = new Map<string, Float64Array>();
  written.forEach((given, column) => {
    const name = spelt(given);
    if (found.has(name)) throw refuse(`Two columns are named ${name}.`, 'Remove or rename one.');
    if (NAMES.includes(name))
      found.set(
        name,
        Float64Array.from(rows, (row) => row[column]),
      );
    else if (section === 'targets') return;
    else if (MEANT.test(name) || (name.length > 4 && nearest(name, NAMES)))
      throw refuse(`The column "${given}" is not known.`, `The names are: ${NAMES.join(', ')}.`);
    else context.warn(`The column "${given}" of ${path} is not used.`);
  });
  return found;
}

function listed(rows: Rows, key: KeyPath, dimension = rows[0]?.length): Points {
  if (rows.length === 0) throw refusal(key, 'The list is empty.', 'Give at least one entry.');
  const wrong = rows.findIndex(({ length }) => length !== dimension);
  if (wrong < 0) return pointsFrom(rows);
  const message = `It has ${rows[wrong].length} coordinates, and the first source has ${dimension}.`;
  throw refusal([...key, wrong], message, `Write it as [${AXES.slice(0, dimension).join(', ')}].`);
}

function placesIn(columns: Columns): Points {
  const position = AXES.flatMap((axis) => columns.get(axis) ?? []);
  return { count: position[0].length, position };
}

function checkCount(name: string, given: number, count: number): void {
  if (given !== count)
    throw refusal(['sources', name], `There are ${given} ${name} for ${count} sources.`, 'Give one for each source.');
}

function strengthsOf(kind: keyof Strengths, keys: SourceKeys, columns: Columns, count: number): Values | undefined {
  const name = `${kind}s` as const;
  const [given, re, im] = [keys[name], columns.get(kind), columns.get(`${kind}_im`)];
  if (!given) return (re ?? im) && { re: re ?? new Float64Array(count), im };
  if (re ?? im) throw refusal(['sources', name], `The table has ${name} too.`, 'Remove the key or the column.');
  if ('re' in given) return constantValues(count, given);
  checkCount(name, given.length, count);
  const partOf = (part: keyof Complex): Float64Array => Float64Array.from(given, (value) => value[part]);
  return { re: partOf('re'), im: given.some((value) => value.im !== 0) ? partOf('im') : undefined };
}

function directionsOf({ directions }: SourceKeys, columns: Columns, { count, position }: Points): Points['normal'] {
  const names = AXES.slice(0, position.length).map((axis) => `n${axis}`);
  if (directions) {
    checkCount('directions', directions.length, count);
    return listed(directions, ['sources', 'directions'], position.length).position;
  }
  if (names.every((name) => columns.has(name))) return names.map((name) => columns.get(name)!);
  throw refusal(
    ['sources'],
    'The dipoles have no directions.',
    `Add "directions", or the columns ${names.join(', ')}.`,
  );
}

export function readSources(keys: SourceKeys, context: Context): { sources: Points; strengths: Strengths } {
  const { file, points } = keys;
  if (!file === !points)
    throw refusal(['sources'], 'The sources need either "file" or "points".', 'Give one of the two.');
  if (!file && keys.columns)
    throw refusal(['sources', 'columns'], 'There is no file to have columns.', 'Remove the key.');
  const columns = file ? readColumns({ ...keys, file }, 'sources', [], context) : new Map<string, Float64Array>();
  const places = points ? listed(points, ['sources', 'points']) : placesIn(columns);
  const [charge, dipole] = (['charge', 'dipole'] as const).map((kind) =>
    strengthsOf(kind, keys, columns, places.count),
  );
  if (!dipole && (keys.directions || !charge)) {
    const message = charge ? 'There are directions, and no dipoles.' : 'The sources have no charges and no dipoles.';
    const name = charge ? 'dipole' : 'charge';
    throw refusal(['sources'], message, `Add a column named ${name}, or a key such as "${name}s: 1".`);
  }
  return {
    sources: { ...places, normal: dipole && directionsOf(keys, columns, places) },
    strengths: { charge, dipole },
  };
}

export function readTargets(keys: NonNullable<SumKeys['targets']>, dimension: number, context: Context): Points {
  if (!('file' in keys)) return listed(keys, ['targets'], dimension);
  const targets = placesIn(readColumns(keys, 'targets', AXES.slice(0, dimension), context));
  if (targets.position.length === dimension) return targets;
  const message = `The targets have ${targets.position.length} coordinates, and the sources have ${dimension}.`;
  throw refusal(['targets', 'file'], message, 'Give a column z in both, or in neither.');
}
