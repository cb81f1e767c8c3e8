import type { Transport } from '../contracts/transport.ts';
import { InputError, isInputError } from '../errors.ts';
import { pacer } from '../pipeline/context.ts';
import type { Result, RunOptions } from '../pipeline/result.ts';
import { explaining, type Forecast, planProblem, runProblem } from '../pipeline/run.ts';
import { Series } from '../pipeline/series.ts';
import { checkResultVersion } from '../pipeline/stored.ts';
import { sameIdentity } from '../problem/identity.ts';
import { LIMITS } from '../problem/limits.ts';
import { formatKey, messageOf } from '../problem/wording.ts';
import { fromFirstRank, shareJson } from '../ranks.ts';
import { type PosedSweep, spread } from './read-sweep.ts';
import type { SweepValue } from './values.ts';

/** How many points `check` reads, and for how many it also chooses a method. */
const CHECKED = { read: 500, planned: 9 };

/** A point has its result, or else the error that it ended with. */
export type SweepPoint = {
  readonly index: number;
  readonly value: SweepValue;
  readonly result?: Result;
  readonly error?: {
    /** `InputError` if the point is refused. */
    readonly name: string;
    readonly message: string;
    readonly mend?: string;
    readonly key?: string;
    readonly file?: string;
    readonly line?: number;
  };
};

export type SweepResult = {
  readonly version: 1;
  /** Whether every point is there, and has converged. */
  readonly converged: boolean;
  /** The largest of any point; null if one has none. */
  readonly errorEstimate: number | null;
  readonly parameter: string;
  /** In the order of the values. */
  readonly sweep: readonly SweepPoint[];
  readonly seconds: { readonly total: number };
};

export interface SweepRunOptions extends Omit<RunOptions, 'illustrate'> {
  /** Called as soon as a point is finished, and awaited. */
  readonly onPoint?: (point: SweepPoint) => unknown;
  /** Points of an earlier run of the same problem. They are found by value, and those with a result are not solved again. Among ranks, the first one's count. */
  readonly finished?: readonly SweepPoint[];
  /** Asked just before each point is solved. By it threads or machines share a sweep: a point that is not claimed is left out. */
  readonly claim?: (index: number) => boolean;
}

function recordOf(error: unknown): SweepPoint['error'] {
  if (!isInputError(error)) return { name: error instanceof Error ? error.name : 'Error', message: messageOf(error) };
  const { name, message, mend, key, file, line } = error;
  const place = { key: key && formatKey(key), file, line };
  return { name, message, mend, ...Object.fromEntries(Object.entries(place).filter(([, part]) => part)) };
}

function numbersIn(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 1;
  return Object.values(value).reduce<number>((sum, part) => sum + numbersIn(part), 0);
}

function checkSize(result: Result, points: number): void {
  const each = numbersIn(result);
  if (each * points <= LIMITS.sweepNumbers) return;
  throw new InputError(
    `The sweep would give ${each} numbers at each of ${points} points; the limit is ${LIMITS.sweepNumbers} in all.`,
    { key: ['outputs'], mend: 'Ask for a smaller grid or fewer points, or split the sweep between runs.' },
  );
}

/** Whether it is worth keeping a factorization. Each point is still compared with it before it is used. */
async function sharesOperator({ values, sample, read }: PosedSweep): Promise<boolean> {
  const others = await Promise.allSettled(spread(values.length, 3).map(read));
  const accepted = others.flatMap((other) => (other.status === 'fulfilled' ? [other.value] : []));
  const identity = sample.identity();
  return accepted.length > 1 && accepted.every((other) => sameIdentity(identity, other.identity()));
}

type SolveAt = (index: number) => Promise<Pick<SweepPoint, 'result' | 'error'>>;

/** The ranks take one open point each, and then share them. Neighbouring points cost much the same, so little waits. */
function inRounds(transport: Transport, open: readonly number[], solveAt: SolveAt): SolveAt {
  const outcomes = new Map<number, Awaited<ReturnType<SolveAt>>>();
  let next = 0;
  return async (index) => {
    while (!outcomes.has(index)) {
      const round = open.slice(next, (next += transport.size));
      const all = await shareJson(transport, transport.rank < round.length ? await solveAt(round[transport.rank]) : {});
      round.forEach((point, rank) => outcomes.set(point, all[rank]));
    }
    return outcomes.get(index)!;
  };
}

