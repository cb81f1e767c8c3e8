// Boundary integrals in the plane: the plan.
import type { Catalogue, Context, Plan, Problem } from '@huygens/core';
import { sizesOf } from './choice/forecast.ts';
import { aimOf, chooseMethod, innerTolerances, localAlternative, type Method, recordOf } from './choice/methods.ts';
import { dataChecker } from './data-check.ts';
import { BoundaryRefinement } from './refinement.ts';
import { type CurveShelf, matchOnCurves, type Pair } from './reuse/curves.ts';
import { Shelf } from './reuse/shelf.ts';

export function planOnCurves(problem: Problem, catalogue: Catalogue, context: Context, series?: Context): Plan {
  const { workspace } = series ?? context;
  const { layout } = problem;
  const shelf: CurveShelf | undefined = series && Shelf.of(series);
  const planOf = (method: Method, pair?: Pair): Plan => {
    const { system, plan, engine } = method;
    if (system.checkData) dataChecker(system)(plan.start().nodes, workspace);
    const tolerances = innerTolerances(aimOf(problem, system));
    return {
      method: recordOf(method, plan.settings, tolerances.sumTolerance),
      unknowns: sizesOf({ layout, system, quadrature: plan, nodes: plan.nodes, ...tolerances }).size,
      seconds: engine.seconds,
      bytes: engine.bytes,
      fixed: plan.fixed,
      caveat: system.fragile,
      alternative() {
        const local = localAlternative(method, problem, catalogue, workspace);
        return local && planOf(local);
      },
      start: (own, earlier) =>
        new BoundaryRefinement({ problem, catalogue, method, context: own, shelf }, pair, earlier),
    };
  };
  const afresh = (): Plan => planOf(chooseMethod(problem, catalogue, workspace));
  const kept = shelf && matchOnCurves(shelf, problem, catalogue);
  if (!kept) return afresh();
  return { ...planOf(kept.method, kept.pair), alternative: kept.method.plan.fixed ? undefined : afresh };
}
