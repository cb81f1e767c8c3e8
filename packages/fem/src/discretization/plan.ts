import {
  type Catalogue,
  type Context,
  type Discretization,
  InputError,
  isRefusal,
  type Plan,
  type Priority,
  type Problem,
  type Refusal,
  type Wall,
} from '@huygens/core';
import { type Objection, sidesOf } from '@huygens/core/internal';
import { magnitude } from '@huygens/numerics';
import { misfitOf } from '../assembly/space.ts';
import { AdaptiveRefinement } from './adaptive.ts';
import { firstRecipe, type Recipe } from './first-mesh.ts';
import { FixedRefinement, type Kept } from './fixed.ts';
import { type Extent, isComplex, mainObjection, solversFor, unknownsIn } from './forecast.ts';
import { lockingOf, locks, type Options, type Setting, settingOf } from './setting.ts';
import { densityOf, isQuadrilateral, ORDERS } from './sizes.ts';
import { recordOf, Solving } from './solve.ts';

const USED_SLOTS = ['discretization', 'solver'];
const CAVEAT =
  'rounding limits this output, or it lies at a singularity of the field, or the problem is close to a resonance';
/** Factors larger than this are not kept for the next problem of a series. */
const MOST_KEPT_BYTES = 2 ** 30;

/** The tolerance that is reached in 3D at little cost. */
const REACH_IN_SPACE = 1e-5;

const shelves = new WeakMap<Context, { readonly key: string; readonly kept: Kept }>();

/** What the options ask for that cannot be. */
function checkOptions({ layout, dimension, equation }: Problem, options: Options): void {
  const refuse = (option: keyof Options, cause: string, mend: string): never => {
    throw new InputError(cause, { key: ['method', 'discretization', option], mend });
  };
  const { element, cells, size, mixed, pml } = options;
  if (cells && size) refuse('size', 'Both cells and a size are given.', 'Keep one of them.');
  if (layout.mesh && (cells ?? size))
    refuse(cells ? 'cells' : 'size', 'The mesh file gives the cells.', 'Remove this option, or refine the file.');
  if (element && !densityOf(dimension, element))
    refuse('element', 'This element works only in the plane.', 'Use the element p1 or p2.');
  if (element && layout.mesh && isQuadrilateral(element) !== (layout.mesh.shape === 'quadrilateral')) {
    refuse(
      'element',
      `The element ${element} does not fit the cells of the file, each of which is a ${layout.mesh.shape}.`,
      'Leave the element out.',
    );
  }
  if (mixed && !equation.vector) refuse('mixed', `The equation ${equation.type} has no mixed form.`, 'Remove mixed.');
  if (mixed && element && ORDERS[element] === 1)
    refuse('mixed', 'The mixed form needs the element p2 or p3.', 'Use one of those.');
  if (pml && layout.regions[0].bounded)
    refuse(
      'pml',
      'A layer cuts off open space, and this problem has a domain.',
      'Remove pml, or give the domain an impedance.',
    );
}

function refuseElement({ problem: { layout, equation }, element }: Setting): Refusal | undefined {
  const isTilted = ({ edge: { start, end }, length }: Wall): boolean =>
    start.every((place, axis) => Math.abs(end[axis] - place) > 1e-9 * length);
  if (element === 'upwind' && layout.walls.some(isTilted)) return { refused: 'its grid lines must run along the axes' };
  const tangential = sidesOf(layout).some(({ condition }) => condition?.tangential);
  return misfitOf(element, equation.form!.kind === 'elastic', tangential);
}

function extentOf({ element, problem }: Setting, { cells, counts }: Recipe): Extent {
  if (!counts || element === 'cr' || problem.equation.vector) return { cells, element };
  return { cells, element, size: counts.reduce((product, count) => product * (ORDERS[element] * count + 1), 1) };
}

function noSolver({ problem }: Setting, objections: readonly Objection[], others: readonly string[]): InputError {
  const { type, reason, size } = mainObjection(objections);
  if (problem.method.solver && others.length > 0) {
    const mend = others.includes(type)
      ? `Change the options of ${type}, or leave them out to have them chosen.`
      : `Leave solver out to have it chosen, or name one that can: ${others.join(', ')}.`;
    return new InputError(`Solver ${type} cannot be used: ${reason}.`, { key: ['method', 'solver'], mend });
  }
  return new InputError(size ? `The mesh is too large: ${reason}.` : `No solver can be used: ${reason}.`, {
    key: problem.method.discretization ? ['method', 'discretization'] : ['equation'],
    mend: 'Take fewer cells or a looser tolerance; and check that lengths and wavenumber are in the same units.',
  });
}

