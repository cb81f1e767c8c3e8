import { gatherPoints } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { type Face, type Site, type Terms, unknownsOn } from './face.ts';
import { type Block, fromBlocks, ranksOf, run } from './local-matrix.ts';
import type { CutMatrix } from './slot.ts';

/** What joins two copies of a face, both ways. Copy 0 is the face itself. */
export interface Coupling {
  readonly between: readonly [number, number];
  terms(site: Site): Terms;
}

/** A symmetric operator whose auxiliary unknowns are copies of the face's. Couplings of one pair add up. */
export function onCopies(face: Face, couplings: readonly Coupling[], workspace: Workspace): CutMatrix {
  const { length } = face.border.piece.unknowns;
  const unknowns = unknownsOn(face.border);
  const ranks = ranksOf(unknowns, length);
  const copies = Math.max(...couplings.flatMap(({ between }) => between));
  const places = Array.from({ length: copies + 1 }, (_, copy) =>
    copy === 0 ? run(0, length) : ranks.map((rank) => (rank < 0 ? -1 : length + (copy - 1) * unknowns.length + rank)),
  );
  return workspace.scoped((scratch) => {
    const blocks = couplings.flatMap(({ between: [first, second], terms }): Block[] => {
      const block = { matrix: face.differential(terms, scratch), rows: places[first], columns: places[second] };
      return first === second ? [block] : [block, { ...block, rows: block.columns, columns: block.rows }];
    });
    const size = length + copies * unknowns.length;
    const originals = run(0, size - length).map((at) => unknowns[at % unknowns.length]);
    const auxiliary = gatherPoints(face.border.piece.points, originals).position;
    return { ...fromBlocks({ rows: size, columns: size }, blocks, workspace), auxiliary };
  });
}
