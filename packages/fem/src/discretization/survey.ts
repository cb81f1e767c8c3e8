// Reads the data on a lattice before any mesh exists, so that the first mesh steps over no narrow feature.
import { type Bounds, type Data, gatherPoints, largest, type Layout, type Points, type Values } from '@huygens/core';
import { indicesWhere } from '@huygens/numerics/internal';
import { longestSide } from './boxes.ts';
import { scalarFormOf, varyingDataOf } from './media.ts';

/** Points along the box's longest side, by dimension, and along all the walls. */
const POINTS = { 2: 256, 3: 32, walls: 2000 };
/** The size of cells at a jump, in steps of the lattice. */
const STEPS_IN_CELL = 2.5;
export const GRADATION = 0.4;

export interface Survey {
  /** The largest size that the varying data allow near a point; infinite if none vary. */
  sizeAt(at: readonly number[]): number;
  /** The least of those sizes, and the mean of their inverse squares. */
  readonly least: number;
  readonly density: number;
  /** Whether the data are other than zero at some point of the lattice. */
  sees(data: Data): boolean;
  /** The least and the largest real part of some region's coefficient. */
  rangeOf(data: Data): readonly [number, number];
}

class Lattice {
  readonly step: number;
  readonly counts: number[];
  readonly strides: number[];
  readonly count: number;

  constructor(
    private readonly box: Bounds,
    along: number,
  ) {
    this.step = longestSide(box) / along;
    this.counts = box.max.map((high, axis) => Math.max(3, Math.round((high - box.min[axis]) / this.step)));
    this.strides = this.counts.map((_, axis) => this.counts.slice(0, axis).reduce((a, b) => a * b, 1));
    this.count = this.counts.reduce((a, b) => a * b);
  }

  placeOf(index: number, axis: number): number {
    return Math.floor(index / this.strides[axis]) % this.counts[axis];
  }

  /** The centres of its cells. */
  points(): Points {
    const { min, max } = this.box;
    const position = this.counts.map((count, axis) =>
      new Float64Array(this.count).map(
        (_, i) => min[axis] + ((this.placeOf(i, axis) + 0.5) / count) * (max[axis] - min[axis]),
      ),
    );
    return { count: this.count, position };
  }

  nearest(at: readonly number[]): number {
    const { min, max } = this.box;
    return this.counts.reduce((index, count, axis) => {
      // The box of a straight arc may have no width.
      const place = Math.floor((count * (at[axis] - min[axis])) / (max[axis] - min[axis])) || 0;
      return index + this.strides[axis] * Math.min(count - 1, Math.max(0, place));
    }, 0);
  }

  /** Lowers the sizes until they grow no faster than the gradation. */
  grade(sizes: Float64Array): void {
    const rise = GRADATION * this.step;
    this.strides.forEach((stride, axis) => {
      for (let i = 0; i < this.count; i++)
        if (this.placeOf(i, axis) > 0) sizes[i] = Math.min(sizes[i], sizes[i - stride] + rise);
      for (let i = this.count - 1; i >= 0; i--)
        if (this.placeOf(i, axis) > 0) sizes[i - stride] = Math.min(sizes[i - stride], sizes[i] + rise);
    });
  }
}

/** The size of cells that follows a function whose second difference over `step` is taken at three entries. */
function sizeFor({ re, im }: Values, [before, at, after]: readonly number[], scale: number, step: number): number {
  const bend = Math.hypot(re[before] - 2 * re[at] + re[after], im ? im[before] - 2 * im[at] + im[after] : 0);
  return bend > 0 ? STEPS_IN_CELL * step * Math.sqrt(Math.max(1, scale / bend)) : Infinity;
}

function followWalls({ walls }: Layout, lattice: Lattice, sizes: Float64Array): void {
  const step = walls.reduce((sum, { length }) => sum + length, 0) / POINTS.walls;
  for (const { edge, length, condition } of walls) {
    const varying = condition
      ? [condition.value, condition.data, ...(condition.components ?? [])].filter(({ constant }) => !constant)
      : [];
    if (varying.length === 0) continue;
    const count = Math.max(3, Math.ceil(length / step));
    const { x, y, dx, dy } = edge.sample(
      Float64Array.from({ length: count }, (_, i) => (i + 0.5) / count),
      'start',
    );
    const position = [x, y].map((own, axis) => own.map((offset) => edge.start[axis] + offset));
    const normal = [dy, dx].map((own, axis) => own.map((part, i) => (axis ? -part : part) / Math.hypot(dx[i], dy[i])));
    for (const values of varying.map((data) => data.sample({ count, position, normal }))) {
      const scale = largest(values);
      for (let i = 1; i + 1 < count; i++) {
        const at = lattice.nearest([position[0][i], position[1][i]]);
        sizes[at] = Math.min(sizes[at], sizeFor(values, [i - 1, i, i + 1], scale, length / count));
      }
    }
  }
}

/** With `features`, sizes follow the data's own variation as well as the waves. */
export function surveyOf(layout: Layout, box: Bounds, features: boolean, waveSize: (k: number) => number): Survey {
  const lattice = new Lattice(box, POINTS[layout.dimension] / (features ? 1 : 4));
  const sizes = new Float64Array(lattice.count).fill(Infinity);
  const ranges = new Map<Data, readonly [number, number]>();
  const seen = new Set<Data>();
  const points = layout.regions.some(({ equation }) => varyingDataOf(equation).length > 0)
    ? lattice.points()
    : undefined;
  const regions = points ? layout.locate(points) : new Int32Array(0);
  layout.regions.forEach(({ equation }, region) => {
    const varying = varyingDataOf(equation);
    const own = indicesWhere(varying.length > 0 ? regions.length : 0, (i) => regions[i] === region);
    if (own.length === 0) return;
    const [places, rank] = [gatherPoints(points!, own), new Int32Array(lattice.count).fill(-1)];
    own.forEach((index, i) => (rank[index] = i));
    for (const data of varying) {
      const values = data.sample(places);
      const scale = largest(values);
      if (scale > 0) seen.add(data);
      const isWavenumber = data === scalarFormOf(equation)?.wavenumber;
      const [low, high] = ranges.get(data) ?? [Infinity, -Infinity];
      ranges.set(data, [
        values.re.reduce((a, b) => Math.min(a, b), low),
        values.re.reduce((a, b) => Math.max(a, b), high),
      ]);
      own.forEach((index, i) => {
        if (isWavenumber)
          sizes[index] = Math.min(sizes[index], waveSize(Math.hypot(values.re[i], values.im?.[i] ?? 0)));
        for (let axis = 0; features && axis < lattice.strides.length; axis++) {
          const [place, stride] = [lattice.placeOf(index, axis), lattice.strides[axis]];
          if (place === 0 || place === lattice.counts[axis] - 1 || rank[index - stride] < 0 || rank[index + stride] < 0)
            continue;
          sizes[index] = Math.min(
            sizes[index],
            sizeFor(values, [rank[index - stride], i, rank[index + stride]], scale, lattice.step),
          );
        }
      });
    }
  });
  if (features) followWalls(layout, lattice, sizes);
  const least = sizes.reduce((a, b) => Math.min(a, b));
  if (least < Infinity) lattice.grade(sizes);
  return {
    sizeAt: (at) => sizes[lattice.nearest(at)],
    least,
    density: sizes.reduce((sum, size) => sum + size ** -2, 0) / sizes.length,
    sees: (data) => data.constant !== undefined || seen.has(data),
    rangeOf: (data) => (data.constant ? [data.constant.re, data.constant.re] : (ranges.get(data) ?? [0, 0])),
  };
}
