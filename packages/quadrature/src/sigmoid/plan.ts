import type { QuadraturePlan, QuadratureRequest, Refusal } from '@huygens/core';
import { firstGradedCounts, givenCounts, roughCount } from './counts.ts';
import { GradedResolution, type GradedScheme } from './resolution.ts';

const SECONDS_PER_WALL = 2e-3;
/** An algebraic order takes a much larger second solve, and often a third, to confirm the first. */
const CONFIRMATION = 3;

export function gradingFor({ tolerance }: QuadratureRequest): number {
  return Math.min(12, Math.max(6, Math.round(2 - Math.log10(tolerance))));
}

/** The forecast takes lengths and wavenumbers alone; shapes and data are sampled when the plan starts. */
export function planGraded(scheme: GradedScheme): QuadraturePlan | Refusal {
  const { request, options, groups, grading, band } = scheme;
  const { layout, system } = request;
  const { nodes } = options;
  const fixed = nodes !== undefined;
  const counts = fixed ? givenCounts(layout, nodes) : layout.walls.map((_, wall) => roughCount(scheme, wall));
  if (typeof counts === 'string') return { refused: counts };
  if (groups.some(({ walls, graded }) => !graded && counts[walls[0]] % 2 === 1))
    return { refused: 'it needs an even number of nodes on a smooth curve' };
  const sizes = groups.map(({ walls }) => walls.reduce((sum, wall) => sum + counts[wall], 0));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const entries = sizes.reduce((sum, size) => sum + size * size, 0);
  return {
    nodes: fixed ? total : Math.round(1.5 * total),
    seconds: entries * scheme.secondsPerEntry * (fixed ? 1 : CONFIRMATION) + SECONDS_PER_WALL * layout.walls.length,
    bytes: (band ? band * total : entries) * (system.complex ? 16 : 8),
    periodic: true,
    fixed,
    settings: GradedResolution.settingsOf(scheme, counts, grading),
    start: () => new GradedResolution(scheme, fixed ? counts : firstGradedCounts(scheme), grading),
  };
}
