// The map from the unit triangle, square or tetrahedron onto a cell. Curved edges are parabolas.
import type { Cells } from './cells.ts';

const NEWTON_STEPS = 12;

export class CellMap {
  /** The first corner of the cell, from which points are measured. */
  readonly origin = new Float64Array(3);
  /** What `evaluate` found. */
  readonly point = new Float64Array(3);
  /** Three numbers for each corner, and then for the bulge of each edge. */
  private readonly offsets = new Float64Array(30);
  private readonly weights = new Float64Array(10);
  /** Column by column. In the plane the third is that of the identity. */
  private readonly jacobian = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);
  private readonly local = new Float64Array(3);
  private readonly dimension: number;
  private readonly square: boolean;
  private terms = 0;

  constructor(private readonly cells: Cells) {
    this.dimension = cells.position.length;
    this.square = cells.shape === 'quadrilateral';
  }

  get isAffine(): boolean {
    return this.terms === this.dimension + 1;
  }

  /** The local coordinates of a corner. */
  cornerAt(corner: number): number[] {
    return this.square ? [((corner + 1) >> 1) & 1, corner >> 1, 0] : [1, 2, 3].map((own) => Number(own === corner));
  }

  load(cell: number): void {
    const { offsets, origin } = this;
    const { position, corners, middles, topology } = this.cells;
    const { corners: size, edges } = topology;
    this.terms = size;
    for (let axis = 0; axis < position.length; axis++) {
      const at = position[axis];
      origin[axis] = at[corners[size * cell]];
      for (let i = 1; i < size; i++) offsets[3 * i + axis] = at[corners[size * cell + i]] - origin[axis];
      for (let i = 0; i < edges.length && middles.length > 0; i++) {
        const middle = middles[edges.length * cell + i];
        const chord = (offsets[3 * edges[i][0] + axis] + offsets[3 * edges[i][1] + axis]) / 2;
        offsets[3 * (size + i) + axis] = middle < 0 ? 0 : at[middle] - origin[axis] - chord;
        if (middle >= 0) this.terms = size + edges.length;
      }
    }
  }

  evaluate(local: ArrayLike<number>): Float64Array {
    const [u, v, w] = [local[0], local[1], local[2]];
    const { weights, offsets, point, terms } = this;
    const { corners: size, edges } = this.cells.topology;
    weights[0] = this.square ? (1 - u) * (1 - v) : 1 - u - v - w;
    weights[1] = this.square ? u * (1 - v) : u;
    weights[2] = this.square ? u * v : v;
    weights[3] = this.square ? (1 - u) * v : w;
    for (let i = 0; size + i < terms; i++) {
      const [first, second] = [weights[edges[i][0]], weights[edges[i][1]]];
      const along = i & 1 ? v : u;
      weights[size + i] = 4 * (this.square ? along * (1 - along) * (first + second) : first * second);
    }
    point[0] = point[1] = point[2] = 0;
    for (let i = 1; i < terms; i++)
      for (let axis = 0; axis < 3; axis++) point[axis] += weights[i] * offsets[3 * i + axis];
    return point;
  }

  /** The Jacobian determinant. The map is quadratic in each coordinate, so central differences are exact. */
  stretchAt(local: Float64Array): number {
    const { jacobian: j, dimension } = this;
    for (let k = 0; k < dimension; k++) {
      for (let axis = 0; axis < 3; axis++) j[3 * k + axis] = this.isAffine ? this.offsets[3 * k + 3 + axis] : 0;
      for (let step = -0.5; step < 1 && !this.isAffine; step++) {
        const own = local[k];
        local[k] += step;
        const point = this.evaluate(local);
        local[k] = own;
        for (let axis = 0; axis < 3; axis++) j[3 * k + axis] += 2 * step * point[axis];
      }
    }
    return j[0] * (j[4] * j[8] - j[5] * j[7]) + j[1] * (j[5] * j[6] - j[3] * j[8]) + j[2] * (j[3] * j[7] - j[4] * j[6]);
  }

  /** The least local distance of a point from the cell's facets: negative outside. */
  depthOf(x: number, y: number, z: number): number {
    const { local, jacobian: j, origin } = this;
    for (let k = 0; k < this.dimension; k++) local[k] = this.square ? 0.5 : 0.25;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const stretch = this.stretchAt(local);
      const point = this.evaluate(local);
      const dx = x - origin[0] - point[0];
      const dy = y - origin[1] - point[1];
      const dz = z - origin[2] - point[2];
      let moved = 0;
      for (let k = 0; k < this.dimension; k++) {
        const a = 3 * ((k + 1) % 3);
        const b = 3 * ((k + 2) % 3);
        const volume =
          dx * (j[a + 1] * j[b + 2] - j[a + 2] * j[b + 1]) +
          dy * (j[a + 2] * j[b] - j[a] * j[b + 2]) +
          dz * (j[a] * j[b + 1] - j[a + 1] * j[b]);
        local[k] += volume / stretch;
        moved += Math.abs(volume / stretch);
      }
      const [u, v, w] = [local[0], local[1], local[2]];
      const depth = this.square
        ? Math.min(u, v, 1 - u, 1 - v)
        : Math.min(u, v, this.dimension === 3 ? w : 1, 1 - u - v - w);
      if (this.isAffine || moved < 1e-9 || depth < -2) return depth;
    }
    return -Infinity;
  }

  /** Writes a box that holds the cell with a margin, as its least and its greatest corner, and returns its width. */
  bound(margin: number, boxes: Float64Array, at: number): number {
    const { offsets, origin } = this;
    const size = this.cells.topology.corners;
    let width = 0;
    for (let axis = 0; axis < this.dimension; axis++) {
      let [low, high] = [0, 0];
      for (let i = 1; i < this.terms; i++) {
        const offset = offsets[3 * i + axis];
        low = i < size ? Math.min(low, offset) : low + Math.min(0, offset);
        high = i < size ? Math.max(high, offset) : high + Math.max(0, offset);
      }
      const spare = margin * (high - low) + 2 * this.cells.rounding;
      boxes[at + axis] = origin[axis] + low - spare;
      boxes[at + 3 + axis] = origin[axis] + high + spare;
      width = Math.max(width, high - low);
    }
    return width;
  }
}
