// The nodes and polynomials of a reference panel. A triangle is a square with one side collapsed: the point (s, t) of
// (-1, 1)² is (a, (1 - a)(1 + t)/2) with a = (1 + s)/2, so that both shapes have series in s and t.
import type { Patch } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { dubiner, jacobi, leastNorm, type Place, type Rule, squareRule, triangleRule } from './special-rules.ts';

export type PanelShape = Patch['shape'];

export interface Element extends Rule {
  readonly count: number;
  /** For each node: s, t, and its weight for ds dt. */
  readonly table: Float64Array;
  /** The orthonormal polynomials at a place. */
  basis(place: Place): number[];
  /** The degrees of each polynomial in s and in t. On a triangle both are its total degree. */
  readonly degrees: readonly Place[];
  /** For each polynomial, the row that gives its coefficient from values at the nodes. */
  readonly analysis: readonly Float64Array[];
  /** For each node, the Chebyshev series of its cardinal function: by degree in s and then in t, in rows of even length. */
  readonly cardinals: Float64Array;
}

const elements = new Map<string, Element>();

export function placeOf(shape: PanelShape, s: number, t: number): Place {
  const a = (1 + s) / 2;
  return [a, ((shape === 'triangle' ? 1 - a : 1) * (1 + t)) / 2];
}

function legendreProducts(order: number, place: Place): number[] {
  const [first, second] = place.map((x) => jacobi(order, 0, 2 * x - 1).map((p, n) => p * Math.sqrt(2 * n + 1)));
  return first.flatMap((p) => second.map((q) => p * q));
}

/** The Chebyshev series of functions, from their values on the square of Chebyshev points. */
function seriesOf(order: number, valuesAt: (s: number, t: number) => ArrayLike<number>): Float64Array {
  const angles = Array.from({ length: order }, (_, i) => (Math.PI * (i + 0.5)) / order);
  const transform = angles.map((_, n) => angles.map((angle) => ((n ? 2 : 1) * Math.cos(n * angle)) / order));
  const values = angles.map((s) => angles.map((t) => valuesAt(Math.cos(s), Math.cos(t))));
  const even = order + (order % 2);
  const count = values[0][0].length;
  const series = new Float64Array(count * order * even);
  for (let f = 0; f < count; f++) {
    for (let i = 0; i < order; i++) {
      for (let n = 0; n < order; n++) {
        let along = 0;
        for (let j = 0; j < order; j++) along += transform[n][j] * values[i][j][f];
        for (let m = 0; m < order; m++) series[(f * order + m) * even + n] += transform[m][i] * along;
      }
    }
  }
  return series;
}

/** The value at a place is the product of this row with the values at the nodes. */
export function interpolation({ basis, analysis }: Pick<Element, 'basis' | 'analysis'>, place: Place): Float64Array {
  const row = new Float64Array(analysis.length);
  basis(place).forEach((value, k) => {
    const coefficients = analysis[k];
    for (let node = 0; node < row.length; node++) row[node] += value * coefficients[node];
  });
  return row;
}

function makeElement(shape: PanelShape, order: number, workspace: Workspace): Element {
  const isTriangle = shape === 'triangle';
  const rule = isTriangle ? triangleRule(order, workspace) : squareRule(order);
  const { places, weights } = rule;
  const basis = (place: Place): number[] => (isTriangle ? dubiner : legendreProducts)(order, place);
  const values = places.map(basis);
  const rows = places.map((_, k) => Float64Array.from(values, (at) => at[k]));
  const solve = isTriangle ? leastNorm(rows) : undefined;
  const analysis = rows.map(
    (row, k) => solve?.(places.map((_, other) => Number(other === k))) ?? row.map((x, node) => x * weights[node]),
  );
  const degrees = places.map((_, k): Place => {
    const total = Math.floor((Math.sqrt(8 * k + 1) - 1) / 2);
    return isTriangle ? [total, total] : [Math.floor(k / order), k % order];
  });
  const table = places.flatMap(([a, b], node) => {
    const width = isTriangle ? 1 - a : 1;
    return [2 * a - 1, (2 * b) / width - 1, ((isTriangle ? 2 : 4) * weights[node]) / width];
  });
  const cardinals = seriesOf(order, (s, t) => interpolation({ basis, analysis }, placeOf(shape, s, t)));
  return { ...rule, count: places.length, table: Float64Array.from(table), basis, degrees, analysis, cardinals };
}

/** It has the polynomials below the degree `order`. */
export function elementOf(shape: PanelShape, order: number, workspace: Workspace): Element {
  const key = `${shape} ${order}`;
  if (!elements.has(key)) elements.set(key, makeElement(shape, order, workspace));
  return elements.get(key)!;
}
