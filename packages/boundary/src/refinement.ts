import {
  type Approximation,
  type Catalogue,
  type Context,
  type Field,
  describeSize,
  fieldEvaluator,
  isRefusal,
  largest,
  type Objection,
  type Problem,
  type Refined,
  type Refinement,
  type Refusal,
  type Resolution,
  type Shortfall,
  type Values,
} from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { canKeep, type Engine, rankEngines, smallest } from './choice/engines.ts';
import { aimOf, innerTolerances, localAlternative, type Method, recordOf } from './choice/methods.ts';
import { CompressedCorner, type Particular } from './corners/compressed.ts';
import { Densities } from './corners/densities.ts';
import { dataChecker } from './data-check.ts';
import { BoundaryField } from './field.ts';
import { atNodes } from './guess.ts';
import { stepsFarEnough } from './reuse/coverage.ts';
import type { Pair, Shelf, Stage, Step } from './reuse/shelf.ts';
import { solveReduced } from './solve-reduced.ts';
import { failureOf, type Goal, PreparedSystem, type Solved, solveSystem, type SystemRequest } from './solve-system.ts';
import { expanded, Numbering } from './system/numbering.ts';

/** An automatic solver that fails is followed by the next in rank, up to this many in all. */
const MOST_ENGINES = 3;
/** A forecast of fewer steps rests on a strong preconditioner, and says nothing of the system. */
const TELLING_STEPS = 10;
/** A density below this share of the data is judged as if it were that large. */
const LEAST_DENSITY = 0.1;
/** A step may cost this many times the first forecast, or this long, before other quadratures are weighed again. */
const OVERRUN = 6;
const PATIENCE_SECONDS = 2;

/** What one resolution gave. */
interface Found {
  readonly resolution: Resolution;
  readonly densities: readonly Values[];
  readonly constants: readonly Complex[];
  readonly dataSize: number;
  readonly iterations?: number;
}

type Start = Pick<Found, 'densities' | 'constants' | 'iterations'>;

/** Solves at ever better resolutions. Formulation and quadrature stay; evaluator and solver follow the size. */
export class BoundaryRefinement implements Refinement {
  private last?: Found;
  /** What the inner tolerances follow. It falls at each step, so that no two steps share their errors. */
  private aim: number;
  private surprise = 1;
  private readonly failed = new Set<string>();
  private readonly checkData: ReturnType<typeof dataChecker>;

  constructor(
    private readonly problem: Problem,
    private readonly catalogue: Catalogue,
    private readonly method: Method,
    private readonly context: Context,
    /** Where solvers are kept for later problems, and the two that an earlier one left to start with. */
    private readonly shelf?: Shelf,
    private readonly pair?: Pair,
    private readonly earlier?: Pick<Field, 'guess'>,
  ) {
    this.aim = aimOf(problem, method.system);
    this.checkData = dataChecker(method.system);
    for (const remark of method.system.remarks ?? []) context.warn(remark);
  }

  async next(shortfall: Shortfall): Promise<Approximation | Refusal> {
    const { problem, method, context, last } = this;
    await context.checkpoint('placing nodes');
    const step: Refined | Refusal = last
      ? last.resolution.refine(last.densities, shortfall.resolution, LEAST_DENSITY * last.dataSize)
      : { resolution: this.pair?.[0].resolution ?? method.plan.start(), uniform: false };
    if (isRefusal(step)) return step;
    const stage = this.keptFor(step);
    const { resolution, uniform } = stage ?? step;
    if (uniform) this.aim /= Math.max(4, 4 * shortfall.solver, Math.min(shortfall.resolution, 10));
    if (uniform || !last) this.checkData(resolution.nodes, context.workspace);
    if (stage) {
      this.aim = stage.aim;
      return { ...(await this.solve(stage, stage)), reused: true };
    }

    const objections: Objection[] = [];
    const work = {
      layout: problem.layout,
      system: method.system,
      quadrature: method.plan,
      nodes: resolution.nodes.count,
      surprise: this.surprise,
      ...innerTolerances(this.aim),
    };
    const ranked = rankEngines(problem, this.catalogue, work, objections);
    const size = smallest(objections);
    if (ranked.length === 0) return { refused: size ? describeSize(size) : objections[0].reason };
    if (this.isOvertaken(ranked[0])) return { refused: 'a local rule would now be much cheaper' };
    const name = ({ solver, evaluator }: Engine): string => `${solver.type} ${evaluator.choice.type}`;
    const untried = ranked.filter((engine) => !this.failed.has(engine.solver.type));
    let approximation: Approximation | undefined;
    for (const engine of untried.length > 0 ? untried : ranked) {
      if (approximation && (this.failed.has(engine.solver.type) || this.failed.size >= MOST_ENGINES)) continue;
      await context.checkpoint(`solving for ${resolution.nodes.count} nodes by ${name(engine)}`);
      const { iterations: forecast = 0 } = engine.approach;
      // A resolution or a residual that the problem fixes is solved from zero, so that its steps can be compared.
      const warm = forecast >= TELLING_STEPS && !method.plan.fixed && engine.solver.settings.tolerance === undefined;
      const carried = warm && last && step.carry ? { ...last, densities: last.densities.map(step.carry) } : undefined;
      const start = last ? carried : this.inherited(resolution);
      approximation = await this.solve(
        { resolution, from: last?.resolution, uniform, aim: this.aim, engine },
        undefined,
        start,
      );
      // A warm start can only show that the forecast is too low.
      const { iterations = 0 } = approximation;
      if (forecast >= TELLING_STEPS && iterations > (start ? 2 * forecast : 0)) this.surprise *= iterations / forecast;
      if (!approximation.failure) break;
      this.failed.add(engine.solver.type);
    }
    return approximation!;
  }

