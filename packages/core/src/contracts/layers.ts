import type { Kernel } from './kernel.ts';
import type { Equation } from './physics.ts';

/** Plane layers across z, from the bottom up, in which -div(ε grad u) + ελ²u = 0. */
export interface Stack {
  /** The increasing heights of the interfaces: one fewer than the layers. Neighbouring layers differ. */
  readonly levels: readonly number[];
  readonly epsilon: readonly number[];
  readonly lambda: readonly number[];
}

export interface Layers extends Stack {
  /**
   * The Green's function of the stack times ε at the source, with entries well within the tolerance. A height within
   * `slack` of an interface lies on it, and counts as just above it.
   */
  kernel(slack: number, tolerance: number): Kernel;
  /** These layers with a material between two heights, which may be infinite. Nothing, if no layer can be of it. */
  withSlab(material: Equation, heights: readonly [low: number, high: number], slack: number): Equation | undefined;
}

/** Where a face lies among the layers on its two sides. No interface crosses it. */
export interface Stratum {
  /** That of one of its inner points. */
  readonly height: number;
  /** If it is level and lies in an interface: the z of its normal. Otherwise 0. */
  readonly facing: number;
}
