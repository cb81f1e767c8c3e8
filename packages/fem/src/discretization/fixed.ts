// The answer on a mesh that the problem fixes, and a second solve that tells its error.
import {
  addScaled,
  type Approximation,
  type Context,
  isRefusal,
  largest,
  type Mesh,
  type Refinement,
  type Refusal,
} from '@huygens/core';
import type { ElementName } from '../assembly/index.ts';
import { refineMesh } from '../mesh/refine.ts';
import { firstReflection } from './adaptive.ts';
import { longestSide } from './boxes.ts';
import { asSimplices, followingData } from './features.ts';
import { gridRecipe, type Recipe, sizedRecipe } from './first-mesh.ts';
import { fitted } from './fitted.ts';
import { largestWavenumber, solversFor, unknownsIn } from './forecast.ts';
import { scalarFormOf } from './media.ts';
import { lockingOf, locks, type Setting } from './setting.ts';
import { ORDERS } from './sizes.ts';
import type { Shelf, Solving } from './solve.ts';
import type { Stage } from './stage.ts';
import { resolvingOutputs } from './unresolved.ts';

/** By dimension, the most unknowns of a finer mesh that is solved just for the estimate. */
const MOST_FINER = { 2: 80_000, 3: 20_000 };
/** The check's layer returns this share of what the answer's does. */
const STRONGER = 0.1;
/** In radians, across the shapes. */
const MOST_LAG = 0.1;
const BY_ORDER: readonly ElementName[] = ['p1', 'p2', 'p3'];

/** What a series of problems with one operator keeps: a stage for each solve that the first one made. */
export type Kept = Map<string, Stage | Refusal>;

export class FixedRefinement implements Refinement {
  private answer?: { readonly mesh: Mesh; readonly approximation: Approximation };

  constructor(
    private readonly setting: Setting,
    private readonly recipe: Recipe,
    private readonly solving: Solving,
    private readonly context: Context,
    private readonly series?: { readonly kept: Kept; readonly context: Context },
  ) {}

  async next(): Promise<Approximation | Refusal> {
    if (this.answer) return this.check(this.answer.mesh, this.answer.approximation);
    const { setting, context } = this;
    await context.checkpoint('meshing');
    const mesh = this.recipe.make();
    if (isRefusal(mesh)) return mesh;
    const resolution = { mesh, element: setting.element, reflection: firstReflection(setting), asNamed: true };
    const solved = await this.solving.at(resolution, true, this.shelf('answer'));
    if (isRefusal(solved)) return solved;
    this.answer = { mesh, approximation: { ...solved.approximation, doubt: undefined, confirms: false } };
    return this.answer.approximation;
  }

  private shelf(name: string): Shelf | undefined {
    const { series } = this;
    if (!series) return undefined;
    return async (make) => {
      const reused = series.kept.has(name);
      if (!reused) series.kept.set(name, await make(series.context));
      return { stage: series.kept.get(name)!, reused };
    };
  }

  /** Its cells follow the jumps of the data, so that it does not share an error of the answer's. */
  private async other(name: string, mesh: Mesh | Refusal, element: ElementName): Promise<Approximation | Refusal> {
    const { setting } = this;
    if (isRefusal(mesh)) return mesh;
    const reflection = firstReflection(setting) * STRONGER;
    const graded = resolvingOutputs(mesh, setting);
    const resolution = {
      mesh: fitted(graded, setting.problem.layout).mesh,
      element: graded.shape === mesh.shape ? element : 'p1',
      reflection,
      asNamed: false,
    };
    // A mesh that follows these outputs is of no use for others, and in no sequence with the answer's.
    const own = graded === mesh ? undefined : { leverage: 1 };
    const solved = await this.solving.at(resolution, false, own ? undefined : this.shelf(name));
    return isRefusal(solved) ? solved : { ...solved.approximation, confirms: true, ...own };
  }

