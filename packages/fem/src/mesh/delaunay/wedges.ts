// Where two tracks meet at a small angle, no cells of good shape fit between them. Their vertices are paired at equal
// distances from the tip, and the thin cells between pairs are left alone (Miller, Pav and Walkington, 2003).
import type { Draft, Segment } from './draft.ts';

const SHARP = 1.1;

export class Wedges {
  /** For each track, the tips at which it meets another sharply. */
  private readonly tips: { readonly tip: number; readonly other: number }[][];
  /** The tracks that end at each vertex. */
  private readonly arms = new Map<number, { readonly track: number; readonly heading: number }[]>();

  constructor(private readonly draft: Draft) {
    this.tips = draft.tracks.map(() => []);
    for (const { track, from, to, start, end } of draft.segments) {
      if (start === 0) this.addArm(from, track, 0);
      if (end === 1) this.addArm(to, track, 1);
    }
  }

  /** Whether two vertices face each other across a wedge. */
  arePaired(a: number, b: number): boolean {
    const tip = this.tipBetween(this.tracksAt(a), b);
    return tip >= 0 && this.areLevel(tip, a, b);
  }

  /** The parameter on a segment that would pair with a vertex across a wedge, if neither of its ends does. */
  facing(segment: Segment, vertex: number): number | undefined {
    const { draft } = this;
    const { track, from, to } = segment;
    const tip = this.tipBetween([track], vertex);
    if (tip < 0 || this.areLevel(tip, from, vertex) || this.areLevel(tip, to, vertex)) return undefined;
    const radius = draft.distance(tip, vertex);
    const startsWithin = draft.distance(tip, from) < radius;
    if (startsWithin === draft.distance(tip, to) < radius) return undefined;
    let { start, end } = segment;
    for (let step = 0; step < 48; step++) {
      const t = (start + end) / 2;
      const [x, y] = draft.pointOf(segment, t);
      if (Math.hypot(x - draft.x[tip], y - draft.y[tip]) < radius === startsWithin) start = t;
      else end = t;
    }
    return start;
  }

  private areLevel(tip: number, a: number, b: number): boolean {
    const { draft } = this;
    return Math.abs(draft.distance(tip, a) - draft.distance(tip, b)) < draft.distance(a, b) / 2;
  }

  private tracksAt(vertex: number): number[] {
    const track = this.draft.track[vertex];
    return track >= 0 ? [track] : (this.arms.get(vertex)?.map((arm) => arm.track) ?? []);
  }

  /** The nearest tip of a wedge that has one of the tracks on one side and the vertex on the other, or -1. */
  private tipBetween(tracks: readonly number[], vertex: number): number {
    const { draft } = this;
    let nearest = -1;
    for (const track of tracks) {
      for (const { tip, other } of this.tips[track]) {
        if (tip === vertex || !this.tracksAt(vertex).includes(other)) continue;
        if (nearest < 0 || draft.distance(tip, vertex) < draft.distance(nearest, vertex)) nearest = tip;
      }
    }
    return nearest;
  }

  private addArm(tip: number, track: number, t: number): void {
    const { dx, dy } = this.draft.tracks[track].edge.sample(Float64Array.of(t), 'start');
    const heading = Math.atan2(dy[0], dx[0]) + t * Math.PI;
    const arms = this.arms.get(tip) ?? [];
    for (const arm of arms) {
      if (Math.cos(arm.heading - heading) < Math.cos(SHARP)) continue;
      this.tips[track].push({ tip, other: arm.track });
      this.tips[arm.track].push({ tip, other: track });
    }
    this.arms.set(tip, [...arms, { track, heading }]);
  }
}
