// Charts that share vertices, and how they meet along their edges.
import { firstAlike } from '../meshes/elements.ts';
import { type Chart, cornersOf, transposed } from './chart.ts';
import { boundsOf, extentIn, leastGap } from './extent.ts';
import { weld } from './weld.ts';

export interface Piece {
  readonly chart: Chart;
  /** The numbers of its vertices. */
  readonly corners: readonly number[];
  /** The names by which `sides` may call it. */
  readonly names: readonly string[];
}

export function turned({ chart, corners, names }: Piece): Piece {
  return { chart: transposed(chart), corners: [corners[0], ...corners.slice(1).reverse()], names };
}

/** Numbers the vertices of some charts by their places. */
export function stitched(charts: readonly Chart[], namesOf: (index: number) => readonly string[] = () => []): Piece[] {
  const corners = charts.map(cornersOf);
  const points = corners.flat();
  const first = weld(points, leastGap(extentIn(boundsOf(points))) / 4);
  let next = 0;
  return charts.map((chart, i) => ({ chart, corners: corners[i].map(() => first[next++]), names: namesOf(i) }));
}

/** Edge i of piece p has the number 4p + i, and so has the corner at which it starts. */
export class Joints {
  /** For each edge, the next of those that lie on it, in a ring. */
  readonly across: Int32Array;
  readonly vertexCount: number;

  constructor(readonly pieces: readonly Pick<Piece, 'corners'>[]) {
    const edges: number[] = [];
    const ends: number[] = [];
    let last = 0;
    pieces.forEach(({ corners }, piece) => {
      for (let i = 0; i < corners.length; i++) {
        edges.push(4 * piece + i);
        ends.push(corners[i], corners[(i + 1) % corners.length]);
        last = Math.max(last, corners[i]);
      }
    });
    this.vertexCount = last + 1;
    const across = (this.across = new Int32Array(4 * pieces.length).fill(-1));
    firstAlike(ends, 2, 2, this.vertexCount).forEach((first, i) => {
      across[edges[i]] = first === i ? edges[i] : across[edges[first]];
      across[edges[first]] = edges[i];
    });
  }

  start(edge: number): number {
    return this.pieces[edge >> 2].corners[edge & 3];
  }

  /** The next edge round the same piece. */
  after(edge: number): number {
    return (edge & 3) + 1 < this.pieces[edge >> 2].corners.length ? edge + 1 : edge & ~3;
  }

  /** Whether the pieces of two edges that lie on each other are wound alike. */
  agree(edge: number, other: number): boolean {
    return this.start(edge) !== this.start(other);
  }

  /** The sets of pieces that are joined by edges, and which pieces to turn so that each agrees with the one before. */
  components(): { members: number[][]; turn: Uint8Array } {
    const seen = new Uint8Array(this.pieces.length);
    const turn = new Uint8Array(this.pieces.length);
    const members: number[][] = [];
    for (let seed = 0; seed < seen.length; seed++) {
      if (seen[seed]) continue;
      seen[seed] = 1;
      const own = [seed];
      for (const piece of own) {
        for (let edge = 4 * piece; edge < 4 * piece + 4; edge++) {
          const other = this.across[edge];
          if (other < 0 || seen[other >> 2]) continue;
          seen[other >> 2] = 1;
          turn[other >> 2] = turn[piece] ^ Number(!this.agree(edge, other));
          own.push(other >> 2);
        }
      }
      members.push(own.sort((a, b) => a - b));
    }
    return { members, turn };
  }
}
