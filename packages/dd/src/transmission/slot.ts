import {
  type Axes,
  type Cells,
  defineSlot,
  type Piece,
  type Refusal,
  type Symmetry,
  type SystemForecast,
} from '@huygens/core';
import type { SparseMatrix, Workspace } from '@huygens/numerics';

/** A subdomain, and the part of its cut that takes a condition. */
export interface Border {
  readonly cells: Cells;
  /** The subdomain's cells, overlap included, and their piece. */
  readonly members: Int32Array;
  readonly piece: Piece;
  /** For each facet of the cut: 1 towards a later subdomain, -1 towards an earlier one, and 0 if it is left out. */
  readonly sides: Int8Array;
  /** The layers of cells by which each subdomain has grown. */
  readonly overlap: number;
}

export interface CutMatrix extends SparseMatrix {
  /** Where its auxiliary unknowns lie, which makes a local matrix quicker to order. */
  readonly auxiliary?: Axes;
}

/**
 * The T of the condition `diffusion du/dn + T u = data`, which stands for all that lies beyond a cut.
 * Its matrices are square over the piece's unknowns and, after those, any auxiliary ones: T is their Schur complement.
 */
export interface Transmission {
  /** What is added to the piece's Neumann matrix. It is complex only if the system is. */
  matrix(border: Border, workspace: Workspace): CutMatrix;
  /** A remainder that stays out of the local problem, and acts on the jump across the cut. Only it may then have auxiliary unknowns. */
  deferred?(border: Border, workspace: Workspace): SparseMatrix;
  /** That of the local problems. */
  readonly symmetry?: Symmetry;
  /** About how many auxiliary unknowns there are for each unknown of the cut. */
  readonly auxiliary: number;
}

export interface InterfaceCondition {
  assess(system: SystemForecast): Transmission | Refusal;
}

export const interfaces = defineSlot<InterfaceCondition>('interface', {
  summary: 'The condition on the cuts between subdomains.',
});

/** Why a condition that lets waves out does not suit the system, if it does not. */
export function refuseUnlessWaves(name: string, { volume, complex }: SystemForecast): Refusal | undefined {
  if (volume?.kind !== 'waves')
    return { refused: `${name} is for waves; the interfaces robin and optimized suit this equation` };
  return complex
    ? undefined
    : { refused: `${name} absorbs, and this system is real; the interfaces dirichlet and robin suit it` };
}
