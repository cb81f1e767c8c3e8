// Cuts triangles along the lines where a coefficient or a source jumps, so that no cell straddles one.
import type { Data, Layout, Mesh, Points } from '@huygens/core';
import { EdgeTable } from '../mesh/edge-table.ts';
import { isStraight, pointOn } from '../mesh/walls.ts';
import { indicesWhere } from './boxes.ts';
import { varyingDataOf } from './media.ts';

const HALVINGS = 40;
/** Over half an interval a smooth function changes by about half as much, and one that jumps by as much. */
const PERSISTS = 0.7;
/** A jump closer than this share of an edge to a vertex passes through it. A curved cell cannot be cut so thin. */
const MARGINS = { straight: 1e-6, curved: 0.25 };
/** Data are read this far toward the inside of a cell. */
const INSET = 1e-9;

export interface Fitted {
  readonly mesh: Mesh;
  /** The uncut cell of each cell; left out if none was cut. */
  readonly parents?: Int32Array;
}

/** For each of some edges, the share along it at which the data jump, if they do. */
function findJumps(
  data: Data,
  edges: Int32Array,
  pointsAt: (edges: Int32Array, shares: Float64Array) => Points,
  found: Float64Array,
): void {
  const read = (own: Int32Array, shares: Float64Array): Float64Array => {
    const { re, im } = data.sample(pointsAt(own, shares));
    return im ? re.map((part, i) => part + Math.SQRT2 * im[i]) : re;
  };
  let open = edges;
  let start = new Float64Array(open.length).fill(0);
  let [low, high] = [
    read(open, start),
    read(
      open,
      start.map(() => 1),
    ),
  ];
  for (let halving = 1, width = 0.5; halving <= HALVINGS && open.length > 0; halving++, width /= 2) {
    const middle = read(
      open,
      start.map((share) => share + width),
    );
    const kept = indicesWhere(open.length, (i) => {
      const whole = Math.abs(high[i] - low[i]);
      if (Math.abs(middle[i] - low[i]) >= Math.abs(high[i] - middle[i])) high[i] = middle[i];
      else [low[i], start[i]] = [middle[i], start[i] + width];
      return Math.abs(high[i] - low[i]) > Math.max(PERSISTS * whole, 1e-9 * Math.abs(low[i]));
    });
    const previous = open;
    open = kept.map((i) => previous[i]);
    [start, low, high] = [start, low, high].map((own) => Float64Array.from(kept, (i) => own[i]));
  }
  open.forEach((edge, i) => {
    if (Math.min(start[i], 1 - start[i]) > MARGINS.straight) found[edge] = start[i];
  });
}

/** The triangles of one whose edge from corner i to the next has the new vertex `cuts[i]`, or -1. */
function pieces(
  corners: readonly number[],
  cuts: readonly number[],
  distance: (a: number, b: number) => number,
): number[][] {
  const count = cuts.filter((cut) => cut >= 0).length;
  if (count === 0) return [[...corners]];
  const first = count === 3 ? 0 : cuts.findIndex((cut, i) => cut >= 0 && cuts[(i + 2) % 3] < 0);
  const [a, b, c] = [0, 1, 2].map((i) => corners[(first + i) % 3]);
  const [p, q, r] = [0, 1, 2].map((i) => cuts[(first + i) % 3]);
  // prettier-ignore
  return count === 1 ? [[a, p, c], [p, b, c]]
    : count === 3 ? [[a, p, r], [p, b, q], [q, c, r], [p, q, r]]
    : distance(a, q) < distance(p, c) ? [[p, b, q], [a, p, q], [a, q, c]]
    : [[p, b, q], [a, p, c], [p, q, c]];
}

