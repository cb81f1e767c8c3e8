// Boundary integrals in space: the plan.
import type { Catalogue, Context, Plan, Problem, Refusal } from '@huygens/core';
import type { Objection } from '@huygens/core/internal';
import { findOrExplain, formulationsCause, recordOf } from '../choice/methods.ts';
import { dataChecker } from '../data-check.ts';
import { Shelf } from '../reuse/shelf.ts';
import { matchOnSurfaces, type SurfaceShelf } from '../reuse/surfaces.ts';
import { barePlan } from './bare.ts';
import { searchSurfaces } from './choice.ts';
import { tolerancesOf } from './equations.ts';
import { unknownsOf } from './operator.ts';
import { SurfaceRefinement } from './refinement.ts';

export function planOnSurfaces(
  problem: Problem,
  catalogue: Catalogue,
  context: Context,
  series?: Context,
): Plan | Refusal {
  const { workspace } = series ?? context;
  const { faces = [] } = problem.layout;
  if (faces.length === 0 && problem.equation.layers) return barePlan(problem);
  if (faces.length === 0 || faces.some((face) => !face.patches))
    return { refused: 'boundary integrals in 3D need shapes that give their surfaces' };
  const objections: Objection[] = [];
  const found = searchSurfaces(problem, catalogue, workspace, objections);
  // What no formulation takes is not a problem of this kind.
  if (!found && !problem.method.formulation && objections.every(({ slot }) => slot === 'formulation'))
    return { refused: formulationsCause(objections) };
  const method =
    found ?? findOrExplain(problem, catalogue, (changed, all) => searchSurfaces(changed, catalogue, workspace, all));
  const { system, rule, engine, aim, fixed } = method;
  dataChecker(system)(rule.nodes, workspace);
  const shelf: SurfaceShelf | undefined = series && Shelf.of(series);
  const afresh: Plan = {
    method: recordOf(method, rule.settings, tolerancesOf(aim).sumTolerance),
    unknowns: unknownsOf(system) * rule.nodes.count,
    seconds: engine.seconds,
    bytes: engine.bytes,
    fixed,
    caveat: system.fragile,
    start: (own) => new SurfaceRefinement(problem, catalogue, method, own, shelf),
  };
  const pair = shelf && matchOnSurfaces(shelf, method);
  if (!pair) return afresh;
  return {
    ...afresh,
    start: (own) => new SurfaceRefinement(problem, catalogue, method, own, shelf, pair),
    alternative: fixed ? undefined : () => afresh,
  };
}
