// Local refinement of triangles and tetrahedra through their longest edges (Rivara, 1984).
import type { Mesh, Wall } from '@huygens/core';
import { bulgeBetween, Subdivision } from './subdivision.ts';

/** Simplices of `size` corners, each with a region or a side. */
interface Simplices {
  readonly corners: number[];
  readonly labels: number[];
}

class Bisection {
  /** The last sweep in which each vertex was an end of an edge being halved. */
  private readonly touched: number[];
  private sweep = 0;
  private halvings = 0;

  constructor(private readonly work: Subdivision) {
    this.touched = work.position[0].map(() => -2);
  }

  /** Halves the marked simplices, and then any that has a vertex in the middle of an edge, until none has. */
  close(given: Simplices, size: number, marked: Uint8Array): Simplices {
    for (let from = given, first = true; ; first = false, this.sweep++) {
      const before = this.halvings;
      const recent = first ? 0 : this.sweep - 1;
      const to: Simplices = { corners: [], labels: [] };
      const { corners, labels } = from;
      for (let i = 0; i < labels.length; i++) {
        let near = 0;
        for (let k = size * i; k < size * (i + 1); k++) if (this.touched[corners[k]] >= recent) near++;
        const forced = first && marked[i] === 1;
        if (forced || near >= 2) this.emit(corners.slice(size * i, size * (i + 1)), labels[i], forced, to);
        else {
          for (let k = size * i; k < size * (i + 1); k++) to.corners.push(corners[k]);
          to.labels.push(labels[i]);
        }
      }
      if (this.halvings === before) return to;
      from = to;
    }
  }

  private emit(cell: number[], label: number, forced: boolean, to: Simplices): void {
    const { work, touched } = this;
    if (!forced && !cell.some((a, i) => cell.some((b, j) => j < i && work.middleOf(a, b) >= 0))) {
      to.corners.push(...cell);
      to.labels.push(label);
      return;
    }
    const [i, j] = this.longestEdge(cell);
    const [a, b] = [cell[i], cell[j]];
    const middle = work.halve(a, b);
    if (middle === touched.length) {
      touched.push(this.sweep);
      touched[a] = touched[b] = this.sweep;
      this.halvings++;
    }
    if (work.mesh.bends) for (const c of cell) work.bend(middle, c, bulgeBetween([a, b], [c, c]));
    this.emit(cell.with(j, middle), label, false, to);
    this.emit(cell.with(i, middle), label, false, to);
  }

  /** Ties go by the numbers of the vertices, so that the cells on both sides of a face cut it alike. */
  private longestEdge(cell: readonly number[]): [number, number] {
    let best: [number, number] = [0, 1];
    let [longest, lowest, highest] = [-1, 0, 0];
    for (let j = 1; j < cell.length; j++) {
      for (let i = 0; i < j; i++) {
        const low = Math.min(cell[i], cell[j]);
        const high = Math.max(cell[i], cell[j]);
        let square = 0;
        for (const at of this.work.position) square += (at[high] - at[low]) ** 2;
        if ((square - longest || highest - high || lowest - low) <= 0) continue;
        [best, longest, lowest, highest] = [[i, j], square, low, high];
      }
    }
    return best;
  }
}

/** Halves each marked cell at least once. Old vertices keep their numbers, and children take their parent's place. */
export function bisectMesh(mesh: Mesh, marked: ArrayLike<number>, walls: readonly Wall[] = []): Mesh {
  if (mesh.shape === 'quadrilateral') throw new Error('Quadrilaterals cannot be bisected.');
  const { facets } = mesh;
  const dimension = mesh.vertices.position.length;
  const flags = new Uint8Array(mesh.count);
  for (let i = 0; i < marked.length; i++) flags[marked[i]] = 1;
  const work = new Subdivision(mesh, walls, 2 * marked.length);
  const bisection = new Bisection(work);
  const cells = bisection.close(
    { corners: Array.from(mesh.corners), labels: Array.from(mesh.region) },
    dimension + 1,
    flags,
  );
  const sides = bisection.close(
    { corners: Array.from(facets.corners), labels: Array.from(facets.side) },
    dimension,
    new Uint8Array(facets.count),
  );
  return work.finish(Int32Array.from(cells.corners), Int32Array.from(cells.labels), {
    corners: Int32Array.from(sides.corners),
    side: Int32Array.from(sides.labels),
  });
}
