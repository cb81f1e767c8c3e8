// The entry under Node, where a problem can name files and plugins.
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
} from '@huygens/core';
import * as portable from './index.ts';
import { folderOf } from './node-crew.ts';
import { nodeHost, readProblemFile } from './node-host.ts';

export type {} from './choices.ts';
export { launchedRank, onRanks } from '@huygens/native/node';
export { serveSweep } from './node-crew.ts';
export { type NodeSweepOptions, sweep } from './node-sweep.ts';
export { standardPlugins } from './plugins.ts';
export { nodeHost, readProblemFile };

/** Paths are relative to the problem's `file`, and without one to the working folder. */
function withHost<Options extends SolveOptions>(source: ProblemSource, options: Options): Options {
  return { ...options, host: options.host ?? nodeHost(folderOf(source)) };
}

/** Solves a problem, with the standard plugins unless `plugins` gives another list. */
export function solve(source: ProblemSource, options: SolveOptions = {}): Promise<Result> {
  return portable.solve(source, withHost(source, options));
}

/** Solves a problem, and keeps it for further outputs and right-hand sides until it is disposed of. */
export function openSolution(source: ProblemSource, options: SolutionOptions = {}): Promise<Solution> {
  return portable.openSolution(source, withHost(source, options));
}

/** Validates a problem, and tells the method that would run and its cost. */
export function check(source: ProblemSource, options: SolveOptions = {}): Promise<Forecast> {
  return portable.check(source, withHost(source, options));
}

/** Runs the file of a command, such as `sum`. */
export function runCommand(name: string, source: CommandSource, options: CommandOptions = {}): Promise<CommandReport> {
  return portable.runCommand(name, source, withHost(source as ProblemSource, options));
}

/** What `huygens sum --json` prints. */
export function sum(source: CommandSource, options: CommandOptions = {}): Promise<CommandReport['result']> {
  return portable.sum(source, withHost(source as ProblemSource, options));
}

export async function solveFile(file: string, options: SolveOptions = {}): Promise<Result> {
  return solve(readProblemFile(file), options);
}
