// Layer potentials at any distance from the surface: the smooth sum, and corrections for the near panels.
import {
  constantValues,
  type Context,
  type FieldRequest,
  type Layout,
  type Points,
  type Samples,
  scaled,
  slicePoints,
  type Values,
} from '@huygens/core';
import { strengthsOf } from '@huygens/core/internal';
import { approach } from './approach.ts';
import { StoredCorrections } from './corrections.ts';
import { type Demand, nearFinder, type NearPanels } from './near-panels.ts';
import type { PanelMesh } from './panel-mesh.ts';

/** Near entries that are stored at one time, roughly. */
const MOST_ENTRIES = 2e7;
/** Extrapolation magnifies the errors of the points on a line. */
export const MARGIN = 0.1;

/** The same points, with normals along an axis. */
function facingAxis(points: Points, axis: number): Points {
  return { ...points, normal: [0, 1, 2].map((own) => new Float64Array(points.count).fill(Number(own === axis))) };
}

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
  const sum = await request.evaluator(kernel, nodes.count, targets.count).plan(wanted, context);
  return (await sum.apply([{ charge, dipole }]))[0];
}

export interface Surface {
  readonly mesh: PanelMesh;
  readonly layout: Layout;
  readonly lengths: Demand['lengths'];
}

/** Some sums over the surface, in their two parts. */
export interface Sums extends Omit<Demand, 'lengths'> {
  /** The most rows of corrections that are stored together. */
  readonly rows: number;
  smooth(points: Points, context: Context): Promise<Values[]>;
  corrections(targets: Points, near: NearPanels, context: Context): Promise<Values[]>;
}

export async function correctedSums(
  { mesh, layout, lengths }: Surface,
  { targets, region }: Pick<FieldRequest, 'targets' | 'region'>,
  sums: Sums,
  context: Context,
): Promise<Values[]> {
  const findNear = nearFinder(mesh, { ...sums, lengths });
  const differentiated = sums.hypersingular || Boolean(sums.tangential);
  const { points, gather } = approach(targets, findNear(targets), { mesh, layout, region, lengths }, differentiated);
  const totals = await context.workspace.scoped((workspace) => sums.smooth(points, { ...context, workspace }));
  const chunk = Math.ceil(MOST_ENTRIES / sums.rows / Math.min(mesh.nodes.count, 4000));
  for (let start = 0; start < points.count; start += chunk) {
    const part = slicePoints(points, start, Math.min(points.count, start + chunk));
    const near = findNear(part);
    if (near.panels.length === 0) continue;
    const corrections = await context.workspace.scoped((workspace) =>
      sums.corrections(part, near, { ...context, workspace }),
    );
    corrections.forEach(({ re, im }, index) => {
      const total = totals[index];
      for (let i = 0; i < part.count; i++) {
        total.re[start + i] += re[i];
        if (total.im && im) total.im[start + i] += im[i];
      }
    });
  }
  return totals.map(gather);
}

export async function evaluateOnSurface(surface: Surface, request: FieldRequest, context: Context): Promise<Samples> {
  const { mesh } = surface;
  const { potentials, gradient } = request;
  const tolerance = MARGIN * request.tolerance;
  const densities = potentials.map(({ density }) => density);
  let complex = false;
  const sums: Sums = {
    tolerance,
    hypersingular: gradient,
    rows: 1,
    async smooth(targets, own) {
      const samples = await smoothSum(mesh, { ...request, targets }, own);
      complex = Boolean(samples.value.im);
      return [samples.value, ...(samples.gradient ?? [])];
    },
    async corrections(targets, near, own) {
      const one = constantValues(targets.count, 1);
      const found: Values[] = [];
      for (let index = 0; index < (gradient ? 4 : 1); index++) {
        // A derivative along an axis is the normal derivative at a target that has that normal.
        const terms = potentials.map(({ potential }, density) => ({
          row: 0,
          potential: { ...potential, density },
          [index === 0 ? 'value' : 'derivative']: one,
        }));
        const job = { mesh, targets: facingAxis(targets, index - 1), near, terms, tolerance, single: false, complex };
        found.push(
          await own.workspace.scoped(async (workspace) =>
            (await StoredCorrections.of(job, { ...own, workspace })).apply(0, densities),
          ),
        );
      }
      return found;
    },
  };
  const [value, ...slopes] = await correctedSums(surface, request, sums, context);
  return gradient ? { value, gradient: slopes } : { value };
}
