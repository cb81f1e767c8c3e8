import {
  candidates,
  type Catalogue,
  diameterOf,
  evaluators,
  type FieldRequest,
  isRefusal,
  type Problem,
} from '@huygens/core';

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
