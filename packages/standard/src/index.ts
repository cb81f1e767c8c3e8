import * as core from '@huygens/core';
import type { Forecast, ProblemSource, Result, SolveOptions } from '@huygens/core';
import { standardPlugins } from './plugins.ts';

export { standardPlugins };

/** Solves a problem, with the standard plugins unless `plugins` gives another list. */
export function solve(source: ProblemSource, options: SolveOptions = {}): Promise<Result> {
  return core.solve(source, { ...options, plugins: options.plugins ?? standardPlugins });
}

/** Validates a problem, and tells the method that would run and its cost. */
export function check(source: ProblemSource, options: SolveOptions = {}): Promise<Forecast> {
  return core.check(source, { ...options, plugins: options.plugins ?? standardPlugins });
}

export type {} from './choices.ts';
