// What domain decomposition needs of a volume discretization: its equations on any subset of the cells.
import type { SparseMatrix, Workspace } from '@huygens/numerics';
import type { Axes, Points, Values } from './points.ts';

/** The coefficients of -div(diffusion grad u) + velocity·grad u + reaction u, one entry for each cell asked about. */
export interface CellCoefficients {
  /** For elasticity, the shear modulus. */
  readonly diffusion: Values;
  readonly velocity?: Axes;
  readonly reaction?: Values;
  /** For waves: reaction = -diffusion × wavenumber². */
  readonly wavenumber?: Values;
  /** For elasticity, Lamé's first constant. */
  readonly lame?: Float64Array;
}

/**
 * The facets between a piece's cells and the other cells. Its matrices are square over all of the piece's unknowns and
 * act on each component alike, save a pressure. A facet whose weight is 0 adds no entries.
 */
export interface Cut {
  /** With normals that point out of the piece. */
  readonly centres: Points;
  /** Lengths or areas. */
  readonly measure: Float64Array;
  /** The piece's cell at each facet, and the cell beyond it. */
  readonly inside: Int32Array;
  readonly outside: Int32Array;
  readonly perFacet: number;
  /** The places in the piece of the unknowns that lie on each facet; -1 for a value that a condition fixes. */
  readonly unknowns: Int32Array;
  /** ∫ weight u v. */
  mass(weight: Values, workspace: Workspace): SparseMatrix;
  /** ∫ weight ∇u·∇v, with gradients along the cut. */
  stiffness(weight: Values, workspace: Workspace): SparseMatrix;
  /** ∫ (direction·∇u) v, with the gradient along the cut. */
  transport(direction: Axes, workspace: Workspace): SparseMatrix;
}

/** Complex factors by which each axis is stretched at the points, as in a perfectly matched layer. */
export type Stretch = (points: Points) => readonly Values[];

/** Some cells, with every unknown that they touch. Rows of its matrices are sorted, and no entry is repeated. */
export interface Piece {
  /** Their numbers in the whole system, increasing. */
  readonly unknowns: Int32Array;
  readonly points: Points;
  /** The node of each unknown, as numbered in the whole system. The components at one place share a node. */
  readonly nodes: Int32Array;
  readonly cut: Cut;
  /** The form over these cells alone, with the problem's conditions on its own boundary and natural ones on the cut. */
  neumann(workspace: Workspace, stretch?: Stretch): SparseMatrix;
  /** The rows and columns of the whole matrix, which is not assembled for it. */
  dirichlet(workspace: Workspace): SparseMatrix;
  /** The constant, or the rigid motions, at the unknowns. */
  motions(): Float64Array[];
}

/** The cells of a discretization. Values that a condition fixes are eliminated, and are no unknowns. */
export interface Cells {
  readonly count: number;
  readonly vertices: Points;
  readonly cornersPerCell: number;
  readonly corners: Int32Array;
  readonly unknownsPerCell: number;
  /** -1 for a value that a condition fixes. */
  readonly unknowns: Int32Array;
  /** How many unknowns a node has at most: 1 for a scalar field. */
  readonly components: number;
  /** Whether the equations are those of upwind finite differences on a grid, times the area of each node. */
  readonly differences?: boolean;
  /** At the centres of these cells. */
  coefficients(cells: Int32Array): CellCoefficients;
  /** It takes time in proportion to the piece, not to the mesh. */
  piece(cells: Int32Array): Piece;
}
