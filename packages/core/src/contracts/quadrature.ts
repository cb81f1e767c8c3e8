import type { Matrix, Workspace } from '@huygens/numerics';
import type { Context, Cost, Refusal, Settings } from './context.ts';
import type { Evaluator, Summation, SumRequest } from './evaluator.ts';
import type { BoundarySystem, LayerPotential, Trace } from './formulation.ts';
import type { Layout } from './geometry.ts';
import type { Kernel, Sources } from './kernel.ts';
import type { Axes, Points, Samples, Values } from './points.ts';
import type { SurfaceRequest, SurfaceRule } from './surface-rule.ts';

/** Nodes on the walls. Those of one wall are consecutive. */
export interface Nodes extends Points {
  readonly normal: Axes;
  readonly wall: Int32Array;
  /** Of the smooth rule, for ∫ f ds. */
  readonly weight: Float64Array;
  /** The local distance between nodes, by which fluxes are scaled in the linear system. */
  readonly spacing: Float64Array;
}

/** Entries of a trace between nodes, in runs as in `Interactions`. Runs do not overlap, and are sorted by target. */
export interface NearEntries {
  readonly runs: Int32Array;
  readonly values: Float64Array;
}

/** The part of a rule that an evaluator can sum: for most rules, kernel × weight. */
export interface SmoothRule {
  /** Entries between nodes, in runs. `out` lies in the workspace. */
  fill(trace: Trace, runs: Int32Array, out: Float64Array, complex: boolean, workspace: Workspace): void;
  /** Entries between any two lists of nodes, or from sources elsewhere to nodes. */
  block(trace: Trace, targets: Int32Array, sources: Int32Array | Sources, out: Matrix, workspace: Workspace): void;
  /** The sum from nodes to nodes. Its strengths are densities: the rule applies the weights. */
  plan(request: Omit<SumRequest, 'sources' | 'targets'>, evaluator: Evaluator, context: Context): Promise<Summation>;
  /** How far from each node the rule samples a field, if it does so off the node. */
  readonly clearance?: Float64Array;
}

/** Nodes, and the rule by which layer operators act between them. */
export interface BoundaryRule {
  readonly nodes: Nodes;
  readonly smooth: SmoothRule;
  /** The entries that replace those of the smooth rule. They live in the context's workspace. */
  near(trace: Trace, complex: boolean, context: Context): Promise<NearEntries>;
  /**
   * The same rule on these walls and perhaps a few more, at a cost in proportion to them. `nodes` gives where its nodes
   * lie in this one.
   */
  part?(walls: readonly number[]): { mesh: BoundaryMesh; nodes: Int32Array } | undefined;
  /** Of a `periodic` quadrature: the nodes of each closed curve, in order. Their weights are 2π |x'| / count. */
  readonly rings?: readonly { readonly first: number; readonly count: number }[];
}

/**
 * Dyadic refinement toward a vertex, which is condensed out of the linear system level by level.
 * Each wall end at the vertex is an arm. At every level an arm has three panels of `order` nodes: the two halves of the
 * innermost panel of the level above, and the panel next to that one. Level 0 is the mesh itself.
 */
export interface Corner {
  readonly at: readonly number[];
  readonly order: number;
  readonly levels: number;
  /** The mesh's nodes on the two panels nearest to the vertex: arm by arm, from the vertex outward. */
  readonly nodes: Int32Array;
  /** The distance from the vertex within which level 1 is needed to evaluate a field; it halves at each level. */
  readonly radius: number;
  /** Gauss nodes in (-1, 1) and their weights, in the panels' parameter. */
  readonly gauss: { readonly nodes: Float64Array; readonly weights: Float64Array };
  /** The rule at a level from 1 on. `outward` lists its nodes arm by arm, from the vertex outward. */
  level(level: number): { readonly rule: BoundaryRule; readonly outward: Int32Array };
  /** The same for corners whose levels are congruent, wall by wall. */
  readonly congruence?: string;
}

/** A potential with its density at the nodes. */
export interface KnownPotential {
  readonly potential: LayerPotential;
  readonly density: Values;
}

export interface FieldRequest {
  /** All of one kernel, or from one row of a family: the samples then have all its components and companions. */
  readonly potentials: readonly KnownPotential[];
  /** They lie in `region` or on its walls, where the limit from the region is taken. */
  readonly targets: Points;
  readonly region: number;
  readonly gradient: boolean;
  readonly tolerance: number;
  /** The evaluator for a smooth sum of this size. */
  evaluator(kernel: Kernel, sources: number, targets: number): Evaluator;
}

/** A rule on all walls, which can also evaluate potentials at any distance from them. */
export interface BoundaryMesh extends BoundaryRule {
  evaluate(request: FieldRequest, context: Context): Promise<Samples>;
}

export interface Refined {
  readonly resolution: Resolution;
  readonly uniform: boolean;
  /** A density of the coarser resolution at the nodes of this one, for an iterative solver to start from. */
  carry?(density: Values): Values;
}

/** One resolution of a quadrature. */
export interface Resolution extends BoundaryMesh {
  /** The options that it runs with. */
  readonly settings: Settings;
  readonly corners: readonly Corner[];
  /**
   * The mesh with each corner refined to the given level. For each corner and each level from 1 on, `places` gives
   * where the nodes of `outward` lie in it, or -1 for those that a deeper level replaces; `kept` gives the same for
   * the nodes of this mesh.
   */
  unfold?(depths: readonly number[]): { mesh: BoundaryMesh; kept: Int32Array; places: Int32Array[][] };
  /**
   * A better resolution, guided by the densities that were found on this one. It is `uniform` if it is better
   * everywhere, by enough that the change in the answer measures the error of this one. Densities are judged against
   * their largest value, or `least` if that is more: where a constant carries the solution they are only rounding.
   */
  refine(densities: readonly Values[], shortfall: number, least: number): Refined | Refusal;
}

export interface QuadratureRequest {
  readonly layout: Layout;
  readonly system: BoundarySystem;
  /** The relative error to aim at. */
  readonly tolerance: number;
  /** Points near which the data vary quickly, such as point sources. */
  readonly poles: readonly (readonly number[])[];
  /** The forecast of the whole solve with the best rule so far, if there is one. A rule need not sample anything to lose to it. */
  readonly rivalSeconds?: number;
  /** For sampling the system's data. */
  readonly workspace: Workspace;
}

/** `seconds` and `bytes` are for the near entries of one trace. */
export interface QuadraturePlan extends Cost {
  readonly nodes: number;
  /** How much dearer an entry of its smooth rule is than one of the kernel; and the sum that stands for that rule. */
  readonly smooth?: { entryFactor: number; sources: number; targets: number; expansionOrder?: number };
  /** Whether its nodes are equally spaced in a periodic parameter, as Fourier multipliers need. */
  readonly periodic?: boolean;
  /** Whether it may cost far more than its forecast here. The automatic choice then takes it only for want of another. */
  readonly doubtful?: boolean;
  /** Whether the options fix the resolution, which is then kept. */
  readonly fixed: boolean;
  readonly settings: Settings;
  /** Builds the first resolution. Planning itself allocates nothing large. */
  start(): Resolution;
}

export interface Quadrature {
  assess(request: QuadratureRequest): QuadraturePlan | Refusal;
  /** The first resolution in space, and whether the options fix it. Left out if it is only for curves. */
  onSurfaces?(request: SurfaceRequest): { readonly rule: SurfaceRule; readonly fixed: boolean } | Refusal;
}
