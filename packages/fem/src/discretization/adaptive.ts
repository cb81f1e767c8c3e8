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
import { ballsOf, distanceTo } from './boxes.ts';
import type { Driven } from './field.ts';
import type { Recipe } from './first-mesh.ts';
import { fitted } from './fitted.ts';
import { solversFor, unknownsIn } from './forecast.ts';
import { type Marking, markingOf, refined } from './marking.ts';
import type { Setting } from './setting.ts';
import { ORDERS } from './sizes.ts';
import type { Solving } from './solve.ts';

/** A step is local if it should gain this much in the squared error, while the last one gained `progress`. */
const LOCAL = { gain: 3, growth: 2, progress: 1.3, most: 10 };
/** Below this many unknowns, by dimension, a step halves the size of every cell. */
const SMALL = { 2: 12_000, 3: 2500 };
const MOST_UNKNOWNS = { 2: 2e6, 3: 3e5 };
/** Where the error falls slowly, a change is at least this share of what is left. */
const MOST_LEVERAGE = 10;
/** No estimate is below this share of the typical change of the field. */
const DOUBT = 0.1;
/** The first layer returns this share of the tolerance, and each next one this share of the last. */
const REFLECTION = { first: 0.02, next: 0.3 };

interface Step {
  readonly mesh: Mesh;
  readonly confirms: boolean;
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
    const { mesh, parents } = fitted(step.mesh, setting.problem.layout);
    const { confirms, reflection } = step;
    const solved = await this.solving.at({ mesh, element: setting.element, reflection, asNamed: true }, confirms);
    if (isRefusal(solved)) return solved;
    const { approximation, driven } = solved;
    await context.checkpoint('estimating the error');
    const errors = this.errorsOf(driven, step.mesh, parents);
    const total = errors.reduce((a, b) => a + b);
    const gain = last && total > 0 ? last.total / total : Infinity;
    const probed = await approximation.field.probe(context);
    this.last = { ...step, errors, total, gain, probed };
    const change = last ? typicalChange(probed, last.probed, 1e-6 * approximation.field.incidentSize) : 0;
    return {
      ...approximation,
      confirms,
      // Values converge at least as fast as the squared error.
      leverage: confirms ? 1 / Math.min(1, Math.max(gain - 1, 1 / MOST_LEVERAGE)) : undefined,
      doubt: Math.max(approximation.doubt ?? 0, Math.min(1, DOUBT * change)),
    };
  }

  private first(): Step | Refusal {
    const mesh = this.recipe.make();
    return isRefusal(mesh) ? mesh : { mesh, confirms: false, locals: 0, reflection: firstReflection(this.setting) };
  }

  private errorsOf({ w, loading }: Driven, mesh: Mesh, parents?: Int32Array): Float64Array {
    const errors = new Float64Array(mesh.count);
    errorIndicators(w, { loading: loading(this.context) }).forEach(
      (error, cell) => (errors[parents?.[cell] ?? cell] += error),
    );
    // The energy of a bare point source is infinite on every mesh, and says nothing of the error elsewhere.
    for (const { field } of this.setting.shares.filter(({ field: { pole }, radius }) => pole && radius === 0)) {
      const balls = ballsOf(mesh);
      errors.forEach((_, cell) => {
        if (distanceTo(field.pole!.at, balls, cell) < 6 * balls.radius[cell]) errors[cell] = 0;
      });
    }
    return errors;
  }

  private after(last: Taken, { resolution }: Shortfall): Step | Refusal {
    const { problem, element, options } = this.setting;
    const { layout, dimension } = problem;
    const order = ORDERS[element];
    const { mesh, locals } = last;
    const marking = mesh.shape === 'quadrilateral' ? undefined : markingOf(mesh, layout, last.errors, order);
    const pays = ({ gain, growth }: Marking): boolean =>
      gain >= LOCAL.gain &&
      growth <= LOCAL.growth &&
      locals < LOCAL.most &&
      (locals === 0 || last.gain >= LOCAL.progress);
    const isLocal = marking !== undefined && pays(marking);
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
      mesh: marking ? refined(mesh, layout, marking, base) : refineMesh(mesh, layout.walls),
      confirms: !isLocal,
      locals: isLocal ? locals + 1 : 0,
      reflection: last.reflection * (isLocal || options.pml?.reflection ? 1 : REFLECTION.next),
    };
  }
}
