// A simulation from its file to its results.
import type { CommandOutcome, CommandSetting, Context, Folder, MethodRecord } from '@huygens/core';
import { buildModel } from './build-model.ts';
import { CHECKPOINT, checkpointText, identityOf, readCheckpoint, refuseCheckpoint } from './checkpoint.ts';
import type { Keys } from './keys.ts';
import type { Model, Vector } from './model.ts';
import { ENERGIES, Physics } from './physics.ts';
import {
  advance,
  begin,
  check,
  endOf,
  frameOf,
  needsCheck,
  obstacleOf,
  type Progress,
  type Schedule,
} from './progress.ts';
import { refusal } from './placement.ts';
import { reportText } from './report.ts';
import { type Legacy, SolveFailure, Solves } from './solves.ts';
import { energiesText, trajectoryText } from './tables.ts';

type SolveRecord = { readonly unknowns: number; readonly iterations: number; readonly method: MethodRecord };

/** What `simulate` gives as its result. */
export type Simulation = {
  readonly converged: boolean;
  /** `time` or `equilibrium`, or else why it could not go on. */
  readonly stopped: string;
  readonly time: number;
  readonly steps: number;
  readonly rejected: number;
  readonly errorEstimate: number;
  readonly residual: number;
  readonly energy: Readonly<Record<'total' | (typeof ENERGIES)[number], number>>;
  readonly particles: readonly {
    readonly species: string;
    readonly at: Vector;
    readonly angle: number;
    readonly force: Vector;
    readonly torque: number;
    readonly velocity?: Vector;
    readonly angularVelocity?: number;
  }[];
  readonly tracers: readonly Vector[];
  readonly field: SolveRecord;
  readonly flow?: SolveRecord;
};

function resultOf(model: Model, progress: Progress, stopped: string, finished: boolean): Simulation {
  const { at, forces, velocities, energies, residual, tracers, field, flow } = progress.now;
  const [attraction, repulsion, bonds, loads] = energies;
  const recordOf = ({ unknowns, iterations, method }: Legacy): SolveRecord => ({ unknowns, iterations, method });
  return {
    converged: finished && progress.error <= model.tolerance,
    stopped,
    time: progress.time,
    steps: progress.step,
    rejected: progress.rejected,
    errorEstimate: progress.error,
    residual,
    energy: { total: progress.energy, attraction, repulsion, bonds, loads },
    particles: model.species.map(({ name }, particle) => {
      const [x, y, turn] = [3 * particle, 3 * particle + 1, 3 * particle + 2];
      const { particles: rates } = velocities;
      return {
        species: name,
        at: [at[x], at[y]],
        angle: at[turn],
        force: [forces[x], forces[y]],
        torque: forces[turn],
        ...(model.motion !== 'relax' && { velocity: [rates[x], rates[y]], angularVelocity: rates[turn] }),
      };
    }),
    tracers: Array.from({ length: tracers.length / 2 }, (_, tracer) => tracers.slice(2 * tracer, 2 * tracer + 2)),
    field: recordOf(field),
    ...(flow && { flow: recordOf(flow) }),
  };
}

function summaryOf({ motion, tolerance }: Model, result: Simulation, { frames }: Progress): string[] {
  const { particles, steps, rejected, time, stopped, energy, errorEstimate } = result;
  const when = motion === 'relax' ? '' : ` at time ${Number(time.toPrecision(6))}`;
  const state = { time: 'Finished', equilibrium: 'In equilibrium' }[stopped] ?? 'Stopped';
  return [
    `${state}${when}, after ${steps} steps (${rejected} rejected). Particles: ${particles.length}; motion: ${motion}.`,
    `Energy: ${energy.total.toPrecision(8)}, from ${frames[0].energy.toPrecision(8)}.`,
    `Estimated error of the forces${result.flow ? ' and velocities' : ''}: ${errorEstimate.toExponential(1)} (tolerance ${tolerance.toExponential(1)}).`,
  ];
}

/** Steps until the end. It returns what kept it from getting there, if anything did. */
async function stepOn(
  physics: Physics,
  progress: Progress,
  schedule: Schedule,
  maxSteps: number,
  between: () => Promise<void>,
): Promise<string | undefined> {
  const { model } = physics;
  try {
    for (;;) {
      await between();
      if (needsCheck(model, progress, schedule)) await check(physics, progress);
      if (endOf(model, progress, schedule)) return undefined;
      if (progress.step >= maxSteps) return `it has taken maxSteps, ${maxSteps}; raise that to go on`;
      const obstacle = obstacleOf(model, progress);
      if (obstacle) return obstacle;
      await advance(physics, progress, schedule);
    }
  } catch (error) {
    if (error instanceof SolveFailure) return error.message;
    throw error;
  }
}

function refuseStart(error: unknown): never {
  if (!(error instanceof SolveFailure)) throw error;
  throw refusal(
    [],
    `The start cannot be solved for: ${error.message}.`,
    'Check the sizes, gaps and screening length; or loosen the tolerance, or change the method.',
  );
}

export async function runSimulation(
  keys: Keys,
  setting: CommandSetting,
  outer: Context,
  folder?: Folder,
): Promise<CommandOutcome> {
  const model = buildModel(keys);
  const schedule = { time: keys.time ?? { end: 0, tolerance: 0 }, frames: keys.frames };
  const { end } = schedule.time;
  const identity = identityOf(setting.written, keys);
  const resumed = folder && (await readCheckpoint(folder, identity));
  if (resumed && resumed.time > end)
    throw refuseCheckpoint(`is at time ${resumed.time}, beyond the end`, 'To go on, raise time.end. ');
  const resumedAt = resumed?.step;

  // The solves report the progress of the run: their own stages are too short to read.
  let fraction: number | undefined;
  const context: Context = { ...outer, checkpoint: () => outer.checkpoint('moving particles', fraction) };
  const physics = await Physics.of(new Solves(model, setting, keys.method), context).catch(refuseStart);
  const progress = resumed ?? (await begin(physics, schedule).catch(refuseStart));
  const frames = (): Progress['frames'] => [
    ...progress.frames.filter(({ step }) => step < progress.step),
    frameOf(progress),
  ];
  const saved = (): [string, Iterable<string>][] => [
    [CHECKPOINT, checkpointText(identity, progress)],
    ['trajectory.xyz', trajectoryText(model, frames())],
    ['energies.csv', energiesText(progress)],
  ];
  let written = performance.now();
  const obstacle = await stepOn(physics, progress, schedule, keys.maxSteps, async () => {
    fraction = end > 0 ? progress.time / end : undefined;
    if (!folder || performance.now() - written < 1000 * keys.checkpoint) return;
    await folder.write(new Map(saved()));
    written = performance.now();
  });

  const result = resultOf(model, progress, obstacle ?? endOf(model, progress, schedule)!, !obstacle);
  if (obstacle) outer.warn(`The run stopped early: ${obstacle}.`);
  if (progress.error > model.tolerance)
    outer.warn('The tolerance was missed. Loosen it, or leave the resolution and tolerances of the method open.');
  const summary = summaryOf(model, result, progress);
  return {
    result,
    summary: resumedAt === undefined ? summary : [`Resumed from step ${resumedAt}.`, ...summary],
    files: new Map([...saved(), ['report.html', reportText(model, frames(), summary)]]),
  };
}
