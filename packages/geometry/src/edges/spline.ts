// Cubic splines through points, with the length of the chords as their parameter (de Boor, A Practical Guide to
// Splines, chapter IV).
import type { EdgeEnd, EdgeSamples, Point2 } from '@huygens/core';
import { distance } from '../precision.ts';
import { intervalAt, newSamples, type ShapeEdge, straightEdge } from './edge.ts';

interface Tridiagonal {
  readonly below: number[];
  readonly diagonal: number[];
  readonly above: number[];
}

function solveTridiagonal({ below, diagonal, above }: Tridiagonal, right: readonly number[]): number[] {
  const pivots = [...diagonal];
  const solution = [...right];
  const last = pivots.length - 1;
  for (let i = 1; i <= last; i++) {
    const factor = below[i] / pivots[i - 1];
    pivots[i] -= factor * above[i - 1];
    solution[i] -= factor * solution[i - 1];
  }
  solution[last] /= pivots[last];
  for (let i = last - 1; i >= 0; i--) solution[i] = (solution[i] - above[i] * solution[i + 1]) / pivots[i];
  return solution;
}

/** The equations for the slopes that make the second derivative continuous at each knot, the last chord wrapping. */
function continuity(steps: readonly number[], rates: readonly number[]): Tridiagonal & { right: number[] } {
  const before = (i: number): number => (i + steps.length - 1) % steps.length;
  return {
    below: [...steps],
    diagonal: steps.map((step, i) => 2 * (step + steps[before(i)])),
    above: steps.map((_, i) => steps[before(i)]),
    right: steps.map((step, i) => 3 * (step * rates[before(i)] + steps[before(i)] * rates[i])),
  };
}

/** The first slope is carried as an unknown through the other equations. */
function periodicSlopes(steps: readonly number[], rates: readonly number[]): number[] {
  const { below, diagonal, above, right } = continuity(steps, rates);
  const last = steps.length - 1;
  const rest = { below: below.slice(1), diagonal: diagonal.slice(1), above: above.slice(1) };
  const coupling = new Array<number>(last).fill(0);
  coupling[0] += below[1];
  coupling[last - 1] += above[last];
  const free = solveTridiagonal(rest, right.slice(1));
  const response = solveTridiagonal(rest, coupling);
  const first =
    (right[0] - above[0] * free[0] - below[0] * free[last - 1]) /
    (diagonal[0] - above[0] * response[0] - below[0] * response[last - 1]);
  return [first, ...free.map((slope, i) => slope - first * response[i]), first];
}

/** The not-a-knot end condition; through three points, a parabola. */
function openSlopes(steps: readonly number[], rates: readonly number[]): number[] {
  const count = steps.length;
  const endRow = (near: number, far: number): readonly [number, number, number] => {
    if (count === 2) return [1, 1, 2 * rates[near]];
    const both = steps[near] + steps[far];
    const right = ((steps[near] + 2 * both) * steps[far] * rates[near] + steps[near] ** 2 * rates[far]) / both;
    return [steps[far], both, right];
  };
  const system = continuity(steps, rates);
  [system.diagonal[0], system.above[0], system.right[0]] = endRow(0, 1);
  [system.diagonal[count], system.below[count], system.right[count]] = endRow(count - 1, count - 2);
  return solveTridiagonal(system, system.right);
}

/** One coordinate as seen from one end: offset + u (slope + u (square + u cube)) at u beyond each knot. */
interface Cubics {
  readonly offsets: readonly number[];
  readonly slopes: readonly number[];
  readonly squares: readonly number[];
  readonly cubes: readonly number[];
}

function cubicsOf(values: readonly number[], slopes: readonly number[], steps: readonly number[]): Cubics {
  const rates = steps.map((step, i) => (values[i + 1] - values[i]) / step);
  return {
    offsets: values.map((value) => value - values[0]),
    slopes,
    squares: steps.map((step, i) => (3 * rates[i] - 2 * slopes[i] - slopes[i + 1]) / step),
    cubes: steps.map((step, i) => (slopes[i] + slopes[i + 1] - 2 * rates[i]) / step ** 2),
  };
}

function runningSums(steps: readonly number[]): number[] {
  const sums = [0];
  for (const step of steps) sums.push(sums[sums.length - 1] + step);
  sums[steps.length] = 1;
  return sums;
}

/** The spline through distinct points. If it is `periodic`, the last point is the first again. */
export function splineEdge(points: readonly Point2[], periodic: boolean): ShapeEdge {
  const start = points[0];
  const end = points[points.length - 1];
  if (points.length === 2) return straightEdge(start, end);
  const chords = points.slice(1).map((point, i) => distance(points[i], point));
  const total = chords.reduce((sum, chord) => sum + chord);
  const knots = runningSums(chords.map((chord) => chord / total));
  const steps = chords.map((_, i) => knots[i + 1] - knots[i]);
  const backSteps = steps.toReversed();

  const [x, y] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    const rates = steps.map((step, i) => (values[i + 1] - values[i]) / step);
    const slopes = periodic ? periodicSlopes(steps, rates) : openSlopes(steps, rates);
    const backSlopes = slopes.map((slope) => -slope).reverse();
    return { start: cubicsOf(values, slopes, steps), end: cubicsOf(values.toReversed(), backSlopes, backSteps) };
  });
  const knotsFrom = { start: knots, end: runningSums(backSteps) };

  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const samples = newSamples(s.length);
    const sign = from === 'start' ? 1 : -1;
    const ownKnots = knotsFrom[from];
    const [cx, cy] = [x[from], y[from]];
    for (let i = 0; i < s.length; i++) {
      const k = intervalAt(ownKnots, s[i]);
      const u = s[i] - ownKnots[k];
      samples.x[i] = cx.offsets[k] + u * (cx.slopes[k] + u * (cx.squares[k] + u * cx.cubes[k]));
      samples.y[i] = cy.offsets[k] + u * (cy.slopes[k] + u * (cy.squares[k] + u * cy.cubes[k]));
      samples.dx[i] = sign * (cx.slopes[k] + u * (2 * cx.squares[k] + 3 * u * cx.cubes[k]));
      samples.dy[i] = sign * (cy.slopes[k] + u * (2 * cy.squares[k] + 3 * u * cy.cubes[k]));
      samples.ddx[i] = 2 * cx.squares[k] + 6 * u * cx.cubes[k];
      samples.ddy[i] = 2 * cy.squares[k] + 6 * u * cy.cubes[k];
    }
    return samples;
  };
  return { start, end, knots, breaks: knots.slice(1, -1), sample };
}
