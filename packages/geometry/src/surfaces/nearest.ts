// The nearest point of a surface, and on which side of it a point lies.
import { dot } from '../shapes/motion.ts';
import {
  angleBetween,
  type Chart,
  CORNERS,
  difference,
  type Frame,
  framesOf,
  lengthOf,
  normalOf,
  type Vector,
} from './chart.ts';
import type { Facet } from './facets.ts';

const MOST_STEPS = 30;
const SETTLED = 1e-9;

export interface Foot {
  readonly chart: Chart;
  readonly distance: number;
  /** The point's height along the normal, times the angle that the chart spans round the foot. */
  readonly vote: number;
}

/** The parameters of the point nearest to `offset`, were the chart linear about (u, v). */
function linearFoot({ shape }: Chart, { du, dv }: Frame, offset: Vector, u: number, v: number): Vector {
  const [e, f, g, p, q] = [dot(du, du), dot(du, dv), dot(dv, dv), dot(du, offset), dot(dv, offset)];
  const [s, t] = [u + (g * p - f * q) / (e * g - f * f), v + (e * q - f * p) / (e * g - f * f)];
  if (s >= 0 && t >= 0 && (shape === 'triangle' ? s + t : Math.max(s, t)) <= 1) return [s, t];
  const { u: us, v: vs } = CORNERS[shape];
  let [best, least] = [[u, v], Infinity];
  for (let i = 0; i < us.length; i++) {
    const [a, b] = [us[(i + 1) % us.length] - us[i], vs[(i + 1) % us.length] - vs[i]];
    const missed = (s: number, t: number): Vector =>
      offset.map((value, k) => value - (s - u) * du[k] - (t - v) * dv[k]);
    const along = du.map((value, k) => a * value + b * dv[k]);
    const share = Math.min(1, Math.max(0, dot(along, missed(us[i], vs[i])) / dot(along, along)));
    const foot = [us[i] + share * a, vs[i] + share * b];
    const distance = lengthOf(missed(foot[0], foot[1]));
    if (distance < least) [best, least] = [foot, distance];
  }
  return best;
}

function angleRound({ shape }: Chart, { du, dv }: Frame, u: number, v: number): number {
  const { u: us, v: vs } = CORNERS[shape];
  const corner = us.findIndex((own, i) => Math.abs(own - u) + Math.abs(vs[i] - v) < SETTLED);
  if (corner < 0) return Math.PI;
  const toward = (i: number): Vector => du.map((value, k) => (us[i] - u) * value + (vs[i] - v) * dv[k]);
  return angleBetween(toward((corner + 1) % us.length), toward((corner + us.length - 1) % us.length));
}

/** The nearest point of a facet's chart, by the Gauss–Newton method from the facet's centre. */
export function footOf({ chart, u: us, v: vs }: Facet, point: Vector): Foot {
  let [u, v] = [(us[0] + us[1] + us[2]) / 3, (vs[0] + vs[1] + vs[2]) / 3];
  for (let step = 0, moved = 1; ; step++) {
    const [frame] = framesOf(chart, [u], [v]);
    const offset = difference(point, frame.at);
    if (moved < SETTLED || step === MOST_STEPS)
      return { chart, distance: lengthOf(offset), vote: dot(offset, normalOf(frame)) * angleRound(chart, frame, u, v) };
    const [s, t] = linearFoot(chart, frame, offset, u, v);
    moved = Math.abs(s - u) + Math.abs(t - v);
    [u, v] = [s, t];
  }
}

/**
 * -1 behind the normals, 1 before them, and 0 on the surface. At an edge or a vertex, the normals are weighted by their
 * angles (Bærentzen and Aanæs, Signed distance computation using the angle weighted pseudonormal, 2005).
 */
export function sideOfFeet(feet: readonly Foot[], rounding: number): number {
  const least = feet.reduce((low, { distance }) => Math.min(low, distance), Infinity);
  if (least <= rounding) return 0;
  const nearest = feet.filter(({ distance }) => distance <= least * (1 + SETTLED) + rounding);
  const votes = new Map(nearest.map(({ chart, vote }) => [chart, vote]));
  return [...votes.values()].reduce((sum, vote) => sum + vote) < 0 ? -1 : 1;
}
