import { gaussLegendre } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';

const MOST_TERMS = 256;

/** a(k) and b(k) of P(k+1) = a t P(k) - b P(k-1). */
export const RECURRENCE = Float64Array.from({ length: 2 * MOST_TERMS }, (_, index) => {
  const k = index >> 1;
  return (index % 2 === 0 ? 2 * k + 1 : k) / (k + 1);
});

/** P(0) to P(count - 1) at t. */
export function legendre(count: number, t: number): Float64Array {
  const values = new Float64Array(count);
  values[0] = 1;
  for (let k = 0; k + 1 < count; k++) {
    values[k + 1] = RECURRENCE[2 * k] * t * values[k] - (k > 0 ? RECURRENCE[2 * k + 1] * values[k - 1] : 0);
  }
  return values;
}

/** (P(k)(t) - P(k)(base)) / (t - base), and the derivative where the two coincide. */
export function legendreQuotients(count: number, t: number, base: number): Float64Array {
  const atT = legendre(count, t);
  const values = new Float64Array(count);
  for (let k = 0; k + 1 < count; k++) {
    values[k + 1] =
      RECURRENCE[2 * k] * (base * values[k] + atT[k]) - (k > 0 ? RECURRENCE[2 * k + 1] * values[k - 1] : 0);
  }
  return values;
}

/** Row k gives the coefficient of P(k) from the values at Gauss nodes. */
export const gaussToSeries = memoized((order: number): Float64Array => {
  const { nodes, weights } = gaussLegendre(order);
  const matrix = new Float64Array(order * order);
  nodes.forEach((t, j) => legendre(order, t).forEach((p, k) => (matrix[k * order + j] = (k + 0.5) * weights[j] * p)));
  return matrix;
});

/** Row i gives the value at `points[i]` of the polynomial through values at `nodes`. */
export function interpolation(nodes: Float64Array, points: ArrayLike<number>): Float64Array {
  const matrix = new Float64Array(points.length * nodes.length).fill(1);
  for (let i = 0; i < points.length; i++) {
    for (let j = 0; j < nodes.length; j++) {
      for (let m = 0; m < nodes.length; m++) {
        if (m !== j) matrix[i * nodes.length + j] *= (points[i] - nodes[m]) / (nodes[j] - nodes[m]);
      }
    }
  }
  return matrix;
}

/** Row `row` of a matrix times `length` consecutive values. */
export function rowTimes(
  matrix: Float64Array,
  row: number,
  length: number,
  values: Float64Array,
  start: number,
): number {
  let sum = 0;
  for (let j = 0; j < length; j++) sum += matrix[row * length + j] * values[start + j];
  return sum;
}
