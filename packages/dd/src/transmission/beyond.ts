// Conditions that are made of the mesh's own cells beyond a cut.
import type { Cells, Stretch } from '@huygens/core';
import { addSparse, type SparseMatrix, type Workspace } from '@huygens/numerics';
import { listAt, type Lists } from '../decomposition/lists.ts';
import { cellsAtVertices } from '../decomposition/overlap.ts';
import { cornersOf } from './cells.ts';
import { unknownsOn } from './face.ts';
import { fromBlocks, ranksOf } from './local-matrix.ts';
import { type Border, type CutMatrix, interfaces } from './slot.ts';

const adjacency = new WeakMap<Cells, Lists>();

/** The cells that can be reached from a border's facets through cells that pass the test, outside its piece. */
export function cellsBeyond({ cells, members, piece, sides }: Border, passes: (cell: number) => boolean): Int32Array {
  if (!adjacency.has(cells)) adjacency.set(cells, cellsAtVertices(cells));
  const atVertex = adjacency.get(cells)!;
  const seen = new Uint8Array(cells.count);
  const found = Array.from(new Set(piece.cut.outside.filter((_, facet) => sides[facet] !== 0)));
  for (const list of [members, found]) for (const cell of list) seen[cell] = 1;
  for (let next = 0; next < found.length; next++) {
    for (const vertex of cornersOf(cells, found[next])) {
      for (const cell of listAt(atVertex, vertex)) {
        if (!seen[cell] && passes(cell)) found.push(cell);
        seen[cell] = 1;
      }
    }
  }
  return Int32Array.from(found).sort();
}

/** The form over these cells, joined to the piece at the border's unknowns. Their other unknowns are auxiliary. */
export function attached(border: Border, beyond: Int32Array, workspace: Workspace, stretch?: Stretch): CutMatrix {
  const { unknowns } = border.piece;
  const shared = new Map(Array.from(unknownsOn(border), (place) => [unknowns[place], place]));
  const layer = border.cells.piece(beyond);
  let size = unknowns.length;
  const places = layer.unknowns.map((unknown) => shared.get(unknown) ?? size++);
  return workspace.scoped((scratch) => {
    const block = { matrix: layer.neumann(scratch, stretch), rows: places, columns: places };
    const auxiliary = layer.points.position.map((axis) => axis.filter((_, at) => places[at] >= unknowns.length));
    return { ...fromBlocks({ rows: size, columns: size }, [block], workspace), auxiliary };
  });
}

/** What makes the border's equations those of the whole system, so that values are imposed one layer further out. */
export function completion(border: Border, workspace: Workspace): SparseMatrix {
  const { piece } = border;
  const size = piece.unknowns.length;
  const places = ranksOf(unknownsOn(border), size).map((rank, place) => (rank < 0 ? -1 : place));
  return workspace.scoped((scratch) => {
    const matrix = addSparse(scratch, piece.dirichlet(scratch), piece.neumann(scratch), { beta: -1 });
    return fromBlocks({ rows: size, columns: size }, [{ matrix, rows: places, columns: places }], workspace);
  });
}

export const dirichlet = interfaces.provide('dirichlet', {
  summary: "The neighbour's values, on the nodes next beyond the cut: the classical method of Schwarz.",
  create: () => ({ assess: ({ symmetry }) => ({ symmetry, auxiliary: 0, matrix: completion }) }),
});

export const dtn = interfaces.provide('dtn', {
  summary:
    'The exact discrete Dirichlet-to-Neumann map of all beyond the cut. Each subdomain costs a direct solve of the whole.',
  create: () => ({
    assess: ({ symmetry, size, volume }) => ({
      symmetry,
      auxiliary: size ** (1 / (volume?.dimension ?? 2)) / 2,
      matrix: (border, workspace) =>
        attached(
          border,
          cellsBeyond(border, () => true),
          workspace,
        ),
    }),
  }),
});
