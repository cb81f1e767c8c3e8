import type { Cells, Message } from '@huygens/core';
import { type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';
import type { Decomposition, Subdomain } from '../decomposition/decompose.ts';
import { post } from '../decomposition/exchange.ts';
import { cellsBeyond } from '../transmission/beyond.ts';
import { unknownsOn } from '../transmission/face.ts';
import { fromBlocks } from '../transmission/local-matrix.ts';
import type { Border } from '../transmission/slot.ts';

/** The part of a subdomain's cut that takes its data from one neighbour. */
export interface Seam {
  readonly subdomain: Subdomain;
  readonly neighbour: number;
  readonly border: Border;
  /** Its unknowns in the subdomain, without cross points. */
  readonly places: Int32Array;
  /** The unknowns of the cells beyond that touch it, as the whole system numbers them. Its own come first. */
  readonly collar: Int32Array;
  /** Those cells' part of its equations, by the collar: minus the flux out of the subdomain. */
  readonly beyond: SparseMatrix;
}

/** From one subdomain to another. */
export type Link = readonly [from: number, to: number];

/** The places that three or more subdomains without overlap share. */
export function crossPointsOf({ overlap }: Decomposition, { neighbours }: Subdomain): Int32Array {
  if (overlap > 0) return new Int32Array(0);
  const shared = Int32Array.from(neighbours.flatMap(({ places }) => [...places])).sort();
  return shared.filter((place, at) => shared[at + 1] === place && shared[at - 1] !== place);
}

function seamsOf(cells: Cells, decomposition: Decomposition, subdomain: Subdomain, workspace: Workspace): Seam[] {
  const { partition, overlap } = decomposition;
  const { index, piece } = subdomain;
  // Strips that overlap may reach past the next one, which has then grown as far.
  const across = piece.cut.outside.map((cell) =>
    overlap > 0 ? index + Math.sign(partition[cell] - index) : partition[cell],
  );
  const crossPoints = new Set(crossPointsOf(decomposition, subdomain));
  return Array.from(new Set(across.slice().sort())).flatMap((neighbour) => {
    const sides = Int8Array.from(across, (other) => (other === neighbour ? Math.sign(neighbour - index) : 0));
    const border = { cells, members: subdomain.cells, piece, sides, overlap };
    const places = unknownsOn(border).filter((place) => !crossPoints.has(place));
    if (places.length === 0) return [];
    const collar = new Map(Array.from(places, (place, at) => [piece.unknowns[place], at]));
    const touches = (cell: number): boolean =>
      cells.unknowns
        .subarray(cell * cells.unknownsPerCell, (cell + 1) * cells.unknownsPerCell)
        .some((unknown) => collar.has(unknown));
    const layer = cells.piece(cellsBeyond(border, touches));
    for (const unknown of layer.unknowns) if (!collar.has(unknown)) collar.set(unknown, collar.size);
    const columns = layer.unknowns.map((unknown) => collar.get(unknown)!);
    const rows = columns.map((at) => (at < places.length ? at : -1));
    const beyond = workspace.scoped((scratch) =>
      fromBlocks(
        { rows: places.length, columns: collar.size },
        [{ matrix: layer.neumann(scratch), rows, columns }],
        workspace,
      ),
    );
    return [{ subdomain, neighbour, border, places, collar: Int32Array.from(collar.keys()), beyond }];
  });
}

/** How many of the increasing numbers are less than the value, which is its place if it is among them. */
export function countBelow(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Copies the entries at these places to the front of `to`. */
export function pick(
  from: Float64Array,
  places: Int32Array,
  width: number,
  to: Float64Array = new Float64Array(width * places.length),
): Float64Array {
  for (let at = 0; at < places.length; at++) {
    for (let part = 0; part < width; part++) to[width * at + part] = from[width * places[at] + part];
  }
  return to;
}

/** Adds the front of `from` to the entries at these places. */
export function spread(from: Float64Array, places: Int32Array, width: number, to: Float64Array): void {
  for (let at = 0; at < places.length; at++) {
    for (let part = 0; part < width; part++) to[width * places[at] + part] += from[width * at + part];
  }
}

/** The seams of this rank's subdomains, and the post between them. */
export class Seams {
  private constructor(
    readonly decomposition: Decomposition,
    readonly complex: boolean,
    /** For each held subdomain: its seams, and the places that each neighbour wants of it. */
    private readonly seams: readonly Seam[][],
    private readonly wanted: readonly Map<number, Int32Array>[],
  ) {}

  static async of(cells: Cells, decomposition: Decomposition, complex: boolean, workspace: Workspace): Promise<Seams> {
    const { held } = decomposition;
    const seams = held.map((subdomain) => seamsOf(cells, decomposition, subdomain, workspace));
    const requests = await post(decomposition, (from, to) =>
      Float64Array.from(
        seams[from.index - held[0].index].find(({ neighbour }) => neighbour === to.index)?.collar ?? [],
      ),
    );
    const wanted = held.map(
      ({ neighbours, piece }, at) =>
        new Map(
          neighbours.map(({ index }, link) => [
            index,
            Int32Array.from(requests[at][link], (unknown) => countBelow(piece.unknowns, unknown)),
          ]),
        ),
    );
    return new Seams(decomposition, complex, seams, wanted);
  }

  /** The subdomain, if this rank holds it. */
  held(index: number): Subdomain | undefined {
    const { held } = this.decomposition;
    return held[index - held[0].index];
  }

  around(index: number): readonly Seam[] {
    return this.seams[index - this.decomposition.held[0].index] ?? [];
  }

  between(index: number, neighbour: number): Seam | undefined {
    return this.around(index).find((seam) => seam.neighbour === neighbour);
  }

  /**
   * Carries solutions along the links, and gives what arrives here on the collar of each seam.
   * Ranks name the same links in the same order, and talk only where a link joins them.
   */
  async carry(links: readonly Link[], solution: (link: Link) => Float64Array): Promise<Map<Seam, Float64Array>> {
    const { held, rankOf, transport } = this.decomposition;
    const width = widthOf(this.complex);
    const arrived = new Map<Seam, Float64Array>();
    const routes = new Map<number, { parcels: Float64Array[]; seams: Seam[] }>();
    const routeTo = (index: number): NonNullable<ReturnType<typeof routes.get>> =>
      routes.get(rankOf(index)) ?? routes.set(rankOf(index), { parcels: [], seams: [] }).get(rankOf(index))!;
    for (const link of links) {
      const [from, to] = link;
      const [places, seam] = [this.wanted[from - held[0].index]?.get(to), this.between(to, from)];
      const parcel = places?.length ? pick(solution(link), places, width) : undefined;
      if (parcel && seam) arrived.set(seam, parcel);
      else if (parcel) routeTo(to).parcels.push(parcel);
      else if (seam) routeTo(from).seams.push(seam);
    }
    if (routes.size === 0) return arrived;
    const messages = Array.from(routes, ([rank, { parcels, seams }]): Message => {
      const receive = new Float64Array(seams.reduce((sum, { collar }) => sum + width * collar.length, 0));
      let end = 0;
      for (const seam of seams) arrived.set(seam, receive.subarray(end, (end += width * seam.collar.length)));
      return { rank, send: joined(parcels), receive };
    });
    await transport!.exchange(messages);
    return arrived;
  }
}
