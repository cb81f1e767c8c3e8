// The conformance kit. It needs no test runner: each check returns what it found, and `assertConforms` throws.
export { checkEvaluator, type EvaluatorTrial } from './evaluator.ts';
export { assertConforms, failuresOf, type Finding, type Findings } from './findings.ts';
export { checkKernel, type KernelTrial } from './kernel.ts';
export { defectOf, type LayerOperators, type QuadratureTrial, withLayerOperators } from './layer-operators.ts';
export { checkAgainst, type MethodTrial } from './method.ts';
export { checkOrder, checkQuadrature } from './quadrature.ts';
export { checkSolver, type SolverTrial } from './solver.ts';