/** The stages that an earlier problem of the series left, if this one has the same meshes and arithmetic. */
function shelfOf({ problem, open }: Setting, series: Context): { kept: Kept; context: Context } | undefined {
  const key = JSON.stringify([isComplex(problem), open?.frames]);
  if (!shelves.has(series)) shelves.set(series, { key, kept: new Map() });
  const shelf = shelves.get(series)!;
  return shelf.key === key ? { kept: shelf.kept, context: series } : undefined;
}

function planOf(
  type: string,
  options: Options,
  problem: Problem,
  catalogue: Catalogue,
  context: Context,
  series?: Context,
): Plan | Refusal {
  const { layout, method } = problem;
  const formless = layout.regions.find(({ equation }) => !equation.form);
  if (formless) {
    const { type: name, layers } = formless.equation;
    return { refused: `no weak form is built for ${name}${layers ? ' with layers' : ''}` };
  }
  if (options.element === 'upwind' && problem.dimension === 3) return { refused: 'it works only in the plane' };
  if ([...problem.outputs.values()].some(({ densities }) => densities))
    return { refused: 'it has no boundary density for the output density' };
  const foreign = Object.keys(method).find((slot) => method[slot] && !USED_SLOTS.includes(slot));
  if (foreign && !method.discretization) return { refused: `it has no ${foreign}` };
  if (foreign) {
    const mend = `Remove ${foreign}, which belongs to boundary integrals.`;
    throw new InputError(`The discretization ${type} has no ${foreign}.`, { key: ['method', foreign], mend });
  }
  checkOptions(problem, options);
  const setting = settingOf(problem, catalogue, options);
  if (isRefusal(setting)) return setting;
  if (locks(setting) && !setting.fixed) {
    throw new InputError(`${lockingOf(setting)}, and refinement would not show it.`, {
      key: ['method', 'discretization', 'element'],
      mend: 'Leave the element out, for a mixed form that does not lock.',
    });
  }
  const recipe = firstRecipe(setting);
  if (isRefusal(recipe)) return recipe;
  const unfit = refuseElement(setting);
  if (unfit) return unfit;
  const extent = extentOf(setting, recipe);
  const objections: Objection[] = [];
  const [choice] = solversFor(setting, extent, method, context, objections);
  if (!choice)
    throw noSolver(
      setting,
      objections,
      solversFor(setting, extent, {}, context).map(({ solver }) => solver.type),
    );
  const { fixed, tolerance } = setting;
  const shelf = series && fixed && choice.bytes < MOST_KEPT_BYTES ? shelfOf(setting, series) : undefined;
  return {
    method: recordOf(setting, choice, type),
    unknowns: extent.size ?? unknownsIn(setting, extent),
    seconds: choice.seconds,
    bytes: choice.bytes,
    fixed,
    distributed: choice.approach.distributed,
    tolerance,
    caveat: CAVEAT,
    start(own) {
      const solving = new Solving(setting, type, own);
      return fixed
        ? new FixedRefinement(setting, recipe, solving, own, shelf)
        : new AdaptiveRefinement(setting, recipe, solving, own);
    },
  };
}

/**
 * Where boundary integrals can run they are the faster and more accurate, so a mesh is kept in reserve. But cells that
 * come with the domain are meant to be used; and inside a box in space, the densities of any condition but Dirichlet's
 * converge far more slowly along the edges than the field does.
 */
function priority({ domain, layout: { mesh, axes, faces = [] }, tolerance, method }: Problem): Priority {
  const hasSlowEdges =
    domain && axes && faces.some(({ condition }) => !condition || magnitude(condition.derivative) > 0);
  return mesh || (hasSlowEdges && tolerance >= REACH_IN_SPACE && !method.solver) ? 'first' : 'reserve';
}

export function onMesh(type: string, options: Options): Discretization {
  return { priority, plan: (...given) => planOf(type, options, ...given) };
}
