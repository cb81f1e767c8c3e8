// The size that the caller asks for at each point.
import { type Bounds, diameterOf, type Layout, pointsFrom } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import type { Grading, MeshOptions } from '../options.ts';

export class Sizing {
  readonly gradation: number;
  readonly turn: number;
  readonly maxCells: number;
  /** Below this length, rounding would spoil the cells. */
  readonly floor: number;
  private readonly largest: number;
  private readonly size: MeshOptions['size'];
  private readonly foci: readonly { readonly at: readonly number[]; readonly grading: Grading }[];
  private readonly index?: SpatialIndex;

  constructor(layout: Layout, options: MeshOptions, bounds: Bounds) {
    const { size, gradation = 0.3, turn = 0.4, maxCells = 1e7, corners, points = [] } = options;
    this.size = size;
    this.gradation = gradation;
    this.turn = Math.min(turn, 0.5);
    this.maxCells = maxCells;
    this.largest = diameterOf(bounds);
    this.floor = 256 * Number.EPSILON * Math.max(this.largest, ...[...bounds.min, ...bounds.max].map(Math.abs));
    this.foci = [
      ...layout.vertices.map((vertex) => ({ at: vertex.at, grading: corners?.(vertex) })),
      ...points,
    ].flatMap(({ at, grading }) => (grading ? { at, grading } : []));
    if (this.foci.length === 0) return;
    const radius = Float64Array.from(this.foci, ({ grading }) => grading.radius);
    this.index = new SpatialIndex({ ...pointsFrom(this.foci.map(({ at }) => at)), radius });
  }

  at(region: number, x: number, y: number): number {
    const asked = typeof this.size === 'number' ? this.size : this.size(region, x, y);
    if (!(asked > 0)) throw new Error(`The size of cells is ${asked} at (${x}, ${y}).`);
    const plain = Math.min(asked, this.largest);
    let size = plain;
    const { index, foci } = this;
    for (let k = index ? index.within(0, x, y) : 0; index && k > 0; k--) {
      const { at, grading } = foci[index.found[k - 1]];
      const { exponent, radius, smallest = radius * (plain / radius) ** (1 / exponent) } = grading;
      const distance = Math.sqrt((x - at[0]) ** 2 + (y - at[1]) ** 2);
      size = Math.min(size, Math.max(smallest, plain * (distance / radius) ** (1 - exponent)));
    }
    return Math.max(size, 4 * this.floor);
  }

  /** The least size on the two sides of a wall. */
  between(left: number, right: number, x: number, y: number): number {
    const first = left < 0 ? Infinity : this.at(left, x, y);
    return right < 0 || right === left ? first : Math.min(first, this.at(right, x, y));
  }
}
