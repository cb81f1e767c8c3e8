// The entry `@huygens/core/internal`: helpers that the stock packages share. Any release may change them.
export { candidates } from './candidates.ts';
export { type Inverse, refinedSolver, SINGULAR, sparseSolver } from './direct.ts';
export { describePoint } from './expressions/compile.ts';
export { type Step, type Steps, stepsOf } from './expressions/steps.ts';
export { loadParser } from './expressions/syntax.ts';
export { familyOf, firstOfFamily, strengthsByColumn, summedRows } from './kernels/family.ts';
export { runsOfMatrix } from './kernels/runs.ts';
export { bilinear, fluxOf, gradientOf, type Metric, metricOf, tensorIn } from './kernels/tensor.ts';
export { coefficientsOf, fluxLoad, mediumAtInfinity, sidesOf } from './media.ts';
export { onNodes, perNode, strengthsOf } from './on-walls.ts';
export { planProblem } from './pipeline/run.ts';
export { hullOf, widened } from './points.ts';
export { LIMITS } from './problem/limits.ts';
export { describeSize, fieldEvaluator, MOST_BYTES, type Objection, type RankedSolver, rankSolvers } from './ranking.ts';
export { shareJson } from './ranks.ts';
export { layerAt, layersAround, levelSlack, screeningBeside } from './strata.ts';
export { valueText } from './value-text.ts';
export { gather, joinedValues } from './values.ts';
