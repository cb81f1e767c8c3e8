// What is simulated. A configuration lists x, y and the director's angle of each particle in turn; loads and
// velocities are listed likewise.

export const COORDINATES = ['x', 'y', 'angle'] as const;

export type Vector = readonly number[];

export interface Species {
  readonly name: string;
  /** The semi-axes. The long one lies along the director. */
  readonly long: number;
  readonly short: number;
  /** The p of the label 1 - sin^p(θ/2). */
  readonly exponent: number;
  /** Where the centres of its repelling discs lie along the director. Their radius is `short`. */
  readonly beads: Vector;
}

/** stiffness × (distance - length)² / 2, between two centres or from a centre to a fixed point. */
export interface Bond {
  readonly from: number;
  readonly to: number | Vector;
  readonly length: number;
  readonly stiffness: number;
}

export interface Model {
  readonly tension: number;
  readonly screening: number;
  readonly repulsion: { readonly strength: number; readonly exponent: number };
  /** Of each particle. */
  readonly species: readonly Species[];
  /** The largest semi-axis. */
  readonly size: number;
  readonly start: Vector;
  readonly loads: Vector;
  readonly clamped: readonly boolean[];
  readonly bonds: readonly Bond[];
  /** x and y of each in turn. */
  readonly tracers: Vector;
  readonly motion: 'stokes' | 'drag' | 'relax';
  readonly viscosity: number;
  readonly drag: { readonly translation?: number; readonly rotation?: number };
  readonly tolerance: number;
}

/** An energy, and minus its gradient. */
export interface Potential {
  readonly energy: number;
  readonly forces: Vector;
}

export function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, value, at) => sum + value * b[at], 0);
}

/** a + factor × b. */
export function moved(a: Vector, factor: number, b: Vector): number[] {
  return a.map((value, at) => value + factor * b[at]);
}

function largestOf(vector: Vector, third: (particle: number) => number): number {
  return vector.reduce(
    (most, value, at) => Math.max(most, Math.abs(at % 3 === 2 ? value * third((at - 2) / 3) : value)),
    0,
  );
}

/** A torque counts as the force that gives it at the particle's tip. */
export function largestForce({ species }: Model, forces: Vector): number {
  return largestOf(forces, (particle) => 1 / species[particle].long);
}

/** Of a displacement or a velocity. A turn counts as the motion of the particle's tip. */
export function largestMove({ species }: Model, moves: Vector): number {
  return largestOf(moves, (particle) => species[particle].long);
}

/** The x and y of the sum of the forces. */
export function netForce(forces: Vector): number[] {
  return [0, 1].map((axis) => forces.reduce((sum, force, at) => (at % 3 === axis ? sum + force : sum), 0));
}
