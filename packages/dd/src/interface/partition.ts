/** One subdomain's side of all that it shares with one neighbour. Both sides number their unknowns alike. */
export interface Face {
  readonly subdomain: number;
  /** Where its unknowns begin among those of its subdomain, and among all. */
  readonly first: number;
  readonly place: number;
  readonly count: number;
  readonly opposite: Face;
}

export interface Part {
  readonly place: number;
  readonly size: number;
  readonly faces: readonly Face[];
}

/** The unknowns of an interface system: subdomain by subdomain, and face by face. */
export interface Partition {
  readonly parts: readonly Part[];
  readonly size: number;
}

/** From the number of unknowns that each subdomain shares with each of its neighbours. */
export function partitionOf(shared: readonly ReadonlyMap<number, number>[]): Partition {
  const byNeighbour = shared.map(() => new Map<number, Face>());
  let size = 0;
  const parts = shared.map((counts, subdomain) => {
    const place = size;
    const faces = [...counts].map(([neighbour, count]) => {
      const face = {
        subdomain,
        first: size - place,
        place: size,
        count,
        get opposite(): Face {
          return byNeighbour[neighbour].get(subdomain)!;
        },
      };
      byNeighbour[subdomain].set(neighbour, face);
      size += count;
      return face;
    });
    return { place, size: size - place, faces };
  });
  return { parts, size };
}

export function countOf(faces: readonly Pick<Face, 'count'>[]): number {
  return faces.reduce((sum, { count }) => sum + count, 0);
}

/** The entries of a complex vector on one face. */
export function onFace(vector: Float64Array, { place, count }: Face): Float64Array {
  return vector.subarray(2 * place, 2 * (place + count));
}

export function onPart(vector: Float64Array, { place, size }: Part): Float64Array {
  return vector.subarray(2 * place, 2 * (place + size));
}
