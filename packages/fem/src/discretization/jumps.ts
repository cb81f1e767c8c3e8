// Where a coefficient or a source jumps along the edges of triangles.
import { type Data, type Mesh, type Points, pointsFrom } from '@huygens/core';
import { gather } from '@huygens/core/internal';
import { indicesWhere, range } from '@huygens/numerics/internal';
import { EdgeTable } from '../mesh/edge-table.ts';

/** An edge is searched in so many stretches, and the steepest of them halved so often. */
const STRETCHES = 6;
const HALVINGS = 42;
/** Over half an interval a smooth function changes by about half as much, and one that jumps by as much. */
const PERSISTS = 0.7;
/** A jump closer than this share of an edge to a vertex passes through it. */
const AT_VERTEX = 1e-6;
/** Data are read this far toward the inside of a cell. */
const INSET = 1e-12;
/** Edges that are searched at once, few enough for their samples to stay in the cache. */
const BATCH = 2 ** 13;

export interface Jumps {
  readonly table: EdgeTable;
  /** The edge from each corner of each cell to the next. */
  readonly edgeAt: Int32Array;
  /** How far along each edge, from its lower vertex, the data jump; 0 if they do not. */
  readonly shares: Float64Array;
  /** Whether some edge is crossed more than once. */
  readonly twice: boolean;
}

type Locator = (edges: Int32Array, shares: Float64Array) => Points;

/** One real number that jumps where the data do. */
function levelsOf(data: Data, points: Points): Float64Array {
  const { re, im } = data.sample(points);
  return im ? re.map((part, i) => part + Math.SQRT2 * im[i]) : re;
}

/** For each edge: where the stretch with the greatest change starts, and the levels at its two ends. */
function steepestStretches(stops: readonly Float64Array[]): Float64Array[] {
  const [start, low, high] = [0, 1, 2].map(() => new Float64Array(stops[0].length));
  for (let stop = 0; stop < STRETCHES; stop++) {
    const [before, after] = [stops[stop], stops[stop + 1]];
    for (let i = 0; i < start.length; i++) {
      if (!(Math.abs(after[i] - before[i]) > Math.abs(high[i] - low[i]))) continue;
      start[i] = stop / STRETCHES;
      low[i] = before[i];
      high[i] = after[i];
    }
  }
  return [start, low, high];
}

/** Writes the share along each of some edges at which the data jump, if they do. Tells whether one may jump twice. */
function findJumps(data: Data, edges: Int32Array, pointsAt: Locator, found: Float64Array): boolean {
  const read = (own: Int32Array, shares: Float64Array): Float64Array => levelsOf(data, pointsAt(own, shares));
  const stops = Array.from({ length: STRETCHES + 1 }, (_, stop) =>
    read(edges, new Float64Array(edges.length).fill(stop / STRETCHES)),
  );
  let open = range(edges.length);
  let [start, low, high] = steepestStretches(stops);
  const keep = (holds: (i: number) => boolean): void => {
    const [kept, previous] = [indicesWhere(open.length, holds), open];
    open = kept.map((i) => previous[i]);
    [start, low, high] = [start, low, high].map((own) => gather(own, kept));
  };
  keep((i) => high[i] !== low[i]);
  for (let halving = 0, width = 0.5 / STRETCHES; halving < HALVINGS && open.length > 0; halving++, width /= 2) {
    const middle = read(
      open.map((i) => edges[i]),
      start.map((share) => share + width),
    );
    keep((i) => {
      const whole = Math.abs(high[i] - low[i]);
      if (Math.abs(middle[i] - low[i]) >= Math.abs(high[i] - middle[i])) high[i] = middle[i];
      else [low[i], start[i]] = [middle[i], start[i] + width];
      return Math.abs(high[i] - low[i]) > Math.max(PERSISTS * whole, 1e-9 * Math.abs(low[i]));
    });
  }
  keep((i) => Math.min(start[i], 1 - start[i]) > AT_VERTEX);
  open.forEach((index, i) => (found[edges[index]] = start[i]));
  return open.some(
    (index, i) =>
      Math.abs(stops[STRETCHES][index] - stops[0][index] - high[i] + low[i]) > Math.abs(high[i] - low[i]) / 2,
  );
}

/** Whether the data jump across the middle of a chord, as they do if it lies on their line. */
export function jumpsAcross(varying: readonly Data[], from: readonly number[], to: readonly number[]): boolean {
  const across = [to[1] - from[1], from[0] - to[0]];
  const offsets = [-3, -1, 1].map((steps) => from.map((x, axis) => (x + to[axis]) / 2 + steps * 1e-6 * across[axis]));
  return varying.some((data) => {
    const [far, behind, ahead] = levelsOf(data, pointsFrom(offsets));
    return Math.abs(ahead - behind) > 10 * Math.abs(behind - far) + 1e-9 * Math.abs(behind);
  });
}

/** A coordinate at a share of an edge. */
export function alongEdge({ ends }: EdgeTable, own: ArrayLike<number>, edge: number, share: number): number {
  return own[ends[2 * edge]] + share * (own[ends[2 * edge + 1]] - own[ends[2 * edge]]);
}

/** `varying` has the data of each region. */
export function jumpsOn({ count, corners, vertices, region }: Mesh, varying: readonly (readonly Data[])[]): Jumps {
  const table = new EdgeTable(2 * count);
  const [edgeAt, owner] = [new Int32Array(corners.length), new Int32Array(corners.length)];
  for (let at = 0; at < corners.length; at++) {
    edgeAt[at] = table.add(corners[at], corners[at % 3 === 2 ? at - 2 : at + 1]);
    owner[edgeAt[at]] = Math.floor(at / 3);
  }
  const pointsAt: Locator = (edges, shares) => ({
    count: edges.length,
    position: vertices.position.map((own) => {
      const out = new Float64Array(edges.length);
      for (let i = 0; i < out.length; i++) {
        const x = alongEdge(table, own, edges[i], shares[i]);
        const at = 3 * owner[edges[i]];
        out[i] = x + INSET * (own[corners[at]] - x + (own[corners[at + 1]] - x) + (own[corners[at + 2]] - x));
      }
      return out;
    }),
  });
  const shares = new Float64Array(table.count);
  const twice = varying.flatMap((list, own) => {
    const edges = indicesWhere(list.length > 0 ? table.count : 0, (edge) => region[owner[edge]] === own);
    const batches = Array.from({ length: Math.ceil(edges.length / BATCH) }, (_, batch) =>
      edges.subarray(batch * BATCH, (batch + 1) * BATCH),
    );
    return list.flatMap((data) => batches.map((some) => findJumps(data, some, pointsAt, shares)));
  });
  return { table, edgeAt, shares, twice: twice.includes(true) };
}
