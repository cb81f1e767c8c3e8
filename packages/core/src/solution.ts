/// <reference lib="esnext.disposable" preserve="true" />
import type { Result, RunOptions } from './pipeline/result.ts';
import { explaining } from './pipeline/run.ts';
import { Series } from './pipeline/series.ts';
import { snapshot } from './problem/identity.ts';
import type { ProblemInput } from './problem/input.ts';
import { type Overrides, parseOverrides } from './problem/overrides.ts';
import type { ProblemSource } from './problem/read-problem.ts';
import { type Posed, Reader } from './problem/reader.ts';
import { readSingle, type SolveOptions } from './solve.ts';

type CallOptions = Omit<RunOptions, 'threads' | 'transport'>;

export interface SolutionOptions extends SolveOptions {
  /** How many solves are to come, for the automatic choice: many repay a direct solver. 1 if left out. */
  readonly rightHandSides?: number;
}

/** A solved problem that keeps its densities and its factorization. Calls run one after another. */
export interface Solution {
  readonly result: Result;
  /** Other outputs of the same field, with an error estimate of their own. It refines further if they need it. */
  evaluate(outputs: NonNullable<ProblemInput['outputs']>, options?: CallOptions): Promise<Result>;
  /**
   * Solves the original problem with these changes. If they leave the operator as it is, as another incident field or
   * other boundary data do, the factorization is used again, and the result says `reused`.
   */
  solveWith(changes: Overrides, options?: CallOptions): Promise<Result>;
  /** Gives the memory back, once the calls that have been made are over. `result` stays. */
  dispose(): void;
  [Symbol.dispose](): void;
}

/** Solves a problem as `solve` does, and keeps what further outputs and right-hand sides need. */
export async function openSolution(source: ProblemSource, options: SolutionOptions = {}): Promise<Solution> {
  const { signal, threads, transport, rightHandSides = 1 } = options;
  if (!Number.isInteger(rightHandSides) || rightHandSides < 1) {
    throw new RangeError(`rightHandSides must be a whole number of at least 1, not ${rightHandSides}.`);
  }
  signal?.throwIfAborted();
  const reader = await Reader.open(snapshot(source), { ...options, overrides: snapshot(options.overrides) });
  const first = await readSingle(reader);
  const series = new Series(first, rightHandSides, { threads, transport });
  try {
    const { result, reevaluate } = await explaining(first, signal, () => series.hold(first, options));
    return solutionOf(result, { reader, series, reevaluate });
  } catch (error) {
    series.release();
    throw error;
  }
}

type Run = (posed: Posed, options: RunOptions) => Promise<Result>;
type Kept = { readonly reader: Reader; readonly series: Series; readonly reevaluate: Run };

function solutionOf(result: Result, kept: Kept | undefined): Solution {
  let queue: Promise<unknown> = Promise.resolve();
  let waiting = 0;
  const call = async (changes: Overrides, options: CallOptions, pick: (kept: Kept) => Run): Promise<Result> => {
    const [own, given] = [kept, snapshot(changes)];
    if (!own) throw new Error('This solution has been disposed of.');
    const answer = queue.then(async () => {
      options.signal?.throwIfAborted();
      const posed = await readSingle(own.reader.with(await parseOverrides(given)));
      return explaining(posed, options.signal, () => pick(own)(posed, options));
    });
    queue = answer.then(
      () => undefined,
      () => undefined,
    );
    waiting++;
    try {
      return await answer;
    } finally {
      if (--waiting === 0 && !kept) own.series.release();
    }
  };
  const dispose = (): void => {
    if (waiting === 0) kept?.series.release();
    kept = undefined;
  };
  return {
    result,
    evaluate: (outputs, options = {}) => call({ outputs }, options, ({ reevaluate }) => reevaluate),
    solveWith: (changes, options = {}) => call(changes, options, ({ series }) => series.solve.bind(series)),
    dispose,
    [Symbol.dispose]: dispose,
  };
}
