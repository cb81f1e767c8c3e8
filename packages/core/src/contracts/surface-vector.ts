// Vector fields from surfaces: combinations of scalar single layers and of their gradients.
import type { Workspace } from '@huygens/numerics';
import type { Context } from './context.ts';
import type { Axes, Points, Samples, Values } from './points.ts';
import type { FieldRequest } from './quadrature.ts';
import type { Corrections, SurfaceNodes } from './surface-rule.ts';

/**
 * Each region has a few single layers of its kernel on its own faces. The densities are Cartesian components, three to
 * a vector, and `nodes` are those of the region.
 */
export interface VectorForm {
  /** Of the region's layers. It is linear, and acts node by node. */
  strengths(region: number, nodes: SurfaceNodes, densities: readonly Values[]): Values[];
  /** What the principal values of those layers and of their gradients add to each equation, in the same way. */
  terms(region: number, nodes: SurfaceNodes, layers: readonly Samples[]): Values[];
  /** What an imbalance has added to the normal derivative of each of those layers. */
  excess(strengths: readonly Values[], imbalance: Axes): Values[];
  /** Groups of faces on which the first vector's mean normal component is zero, and is added to its equation. */
  readonly neutral: readonly (readonly number[])[];
  /** The components of a region's incident fields. A first mesh resolves them, in place of the data. */
  incident(region: number, points: Points, workspace: Workspace): Values[];
  /** For each face, from 0 between equal materials to 1 on a conductor. It tells how singular edges are. */
  readonly contrasts: readonly number[];
  /** Strengths that give the same field in the region with less cancellation. An error has no incident field in it. */
  sources(
    region: number,
    nodes: SurfaceNodes,
    strengths: readonly Values[],
    isError: boolean,
    workspace: Workspace,
  ): Values[];
  /** The field less the incident ones. It is linear in the layers, and the same at every point of the region. */
  field(region: number, layers: readonly Samples[]): Samples;
  /** From the far fields of the background's layers. */
  farField(directions: Axes, patterns: readonly Values[]): Values;
  /** As that of a field, from the densities at all nodes. */
  absorbed(nodes: SurfaceNodes, densities: readonly Values[]): number[];
  /**
   * If the equations may have false solutions: what to say of one. It shows in the layers of a region, which then fail
   * to cancel its incident fields behind its faces.
   */
  readonly resonance?: string;
}

/** What a rule adds to kernel × weight for a single layer, in row 0, and for its gradient, in the next three. */
export interface LayerCorrections extends Pick<Corrections, 'addTo'> {
  /** By strength, and then by row. */
  applyToEach(strengths: readonly Values[]): Values[][];
  /**
   * If there are folds: at each node the matrix Σ δ t tᵀ, by rows. Here t runs along a fold, and δ is the excess
   * of the rule's sum over the flux that a unit source at the node sends through the panels beyond that fold.
   */
  readonly imbalance?: Axes;
}

export interface LayersRequest extends Omit<FieldRequest, 'potentials' | 'region'> {
  readonly strengths: readonly Values[];
}

/** The single layers of one region's kernel on its faces. */
export interface RegionLayers {
  readonly nodes: SurfaceNodes;
  /** Of those nodes, among all the rule's. */
  readonly indices: Int32Array;
  correct(tolerance: number, context: Context): Promise<LayerCorrections>;
  /** The layers with their gradients. If a `gradient` is asked for, their derivatives along each axis follow. */
  evaluate(request: LayersRequest, context: Context): Promise<Samples[][]>;
}
