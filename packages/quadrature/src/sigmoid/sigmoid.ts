// Kress's rule on sigmoid-graded meshes, with fluxes weighted by |x'| (Kress 1990; Domínguez, Lyon and Turc 2016).
import type { Quadrature, QuadratureRequest } from '@huygens/core';
import { joinedWalls } from '../kress/ring.ts';
import { RingMesh } from '../kress/ring-mesh.ts';
import { lacksCurveBehaviour } from '../rule/trace.ts';
import { firstGradedCounts, givenCounts, refuseArcs, roughCount } from './counts.ts';
import type { GradedOptions } from './options.ts';
import { GradedResolution, type GradedScheme } from './resolution.ts';

const SECONDS_PER_ENTRY = 20e-9;
/** Its order is algebraic, so it takes a much larger second solve, and often a third, to confirm the first. */
const CONFIRMATION = 3;

function gradingFor({ tolerance }: QuadratureRequest): number {
  return Math.min(12, Math.max(5, Math.round(2 - Math.log10(tolerance))));
}

export function sigmoid(options: GradedOptions & { readonly adjointFix: boolean }): Quadrature {
  return {
    assess(request) {
      const { layout, system } = request;
      const lack = lacksCurveBehaviour(system);
      const refusal = refuseArcs(layout) ?? (lack && { refused: lack });
      if (refusal) return refusal;
      const { nodes, adjointFix, grading = gradingFor(request) } = options;
      const fixed = nodes !== undefined;
      const counts = fixed
        ? givenCounts(layout, nodes)
        : layout.walls.map((_, wall) => roughCount(request, wall, grading));
      if (typeof counts === 'string') return { refused: counts };
      const groups = joinedWalls(layout);
      const scheme: GradedScheme = {
        name: 'sigmoid',
        request,
        options,
        groups: groups.map((walls) => ({ walls, graded: true })),
        // The error near a corner falls at least as the distance of the first node to the power 1/4.
        order: (power) => power / 4,
        meshOn: ({ rings, nodes: placed }) => new RingMesh(request, rings, placed, adjointFix),
      };
      const sizes = groups.map((walls) => walls.reduce((sum, wall) => sum + counts[wall], 0));
      const entries = sizes.reduce((sum, size) => sum + size * size, 0);
      return {
        nodes: Math.round((fixed ? 1 : 1.5) * sizes.reduce((sum, size) => sum + size, 0)),
        seconds: entries * SECONDS_PER_ENTRY * (fixed ? 1 : CONFIRMATION) + 1e-3 * layout.walls.length,
        bytes: entries * (system.complex ? 16 : 8),
        fixed,
        settings: { nodes: nodes ?? counts, grading },
        start: () => new GradedResolution(scheme, fixed ? counts : firstGradedCounts(request, grading), grading),
      };
    },
  };
}
