import type { Bounds } from '@huygens/core';
import { knotsOf, type ShapeEdge } from '../edges/edge.ts';
import { norm } from '../precision.ts';
import { type Chain, type Span, spanBetween, Station } from './span.ts';

/** A leaf keeps within about 27° of its chord, so that it is a graph over it, and so is any part of it. */
const STEEPEST = 0.5;

function stationsAt(edge: ShapeEdge, parameters: readonly number[]): Station[] {
  const samples = edge.sample(new Float64Array(parameters), 'start');
  return parameters.map((t, i) =>
    t === 1
      ? new Station(t, edge.end[0], edge.end[1], samples, i)
      : new Station(t, edge.start[0] + samples.x[i], edge.start[1] + samples.y[i], samples, i),
  );
}

export function knotStations(edge: ShapeEdge): Station[] {
  return stationsAt(edge, knotsOf(edge));
}

/** Whether the curve's middle lies where the span's ends say that it should. */
function isPredicted({ from, to, ux, uy, along, across }: Span, middle: Station, rounding: number): boolean {
  const h = to.t - from.t;
  const x = (from.x + to.x) / 2 - middle.x + h * ((5 / 32) * (from.dx - to.dx) + (h / 64) * (from.ddx + to.ddx));
  const y = (from.y + to.y) / 2 - middle.y + h * ((5 / 32) * (from.dy - to.dy) + (h / 64) * (from.ddy + to.ddy));
  return Math.abs(y * ux - x * uy) <= across / 16 + rounding && norm(x, y) <= along / 16 + rounding;
}

/** Halves the spans between the knots until each is flat. The knots of another plugin's edge are only a guess. */
export function chainAlong(edge: ShapeEdge, knots: readonly Station[], rounding: number): Chain {
  const leaves: Span[] = [];
  let open = knots.slice(1).map((to, i) => spanBetween(edge, knots[i], to));
  const isLeast = ({ from, to, along, across }: Span): boolean =>
    along + across <= 32 * rounding || to.t - from.t <= 16 * Number.EPSILON;
  while (open.length > 0) {
    const doubtful: Span[] = [];
    for (const span of open) (isLeast(span) || (edge.knots && span.slant <= STEEPEST) ? leaves : doubtful).push(span);
    if (doubtful.length === 0) break;
    const middles = stationsAt(
      edge,
      doubtful.map(({ from, to }) => (from.t + to.t) / 2),
    );
    open = [];
    doubtful.forEach((span, i) => {
      if (span.slant <= STEEPEST && isPredicted(span, middles[i], rounding)) leaves.push(span);
      else open.push(spanBetween(edge, span.from, middles[i]), spanBetween(edge, middles[i], span.to));
    });
  }
  leaves.sort((a, b) => a.from.t - b.from.t);
  return { leaves, stations: [leaves[0].from, ...leaves.map(({ to }) => to)] };
}

/** The bounding box of the true curves: extremes between stations are found by Newton's method. */
export function boundsOf(chains: readonly Chain[]): Bounds {
  const min = [Infinity, Infinity];
  const max = [-Infinity, -Infinity];
  const include = ({ x, y }: Station): void => {
    min[0] = Math.min(min[0], x);
    max[0] = Math.max(max[0], x);
    min[1] = Math.min(min[1], y);
    max[1] = Math.max(max[1], y);
  };
  for (const { stations } of chains) stations.forEach(include);

  for (const { leaves } of chains) {
    const turns: { span: Span; t: number; first: 'dx' | 'dy'; second: 'ddx' | 'ddy' }[] = [];
    const consider = (span: Span, first: 'dx' | 'dy', second: 'ddx' | 'ddy'): void => {
      const { from, to } = span;
      const share = from[first] / (from[first] - to[first]);
      if (share > 1e-9 && share < 1 - 1e-9) turns.push({ span, t: from.t + share * (to.t - from.t), first, second });
    };
    for (const span of leaves) {
      if (span.from.dx * span.to.dx < 0) consider(span, 'dx', 'ddx');
      if (span.from.dy * span.to.dy < 0) consider(span, 'dy', 'ddy');
    }
    const { edge } = leaves[0];
    for (let step = 0; edge && turns.length > 0 && step < 4; step++) {
      const stations = stationsAt(
        edge,
        turns.map(({ t }) => t),
      );
      turns.forEach((turn, i) => {
        include(stations[i]);
        const next = turn.t - stations[i][turn.first] / stations[i][turn.second];
        if (next > turn.span.from.t && next < turn.span.to.t) turn.t = next;
      });
    }
  }
  return { min, max };
}
