// The field beyond the mesh, from Green's formula averaged over a band (Monk and Süli, 1998). With χ rising from 0 to 1
// across the band, w(x) = ∫ (w ∇G - G ∇w)·∇χ outside it. That is far more accurate than the integral on any one contour.
import {
  along,
  type Context,
  type FieldRequest,
  gatherPoints,
  gatherValues,
  type Kernel,
  type Points,
  type Samples,
  scaled,
  type Sources,
} from '@huygens/core';
import { joinedValues } from '@huygens/core/internal';
import { indicesWhere, joined } from '@huygens/numerics/internal';
import { type FiniteFunction, overCells } from '../assembly/index.ts';
import { ballsOf, beyond, distanceFrom, smoothStep } from './boxes.ts';
import type { OpenSpace } from './open-space.ts';

/** 1 - χ is the product of a smooth step along each axis. */
function slopesAt({ core, band }: OpenSpace, { count, position }: Points): Float64Array[] {
  const slopes = position.map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const steps = position.map((own, axis) => smoothStep(beyond(core, axis, own[i]) / band));
    steps.forEach(({ slope }, axis) => {
      const outward = position[axis][i] > core.max[axis] ? 1 : -1;
      slopes[axis][i] = ((outward * slope) / band) * (1 - steps[1 - axis].value);
    });
  }
  return slopes;
}

/** Charges and dipoles whose field beyond the band is w. */
export function equivalentSources(w: FiniteFunction, open: OpenSpace): Sources {
  const balls = ballsOf(w.space.mesh);
  const cells = indicesWhere(balls.count, (cell) => {
    const [distance, radius] = [distanceFrom(open.core, balls, cell), balls.radius[cell]];
    const inside = balls.position.every(
      (own, axis) => own[cell] - radius > open.core.min[axis] && own[cell] + radius < open.core.max[axis],
    );
    return !inside && distance - radius < open.band;
  });
  const parts: Required<Pick<Sources, 'count' | 'position' | 'normal' | 'charge' | 'dipole'>>[] = [];
  overCells(w, cells, ({ points, weights, samples }) => {
    const slopes = slopesAt(open, points);
    const steepness = slopes[0].map((x, i) => Math.hypot(x, slopes[1][i]));
    const kept = indicesWhere(points.count, (i) => steepness[i] > 0);
    const normal = slopes.map((own) => own.map((part, i) => part / steepness[i]));
    const { count, position, normal: units } = gatherPoints({ ...points, normal }, kept);
    const charge = scaled({ re: weights.map((weight) => -weight) }, along(slopes, samples.gradient!));
    const dipole = scaled({ re: weights.map((weight, i) => weight * steepness[i]) }, samples.value);
    parts.push({
      count,
      position,
      normal: units!,
      charge: gatherValues(charge, kept),
      dipole: gatherValues(dipole, kept),
    });
  });
  const [position, normal] = (['position', 'normal'] as const).map((key) =>
    [0, 1].map((axis) => joined(parts.map((part) => part[key][axis]))),
  );
  const [charge, dipole] = (['charge', 'dipole'] as const).map((key) => joinedValues(parts.map((part) => part[key])));
  return { count: charge.re.length, position, normal, charge, dipole };
}

/** Sums the field of sources by the fastest evaluator. */
export class Radiation {
  constructor(
    readonly kernel: Kernel,
    private readonly evaluator: FieldRequest['evaluator'],
    private readonly tolerance: number,
  ) {}

  at(sources: Sources, targets: Points, gradient: boolean, context: Context): Promise<Samples> {
    const { kernel, tolerance } = this;
    const request = { kernel, sources, targets, charges: true, dipoles: true, gradient, tolerance };
    return context.workspace.scoped(async (workspace) => {
      const sum = await this.evaluator(kernel, sources.count, targets.count).plan(request, { ...context, workspace });
      return (await sum.apply([sources]))[0];
    });
  }
}
