// All that is known of one configuration.
import type { Context } from '@huygens/core';
import { Attraction, forceScale } from './attraction.ts';
import { type Neighbours, neighboursOf } from './contact.ts';
import { dragged, flowQuestion, type Velocities } from './mobility.ts';
import { dot, largestForce, type Model, moved, type Vector } from './model.ts';
import { bondsOf, loadsOf, repulsionOf } from './potentials.ts';
import type { Legacy, Solves } from './solves.ts';

const ROUNDING = 1e-14;

export const ENERGIES = ['attraction', 'repulsion', 'bonds', 'loads'] as const;

export interface Forces {
  readonly at: Vector;
  readonly neighbours: readonly Neighbours[];
  /** In the order of ENERGIES. */
  readonly energies: Vector;
  /** Of all kinds. */
  readonly forces: Vector;
  /** Without those that clamps take up. */
  readonly driving: Vector;
  /** The largest driving force, over the largest of any one kind. */
  readonly residual: number;
  readonly field: Legacy;
}

export interface Snapshot extends Forces {
  readonly tracers: Vector;
  readonly velocities: Velocities;
  readonly flow?: Legacy;
}

export function totalEnergy({ energies }: Forces): number {
  return energies.reduce((sum, energy) => sum + energy);
}

/** The fall in energy between two configurations, by the trapezoidal rule. Unlike their difference, it has no noise floor. */
export function workBetween(from: Forces, to: Forces): number {
  return dot(moved(from.driving, 1, to.driving), moved(to.at, -1, from.at)) / 2;
}

export class Physics {
  readonly model: Model;

  private constructor(
    private readonly solves: Solves,
    private readonly attraction: Attraction,
    readonly context: Context,
  ) {
    this.model = solves.model;
  }

  static async of(solves: Solves, context: Context): Promise<Physics> {
    return new Physics(solves, await Attraction.of(solves, context), context);
  }

  async forces(at: Vector, earlier: Forces | undefined, check = false): Promise<Forces> {
    const { model, solves, context } = this;
    const scene = { at, neighbours: neighboursOf(model, at) };
    const { answer, legacy } = await solves.answer(this.attraction.question(at), scene, earlier?.field, check, context);
    const parts = [answer, repulsionOf(model, at), bondsOf(model, at), loadsOf(model, at)];
    const forces = parts.map((part) => part.forces).reduce((sum, part) => moved(sum, 1, part));
    const driving = forces.map((force, place) => (model.clamped[place] ? 0 : force));
    const scale = Math.max(forceScale(model, answer), ...parts.map((part) => largestForce(model, part.forces)));
    const residual = largestForce(model, driving) / scale;
    return { ...scene, energies: parts.map(({ energy }) => energy), forces, driving, residual, field: legacy };
  }

  async withVelocities(
    known: Forces,
    tracers: Vector,
    earlier: Snapshot | undefined,
    check = false,
  ): Promise<Snapshot> {
    const { model, solves, context } = this;
    const { driving } = known;
    if (model.motion !== 'stokes' || driving.every((force) => force === 0)) {
      const particles = dragged(model, driving);
      return { ...known, tracers, velocities: { particles, tracers: tracers.map(() => 0) } };
    }
    const { answer, legacy } = await solves.answer(
      flowQuestion(solves, driving, tracers),
      known,
      earlier?.flow,
      check,
      context,
    );
    return { ...known, tracers, velocities: answer, flow: legacy };
  }

  /** Whether a move lowers the energy. The forces must say so, and the energy itself too, as far as its error lets it. */
  descends(from: Forces, to: Forces): boolean {
    const noise = this.model.tolerance * from.energies[0] + ROUNDING * Math.hypot(...from.energies);
    return workBetween(from, to) > 0 && totalEnergy(to) <= totalEnergy(from) + noise;
  }
}
