import type { Axes } from '@huygens/core';
import { buildTree } from '@huygens/numerics';

const FAN = 4;

/** The bounding boxes of many cells, grouped in fours along a space-filling curve, level upon level. */
export class CellBoxes {
  private readonly order: Int32Array;
  /** From the cells up to the root: the least x, y and z of each box, and then the greatest. */
  private readonly levels: Float64Array[];

  constructor(boxes: Float64Array, dimension: number) {
    const count = boxes.length / 6;
    const position: Axes = Array.from({ length: dimension }, (_, axis) =>
      new Float64Array(count).map((_, cell) => (boxes[6 * cell + axis] + boxes[6 * cell + 3 + axis]) / 2),
    );
    const order = (this.order = buildTree({ position }).order);
    this.levels = [boxes.map((_, i) => boxes[6 * order[Math.floor(i / 6)] + (i % 6)])];
    for (let [below] = this.levels; below.length > 6; this.levels.push(below)) {
      const above = new Float64Array(6 * Math.ceil(below.length / (6 * FAN)));
      for (let i = 0; i < below.length; i++) {
        const at = 6 * Math.floor(i / (6 * FAN)) + (i % 6);
        if (i % (6 * FAN) < 6 || below[i] < above[at] === i % 6 < 3) above[at] = below[i];
      }
      below = above;
    }
  }

  /** The cells whose boxes hold a point. */
  holding(x: number, y: number, z: number): number[] {
    const found: number[] = [];
    this.search(this.levels.length - 1, 0, x, y, z, found);
    return found;
  }

  private search(level: number, first: number, x: number, y: number, z: number, found: number[]): void {
    const boxes = this.levels[level];
    for (let box = first, at = 6 * first; box < first + FAN && at < boxes.length; box++, at += 6) {
      if (!(x >= boxes[at] && y >= boxes[at + 1] && z >= boxes[at + 2])) continue;
      if (x > boxes[at + 3] || y > boxes[at + 4] || z > boxes[at + 5]) continue;
      if (level === 0) found.push(this.order[box]);
      else this.search(level - 1, FAN * box, x, y, z, found);
    }
  }
}
