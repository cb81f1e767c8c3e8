// The curves that a mesh must follow, and the first points on them.
import { type Bounds, type Edge, type Layout, type Point2, TRUNCATION } from '@huygens/core';
import { isStraight, pointOn } from '../walls.ts';
import type { Sizing } from './sizing.ts';

const MOST_STATIONS = 2 ** 20;

/** A wall, or a side of a frame. */
export interface Track {
  readonly edge: Edge;
  readonly straight: boolean;
  /** The regions on either hand, or -1. */
  readonly left: number;
  readonly right: number;
  /** Left out for an inner frame, which has no facets. */
  readonly side?: number;
  readonly slit?: boolean;
}

/** A vertex on a track, with the size of the cells there. */
export interface Stop {
  readonly t: number;
  readonly size: number;
}

interface Station extends Stop {
  readonly x: number;
  readonly y: number;
  readonly heading: number;
  size: number;
}

function line(start: Point2, end: Point2): Edge {
  const sample: Edge['sample'] = (s, from) => {
    const [dx, dy] = [0, 1].map((axis) => s.map(() => end[axis] - start[axis]));
    const [x, y] = [dx, dy].map((step) => s.map((share, i) => (from === 'start' ? share : -share) * step[i]));
    return { x, y, dx, dy, ddx: s.map(() => 0), ddy: s.map(() => 0) };
  };
  return { start, end, knots: [0, 1], sample };
}

export function tracksOf({ walls, loops }: Layout, frames: readonly Bounds[]): Track[] {
  const onWalls = walls.map((wall, side): Track => {
    const { edge, inside = -1, outside = -1, loop } = wall;
    return { edge, straight: isStraight(wall), left: inside, right: outside, side, slit: !loops[loop].closed };
  });
  const onFrames = frames.flatMap(({ min, max }, i) => {
    const corners: Point2[] = [
      [min[0], min[1]],
      [max[0], min[1]],
      [max[0], max[1]],
      [min[0], max[1]],
    ];
    const beyond = i + 1 < frames.length ? { right: 0 } : { right: -1, side: TRUNCATION };
    return corners.map((corner, k) => ({
      edge: line(corner, corners[(k + 1) % 4]),
      straight: true,
      left: 0,
      ...beyond,
    }));
  });
  return [...onWalls, ...onFrames].filter(({ left, right }) => left >= 0 || right >= 0);
}

function stationsAt({ edge, left, right }: Track, parameters: readonly number[], sizing: Sizing): Station[] {
  const { x, y, dx, dy, ddx, ddy } = edge.sample(Float64Array.from(parameters), 'start');
  return parameters.map((t, i) => {
    const [atX, atY] = t === 1 ? edge.end : [edge.start[0] + x[i], edge.start[1] + y[i]];
    const speed = Math.hypot(dx[i], dy[i]);
    const curvature = Math.abs(dx[i] * ddy[i] - dy[i] * ddx[i]) / speed ** 3;
    // Nodes of curved cells are spaced evenly in t, so a change of speed distorts them as a turn does.
    const surge = Math.abs(dx[i] * ddx[i] + dy[i] * ddy[i]) / speed ** 3;
    const fitting = Math.max(sizing.turn / (Math.max(curvature, surge / 2) || 0), 4 * sizing.floor);
    const size = Math.min(fitting, sizing.between(left, right, atX, atY));
    return { t, x: atX, y: atY, heading: Math.atan2(dy[i], dx[i]), size };
  });
}

function gap(a: Station, b: Station): number {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

/** Stations at most half a cell apart, or undefined if there would be too many. */
function survey(track: Track, sizing: Sizing): Station[] | undefined {
  const { knots, breaks = [] } = track.edge;
  const even = track.straight ? [0, 1] : Array.from({ length: 32 }, (_, i) => i / 31);
  const first = [...new Set([...even, ...(knots ?? breaks)])].sort((a, b) => a - b);
  let stations = stationsAt(track, first, sizing);
  while (stations.length <= Math.min(4 * sizing.maxCells, MOST_STATIONS)) {
    const middles = stations.slice(1).flatMap((to, i) => {
      const from = stations[i];
      const length = gap(from, to);
      const turned = Math.cos(to.heading - from.heading) < Math.cos(sizing.turn);
      const coarse = turned || 2 * length > Math.min(from.size, to.size);
      return coarse && length > sizing.floor && to.t - from.t > 1e-14 ? (from.t + to.t) / 2 : [];
    });
    if (middles.length === 0) return stations;
    stations = [...stations, ...stationsAt(track, middles, sizing)].sort((a, b) => a.t - b.t);
  }
  return undefined;
}

/** Stops that share ∫ ds / size equally, with the size first limited to its gradation along the track. */
export function stopsOn(track: Track, sizing: Sizing): Stop[] | undefined {
  const stations = survey(track, sizing);
  if (!stations) return undefined;
  const gaps = stations.slice(1).map((to, i) => gap(stations[i], to));
  const limit = (to: number, from: number): void => {
    const reach = stations[from].size + sizing.gradation * gaps[Math.min(to, from)];
    stations[to].size = Math.min(stations[to].size, reach);
  };
  for (let i = 1; i < stations.length; i++) limit(i, i - 1);
  for (let i = stations.length - 1; i > 0; i--) limit(i - 1, i);

  const before = [0];
  gaps.forEach((length, i) => before.push(before[i] + (2 * length) / (stations[i].size + stations[i + 1].size)));
  const total = before[gaps.length];
  const count = Math.max(track.straight && !track.slit ? 1 : 2, Math.ceil(total - 0.1));
  const stops: Stop[] = [stations[0]];
  for (let k = 1, i = 0; k < count; k++) {
    while (before[i + 1] < (total * k) / count) i++;
    const share = ((total * k) / count - before[i]) / (before[i + 1] - before[i]);
    const [from, to] = [stations[i], stations[i + 1]];
    stops.push({ t: from.t + share * (to.t - from.t), size: from.size + share * (to.size - from.size) });
  }
  return [...stops, stations[gaps.length]];
}

/** The stops with one at a point; undefined if the point is not on the track. */
export function withStopAt({ edge }: Track, stops: readonly Stop[], at: Point2, sizing: Sizing): Stop[] | undefined {
  const { x, y } = edge.sample(
    Float64Array.from(stops, ({ t }) => t),
    'start',
  );
  const away = (i: number): number => Math.hypot(edge.start[0] + x[i] - at[0], edge.start[1] + y[i] - at[1]);
  for (let i = 0; i + 1 < stops.length; i++) {
    const length = Math.hypot(x[i + 1] - x[i], y[i + 1] - y[i]);
    if (away(i) + away(i + 1) > 1.2 * length) continue;
    if (Math.min(away(i), away(i + 1)) <= sizing.floor) return [...stops];
    let t = (stops[i].t + stops[i + 1].t) / 2;
    let miss = Infinity;
    for (let step = 0; step < 12; step++) {
      const [nearX, nearY] = pointOn(edge, t);
      const { dx, dy } = edge.sample(Float64Array.of(t), 'start');
      miss = Math.hypot(at[0] - nearX, at[1] - nearY);
      t += ((at[0] - nearX) * dx[0] + (at[1] - nearY) * dy[0]) / (dx[0] ** 2 + dy[0] ** 2);
      t = Math.min(stops[i + 1].t, Math.max(stops[i].t, t));
    }
    if (miss <= sizing.floor) return stops.toSpliced(i + 1, 0, { t, size: stops[i].size });
  }
  return undefined;
}
