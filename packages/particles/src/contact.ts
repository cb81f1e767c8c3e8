// Gaps between particles, and moves that cannot close them.
import type { Model, Species, Vector } from './model.ts';

/** In units of the largest semi-axis. Pairs that are further apart are not neighbours. */
const REACH = 3;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const GOLDEN_STEPS = 32;

export interface Neighbours {
  readonly first: number;
  readonly second: number;
  /** Between their outlines. It is not positive if they overlap. */
  readonly gap: number;
  /** The least of that and the gaps between their repelling discs. */
  readonly room: number;
}

/** How far an ellipse extends at an angle to its director. */
function extent({ long, short }: Species, angle: number): number {
  return Math.hypot(long * Math.cos(angle), short * Math.sin(angle));
}

/** The widest strip between two ellipses, over its directions. Every direction gives a lower bound. */
function gapBetween(species: readonly Species[], at: Vector, first: number, second: number): number {
  const [one, other] = [species[first], species[second]];
  const [dx, dy] = [at[3 * second] - at[3 * first], at[3 * second + 1] - at[3 * first + 1]];
  const distance = Math.hypot(dx, dy);
  if (one.long === one.short && other.long === other.short) return distance - one.long - other.long;
  const bearing = Math.atan2(dy, dx);
  const width = (turn: number): number => {
    const strip =
      distance * Math.cos(turn) -
      extent(one, bearing + turn - at[3 * first + 2]) -
      extent(other, bearing + turn - at[3 * second + 2]);
    // So divided, the negative widths have no maximum of their own.
    return strip > 0 ? strip : strip / Math.cos(turn);
  };
  let [low, high] = [-Math.PI / 2, Math.PI / 2];
  for (let step = 0; step < GOLDEN_STEPS; step++) {
    const [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    if (width(left) < width(right)) low = left;
    else high = right;
  }
  return width((low + high) / 2);
}

/** Two repelling discs: their arms from the particles' centres, the direction from the first, and their gap. */
export type BeadVisit = (ax: number, ay: number, bx: number, by: number, nx: number, ny: number, gap: number) => void;

export function overBeads(
  species: readonly Species[],
  at: Vector,
  first: number,
  second: number,
  visit: BeadVisit,
): void {
  const [one, other] = [species[first], species[second]];
  const [dx, dy] = [at[3 * second] - at[3 * first], at[3 * second + 1] - at[3 * first + 1]];
  for (const a of one.beads) {
    const ax = a && a * Math.cos(at[3 * first + 2]);
    const ay = a && a * Math.sin(at[3 * first + 2]);
    for (const b of other.beads) {
      const bx = b && b * Math.cos(at[3 * second + 2]);
      const by = b && b * Math.sin(at[3 * second + 2]);
      const x = dx + bx - ax;
      const y = dy + by - ay;
      const distance = Math.sqrt(x * x + y * y);
      visit(ax, ay, bx, by, x / distance, y / distance, distance - one.short - other.short);
    }
  }
}

export function neighboursOf({ species, size, repulsion }: Model, at: Vector): Neighbours[] {
  const found: Neighbours[] = [];
  for (let second = 1; second < species.length; second++) {
    for (let first = 0; first < second; first++) {
      const reach = species[first].long + species[second].long + REACH * size;
      if ((at[3 * second] - at[3 * first]) ** 2 + (at[3 * second + 1] - at[3 * first + 1]) ** 2 > reach ** 2) continue;
      const gap = gapBetween(species, at, first, second);
      let room = gap;
      if (repulsion.strength > 0) overBeads(species, at, first, second, (...pair) => (room = Math.min(room, pair[6])));
      found.push({ first, second, gap, room });
    }
  }
  return found;
}

/** The largest multiple of a move along which no pair can lose more than half of its room. */
export function safeMultiple({ species, size }: Model, neighbours: readonly Neighbours[], move: Vector): number {
  // No outline, and no repelling disc, advances faster than this as its particle turns.
  const sweep = species.map(({ long, short }, particle) => (long - short) * Math.abs(move[3 * particle + 2]));
  let multiple = Infinity;
  species.forEach(({ long }, particle) => {
    const [x, y, turn] = move.slice(3 * particle, 3 * particle + 3);
    multiple = Math.min(multiple, ((REACH / 4) * size) / (Math.hypot(x, y) + long * Math.abs(turn)));
  });
  for (const { first, second, room } of neighbours) {
    const approach = Math.hypot(move[3 * second] - move[3 * first], move[3 * second + 1] - move[3 * first + 1]);
    multiple = Math.min(multiple, room / 2 / (approach + sweep[first] + sweep[second]));
  }
  return multiple;
}

/** A point in a particle's own frame, in units of its semi-axes. */
export function inFrameOf({ long, short }: Species, angle: number, dx: number, dy: number): [number, number] {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [(dx * cosine + dy * sine) / long, (dy * cosine - dx * sine) / short];
}

/** The points, with any that lie inside a particle moved out along the ray from its centre. */
export function keptOutside({ species }: Model, at: Vector, points: Vector): number[] {
  const kept = [...points];
  for (let point = 0; point < kept.length; point += 2) {
    species.forEach((kind, particle) => {
      const [dx, dy] = [kept[point] - at[3 * particle], kept[point + 1] - at[3 * particle + 1]];
      if (Math.abs(dx) > kind.long || Math.abs(dy) > kind.long) return;
      const depth = Math.hypot(...inFrameOf(kind, at[3 * particle + 2], dx, dy));
      if (depth >= 1) return;
      kept[point] = at[3 * particle] + dx / depth;
      kept[point + 1] = at[3 * particle + 1] + dy / depth;
    });
  }
  return kept;
}
