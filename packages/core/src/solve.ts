import type { Problem } from './contracts/problem.ts';
import type { Result, RunOptions } from './pipeline/result.ts';
import { planProblem, runProblem } from './pipeline/run.ts';
import { type ProblemSource, type ReadOptions, readProblem } from './problem/read-problem.ts';
import type { Catalogue } from './registry/slot.ts';

export type SolveOptions = ReadOptions & RunOptions;

async function readAndRun<T>(
  source: ProblemSource,
  options: SolveOptions,
  run: (problem: Problem, catalogue: Catalogue, options: RunOptions) => Promise<T>,
): Promise<T> {
  const { signal } = options;
  signal?.throwIfAborted();
  const { problem, registry, locate } = await readProblem(source, options);
  try {
    return await run(problem, registry, options);
  } catch (error) {
    // A caller's own reason for cancelling is not the fault of a plugin that it passed through.
    if (signal?.aborted && error instanceof Error && error.cause === signal.reason) throw signal.reason;
    throw locate(error);
  }
}

/** Solves a problem to its tolerance. It throws an InputError if the problem is refused. */
export function solve(source: ProblemSource, options: SolveOptions = {}): Promise<Result> {
  return readAndRun(source, options, runProblem);
}

/** Checks a problem, and returns the method that would run, with its size and a forecast of its cost. */
export function check(source: ProblemSource, options: SolveOptions = {}): ReturnType<typeof planProblem> {
  return readAndRun(source, options, planProblem);
}
