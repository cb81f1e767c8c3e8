import { definePlugin, type Discretization, discretizations, isRefusal, type Plan, type Plugin } from '@huygens/core';
import { sizesOf } from './choice/forecast.ts';
import { aimOf, chooseMethod, innerTolerances, localAlternative, type Method, recordOf } from './choice/methods.ts';
import { dataChecker } from './data-check.ts';
import { BoundaryRefinement } from './refinement.ts';
import { type CurveShelf, matchOnCurves, type Pair } from './reuse/curves.ts';
import { Shelf } from './reuse/shelf.ts';
import { planOnSurfaces } from './surfaces/plan.ts';

const boundary: Discretization = {
  plan(problem, catalogue, context, series) {
    const { workspace } = series ?? context;
    const { layout, dimension } = problem;
    for (const { equation } of layout.regions) {
      if (equation.source) return { refused: 'boundary integrals need an equation with no source' };
      const kernel = equation.kernel(dimension);
      if (isRefusal(kernel) && !equation.layers) return kernel;
    }
    if ((layout.faces ?? layout.walls).some(({ condition }) => condition?.tangential))
      return { refused: 'boundary integrals take no derivatives along a wall in its condition' };
    if (layout.mesh && dimension === 2 && layout.loops.length !== 1)
      return {
        refused: 'boundary integrals take a meshed domain only if it is flat, with one outline and no materials',
      };
    if (dimension === 3) return planOnSurfaces(problem, catalogue, context, series);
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
  },
};

export const boundaryPlugin: Plugin = definePlugin({
  name: '@huygens/boundary',
  contributes: [
    discretizations.provide('boundary', {
      summary: 'Boundary integral equations, for constant coefficients and no source. Only the walls carry unknowns.',
      create: () => boundary,
    }),
  ],
});

export default boundaryPlugin;

export type {} from './choices.ts';
