import { joined } from '@huygens/numerics/internal';
import type { Decomposition, Neighbour, Subdomain } from './decompose.ts';

const NOTHING = new Float64Array(0);

/** One side of a pair of neighbours: `held[subdomain].neighbours[neighbour]`. */
export interface Link {
  readonly subdomain: number;
  readonly neighbour: number;
}

/** For each neighbouring rank, the pairs of subdomains that straddle the two, in the same order on both. */
export function linksBetweenRanks({ held, rankOf }: Decomposition): Map<number, Link[]> {
  const links = new Map<number, Link[]>();
  const here = rankOf(held[0].index);
  held.forEach(({ neighbours }, subdomain) =>
    neighbours.forEach(({ index }, neighbour) => {
      const [rank, link] = [rankOf(index), { subdomain, neighbour }];
      if (rank !== here && !links.get(rank)?.push(link)) links.set(rank, [link]);
    }),
  );
  // Both sides sort by the subdomain of the lower rank, and then by that of the higher.
  const far = ({ subdomain, neighbour }: Link): number => held[subdomain].neighbours[neighbour].index;
  for (const [rank, list] of links) if (rank < here) list.sort((a, b) => far(a) - far(b));
  return links;
}

/**
 * Sends numbers from each held subdomain to each of its neighbours, and returns what `held[h].neighbours[n]` sent at
 * [h][n]. Within a rank they are not copied. Every rank must call it.
 */
export async function post(
  decomposition: Decomposition,
  write: (from: Subdomain, to: Neighbour) => Float64Array | undefined,
): Promise<Float64Array[][]> {
  const { held, graph, transport } = decomposition;
  const outbox = held.map((from) => from.neighbours.map((to) => write(from, to) ?? NOTHING));
  const inbox = held.map(({ index, neighbours }) =>
    neighbours.map((from) => outbox[from.index - held[0].index]?.[graph[from.index].indexOf(index)] ?? NOTHING),
  );
  if (!transport) return inbox;

  const routes = Array.from(linksBetweenRanks(decomposition), ([rank, links]) => {
    const parcels = links.map(({ subdomain, neighbour }) => outbox[subdomain][neighbour]);
    return { rank, links, parcels, lengths: new Float64Array(links.length) };
  });
  await transport.exchange(
    routes.map(({ rank, parcels, lengths }) => ({
      rank,
      send: Float64Array.from(parcels, ({ length }) => length),
      receive: lengths,
    })),
  );
  const messages = routes.map(({ rank, parcels, lengths }) => ({
    rank,
    send: joined(parcels),
    receive: new Float64Array(lengths.reduce((sum, length) => sum + length, 0)),
  }));
  await transport.exchange(messages);
  routes.forEach(({ links, lengths }, route) => {
    let start = 0;
    links.forEach(({ subdomain, neighbour }, link) => {
      inbox[subdomain][neighbour] = messages[route].receive.subarray(start, (start += lengths[link]));
    });
  });
  return inbox;
}