export function fitted(mesh: Mesh, { regions, walls }: Layout): Fitted {
  const varying = regions.map(({ equation }) => varyingDataOf(equation));
  if (mesh.shape !== 'triangle' || mesh.bends || varying.flat().length === 0) return { mesh };
  const { corners, facets, vertices } = mesh;
  const next = (at: number): number => at - (at % 3) + ((at + 1) % 3);
  const table = new EdgeTable(2 * mesh.count);
  const edgeAt = corners.map((vertex, at) => table.add(vertex, corners[next(at)]));
  const owner = new Int32Array(table.count);
  edgeAt.forEach((edge, at) => (owner[edge] = Math.floor(at / 3)));
  const { ends } = table;
  const along = (own: ArrayLike<number>, edge: number, share: number): number =>
    own[ends[2 * edge]] + share * (own[ends[2 * edge + 1]] - own[ends[2 * edge]]);
  const pointsAt = (edges: Int32Array, shares: Float64Array): Points => ({
    count: edges.length,
    position: vertices.position.map((own) =>
      shares.map((share, i) => {
        const [x, at] = [along(own, edges[i], share), 3 * owner[edges[i]]];
        return x + INSET * (own[corners[at]] - x + (own[corners[at + 1]] - x) + (own[corners[at + 2]] - x));
      }),
    ),
  });
  const shares = new Float64Array(table.count);
  varying.forEach((list, region) => {
    const edges = indicesWhere(list.length > 0 ? table.count : 0, (edge) => mesh.region[owner[edge]] === region);
    for (const data of list) findJumps(data, edges, pointsAt, shares);
  });

  const curved = walls.map((wall) => !isStraight(wall));
  const facetEdges = facets.side.map((_, i) => table.find(facets.corners[2 * i], facets.corners[2 * i + 1]));
  const bent = new Set(facetEdges.filter((_, i) => curved[facets.side[i]]));
  for (let at = 0; at < edgeAt.length; at++) {
    const edge = edgeAt[at];
    const thin = shares[edge] > 0 && Math.min(shares[edge], 1 - shares[edge]) < MARGINS.curved;
    if (thin && [at, next(at), next(next(at))].some((own) => bent.has(edgeAt[own]))) shares[edge] = 0;
  }
  if (shares.every((share) => share === 0)) return { mesh };

  const position = vertices.position.map((own) => Array.from(own));
  const vertexOn = Int32Array.from(shares, (share, edge) => {
    if (share === 0) return -1;
    for (const own of position) own.push(along(own, edge, share));
    return position[0].length - 1;
  });
  const sides = { corners: [] as number[], side: [] as number[], parameter: [] as number[] };
  facetEdges.forEach((edge, i) => {
    const [a, b] = facets.corners.subarray(2 * i);
    const [from, to] = facets.parameter?.subarray(2 * i) ?? [0, 0];
    const [cut, side] = [vertexOn[edge], facets.side[i]];
    const t = from + (a < b ? shares[edge] : 1 - shares[edge]) * (to - from);
    if (cut >= 0 && curved[side]) [position[0][cut], position[1][cut]] = pointOn(walls[side].edge, t);
    sides.corners.push(...(cut < 0 ? [a, b] : [a, cut, cut, b]));
    sides.parameter.push(...(cut < 0 ? [from, to] : [from, t, t, to]));
    sides.side.push(...(cut < 0 ? [side] : [side, side]));
  });
  const distance = (a: number, b: number): number => Math.hypot(...position.map((own) => own[a] - own[b]));
  const [cells, parents]: number[][] = [[], []];
  for (let cell = 0; cell < mesh.count; cell++) {
    const cuts = [0, 1, 2].map((i) => vertexOn[edgeAt[3 * cell + i]]);
    for (const piece of pieces([...corners.subarray(3 * cell, 3 * cell + 3)], cuts, distance)) {
      cells.push(...piece);
      parents.push(cell);
    }
  }
  return {
    parents: Int32Array.from(parents),
    mesh: {
      shape: 'triangle',
      vertices: { count: position[0].length, position: position.map((own) => Float64Array.from(own)) },
      count: parents.length,
      corners: Int32Array.from(cells),
      region: Int32Array.from(parents, (parent) => mesh.region[parent]),
      facets: {
        count: sides.side.length,
        corners: Int32Array.from(sides.corners),
        side: Int32Array.from(sides.side),
        parameter: facets.parameter && Float64Array.from(sides.parameter),
      },
    },
  };
}
