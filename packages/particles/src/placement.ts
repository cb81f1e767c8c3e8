// From the entries under `particles` to single particles.
import { InputError, type KeyPath, nearest, parseTable, type SourceFile } from '@huygens/core';
import { type Group, MOST_PARTICLES } from './keys.ts';
import type { Species, Vector } from './model.ts';

const PLACEMENTS = ['at', 'file', 'line', 'ring', 'grid', 'random'] as const;
const TRIES = 2000;
/** A column that is named so is never passed over. */
const MEANT = /^(?:ang|theta|θ|phi|orient|spec|type|kind)/;
const COLUMNS: readonly [name: string, header: RegExp][] = [
  ['x', /^x$/],
  ['y', /^y$/],
  ['angle', /^(?:angle|theta|θ)$/],
  ['species', /^species$/],
];

export interface Placed {
  readonly species: Species;
  /** x, y and the angle. */
  readonly place: Vector;
  /** Its entry under `particles`. */
  readonly group: number;
}

export function refusal(key: KeyPath, message: string, mend: string): InputError {
  return new InputError(message, { key, mend });
}

/** Uniform in (0, 1): a Weyl sequence through the finalizer of MurmurHash3. */
function randomNumbers(seed: number): () => number {
  const mixed = (bits: number): number => {
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
  let state = mixed(seed);
  return () => (mixed((state = (state + 0x9e3779b9) | 0)) + 0.5) / 2 ** 32;
}

function speciesNamed(
  name: string | undefined,
  all: readonly Species[],
  refuse: (message: string, mend: string) => Error,
): Species {
  const found = name === undefined && all.length === 1 ? all[0] : all.find((species) => species.name === name);
  if (found) return found;
  const names = all.map((species) => species.name);
  if (name === undefined) throw refuse('The particles have no species.', `Add "species": ${names.join(' or ')}.`);
  const meant = nearest(name, names);
  throw refuse(
    `The species "${name}" is not known.`,
    meant ? `Did you mean "${meant}"?` : `Add it under "species", or use ${names.join(' or ')}.`,
  );
}

interface Row {
  readonly place: Vector;
  readonly species?: Species;
}

function rowsOfTable(file: SourceFile, all: readonly Species[], key: KeyPath): Row[] {
  const { path, rows, lines, header } = parseTable(file.text(), file.path, undefined, MEANT);
  const refuseAt = (line: number) => (message: string, mend: string) =>
    new InputError(message, { key, file: path, line, mend });
  const refuse = refuseAt(lines[0]);
  const mend = 'Start the table with the header x, y and, if wanted, angle (in radians) and species.';
  const width = rows[0].length;
  const names = header ?? COLUMNS.slice(0, Math.min(width, 3)).map(([name]) => name);
  const [x, y, angle, species] = COLUMNS.map(([name, pattern]) => {
    if (names.filter((given) => pattern.test(given)).length > 1) throw refuse(`Two columns are named ${name}.`, mend);
    return names.findIndex((given) => pattern.test(given));
  });
  if (x < 0 || y < 0 || names.length !== width) throw refuse(`Nothing says what the ${width} columns hold.`, mend);
  const stray = names.find((name, column) => name !== 'id' && ![x, y, angle, species].includes(column));
  if (stray !== undefined) throw refuse(`The column "${stray}" is not known.`, mend);
  return rows.map((row, index) => ({
    place: [row[x], row[y], row[angle] ?? 0],
    species: species < 0 ? undefined : speciesNamed(String(row[species]), all, refuseAt(lines[index])),
  }));
}

/** The places of all but random particles. */
function rowsOf({ at, file, line, ring, grid }: Group, all: readonly Species[], key: KeyPath): Row[] {
  const listed = (count: number, place: (index: number) => Vector): Row[] => {
    checkCount(count, key);
    return Array.from({ length: count }, (_, index) => ({ place: place(index) }));
  };
  if (file) return rowsOfTable(file, all, [...key, 'file']);
  if (line) {
    const { from, to, count } = line;
    return listed(count, (index) => [
      ...from.map((start, axis) => start + (index && ((to[axis] - start) * index) / (count - 1))),
      0,
    ]);
  }
  if (ring) {
    const { center, radius, count } = ring;
    return listed(count, (index) => {
      const angle = (2 * Math.PI * index) / count;
      return [center[0] + radius * Math.cos(angle), center[1] + radius * Math.sin(angle), angle];
    });
  }
  if (grid) {
    const { center, spacing, count } = grid;
    return listed(count[0] * count[1], (index) => {
      const steps = [index % count[0], Math.floor(index / count[0])];
      return [...steps.map((step, axis) => center[axis] + spacing * (step - (count[axis] - 1) / 2)), 0];
    });
  }
  return at ? [{ place: [...at, 0] }] : [];
}

function checkCount(count: number, key: KeyPath): void {
  if (count > MOST_PARTICLES)
    throw refusal(key, `There are ${count} particles; the limit is ${MOST_PARTICLES}.`, 'Use fewer.');
}

function scatter(
  { count, min, max, gap }: NonNullable<Group['random']>,
  species: Species,
  others: readonly Placed[],
  random: () => number,
  key: KeyPath,
): Vector[] {
  if (min.some((low, axis) => low > max[axis]))
    throw refusal(key, 'The box has its "min" beyond its "max".', 'Swap them.');
  const reach = species.long + (gap ?? species.short / 2);
  const taken = others.map((other) => [other.place[0], other.place[1], other.species.long + reach]);
  return Array.from({ length: count }, (_, index) => {
    for (let tried = 0; tried < TRIES; tried++) {
      const [x, y] = min.map((low, axis) => low + (max[axis] - low) * random());
      if (taken.some((other) => (x - other[0]) ** 2 + (y - other[1]) ** 2 < other[2] ** 2)) continue;
      taken.push([x, y, species.long + reach]);
      return [x, y];
    }
    throw refusal(
      key,
      `Only ${index} of the ${count} particles found room.`,
      'Widen the box, lower the gap, or use a grid.',
    );
  });
}

/** In the order of the entries. Random ones are placed last, so that they avoid all others. */
export function placeParticles(groups: readonly Group[], all: readonly Species[], seed: number): Placed[] {
  const random = randomNumbers(seed);
  const normal = (): number => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const placed: Placed[] = [];
  const entries = [...groups.entries()].sort(([, one], [, other]) => Number(!!one.random) - Number(!!other.random));
  for (const [group, keys] of entries) {
    const key = ['particles', group];
    const given = PLACEMENTS.filter((name) => keys[name] !== undefined);
    if (given.length !== 1)
      throw refusal(
        key,
        `The entry has ${given.join(' and ') || 'no place'}.`,
        `Give it one of ${PLACEMENTS.join(', ')}.`,
      );
    const own = (): Species =>
      speciesNamed(keys.species, all, (...words) => refusal(keys.species ? [...key, 'species'] : key, ...words));
    const rows: Row[] = keys.random
      ? scatter(keys.random, own(), placed, random, [...key, 'random']).map((centre) => ({
          place: [...centre, keys.angle === undefined ? 2 * Math.PI * random() : 0],
        }))
      : rowsOf(keys, all, key);
    if (keys.species !== undefined && rows[0].species)
      throw refusal([...key, 'species'], 'The table gives the species too.', 'Remove one of the two.');
    checkCount(placed.length + rows.length, key);
    for (const {
      place: [x, y, angle],
      species = own(),
    } of rows)
      placed.push({
        species,
        group,
        place: [x, y, angle + (keys.angle ?? 0) + (keys.spread && keys.spread * normal())],
      });
  }
  return placed.sort((one, other) => one.group - other.group);
}
