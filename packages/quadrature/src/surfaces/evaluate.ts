// Layer potentials at any distance from the surface: the smooth sum, and corrections for the near panels.
import {
  addScaled,
  constantValues,
  type Context,
  type FieldRequest,
  type Layout,
  type Samples,
  scaled,
  slicePoints,
  strengthsOf,
  type Values,
  zeroValues,
} from '@huygens/core';
import { approach } from './approach.ts';
import { StoredCorrections } from './corrections.ts';
import { type Demand, nearFinder } from './near-panels.ts';
import type { PanelMesh } from './panel-mesh.ts';

/** Near entries that are stored at one time, roughly. */
const MOST_ENTRIES = 2e7;
/** Extrapolation magnifies the errors of the points on a line. */
const MARGIN = 0.1;

async function smoothSum({ nodes }: PanelMesh, request: FieldRequest, context: Context): Promise<Samples> {
  const { potentials, targets, gradient, tolerance } = request;
  const { kernel } = potentials[0].potential;
  const strengths = strengthsOf(potentials, nodes.wall);
  const [charge, dipole] = [strengths.charge, strengths.dipole].map(
    (part) => part && scaled({ re: nodes.weight }, part),
  );
  const wanted = {
    kernel,
    sources: nodes,
    targets,
    charges: Boolean(charge),
    dipoles: Boolean(dipole),
    gradient,
    tolerance,
  };
  return context.workspace.scoped(async (workspace) => {
    const sum = await request.evaluator(kernel, nodes.count, targets.count).plan(wanted, { ...context, workspace });
    return (await sum.apply([{ charge, dipole }]))[0];
  });
}

export async function evaluateOnSurface(
  { mesh, layout, lengths }: { mesh: PanelMesh; layout: Layout; lengths: Demand['lengths'] },
  request: FieldRequest,
  context: Context,
): Promise<Samples> {
  const { potentials, region, gradient } = request;
  const tolerance = MARGIN * request.tolerance;
  const findNear = nearFinder(mesh, { tolerance, lengths, hypersingular: gradient });
  const { points, gather } = approach(
    request.targets,
    findNear(request.targets),
    { mesh, layout, region, lengths },
    gradient,
  );
  const smooth = await smoothSum(mesh, { ...request, targets: points }, context);
  const densities = potentials.map(({ density }) => density);
  const complex = Boolean(smooth.value.im);
  const sums = [smooth.value, ...(smooth.gradient ?? [])];
  const corrected = sums.map(() => zeroValues(points.count, complex));
  const chunk = Math.ceil(MOST_ENTRIES / Math.min(mesh.nodes.count, 4000));
  for (let start = 0; start < points.count; start += chunk) {
    const part = slicePoints(points, start, Math.min(points.count, start + chunk));
    const near = findNear(part);
    const one = constantValues(part.count, 1);
    for (let index = 0; index < sums.length && near.panels.length > 0; index++) {
      // A derivative along an axis is the normal derivative at a target that has that normal.
      const normal = [1, 2, 3].map((axis) => new Float64Array(part.count).fill(Number(axis === index)));
      const terms = potentials.map(({ potential }, density) => ({
        row: 0,
        potential: { ...potential, density },
        [index === 0 ? 'value' : 'derivative']: one,
      }));
      const job = { mesh, targets: { ...part, normal }, near, terms, tolerance, single: false, complex };
      const { re, im } = await context.workspace.scoped(async (workspace) =>
        (await StoredCorrections.of(job, { ...context, workspace })).apply(0, densities),
      );
      corrected[index].re.set(re, start);
      corrected[index].im?.set(im!, start);
    }
  }
  const [value, ...slopes]: Values[] = sums.map((sum, index) => gather(addScaled(sum, 1, corrected[index])));
  return gradient ? { value, gradient: slopes } : { value };
}
