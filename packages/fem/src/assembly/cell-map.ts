import type { Points } from '@huygens/core';
import { type Basis, evaluateBasis } from '../elements/basis.ts';
import { normalOf } from '../elements/reference.ts';
import { Frame } from './frame.ts';
import { type Geometry, writeCoordinates } from './geometry.ts';

const NEWTON_STEPS = 12;

/** The map of one cell at a time, at any reference point, and its inverse. */
export class CellMap {
  readonly reference: Float64Array;
  readonly frame: Frame;
  /** How far `invert` found the point outside the cell, as a share of the cell's size; negative if inside. */
  excess = 0;
  private readonly cell = Int32Array.of(-1);
  private map: Basis;
  private affine = true;
  private readonly coordinates: Float64Array;
  private readonly table: Float64Array;
  /** The corners' functions at the first corner. */
  private readonly origin: Float64Array;
  private readonly miss = new Float64Array(3);
  /** For each facet of the reference cell, its normal and then the normal's product with its points. */
  private readonly planes: readonly Float64Array[];

  constructor(private readonly geometry: Geometry) {
    const { dimension, element, curved } = geometry;
    const { cell, functions } = curved;
    this.map = element.corners;
    this.reference = new Float64Array(dimension);
    this.frame = new Frame(dimension);
    this.coordinates = new Float64Array(dimension * functions.length);
    this.table = new Float64Array((dimension + 1) * functions.length);
    this.origin = new Float64Array(this.table.length);
    evaluateBasis(this.map, this.reference, this.origin);
    this.planes = cell.facets.map(([corner], facet) => {
      const normal = normalOf(cell, facet);
      return Float64Array.of(
        ...normal,
        normal.reduce((sum, n, axis) => sum + n * cell.corners[corner][axis], 0),
      );
    });
  }

  enter(cell: number): void {
    if (cell === this.cell[0]) return;
    const { element, curved, bent } = this.geometry;
    this.cell[0] = cell;
    this.affine = bent.size === 0 || !bent.has(cell);
    this.map = this.affine ? element.corners : curved;
    writeCoordinates(this.geometry, this.cell, this.coordinates);
    if (this.affine) this.frame.measure(this.coordinates, 0, this.origin, 0, this.map.functions.length);
  }

  /** Brings the frame to `reference`. */
  follow(): void {
    if (this.affine) return;
    evaluateBasis(this.map, this.reference, this.table);
    this.frame.measure(this.coordinates, 0, this.table, 0, this.map.functions.length);
  }

  /** Sets `reference` by Newton's method, and returns about how far the point lies outside the cell. */
  invert({ position }: Points, point: number): number {
    const { reference, frame, table, miss, coordinates, affine, map } = this;
    const dimension = reference.length;
    const nodes = affine ? 1 : map.functions.length;
    for (let a = 0; a < dimension; a++) reference[a] = affine ? 0 : map.cell.centre[a];
    for (let step = 0, change = 1; !(change < 1e-9); step++) {
      if (step === NEWTON_STEPS) return Infinity;
      this.follow();
      for (let axis = 0; axis < dimension; axis++) {
        const origin = coordinates[axis];
        miss[axis] = position[axis][point] - origin;
        for (let i = 1; i < nodes; i++) miss[axis] -= table[i] * (coordinates[dimension * i + axis] - origin);
      }
      change = 0;
      for (let a = 0; a < dimension; a++) {
        let move = 0;
        for (let axis = 0; axis < dimension; axis++) move += frame.inverse[3 * a + axis] * miss[axis];
        reference[a] += move;
        if (!affine) change += Math.abs(move);
      }
    }
    return this.distance();
  }

  private distance(): number {
    const { planes, reference, frame } = this;
    const dimension = reference.length;
    let distance = 0;
    this.excess = -Infinity;
    for (let facet = 0; facet < planes.length; facet++) {
      const plane = planes[facet];
      let beyond = -plane[dimension];
      for (let a = 0; a < dimension; a++) beyond += plane[a] * reference[a];
      if (beyond > this.excess) this.excess = beyond;
      if (beyond <= 0) continue;
      let square = 0;
      for (let a = 0; a < dimension; a++) square += frame.component(a, plane) ** 2;
      distance = Math.max(distance, beyond / Math.sqrt(square));
    }
    return distance;
  }
}
