import type { Context, Cost, Refusal } from './context.ts';
import type { Values } from './points.ts';
import type { BoundaryRule } from './quadrature.ts';
import type { Capability, LinearOperator, SystemForecast } from './solver.ts';

/** The linear system that is left when a formulation has eliminated its densities. Any solver can take it. */
export interface ReducedSystem {
  readonly operator: LinearOperator;
  /** The right-hand side, in the workspace. */
  readonly data: Float64Array;
  /** Each density at all nodes, outside the workspace, from a solution that lies in it. */
  densities(x: Float64Array): Values[];
  /** If the elimination is approximate: the exact one for the same unknowns, by which its error is measured. */
  exact?(): Promise<ReducedSystem | Refusal>;
}

/** The cost of the elimination, and what a solver is told of the system that is left. */
export type ReductionForecast = Cost &
  Pick<SystemForecast, 'size' | 'complex' | 'offers' | 'applySeconds' | 'iterations'>;

/** A formulation's own way from a rule to a linear system, such as by solving subdomains. It stores dense matrices. */
export interface Reduction {
  /** For this many nodes, spread evenly over the walls, and this relative residual. */
  forecast(nodes: number, tolerance: number): ReductionForecast;
  /** The result lives in the context's workspace. A refusal says why the elimination broke down, and what to try. */
  reduce(rule: BoundaryRule, needs: readonly Capability[], context: Context): Promise<ReducedSystem | Refusal>;
}
