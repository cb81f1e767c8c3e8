// The state of a run, and how it moves on. It is plain data, and the next state depends on nothing else.
import { descentStep, type Secant } from './descent.ts';
import { eulerStep, type Timing } from './euler.ts';
import { largestForce, type Model, type Vector } from './model.ts';
import { type Physics, type Snapshot, totalEnergy, workBetween } from './physics.ts';

/** The resolution is checked after this many steps, or when the least gap has shrunk to this share. */
const STEPS_BETWEEN_CHECKS = 50;
const GAP_BETWEEN_CHECKS = 0.7;
/** In short semi-axes. */
const TOUCHING = 2e-3;
const MOST_REJECTIONS = 30;
/** However weak the loads are beside the tolerance, an equilibrium leaves no more than this share of them. */
const UNBALANCED_LOAD = 0.01;

export const LOG_COLUMNS = ['step', 'time', 'energy', 'attraction', 'repulsion', 'bonds', 'loads', 'gap', 'residual'];

export interface Frame {
  readonly step: number;
  readonly time: number;
  readonly energy: number;
  readonly at: Vector;
  readonly tracers: Vector;
}

export interface Progress {
  now: Snapshot;
  step: number;
  time: number;
  energy: number;
  stride?: number;
  secants: readonly Secant[];
  rejected: number;
  rejectedInARow: number;
  checked: { readonly step: number; readonly gap: number };
  /** The largest estimate of any check. */
  error: number;
  /** A row of LOG_COLUMNS for each step. */
  readonly log: Vector[];
  frames: Frame[];
  stepsPerFrame: number;
}

export interface Schedule {
  readonly time: Timing;
  readonly frames: number;
}

/** Gaps beyond the size count as the size. */
export function leastGap({ size }: Model, { neighbours }: Snapshot): number {
  return neighbours.reduce((least, { gap }) => Math.min(least, gap), size);
}

export function frameOf({ step, time, energy, now: { at, tracers } }: Progress): Frame {
  return { step, time, energy, at, tracers };
}

function errorOf({ field, flow }: Snapshot): number {
  return Math.max(field.error, flow?.error ?? 0);
}

function record(model: Model, progress: Progress, { frames }: Schedule): void {
  const { step, time, energy, now } = progress;
  progress.log.push([step, time, energy, ...now.energies, leastGap(model, now), now.residual]);
  if (step % progress.stepsPerFrame === 0) progress.frames.push(frameOf(progress));
  if (progress.frames.length < frames) return;
  progress.stepsPerFrame *= 2;
  progress.frames = progress.frames.filter((frame) => frame.step % progress.stepsPerFrame === 0);
}

async function checkedAt(physics: Physics, at: Vector, tracers: Vector, earlier?: Snapshot): Promise<Snapshot> {
  return physics.withVelocities(await physics.forces(at, earlier, true), tracers, earlier, true);
}

export async function begin(physics: Physics, schedule: Schedule): Promise<Progress> {
  const { model } = physics;
  const now = await checkedAt(physics, model.start, model.tracers);
  const progress: Progress = {
    now,
    step: 0,
    time: 0,
    energy: totalEnergy(now),
    secants: [],
    rejected: 0,
    rejectedInARow: 0,
    checked: { step: 0, gap: leastGap(model, now) },
    error: errorOf(now),
    log: [],
    frames: [],
    stepsPerFrame: 1,
  };
  record(model, progress, schedule);
  return progress;
}

/** Why the run is over, if it is. */
export function endOf(
  model: Model,
  { now, time }: Progress,
  { time: { end } }: Schedule,
): 'equilibrium' | 'time' | undefined {
  if (model.motion !== 'relax' && time >= end) return 'time';
  const load = largestForce(model, model.loads);
  const balanced = load === 0 || largestForce(model, now.driving) <= UNBALANCED_LOAD * load;
  return balanced && now.residual <= model.tolerance ? 'equilibrium' : undefined;
}

/** Why the run cannot go on, if it cannot. */
export function obstacleOf({ species }: Model, { now, rejectedInARow }: Progress): string | undefined {
  const pair = now.neighbours.find(
    ({ first, second, gap }) => gap < TOUCHING * Math.min(species[first].short, species[second].short),
  );
  if (pair)
    return `particles ${pair.first} and ${pair.second} all but touch; raise the repulsion, or the beads of long particles`;
  return rejectedInARow >= MOST_REJECTIONS
    ? 'no step lowers the energy; the forces may not be accurate enough'
    : undefined;
}

export function needsCheck(model: Model, progress: Progress, schedule: Schedule): boolean {
  const { step, checked, now, rejectedInARow } = progress;
  if (step === checked.step) return false;
  const due = step >= checked.step + STEPS_BETWEEN_CHECKS || leastGap(model, now) < GAP_BETWEEN_CHECKS * checked.gap;
  return due || rejectedInARow >= MOST_REJECTIONS / 4 || endOf(model, progress, schedule) !== undefined;
}

export async function check(physics: Physics, progress: Progress): Promise<void> {
  const now = await checkedAt(physics, progress.now.at, progress.now.tracers, progress.now);
  progress.now = now;
  progress.checked = { step: progress.step, gap: leastGap(physics.model, now) };
  progress.error = Math.max(progress.error, errorOf(now));
}

/** Tries one step. The state changes only after all that can throw. */
export async function advance(physics: Physics, progress: Progress, schedule: Schedule): Promise<void> {
  const { model } = physics;
  const { now, stride, secants, energy } = progress;
  const left = schedule.time.end - progress.time;
  const { reached, duration, ...next } = await (model.motion === 'relax'
    ? descentStep(physics, now, stride, secants)
    : eulerStep(physics, now, stride, left, schedule.time));
  Object.assign(progress, next);
  progress.rejectedInARow = reached ? 0 : progress.rejectedInARow + 1;
  if (!reached) return void progress.rejected++;
  progress.now = reached;
  progress.step++;
  progress.time = duration === left ? schedule.time.end : progress.time + duration;
  // A fall that is lost in the energy's own error is known from the forces.
  progress.energy = totalEnergy(reached) <= energy ? totalEnergy(reached) : energy - workBetween(now, reached);
  record(model, progress, schedule);
}
