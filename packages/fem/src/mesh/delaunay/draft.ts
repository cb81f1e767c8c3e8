// A triangulation with the tracks that bind it.
import { pointOn } from '../walls.ts';
import type { Stop, Track } from './tracks.ts';
import { Triangulation } from './triangulation.ts';

/** The chord of a track between two vertices. */
export interface Segment {
  readonly track: number;
  readonly from: number;
  readonly to: number;
  readonly start: number;
  readonly end: number;
}

export class Draft extends Triangulation {
  readonly segments: Segment[] = [];
  /** For each vertex: the size of the cells there, and the track that it lies inside or -1. */
  readonly size: number[] = [];
  readonly track: number[] = [];
  /** Vertices below this number came before refinement, and never move. */
  given = 0;

  constructor(readonly tracks: readonly Track[]) {
    super();
  }

  place(x: number, y: number, size: number, track = -1): number {
    this.size.push(size);
    this.track.push(track);
    return this.addVertex(x, y);
  }

  addSegment(segment: Segment): number {
    this.bonded.push(-1, -1);
    return this.segments.push(segment) - 1;
  }

  /** The angles by which the curve leaves a bond's half-edge to the left, at its start and at its end. */
  bulge(bond: number): [number, number] {
    const { track, from, to, start, end } = this.segments[bond >> 1];
    const { edge, straight } = this.tracks[track];
    if (straight) return [0, 0];
    const [x, y] = [this.x[to] - this.x[from], this.y[to] - this.y[from]];
    const { dx, dy } = edge.sample(Float64Array.of(start, end), 'start');
    const [first, last] = [0, 1].map((i) => Math.atan2(x * dy[i] - y * dx[i], x * dx[i] + y * dy[i]));
    return bond & 1 ? [last, -first] : [first, -last];
  }

  pointOf({ track }: Segment, t: number): readonly [number, number] {
    return pointOn(this.tracks[track].edge, t);
  }

  /** The stops of every track, with the given segments halved. */
  stops(halved: ReadonlySet<number>): Stop[][] {
    const stops = this.tracks.map((): Stop[] => []);
    this.segments.forEach(({ track, from, to, start, end }, i) => {
      const [first, last] = [this.size[from], this.size[to]];
      stops[track].push({ t: start, size: first });
      if (halved.has(i)) stops[track].push({ t: (start + end) / 2, size: (first + last) / 2 });
      if (end === 1) stops[track].push({ t: 1, size: last });
    });
    return stops.map((own) => own.sort((a, b) => a.t - b.t));
  }
}
