// Boundary integrals in space: the rounds of refinement.
import {
  type Approximation,
  type Catalogue,
  type Context,
  isRefusal,
  type Problem,
  type Refinement,
  type Refusal,
  type Shortfall,
  type SurfaceRule,
  type Values,
} from '@huygens/core';
import { describeSize, fieldEvaluator, type Objection } from '@huygens/core/internal';
import { canKeep, smallest } from '../choice/engines.ts';
import { recordOf } from '../choice/methods.ts';
import { dataChecker } from '../data-check.ts';
import type { Kept } from '../reuse/shelf.ts';
import type { SurfaceShelf, SurfaceStep } from '../reuse/surfaces.ts';
import { failureOf, PreparedSystem, type Solved } from '../solve-system.ts';
import { separateData } from './alone.ts';
import { surfaceEngines, type SurfaceMethod } from './choice.ts';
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

async function prepare(setting: OperatorSetting, context: Context): Promise<PreparedSystem> {
  const operator = await surfaceOperator(setting, context);
  const solver = await setting.engine.approach.prepare(operator, setting.solverTolerance, context);
  return new PreparedSystem(operator, solver, context.workspace);
}

export class SurfaceRefinement implements Refinement {
  private last?: Found;
  /** What the inner tolerances follow. It falls at each step, so that no two steps share their errors. */
  private aim: number;
  private readonly checkData: ReturnType<typeof dataChecker>;

  constructor(
    private readonly problem: Problem,
    private readonly catalogue: Catalogue,
    private readonly method: SurfaceMethod,
    private readonly context: Context,
    /** Where solvers are kept for later problems, and the two that an earlier one left to start with. */
    private readonly shelf?: SurfaceShelf,
    private readonly pair?: SurfaceShelf['pair'],
  ) {
    this.aim = method.aim;
    this.checkData = dataChecker(method.system);
    for (const remark of method.system.remarks ?? []) context.warn(remark);
  }

  async next(shortfall: Shortfall): Promise<Approximation | Refusal> {
    const { problem, catalogue, method, context, last } = this;
    const kept = this.pair?.find(({ from }, index) => (last ? from === last.rule : index === 0));
    if (kept) {
      this.aim = kept.aim;
      return { ...(await this.solveOn(kept)), reused: true };
    }
    if (!last) return this.solveOn({ method, resolution: method.rule, engine: method.engine, aim: this.aim });
    await context.checkpoint('placing nodes');
    const fields = [...new Set([last.field, ...(last.field.alone ?? [])])];
    const guide = {
      densities: fields.flatMap((field) => field.densities().values),
      watched: fields.flatMap(({ watched }) => watched),
    };
    const step = last.rule.refine(guide, context.workspace);
    if (isRefusal(step)) return step;
    this.aim /= Math.max(2, 4 * shortfall.solver, Math.min(shortfall.resolution, 4));
    const objections: Objection[] = [];
    const [engine] = surfaceEngines(problem, catalogue, { ...method, rule: step.rule, aim: this.aim }, objections);
    const size = smallest(objections);
    if (!engine) return { refused: size ? describeSize(size) : objections[0].reason };
    // A residual that the problem fixes is reached from zero, so that its steps can be compared.
    const isWarm = engine.approach.iterations !== undefined && engine.solver.settings.tolerance === undefined;
    const finer = { method, resolution: step.rule, from: last.rule, engine, aim: this.aim };
    return this.solveOn(finer, isWarm ? last.densities.map(step.carry) : undefined);
  }

  private async solveAnew(
    step: SurfaceStep,
    setting: OperatorSetting,
    solve: (prepared: PreparedSystem) => Promise<Solved[]>,
  ): Promise<Solved[]> {
    const { context, shelf } = this;
    if (shelf && canKeep(step.engine))
      return solve((await shelf.add(step, (lasting) => prepare(setting, lasting))).prepared);
    shelf?.clear();
    return context.workspace.scoped(async (workspace) => solve(await prepare(setting, { ...context, workspace })));
  }

  private async solveOn(step: SurfaceStep | Kept<SurfaceStep>, start?: readonly Values[]): Promise<Approximation> {
    const { resolution: rule, engine } = step;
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
    const separate = separateData(problem, method.formulation.create(), system, rule.nodes, workspace);
    const solve = async (prepared: PreparedSystem): Promise<Solved[]> =>
      separate.length > 0
        ? prepared.solveTogether([goal.data, ...separate], goal.withError)
        : [await prepared.solve(goal)];
    const [solved, ...parts] = await ('prepared' in step
      ? solve(step.prepared)
      : this.solveAnew(step, { system, rule, vectors, engine, ...tolerances }, solve));
    const evaluator = fieldEvaluator(problem, this.catalogue, tolerances.sumTolerance);
    const fieldOf = (densities: readonly Values[], isError: boolean): SurfaceField =>
      new (system.vector ? VectorField : SurfaceField)(
        { problem, system, rule, evaluator, isError, ...tolerances },
        densities,
        workspace,
      );
    const densities = vectors.unpack(solved.solution);
    const field = fieldOf(densities, false);
    const solverError = solved.error && fieldOf(vectors.unpack(solved.error), true);
    if (parts.length > 0) {
      const partOf = (vector: Float64Array): SurfaceField => fieldOf(vectors.unpack(vector), true);
      field.alone = parts.map(({ solution }) => partOf(solution));
      if (solverError) solverError.alone = parts.map(({ error }) => partOf(error!));
    }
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
      solverError,
      floor: typeof fixedSum === 'number' ? fixedSum : 0,
      transparent: system.transparent,
      confirms: last !== undefined,
    };
  }
}
