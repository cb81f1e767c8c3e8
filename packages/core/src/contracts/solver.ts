import type { Matrix, SparseMatrix, Workspace } from '@huygens/numerics';
import type { Cells } from './cells.ts';
import type { Context, Cost, Refusal, Settings } from './context.ts';
import type { Dimension, Points } from './points.ts';
import type { Transport } from './transport.ts';

/** A = Aᵀ, without conjugation; or real, symmetric and positive definite or semidefinite. */
export type Symmetry = 'symmetric' | 'definite';

/** A square operator. Vectors are interleaved if it is complex, and several lie one after another. */
export interface LinearOperator {
  readonly size: number;
  readonly complex: boolean;
  /** y = A x for `count` vectors. Both arrays lie in the workspace. */
  apply(x: Float64Array, y: Float64Array, count: number): Promise<void>;
  /** The stored matrix. Solvers do not change it. */
  readonly matrix?: Matrix;
  readonly entries?: Entries;
  /** The stored matrix, with sorted rows and no entry repeated. It is assembled when first asked for. */
  sparse?(): SparseMatrix;
  readonly cells?: Cells;
  /** For waves: the matrix without the wavenumber's term, and with each factor s of a layer's stretch made 1 + damping × Im s. */
  atRest?(damping: number, workspace: Workspace): SparseMatrix;
  /** Where each unknown lies, which makes a sparse matrix quicker to order. */
  places?(): Points;
  readonly symmetry?: Symmetry;
  /** If given, vectors hold this rank's entries alone, `size` counts those, and inner products are summed over ranks. */
  readonly transport?: Transport;
}

/** Points on a circle or sphere, with outward normals, that stand for everything beyond it. */
export type Proxies = Points & { readonly radius: number };

/** Access to the entries of an operator that comes from kernels between points. Blocks are written to zeroed matrices. */
export interface Entries {
  /** Where each unknown, and its equation, lies. The `border` is not among them. */
  readonly points: Points;
  /** The body of each of those unknowns. */
  readonly body: Int32Array;
  /** How many unknowns at the end have no place: their rows and columns may be full. */
  readonly border: number;
  /** The largest |k| among the kernels. */
  readonly wavenumber: number;
  /** A proxy surface must clear each unknown by this distance. */
  readonly clearance?: Float64Array;
  /** The positive quadrature weight that each unknown's column carries. Knowing it halves the ranks on panels. */
  readonly weights?: Float64Array;
  block(rows: Int32Array, columns: Int32Array, out: Matrix): void;
  /** The unknowns, repeats allowed, whose entries with these, in either direction, proxies do not account for. */
  coupled(unknowns: Int32Array): Int32Array;
  /** How many columns `incoming`, and rows `outgoing`, write for each proxy. */
  readonly perProxy: number;
  /** Columns that span what uncoupled unknowns beyond the proxies contribute to these rows, scaled like entries. */
  incoming(rows: Int32Array, proxies: Proxies, out: Matrix): void;
  /** Rows that span what these columns contribute to uncoupled equations beyond the proxies. */
  outgoing(columns: Int32Array, proxies: Proxies, out: Matrix): void;
}

/** What an operator can offer beyond products. */
export type Capability = 'matrix' | 'entries' | 'sparse' | 'cells';

/** What is known of a system that comes from cells. */
export interface VolumeForecast {
  readonly dimension: Dimension;
  readonly cells: number;
  readonly entriesPerRow: number;
  /** The sides of the box round the mesh. */
  readonly extent: readonly number[];
  readonly kind: 'diffusion' | 'waves' | 'convection' | 'elasticity';
}

/** What is known of a system that comes from kernels between points. */
export interface EntriesForecast {
  /** The mean cost of one entry of `Entries.block`. */
  readonly entrySeconds: number;
  /** How many unknowns `Entries.coupled` gives for one, on average. A global rule couples a whole curve. */
  readonly coupled?: number;
  readonly bodies: number;
  /** The unknowns of the body that has the most. */
  readonly largestBody: number;
  /** Expected Krylov steps with each body's own block inverted. */
  readonly iterationsBetweenBodies: number;
  /** The length of boundary over the diameter: about 3 for a circle, and large where it fills an area. */
  readonly crowding: number;
}

/** What is known of a system before it is built. */
export interface SystemForecast {
  readonly size: number;
  readonly complex: boolean;
  readonly offers: readonly Capability[];
  readonly symmetry?: Symmetry;
  readonly volume?: VolumeForecast;
  /** Given if, and only if, it offers its entries. */
  readonly entries?: EntriesForecast;
  /** How many ranks share the solve. 1 if left out. */
  readonly ranks?: number;
  /** Whether the problem names no solver for it. A method that is named should not depend on the number of ranks. */
  readonly unnamed?: boolean;
  /** Whether the solver needs a `definite` preconditioner, which may then choose its defaults to be one. */
  readonly needsDefinite?: boolean;
  readonly applySeconds: number;
  /** Expected Krylov steps with no preconditioner. */
  readonly iterations: number;
  /** The diameter of the geometry, in wavelengths. */
  readonly wavelengths: number;
  readonly rightHandSides: number;
  /** The relative residual that is wanted. */
  readonly tolerance: number;
}

