import { gatherPoints, type LinearOperator, type Values } from '@huygens/core';
import { sparseProduct, type Workspace } from '@huygens/numerics';
import { once } from '@huygens/numerics/internal';
import { formIntegrals, wholeOf } from './forms.ts';
import { type Load, loadOf, type Share } from './load.ts';
import { assembleMatrix, couplingsOf } from './matrix.ts';
import { cellsOf } from './pieces.ts';
import { isComplex, nullVectorsOf, symmetryOf } from './properties.ts';
import { type Space, spaceOf } from './space.ts';
import type { Loading, Statement } from './statement.ts';

export interface System {
  readonly space: Space;
  readonly operator: LinearOperator & Required<Pick<LinearOperator, 'sparse' | 'cells' | 'places'>>;
  /** With a share, its vector is that of one rank's cells, and those of all the ranks sum to the whole. */
  load(loading?: Loading, share?: Share): Load;
  /** A basis of the constants or rigid motions that the operator takes to zero from the right, with a real entry for each unknown. */
  nullVectors(): Float64Array[];
}

/** The statement with no wavenumber, and with a real stretch in place of an absorbing one. */
function atRest(statement: Statement, damping: number): Statement {
  const { media, stretch } = statement;
  const real = ({ re, im }: Values): Values => ({ re: re.map((_, i) => 1 + damping * (im?.[i] ?? 0)) });
  return {
    ...statement,
    media: media.map(({ form }) => ({ form: form.kind === 'scalar' ? { ...form, wavenumber: undefined } : form })),
    stretch: stretch && ((points) => stretch(points).map(real)),
  };
}

/** Numbers the unknowns. Matrices are assembled when they are asked for, and the whole one lives in this workspace. */
export function discretize(statement: Statement, workspace: Workspace): System {
  const space = spaceOf(statement);
  const complex = isComplex(statement);
  const sparse = once(() => {
    const whole = wholeOf(space);
    const rows = { slots: space.slotOf, numbers: space.unknownOf };
    const shape = { rows, couplings: couplingsOf(space, whole.cells, rows), complex };
    return assembleMatrix(space, shape, formIntegrals(space, whole), workspace);
  });
  const operator: System['operator'] = {
    size: space.size,
    complex,
    symmetry: symmetryOf(space, complex),
    cells: cellsOf(space, complex),
    sparse,
    atRest: (damping, into) => discretize({ ...atRest(statement, damping), complex }, into).operator.sparse(),
    places: () => gatherPoints(space.places(), space.slotOf),
    apply: (x, y, count) => Promise.resolve(sparseProduct(workspace, sparse(), x, y, { count })),
  };
  return {
    space,
    operator,
    load: (loading = {}, share) => loadOf(space, loading, complex, workspace, share),
    nullVectors: once(() => nullVectorsOf(space)),
  };
}
