import type { Complex, Workspace } from '@huygens/numerics';
import type { Expansions } from './expansions.ts';
import type { Axes, Dimension, Points, Values } from './points.ts';

/** Source j stands for charge_j + dipole_j n_j·∇ applied to G in y. What is left out is zero. */
export interface Sources extends Points {
  readonly charge?: Values;
  readonly dipole?: Values;
}

/** Target i stands for value_i + derivative_i n_i·∇ applied to G in x. What is left out is zero. */
export interface Targets extends Points {
  readonly value?: Values;
  readonly derivative?: Values;
}

/** Targets that see the field through a truncated local expansion (QBX), each about a centre of its own. */
export interface Centres {
  /** From each target to its centre. */
  readonly offset: Axes;
  /** The highest mode kept. */
  readonly order: number;
}

/** Integers in each run of `Interactions.runs`. */
export const RUN = 5;

/** Pairs of targets and sources, and where their entries go. */
export interface Interactions {
  readonly targets: Targets;
  readonly sources: Sources;
  /**
   * Five integers a run: a target, its first source, how many consecutive sources, the index of the first entry in
   * `out`, and the index of the first factor in `logFactors`. Runs write to disjoint parts of `out`.
   */
  readonly runs: Int32Array;
  /**
   * For product integration on curves. With K = A log|x - y| + (a part free of logarithms), where A is smooth, the
   * entry becomes K + factor × A.
   */
  readonly logFactors?: Float64Array;
  /** In the workspace. Interleaved if `complex`, which it must be if the kernel or any coefficient is. */
  readonly out: Float64Array;
  readonly complex: boolean;
}

/** The four layer kernels: S = G, D = ∂G/∂n(y), S' = ∂G/∂n(x) and D' = ∂²G/∂n(x)∂n(y). */
export type Layer = 'S' | 'D' | "S'" | "D'";

/**
 * A layer kernel as y tends to x along a smooth curve, at distance r and arc length s:
 * K = pole × P + log × log r + constant + curvature × κ + o(1), where κ is 1 on the unit circle with its outward normal.
 * P is the D' of Laplace's kernel, 1/(2π s²) + O(1), which annihilates constants on a closed curve. For a kernel with
 * a `tensor` A it is the D' of -div(A grad u), over √det A, which does the same.
 */
export interface Singularity {
  readonly pole: number;
  readonly log: Complex;
  readonly constant: Complex;
  readonly curvature: number;
  /** The factor of a further term κ². */
  readonly squaredCurvature?: number;
}

/** How a kernel behaves on a curve, for the quadratures that integrate it there. */
export interface CurveBehaviour {
  singularity(layer: Layer, normalX: number, normalY: number): Singularity;
  /** Whether the layer is smooth along a smooth curve, so that the plain rule needs only its limit at x = y. */
  isSmooth(layer: Layer): boolean;
  /**
   * If the leading part of D is not Laplace's D: the a, b and c for which it is that times a + b cos 2θ + c sin 2θ,
   * where θ is the direction of x - y. Graded rules need it at corners.
   */
  readonly doubleLayerShape?: readonly [number, number, number];
}

/** A constant symmetric matrix in the plane. */
export interface Tensor {
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

/**
 * The kernels of a system, as a matrix of scalar ones. Column j is the field of density j. Its rows are the components
 * of that field, and then the equation's companions. A member's dipole is whatever source its family builds on the
 * normal, such as a stresslet. Quadratures integrate each member by itself, and sums take the whole family in one pass.
 */
export interface KernelFamily {
  /** By rows. They are real. Those of companions only fill values, off the curve. */
  readonly kernels: readonly (readonly Kernel[])[];
  /** How many rows are components. */
  readonly components: number;
  /** If the members are derivatives of one scalar Green's function: that, for sums of plain charges and dipoles. */
  readonly green?: Kernel;
}

/** The entries of a layered kernel are dear, and its four layers cost no more together than one does. */
export interface LayeredEntries {
  readonly entrySeconds: number;
  /** Adds to each `out` what `fill` would write there. They differ only in `out` and in the factors of their points. */
  addEntries(all: readonly Interactions[], workspace: Workspace): void;
  /** What WebAssembly evaluates it from: see assembly/layered of numerics. */
  record(workspace: Workspace): Float64Array;
}

/** A scalar Green's function G(x - y), with -ΔG = δ to leading order: exterior limits are D + I/2 and S' - I/2. */
export interface Kernel {
  readonly name: string;
  readonly dimension: Dimension;
  readonly complex: boolean;
  /** G behaves as exp(ikr) far away: 0 for Laplace, iλ for Yukawa. Rules resolve |k|. */
  readonly wavenumber: Complex;
  /** Whether G depends on |x - y| alone, so that work on one shape serves for its rotations. */
  readonly isotropic?: boolean;
  /**
   * The positive definite A, if the equation is -div(A grad G) = δ to leading order. Then every ∇ of `fill`, and of an
   * evaluator's sums, is A grad, and every du/dn of a condition or a load is the conormal n·A grad u, so that the jumps
   * stay ±1/2. `wavenumber` is the largest of any direction. Fields, incident or solved, give the plain gradient.
   */
  readonly tensor?: Tensor;
  /**
   * Writes entry (i, j) = target_i source_j G for every pair, on the workspace's threads; 0 where the two coincide.
   * Inputs may lie outside the workspace.
   */
  fill(interactions: Interactions, workspace: Workspace): void;
  /** As `fill`, with G replaced by its local expansion about each target's centre. */
  fillExpanded?(interactions: Omit<Interactions, 'logFactors'>, centres: Centres, workspace: Workspace): void;
  /** The kernel of the same operator at another wavenumber, for regularizers: 0 gives Laplace's, and iλ Yukawa's. */
  atWavenumber?(wavenumber: Complex): Kernel;
  /** Its place in a family, if it is one entry of the kernel of a system. */
  readonly member?: { readonly family: KernelFamily; readonly row: number; readonly column: number };
  /** If it is that of plane layers, and so no function of x - y alone. `wavenumber` is then the largest of any layer. */
  readonly layered?: LayeredEntries;
  /** For the fast multipole method. A member's are those of its whole family. */
  readonly expansions?: Expansions;
  /** For a kernel in 2D. */
  readonly onCurve?: CurveBehaviour;
  /**
   * For a kernel that radiates: Σ_j source_j G tends to the result × exp(ikr) / r^((d-1)/2) in each unit direction.
   */
  farField?(directions: Axes, sources: Sources, workspace: Workspace): Values;
}
