// A sum to a tolerance: fast, then checked at a sample of targets by direct sums, and repeated if it falls short.
import {
  type CommandOutcome,
  type Context,
  type Dimension,
  gatherPoints,
  InputError,
  isRefusal,
  type Json,
  largest,
  type Points,
  type Samples,
  scaled,
  type Strengths,
  type SumRequest,
  type Values,
} from '@huygens/core';
import { gradientOf } from '@huygens/core/internal';
import { denseEvaluator } from '../dense.ts';
import { fastEvaluator, LEAST_TOLERANCE } from '../fast.ts';
import type { Parameters } from '../synthesis/formula.ts';
import type { SumKeys } from './command.ts';
import { kernelFor } from './kernel.ts';
import { readSources, readTargets } from './points.ts';

const SAMPLE = 100;
/** The sample may miss the worst target, so a sum is repeated unless its error is this much below the tolerance. */
const MARGIN = 4;
const MOST_ATTEMPTS = 3;
const TABLE = 'sum.csv';
const AXES = ['x', 'y', 'z'];

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Targets spread through the list, and the outermost ones, which lie in the corners of their boxes. */
function sampleOf({ count, position }: Points): number[] {
  const spread = Array.from({ length: Math.min(count, SAMPLE) }, (_, index) =>
    count <= SAMPLE ? index : Math.floor(count * ((index * Math.SQRT2) % 1)),
  );
  const outermost = position.flatMap((axis) =>
    [1, -1].map((sign) => axis.reduce((best, x, at) => (sign * x > sign * axis[best] ? at : best), 0)),
  );
  return [...new Set([...spread, ...outermost])];
}

function columnsOf({ value, gradient = [] }: Samples): Values[] {
  return [value, ...gradient];
}

function checkFinite(sums: Samples, { position }: Points): void {
  for (const part of columnsOf(sums).flatMap(({ re, im }) => (im ? [re, im] : [re]))) {
    const at = part.findIndex((x) => !Number.isFinite(x));
    if (at < 0) continue;
    throw new InputError(`The sum has no finite value at the target (${position.map((x) => x[at]).join(', ')}).`, {
      key: ['kernel'],
      mend: 'The kernel must be finite wherever a target lies from a source. For a complex root or logarithm, add 0i to its argument.',
    });
  }
}

/** Of the values or of the gradients, whichever is worse, relative to the largest of its kind. */
function errorOf(sums: Samples, exact: Samples, sample: readonly number[]): number {
  const [ours, theirs] = [columnsOf(sums), columnsOf(exact)];
  const differences = ours.map(({ re, im }, column) => {
    const other = theirs[column];
    return Math.max(...sample.map((at, row) => Math.hypot(re[at] - other.re[row], im ? im[at] - other.im![row] : 0)));
  });
  const relative = (first: number, end?: number): number => {
    const size = Math.max(0, ...[...ours.slice(first, end), ...theirs.slice(first, end)].map(largest));
    return size && Math.max(...differences.slice(first, end)) / size;
  };
  return Math.max(relative(0, 1), relative(1));
}

function* tableOf({ count, position }: Points, sums: Samples): Generator<string> {
  const columns = position.map((axis, index): [string, Float64Array] => [AXES[index], axis]);
  columnsOf(sums).forEach(({ re, im }, index) => {
    const name = index === 0 ? 'value' : `gradient_${AXES[index - 1]}`;
    if (im) columns.push([`${name}_re`, re], [`${name}_im`, im]);
    else columns.push([name, re]);
  });
  yield `${columns.map(([name]) => name).join()}\n`;
  for (let at = 0; at < count; at++) yield `${columns.map(([, numbers]) => numbers[at]).join()}\n`;
}

function rowsOf({ count, position }: Points, { value, gradient }: Samples): Json[] {
  const numberAt = ({ re, im }: Values, at: number): Json => (im ? { re: re[at], im: im[at] } : re[at]);
  return Array.from({ length: count }, (_, at) => ({
    at: position.map((axis) => axis[at]),
    value: numberAt(value, at),
    ...(gradient && { gradient: gradient.map((component) => numberAt(component, at)) }),
  }));
}

async function sumOnce(request: SumRequest, strengths: Strengths, fast: boolean, context: Context): Promise<Samples> {
  const { value, gradient } = await context.workspace.scoped(async (workspace) => {
    const summation = await (fast ? fastEvaluator() : denseEvaluator).plan(request, { ...context, workspace });
    return (await summation.apply([strengths]))[0];
  });
  const sums = { value, gradient: gradient && gradientOf(request.kernel.tensor, gradient) };
  checkFinite(sums, request.targets);
  return sums;
}

function isFastQuicker({ kernel, sources, targets, tolerance }: SumRequest): boolean {
  const size = { kernel, sources: sources.count, targets: targets.count, diameter: 0, tolerance };
  const [fast, direct] = [fastEvaluator(), denseEvaluator].map((evaluator) => {
    const cost = evaluator.assess(size);
    return isRefusal(cost) ? Infinity : cost.seconds + cost.applySeconds;
  });
  return fast < direct;
}

export async function runSum(keys: SumKeys, parameters: Parameters, context: Context): Promise<CommandOutcome> {
  const { gradient, tolerance } = keys;
  const given = readSources(keys.sources, context);
  const dimension = given.sources.position.length as Dimension;
  const { kernel, factor } = await kernelFor(keys.kernel, dimension, parameters);
  const [charge, dipole] = [given.strengths.charge, given.strengths.dipole].map(
    (values) => values && scaled(factor, values),
  );
  // A kernel with a tensor A differentiates along A n, and a file's dipoles lie along n itself.
  const normal =
    given.sources.normal &&
    gradientOf(
      kernel.tensor,
      given.sources.normal.map((re) => ({ re })),
    ).map(({ re }) => re);
  const sources = { ...given.sources, normal };
  const targets = keys.targets ? readTargets(keys.targets, dimension, context) : sources;
  const request = { kernel, sources, targets, charges: Boolean(charge), dipoles: Boolean(dipole), gradient, tolerance };

  const sample = sampleOf(targets);
  const exact = await sumOnce(
    { ...request, targets: gatherPoints(targets, sample) },
    { charge, dipole },
    false,
    context,
  );
  const fast = isFastQuicker(request);
  let [asked, attempts] = [tolerance, 0];
  let sums: Samples;
  let error: number;
  for (;;) {
    sums = await sumOnce({ ...request, tolerance: asked }, { charge, dipole }, fast, context);
    error = errorOf(sums, exact, sample);
    if (MARGIN * error <= tolerance || !fast || asked === LEAST_TOLERANCE || ++attempts === MOST_ATTEMPTS) break;
    asked = Math.max(LEAST_TOLERANCE, (asked * tolerance) / (MARGIN ** 2 * error));
  }

  const converged = error <= tolerance;
  if (!converged) context.warn('The tolerance is not met. Where terms cancel, rounding may be larger than it allows.');
  const evaluator = fast ? { type: 'fmm', tolerance: asked } : { type: 'dense' };
  const checked = { errorEstimate: error, checked: sample.length, sources: sources.count };
  return {
    result: { converged, ...checked, method: { evaluator }, points: rowsOf(targets, sums) },
    summary: [
      `Summed ${kernel.name} from ${counted(sources.count, 'source')} at ${counted(targets.count, 'target')} in ${dimension}D.`,
      `Against direct sums at ${counted(sample.length, 'target')} the error is ${error.toExponential(1)}; the tolerance is ${tolerance.toExponential()}.`,
    ],
    files: new Map([[TABLE, tableOf(targets, sums)]]),
    printed: TABLE,
  };
}
