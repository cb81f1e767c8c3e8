import type { SpatialItems } from './cells.ts';
import { buildTree, type SpatialTree } from './tree.ts';

/** Covers the rounding of offsets from a box's centre, so that no box is passed over that holds a match. */
const SLACK = 2 ** -48;

/**
 * Finds the points within a ball, or the balls that meet it (touching counts). A query returns how many it found and
 * leaves their indices, in no set order, at the front of `found`. It allocates nothing.
 */
export class SpatialIndex {
  readonly tree: SpatialTree;
  /** Overwritten by the next query. */
  readonly found: Int32Array;
  /** For each box and axis, the least and the greatest offset from its centre that its items reach. */
  private readonly reach: Float64Array;
  private readonly stack: Int32Array;
  private readonly point = new Float64Array(3);
  private readonly fine = new Float64Array(3);

  /** It keeps the arrays, which must not change afterwards. */
  constructor(private readonly items: SpatialItems) {
    this.tree = buildTree(items);
    this.found = new Int32Array(this.tree.order.length);
    this.stack = new Int32Array(8 * this.tree.levelStart.length);
    this.reach = new Float64Array(2 * this.tree.dimension * this.tree.boxes);
    for (let box = this.tree.boxes - 1; box >= 0; box--) {
      for (let axis = 0; axis < this.tree.dimension; axis++) this.measure(box, axis);
    }
  }

  /** The items within `radius` of (x, y, z). */
  within(radius: number, x: number, y: number, z = 0): number {
    this.point[0] = x;
    this.point[1] = y;
    this.point[2] = z;
    this.fine.fill(0);
    return this.search(radius);
  }

  /** The items within `radius` of one point of a set, residue included. */
  around(radius: number, { position, residue }: SpatialItems, index: number): number {
    for (let axis = 0; axis < position.length; axis++) {
      this.point[axis] = position[axis][index];
      this.fine[axis] = residue ? residue[axis][index] : 0;
    }
    return this.search(radius);
  }

  private measure(box: number, axis: number): void {
    const { dimension, order, start, ownEnd, firstChild, orthant, level, rootHalf } = this.tree;
    const { position, residue, radius } = this.items;
    const centre = this.tree.centre[axis][box];
    const fine = this.tree.centreResidue[axis][box];
    const half = rootHalf / 2 ** level[box];
    let low = Infinity;
    let high = -Infinity;
    for (let at = start[box]; at < ownEnd[box]; at++) {
      const item = order[at];
      const offset = position[axis][item] - centre + ((residue ? residue[axis][item] : 0) - fine);
      const size = radius ? radius[item] * (1 + SLACK) : 0;
      low = Math.min(low, offset - size);
      high = Math.max(high, offset + size);
    }
    for (let child = firstChild[box]; child < firstChild[box + 1]; child++) {
      const step = (orthant[child] >> axis) & 1 ? half / 2 : -half / 2;
      low = Math.min(low, this.reach[2 * (dimension * child + axis)] + step);
      high = Math.max(high, this.reach[2 * (dimension * child + axis) + 1] + step);
    }
    const slack = SLACK * (half + Math.abs(fine));
    this.reach[2 * (dimension * box + axis)] = low - slack;
    this.reach[2 * (dimension * box + axis) + 1] = high + slack;
  }

  private search(distance: number): number {
    const { dimension, order, start, ownEnd, firstChild, centre, centreResidue } = this.tree;
    const { position, residue, radius } = this.items;
    const { point, fine, reach, stack, found } = this;
    const bound = (distance * (1 + SLACK)) ** 2;
    let count = 0;
    stack[0] = 0;
    for (let top = 1; top > 0;) {
      const box = stack[--top];
      let gapSquared = 0;
      for (let axis = 0, at = 2 * dimension * box; axis < dimension; axis++, at += 2) {
        const offset = point[axis] - centre[axis][box] + (fine[axis] - centreResidue[axis][box]);
        const gap = offset < reach[at] ? reach[at] - offset : offset > reach[at + 1] ? offset - reach[at + 1] : 0;
        gapSquared += gap * gap;
      }
      if (gapSquared > bound) continue;
      for (let at = start[box]; at < ownEnd[box]; at++) {
        const item = order[at];
        let squared = 0;
        for (let axis = 0; axis < dimension; axis++) {
          const offset = point[axis] - position[axis][item] + (fine[axis] - (residue ? residue[axis][item] : 0));
          squared += offset * offset;
        }
        const limit = radius ? distance + radius[item] : distance;
        if (squared <= limit * limit) found[count++] = item;
      }
      for (let child = firstChild[box]; child < firstChild[box + 1]; child++) stack[top++] = child;
    }
    return count;
  }
}
