import type { EdgeEnd, EdgeSamples, Point2 } from '@huygens/core';
import { evenKnots, newSamples, type ShapeEdge } from './edge.ts';

const KNOTS = evenKnots(16);
const TURN = 2 * Math.PI;

/** centre + (a cos 2πt, b sin 2πt). Half angles keep the offsets accurate near t = 0. */
export function ellipseEdge(centre: Point2, a: number, b: number): ShapeEdge {
  const start: Point2 = [centre[0] + a, centre[1]];
  const sample = (s: Float64Array, from: EdgeEnd): EdgeSamples => {
    const samples = newSamples(s.length);
    const { x, y, dx, dy, ddx, ddy } = samples;
    const halfTurn = from === 'start' ? Math.PI : -Math.PI;
    for (let i = 0; i < s.length; i++) {
      const half = halfTurn * (s[i] > 0.5 ? s[i] - 1 : s[i]);
      const sineOfHalf = Math.sin(half);
      const versine = 2 * sineOfHalf * sineOfHalf;
      const sine = 2 * sineOfHalf * Math.cos(half);
      x[i] = -a * versine;
      y[i] = b * sine;
      dx[i] = -TURN * a * sine;
      dy[i] = TURN * b * (1 - versine);
      ddx[i] = -TURN * TURN * a * (1 - versine);
      ddy[i] = -TURN * TURN * b * sine;
    }
    return samples;
  };
  return { start, end: start, knots: KNOTS, sample };
}
