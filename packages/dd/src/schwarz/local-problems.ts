import type { Cells } from '@huygens/core';
import { addSparse, type Workspace } from '@huygens/numerics';
import { once } from '@huygens/numerics/internal';
import type { LocalProblem } from '../coarse/slot.ts';
import type { Decomposition, Subdomain } from '../decomposition/decompose.ts';
import { padded } from '../transmission/local-matrix.ts';
import type { Transmission } from '../transmission/slot.ts';

/** A subdomain's matrices, each assembled at most once in the workspace that is given with it. */
export function localProblems(
  cells: Cells,
  { partition, overlap }: Decomposition,
  transmission?: Transmission,
): (subdomain: Subdomain, workspace: Workspace) => LocalProblem {
  return (subdomain, workspace) => {
    const { piece, index, cells: members } = subdomain;
    const neumann = once(() => piece.neumann(workspace));
    return {
      subdomain,
      neumann,
      dirichlet: once(() => piece.dirichlet(workspace)),
      robin: once(() => {
        const sides = Int8Array.from(piece.cut.outside, (cell) => (partition[cell] > index ? 1 : -1));
        const condition = transmission!.matrix({ cells, members, piece, sides, overlap }, workspace);
        return addSparse(workspace, padded(neumann(), condition.rows), condition);
      }),
    };
  };
}
