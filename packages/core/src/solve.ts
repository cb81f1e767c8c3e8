import type { Result, RunOptions } from './pipeline/result.ts';
import { explaining, type Forecast, planProblem, runProblem } from './pipeline/run.ts';
import { snapshot } from './problem/identity.ts';
import type { ProblemSource, ReadOptions } from './problem/read-problem.ts';
import { type Posed, Reader } from './problem/reader.ts';
import { refusal } from './problem/refusals.ts';
import { hasSweep, readSweep } from './sweep/read-sweep.ts';
import { planSweep, runSweep, type SweepResult, type SweepRunOptions } from './sweep/run-sweep.ts';

export type SolveOptions = ReadOptions & RunOptions;
export type SweepOptions = ReadOptions & SweepRunOptions;

export async function readSingle(reader: Reader): Promise<Posed> {
  if (!hasSweep(reader)) return reader.read();
  const mend = 'Call sweep for all of its points, or remove it with the override sweep=null.';
  throw reader.locate(refusal(['sweep'], 'The problem has a sweep, and so no single result.', mend));
}

/** Solves a problem to its tolerance. It throws an InputError if the problem is refused. */
export async function solve(source: ProblemSource, options: SolveOptions = {}): Promise<Result> {
  options.signal?.throwIfAborted();
  const posed = await readSingle(await Reader.open(source, options));
  return explaining(posed, options.signal, () => runProblem(posed.problem, posed.registry, options));
}

/** Solves a problem at each value of its `sweep`. A point that fails is recorded with its error, and the others go on. */
export async function sweep(source: ProblemSource, options: SweepOptions = {}): Promise<SweepResult> {
  options.signal?.throwIfAborted();
  return runSweep(await readSweep(await Reader.open(snapshot(source), options)), options);
}

/** Checks a problem or a sweep, and returns the method that would run, with its size and a forecast of its cost. */
export async function check(source: ProblemSource, options: SolveOptions = {}): Promise<Forecast> {
  options.signal?.throwIfAborted();
  const reader = await Reader.open(source, options);
  if (hasSweep(reader)) return planSweep(await readSweep(reader), options);
  const posed = await reader.read();
  return explaining(posed, options.signal, () => planProblem(posed.problem, posed.registry, options));
}
