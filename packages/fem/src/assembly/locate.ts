// Finding the cells of points. Each cell looks for its points in a tree, so that nothing is kept with the mesh.
import type { Points } from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { CellMap } from './cell-map.ts';
import type { Geometry } from './geometry.ts';
import { PointTree } from './point-tree.ts';

/** By what share of its size a cell's box is widened: first for rounding, then for points beyond the mesh's chords. */
const MARGINS = [1e-9, 0.3, 4, 64, 1e9];
/** A point that lies within this share of a cell's size from it needs no nearer cell. */
const ROUNDING = 1e-9;
/** By what share of its size a bent cell may leave the box of its corners. */
const BULGE = 1 / 2;
/** Cells with near numbers tend to lie together, so this many are passed over at once if their box holds no point. */
const RUN = 32;

export interface Location {
  readonly cells: Int32Array;
  /** Each point's coordinates in the reference cell. They lie outside it for a point outside the mesh. */
  readonly reference: Float64Array;
}

/** Writes the least and the greatest coordinates of a run of cells, widened by a share of its size. */
function boxOf(geometry: Geometry, first: number, end: number, margin: number, box: Float64Array): void {
  const { mesh, dimension } = geometry;
  const perCell = geometry.element.corners.functions.length;
  let size = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const position = mesh.vertices.position[axis];
    let low = Infinity;
    let high = -Infinity;
    for (let at = perCell * first; at < perCell * end; at++) {
      const x = position[mesh.corners[at]];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    box[2 * axis] = low;
    box[2 * axis + 1] = high;
    if (high - low > size) size = high - low;
  }
  const reach = size * margin;
  for (let axis = 0; axis < dimension; axis++) {
    box[2 * axis] -= reach;
    box[2 * axis + 1] += reach;
  }
}

/** The cell that holds each point, or else the nearest, among those of the region if one is given. */
export function locate(geometry: Geometry, points: Points, region?: number): Location {
  const { mesh, dimension, bent } = geometry;
  const cells = new Int32Array(points.count).fill(-1);
  const reference = new Float64Array(dimension * points.count);
  const distance = new Float64Array(points.count).fill(Infinity);
  const [map, box] = [new CellMap(geometry), new Float64Array(2 * dimension)];
  const offer = (cell: number, tree: PointTree, margin: number): void => {
    boxOf(geometry, cell, cell + 1, bent.size > 0 && bent.has(cell) ? margin + BULGE : margin, box);
    for (let i = tree.search(box) - 1; i >= 0; i--) {
      const point = tree.found[i];
      if (distance[point] === 0) continue;
      map.enter(cell);
      const outside = map.invert(points, point);
      if (!(outside < distance[point])) continue;
      distance[point] = map.excess < ROUNDING ? 0 : outside;
      cells[point] = cell;
      for (let a = 0; a < dimension; a++) reference[dimension * point + a] = map.reference[a];
    }
  };
  let waiting = range(points.count);
  for (const margin of MARGINS) {
    if (waiting.length === 0) break;
    const tree = new PointTree(points, waiting);
    for (let first = 0; first < mesh.count; first += RUN) {
      const end = Math.min(first + RUN, mesh.count);
      boxOf(geometry, first, end, bent.size > 0 ? margin + BULGE : margin, box);
      if (tree.search(box, 1) === 0) continue;
      for (let cell = first; cell < end; cell++) {
        if (region === undefined || mesh.region[cell] === region) offer(cell, tree, margin);
      }
    }
    // A point in the tight box of a cell that does not hold it may lie nearer to a cell whose box misses it.
    waiting = waiting.filter((point) => (margin === MARGINS[0] ? distance[point] > 0 : cells[point] < 0));
  }
  if (waiting.length > 0) throw new RangeError('The mesh has no cell for a point.');
  return { cells, reference };
}
