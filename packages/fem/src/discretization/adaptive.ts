// Refinement toward a tolerance. A step that evens the error out proves nothing; one that also refines every cell, and
// strengthens the layer, shows the error of the mesh before it.
import {
  addScaled,
  type Approximation,
  type Context,
  isRefusal,
  largest,
  type Mesh,
  type Refinement,
  type Refusal,
  type Shortfall,
  type Values,
} from '@huygens/core';
import { errorIndicators } from '../assembly/index.ts';
import { refineMesh } from '../mesh/refine.ts';
import { ballsOf, distanceFrom, distanceTo, longestSide } from './boxes.ts';
import type { Driven } from './field.ts';
import type { Recipe } from './first-mesh.ts';
import { fitted } from './fitted.ts';
import { solversFor, unknownsIn } from './forecast.ts';
import { barePoles } from './incident.ts';
import { cellsRound, type Marking, markingOf, refined } from './marking.ts';
import { sourcesOf } from './media.ts';
import type { Setting } from './setting.ts';
import { ORDERS } from './sizes.ts';
import type { Solving } from './solve.ts';
import { resolvingOutputs } from './unresolved.ts';

/** A step is local if it should gain this much in the squared error, and the last one made `progress`. */
const LOCAL = { gain: 3, progress: 1.3, most: 10 };
/** By what factor marking may add cells, while the error is not known to be large, and once it is. */
const BUDGET = { least: 1.3, most: 2 };
/** Below this many unknowns, by dimension, a step halves the size of every cell. */
const SMALL = { 2: 6000, 3: 2500 };
const MOST_UNKNOWNS = { 2: 2e6, 3: 3e5 };
/** Where the error falls slowly, a change is at least this share of what is left. */
const MOST_LEVERAGE = 10;
/** After a gentle step, some edges are as long as before. */
const GENTLE_LEVERAGE = 1.5;
/** No estimate is below this share of the typical change of the field. */
const DOUBT = 0.1;
/** The first layer returns this share of the tolerance, and each next one this share of the last. */
const REFLECTION = { first: 0.02, next: 0.3 };
/** How far round an output's point cells are favoured, in their own radii. */
const FAVOURED_RADII = 2.5;
/** Round so few points, the first mesh is halved twice. */
const FEW_WATCHED = 10;
/** The length of a chord, over that of the shapes and the root of the tolerance. */
const CHORD = 1;
const MOST_SMOOTHINGS = 3;
/** The radius of cells at a bare source, over the length of the shapes and the tolerance. */
const AT_SOURCE = 0.03;
/** An error in the layer is damped on its way back, by about the exponential of this at the layer's end. */
const DAMPING = 12;
const UNSEEN =
  'The source is zero wherever it was read. If it is very narrow, or far from the shapes, put a body with "material: {}" round it.';

interface Step {
  readonly mesh: Mesh;
  readonly confirms: boolean;
  /** Whether it left out one round of bisection. */
  readonly gently?: boolean;
  /** How many steps in a row have been local. */
  readonly locals: number;
  readonly reflection: number;
}

interface Taken extends Step {
  /** Squared, for each cell, and in all. */
  readonly errors: Float64Array;
  readonly total: number;
  /** The fall of `total` that this step brought. */
  readonly gain: number;
  readonly probed: Values;
  /** The cells in which a chord stands for the curve of a jump. */
  readonly rough: readonly number[];
  /** How much this step typically changed the field, relative to its size. */
  readonly change: number;
}

export function firstReflection({ options, tolerance }: Setting): number {
  return options.pml?.reflection ?? REFLECTION.first * tolerance;
}

function typicalChange(now: Values, before: Values, least: number): number {
  const { re, im } = addScaled(now, -1, before);
  const scale = Math.max(largest(now), least);
  return (
    scale && Math.sqrt(re.reduce((sum, x, i) => sum + (x / scale) ** 2 + ((im?.[i] ?? 0) / scale) ** 2, 0) / re.length)
  );
}

export class AdaptiveRefinement implements Refinement {
  private last?: Taken;

