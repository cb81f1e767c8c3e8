import {
  type Catalogue,
  type Choice,
  type Cost,
  type Evaluator,
  evaluators,
  isRefusal,
  type Problem,
} from '@huygens/core';
import { candidates, MOST_BYTES, type Objection, type RankedSolver, rankSolvers } from '@huygens/core/internal';
import { forecastOperator, type Workload } from './forecast.ts';

/** Two resolutions are kept, and fields are evaluated beside them. */
const MOST_KEPT_BYTES = 0.4 * MOST_BYTES;

/** An evaluator and a solver that can work together. */
export interface Engine extends RankedSolver {
  readonly evaluator: { readonly choice: Choice<Evaluator>; readonly made: Evaluator };
}

export function smallest(objections: readonly Objection[]): Objection['size'] {
  return objections.flatMap(({ size }) => size ?? []).sort((a, b) => a.bytes - b.bytes)[0];
}

/** Whether its operator and solver can be kept for further right-hand sides. */
export function canKeep({ bytes }: Cost, { reduction }: Pick<Workload['system'], 'reduction'> = {}): boolean {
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
    const ranked = rankSolvers(problem, catalogue, { ...operator, maker: `the evaluator ${choice.type}` }, objections);
    engines.push(...ranked.map((solver) => ({ ...solver, evaluator: { choice, made } })));
  }
  return engines.sort((a, b) => a.seconds - b.seconds);
}
