// Boundary integrals in space: the plan, and its rounds of refinement.
import {
  type Approximation,
  type Catalogue,
  type Context,
  describeSize,
  fieldEvaluator,
  isRefusal,
  type Objection,
  type Plan,
  type Problem,
  type Refinement,
  type Refusal,
  type Shortfall,
  type SurfaceRule,
  type Values,
} from '@huygens/core';
import { type Engine, smallest } from '../choice/engines.ts';
import { findOrExplain, recordOf } from '../choice/methods.ts';
import { dataChecker } from '../data-check.ts';
import { failureOf, type Goal, PreparedSystem, type Solved } from '../solve-system.ts';
import { searchSurfaces, surfaceEngines, type SurfaceMethod } from './choice.ts';
import { tolerancesOf } from './equations.ts';
import { SurfaceField } from './field.ts';
import { type OperatorSetting, surfaceOperator, unknownsOf, Vectors } from './operator.ts';
import { VectorField } from './vector-field.ts';

/** A doubt that is this many times the tolerance, and that refinement leaves at this share, comes from a false solution. */
const GRAVE_DOUBT = 10;
const LASTING_SHARE = 0.7;

interface Found {
  readonly rule: SurfaceRule;
  readonly densities: readonly Values[];
  readonly field: SurfaceField;
  readonly iterations?: number;
  readonly doubt: number;
}

function solve(setting: OperatorSetting, goal: Goal, context: Context): Promise<Solved> {
  return context.workspace.scoped(async (workspace) => {
    const own = { ...context, workspace };
    const operator = await surfaceOperator(setting, own);
    const solver = await setting.engine.approach.prepare(operator, goal.tolerance, own);
    return new PreparedSystem(operator, solver, workspace).solveSubstituted(workspace.copy(goal.data), goal, workspace);
  });
}

class SurfaceRefinement implements Refinement {
  private last?: Found;
  /** What the inner tolerances follow. It falls at each step, so that no two steps share their errors. */
  private aim: number;
  private readonly checkData: ReturnType<typeof dataChecker>;

  constructor(
    private readonly problem: Problem,
    private readonly catalogue: Catalogue,
    private readonly method: SurfaceMethod,
    private readonly context: Context,
  ) {
    this.aim = method.aim;
    this.checkData = dataChecker(method.system);
    for (const remark of method.system.remarks ?? []) context.warn(remark);
  }

  async next(shortfall: Shortfall): Promise<Approximation | Refusal> {
    const { problem, catalogue, method, context, last } = this;
    if (!last) return this.solveOn(method.rule, method.engine);
    await context.checkpoint('placing nodes');
    const step = last.rule.refine({ densities: last.densities, watched: last.field.watched }, context.workspace);
    if (isRefusal(step)) return step;
    this.aim /= Math.max(2, 4 * shortfall.solver, Math.min(shortfall.resolution, 4));
    const objections: Objection[] = [];
    const [engine] = surfaceEngines(problem, catalogue, { ...method, rule: step.rule, aim: this.aim }, objections);
    const size = smallest(objections);
    if (!engine) return { refused: size ? describeSize(size) : objections[0].reason };
    // A residual that the problem fixes is reached from zero, so that its steps can be compared.
    const isWarm = engine.approach.iterations !== undefined && engine.solver.settings.tolerance === undefined;
    return this.solveOn(step.rule, engine, isWarm ? last.densities.map(step.carry) : undefined);
  }

  private async solveOn(rule: SurfaceRule, engine: Engine, start?: readonly Values[]): Promise<Approximation> {
    const { problem, method, context, last } = this;
    const { system } = method;
    const { workspace } = context;
    this.checkData(rule.nodes, workspace);
    await context.checkpoint(
      `solving for ${rule.nodes.count} nodes by ${engine.solver.type} ${engine.evaluator.choice.type}`,
    );
    const tolerances = tolerancesOf(this.aim);
    const vectors = new Vectors(system, rule.nodes);
    const goal = {
      data: vectors.data(workspace),
      tolerance: tolerances.solverTolerance,
      withError: Boolean(last) !== method.fixed,
      guess: start && vectors.pack(start),
    };
    const solved = await solve({ system, rule, vectors, engine, ...tolerances }, goal, context);
    const evaluator = fieldEvaluator(problem, this.catalogue, tolerances.sumTolerance);
    const fieldOf = (densities: readonly Values[], isError: boolean): SurfaceField =>
      new (system.vector ? VectorField : SurfaceField)(
        { problem, system, rule, evaluator, isError, ...tolerances },
        densities,
        workspace,
      );
    const densities = vectors.unpack(solved.solution);
    const field = fieldOf(densities, false);
    const iterations =
      solved.iterations === undefined ? undefined : Math.max(solved.iterations, (start && last?.iterations) ?? 0);
    const doubt = (await field.doubt?.(context)) ?? 0;
    const resonates = doubt > Math.max(GRAVE_DOUBT * problem.tolerance, LASTING_SHARE * (last?.doubt ?? Infinity));
    this.last = { rule, densities: densities.slice(0, unknownsOf(system)), field, iterations, doubt };
    const fixedSum = engine.evaluator.choice.settings.tolerance;
    return {
      field,
      unknowns: unknownsOf(system) * rule.nodes.count,
      iterations,
      method: recordOf({ ...method, engine }, rule.settings, tolerances.sumTolerance),
      failure: resonates ? system.vector?.resonance : failureOf(solved, engine, problem.tolerance, system.fragile),
      doubt,
      solverError: solved.error && fieldOf(vectors.unpack(solved.error), true),
      floor: typeof fixedSum === 'number' ? fixedSum : 0,
      transparent: system.transparent,
      confirms: last !== undefined,
    };
  }
}

export function planOnSurfaces(problem: Problem, catalogue: Catalogue, { workspace }: Context): Plan | Refusal {
  const { faces = [] } = problem.layout;
  if (faces.length === 0 || faces.some((face) => !face.patches))
    return { refused: 'boundary integrals in 3D need shapes that give their surfaces' };
  const objections: Objection[] = [];
  const found = searchSurfaces(problem, catalogue, workspace, objections);
  // What no formulation takes is not a problem of this kind.
  if (!found && !problem.method.formulation && objections.every(({ slot }) => slot === 'formulation'))
    return { refused: objections.map(({ type, reason }) => `formulation ${type}: ${reason}`).join('; ') };
  const method =
    found ?? findOrExplain(problem, catalogue, (changed, all) => searchSurfaces(changed, catalogue, workspace, all));
  const { system, rule, engine, aim, fixed } = method;
  dataChecker(system)(rule.nodes, workspace);
  return {
    method: recordOf(method, rule.settings, tolerancesOf(aim).sumTolerance),
    unknowns: unknownsOf(system) * rule.nodes.count,
    seconds: engine.seconds,
    bytes: engine.bytes,
    fixed,
    caveat: system.fragile,
    start: (context) => new SurfaceRefinement(problem, catalogue, method, context),
  };
}
