import type { Bounds } from '@huygens/core';
import { range } from '@huygens/numerics/internal';

// Nothing follows the loops of these two. V8 compiles a loop that is long on its first call without what comes after
// it, and every later call would pay for leaving that code.
function spanOf(values: Float64Array, order: Int32Array, start: number, end: number): { low: number; high: number } {
  const span = { low: Infinity, high: -Infinity };
  for (let i = start; i < end; i++) {
    span.low = Math.min(span.low, values[order[i]]);
    span.high = Math.max(span.high, values[order[i]]);
  }
  return span;
}

/** Moves the entries whose values are below the bound to the front, and returns where they end. */
function moveForward(values: Float64Array, bound: number, order: Int32Array, start: number, end: number): number {
  let split = start;
  for (let i = start; i < end; i++) {
    const own = order[i];
    if (values[own] >= bound) continue;
    order[i] = order[split];
    order[split++] = own;
  }
  return split;
}

/** A hierarchy over boxes of any size and proportions, in space or in the plane z = 0. */
export class BoxTree {
  /** What the last search found. */
  readonly found: Int32Array;
  /** Nodes in depth-first order: the least and the greatest corner of each. */
  private readonly boxes: Float64Array;
  /** The node that follows each one's descendants. */
  private readonly after: Int32Array;
  /** The box that a node is, or -1. */
  private readonly item: Int32Array;
  private nodes = 0;

  constructor(boxes: readonly Bounds[]) {
    const count = boxes.length;
    this.found = range(count);
    this.boxes = new Float64Array(12 * count);
    this.after = new Int32Array(2 * count);
    this.item = new Int32Array(2 * count).fill(-1);
    const centres = (boxes[0]?.min ?? []).map((_, k) =>
      new Float64Array(count).map((_, i) => boxes[i].min[k] + boxes[i].max[k]),
    );
    if (count > 0) this.add(boxes, centres, 0, count);
  }

  /** The number of boxes that meet the given one, once it is widened. They are the first entries of `found`. */
  search(min: readonly number[], max: readonly number[], margin = 0): number {
    const { boxes, after, item, found, nodes } = this;
    const x0 = min[0] - margin;
    const y0 = min[1] - margin;
    const z0 = min.length > 2 ? min[2] - margin : 0;
    const x1 = max[0] + margin;
    const y1 = max[1] + margin;
    const z1 = max.length > 2 ? max[2] + margin : 0;
    let count = 0;
    for (let node = 0; node < nodes;) {
      const at = 6 * node;
      const above = x1 >= boxes[at] && y1 >= boxes[at + 1] && z1 >= boxes[at + 2];
      if (above && x0 <= boxes[at + 3] && y0 <= boxes[at + 4] && z0 <= boxes[at + 5]) {
        if (item[node] >= 0) found[count++] = item[node];
        node++;
      } else node = after[node];
    }
    return count;
  }

  /** The boxes that `search` finds, in increasing order. */
  meeting({ min, max }: Bounds, margin = 0): Int32Array {
    return this.found.slice(0, this.search(min, max, margin)).sort();
  }

  /** As `search`, for the ray from a point in the direction (slopeX, slopeY, 1). Both slopes are positive. */
  cast([x, y, z]: readonly number[], slopeX: number, slopeY: number): number {
    const { boxes, after, item, found, nodes } = this;
    const [perX, perY] = [1 / slopeX, 1 / slopeY];
    let count = 0;
    for (let node = 0; node < nodes;) {
      const at = 6 * node;
      const enter = Math.max(0, (boxes[at] - x) * perX, (boxes[at + 1] - y) * perY, boxes[at + 2] - z);
      if (enter <= boxes[at + 5] - z && enter <= (boxes[at + 3] - x) * perX && enter <= (boxes[at + 4] - y) * perY) {
        if (item[node] >= 0) found[count++] = item[node];
        node++;
      } else node = after[node];
    }
    return count;
  }

  /** Parts some entries of `found` at the middle of their widest spread, and returns where. */
  private part(centres: readonly Float64Array[], start: number, end: number): number {
    const { found: order } = this;
    let [axis, widest, middle] = [0, -1, 0];
    for (let k = 0; k < centres.length; k++) {
      const { low, high } = spanOf(centres[k], order, start, end);
      if (high - low > widest) [axis, widest, middle] = [k, high - low, (low + high) / 2];
    }
    const split = moveForward(centres[axis], middle, order, start, end);
    return split > start && split < end ? split : (start + end) >> 1;
  }

  private add(given: readonly Bounds[], centres: readonly Float64Array[], start: number, end: number): number {
    const { boxes } = this;
    const node = this.nodes++;
    if (end - start === 1) {
      const { min, max } = given[(this.item[node] = this.found[start])];
      boxes.set(min, 6 * node);
      boxes.set(max, 6 * node + 3);
    } else {
      const split = this.part(centres, start, end);
      const left = 6 * this.add(given, centres, start, split);
      const right = 6 * this.add(given, centres, split, end);
      for (let k = 0; k < 6; k++)
        boxes[6 * node + k] = (k < 3 ? Math.min : Math.max)(boxes[left + k], boxes[right + k]);
    }
    this.after[node] = this.nodes;
    return node;
  }
}