/** What a solver can tell of its work, for the result and the report. */
export interface SolverDetails {
  readonly coarseSize?: number;
  /** The subdomain of each cell, before any overlap. */
  readonly partition?: Int32Array;
  /** The relative residual after each step, for the last right-hand side. */
  readonly history?: readonly number[];
}

export interface LinearSolution extends SolverDetails {
  /** In the workspace, one after another. */
  readonly x: Float64Array;
  /** False if an iteration gave up, or the matrix is singular. `x` is finite all the same. */
  readonly converged: boolean;
  /** Why it did not converge, and what to try. */
  readonly reason?: string;
  readonly iterations?: number;
  /** The largest relative true residual. Left out by a solver that is exact to rounding. */
  readonly residual?: number;
}

export interface PreparedSolver {
  /** Solves to the tolerance that it was prepared for, or to the one given here. */
  solve(b: Float64Array, count: number, tolerance?: number): Promise<LinearSolution>;
  /** Writes b - A x, if the operator must not be applied, as when no rank holds it whole. */
  residual?(x: Float64Array, b: Float64Array, r: Float64Array): Promise<void>;
}

/** How a solver or preconditioner would go about one system. */
export interface Approach<Prepared> extends Cost {
  readonly needs: readonly Capability[];
  /** The Krylov steps that its cost assumes, if it iterates. */
  readonly iterations?: number;
  /** Whether it divides its work and memory among ranks. */
  readonly distributed?: boolean;
  /** Its options with every automatic one filled in. */
  readonly settings: Settings;
  /** `tolerance` is the relative residual that is wanted, unless the options fix one. */
  prepare(operator: LinearOperator, tolerance: number, context: Context): Promise<Prepared>;
}

export interface Solver {
  assess(system: SystemForecast): Approach<PreparedSolver> | Refusal;
}

/** y ≈ A⁻¹ x. */
export type ApproximateInverse = (x: Float64Array, y: Float64Array) => Promise<void>;

/** Another system that is iterated on in place of the given one: that of the interfaces, say, or one spread over ranks. */
export interface Recast {
  readonly operator: LinearOperator;
  /** Writes its right-hand side g for the given system's b. */
  reduce(b: Float64Array, g: Float64Array): Promise<void>;
  /** Writes the given system's x for its solution y. */
  recover(y: Float64Array, b: Float64Array, x: Float64Array): Promise<void>;
  /** Writes b - A x, if the given operator must not be applied, as when no rank holds it whole. */
  residual?(x: Float64Array, b: Float64Array, r: Float64Array): Promise<void>;
}

export interface Preconditioning extends Omit<SolverDetails, 'history'> {
  /** Of the recast system, if there is one. */
  readonly precondition: ApproximateInverse;
  readonly recast?: Recast;
}

export interface PreconditionerApproach extends Approach<Preconditioning> {
  readonly applySeconds: number;
  readonly iterations: number;
  /** Whether it and the system that it leaves are real, symmetric and positive definite, as conjugate gradients need. */
  readonly definite?: boolean;
  /** Whether it is expected to converge as a method of its own, with no Krylov method round it. */
  readonly convergent?: boolean;
}

export interface Preconditioner {
  assess(system: SystemForecast): PreconditionerApproach | Refusal;
}

/** A sparse matrix to factor. Its rows are sorted, and no entry is repeated. */
export interface LocalSystem {
  readonly matrix: SparseMatrix;
  readonly symmetry?: Symmetry;
  readonly places?: Pick<Points, 'position'>;
}

/** `count` right-hand sides of one system, in the workspace, to be replaced by the solutions. */
export interface LocalSolve {
  readonly system: number;
  readonly vectors: Float64Array;
  readonly count: number;
}

export interface LocalFactors {
  /** For each system, how many pivots were zero to rounding. If any were, its solutions mean nothing. */
  readonly deficiency: readonly number[];
  /** Spreads the solves over the threads. Vectors are complex if their system is. */
  solve(solves: readonly LocalSolve[]): void;
}

/** Direct solves on subdomains. */
export interface LocalSolver {
  /** For one system. */
  forecast(
    system: Pick<SystemForecast, 'size' | 'complex' | 'symmetry' | 'volume'>,
  ): Cost & { readonly solveSeconds: number };
  /** Spreads the systems over the threads. The factors live in the context's workspace, and do not need the matrices. */
  factor(systems: readonly LocalSystem[], context: Context): Promise<LocalFactors>;
}