  constructor(
    private readonly setting: Setting,
    private readonly recipe: Recipe,
    private readonly solving: Solving,
    private readonly context: Context,
  ) {}

  async next(shortfall: Shortfall): Promise<Approximation | Refusal> {
    const { setting, context, last } = this;
    await context.checkpoint('meshing');
    const step = last ? this.after(last, shortfall) : this.first();
    if (isRefusal(step)) return step;
    const { mesh, parents, rough } = fitted(step.mesh, setting.problem.layout);
    const { confirms, reflection } = step;
    const solved = await this.solving.at({ mesh, element: setting.element, reflection, asNamed: true }, confirms);
    if (isRefusal(solved)) return solved;
    const { approximation, driven } = solved;
    await context.checkpoint('estimating the error');
    const errors = this.errorsOf(driven, step.mesh, parents);
    const total = errors.reduce((a, b) => a + b);
    const gain = last && total > 0 ? last.total / total : Infinity;
    const probed = await approximation.field.probe(context);
    const change = last ? typicalChange(probed, last.probed, 1e-6 * approximation.field.incidentSize) : 0;
    this.last = { ...step, errors, total, gain, probed, change, rough };
    return {
      ...approximation,
      confirms,
      // Values converge at least as fast as the squared error.
      leverage: confirms
        ? Math.max(step.gently ? GENTLE_LEVERAGE : 1, 1 / Math.max(gain - 1, 1 / MOST_LEVERAGE))
        : undefined,
      doubt: Math.max(approximation.doubt ?? 0, Math.min(1, DOUBT * change)),
    };
  }

  private first(): Step | Refusal {
    const mesh = this.recipe.make();
    if (isRefusal(mesh)) return mesh;
    const { problem, survey, watched = [] } = this.setting;
    const sources = problem.layout.regions.flatMap(({ equation }) => sourcesOf(equation));
    const varying = sources.filter(({ constant }) => !constant);
    if (varying.length > 0 && !varying.some((source) => survey.sees(source))) this.context.warn(UNSEEN);
    let first = mesh.shape === 'quadrilateral' ? mesh : resolvingOutputs(mesh, this.setting);
    for (let round = watched.length > FEW_WATCHED ? 1 : 2; round > 0 && mesh.shape !== 'quadrilateral'; round--) {
      first = this.refine(first, { depths: new Float64Array(first.count), foci: new Map() }, 0, true);
    }
    return {
      mesh: this.sharpened(this.smoothed(first)),
      confirms: false,
      locals: 0,
      reflection: firstReflection(this.setting),
    };
  }

  /** A free constant comes from a mean over the wall, which the cells at a bare source beside it integrate only as h. */
  private sharpened(start: Mesh): Mesh {
    const { problem, shares, unheld, tolerance } = this.setting;
    const poles = barePoles(shares);
    if (!unheld || poles.length === 0 || start.shape === 'quadrilateral') return start;
    const wanted = AT_SOURCE * tolerance * longestSide(problem.layout.bounds);
    for (let mesh = start; ;) {
      const { radius } = ballsOf(mesh);
      const depths = new Float64Array(mesh.count);
      for (const cell of cellsRound(mesh, poles, 1.5)) depths[cell] = Number(radius[cell] > wanted);
      const finer = this.refine(mesh, { depths, foci: new Map() }, 0, false);
      if (finer.count === mesh.count) return mesh;
      mesh = finer;
    }
  }

  /** Halves the cells along a curved jump until their chords should meet the tolerance. */
  private smoothed(start: Mesh): Mesh {
    const { problem, tolerance } = this.setting;
    const wanted = CHORD * Math.sqrt(tolerance) * longestSide(this.setting.open?.core ?? problem.layout.bounds);
    let mesh = start;
    for (let round = 0; round < MOST_SMOOTHINGS; round++) {
      const { radius } = ballsOf(mesh);
      const rough = fitted(mesh, problem.layout).rough.filter((cell) => 2 * radius[cell] > wanted);
      if (rough.length === 0) break;
      const depths = new Float64Array(mesh.count);
      for (const cell of rough) depths[cell] = 2;
      mesh = this.refine(mesh, { depths, foci: new Map() }, 0, false);
    }
    return mesh;
  }

