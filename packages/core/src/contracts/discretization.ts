import type { Complex } from '@huygens/numerics';
import type { Catalogue } from '../registry/slot.ts';
import type { Context, Cost, Refusal, Settings } from './context.ts';
import type { Mesh } from './mesh.ts';
import type { Axes, Points, Samples, Values } from './points.ts';
import type { Problem } from './problem.ts';
import type { SolverDetails } from './solver.ts';

/** Each slot that was used, as an object with its `type`. */
export type MethodRecord = Readonly<Record<string, Settings & { readonly type: string }>>;

/** Something that the total field does to each body, such as a force. */
export interface Load {
  /** Its key in the result's `bodies`. */
  readonly name: string;
  /** In the order of `bodies`. A vector's components lie one after another, as many entries apart as there are bodies. */
  readonly values: Values;
  /** Its natural size for a field of size 1 on the boundary. */
  readonly unit: number;
  /** What its error is relative to, if not its own largest value: a torque and a force are measured together. */
  readonly size?: number;
  /** Which bodies have it, if not all. The values of the others are zero. */
  readonly given?: readonly boolean[];
}

/** A solution for another solve to start from. It is plain data: it outlives its workspace, and can be saved as JSON. */
export interface Guess {
  /** For each density, and each wall, its values at the nodes. */
  readonly densities: readonly (readonly { readonly re: readonly number[]; readonly im?: readonly number[] }[])[];
  readonly constants: readonly Complex[];
}

/** A computed field, less the incident fields. */
export interface Field {
  /** At points that all lie in one region or on its walls. */
  sample(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples>;
  /** In unit directions, with the components of a vector one after another. Left out if the field does not radiate. */
  farField?(directions: Axes, context: Context): Promise<Values>;
  /** What the total field does to the bodies. For a scalar field that is the one `fluxLoad`. */
  loads?(context: Context): Promise<Load[]>;
  /**
   * The power that each body takes from the total field, in the order of `bodies` and without the bodies inside it:
   * -∮ Re(E × H*)·n, or k ∫ Im ε |E|² + Im μ |H|². It is not linear in the field, so a `solverError` leaves it out.
   */
  absorbed?(context: Context): Promise<number[]>;
  /** The field at a few points of the boundary, the same at every resolution. */
  probe(context: Context): Promise<Values>;
  /** The largest incident field on the boundary; 0 if there is none. */
  readonly incidentSize: number;
  /** For an output that `separates` them: what each incident field scatters with no others, and no data on the walls. */
  readonly alone?: readonly Field[];
  /** The cells that it was computed on. */
  readonly mesh?: Mesh;
  /** The boundary densities at their nodes, with the weights for ∫ f ds. */
  densities?(): {
    readonly points: Points;
    readonly wall: Int32Array;
    readonly weight: Float64Array;
    readonly values: readonly Values[];
  };
  guess?(): Guess;
}

/** The solution at one resolution. */
export interface Approximation extends SolverDetails {
  readonly field: Field;
  readonly unknowns: number;
  readonly iterations?: number;
  readonly method: MethodRecord;
  /** Why the linear solver did not converge. */
  readonly failure?: string;
  /** An estimate of the error that an inexact linear solver left in `field`. */
  readonly solverError?: Field;
  /** A relative error that options fix and that refinement therefore cannot show, such as a fast sum's tolerance. */
  readonly floor?: number;
  /** Whether the exact scattered field is known to be zero, so that errors count against the incident one. */
  readonly transparent?: boolean;
  /** Whether it is better everywhere than the one before, so that their difference measures the earlier one's error. */
  readonly confirms: boolean;
  /** What its distance from the one before is multiplied by, to give the error of the answer. 1 if left out. */
  readonly leverage?: number;
  /** A relative error that the field shows elsewhere. It guards against two approximations that agree by chance. */
  readonly doubt?: number;
  /** Whether its operator and solver were those of an earlier problem. */
  readonly reused?: boolean;
}

/** What the error estimate found, as multiples of the tolerance. Both are 0 until there is an estimate. */
export interface Shortfall {
  readonly resolution: number;
  readonly solver: number;
}

/** Ever better approximations. Each stays valid for as long as the context's workspace. */
export interface Refinement {
  /** The next one, or the reason why there is none: memory, for example. */
  next(shortfall: Shortfall): Promise<Approximation | Refusal>;
}

export interface Plan extends Cost {
  readonly method: MethodRecord;
  /** At the first resolution. */
  readonly unknowns: number;
  /** Whether the problem fixes the resolution: the first approximation is then the answer, and the next only checks it. */
  readonly fixed: boolean;
  /** Whether it divides its work among the ranks of the context's transport. */
  readonly distributed?: boolean;
  /** What it aims for if the problem states no tolerance, where that is not the problem's default. */
  readonly tolerance?: number;
  /** What else than resolution may keep this method from the tolerance, for the message if it is missed. */
  readonly caveat?: string;
  /**
   * `earlier` is the field of a nearby problem with the same walls, such as the last of a series of time steps. An
   * iterative solver starts from its guess. Its workspace may have been released.
   */
  start(context: Context, earlier?: Pick<Field, 'guess'>): Refinement;
  /**
   * The plan to try if this one misses the tolerance: one with a sturdier method, where it chose by itself, or one that
   * does not build on what an earlier problem left. That may have an alternative in turn. The best answer is kept.
   */
  alternative?(): Plan | undefined;
}

/** The automatic choice compares the costs of plans of one priority, and takes a later one only if there are none. */
export type Priority = 'first' | 'usual' | 'reserve';

export interface Discretization {
  /** `usual` if left out. */
  priority?(problem: Problem): Priority;
  /**
   * Chooses what the problem's `method` leaves open. It throws an InputError if the problem is of its kind but the
   * named methods cannot work together, or cannot fit in memory.
   *
   * Problems that come with the same `series` differ only in incident fields, the data of conditions and outputs, and
   * are solved one at a time. Its workspace outlives them all, so a factorization may be kept there.
   */
  plan(problem: Problem, catalogue: Catalogue, context: Context, series?: Context): Plan | Refusal;
}
