import type { Points } from '@huygens/core';

const LEAF = 8;

/** A k-d tree that finds the points in a box. It is implicit: the median of each range splits that range. */
export class PointTree {
  /** Overwritten by the next search. */
  readonly found: Int32Array;
  private readonly order: Int32Array;
  /** The axis that each median splits. */
  private readonly axes: Uint8Array;
  private readonly position: readonly Float64Array[];
  private count = 0;

  constructor({ position }: Points, members: Int32Array) {
    this.position = position;
    this.order = members.slice();
    this.found = new Int32Array(members.length);
    this.axes = new Uint8Array(members.length);
    this.build(0, members.length);
  }

  /** The box is the least and the greatest coordinate along each axis in turn. Returns how many are `found`. */
  search(box: Float64Array, enough = this.order.length): number {
    this.count = 0;
    this.visit(box, 0, this.order.length, enough);
    return this.count;
  }

  private build(start: number, end: number): void {
    if (end - start <= LEAF) return;
    const { order, position } = this;
    const stride = Math.ceil((end - start) / 64);
    const spreads = position.map((x) => {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i += stride) {
        low = Math.min(low, x[order[i]]);
        high = Math.max(high, x[order[i]]);
      }
      return high - low;
    });
    const middle = (start + end) >> 1;
    this.axes[middle] = Math.max(0, spreads.indexOf(Math.max(...spreads)));
    this.select(position[this.axes[middle]], start, end - 1, middle);
    this.build(start, middle);
    this.build(middle + 1, end);
  }

  /** Hoare's selection: afterwards no point before the target is greater, and none after it less. */
  private select(x: Float64Array, first: number, last: number, target: number): void {
    const { order } = this;
    while (first < last) {
      const pivot = x[order[target]];
      let i = first;
      let j = last;
      while (i <= j) {
        while (x[order[i]] < pivot) i++;
        while (x[order[j]] > pivot) j--;
        if (i > j) break;
        const swapped = order[i];
        order[i++] = order[j];
        order[j--] = swapped;
      }
      if (j < target) first = i;
      if (target < i) last = j;
    }
  }

  private visit(box: Float64Array, start: number, end: number, enough: number): void {
    while (end - start > LEAF) {
      if (this.count >= enough) return;
      const middle = (start + end) >> 1;
      const axis = this.axes[middle];
      const split = this.position[axis][this.order[middle]];
      if (box[2 * axis + 1] < split) end = middle;
      else if (box[2 * axis] > split) start = middle + 1;
      else {
        this.consider(box, this.order[middle]);
        this.visit(box, start, middle, enough);
        start = middle + 1;
      }
    }
    for (let i = start; i < end; i++) this.consider(box, this.order[i]);
  }

  private consider(box: Float64Array, point: number): void {
    const { position } = this;
    for (let axis = 0; axis < position.length; axis++) {
      if (!(position[axis][point] >= box[2 * axis] && position[axis][point] <= box[2 * axis + 1])) return;
    }
    this.found[this.count++] = point;
  }
}
