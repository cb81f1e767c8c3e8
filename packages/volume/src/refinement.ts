// Solves on the same cells at rising orders.
import {
  type Approximation,
  type Catalogue,
  type Context,
  isRefusal,
  type MethodRecord,
  type Refinement,
  type Refusal,
  type Settings,
  type Shortfall,
  type Values,
} from '@huygens/core';
import { describeSize, fieldEvaluator, MOST_BYTES, type Objection } from '@huygens/core/internal';
import type { Cell } from './cells.ts';
import { BYTES_PER_NODE, canKeep, chooseEngine, type Engine, tolerancesOf, type Work } from './choice.ts';
import { incidentAt, VolumeField } from './field.ts';
import { Mesh } from './mesh.ts';
import { MOST_ORDER, type Resolution } from './resolution.ts';
import type { Scatterers } from './scatterers.ts';
import { Space } from './space.ts';
import { type Goal, type Solved, System } from './system.ts';
import { toVectors } from './vectors.ts';

/** What is left of the residual of a fixed order's solution, in the solve that checks it. */
const CHECKING_SHARE = 0.03;
/** The field of a solver's error is wanted to this. */
const ROUGHLY = 1e-3;

export interface Options {
  readonly order?: number;
  readonly cells?: number | readonly number[];
  readonly exclusionRadius: number;
  readonly withoutBallTerms?: boolean;
}

export interface Setting {
  readonly options: Options;
  readonly scatterers: Scatterers;
  readonly cells: readonly Cell[];
  readonly resolution: Resolution;
  readonly catalogue: Catalogue;
}

/** One order, with the way to solve at it. */
export interface Level extends Omit<Work, 'scatterers'> {
  readonly aim: number;
  readonly engine: Engine;
  /** What a series keeps of it. */
  kept?: Prepared & { readonly system: System };
}

interface Prepared {
  readonly space: Space;
  readonly contrast: Values;
  readonly doubt: number;
}

/** What the problems of a series share: its memory, and the levels that are kept there, by order. */
export interface Shelf {
  readonly context: Context;
  readonly levels: Map<number, Level>;
}

export function levelOf(setting: Setting, order: number, aim: number, shelf?: Shelf): Level | Refusal {
  const { scatterers, cells, resolution, catalogue } = setting;
  const kept = shelf?.levels.get(order);
  if (kept && kept.aim <= aim) return kept;
  const nodes = cells.length * order ** 3;
  if (BYTES_PER_NODE * nodes > MOST_BYTES)
    return { refused: describeSize({ unknowns: 3 * nodes, bytes: BYTES_PER_NODE * nodes }) };
  const work = { resolution, mesh: new Mesh(cells, order), tolerances: tolerancesOf(aim, order, resolution) };
  const objections: Objection[] = [];
  const engine = chooseEngine({ ...work, scatterers }, catalogue, objections);
  if (engine) return { ...work, aim, engine };
  const [size] = objections.flatMap((objection) => objection.size ?? []).sort((a, b) => a.bytes - b.bytes);
  const [{ slot, type, reason }] = objections;
  if (size) return { refused: describeSize(size) };
  return { refused: slot === 'solver' ? reason : `the ${slot} ${type} cannot run, since ${reason}` };
}

export function recordOf({ options }: Setting, { mesh, engine, tolerances }: Level): MethodRecord {
  const { evaluator, solver, approach } = engine;
  const { cells, exclusionRadius } = options;
  const cut: Settings = cells === undefined ? {} : { cells };
  return {
    discretization: { type: 'volume', order: mesh.order, ...cut, exclusionRadius },
    evaluator: { type: evaluator.type, ...evaluator.create().settings(tolerances.sum) },
    solver: { type: solver.type, ...approach.settings },
  };
}

export class VolumeRefinement implements Refinement {
  private last?: { readonly level: Level; readonly space: Space; readonly field: VolumeField; readonly steps?: number };

  constructor(
    private readonly setting: Setting,
    private readonly first: Level,
    private readonly context: Context,
    private readonly shelf?: Shelf,
  ) {}

  async next(shortfall: Shortfall): Promise<Approximation | Refusal> {
    const { setting, last } = this;
    if (!last) return this.solveAt(this.first);
    const { mesh, aim } = last.level;
    const isCheck = setting.options.order !== undefined;
    if (!isCheck && mesh.order + 2 > MOST_ORDER) return { refused: `the order cannot exceed ${MOST_ORDER}` };
    const order = isCheck ? mesh.order + 2 : Math.min(MOST_ORDER, setting.resolution.after(mesh.order));
    await this.context.checkpoint('placing nodes');
    const level = levelOf(setting, order, aim / Math.max(1, 4 * shortfall.solver), this.shelf);
    if (isRefusal(level)) return level;
    const approximation = await this.solveAt(level);
    if (!last.field.watchedClosely || setting.resolution.smooth) return approximation;
    // Near a singular field the error at a point changes sign from order to order, so two may agree by chance.
    const before = shortfall.resolution * setting.scatterers.problem.tolerance;
    const least = before * setting.resolution.remaining(mesh.order, order) ** 2;
    return { ...approximation, doubt: Math.max(approximation.doubt!, least) };
  }

