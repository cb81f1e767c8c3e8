// Adaptive forward Euler steps.
import { keptOutside, safeMultiple } from './contact.ts';
import { largestMove, moved } from './model.ts';
import type { Physics, Snapshot } from './physics.ts';

/** The first step moves this many times the error that a step may have. */
const FIRST_MOVE = 5;
const SAFETY = 0.85;
const MOST_GROWTH = 2;

export interface Timing {
  readonly end: number;
  readonly step?: number;
  readonly tolerance: number;
}

export interface Attempt {
  /** Left out if the step is rejected. */
  readonly reached?: Snapshot;
  readonly duration: number;
  /** The length to try next. */
  readonly stride: number;
}

export async function eulerStep(
  physics: Physics,
  from: Snapshot,
  stride: number | undefined,
  left: number,
  timing: Timing,
): Promise<Attempt> {
  const { model } = physics;
  const { particles, tracers } = from.velocities;
  const allowed = timing.tolerance * model.size;
  const wanted = Math.min(
    stride ?? (FIRST_MOVE * allowed) / largestMove(model, particles),
    timing.step ?? Infinity,
    safeMultiple(model, from.neighbours, particles),
  );
  // What rounding would leave of the time is no step of its own.
  const duration = left <= wanted * (1 + 1e-9) ? left : wanted;
  const at = moved(from.at, duration, particles);
  const forces = await physics.forces(at, from);
  if (!physics.descends(from, forces)) return { duration, stride: duration / 2 };

  const reached = await physics.withVelocities(
    forces,
    keptOutside(model, at, moved(from.tracers, duration, tracers)),
    from,
  );
  const change = moved(reached.velocities.tracers, -1, tracers).reduce(
    (most, value) => Math.max(most, Math.abs(value)),
    largestMove(model, moved(reached.velocities.particles, -1, particles)),
  );
  const error = (duration * change) / 2 / allowed;
  if (error > 1) return { duration, stride: (duration * SAFETY) / Math.sqrt(error) };
  return { reached, duration, stride: Math.min(MOST_GROWTH * wanted, (duration * SAFETY) / Math.sqrt(error)) };
}
