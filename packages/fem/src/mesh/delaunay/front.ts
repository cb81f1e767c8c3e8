// Delaunay refinement (Ruppert, 1995). New vertices go in ahead of the cells that are good already, where they make a
// cell of the size wanted (Rebay, 1993), but no farther out than an off-centre (Üngör, 2004) or the circumcentre.
import type { Draft } from './draft.ts';
import type { Sizing } from './sizing.ts';
import { Cavity, next, previous, triangleOf } from './triangulation.ts';
import { Wedges } from './wedges.ts';

/** The largest circumradius of a good cell, over the size and over its shortest edge: its angles are 26° or more. */
const WIDEST = 0.74;
const THINNEST = 1 / (2 * Math.sin((26 * Math.PI) / 180));
/** The longest segment, over the size. */
const LONGEST = 1.4;
/** A point encroaches on a segment if it sees it under an angle with a lower cosine than this. */
const ENCROACHING = -0.35;
/** The share of a cell's angle that a curved edge may take up. Two such edges still leave the Jacobian positive. */
const INTRUSION = 0.4;

export class Front {
  /** Segments whose curves pass beyond the cells beside them, so that they could not be split in place. */
  readonly stuck = new Set<number>();
  private readonly good: boolean[] = [];
  private triangles: number[] = [];
  private readonly suspects: number[] = [];
  private readonly cavities: readonly Cavity[];
  private readonly wedges: Wedges;
  private readonly unmeshed: number;

  constructor(
    private readonly draft: Draft,
    private readonly sizing: Sizing,
  ) {
    this.cavities = [new Cavity(draft), new Cavity(draft)];
    this.wedges = new Wedges(draft);
    this.unmeshed = draft.region.filter((region) => region < 0).length;
  }

  get overflows(): boolean {
    return this.draft.region.length - this.unmeshed > this.sizing.maxCells;
  }

  /** It stops early if it overflows or gets stuck. */
  run(): void {
    const { region } = this.draft;
    this.limitGrowth();
    do {
      for (let triangle = 0; triangle < region.length; triangle++) this.good[triangle] = region[triangle] < 0;
      for (let triangle = 0; triangle < region.length; triangle++) if (region[triangle] >= 0) this.judge(triangle);
      if (!this.mendSegments()) return;
      while (this.triangles.length > 0) {
        const layer = this.triangles;
        this.triangles = [];
        for (const triangle of layer) {
          if (this.good[triangle]) continue;
          this.advance(triangle);
          if (!this.mendSegments()) return;
        }
      }
    } while (this.limitGrowth());
  }

  /** Lowers sizes that exceed a neighbour's by more than the gradation allows. Tells whether any did. */
  private limitGrowth(): boolean {
    const { draft } = this;
    const { corner, region, size } = draft;
    for (let sweep = 0; ; sweep++) {
      let lowered = false;
      for (let k = 0; k < corner.length; k++) {
        const edge = sweep & 1 ? corner.length - 1 - k : k;
        const a = corner[edge];
        const b = corner[next(edge)];
        if (size[a] === size[b] || region[triangleOf(edge)] < 0) continue;
        const higher = size[a] > size[b] ? a : b;
        const reach = size[a + b - higher] + this.sizing.gradation * draft.distance(a, b);
        if (size[higher] > 1.05 * reach) [size[higher], lowered] = [reach, true];
      }
      if (!lowered) return sweep > 0;
    }
  }

