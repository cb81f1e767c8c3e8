// Finding the cell of a point, through a tree of boxes that is built for each query over the points, not the cells.
import type { Points } from '@huygens/core';
import { evaluateBasis } from '../elements/basis.ts';
import { normalOf, type ReferenceCell } from '../elements/reference.ts';
import { Frame } from './frame.ts';
import { coordinatesOf, type Geometry, mapOf } from './geometry.ts';
import { PointTree } from './point-tree.ts';
import { cornersPerCell, range } from './topology.ts';

const NEWTON_STEPS = 12;
/** By what share of its size a cell's box is widened: first for rounding, then for points beyond the mesh's chords. */
const MARGINS = [1e-9, 0.3, 4, 64, Infinity];

export interface Location {
  readonly cells: Int32Array;
  /** Each point's coordinates in the reference cell. They lie outside it for a point outside the mesh. */
  readonly reference: Float64Array;
}

/** Inverts the map of one cell at a time. */
class Inverter {
  readonly reference: Float64Array;
  private readonly frame: Frame;
  private readonly table: Float64Array;
  private readonly miss: Float64Array;
  /** For each facet of the reference cell, its normal and then the normal's product with its points. */
  private readonly planes: readonly (readonly number[])[];

  constructor(private readonly geometry: Geometry) {
    const { dimension, element } = geometry;
    const cell: ReferenceCell = element.basis.cell;
    this.reference = new Float64Array(dimension);
    this.miss = new Float64Array(dimension);
    this.frame = new Frame(dimension);
    this.table = new Float64Array((dimension + 1) * element.basis.functions.length);
    this.planes = cell.facets.map(([corner], facet) => {
      const normal = normalOf(cell, facet);
      return [...normal, normal.reduce((sum, n, axis) => sum + n * cell.corners[corner][axis], 0)];
    });
  }

  /** Sets `reference`, and returns about how far the point lies outside the cell; negative if inside. */
  invert(cell: number, coordinates: Float64Array, { position }: Points, point: number): number {
    const { geometry, reference, frame, table, miss } = this;
    const { dimension } = geometry;
    const map = mapOf(geometry, cell);
    const nodes = map.functions.length;
    const affine = !geometry.bent.has(cell);
    reference.set(map.cell.centre);
    for (let step = 0, change = 1; change > 1e-9; step++) {
      if (step === NEWTON_STEPS) return Number.MAX_VALUE;
      evaluateBasis(map, reference, table);
      frame.measure(coordinates, 0, table, 0, nodes);
      for (let axis = 0; axis < dimension; axis++) {
        miss[axis] = position[axis][point] - coordinates[axis];
        for (let i = 1; i < nodes; i++)
          miss[axis] -= table[i] * (coordinates[dimension * i + axis] - coordinates[axis]);
      }
      change = 0;
      for (let a = 0; a < dimension; a++) {
        let move = 0;
        for (let axis = 0; axis < dimension; axis++) move += frame.inverse[3 * a + axis] * miss[axis];
        reference[a] += move;
        if (!affine) change += Math.abs(move);
      }
    }
    let distance = -Infinity;
    for (const plane of this.planes) {
      let beyond = -plane[dimension];
      let square = 0;
      for (let a = 0; a < dimension; a++) {
        beyond += plane[a] * reference[a];
        square += frame.component(a, plane) ** 2;
      }
      distance = Math.max(distance, beyond / Math.sqrt(square));
    }
    return distance;
  }
}

/** Writes the least and the greatest coordinates of a cell, widened by a share of its size. */
function boxOf(geometry: Geometry, cell: number, margin: number, box: Float64Array): void {
  const { mesh, dimension, bent } = geometry;
  const perCell = cornersPerCell(mesh);
  let size = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const position = mesh.vertices.position[axis];
    let low = Infinity;
    let high = -Infinity;
    for (let at = perCell * cell; at < perCell * (cell + 1); at++) {
      const x = position[mesh.corners[at]];
      if (x < low) low = x;
      if (x > high) high = x;
    }
    box[2 * axis] = low;
    box[2 * axis + 1] = high;
    if (high - low > size) size = high - low;
  }
  const reach = size * (bent.size > 0 && bent.has(cell) ? margin + 1 / 2 : margin);
  for (let axis = 0; axis < dimension; axis++) {
    box[2 * axis] -= reach;
    box[2 * axis + 1] += reach;
  }
}

/** The cell that holds each point, or else the nearest, among those of the region if one is given. */
export function locate(geometry: Geometry, points: Points, region?: number): Location {
  const { mesh, dimension } = geometry;
  const cells = new Int32Array(points.count).fill(-1);
  const reference = new Float64Array(dimension * points.count);
  const distance = new Float64Array(points.count).fill(Number.MAX_VALUE);
  const [inverter, box] = [new Inverter(geometry), new Float64Array(2 * dimension)];
  let waiting = range(points.count);
  for (const margin of MARGINS) {
    if (waiting.length === 0) break;
    const tree = new PointTree(points, waiting);
    for (let cell = 0; cell < mesh.count; cell++) {
      if (region !== undefined && mesh.region[cell] !== region) continue;
      boxOf(geometry, cell, margin, box);
      let coordinates: Float64Array | undefined;
      for (let i = tree.search(box) - 1; i >= 0; i--) {
        const point = tree.found[i];
        if (distance[point] <= 0) continue;
        const outside = inverter.invert(cell, (coordinates ??= coordinatesOf(geometry, [cell])), points, point);
        if (!(outside < distance[point])) continue;
        distance[point] = outside > 0 || margin > 1e-9 ? Math.max(outside, Number.MIN_VALUE) : outside;
        cells[point] = cell;
        reference.set(inverter.reference, dimension * point);
      }
    }
    // A point within the box of a cell that does not hold it may lie nearer to a cell whose box misses it.
    waiting = waiting.filter(
      (point) => cells[point] < 0 || (margin < 0.1 && isOutside(reference, dimension * point, geometry)),
    );
  }
  if (waiting.length > 0) throw new RangeError('The mesh has no cell for a point.');
  return { cells, reference };
}

function isOutside(reference: Float64Array, first: number, { dimension, mesh }: Geometry): boolean {
  const at = [...reference.subarray(first, first + dimension)];
  const farthest = mesh.shape === 'quadrilateral' ? Math.max(...at) : at.reduce((sum, x) => sum + x);
  return Math.min(...at, 1 - farthest) < -1e-6;
}
