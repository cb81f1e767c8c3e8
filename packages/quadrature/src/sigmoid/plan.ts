import type { QuadraturePlan, QuadratureRequest, Refusal } from '@huygens/core';
import { firstGradedCounts, givenCounts, roughCount } from './counts.ts';
import { GradedResolution, type GradedScheme } from './resolution.ts';
import { suitsGrading } from './suitability.ts';

const SECONDS_PER_WALL = 2e-4;
/** An algebraic order takes a much larger second solve, and often a third, to confirm the first. */
const CONFIRMATION = 8;

export function gradingFor({ tolerance }: QuadratureRequest): number {
  return Math.min(12, Math.max(6, Math.round(2 - Math.log10(tolerance))));
}

/** Shapes and data are sampled for the forecast only where the rule may be the best; elsewhere, when the plan starts. */
export function planGraded(scheme: GradedScheme): QuadraturePlan | Refusal {
  const { request, options, groups, grading, band } = scheme;
  const { layout, system } = request;
  const { nodes } = options;
  const fixed = nodes !== undefined;
  const first = !fixed && scheme.competes && suitsGrading(layout) ? firstGradedCounts(scheme) : undefined;
  const counts = fixed
    ? givenCounts(layout, nodes)
    : (first?.counts ?? layout.walls.map((_, wall) => roughCount(scheme, wall)));
  if (typeof counts === 'string') return { refused: counts };
  if (groups.some(({ walls, graded }) => !graded && counts[walls[0]] % 2 === 1))
    return { refused: 'it needs an even number of nodes on a smooth curve' };
  const sizes = groups.map(({ walls }) => walls.reduce((sum, wall) => sum + counts[wall], 0));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const entries = sizes.reduce((sum, size) => sum + size * size, 0);
  const once = entries * scheme.secondsPerEntry + SECONDS_PER_WALL * layout.walls.length;
  return {
    nodes: fixed ? total : Math.round(1.5 * total),
    seconds: fixed ? once : once * CONFIRMATION,
    doubtful: !fixed && !first?.complete,
    bytes: (band ? band * total : entries) * (system.complex ? 16 : 8),
    periodic: true,
    fixed,
    settings: GradedResolution.settingsOf(scheme, counts, grading),
    start: () => new GradedResolution(scheme, fixed || first ? counts : firstGradedCounts(scheme).counts, grading),
  };
}
