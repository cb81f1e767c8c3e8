// Boundary integrals in space. What is given for each wall in the plane is given here for each of the layout's faces.
import type { Complex, Matrix, Workspace } from '@huygens/numerics';
import type { Context, Cost, Refusal, Settings } from './context.ts';
import type { BoundarySystem, LayerPotential, WallFunction } from './formulation.ts';
import type { Layout } from './geometry.ts';
import type { Axes, Points, Samples, Values } from './points.ts';
import type { FieldRequest, Nodes } from './quadrature.ts';
import type { RegionLayers, VectorForm } from './surface-vector.ts';

/** value × P + derivative × ∂P/∂n, as principal values and finite parts. What is left out is zero. */
export interface SurfaceTrace {
  /** P is their sum. They have one kernel, and traces that hold the same array share one smooth sum. */
  readonly potentials: readonly LayerPotential[];
  readonly value?: WallFunction;
  readonly derivative?: WallFunction;
}

/** A function on all the faces, in the units of the field, with its equation: the sum of its terms is `data`, or if it is intermediate, itself. */
export interface SurfaceDensity {
  /** Intermediate densities come last, and use only the unknown ones. */
  readonly intermediate?: boolean;
  readonly traces: readonly SurfaceTrace[];
  readonly local: readonly { readonly density: number; readonly factor: WallFunction }[];
  readonly data?: WallFunction;
}

export interface SurfaceSystem extends Pick<
  BoundarySystem,
  'complex' | 'secondKind' | 'share' | 'fragile' | 'remarks' | 'checkData'
> {
  readonly densities: readonly SurfaceDensity[];
  /** For each region, the potentials of its field less the incident ones. They have one kernel. */
  readonly fields: readonly (readonly LayerPotential[])[];
  /** If the field is a vector: how it comes from those potentials, which are then single layers of its own strengths. */
  readonly vector?: VectorForm;
  /** Whether some D' is not cancelled by another. */
  readonly hypersingular: boolean;
  /** Whether nothing is scattered, because every material is that of the background. */
  readonly transparent: boolean;
  /** Over a whole body, it has the integral of du/dn from outside it. Its `data` are what the incident fields add. */
  readonly flux?: SurfaceDensity;
  /** If a conservation law gives some bodies' fluxes from the others': all of them, with or without the sources. */
  conserve?(fluxes: readonly Complex[], withSources: boolean): Complex[];
  /**
   * Groups of regions in which a constant solves the problem, with the faces on which their field is given mean zero.
   * Those carry a single layer alone, and the first density's mean on them is added to its equation there.
   */
  readonly floating: readonly { readonly regions: readonly number[]; readonly faces: readonly number[] }[];
}

/** A trace of one potential, with its factors at the targets. */
export interface SurfaceTerm {
  readonly row: number;
  readonly potential: LayerPotential;
  readonly value?: Values;
  readonly derivative?: Values;
}

/** What a rule adds to kernel × weight. It lives in the workspace that it was computed in. */
export interface Corrections {
  /** Their product with the densities, for one row. */
  apply(row: number, densities: readonly Values[]): Values;
  /** Adds those of one row and one density to a matrix between nodes. */
  addTo(row: number, density: number, matrix: Matrix): void;
}

export interface SurfaceGuide {
  readonly densities: readonly Values[];
  /** Where the field was asked for. */
  readonly watched: readonly Points[];
}

/** `wall` is the face. */
export interface SurfaceNodes extends Omit<Nodes, 'spacing'> {
  /**
   * If there are folds θ that the panels are not graded toward: at each node the matrix Σ (θ / π) m t tᵀ, by rows. Here t
   * runs along a fold, and m is the share of the node's weight that the rule lacks for -log of the distance from it.
   */
  creases(): Axes | undefined;
}

/** One resolution of a quadrature on surfaces. */
export interface SurfaceRule {
  readonly nodes: SurfaceNodes;
  readonly settings: Settings;
  /** Of the corrections between one row and one density. */
  cost(tolerance: number): Cost;
  correct(terms: readonly SurfaceTerm[], tolerance: number, context: Context): Promise<Corrections>;
  evaluate(request: FieldRequest, context: Context): Promise<Samples>;
  /** For a system with a `vector`. */
  layersOf(region: number): RegionLayers;
  /** A rule that is better everywhere, with the way to take a density there. */
  refine(guide: SurfaceGuide, workspace: Workspace): { rule: SurfaceRule; carry(density: Values): Values } | Refusal;
}

export interface SurfaceRequest {
  readonly layout: Layout;
  readonly system: SurfaceSystem;
  readonly tolerance: number;
  /** Points near which the data vary quickly. */
  readonly poles: readonly (readonly number[])[];
  readonly workspace: Workspace;
}