  /** The solution of the earlier problem, if it has the same walls and unknowns. */
  private inherited({ nodes }: Resolution): Start | undefined {
    const guess = this.earlier?.guess?.();
    const { system } = this.method;
    if (guess?.densities.length !== system.densities.length || guess.constants.length !== system.constants.length)
      return undefined;
    const densities = atNodes(nodes, guess.densities);
    return densities && { densities, constants: guess.constants };
  }

  /** Whether refinement has outgrown the forecast by which this quadrature won the automatic choice. */
  private isOvertaken({ seconds }: Engine): boolean {
    const { method, problem, catalogue, context } = this;
    if (seconds < Math.max(PATIENCE_SECONDS, OVERRUN * method.engine.seconds)) return false;
    const local = localAlternative(method, problem, catalogue, context.workspace);
    return local !== undefined && OVERRUN * local.engine.seconds < seconds;
  }

  /**
   * The kept stage that stands in for a step. The finer one confirms the coarser only if the new densities would have
   * taken much the same step; otherwise it is just the place to refine from.
   */
  private keptFor(step: Pick<Step, 'resolution' | 'uniform'>): Stage | undefined {
    if (!this.pair) return undefined;
    const [coarse, fine] = this.pair;
    if (!this.last) return { ...coarse, uniform: false };
    if (this.last.resolution !== coarse.resolution) return undefined;
    const enough = stepsFarEnough(coarse.resolution.nodes, fine.resolution.nodes, step.resolution.nodes);
    if (this.method.plan.fixed) return enough ? fine : undefined;
    return { ...fine, uniform: enough && step.uniform };
  }

  private async solveAnew(step: Step, request: SystemRequest, goal: Goal): Promise<Solved> {
    const { method, context, shelf } = this;
    const { engine } = step;
    if (shelf && canKeep(engine, method.system)) {
      const { prepared } = await shelf.add({ ...step, method, corners: request.corners }, (lasting) =>
        PreparedSystem.of({ ...request, reusable: true }, engine, goal.tolerance, lasting),
      );
      return prepared.solve(goal);
    }
    shelf?.clear();
    const { reduction } = method.system;
    return reduction
      ? solveReduced(reduction, request, engine, goal, context)
      : solveSystem(request, engine, goal, context);
  }

  private async solve(step: Step, kept?: Stage, start?: Start): Promise<Approximation> {
    const { problem, method, context } = this;
    const { resolution, engine, uniform: confirms } = step;
    const { solverTolerance, sumTolerance } = innerTolerances(this.aim);
    const flat = resolution.corners.length > 0 || engine.approach.needs.includes('entries');
    const numbering = new Numbering(flat ? expanded(method.system) : method.system, resolution.nodes);
    const corners =
      kept?.corners.map((corner) => corner.renumbered(numbering)) ??
      (await CompressedCorner.all(resolution.corners, numbering, context));
    const data = numbering.data(context.workspace);
    const dataSize = largest({ re: data });
    const negligible = Math.max(solverTolerance, 1e-13) * dataSize;
    const particulars = corners.map((corner) => corner.condenseData(data, negligible, context.workspace));
    const request = { layout: problem.layout, numbering, rule: resolution, corners, sumTolerance };
    const guess = start && numbering.vector(start.densities, start.constants);
    const stated = engine.solver.settings.tolerance;
    const goal = {
      data,
      tolerance: guess && typeof stated === 'number' ? stated : solverTolerance,
      withError: confirms || (method.plan.fixed && !guess),
      guess,
    };
    const solved = await (kept ? kept.prepared.solve(goal) : this.solveAnew(step, request, goal));

    const setting = {
      problem,
      system: method.system,
      tolerance: sumTolerance,
      evaluator: fieldEvaluator(problem, this.catalogue, sumTolerance),
    };
    const fieldOf = (
      solution: Float64Array,
      sources: readonly Particular[],
      incident?: Problem['incident'],
    ): { field: BoundaryField; densities: Densities; constants: Complex[] } => {
      const constants = numbering.constantsOf(solution);
      const densities = new Densities(resolution, numbering, solution, corners, sources);
      return {
        densities,
        constants,
        field: new BoundaryField(
          { ...setting, incident: incident ?? [], isError: !incident },
          densities,
          constants,
          context.workspace,
        ),
      };
    };
    const { field, densities, constants } = fieldOf(solved.solution, particulars, problem.incident);
    const iterations =
      solved.iterations === undefined ? undefined : Math.max(solved.iterations, start?.iterations ?? 0);
    this.last = { resolution, densities: densities.coarse.densities, dataSize, constants, iterations };
    const fixedSum = engine.evaluator.choice.settings.tolerance;
    return {
      field,
      unknowns: solved.unknowns ?? numbering.size,
      iterations,
      method: recordOf({ ...method, engine }, resolution.settings, sumTolerance),
      failure: failureOf(solved, engine, problem.tolerance, method.system.fragile),
      solverError: solved.error && fieldOf(solved.error, []).field,
      floor: typeof fixedSum === 'number' ? fixedSum : 0,
      confirms,
    };
  }
}