  private judge(triangle: number): void {
    const { twin, bond } = this.draft;
    const good = (this.good[triangle] = this.isGood(triangle));
    if (!good) this.triangles.push(triangle);
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (bond[edge] >= 0) this.suspects.push(bond[edge]);
      else if (good && !this.good[triangleOf(twin[edge])]) this.triangles.push(triangleOf(twin[edge]));
    }
  }

  private isGood(triangle: number): boolean {
    const { x, y, corner, size } = this.draft;
    const a = corner[3 * triangle];
    const b = corner[3 * triangle + 1];
    const c = corner[3 * triangle + 2];
    const ab = (x[b] - x[a]) ** 2 + (y[b] - y[a]) ** 2;
    const bc = (x[c] - x[b]) ** 2 + (y[c] - y[b]) ** 2;
    const ca = (x[a] - x[c]) ** 2 + (y[a] - y[c]) ** 2;
    const cross = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
    const radiusSquared = ((ab / cross) * (bc / cross) * ca) / 4;
    if (radiusSquared > ((WIDEST * (size[a] + size[b] + size[c])) / 3) ** 2) return false;
    const shortest = Math.min(ab, bc, ca);
    if (radiusSquared <= THINNEST ** 2 * shortest || radiusSquared < this.sizing.floor ** 2) return true;
    return this.wedges.arePaired(shortest === bc ? b : a, shortest === ab ? b : c);
  }

  /** The shortest edge of a triangle that has a segment or a good cell beyond it, or -1. */
  private frontalEdge(triangle: number): number {
    const { draft } = this;
    let [best, least] = [-1, Infinity];
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (draft.bond[edge] < 0 && !this.good[triangleOf(draft.twin[edge])]) continue;
      const length = draft.distance(draft.corner[edge], draft.corner[next(edge)]);
      if (length < least) [best, least] = [edge, length];
    }
    return best;
  }

  private advance(triangle: number): void {
    const edge = this.frontalEdge(triangle);
    if (edge < 0) return;
    const { draft } = this;
    const { x, y, corner, size } = draft;
    const a = corner[edge];
    const b = corner[next(edge)];
    const c = corner[previous(edge)];
    // Heights above the edge are in units of its length.
    const cross = (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a]);
    const centre = ((x[a] - x[c]) * (x[b] - x[c]) + (y[a] - y[c]) * (y[b] - y[c])) / (2 * Math.abs(cross));
    const leg = Math.max(0.75, Math.min(1.5, (size[a] + size[b]) / (2 * draft.distance(a, b))));
    const height = Math.min(centre, Math.sqrt(leg * leg - 0.25));
    const px = (x[a] + x[b]) / 2 - height * (y[b] - y[a]);
    const py = (y[a] + y[b]) / 2 + height * (x[b] - x[a]);

    const [cavity] = this.cavities;
    const fits = draft.inCircle(triangle, px, py);
    const seen = fits && cavity.dig(triangle, px, py);
    const blocking = fits ? this.blockingBond(cavity, px, py) : -1;
    if (blocking >= 0 && this.split(blocking >> 1)) this.triangles.push(triangle);
    else if (seen && blocking < 0) {
      cavity.fill(draft.place(px, py, this.sizeIn(cavity, this.sizing.at(draft.region[triangle], px, py), px, py)));
      this.judgeAll(cavity);
    } else this.accept(triangle);
  }

  /** For a cell that rounding keeps from being improved. */
  private accept(triangle: number): void {
    this.good[triangle] = true;
    const { twin } = this.draft;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (twin[edge] >= 0) this.triangles.push(triangleOf(twin[edge]));
    }
  }

  private judgeAll({ triangles, size }: Cavity): void {
    for (let i = 0; i < size; i++) this.good[triangles[i]] = true;
    for (let i = 0; i < size; i++) this.judge(triangles[i]);
  }

  private sizeIn({ from, to, size: count }: Cavity, asked: number, px: number, py: number): number {
    const { x, y, size } = this.draft;
    let least = asked;
    for (let i = 0; i <= count; i++) {
      const vertex = i < count ? from[i] : to[count - 1];
      if (size[vertex] >= least) continue;
      const distance = Math.sqrt((x[vertex] - px) ** 2 + (y[vertex] - py) ** 2);
      least = Math.min(least, size[vertex] + this.sizing.gradation * distance);
    }
    return least;
  }

  /** A bond on the rim that hides the point, or on which the point encroaches; -1 if there is none. */
  private blockingBond({ from, to, bond, size }: Cavity, x: number, y: number): number {
    for (let i = 0; i < size; i++) {
      if (bond[i] < 0) continue;
      if (this.encroaches(from[i], to[i], x, y) || this.draft.leftOf(from[i], to[i], x, y) <= 0) return bond[i];
    }
    return -1;
  }

  private encroaches(a: number, b: number, px: number, py: number): boolean {
    const { x, y } = this.draft;
    const [ax, ay, bx, by] = [x[a] - px, y[a] - py, x[b] - px, y[b] - py];
    return ax * bx + ay * by < ENCROACHING * Math.hypot(ax, ay) * Math.hypot(bx, by);
  }

  /** Splits the segments that need it. Tells whether the work can go on. */
  private mendSegments(): boolean {
    const { suspects } = this;
    if (suspects.length > 0) {
      for (let i = 0; i < suspects.length && !this.overflows; i++) {
        if (this.needsSplit(suspects[i])) this.split(suspects[i] >> 1);
      }
      suspects.length = 0;
    }
    return this.stuck.size === 0 && !this.overflows;
  }

  private needsSplit(bond: number): boolean {
    const { draft } = this;
    const { x, y, corner, size } = draft;
    const edge = draft.bonded[bond];
    const [a, b, c] = [corner[edge], corner[next(edge)], corner[previous(edge)]];
    if (draft.distance(a, b) > (LONGEST * (size[a] + size[b])) / 2 || this.encroaches(a, b, x[c], y[c])) return true;
    if (!this.good[triangleOf(edge)]) return false;
    return draft.bulge(bond).some((bulge, i) => bulge > INTRUSION * draft.angleAt(i === 0 ? edge : next(edge)));
  }

  /** Puts a vertex on the curve between a segment's ends. Tells whether that could be done. */
  private split(index: number): boolean {
    const { draft, sizing } = this;
    const segment = draft.segments[index];
    const { track, from, to, start, end } = segment;
    if (draft.distance(from, to) < sizing.floor) return false;
    const edges = [draft.bonded[2 * index], draft.bonded[2 * index + 1]];
    const meshed = [0, 1].filter((hand) => edges[hand] >= 0);
    const facing = meshed.flatMap((hand) => this.wedges.facing(segment, draft.corner[previous(edges[hand])]) ?? []);
    const t = facing[0] ?? (start + end) / 2;
    const [x, y] = draft.pointOf(segment, t);
    if (!meshed.every((hand) => this.cavities[hand].digBeside(edges[hand], x, y))) {
      this.stuck.add(index);
      return false;
    }
    this.stuck.delete(index);

    const asked = sizing.between(draft.tracks[track].left, draft.tracks[track].right, x, y);
    const size = meshed.reduce((least, hand) => this.sizeIn(this.cavities[hand], least, x, y), asked);
    const middle = draft.place(x, y, size, track);
    draft.segments[index] = { ...segment, to: middle, end: t };
    const added = draft.addSegment({ ...segment, from: middle, start: t });
    for (const hand of meshed) this.cavities[hand].fill(middle);
    const [left, right] = this.cavities.map((cavity, hand) => (edges[hand] >= 0 ? cavity : undefined));
    this.bind(index, left?.lastSpoke, right?.firstSpoke);
    this.bind(added, left?.firstSpoke, right?.lastSpoke);
    for (const hand of meshed) this.judgeAll(this.cavities[hand]);
    return true;
  }

  private bind(segment: number, along = -1, against = -1): void {
    if (along >= 0) this.draft.link(along, against, 2 * segment);
    else this.draft.link(against, along, 2 * segment + 1);
  }
}
