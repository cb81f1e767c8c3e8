import { boundsOf, InputError, type Json, outputs, pointsFrom, type Table, z } from '@huygens/core';
import { nest, reported } from './numbers.ts';
import { Probe } from './probe.ts';

const MOST_POINTS = 1_000_000;
const AXES = ['x', 'y', 'z'];

type Rows = readonly (readonly number[])[];

function rowsOfList(list: Rows, dimension: number): Rows {
  const wrong = list.findIndex((row) => row.length !== dimension);
  if (wrong < 0) return list;
  throw new InputError(
    `The point has ${list[wrong].length} coordinates, and the problem has ${dimension} dimensions.`,
    {
      key: [wrong],
      mend: `Write it as [${AXES.slice(0, dimension).join(', ')}].`,
    },
  );
}

/** Columns are taken by name where the header has the axes, and otherwise must be the coordinates and nothing else. */
function rowsOfTable({ path, rows, lines, header }: Table, dimension: number): Rows {
  const axes = AXES.slice(0, dimension);
  const named = header !== undefined && axes.every((axis) => header.includes(axis));
  const columns = axes.map((axis, index) => (named ? header.indexOf(axis) : index));
  const width = named ? header.length : dimension;
  const offPlane = named && dimension === 2 ? header.indexOf('z') : -1;
  return rows.map((row, index) => {
    const place = { key: ['file'], file: path, line: lines[index] };
    if (row.length !== width) {
      throw new InputError(`The row has ${row.length} numbers, where ${width} are expected.`, {
        ...place,
        mend: `Give each row as ${axes.join(', ')}, or name every column in a header.`,
      });
    }
    if (offPlane >= 0 && row[offPlane] !== 0) {
      throw new InputError(`The point has z = ${row[offPlane]}, and the problem lies in the plane.`, {
        ...place,
        mend: 'Remove the z column.',
      });
    }
    return columns.map((column) => row[column]);
  });
}

export const points = outputs.provide('points', {
  summary: 'The field at a list of points, or at those of a CSV file.',
  options: (fields) =>
    z.union([
      z.array(fields.vector()),
      z.strictObject({ file: fields.table().describe('A table with one point in each row.') }),
    ]),
  create(options, { problem, requested }) {
    const { dimension } = problem;
    const rows = Array.isArray(options) ? rowsOfList(options, dimension) : rowsOfTable(options.file, dimension);
    if (rows.length === 0 || rows.length > MOST_POINTS) {
      throw new InputError(`There are ${rows.length} points, and there must be from 1 to ${MOST_POINTS}.`, {
        mend: rows.length === 0 ? 'Add a point, or leave the key out.' : 'Split them between runs, or ask for a grid.',
      });
    }
    const places = pointsFrom(rows);
    const probe = new Probe('points', problem, places, requested.gradient === true);
    return {
      bounds: boundsOf(places),
      gradient: requested.gradient === true,
      points: places,
      measure: (field, context) => probe.measure(field, context),
      async report(_field, measures, context) {
        const { complex, entries } = await probe.read(measures, context);
        const row = (at: readonly number[], index: number): Json => {
          const members: Record<string, Json> = { at };
          for (const { name, shape, components } of entries) {
            const numbers = components.map((component) => reported(component, index, complex));
            members[name] = numbers.includes(null) ? null : nest(shape, (component) => numbers[component]);
          }
          return members;
        };
        return { points: rows.map(row) };
      },
    };
  },
});

export const gradient = outputs.provide('gradient', {
  summary: 'Adds the gradient of the total field to points and to the grid, and with it a stress or a pressure.',
  options: () => z.boolean(),
  create(wanted, { requested }) {
    if (!wanted || requested.points !== undefined || requested.grid !== undefined) return undefined;
    throw new InputError('The gradient is asked for, but not where.', {
      mend: 'Add points or a grid under outputs.',
    });
  },
});
