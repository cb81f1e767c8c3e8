// Kress's rule on sigmoid-graded meshes, with fluxes weighted by |x'| (Kress 1990; Domínguez, Lyon and Turc 2016).
import type { Quadrature } from '@huygens/core';
import { MOST_NODES } from '../kress/first-counts.ts';
import { upsamplingFor } from '../kress/oversampling.ts';
import { joinedWalls } from '../kress/ring.ts';
import { RingMesh } from '../kress/ring-mesh.ts';
import { lacksCurveBehaviour } from '../rule/trace.ts';
import { refuseArcs } from './counts.ts';
import type { GradedOptions } from './options.ts';
import { gradingFor, planGraded } from './plan.ts';

const SECONDS_PER_ENTRY = 32e-9;

export function sigmoid(options: GradedOptions): Quadrature {
  return {
    assess(request) {
      const { layout, system } = request;
      const refused = refuseArcs(layout)?.refused ?? lacksCurveBehaviour(system);
      if (refused) return { refused };
      if (system.ungraded) return { refused: 'the kernels of this equation lose their digits where its nodes crowd' };
      const upsampling = options.upsampling ?? (options.nodes === undefined ? upsamplingFor(layout) : 1);
      return planGraded({
        name: 'sigmoid',
        request,
        options,
        grading: options.grading ?? gradingFor(request),
        groups: joinedWalls(layout).map((walls) => ({ walls, graded: true })),
        settings: { upsampling },
        secondsPerEntry: SECONDS_PER_ENTRY * upsampling,
        competes: true,
        mostNodes: MOST_NODES,
        meshOn: ({ rings, nodes }) => new RingMesh(request, rings, nodes, upsampling),
      });
    },
  };
}
