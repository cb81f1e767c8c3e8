import { definePlugin, type Discretization, discretizations, isRefusal, type Plugin } from '@huygens/core';
import { planOnCurves } from './plan.ts';
import { planOnSurfaces } from './surfaces/plan.ts';

const boundary: Discretization = {
  plan(problem, catalogue, context, series) {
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
    return (dimension === 2 ? planOnCurves : planOnSurfaces)(problem, catalogue, context, series);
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
