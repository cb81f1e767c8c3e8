// Problems, and solving them.
export { InputError, type InputErrorDetails, isInputError, type KeyPath } from './errors.ts';
export type { CurveFunction, DataFunction } from './expressions/callbacks.ts';
export type { Progress, Result, RunOptions } from './pipeline/result.ts';
export { type Forecast, runProblem } from './pipeline/run.ts';
export type {
  BodyInput,
  ChoiceInput,
  ComplexInput,
  CurveInput,
  DataInput,
  DomainInput,
  KnownChoices,
  ProblemInput,
  RealInput,
  SampledInput,
  SweepInput,
  VectorInput,
} from './problem/input.ts';
export type { Overrides } from './problem/overrides.ts';
export {
  type ProblemFile,
  type ProblemSource,
  readChoice,
  type ReadOptions,
  readProblem,
  type ReadProblem,
} from './problem/read-problem.ts';
export type { Host } from './problem/scope.ts';
export {
  type ChoiceDescription,
  describeRegistry,
  type OptionDescription,
  type SlotDescription,
} from './registry/describe.ts';
export { PluginError } from './registry/faults.ts';
export { jsonSchema } from './registry/json-schema.ts';
export { createRegistry, type Registry } from './registry/registry.ts';
export { type CommandOptions, type CommandReport, type CommandSource, runCommand } from './run-command.ts';
export { openSolution, type Solution, type SolutionOptions } from './solution.ts';
export { check, solve, type SolveOptions, sweep, type SweepOptions } from './solve.ts';
export type { Sweep } from './sweep/read-sweep.ts';
export type { SweepPoint, SweepResult } from './sweep/run-sweep.ts';
export type { SweepValue } from './sweep/values.ts';

// What a plugin is written with.
export { z } from 'zod';
export type { Jet, KernelFormulas } from './kernels/formulas.ts';
export { pointwiseKernel } from './kernels/pointwise.ts';
export { quietContext } from './pipeline/context.ts';
export { boundsOf, diameterOf, gatherPoints, pointsFrom, slicePoints } from './points.ts';
export { parseTable } from './problem/table.ts';
export { formatKey, nearest } from './problem/wording.ts';
export type { Bivariate, Fields, Parametric, Range, SourceFile, Table } from './registry/fields.ts';
export {
  API_VERSION,
  type Catalogue,
  type Choice,
  type Contribution,
  definePlugin,
  defineSlot,
  type Plugin,
  type Provider,
  type Slot,
} from './registry/slot.ts';
export {
  commands,
  conditions,
  discretizations,
  equations,
  evaluators,
  formulations,
  incidentFields,
  layouts,
  localSolvers,
  materials,
  outputs,
  type OutputSetting,
  preconditioners,
  quadratures,
  shapes,
  solvers,
} from './slots.ts';
export {
  addScaled,
  along,
  constantData,
  constantValues,
  deinterleave,
  gatherValues,
  interleave,
  largest,
  scaled,
  sliceValues,
  zeroValues,
} from './values.ts';

// The contracts.
export type { CellCoefficients, Cells, Cut, Piece, Stretch } from './contracts/cells.ts';
export type { Command, CommandOutcome, CommandSetting, Files, Folder } from './contracts/command.ts';
export { type Context, type Cost, isRefusal, type Json, type Refusal, type Settings } from './contracts/context.ts';
export type {
  Approximation,
  Discretization,
  Field,
  Guess,
  Load,
  MethodRecord,
  Plan,
  Priority,
  Refinement,
  Shortfall,
} from './contracts/discretization.ts';
export type { Evaluator, Strengths, Summation, SumRequest, SumResult, SumSize } from './contracts/evaluator.ts';
export {
  type BoxLists,
  type ExpansionCost,
  type ExpansionJob,
  type Expansions,
  type FittedExpansions,
  GROUP_SIZE,
  type InteractionLists,
  type Passes,
  type SeparationRules,
  type SumLayout,
  type SumVectors,
} from './contracts/expansions.ts';
export type {
  BoundarySystem,
  Constant,
  Density,
  Formulation,
  LayerPotential,
  Multiplier,
  PerWall,
  Representation,
  Scaling,
  Trace,
  WallFunction,
} from './contracts/formulation.ts';
export type {
  Arrangement,
  Curve,
  Edge,
  EdgeEnd,
  EdgeSamples,
  Face,
  Layout,
  LayoutBuilder,
  Loop,
  OtherShape,
  PlanarShape,
  Point2,
  Primitive,
  Tube,
  Region,
  Shape,
  Side,
  Vertex,
  Wall,
} from './contracts/geometry.ts';
export {
  type Centres,
  type CurveBehaviour,
  type Interactions,
  type Kernel,
  type KernelFamily,
  type Layer,
  type LayeredEntries,
  RUN,
  type Singularity,
  type Sources,
  type Targets,
  type Tensor,
} from './contracts/kernel.ts';
export type { Layers, Stack, Stratum } from './contracts/layers.ts';
export { type CellShape, type Facets, type Mesh, TRUNCATION } from './contracts/mesh.ts';
export type { Measure, Output } from './contracts/output.ts';
export {
  type Companion,
  type Condition,
  type ConditionSetting,
  type Data,
  describePart,
  type ElasticForm,
  type ElectromagneticMedium,
  type Equation,
  type IncidentField,
  type Part,
  type ScalarForm,
} from './contracts/physics.ts';
export type { Axes, Bounds, Dimension, Points, Samples, Values } from './contracts/points.ts';
export type { Problem } from './contracts/problem.ts';
export type {
  BoundaryMesh,
  BoundaryRule,
  Corner,
  FieldRequest,
  KnownPotential,
  NearEntries,
  Nodes,
  Quadrature,
  QuadraturePlan,
  QuadratureRequest,
  Refined,
  Resolution,
  SmoothRule,
} from './contracts/quadrature.ts';
export type { ReducedSystem, Reduction, ReductionForecast } from './contracts/reduction.ts';
export type {
  Approach,
  ApproximateInverse,
  Capability,
  Entries,
  EntriesForecast,
  LinearOperator,
  LinearSolution,
  LocalFactors,
  LocalSolve,
  LocalSolver,
  LocalSystem,
  Preconditioner,
  PreconditionerApproach,
  Preconditioning,
  PreparedSolver,
  Proxies,
  Recast,
  Solver,
  SolverDetails,
  Symmetry,
  SystemForecast,
  VolumeForecast,
} from './contracts/solver.ts';
export type {
  Corrections,
  SurfaceDensity,
  SurfaceGuide,
  SurfaceNodes,
  SurfaceRequest,
  SurfaceRule,
  SurfaceSystem,
  SurfaceTerm,
  SurfaceTrace,
} from './contracts/surface-rule.ts';
export type { LayerCorrections, LayersRequest, RegionLayers, VectorForm } from './contracts/surface-vector.ts';
export type { Patch, PatchSamples } from './contracts/surface.ts';
export type { Message, Transport } from './contracts/transport.ts';
