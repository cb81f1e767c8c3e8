// A Gauss rule on intervals that grow away from a target's foot, for a target off the panel at any distance.
import { gaussLegendre } from '@huygens/numerics';
import type { Basis } from '../panels/basis.ts';
import type { Foot } from './foot.ts';

/** A pole is never taken to be nearer than this: closer, it lies within the rounding of the panel itself. */
const LEAST_DISTANCE = 1e-16;
export const MOST_GRADED_NODES = 8192;

/** Appends the nodes, as offsets from the foot, that cover `length` on one side of it. Returns the new count. */
function gradeSide(
  [poleRe, poleIm]: readonly [number, number],
  side: number,
  length: number,
  perInterval: number,
  { delta, weight }: { delta: Float64Array; weight: Float64Array },
  start: number,
): number {
  const { nodes, weights } = gaussLegendre(perInterval);
  let count = start;
  for (let near = 0; near < length;) {
    // Each interval keeps the pole outside its Bernstein ellipse 3.5, which costs 17 digits at 16 nodes.
    const behind = near - side * poleRe;
    const distance = Math.max(Math.sqrt(behind * behind + poleIm * poleIm), LEAST_DISTANCE);
    const far = Math.min(length, near + Math.max(1.1 * (distance + behind), 0.5 * distance));
    const half = (far - near) / 2;
    for (let j = 0; j < perInterval; j++, count++) {
      delta[count] = side * (near + half * (1 + nodes[j]));
      weight[count] = half * weights[j];
    }
    near = far;
  }
  return count;
}

/** Writes the rule from `start` on, with the basis's edge factor in its weights, and returns where it ends. */
export function writeGradedRule(
  { order, edge, exponent }: Basis,
  { t, poleRe, poleIm }: Pick<Foot, 't' | 'poleRe' | 'poleIm'>,
  out: { delta: Float64Array; weight: Float64Array },
  start: number,
  leastPerInterval = 0,
): number {
  const perInterval = 2 * Math.ceil(Math.max(16, order, leastPerInterval) / 2);
  if (edge === 0) {
    const pole = [poleRe, poleIm] as const;
    return gradeSide(pole, 1, 1 - t, perInterval, out, gradeSide(pole, -1, 1 + t, perInterval, out, start));
  }
  // With 2u² for the distance to the edge, the integrand is smooth in u, and its pole lies at a square root.
  const u0 = Math.sqrt((1 - edge * t) / 2);
  const [stepRe, stepIm] = [(-edge * poleRe) / 2, Math.abs(poleIm) / 2];
  const squareRe = u0 * u0 + stepRe;
  const size = Math.hypot(squareRe, stepIm);
  const larger = Math.sqrt((size + Math.abs(squareRe)) / 2) || LEAST_DISTANCE;
  const [sumRe, sumIm] = squareRe >= 0 ? [u0 + larger, stepIm / (2 * larger)] : [u0 + stepIm / (2 * larger), larger];
  const norm = sumRe * sumRe + sumIm * sumIm;
  const pole = [(stepRe * sumRe + stepIm * sumIm) / norm, (stepIm * sumRe - stepRe * sumIm) / norm] as const;
  const end = gradeSide(pole, 1, 1 - u0, 2 * perInterval, out, gradeSide(pole, -1, u0, 2 * perInterval, out, start));
  for (let at = start; at < end; at++) {
    const step = out.delta[at];
    const u = u0 + step;
    out.delta[at] = -2 * edge * step * (u0 + u);
    out.weight[at] *= 4 * u * (2 * u * u) ** exponent;
  }
  return end;
}
