// How cells meet one another and the sides.
import { type Mesh, TRUNCATION } from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { REFERENCE, type ReferenceCell, remembered } from '../elements/reference.ts';
import type { MeshSide } from './statement.ts';

/** A facet as one of its cells sees it. */
export interface Facet {
  readonly cell: number;
  /** Its index in the reference cell. */
  readonly local: number;
}

/** A facet on a side. One between two materials is there twice. */
export interface SideFacet extends Facet {
  readonly side: number;
  /** 1 if the shape's normal points out of the cell, and -1 if into it. */
  readonly sign: number;
  /** Its index in the mesh's facets. */
  readonly index: number;
}

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) remembered(groups, keyOf(item), () => []).push(item);
  return groups;
}

export function cornersPerCell({ shape }: Mesh): number {
  return REFERENCE[shape].corners.length;
}

function verticesOf(mesh: Mesh, { cell, local }: Facet): number[] {
  const { corners, facets } = REFERENCE[mesh.shape];
  return facets[local].map((corner) => mesh.corners[corners.length * cell + corner]);
}

function signOf(mesh: Mesh, sides: readonly MeshSide[], facet: Facet, index: number): number {
  const { corners, side, parameter } = mesh.facets;
  if (side[index] === TRUNCATION) return 1;
  const { inside, outside } = sides[side[index]];
  if (inside !== outside || !parameter) return inside === mesh.region[facet.cell] ? 1 : -1;
  // A slit has one region on both sides. Its normal, like a cell's, lies to the right of its direction.
  const forward = verticesOf(mesh, facet)[0] === corners[2 * index];
  return forward === parameter[2 * index] < parameter[2 * index + 1] ? 1 : -1;
}

export function sideFacets(mesh: Mesh, sides: readonly MeshSide[]): SideFacet[] {
  const { corners, facets } = mesh;
  const reference = REFERENCE[mesh.shape];
  const [perCell, perFacet] = [reference.corners.length, reference.facets[0].length];
  const keyOf = (vertices: number[]): string => vertices.sort((a, b) => a - b).join();
  const indices = groupBy(range(facets.count), (i) =>
    keyOf([...facets.corners.subarray(perFacet * i, perFacet * (i + 1))]),
  );
  const onSide = new Uint8Array(mesh.vertices.count);
  for (const vertex of facets.corners) onSide[vertex] = 1;
  const found: SideFacet[] = [];
  for (let cell = 0; cell < mesh.count; cell++) {
    let touching = 0;
    for (let at = perCell * cell; at < perCell * (cell + 1); at++) touching += onSide[corners[at]];
    for (let local = 0; touching >= perFacet && local < reference.facets.length; local++) {
      const candidates = indices.get(keyOf(verticesOf(mesh, { cell, local })));
      if (!candidates) continue;
      // A slit of one facet has no vertex to double, and lists it twice.
      const index = candidates[0];
      found.push({ cell, local, index, side: facets.side[index], sign: signOf(mesh, sides, { cell, local }, index) });
    }
  }
  return found;
}

/** The cells round each vertex. */
export class Stars {
  readonly start: Int32Array;
  readonly cells: Int32Array;
  private readonly reference: ReferenceCell;

  constructor(private readonly mesh: Mesh) {
    const { corners, vertices } = mesh;
    const perCell = cornersPerCell(mesh);
    const start = new Int32Array(vertices.count + 2);
    const cells = new Int32Array(corners.length);
    for (let at = 0; at < corners.length; at++) start[corners[at] + 2]++;
    for (let vertex = 2; vertex < start.length; vertex++) start[vertex] += start[vertex - 1];
    for (let cell = 0, at = 0; at < corners.length; cell++) {
      for (let corner = 0; corner < perCell; corner++) cells[start[corners[at++] + 1]++] = cell;
    }
    this.reference = REFERENCE[mesh.shape];
    this.start = start;
    this.cells = cells;
  }

  /** The cell across a facet, or -1. */
  beyond(cell: number, local: number): number {
    const { start, cells, mesh } = this;
    const { corners } = mesh;
    const { reference } = this;
    const perCell = reference.corners.length;
    const facet = reference.facets[local];
    const first = corners[perCell * cell + facet[0]];
    const second = corners[perCell * cell + facet[1]];
    const last = corners[perCell * cell + facet[facet.length - 1]];
    for (let at = start[first]; at < start[first + 1]; at++) {
      const other = cells[at];
      let shared = 0;
      for (let j = perCell * other; j < perCell * (other + 1); j++) {
        shared += Number(corners[j] === second) + Number(corners[j] === last);
      }
      if (shared === 2 && other !== cell) return other;
    }
    return -1;
  }
}
