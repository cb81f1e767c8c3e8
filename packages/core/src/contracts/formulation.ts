import type { Complex, Workspace } from '@huygens/numerics';
import type { Refusal, Settings } from './context.ts';
import type { Load } from './discretization.ts';
import type { Kernel } from './kernel.ts';
import type { Points, Values } from './points.ts';
import type { Problem } from './problem.ts';
import type { Reduction } from './reduction.ts';
import type { SurfaceSystem } from './surface-rule.ts';

/** A number for each wall of the layout. Where it is undefined the term is absent. */
export type PerWall<T = Complex> = readonly (T | undefined)[];

/** Whether a quantity scales as the field, or as its normal derivative. Graded rules weight the second kind. */
export type Scaling = 'value' | 'flux';

/** A function on the walls, as it is at some points of one wall. */
export type WallFunction = (wall: number, points: Points, workspace: Workspace) => Values;

/** S[single × density] + D[double × density]. */
export interface LayerPotential {
  readonly kernel: Kernel;
  readonly density: number;
  readonly single: PerWall;
  readonly double: PerWall;
}

/** value × P + derivative × ∂P/∂n on the walls, as principal values and finite parts: jumps are `local` terms. */
export interface Trace {
  readonly potential: LayerPotential;
  readonly value: PerWall;
  readonly derivative: PerWall;
}

/**
 * factor × a Fourier multiplier in the parameter of each closed curve, which has the period 2π. What scales as a flux,
 * the density or the equation, is taken times |x'|. Only a quadrature that is `periodic` has such a parameter.
 */
export interface Multiplier {
  readonly density: number;
  readonly factor: PerWall;
  /** For the mode exp(imt) on the curve that the wall belongs to. */
  symbol(mode: number, wall: number): Complex;
}

/** A function on the walls, with the equation that is collocated where it lives. */
export interface Density {
  /** Its scaling on each wall where it lives. */
  readonly scaling: PerWall<Scaling>;
  readonly equationScaling: PerWall<Scaling>;
  /**
   * An intermediate result, by which operators are composed. Its equation is density = the sum of its terms - `data`,
   * and they may use only the unknown densities and intermediate ones before it. Any other's is: that sum = `data`.
   */
  readonly intermediate?: boolean;
  readonly traces: readonly Trace[];
  /** Multiples of densities at the same point. */
  readonly local: readonly { readonly density: number; readonly factor: WallFunction }[];
  readonly multipliers?: readonly Multiplier[];
  readonly data?: WallFunction;
}

/** An unknown number, with the equation that settles it: Σ ∫ weight × density ds + Σ factor × constant = data. */
export interface Constant {
  /** As for a density: it equals its integrals, of intermediate densities, less `data`; later equations may use it. */
  readonly intermediate?: boolean;
  /** If given, its columns and integrals are zero on all other walls. */
  readonly walls?: readonly number[];
  /** Its multiples in the equations of densities. */
  readonly columns: readonly { readonly equation: number; readonly factor: WallFunction }[];
  readonly integrals: readonly { readonly density: number; readonly weight: WallFunction }[];
  readonly constants?: readonly { readonly constant: number; readonly factor: Complex }[];
  readonly data: Complex;
}

/** The field in one region, less the incident fields. */
export interface Representation {
  /** The kernels of a family are those of its first row, and stand for their whole columns. */
  readonly potentials: readonly LayerPotential[];
  /** The index of a constant that is added. Those of further components follow it. */
  readonly constant?: number;
  /** The first of the constants c, one for each axis, of a term c·(x - about) / run that is added to a scalar field. */
  readonly tilt?: { readonly constant: number; readonly about: readonly number[]; readonly run: number };
  /** If companions are known only up to a constant, as a pressure is: the point where they are made zero. */
  readonly datum?: readonly number[];
  /** Point sources outside the region, each with the charge ∫ weight × density ds. */
  readonly poles?: readonly {
    readonly kernel: Kernel;
    readonly at: readonly number[];
    readonly density: number;
    readonly weight: PerWall;
  }[];
}

/** Boundary integral equations, apart from any quadrature. */
export interface BoundarySystem {
  readonly complex: boolean;
  readonly densities: readonly Density[];
  readonly constants: readonly Constant[];
  /** One for each region of the layout. */
  readonly fields: readonly Representation[];
  /** If a density gives du/dn of the total field: its multiple on each face. An arc's two faces may be off by the same. */
  readonly derivative?: { readonly density: number; readonly inside: PerWall; readonly outside: PerWall };
  /** Whether it is the identity plus a compact operator on smooth curves, so that Krylov steps do not grow with n. */
  readonly secondKind: boolean;
  /** Whether it takes several times the usual Krylov steps, and hardly compresses on rings. */
  readonly stiff?: boolean;
  /** Whether its kernels are bounded only along the curve, so that they lose their digits on a graded ring. */
  readonly ungraded?: boolean;
  /** The size of the field beside that of the densities, if it is much smaller. Inner tolerances are tightened to match. */
  readonly share?: number;
  /** Whether it is known to fail for some problems that are well posed. The automatic choice then avoids it. */
  readonly fragile?: string;
  /**
   * The length of each wall in a parameter. With a `periodic` quadrature, the linear system then holds fluxes times |x'|
   * in that parameter, and not times the node spacing.
   */
  readonly spans?: readonly number[];
  /**
   * If given, it makes the linear system, from a `periodic` quadrature. The densities' terms then only tell the
   * quadrature what to resolve.
   */
  readonly reduction?: Reduction;
  /** Said to the user when it runs. */
  readonly remarks?: readonly string[];
  /**
   * What is reported of the bodies in place of their fluxes. `integrate` gives ∫ weight × density ds on some walls,
   * or with no density ∫ weight ds.
   */
  loads?(
    integrate: (density: number | undefined, walls: readonly number[], weight: WallFunction) => Complex,
    constants: readonly Complex[],
  ): Load[];
  /** Throws an InputError if the data admit no solution. */
  checkData?(integrate: (integrand: WallFunction) => { sum: Complex; absolute: number; error: number }): void;
}

export interface Formulation {
  formulate(problem: Problem): (BoundarySystem & { readonly settings?: Settings }) | Refusal;
  /** The same in space. Left out if it is only for the plane. */
  onSurfaces?(problem: Problem): SurfaceSystem | Refusal;
}
