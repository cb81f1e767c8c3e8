import {
  type Approximation,
  type Field,
  isRefusal,
  type Refined,
  type Refinement,
  type Refusal,
  type Resolution,
  type Shortfall,
} from '@huygens/core';
import { describeSize, type Objection } from '@huygens/core/internal';
import { type Engine, rankEngines, smallest } from './choice/engines.ts';
import { aimOf, innerTolerances, localAlternative } from './choice/methods.ts';
import { dataChecker } from './data-check.ts';
import { atNodes } from './guess.ts';
import { stepsFarEnough } from './reuse/coverage.ts';
import type { Pair, Stage, Step } from './reuse/curves.ts';
import { type Found, solveStep, type Start, type StepSetting } from './solve-step.ts';

/** An automatic solver that fails is followed by the next in rank, up to this many in all. */
const MOST_ENGINES = 3;
/** A forecast of fewer steps rests on a strong preconditioner, and says nothing of the system. */
const TELLING_STEPS = 10;
/** A density below this share of the data is judged as if it were that large. */
const LEAST_DENSITY = 0.1;
/** A step may cost this many times the first forecast, or this long, before other quadratures are weighed again. */
const OVERRUN = 6;
const PATIENCE_SECONDS = 2;

/** Solves at ever better resolutions. Formulation and quadrature stay; evaluator and solver follow the size. */
export class BoundaryRefinement implements Refinement {
  private last?: Found;
  /** What the inner tolerances follow. It falls at each step, so that no two steps share their errors. */
  private aim: number;
  private surprise = 1;
  private readonly failed = new Set<string>();
  private readonly checkData: ReturnType<typeof dataChecker>;

  constructor(
    private readonly setting: StepSetting,
    /** The two solvers that an earlier problem left to start with. */
    private readonly pair?: Pair,
    private readonly earlier?: Pick<Field, 'guess'>,
  ) {
    const { problem, method, context } = setting;
    this.aim = aimOf(problem, method.system);
    this.checkData = dataChecker(method.system);
    for (const remark of method.system.remarks ?? []) context.warn(remark);
  }

  async next(shortfall: Shortfall): Promise<Approximation | Refusal> {
    const { problem, catalogue, method, context } = this.setting;
    const { last } = this;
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
      return this.solve(stage);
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
    const ranked = rankEngines(problem, catalogue, work, objections);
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
      approximation = await this.solve({ resolution, from: last?.resolution, uniform, aim: this.aim, engine }, start);
      // A warm start can only show that the forecast is too low.
      const { iterations = 0 } = approximation;
      if (forecast >= TELLING_STEPS && iterations > (start ? 2 * forecast : 0)) this.surprise *= iterations / forecast;
      if (!approximation.failure) break;
      this.failed.add(engine.solver.type);
    }
    return approximation!;
  }

  private async solve(step: Step, start?: Start): Promise<Approximation> {
    const { approximation, found } = await solveStep(this.setting, step, start);
    this.last = found;
    return approximation;
  }

  /** The solution of the earlier problem, if it has the same walls and unknowns. */
  private inherited({ nodes }: Resolution): Start | undefined {
    const guess = this.earlier?.guess?.();
    const { system } = this.setting.method;
    if (guess?.densities.length !== system.densities.length || guess.constants.length !== system.constants.length)
      return undefined;
    const densities = atNodes(nodes, guess.densities);
    return densities && { densities, constants: guess.constants };
  }

  /** Whether refinement has outgrown the forecast by which this quadrature won the automatic choice. */
  private isOvertaken({ seconds }: Engine): boolean {
    const { method, problem, catalogue, context } = this.setting;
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
    if (this.setting.method.plan.fixed) return enough ? fine : undefined;
    return { ...fine, uniform: enough && step.uniform };
  }
}
