// Fits triangles to the lines where a coefficient or a source jumps, so that no cell straddles one.
import type { Data, Layout, Mesh, Wall } from '@huygens/core';
import { isStraight, pointOn } from '../mesh/walls.ts';
import { alongEdge, type Jumps, jumpsAcross, jumpsOn } from './jumps.ts';
import { varyingDataOf } from './media.ts';

/** A pass cuts each edge once, and a thin layer crosses some twice. */
const MOST_PASSES = 3;
/** A vertex moves on to a jump that is within this share of an edge. */
const SNAP = 0.06;
/** No cut comes nearer to a vertex than this share of an edge: slivers spoil the matrix, and turn a curved cell over. */
const MARGINS = { first: 1e-3, later: 0.03, curved: 0.25 };

export interface Fitted {
  readonly mesh: Mesh;
  /** The uncut cell of each cell; left out if none was cut. */
  readonly parents?: Int32Array;
  /** The uncut cells in which a straight cut stands for a line that is not straight. */
  readonly rough: readonly number[];
}

/** Moves the vertices that lie next to a jump, and on no facet, on to it. */
function snapped(mesh: Mesh, { table, shares }: Jumps): Mesh {
  const old = mesh.vertices.position;
  const position = old.map((own) => own.slice());
  const nearest = new Float64Array(mesh.vertices.count).fill(SNAP);
  for (const vertex of mesh.facets.corners) nearest[vertex] = 0;
  shares.forEach((share, edge) => {
    const [vertex, gap] = [table.ends[2 * edge + Math.round(share)], Math.min(share, 1 - share)];
    if (share === 0 || gap >= nearest[vertex]) return;
    nearest[vertex] = gap;
    position.forEach((own, axis) => (own[vertex] = alongEdge(table, old[axis], edge, share)));
  });
  return { ...mesh, vertices: { ...mesh.vertices, position } };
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

function cutAlong(
  mesh: Mesh,
  walls: readonly Wall[],
  varying: readonly Data[][],
  jumps: Jumps,
  passes: number,
): Fitted {
  const { corners, facets, vertices } = mesh;
  const { table, edgeAt, shares, twice } = jumps;
  const curved = walls.map((wall) => !isStraight(wall));
  const facetEdges = facets.side.map((_, i) => table.find(facets.corners[2 * i], facets.corners[2 * i + 1]));
  const bent = new Set(facetEdges.filter((_, i) => curved[facets.side[i]]));
  edgeAt.forEach((edge, at) => {
    if (shares[edge] === 0) return;
    const isCurved = [0, 1, 2].some((i) => bent.has(edgeAt[at - (at % 3) + i]));
    const margin = MARGINS[isCurved ? 'curved' : passes === MOST_PASSES ? 'first' : 'later'];
    if (Math.min(shares[edge], 1 - shares[edge]) < margin) shares[edge] = 0;
  });
  if (shares.every((share) => share === 0)) return { mesh, rough: [] };

  const position = vertices.position.map((own) => Array.from(own));
  const vertexOn = Int32Array.from(shares, (share, edge) => {
    if (share === 0) return -1;
    for (const own of position) own.push(alongEdge(table, own, edge, share));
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
  const [cells, parents, rough]: number[][] = [[], [], []];
  for (let cell = 0; cell < mesh.count; cell++) {
    const cuts = [0, 1, 2].map((i) => vertexOn[edgeAt[3 * cell + i]]);
    const onEdge = cuts.findIndex((cut) => cut >= 0);
    if (onEdge >= 0) {
      const chord = [...cuts.filter((cut) => cut >= 0), corners[3 * cell + ((onEdge + 2) % 3)]];
      const [from, to] = chord.map((vertex) => position.map((own) => own[vertex]));
      if (!jumpsAcross(varying[mesh.region[cell]], from, to)) rough.push(cell);
    }
    for (const piece of pieces([...corners.subarray(3 * cell, 3 * cell + 3)], cuts, distance)) {
      cells.push(...piece);
      parents.push(cell);
    }
  }
  const cut: Mesh = {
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
  };
  if (passes === 1 || !twice) return { mesh: cut, parents: Int32Array.from(parents), rough };
  const again = cutAlong(cut, walls, varying, jumpsOn(cut, varying), passes - 1);
  return {
    mesh: again.mesh,
    parents: Int32Array.from(again.parents ?? parents.keys(), (cell) => parents[cell]),
    rough: [...rough, ...again.rough.map((cell) => parents[cell])],
  };
}

export function fitted(mesh: Mesh, { regions, walls }: Layout): Fitted {
  const varying = regions.map(({ equation }) => varyingDataOf(equation));
  if (mesh.shape !== 'triangle' || mesh.bends || varying.flat().length === 0) return { mesh, rough: [] };
  const jumps = jumpsOn(mesh, varying);
  if (jumps.shares.every((share) => share === 0)) return { mesh, rough: [] };
  const moved = snapped(mesh, jumps);
  return cutAlong(moved, walls, varying, jumpsOn(moved, varying), MOST_PASSES);
}
