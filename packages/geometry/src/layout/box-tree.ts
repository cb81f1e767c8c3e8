import type { Bounds } from '@huygens/core';

/** A hierarchy over boxes of any size and proportions, such as those of a substrate and of the rods on it. */
export class BoxTree {
  /** What the last search found. */
  readonly found: Int32Array;
  /** Nodes in depth-first order: left, bottom, right and top of each. */
  private readonly boxes: Float64Array;
  /** The node that follows each one's descendants. */
  private readonly after: Int32Array;
  /** The box that a node is, or -1. */
  private readonly item: Int32Array;
  private nodes = 0;

  constructor(boxes: readonly Bounds[]) {
    this.found = new Int32Array(boxes.length);
    this.boxes = new Float64Array(8 * boxes.length);
    this.after = new Int32Array(2 * boxes.length);
    this.item = new Int32Array(2 * boxes.length);
    if (boxes.length > 0) this.add(boxes, [...boxes.keys()]);
  }

  /** The number of boxes that meet the given one. They are the first entries of `found`. */
  search(left: number, bottom: number, right: number, top: number): number {
    const { boxes, after, item, found, nodes } = this;
    let count = 0;
    for (let node = 0; node < nodes;) {
      const at = 4 * node;
      if (right >= boxes[at] && top >= boxes[at + 1] && left <= boxes[at + 2] && bottom <= boxes[at + 3]) {
        if (item[node] >= 0) found[count++] = item[node];
        node++;
      } else node = after[node];
    }
    return count;
  }

  /** The boxes that meet the given one, in increasing order. */
  meeting({ min, max }: Bounds): number[] {
    return [...this.found.subarray(0, this.search(min[0], min[1], max[0], max[1]))].sort((a, b) => a - b);
  }

  private add(boxes: readonly Bounds[], items: number[]): void {
    const node = this.nodes++;
    const { min, max } = unionOf(items.map((item) => boxes[item]));
    this.boxes.set([min[0], min[1], max[0], max[1]], 4 * node);
    this.item[node] = items.length === 1 ? items[0] : -1;
    if (items.length > 1) {
      const centre = (item: number, axis: number): number => boxes[item].min[axis] + boxes[item].max[axis];
      const spread = (axis: number): number => {
        const centres = items.map((item) => centre(item, axis));
        return centres.reduce((a, b) => Math.max(a, b)) - centres.reduce((a, b) => Math.min(a, b));
      };
      const axis = spread(0) >= spread(1) ? 0 : 1;
      items.sort((a, b) => centre(a, axis) - centre(b, axis));
      this.add(boxes, items.slice(0, items.length >> 1));
      this.add(boxes, items.slice(items.length >> 1));
    }
    this.after[node] = this.nodes;
  }
}

export function unionOf(boxes: readonly Bounds[]): Bounds {
  const min = [Infinity, Infinity];
  const max = [-Infinity, -Infinity];
  for (const box of boxes) {
    for (let axis = 0; axis < 2; axis++) {
      min[axis] = Math.min(min[axis], box.min[axis]);
      max[axis] = Math.max(max[axis], box.max[axis]);
    }
  }
  return { min, max };
}

export function widened({ min, max }: Bounds, margin: number): Bounds {
  return { min: [min[0] - margin, min[1] - margin], max: [max[0] + margin, max[1] + margin] };
}
