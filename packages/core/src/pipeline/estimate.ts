import type { Context } from '../contracts/context.ts';
import type { Approximation, Field } from '../contracts/discretization.ts';
import type { Measure, Output } from '../contracts/output.ts';
import type { Problem } from '../contracts/problem.ts';
import { diameterOf } from '../points.ts';
import { addScaled, largest } from '../values.ts';

/** An output below this share of the scattered field on the boundary is measured against that field. */
const NEGLIGIBLE_OUTPUT = 1e-8;
/** A scattered field below this share of the incident one is zero to rounding, and is measured against that one. */
const NEGLIGIBLE_FIELD = 1e-11;
const ZERO_FIELD =
  'The scattered field is zero to rounding, so its error is measured against the incident field: its own digits mean little.';
/** No estimate claims less. */
const ROUNDING = 1e-15;
/** Up to this many times the rounding of the problem, a change may be mere noise. A finer solve has no less of that. */
const NOISE = 2e4;
/** From there on, an estimate that falls by more than this in a round may have fallen by chance. */
const MOST_FALL = 10;

/** What the estimate is to meet. */
export interface Goal {
  readonly outputs: readonly Output[];
  readonly tolerance: number;
  /** The relative error with which the problem can be read at all. */
  readonly rounding: number;
}

/** Walls are placed, and data are read, at rounded coordinates. Far from the origin those hold fewer digits of the shapes. */
export function roundingOf({ layout }: Problem): number {
  const { min, max } = layout.bounds;
  const reach = Math.max(...[...min, ...max].map(Math.abs));
  return Math.max(ROUNDING, (Number.EPSILON * reach) / (2 * diameterOf(layout.bounds)));
}

/** An approximation with what each output measures of it. */
export interface Measured {
  readonly approximation: Approximation;
  readonly byOutput: readonly (readonly Measure[])[];
  /** All of them, or the field on the boundary if no output has any. */
  readonly measures: readonly Measure[];
}

/** Relative errors of the output that fares worst. */
export interface Estimate {
  readonly total: number;
  readonly resolution: number;
  readonly solver: number;
  readonly output: string;
  /** `total` before it is taken relative to an output, which may itself be mostly error. It shows progress. */
  readonly absolute: number;
}

async function measureField(
  field: Field,
  outputs: readonly Output[],
  context: Context,
): Promise<Omit<Measured, 'approximation'>> {
  const byOutput: Measure[][] = [];
  for (const output of outputs) byOutput.push(await output.measure(field, context));
  const measures = byOutput.flat().filter(({ values }) => values.re.length > 0);
  if (measures.length === 0) {
    measures.push({ name: 'the field on the boundary', values: await field.probe(context), unit: 1 });
  }
  return { byOutput, measures };
}

export async function measure(
  approximation: Approximation,
  outputs: readonly Output[],
  context: Context,
): Promise<Measured> {
  return { approximation, ...(await measureField(approximation.field, outputs, context)) };
}

/** Estimates the error of `answer` from its distance to `other`, and from what its own linear solver left. */
export async function estimateError(
  answer: Measured,
  other: Measured,
  { outputs, tolerance, rounding }: Goal,
  context: Context,
): Promise<Estimate> {
  const { field, solverError, floor = 0, doubt = 0, transparent, confirms } = answer.approximation;
  const leverage = answer.approximation.leverage ?? other.approximation.leverage ?? 1;
  const leftover = solverError && (await measureField(solverError, outputs, context)).measures;
  let onBoundary: number | undefined;
  let worst: Estimate | undefined;
  for (const [index, { name, values, size, unit, floor: least = 0 }] of answer.measures.entries()) {
    const change = leverage * largest(addScaled(values, -1, other.measures[index].values));
    const unsolved = leftover ? largest(leftover[index].values) : 0;
    let scale = size ?? largest(values);
    // Probing the boundary has a cost, and can only help an output that misses.
    if (change + unsolved > tolerance * scale) {
      onBoundary ??= largest(await field.probe(context));
      if (transparent || onBoundary < NEGLIGIBLE_FIELD * field.incidentSize) {
        scale = Math.max(scale, field.incidentSize * unit);
        context.warn(ZERO_FIELD);
      } else if (scale < NEGLIGIBLE_OUTPUT * onBoundary * unit) scale = onBoundary * unit;
    }
    const relative = (error: number): number => (error === 0 ? 0 : error / Math.max(scale, error));
    const noise = confirms ? Math.min(relative(change), NOISE * rounding) : 0;
    const [resolution, solver] = [Math.max(relative(change) + noise, doubt), relative(unsolved) + floor];
    const total = Math.max(resolution + solver, rounding, least);
    if (!Number.isFinite(total)) throw new Error(`The method gave a value that is not finite for ${name}.`);
    if (!worst || total > worst.total)
      worst = { total, resolution, solver, output: name, absolute: (change + unsolved) / unit };
  }
  return worst!;
}

/** The estimate, as far as it can be believed after the one before. */
export function tempered(estimate: Estimate, before: Estimate | undefined, { rounding }: Goal): Estimate {
  if (!before || before.total > NOISE * rounding) return estimate;
  return { ...estimate, total: Math.max(estimate.total, before.total / MOST_FALL) };
}
