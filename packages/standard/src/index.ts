import * as core from '@huygens/core';
import type {
  CommandOptions,
  CommandReport,
  CommandSource,
  Forecast,
  ProblemSource,
  Result,
  Solution,
  SolutionOptions,
  SolveOptions,
  SweepOptions,
  SweepResult,
} from '@huygens/core';
import { standardPlugins } from './plugins.ts';

export { standardPlugins };

/** Solves a problem, with the standard plugins unless `plugins` gives another list. */
export function solve(source: ProblemSource, options: SolveOptions = {}): Promise<Result> {
  return core.solve(source, { ...options, plugins: options.plugins ?? standardPlugins });
}

/** Solves a problem, and keeps it for further outputs and right-hand sides until it is disposed of. */
export function openSolution(source: ProblemSource, options: SolutionOptions = {}): Promise<Solution> {
  return core.openSolution(source, { ...options, plugins: options.plugins ?? standardPlugins });
}

/** Solves a problem at each value of its `sweep`. */
export function sweep(source: ProblemSource, options: SweepOptions = {}): Promise<SweepResult> {
  return core.sweep(source, { ...options, plugins: options.plugins ?? standardPlugins });
}

/** Validates a problem, and tells the method that would run and its cost. */
export function check(source: ProblemSource, options: SolveOptions = {}): Promise<Forecast> {
  return core.check(source, { ...options, plugins: options.plugins ?? standardPlugins });
}

/** Runs the file of a command, such as `sum`. */
export function runCommand(name: string, source: CommandSource, options: CommandOptions = {}): Promise<CommandReport> {
  return core.runCommand(name, source, { ...options, plugins: options.plugins ?? standardPlugins });
}

/** What `huygens sum --json` prints. */
export async function sum(source: CommandSource, options: CommandOptions = {}): Promise<CommandReport['result']> {
  return (await runCommand('sum', source, options)).result;
}

export type {} from './choices.ts';