  /** A finer mesh where that is cheap, coarser ones where it is not, and another order where a file gives the mesh. */
  private check(mesh: Mesh, answer: Approximation): Promise<Approximation | Refusal> {
    const { setting, context } = this;
    const { problem, element } = setting;
    const { layout, dimension } = problem;
    if (locks(setting)) context.warn(`${lockingOf(setting)}: leave the element out.`);
    const smears = element === 'upwind' && scalarFormOf(problem.equation)?.velocity;
    if (locks(setting) || smears) return this.byQuadratics(mesh);
    const finer = { cells: 2 ** dimension * mesh.count, element };
    const refine = (from: Mesh): Promise<Approximation | Refusal> =>
      this.other('finer', refineMesh(from, layout.walls), from.shape === mesh.shape ? element : 'p1');
    const isSmall = (cells: number): boolean =>
      unknownsIn(setting, { cells: 2 ** dimension * cells, element }) <= MOST_FINER[dimension];
    if (isSmall(mesh.count)) return refine(followingData(mesh, setting, isSmall));
    const highest = BY_ORDER[4 - dimension];
    const factor = this.coarseningFor(highest, mesh);
    const sparse = factor && this.coarser(factor, highest);
    if (sparse) return this.other('sparse', sparse, highest);
    const coarser = this.coarser(2);
    // The shapes themselves may dictate the cells.
    if (coarser && coarser.count < mesh.count / 2) return this.byCoarser(mesh, coarser, answer);
    const fits = (extent: typeof finer): boolean => solversFor(setting, extent, {}, context).length > 0;
    const order = ORDERS[element];
    const higher = mesh.shape !== 'quadrilateral' && order + dimension < 5 ? BY_ORDER[order] : undefined;
    if (higher && fits({ cells: mesh.count, element: higher })) return this.other('higher', mesh, higher);
    return order === 1 || fits(finer) ? refine(mesh) : this.other('lower', mesh, BY_ORDER[order - 2]);
  }

  /** Linear elements may lock, and upwinding may smear a flow, on one mesh just as on the next. */
  private byQuadratics(mesh: Mesh): Promise<Approximation | Refusal> {
    const { setting } = this;
    const isSmall = (cells: number): boolean =>
      unknownsIn(setting, { cells, element: 'p2' }) <= MOST_FINER[setting.problem.dimension];
    const own = asSimplices(mesh);
    const chosen = isSmall(own.count) ? followingData(own, setting, isSmall) : asSimplices(this.coarser(2) ?? own);
    return this.other('quadratic', chosen, 'p2');
  }

  /**
   * Waves that are well out of phase on linear elements would be lost on a coarser mesh of the same order. This is how
   * much coarser one of a higher order may be, in that case.
   */
  private coarseningFor(element: ElementName, { count }: Mesh): number | undefined {
    const { problem, options } = this.setting;
    const { bounds, dimension } = problem.layout;
    const [k, length, order] = [largestWavenumber(this.setting), longestSide(bounds), ORDERS[element]];
    const size = options.size ?? length / (count / (dimension === 2 ? 2 : 6)) ** (1 / dimension);
    const factor = Math.min(2 * order, (0.6 * order) / (k * size));
    const lags = ORDERS[this.setting.element] === 1 && (k * length * (k * size) ** 2) / 24 > MOST_LAG;
    return lags && factor >= 1.3 * order ? factor : undefined;
  }

  private coarser(factor: number, element = this.setting.element): Mesh | undefined {
    const setting = { ...this.setting, element };
    const { cells, size } = setting.options;
    const { min, max } = setting.problem.layout.bounds;
    const recipes = cells
      ? [
          gridRecipe(setting, { cells: cells.map((count) => Math.ceil(count / factor)) }),
          gridRecipe(setting, {
            size: factor * Math.max(...cells.map((count, axis) => (max[axis] - min[axis]) / count)),
          }),
        ]
      : size
        ? [sizedRecipe(setting, factor * size)]
        : [];
    const mesh = recipes.find((recipe): recipe is Recipe => !isRefusal(recipe))?.make();
    return mesh && !isRefusal(mesh) ? mesh : undefined;
  }

  /** Richardson: if errors fall by ρ from each of three meshes to the next, the last is the last change over ρ - 1. */
  private async byCoarser(mesh: Mesh, coarser: Mesh, answer: Approximation): Promise<Approximation | Refusal> {
    const { setting, context } = this;
    const { element, problem } = setting;
    const second = await this.other('coarser', coarser, element);
    if (isRefusal(second) || second.failure || second.leverage) return second;
    const third = await this.other('coarsest', this.coarser(4) ?? { refused: 'no mesh is coarser' }, element);
    if (isRefusal(third) || third.failure) return second;
    const [fine, middle, coarse] = await Promise.all([answer, second, third].map(({ field }) => field.probe(context)));
    const observed = largest(addScaled(middle, -1, coarse)) / largest(addScaled(fine, -1, middle));
    // Gradients converge by an order less than the values that were observed.
    const best = (mesh.count / coarser.count) ** ((ORDERS[element] + 0.5) / problem.dimension);
    return { ...second, leverage: 1 / (Math.min(best, Math.max(observed || 0, 1.5)) - 1) };
  }
}
