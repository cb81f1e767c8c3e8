import type { Complex, Workspace } from '@huygens/numerics';
import type { KeyPath } from '../errors.ts';
import type { Refusal } from './context.ts';
import type { Shape } from './geometry.ts';
import type { Kernel } from './kernel.ts';
import type { Layers } from './layers.ts';
import type { Axes, Dimension, Points, Samples, Values } from './points.ts';

/** A function of position and, on a boundary, of the normal. */
export interface Data {
  /** Its value, if it is the same everywhere. */
  readonly constant?: Complex;
  /** Whether it may take values that are not real. If not, `sample` never returns `im`. */
  readonly complex: boolean;
  /** Where the problem gives it. */
  readonly key?: KeyPath;
  /** If it is interpolated from a grid: for each axis, the increasing places where it, or its slope, may jump. */
  readonly breaks?: Axes;
  /** Throws an InputError that names the key and the point if a value is not finite. */
  sample(points: Points): Values;
}

/** -div(diffusion grad u) + velocity·grad u + reaction u = the equation's `source`. */
export interface ScalarForm {
  readonly kind: 'scalar';
  readonly diffusion: Data;
  readonly velocity?: readonly Data[];
  readonly reaction?: Data;
  /** For waves: it adds -diffusion × wavenumber² to the reaction. */
  readonly wavenumber?: Data;
  /** A factor of `source` and of point sources, for an equation that is multiplied through to make its flux continuous. */
  readonly weight?: Data;
}

/** -div σ(u) = force for an isotropic solid, in plane strain in 2D. */
export interface ElasticForm {
  readonly kind: 'elastic';
  readonly young: Data;
  readonly poisson: Data;
  readonly force?: readonly Data[];
}

/**
 * curl E = i k μ H and curl H = -i k ε E, with ε and μ relative to the vacuum. The value of a field is E, and H is in
 * the same units: it is the magnetic field times the impedance of the vacuum.
 */
export interface ElectromagneticMedium {
  /** The wavenumber in the vacuum, the same in every region. The medium's own is k √(εμ), that of its kernel. */
  readonly k: Complex;
  readonly epsilon: Data;
  readonly mu: Data;
}

/** Something that a field gives beside its value, such as a pressure. */
export interface Companion {
  /** Its key in the result. */
  readonly name: string;
  /** 0 for a number, 1 for a vector, and 2 for a matrix by rows. */
  readonly rank: 0 | 1 | 2;
  /** Its natural size where the gradient is 1, such as a viscosity. 1 if left out. */
  readonly unit?: number;
}

/** A partial differential equation in one material. */
export interface Equation {
  readonly type: string;
  /** The free-space Green's function of the equation divided by its `conductivity`. */
  kernel(dimension: Dimension): Kernel | Refusal;
  /** The factor of du/dn that is continuous across an interface: ε or ρ. */
  readonly conductivity: Complex;
  /** The field of a unit point source is this multiple of the kernel. */
  readonly sourceStrength: Complex;
  /** The right-hand side, if it is not zero. */
  readonly source?: Data;
  /** Its coefficients, for methods that mesh the volume. If they vary there is no kernel, and no meaning in the factors above. */
  readonly form?: ScalarForm | ElasticForm;
  /** Its coefficients, if its value is an electric field. Its kernel is then the scalar one that each component solves. */
  readonly electromagnetic?: ElectromagneticMedium;
  /** If it holds in plane layers. It then has no `kernel` and no `form`, and its factors above are 1. */
  readonly layers?: Layers;
  /** If its coefficients vary: the equation that has everywhere those of this point. */
  frozen?(at: readonly number[]): Equation;
  /** Whether the value has a component for each axis. */
  readonly vector?: boolean;
  /** Whether each wall takes two conditions: every `Condition` must then have a `slope`. */
  readonly fourthOrder?: boolean;
  readonly companions?: readonly Companion[];
  /** Throws an InputError if it has no meaning in this dimension. */
  checkDimension?(dimension: Dimension): void;
  /** Throws an InputError with this key if it does not take the condition. */
  checkCondition?(condition: Condition, key: KeyPath): void;
}

/** value × u + derivative × du/dn = data, for the total field, with n pointing out of the shape. */
export interface Condition {
  readonly type: string;
  readonly value: Data;
  readonly derivative: Complex;
  readonly data: Data;
  /** For a vector field, `data` by components. Then du/dn stands for the traction σ n. */
  readonly components?: readonly Data[];
  /** On a body that moves freely under these loads: its rigid motion is unknown, and is added to the right-hand side. */
  readonly free?: { readonly force: readonly number[]; readonly torque: number };
  /** The factor of a further term on the left: the second derivative of u along the boundary. A method that lacks it must refuse. */
  readonly tangential?: Complex;
  /** For an equation of the fourth order, a second condition: du/dn = slope. */
  readonly slope?: Data;
  /** Whether it is n × E = 0 instead, the one condition that an electromagnetic equation takes. */
  readonly conducting?: boolean;
}

export interface ConditionSetting {
  /** The equation in the region that the condition bounds. */
  readonly equation: Equation;
  readonly dimension: Dimension;
  /** 1 where the shape's normal points into that region (a body), and -1 where it points out of it (the domain). */
  readonly side: 1 | -1;
}

/** A shape of the problem, with what holds on it or in it. */
export interface Part {
  readonly name?: string;
  /** `['domain']` or `['bodies', index]`. */
  readonly key: KeyPath;
  readonly shape: Shape;
  readonly boundary?: Condition;
  readonly sides: ReadonlyMap<string, Condition>;
  /** The equation inside a penetrable body. */
  readonly material?: Equation;
}

/** How messages speak of a part. */
export function describePart({ name, key }: Pick<Part, 'name' | 'key'>): string {
  const place = key.length > 1 ? `${key[0]}[${key[1]}]` : `the ${key[0]}`;
  return name === undefined ? place : `${place} (${name})`;
}

/** A solution of the equation of one region, given in the absence of all bodies. */
export interface IncidentField {
  /** The region in which it is added to the field. */
  readonly region: number;
  readonly complex: boolean;
  /** If the region's coefficients vary: the uniform equation that it solves instead. */
  readonly medium?: Equation;
  /**
   * The point source that it comes from, as a multiple of the kernel of that equation or of the region's. For a dipole
   * the charge is only the size of its moment.
   */
  readonly pole?: { readonly at: readonly number[]; readonly charge: Complex };
  /** Among layers: its value at its pole, less that in the pole's own material alone. There is none where ε jumps. */
  reaction?(workspace: Workspace): Values | undefined;
  /** For a plane wave: its amplitude, by which cross-sections are scaled. */
  readonly amplitude?: Complex;
  /** For a plane wave: the unit vector along which it travels. */
  readonly direction?: readonly number[];
  sample(points: Points, gradient: boolean, workspace: Workspace): Samples;
}
