// Finds the cells that hold a point, and by that, the cells that overlap.
import { COINCIDENCE } from '../precision.ts';
import { CellBoxes } from './cell-boxes.ts';
import { CellMap } from './cell-map.ts';
import type { Cells } from './cells.ts';

/** Cells that share no node, and come within this share of their size, are meant to have been joined. */
const UNJOINED = 1e-6;

export class Finder {
  private readonly map: CellMap;
  private readonly boxes: CellBoxes;
  /** For each cell, the local distance that counts as none. */
  private readonly slack: Float64Array;
  private last = 0;

  /** It refuses cells that are turned inside out in part, that overlap, or that touch without sharing their nodes. */
  constructor(private readonly cells: Cells) {
    const { count, topology, rounding } = cells;
    const map = (this.map = new CellMap(cells));
    const corners = Array.from({ length: topology.corners }, (_, corner) => map.cornerAt(corner));
    const mean = (some: readonly number[]): Float64Array =>
      Float64Array.of(0, 1, 2).map(
        (axis) => some.reduce((sum, corner) => sum + corners[corner][axis], 0) / some.length,
      );
    const centre = mean([...corners.keys()]);
    const probes = [centre, ...corners.map((_, corner) => mean([corner])), ...topology.edges.map(mean)];

    const dimension = cells.position.length;
    const boxes = new Float64Array(6 * count);
    this.slack = new Float64Array(count);
    for (let cell = 0; cell < count; cell++) {
      map.load(cell);
      if (!map.isAffine && probes.some((probe) => !(map.stretchAt(probe) > 0))) {
        const mend =
          'Quadrilaterals must be convex. Curved cells are mended by a finer mesh, or by "gmsh -optimize_ho".';
        throw cells.error([cell], 'folds over itself', mend);
      }
      const height = map.stretchAt(centre) / map.bound(4 * UNJOINED, boxes, 6 * cell) ** (dimension - 1);
      this.slack[cell] = COINCIDENCE + rounding / height;
    }
    this.boxes = new CellBoxes(boxes, dimension);
    // The middle of each facet, and a point toward each of its corners.
    this.checkBoundary(
      topology.facets.map((own) => [mean(own), ...own.map((corner) => mean([...own, corner, corner, corner]))]),
    );
  }

  /** The cell that holds a point, or -1. Of several, the one with the highest rank. */
  find(x: number, y: number, z: number, rankOf: (cell: number) => number): number {
    if (this.depthIn(this.last, x, y, z) > this.slack[this.last]) return this.last;
    let best = -1;
    for (const cell of this.boxes.holding(x, y, z)) {
      const depth = this.depthIn(cell, x, y, z);
      if (depth > this.slack[cell]) return (this.last = cell);
      if (depth >= -this.slack[cell] && (best < 0 || rankOf(cell) > rankOf(best))) best = cell;
    }
    return best;
  }

  private depthIn(cell: number, x: number, y: number, z: number): number {
    this.map.load(cell);
    return this.map.depthOf(x, y, z);
  }

  private checkBoundary(probes: readonly Float64Array[][]): void {
    const { cells, map, boxes } = this;
    cells.across.forEach((across, facet) => {
      if (across >= 0) return;
      const cell = Math.floor(facet / probes.length);
      for (const probe of probes[facet % probes.length]) {
        map.load(cell);
        const [x, y, z] = map.evaluate(probe).map((offset, axis) => map.origin[axis] + offset);
        for (const other of boxes.holding(x, y, z)) {
          const depth = other === cell ? -1 : this.depthIn(other, x, y, z);
          if (!(depth > -UNJOINED)) continue;
          const fault = depth > UNJOINED ? 'overlap' : 'touch without sharing their nodes';
          throw cells.error(
            [cell, other],
            fault,
            'Join the parts before meshing them: in Gmsh, by BooleanFragments or Coherence.',
          );
        }
      }
    });
  }
}
