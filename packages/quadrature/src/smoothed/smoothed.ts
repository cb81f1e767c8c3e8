// Smoothed combined field integral equations (Pérez-Arancibia 2018).
import { describePart, diameterOf, type LayerPotential, type Quadrature, type QuadratureRequest } from '@huygens/core';
import { MOST_NODES } from '../kress/first-counts.ts';
import { upsamplingFor } from '../kress/oversampling.ts';
import { joinedWalls } from '../kress/ring.ts';
import { tracesOf } from '../rule/trace.ts';
import { refuseArcs } from '../sigmoid/counts.ts';
import type { GradedOptions } from '../sigmoid/options.ts';
import { gradingFor, planGraded } from '../sigmoid/plan.ts';
import { KAPUR_ROKHLIN, type RULE_NAMES, TRAPEZOIDAL } from './rules.ts';
import { SmoothedMesh } from './smoothed-mesh.ts';

const SECONDS_PER_ENTRY = 80e-9;
/** Of Im k × diameter. The plane waves grow by its exponential across a body, and must stay within range. */
const MOST_GROWTH = 500;
/** A local rule stores a few entries a node, and on a smooth curve takes linear time. */
const MOST_SPARSE_NODES = 2 ** 19;

export interface SmoothedOptions extends GradedOptions {
  readonly rule: (typeof RULE_NAMES)[number];
  readonly order?: 6 | 10;
}

/** Why the system is not the combined field equation outside impenetrable bodies, if it is not. */
function misfit({ layout, system }: QuadratureRequest): string | undefined {
  const { walls, loops } = layout;
  const potentials = [...tracesOf(system).map(({ potential }) => potential), ...system.fields[0].potentials];
  if (potentials.some(({ kernel }) => kernel.name !== 'helmholtz' || kernel.tensor))
    return "it subtracts plane waves, so every layer potential must have Helmholtz's kernel";
  const twoSided = walls.find(({ inside }) => inside !== undefined);
  if (twoSided)
    return `it serves only the outside of impenetrable bodies, and there is a field inside ${describePart(loops[twoSided.loop].part)}`;
  const combined = ({ single, double }: LayerPotential): boolean =>
    walls.every(({ loop }, wall) => {
      const [own, first] = [single[wall], single[loops[loop].walls[0]]];
      return double[wall]?.re === 1 && double[wall].im === 0 && own && own.re === first?.re && own.im === first.im;
    });
  if (!potentials.every(combined))
    return 'it needs the potential (D - iηS)σ on every body, as formulation cfie has it for waves';
  const damping = potentials[0]?.kernel.wavenumber.im ?? 0;
  const large = loops.find(({ bounds }) => damping * diameterOf(bounds) > MOST_GROWTH);
  return large && `with this Im k its plane waves overflow across ${describePart(large.part)}`;
}

export function smoothedCfie(options: SmoothedOptions): Quadrature {
  const local = {
    'martensen-kussmaul': undefined,
    trapezoidal: TRAPEZOIDAL,
    'kapur-rokhlin': KAPUR_ROKHLIN[options.order ?? 10],
  }[options.rule];
  return {
    assess(request) {
      const { layout } = request;
      const refused = refuseArcs(layout)?.refused ?? misfit(request);
      if (refused) return { refused };
      const smooth = layout.walls.every(({ periodic }) => periodic);
      const automatic = options.nodes === undefined ? upsamplingFor(layout) : 1;
      const upsampling = options.upsampling ?? (local ? 1 : automatic);
      if (local && upsampling > 1) return { refused: `its rule ${options.rule} is not oversampled` };
      return planGraded({
        name: 'smoothed-cfie',
        request,
        options,
        grading: options.grading ?? gradingFor(request),
        groups: joinedWalls(layout).map((walls) => ({ walls, graded: !layout.walls[walls[0]].periodic })),
        settings: {
          order: local?.corrections.length || undefined,
          upsampling: smooth || local ? undefined : upsampling,
        },
        secondsPerEntry: SECONDS_PER_ENTRY * upsampling,
        band: local && 2 * local.reach + 1,
        order: local?.order,
        mostNodes: local && smooth ? MOST_SPARSE_NODES : MOST_NODES,
        meshOn: (rings) => new SmoothedMesh(request, rings, local, upsampling),
      });
    },
  };
}
