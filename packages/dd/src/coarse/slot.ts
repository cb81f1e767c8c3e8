import {
  type Cells,
  type Context,
  defineSlot,
  type LocalSolver,
  type Refusal,
  type Settings,
  type Symmetry,
  type SystemForecast,
  type VolumeForecast,
} from '@huygens/core';
import type { Matrix, SparseMatrix } from '@huygens/numerics';
import type { Subdomain } from '../decomposition/decompose.ts';

export type VolumeSystem = SystemForecast & { readonly volume: VolumeForecast };

/** A subdomain's matrices, assembled when asked for. */
export interface LocalProblem {
  readonly subdomain: Subdomain;
  neumann(): SparseMatrix;
  dirichlet(): SparseMatrix;
  /** With the interface condition. Only for a space that says `robin`. */
  robin(): SparseMatrix;
}

/** Some subdomains to be worked on together. What is allocated in the context is freed after them. */
export interface Batch {
  readonly problems: readonly LocalProblem[];
  readonly cells: Cells;
  /** That of the whole system. */
  readonly symmetry?: Symmetry;
  readonly solver: LocalSolver;
  readonly context: Context;
}

/** What is expected of a typical subdomain. */
export interface SubdomainForecast {
  readonly size: number;
  /** Its unknowns on the cut. */
  readonly cut: number;
  /** Its side, in wavelengths and in widths of the overlap. */
  readonly wavelengths: number;
  readonly overlaps: number;
  readonly factorSeconds: number;
  readonly solveSeconds: number;
}

/** The steps for a digit with little more than the constants, where the condition number is about H / overlap. */
export function slowSteps({ overlaps }: SubdomainForecast): number {
  return 2.5 + Math.sqrt(overlaps);
}

export interface CoarsePlan {
  /** Forecasts for one subdomain. */
  readonly modes: number;
  readonly seconds: number;
  /** The steps of the balanced method that gain one digit. */
  readonly stepsPerDigit: number;
  /** Its options that were filled in automatically. */
  readonly settings?: Settings;
  /** Whether it needs the matrices with the interface condition. */
  readonly robin?: boolean;
  /** The weighted vectors are dropped that add less than this to the span. By default, only dependent ones are. */
  readonly filter?: number;
  /** For each subdomain its vectors v, one to a row, and real if the system is. The space is that of the Rᵢᵀ Dᵢ v. */
  vectors(batch: Batch): Promise<Matrix[]>;
}

export interface CoarseSpace {
  /** Nothing, for a method of one level. */
  assess(system: VolumeSystem, local: SubdomainForecast): CoarsePlan | Refusal | undefined;
}

export const coarseSpaces = defineSlot<CoarseSpace>('coarse', {
  summary: 'The second level of a Schwarz method, which carries information between distant subdomains.',
});
