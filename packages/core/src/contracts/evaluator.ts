import type { Context, Cost, Refusal, Settings } from './context.ts';
import type { Centres, Kernel } from './kernel.ts';
import type { Points, Samples, Values } from './points.ts';

/** The sum of Σ_j (charge_j + dipole_j n_j·∇y) G(x_i, y_j) over all sources that do not coincide with the target. */
export interface SumRequest {
  /** A member of a family stands for all of it. */
  readonly kernel: Kernel;
  /** With normals if there are dipoles. */
  readonly sources: Points;
  readonly targets: Points;
  readonly centres?: Centres;
  /** What `apply` may be given, and what it returns beside the value. */
  readonly charges: boolean;
  readonly dipoles: boolean;
  readonly gradient: boolean;
  /** It implies the gradient, and needs a kernel with `expansions`. */
  readonly hessian?: boolean;
  /** Relative to the size of the result. */
  readonly tolerance: number;
}

export interface SumResult extends Samples {
  /** The upper triangle by rows: xx, xy and yy in 2D. */
  readonly hessian?: readonly Values[];
}

export interface Strengths {
  readonly charge?: Values;
  readonly dipole?: Values;
}

/** A sum planned once and applied many times. It lives as long as the workspace that it was planned in. */
export interface Summation {
  /**
   * One result for each set of strengths, in arrays that the caller owns. It is real if kernel and strengths are.
   * A family takes a set for each column. It gives a result for each component and, with the gradient, the value of
   * each companion.
   */
  apply(strengths: readonly Strengths[]): Promise<SumResult[]>;
}

export interface SumSize {
  readonly kernel: Kernel;
  readonly sources: number;
  readonly targets: number;
  readonly diameter: number;
  readonly tolerance: number;
  /** The order of the targets' expansions, if they have centres. */
  readonly expansionOrder?: number;
  /** Whether it is a sum of charges with its Hessian. */
  readonly hessian?: boolean;
}

export interface Evaluator {
  /** Whether a system's matrix is stored and multiplied, in place of being summed anew at each product. */
  readonly storesMatrix: boolean;
  /** The cost of planning, and the seconds of one application. */
  assess(size: SumSize): (Cost & { readonly applySeconds: number }) | Refusal;
  plan(request: SumRequest, context: Context): Promise<Summation>;
  /** The options that it runs with, when asked for this tolerance. */
  settings(tolerance: number): Settings;
}
