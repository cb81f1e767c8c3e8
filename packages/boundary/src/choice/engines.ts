import {
  type Approach,
  candidates,
  type Catalogue,
  type Choice,
  type Cost,
  type Evaluator,
  evaluators,
  isRefusal,
  type PreparedSolver,
  type Problem,
  type Solver,
  solvers,
} from '@huygens/core';
import { WORKSPACE_BYTES } from '@huygens/numerics';
import { forecastOperator, sizesOf, type Workload } from './forecast.ts';

/** Leaves room for vectors, scratch and the gaps between arrays. */
const MOST_BYTES = 0.92 * WORKSPACE_BYTES;

/** An evaluator and a solver that can work together. */
export interface Engine extends Cost {
  readonly evaluator: { readonly choice: Choice<Evaluator>; readonly made: Evaluator };
  readonly solver: Choice<Solver, Catalogue>;
  readonly approach: Approach<PreparedSolver>;
}

/** Why one choice was passed over. */
export interface Objection {
  readonly slot: string;
  readonly type: string;
  readonly reason: string;
  /** If it is only too big: the unknowns, and the memory that they need. */
  readonly size?: { readonly unknowns: number; readonly bytes: number };
}

export function describeSize({ unknowns, bytes }: NonNullable<Objection['size']>): string {
  const gigabytes = (count: number): string => `${Number((count / 2 ** 30).toPrecision(2)).toLocaleString('en')} GB`;
  return `${unknowns.toLocaleString('en')} unknowns need about ${gigabytes(bytes)} of memory, and a solve can use ${gigabytes(MOST_BYTES)}`;
}

export function smallest(objections: readonly Objection[]): Objection['size'] {
  return objections.flatMap(({ size }) => size ?? []).sort((a, b) => a.bytes - b.bytes)[0];
}

/** Those that fit in memory, the fastest first. */
export function rankEngines(
  problem: Pick<Problem, 'method'>,
  catalogue: Catalogue,
  work: Workload,
  objections: Objection[],
): Engine[] {
  const engines: Engine[] = [];
  for (const choice of candidates(problem, catalogue, evaluators)) {
    const made = choice.create();
    const operator = forecastOperator(work, made);
    if (isRefusal(operator)) {
      objections.push({ slot: evaluators.name, type: choice.type, reason: operator.refused });
      continue;
    }
    for (const solver of candidates(problem, catalogue, solvers)) {
      const object = (reason: string, size?: Objection['size']): number =>
        objections.push({ slot: solvers.name, type: solver.type, reason, size });
      const approach = solver.create(catalogue).assess(operator.system);
      if (isRefusal(approach)) {
        object(approach.refused);
        continue;
      }
      const lacking = approach.needs.find((need) => !operator.system.offers.includes(need));
      const size = { unknowns: sizesOf(work).size, bytes: operator.bytes + approach.bytes };
      if (lacking) object(`it needs the ${lacking}, which the evaluator ${choice.type} does not give`);
      else if (size.bytes > MOST_BYTES) object(describeSize(size), size);
      else
        engines.push({
          evaluator: { choice, made },
          solver,
          approach,
          seconds: operator.seconds + approach.seconds,
          bytes: size.bytes,
        });
    }
  }
  return engines.sort((a, b) => a.seconds - b.seconds);
}
