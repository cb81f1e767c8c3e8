// What a family draws: a problem file, and what its result must hold.
import type { Settings } from '@huygens/core';
import { magnitude, type Scalar } from '@huygens/numerics';
import { type Formula, gradient, type Point } from './formula.ts';
import type { Random } from './random.ts';

export type Numbers = Scalar | readonly Numbers[];

/** One key of the rows of one output. */
export interface Exact {
  readonly output: 'points' | 'farField' | 'bodies' | 'crossSections';
  readonly key: string;
  /** A row that is left out has no such key. */
  readonly rows: readonly (Numbers | undefined)[];
  /** What the error is relative to, if not the largest of the rows. */
  readonly size?: number;
  /** By how much the way to the rows magnifies rounding, if it does. */
  readonly conditioning?: number;
}

export interface Drawn {
  readonly file: Settings;
  readonly exact: readonly Exact[];
}

export type Family = (random: Random) => Drawn;

export function flattened(numbers: Numbers | undefined): Scalar[] {
  if (numbers === undefined) return [];
  return Array.isArray(numbers) ? numbers.flatMap(flattened) : [numbers as Scalar];
}

export function largestOf(rows: Exact['rows']): number {
  return Math.max(0, ...rows.flatMap(flattened).map(magnitude));
}

export type Field = Formula | readonly Field[];

function valuesOf(field: Field, point: Point): Numbers {
  return 'text' in field ? field.at(point) : field.map((component) => valuesOf(component, point));
}

function gradientOf(field: Field, dimension: number): Field {
  return 'text' in field ? gradient(field, dimension) : field.map((component) => gradientOf(component, dimension));
}

export type Probing = {
  readonly points: readonly Point[];
  readonly gradient: boolean;
};

/** An output below this share of the scattered field on the walls is measured against that. */
const NEGLIGIBLE = 1e-8;

/**
 * A field at the points, and with the gradient its companions. Errors are relative to the `scattered` part. A field
 * that may decay comes with some points of the `walls`.
 */
export function atPoints(
  { points, gradient: withGradient }: Probing,
  { value, scattered, ...companions }: { readonly value: Field } & Readonly<Record<string, Field | undefined>>,
  walls: readonly Point[] = [],
): Exact[] {
  const rowsOf = (field: Field, places = points): Numbers[] => places.map((point) => valuesOf(field, point));
  const entry = (key: string, field: Field, part = field): Exact => {
    const [own, onWalls] = [points, walls].map((places) => largestOf(rowsOf(part, places)));
    return { output: 'points', key, rows: rowsOf(field), size: own < NEGLIGIBLE * onWalls ? onWalls : own };
  };
  if (!withGradient) return [entry('value', value, scattered)];
  const { length } = points[0];
  return [
    entry('value', value, scattered),
    entry('gradient', gradientOf(value, length), scattered && gradientOf(scattered, length)),
    ...Object.entries(companions).flatMap(([key, field]) => (field ? entry(key, field) : [])),
  ];
}
