// The points of an outline, from a table: x and y in order round it, or an aerofoil in Selig's or Lednicer's layout.
import { InputError, type Point2, type Table } from '@huygens/core';
import { distance, extentOf } from '../precision.ts';

function columnsOf({ path, rows, lines, header = [] }: Table): readonly [number, number] {
  const column = (axis: string): number => header.findIndex((name) => new RegExp(`^${axis}(?![a-z])`).test(name));
  const [x, y] = [column('x'), column('y')];
  if (x >= 0 && y >= 0) return [x, y];
  const width = rows[0].length;
  if (width === 2 || (width === 3 && rows.every((row) => row[2] === rows[0][2]))) return [0, 1];
  throw new InputError(
    `The rows have ${width} ${width === 1 ? 'number' : 'numbers'} each, and an outline needs x and y.`,
    {
      file: path,
      line: lines[0],
      mend: 'Keep two columns, or add a header that calls two of them x and y.',
    },
  );
}

function runsBackwards(surface: readonly Point2[]): boolean {
  return surface[surface.length - 1][0] <= surface[0][0];
}

/** Lednicer's first row counts the points of two surfaces, each from the nose to the tail. Selig's order comes back. */
function fromLednicer(points: readonly Point2[], { path, lines }: Table): Point2[] | undefined {
  const [counts, ...rest] = points;
  if (rest.length < 4 || !counts.every((count) => Number.isInteger(count) && count >= 2)) return undefined;
  const { size } = extentOf(rest);
  if (counts[0] + counts[1] === rest.length) {
    const upper = rest.slice(0, counts[0]);
    const lower = rest.slice(counts[0]);
    const oneNose = distance(upper[0], lower[0]) < 0.05 * size;
    if (oneNose && !runsBackwards(upper) && !runsBackwards(lower)) return [...upper.reverse(), ...lower];
  }
  const startsAgain = rest.some((point, i) => i > 1 && i + 1 < rest.length && distance(point, rest[0]) === 0);
  const farOff = rest.length >= 10 && distance(counts, rest[0]) > 3 * size && rest.every(([x]) => Math.abs(x) < 1.1);
  if (!startsAgain && !farOff) return undefined;
  throw new InputError(
    `The first row reads as Lednicer's counts, ${counts[0]} and ${counts[1]}, but the ${rest.length} points ` +
      'after it are not two such surfaces.',
    { file: path, line: lines[0], mend: 'Correct the counts, and list each surface from the nose to the tail.' },
  );
}

export function outlinePoints(table: Table): Point2[] {
  const [x, y] = columnsOf(table);
  const points = table.rows.map((row): Point2 => [row[x], row[y]]);
  return fromLednicer(points, table) ?? points;
}
