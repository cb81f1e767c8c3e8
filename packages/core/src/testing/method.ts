import type { Values } from '../contracts/points.ts';
import { runProblem } from '../pipeline/run.ts';
import type { ProblemInput } from '../problem/input.ts';
import { readProblem } from '../problem/read-problem.ts';
import type { Plugin } from '../registry/slot.ts';
import { demand, type Finding, relativeError } from './findings.ts';

export interface MethodTrial {
  readonly plugins: readonly Plugin[];
  /** With the `method` that is on trial. */
  readonly problem: ProblemInput;
  /** The method that it is compared with. What is left out is chosen automatically. */
  readonly reference: NonNullable<ProblemInput['method']>;
}

async function solveAndProbe(
  source: ProblemInput,
  plugins: readonly Plugin[],
): Promise<{ converged: boolean; tolerance: number; values: Values }> {
  const { problem, registry } = await readProblem(source, { plugins });
  let values!: Values;
  const { converged } = await runProblem(problem, registry, {
    threads: 1,
    illustrate: async (field, context) => void (values = await field.probe(context)),
  });
  return { converged, tolerance: problem.tolerance, values };
}

/** Solves a whole problem by any method and by a reference. Their fields must agree to twice the tolerance. */
export async function checkAgainst({ plugins, problem, reference }: MethodTrial): Promise<Finding[]> {
  const tried = await solveAndProbe(problem, plugins);
  const expected = await solveAndProbe({ ...problem, method: reference }, plugins);
  return [
    demand('the method converges', tried.converged),
    demand('the reference converges', expected.converged),
    { check: 'the fields agree', error: relativeError(tried.values, expected.values), bound: 2 * tried.tolerance },
  ];
}