  /** The error at a point is mostly that of the cells round it, so with `favour` those are halved once more. */
  private refine(mesh: Mesh, marking: Pick<Marking, 'depths' | 'foci'>, base: number, favour: boolean): Mesh {
    const { problem, watched = [] } = this.setting;
    const depths = marking.depths.slice();
    for (const cell of cellsRound(mesh, favour ? watched : [], FAVOURED_RADII))
      depths[cell] = Math.max(depths[cell], 2);
    return refined(mesh, problem.layout, { ...marking, depths }, base);
  }

  private errorsOf({ w, loading }: Driven, mesh: Mesh, parents?: Int32Array): Float64Array {
    const errors = new Float64Array(mesh.count);
    errorIndicators(w, { loading: loading(this.context) }).forEach(
      (error, cell) => (errors[parents?.[cell] ?? cell] += error),
    );
    const { open, shares, problem, element } = this.setting;
    const balls = ballsOf(mesh);
    const weigh = (weight: (cell: number) => number): void =>
      errors.forEach((_, cell) => (errors[cell] *= weight(cell)));
    // The energy of a bare point source is infinite, but the error that its cells send elsewhere falls with their size.
    const reach = longestSide(problem.layout.bounds) / 4;
    for (const at of barePoles(shares)) {
      weigh(
        (cell) =>
          Math.min(1, (distanceTo(at, balls, cell) + balls.radius[cell]) / reach) **
          (2 * ORDERS[element] + problem.dimension - 2),
      );
    }
    if (open?.stretch) {
      const [inner, outer] = open.frames;
      weigh((cell) => Math.exp((-DAMPING * distanceFrom(inner, balls, cell)) / (outer.max[0] - inner.max[0])));
    }
    return errors;
  }

  private after(last: Taken, { resolution }: Shortfall): Step | Refusal {
    const { problem, element, options, tolerance } = this.setting;
    const { layout, dimension } = problem;
    const order = ORDERS[element];
    const { mesh, locals } = last;
    // The last change, as a multiple of the tolerance, is the error of the mesh before the last.
    const excess = Math.max(resolution, last.change / tolerance);
    const budget = excess > 2 ** (order + 1) ? BUDGET.most : BUDGET.least;
    const marking = mesh.shape === 'quadrilateral' ? undefined : markingOf(mesh, layout, last.errors, order, budget);
    const nearly = last.confirms && excess < 2 ** (order + 1);
    const worthwhile = locals === 0 ? !nearly : locals < LOCAL.most && last.gain >= LOCAL.progress && excess > 1;
    const isLocal = marking !== undefined && marking.gain >= LOCAL.gain && worthwhile;
    // No residual shows the error of a chord, which falls only as h².
    if (marking && !isLocal) for (const cell of last.rough) marking.depths[cell] = Math.max(marking.depths[cell], 2);
    const unknowns = unknownsIn(this.setting, { cells: mesh.count, element });
    // One bisection fewer still divides the error by about 4, if the order is high enough.
    const gently = unknowns > SMALL[dimension] && order + dimension >= 5 && resolution < 64;
    const base = isLocal ? 0 : dimension - Number(gently);

    const cells = mesh.count * 2 ** base * (marking?.growth ?? 1);
    const size = unknownsIn(this.setting, { cells, element });
    const needed = unknowns * (resolution / 2 ** (order + 1)) ** (dimension / (2 * order));
    const most = MOST_UNKNOWNS[dimension];
    if (
      size > most ||
      (unknowns > most / 20 && needed > most) ||
      solversFor(this.setting, { cells, element }, problem.method, this.context).length === 0
    ) {
      return { refused: `it would take ${Math.round(Math.max(size, needed)).toLocaleString('en')} unknowns or more` };
    }
    return {
      mesh: marking ? this.refine(mesh, marking, base, !isLocal) : refineMesh(mesh, layout.walls),
      confirms: !isLocal,
      gently,
      locals: isLocal ? locals + 1 : 0,
      reflection: last.reflection * (isLocal || options.pml?.reflection ? 1 : REFLECTION.next),
    };
  }
}
