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

/** Enough right-hand sides for a solver to choose the preconditioner that it would for any number. */
const MOST_VECTORS = 200;
/** Two resolutions are kept, and fields are evaluated beside them. */
const MOST_KEPT_BYTES = 0.4 * MOST_BYTES;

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

/** Whether its operator and solver can be kept for further right-hand sides. */
export function canKeep({ bytes }: Cost, { reduction }: Workload['system']): boolean {
  return bytes <= MOST_KEPT_BYTES && !reduction;
}

/** Those that fit in memory, the fastest first: for all the right-hand sides, if any can be kept that long. */
export function rankEngines(
  problem: Pick<Problem, 'method' | 'rightHandSides'>,
  catalogue: Catalogue,
  work: Workload,
  objections: Objection[],
): Engine[] {
  const { rightHandSides = 1 } = problem;
  const forAll = rightHandSides > 1 ? rank(problem, catalogue, { ...work, rightHandSides }, []) : [];
  const kept = forAll.filter((engine) => canKeep(engine, work.system));
  return kept.length > 0 ? kept : rank(problem, catalogue, work, objections);
}

function rank(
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
      const assess = (rightHandSides: number): ReturnType<Solver['assess']> =>
        solver.create(catalogue).assess({ ...operator.system, rightHandSides });
      const approach = assess(operator.system.rightHandSides);
      if (isRefusal(approach)) {
        object(approach.refused);
        continue;
      }
      const lacking = approach.needs.find((need) => !operator.system.offers.includes(need));
      // Right-hand sides come one at a time, so their vectors are never all in memory.
      const vectors = operator.system.rightHandSides > MOST_VECTORS ? assess(MOST_VECTORS) : approach;
      const { bytes } = isRefusal(vectors) ? approach : vectors;
      const size = { unknowns: sizesOf(work).size, bytes: operator.bytes + bytes };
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