  private async solveAt(level: Level): Promise<Approximation> {
    const { setting, context, last } = this;
    const { options, scatterers, resolution, catalogue } = setting;
    const { mesh, engine, tolerances } = level;
    const [isFixed, reused] = [options.order !== undefined, level.kept !== undefined];
    await context.checkpoint(`solving at order ${mesh.order} by ${engine.solver.type} ${engine.evaluator.type}`);
    const shelf = canKeep(engine) ? this.shelf : undefined;
    const { space, contrast, doubt } = level.kept ?? this.prepare(mesh, shelf?.context ?? context);
    // A residual that the problem fixes is reached from zero, so that its steps can be compared.
    const isOwn = engine.solver.settings.tolerance === undefined;
    const guess = isOwn && engine.approach.iterations !== undefined ? this.guessIn(space) : undefined;
    const goal = {
      incident: toVectors(incidentAt(scatterers, mesh.nodes, context.workspace)[0]),
      tolerance: tolerances.solver,
      withError: Boolean(last) !== isFixed,
      guess,
      share: isFixed ? CHECKING_SHARE : 0,
    };
    const solved = await this.solve(level, { space, contrast, doubt }, goal, shelf);
    const fieldOf = (electric: Float64Array, isError: boolean): VolumeField => {
      const [tolerance, sumTolerance] = isError ? [ROUGHLY, ROUGHLY] : [tolerances.weights, tolerances.sum];
      const evaluator = fieldEvaluator(scatterers.problem, catalogue, sumTolerance);
      const own = { ...options, scatterers, space, contrast, evaluator, tolerance, sumTolerance, isError };
      return new VolumeField(own, electric, context.workspace);
    };
    const field = fieldOf(solved.electric, false);
    const steps =
      solved.iterations === undefined ? undefined : Math.max(solved.iterations, (guess && last?.steps) ?? 0);
    this.last = { level, space, field, steps };
    const remaining = last && resolution.remaining(last.level.mesh.order, mesh.order);
    // An automatic residual is set with a margin: a solver that stalls within it has not failed, and the estimate will tell.
    const isSolved = solved.converged || (isOwn && solved.residual! <= Math.max(level.aim, 1e-12));
    const fixedSum = engine.evaluator.settings.tolerance;
    return {
      field,
      unknowns: 3 * mesh.nodes.count,
      iterations: steps,
      history: solved.history,
      method: recordOf(setting, level),
      failure: isSolved ? undefined : (solved.reason ?? `${engine.solver.type} did not converge`),
      solverError: solved.error && fieldOf(solved.error, true),
      floor: typeof fixedSum === 'number' ? fixedSum : 0,
      transparent: resolution.contrast === 0 && !scatterers.varies,
      confirms: last !== undefined,
      leverage: remaining && Math.max(1, (isFixed ? 1 : remaining) / (1 - remaining)),
      doubt,
      reused,
    };
  }

  private prepare(mesh: Mesh, { workspace }: Context): Prepared {
    const contrast = this.setting.scatterers.contrastOn(mesh);
    return { space: new Space(mesh, workspace), contrast, doubt: this.setting.resolution.missed(mesh, contrast) };
  }

  private guessIn(space: Space): Float64Array | undefined {
    const { last } = this;
    return (
      last &&
      this.context.workspace.scoped((scratch) => {
        const coarse = last.space.fit(last.field.electric, scratch);
        return space.atNodes(space.raise(coarse, last.space, scratch), scratch).slice();
      })
    );
  }

  private async solve(level: Level, prepared: Prepared, goal: Goal, shelf?: Shelf): Promise<Solved> {
    const { options, scatterers } = this.setting;
    const build = (context: Context): Promise<System> =>
      System.of({ ...level, scatterers }, level.engine, { ...options, ...prepared }, context);
    if (!shelf)
      return this.context.workspace.scoped(async (workspace) =>
        (await build({ ...this.context, workspace })).solve(goal),
      );
    level.kept ??= { ...prepared, system: await build(shelf.context) };
    shelf.levels.set(level.mesh.order, level);
    return level.kept.system.solve(goal);
  }
}
