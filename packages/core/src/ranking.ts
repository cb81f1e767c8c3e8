// The automatic choice of a linear solver, and of an evaluator for sums at output points.
import { WORKSPACE_BYTES } from '@huygens/numerics';
import { candidates } from './candidates.ts';
import { type Cost, isRefusal } from './contracts/context.ts';
import type { Problem } from './contracts/problem.ts';
import type { FieldRequest } from './contracts/quadrature.ts';
import type { Approach, PreparedSolver, Solver, SystemForecast } from './contracts/solver.ts';
import { diameterOf } from './points.ts';
import type { Catalogue, Choice } from './registry/slot.ts';
import { evaluators, solvers } from './slots.ts';

/** What a solve can use. It leaves room for vectors, scratch and the gaps between arrays. */
export const MOST_BYTES = 0.92 * WORKSPACE_BYTES;
/** Enough right-hand sides for a solver to choose the preconditioner that it would for any number. */
const MOST_VECTORS = 200;

/** Why one choice was passed over. */
export interface Objection {
  readonly slot: string;
  readonly type: string;
  readonly reason: string;
  /** If it is only too big: the unknowns, and the memory that they need. */
  readonly size?: { readonly unknowns: number; readonly bytes: number };
}

/** A solver that can run, with the cost of the operator and of itself. */
export interface RankedSolver extends Cost {
  readonly solver: Choice<Solver, Catalogue>;
  readonly approach: Approach<PreparedSolver>;
}

export function describeSize({ unknowns, bytes }: NonNullable<Objection['size']>): string {
  const gigabytes = (count: number): string => `${Number((count / 2 ** 30).toPrecision(2)).toLocaleString('en')} GB`;
  return `${unknowns.toLocaleString('en')} unknowns need about ${gigabytes(bytes)} of memory, and a solve can use ${gigabytes(MOST_BYTES)}`;
}

/** Those that fit in memory, the fastest first. `maker` is what messages call the method that gives the operator. */
export function rankSolvers(
  problem: Pick<Problem, 'method'>,
  catalogue: Catalogue,
  operator: Cost & { readonly system: SystemForecast; readonly maker: string },
  objections: Objection[],
): RankedSolver[] {
  const { system, maker } = operator;
  const ranked: RankedSolver[] = [];
  for (const solver of candidates(problem, catalogue, solvers)) {
    const object = (reason: string, size?: Objection['size']): number =>
      objections.push({ slot: solvers.name, type: solver.type, reason, size });
    const assess = (rightHandSides: number): ReturnType<Solver['assess']> =>
      solver.create(catalogue).assess({ ...system, rightHandSides });
    const approach = assess(system.rightHandSides);
    if (isRefusal(approach)) {
      object(approach.refused);
      continue;
    }
    const lacking = approach.needs.find((need) => !system.offers.includes(need));
    // Right-hand sides come one at a time, so their vectors are never all in memory.
    const vectors = system.rightHandSides > MOST_VECTORS ? assess(MOST_VECTORS) : approach;
    const size = { unknowns: system.size, bytes: operator.bytes + (isRefusal(vectors) ? approach : vectors).bytes };
    if (lacking) object(`it needs the ${lacking}, which ${maker} does not give`);
    else if (size.bytes > MOST_BYTES) object(describeSize(size), size);
    else ranked.push({ solver, approach, seconds: operator.seconds + approach.seconds, bytes: size.bytes });
  }
  return ranked.sort((a, b) => a.seconds - b.seconds);
}

/** For sums at output points: the evaluator that the problem names, or else the fastest for each sum. */
export function fieldEvaluator(problem: Problem, catalogue: Catalogue, tolerance: number): FieldRequest['evaluator'] {
  const diameter = diameterOf(problem.layout.bounds);
  return (kernel, sources, targets) => {
    const ranked = candidates(problem, catalogue, evaluators).flatMap((choice) => {
      const evaluator = choice.create();
      const cost = evaluator.assess({ kernel, sources, targets, diameter, tolerance });
      return isRefusal(cost) ? [] : [{ evaluator, seconds: cost.seconds + cost.applySeconds }];
    });
    if (ranked.length === 0) throw new Error(`No evaluator can sum the kernel ${kernel.name}.`);
    return ranked.reduce((best, other) => (other.seconds < best.seconds ? other : best)).evaluator;
  };
}
