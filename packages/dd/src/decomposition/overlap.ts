// Parts grown by layers of cells, and their weights before they are normalised (Dolean, Jolivet and Nataf, chapter 1).
import type { Cells } from '@huygens/core';
import { type Lists, rowsHolding } from './lists.ts';

export type Weights = 'smooth' | 'multiplicity' | 'boolean';

export interface GrownPart {
  /** Increasing, as are the unknowns. */
  readonly cells: Int32Array;
  readonly layer: Uint16Array;
  readonly unknowns: Int32Array;
  /** For each unknown: 1 on the part itself, falling evenly over the layers to 0 on the cut. */
  readonly ramp: Float64Array;
}

export function cellsAtVertices({ corners, cornersPerCell, vertices }: Cells): Lists {
  return rowsHolding(corners, vertices.count, (place) => Math.floor(place / cornersPerCell));
}

/** Its marks are kept from one part to the next, so that each takes time in proportion to its own size. */
export class Grower {
  private readonly atVertex: Lists;
  private readonly vertexSeen: Int32Array;
  /** One more than the layer of each cell of the present part, and 0 elsewhere. */
  private readonly depth: Uint16Array;
  /** How many cells touch each unknown: in all, and within the present part. */
  private readonly degree: Int32Array;
  private readonly touches: Int32Array;
  private readonly nearest: Uint16Array;
  private readonly farthest: Uint16Array;
  /** Room for the cells and the unknowns of the present part. */
  private readonly queue: Int32Array;
  private readonly found: Int32Array;
  private parts = 0;

  constructor(
    private readonly mesh: Cells,
    size: number,
    private readonly overlap: number,
  ) {
    this.atVertex = cellsAtVertices(mesh);
    this.vertexSeen = new Int32Array(mesh.vertices.count);
    this.depth = new Uint16Array(mesh.count);
    [this.degree, this.touches] = [new Int32Array(size), new Int32Array(size)];
    [this.nearest, this.farthest] = [new Uint16Array(size), new Uint16Array(size)];
    [this.queue, this.found] = [new Int32Array(mesh.count), new Int32Array(size)];
    const { unknowns } = mesh;
    for (let place = 0; place < unknowns.length; place++) if (unknowns[place] >= 0) this.degree[unknowns[place]]++;
  }

  grow(part: Int32Array): GrownPart {
    const { depth, degree, touches, nearest, farthest, overlap } = this;
    const byLayer = this.addLayers(part, overlap);
    const unknowns = this.touchedBy(byLayer);
    const ramp = new Float64Array(unknowns.length);
    for (let place = 0; place < unknowns.length; place++) {
      const unknown = unknowns[place];
      const distance = (nearest[unknown] + farthest[unknown] - 1) / 2;
      if (nearest[unknown] === 0) ramp[place] = 1;
      else if (touches[unknown] === degree[unknown]) ramp[place] = 1 - distance / overlap;
      touches[unknown] = 0;
    }
    const cells = byLayer.toSorted();
    const layer = new Uint16Array(cells.length);
    for (let place = 0; place < cells.length; place++) {
      layer[place] = depth[cells[place]] - 1;
      depth[cells[place]] = 0;
    }
    return { cells, layer, unknowns, ramp };
  }

  /** The cells from which an overlap may come to an unknown of this part's, valid until the next call. */
  reach(part: Int32Array): Int32Array {
    const cells = this.addLayers(part, 2 * this.overlap + 1);
    for (let place = 0; place < cells.length; place++) this.depth[cells[place]] = 0;
    return cells;
  }

  /** A layer is every cell that shares a vertex with those before it. */
  private addLayers(part: Int32Array, layers: number): Int32Array {
    const { depth, vertexSeen, queue: cells } = this;
    const { corners, cornersPerCell } = this.mesh;
    const { start, items } = this.atVertex;
    const mark = ++this.parts;
    let count = part.length;
    cells.set(part);
    for (let place = 0; place < count; place++) depth[cells[place]] = 1;
    for (let next = 0; next < count && depth[cells[next]] <= layers; next++) {
      const cell = cells[next];
      for (let corner = cell * cornersPerCell; corner < (cell + 1) * cornersPerCell; corner++) {
        const vertex = corners[corner];
        if (vertexSeen[vertex] === mark) continue;
        vertexSeen[vertex] = mark;
        for (let item = start[vertex]; item < start[vertex + 1]; item++) {
          if (depth[items[item]] > 0) continue;
          depth[items[item]] = depth[cell] + 1;
          cells[count++] = items[item];
        }
      }
    }
    return cells.subarray(0, count);
  }

  /** Also notes the first and last layer that touch each. */
  private touchedBy(byLayer: Int32Array): Int32Array {
    const { depth, touches, nearest, farthest, found } = this;
    const { unknowns, unknownsPerCell } = this.mesh;
    let count = 0;
    for (let next = 0; next < byLayer.length; next++) {
      const cell = byLayer[next];
      for (let place = cell * unknownsPerCell; place < (cell + 1) * unknownsPerCell; place++) {
        const unknown = unknowns[place];
        if (unknown < 0) continue;
        farthest[unknown] = depth[cell] - 1;
        if (touches[unknown]++ > 0) continue;
        nearest[unknown] = depth[cell] - 1;
        found[count++] = unknown;
      }
    }
    return found.slice(0, count).sort();
  }
}
