import type { Context, Json } from '../contracts/context.ts';
import type { Field, MethodRecord } from '../contracts/discretization.ts';
import type { SolverDetails } from '../contracts/solver.ts';
import type { Transport } from '../contracts/transport.ts';

/** What a solve returns, and what `--json` prints. Outputs add their own entries. */
export interface Result {
  readonly version: 1;
  readonly converged: boolean;
  /** The largest relative error of any output; null if no estimate could be made. */
  readonly errorEstimate: number | null;
  readonly unknowns: number;
  readonly iterations?: number;
  /** The unknowns of a two-level method's coarse problem. */
  readonly coarseSize?: number;
  /** There if the factorization of an earlier solve served again. */
  readonly reused?: true;
  readonly method: MethodRecord;
  readonly warnings: readonly string[];
  readonly seconds: { readonly total: number };
  readonly [output: string]: Json | undefined;
}

export interface Progress {
  readonly stage: string;
  /** Of this stage, from 0 to 1, where that is known. */
  readonly fraction?: number;
}

export interface RunOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** If left out, all that the machine has, or a rank's share of them. */
  readonly threads?: number;
  /** Divides the work among ranks. Each makes the same call with the same problem, and gets the result. */
  readonly transport?: Transport;
  /** Called once with the final field, to sample it for a picture. It changes neither the result nor its estimate. */
  readonly illustrate?: (field: Field, context: Context, details: SolverDetails) => Promise<void>;
}