export async function runSweep(sweep: PosedSweep, options: SweepRunOptions): Promise<SweepResult> {
  const started = performance.now();
  const { parameter, values, sample } = sweep;
  const { signal, transport, threads = transport?.threads, finished: given = [], claim, onPoint } = options;
  const finished = transport ? await fromFirstRank(transport, () => given) : given;
  const known = new Map(finished.flatMap(({ value, result }) => (result ? [[JSON.stringify(value), result]] : [])));
  known.forEach(checkResultVersion);
  const earlier = values.map((value) => known.get(JSON.stringify(value)));
  const open = [...values.keys()].filter((index) => !earlier[index]);
  const each = Math.ceil(open.length / (transport?.size ?? 1));
  const series = each > 1 && (await sharesOperator(sweep)) ? new Series(sample, each, { threads }) : undefined;
  const solveHere: SolveAt = async (index) => {
    const stage = `point ${index + 1} of ${values.length}`;
    const onProgress = (): void => options.onProgress?.({ stage, fraction: index / values.length });
    const run = { signal, threads, onProgress };
    try {
      const posed = await sweep.read(index);
      const work = (): Promise<Result> => series?.solve(posed, run) ?? runProblem(posed.problem, posed.registry, run);
      return { result: await explaining(posed, signal, work) };
    } catch (error) {
      signal?.throwIfAborted();
      return { error: recordOf(error) };
    }
  };

  const solveAt = transport ? inRounds(transport, open, solveHere) : solveHere;

  const points: SweepPoint[] = [];
  const pauseIfDue = pacer();
  let sized = false;
  try {
    for (const [index, value] of values.entries()) {
      signal?.throwIfAborted();
      if (!earlier[index] && claim && !claim(index)) continue;
      const point = { index, value, ...(earlier[index] ? { result: earlier[index] } : await solveAt(index)) };
      points.push(point);
      if (!earlier[index]) {
        await onPoint?.(point);
        // Quick points never pause by themselves, and timers and signals must still get their turn.
        await pauseIfDue();
      }
      if (point.result && !sized) checkSize(point.result, values.length);
      sized ||= point.result !== undefined;
    }
  } catch (error) {
    throw sample.locate(error);
  } finally {
    series?.release();
  }
  const estimates = points.map(({ result }) => result?.errorEstimate ?? Infinity);
  const worst = estimates.reduce((most, estimate) => Math.max(most, estimate), 0);
  const complete = points.length === values.length;
  return {
    version: 1,
    converged: complete && points.every(({ result }) => result?.converged),
    errorEstimate: complete && worst < Infinity ? worst : null,
    parameter,
    sweep: points,
    seconds: { total: (performance.now() - started) / 1000 },
  };
}

/** The forecast of the dearest of a few points. It throws for the first point that is refused. */
export async function planSweep(sweep: PosedSweep, given: RunOptions): Promise<Forecast> {
  // Each point is solved by one rank.
  const options = { ...given, transport: undefined };
  const { parameter, values } = sweep;
  const sharesFactorization = await sharesOperator(sweep);
  const rightHandSides = sharesFactorization ? values.length : undefined;
  const planned = spread(values.length, CHECKED.planned);
  const checked = [...new Set([...spread(values.length, CHECKED.read), ...planned])].sort((a, b) => a - b);
  const forecasts: Forecast[] = [];
  // Reading and planning are done anew at each point, and outweigh a small solve.
  let overhead = Infinity;
  for (const index of checked) {
    options.signal?.throwIfAborted();
    try {
      const started = performance.now();
      const posed = await sweep.read(index);
      if (!planned.includes(index)) continue;
      const plan = (): Promise<Forecast> => planProblem({ ...posed.problem, rightHandSides }, posed.registry, options);
      forecasts.push(await explaining(posed, options.signal, plan));
      overhead = Math.min(overhead, (performance.now() - started) / 1000);
    } catch (error) {
      if (isInputError(error)) error.message = `At ${parameter} = ${JSON.stringify(values[index])}: ${error.message}`;
      throw error;
    }
  }
  const mean = forecasts.reduce((sum, { seconds }) => sum + seconds, 0) / forecasts.length;
  return {
    ...forecasts.reduce((most, other) => (other.bytes > most.bytes ? other : most)),
    seconds: (sharesFactorization ? mean : mean * values.length) + overhead * values.length,
    sweep: { parameter, points: values.length, checked: checked.length, sharesFactorization },
  };
}
