// Subdomains in the parallel form of Dolean, Jolivet and Nataf, 8.3: each knows only what it shares with its neighbours.
import { type Cells, type Context, InputError, type Piece, type Transport } from '@huygens/core';
import { shareJson } from '@huygens/core/internal';
import { indicesWhere } from '@huygens/numerics/internal';
import { listAt, type Lists, rowsHolding } from './lists.ts';
import { Grower, type GrownPart, type Weights } from './overlap.ts';

export interface Neighbour {
  readonly index: number;
  /** The places of the unknowns that the two share, in the same order on both sides. */
  readonly places: Int32Array;
}

export interface Subdomain {
  readonly index: number;
  /** With the overlap; increasing. */
  readonly cells: Int32Array;
  /** The layer of overlap that each of those is in, and 0 for the cells of its own part. */
  readonly layer: Uint16Array;
  readonly piece: Piece;
  readonly size: number;
  /** Where its entries begin in a stack, which is the vectors of a rank's subdomains laid end to end. */
  readonly offset: number;
  /** The partition of unity: Σ Rᵢᵀ Dᵢ Rᵢ = I. */
  readonly weights: Float64Array;
  /** The places of the unknowns that it owns. Each has one owner, whose own part touches it. */
  readonly owned: Int32Array;
  /** By index. */
  readonly neighbours: readonly Neighbour[];
}

export interface Decomposition {
  readonly count: number;
  readonly overlap: number;
  /** The subdomain of each cell, before the overlap. */
  readonly partition: Int32Array;
  /** The neighbours of every subdomain, held here or not. */
  readonly graph: readonly Int32Array[];
  readonly transport?: Transport;
  rankOf(index: number): number;
  /** This rank's subdomains, whose indices are consecutive. */
  readonly held: readonly Subdomain[];
  readonly stackSize: number;
}

export interface Overlap {
  /** Layers of cells. */
  readonly overlap: number;
  readonly weights: Weights;
}

/** The owner of each unknown is the first part that touches it. */
function ownersOf({ unknowns, unknownsPerCell }: Cells, partition: Int32Array): Int32Array {
  let size = 0;
  for (let place = 0; place < unknowns.length; place++) size = Math.max(size, unknowns[place] + 1);
  const owners = new Int32Array(size).fill(2 ** 31 - 1);
  for (let cell = 0, place = 0; cell < partition.length; cell++) {
    for (const end = place + unknownsPerCell; place < end; place++) {
      if (unknowns[place] >= 0 && partition[cell] < owners[unknowns[place]]) owners[unknowns[place]] = partition[cell];
    }
  }
  return owners;
}

function withoutEmptyParts(partition: Int32Array): { partition: Int32Array; count: number } {
  let last = 0;
  for (let cell = 0; cell < partition.length; cell++) last = Math.max(last, partition[cell]);
  const used = new Int32Array(last + 1);
  for (let cell = 0; cell < partition.length; cell++) used[partition[cell]] = 1;
  let count = 0;
  const renumbered = used.map((isUsed) => (isUsed ? count++ : -1));
  return { partition: count > last ? partition : partition.map((part) => renumbered[part]), count };
}

/** The subdomains that hold each unknown. */
function holdersOf(lists: readonly Int32Array[], size: number): Lists {
  const joined = new Int32Array(lists.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  const ends = lists.map((list) => (joined.set(list, end), (end += list.length)));
  let index = 0;
  return rowsHolding(joined, size, (place) => {
    while (place >= ends[index]) index++;
    return index;
  });
}

function neighboursOf(index: number, unknowns: Int32Array, { start, items }: Lists): Neighbour[] {
  const shared = new Map<number, number[]>();
  for (let place = 0; place < unknowns.length; place++) {
    for (let item = start[unknowns[place]]; item < start[unknowns[place] + 1]; item++) {
      const other = items[item];
      if (other !== index && !shared.get(other)?.push(place)) shared.set(other, [place]);
    }
  }
  return Array.from(shared, ([other, places]) => ({ index: other, places: Int32Array.from(places) })).sort(
    (a, b) => a.index - b.index,
  );
}

function blocksOf(count: number, ranks: number): (index: number) => number {
  return (index) => Math.floor((index * ranks) / count);
}

/** The partition with -1 for the cells that have no bearing on the chosen parts' subdomains. */
function withinReach(partition: Int32Array, isChosen: (index: number) => boolean, grower: Grower): Int32Array {
  const reached = grower.reach(indicesWhere(partition.length, (cell) => isChosen(partition[cell])));
  const near = new Int32Array(partition.length).fill(-1);
  for (let place = 0; place < reached.length; place++) near[reached[place]] = partition[reached[place]];
  return near;
}

/** Every rank has the whole mesh, but grows only its own parts and the edges of those beside them, and keeps its own. */
export async function decompose(
  cells: Cells,
  parts: Int32Array,
  { overlap, weights: kind }: Overlap,
  context: Context,
): Promise<Decomposition> {
  const { transport } = context;
  const { rank, size: ranks } = transport ?? { rank: 0, size: 1 };
  const { partition, count } = withoutEmptyParts(parts);
  if (count < ranks) {
    throw new InputError(`The partition has ${count} subdomains with cells, for ${ranks} ranks.`, {
      mend: 'Ask for more subdomains, or run on fewer ranks.',
      key: ['method', 'solver', 'preconditioner'],
    });
  }
  const rankOf = blocksOf(count, ranks);
  const owners = ownersOf(cells, partition);
  const grower = new Grower(cells, owners.length, overlap);
  const near = transport ? withinReach(partition, (index) => rankOf(index) === rank, grower) : partition;
  const members = rowsHolding(near, count, (cell) => cell);

  const totals = new Float64Array(owners.length);
  const lists: Int32Array[] = [];
  const kept = new Map<number, GrownPart>();
  for (let index = 0; index < count; index++) {
    await context.checkpoint('overlapping subdomains', index / count);
    const part = grower.grow(listAt(members, index));
    const { unknowns, ramp } = part;
    for (let place = 0; place < unknowns.length; place++) {
      if (kind !== 'smooth') ramp[place] = kind === 'multiplicity' || owners[unknowns[place]] === index ? 1 : 0;
      totals[unknowns[place]] += ramp[place];
    }
    lists.push(unknowns);
    if (rankOf(index) === rank) kept.set(index, part);
  }

  const holders = holdersOf(lists, owners.length);
  const held: Subdomain[] = [];
  let stackSize = 0;
  for (const [index, unknowns] of lists.entries()) {
    await context.checkpoint('finding neighbours', index / count);
    const part = kept.get(index);
    if (!part) continue;
    const { ramp: weights } = part;
    for (let place = 0; place < weights.length; place++) weights[place] /= totals[unknowns[place]];
    held.push({
      index,
      cells: part.cells,
      layer: part.layer,
      piece: cells.piece(part.cells),
      size: unknowns.length,
      offset: stackSize,
      weights,
      owned: indicesWhere(unknowns.length, (place) => owners[unknowns[place]] === index),
      neighbours: neighboursOf(index, unknowns, holders),
    });
    stackSize += unknowns.length;
  }
  const rows = held.map(({ neighbours }) => neighbours.map(({ index }) => index));
  const graph = (transport ? (await shareJson(transport, rows)).flat() : rows).map((row) => Int32Array.from(row));
  return { count, overlap, partition, graph, transport, rankOf, held, stackSize };
}
