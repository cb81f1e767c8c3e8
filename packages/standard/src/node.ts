// The entry under Node, where a problem can name files and plugins.
import path from 'node:path';
import type { Forecast, ProblemFile, ProblemSource, Result, SolveOptions } from '@huygens/core';
import * as portable from './index.ts';
import { nodeHost, readProblemFile } from './node-host.ts';

export type {} from './choices.ts';
export { standardPlugins } from './plugins.ts';
export { nodeHost, readProblemFile };

/** Paths are relative to the problem's `file`, and without one to the working folder. */
function withHost(source: ProblemSource, options: SolveOptions): SolveOptions {
  const file = (source as Partial<ProblemFile> | null)?.file;
  return { ...options, host: options.host ?? nodeHost(typeof file === 'string' ? path.dirname(file) : '.') };
}

/** Solves a problem, with the standard plugins unless `plugins` gives another list. */
export function solve(source: ProblemSource, options: SolveOptions = {}): Promise<Result> {
  return portable.solve(source, withHost(source, options));
}

/** Validates a problem, and tells the method that would run and its cost. */
export function check(source: ProblemSource, options: SolveOptions = {}): Promise<Forecast> {
  return portable.check(source, withHost(source, options));
}

export async function solveFile(file: string, options: SolveOptions = {}): Promise<Result> {
  return solve(readProblemFile(file), options);
}
