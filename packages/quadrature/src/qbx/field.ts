// Potentials at any distance from the walls, through expansions where the targets are close.
import { type Centres, type Context, type FieldRequest, gatherPoints, type Samples } from '@huygens/core';
import { strengthsByColumn } from '@huygens/core/internal';
import { AuxiliaryBatch } from '../near/batch.ts';
import { madeContinuous, strengthSeries } from '../near/densities.ts';
import { evaluateOnPanels, excludeNear, type NearJob } from '../near/field.ts';
import { findNearPairs, nearReach } from '../near/near-pairs.ts';
import type { PanelSet } from '../panels/panel-set.ts';
import { FieldSums } from '../rule/field-sums.ts';
import { radiates, stretchOf } from '../rule/trace.ts';
import { associate, type Association } from './association.ts';
import { type Expansion, gatherCentres } from './discs.ts';
import { DiscFoot, nodesPerInterval } from './resolved.ts';

type Carries = (panel: number) => boolean;

/** Integrates the share of the near panels in each centre's expansion. */
async function integrateExpanded(
  { set, column, strengths, points, pairs, sums }: Omit<NearJob, 'extrapolations'>,
  centres: Centres,
  stretch: number,
  context: Context,
): Promise<void> {
  const { workspace } = context;
  const { charge, dipole } = strengths;
  const carried = { charge: Boolean(charge), dipole: Boolean(dipole), complex: Boolean(charge?.im ?? dipole?.im) };
  const count = pairs.panel.length;
  const batch = new AuxiliaryBatch(workspace, count, undefined, nodesPerInterval(centres.order));
  const factors = new Float64Array(batch.pairCapacity).fill(1);
  const feet = new DiscFoot(points, { sides: [centres], stretch });
  let series: Float64Array = new Float64Array(0);
  for (let pair = 0, first = 0; pair < count; pair++) {
    const panel = pairs.panel[pair];
    if (panel !== pairs.panel[pair - 1]) series = strengthSeries(set, panel, strengths);
    batch.addOffPanel(set.panels[panel], series, feet.find(set.panels[panel], pairs.target[pair]));
    if (!batch.isFull && pair < count - 1) continue;
    const owners = pairs.target.subarray(first, (first = pair + 1));
    const seen = { points: batch.targets, centres: gatherCentres(centres, owners) };
    sums.addRuns(column, { ...seen, sources: batch.place(carried), runs: batch.runs }, { owners, factors }, workspace);
    batch.clear();
    await context.checkpoint('evaluating near the walls', pair / count);
  }
}

/** The evaluator gives each centre its expansion, in which the share of the near panels is then integrated anew. */
async function throughCentres(
  set: PanelSet,
  { points, centres, radius }: Association,
  carries: Carries,
  original: FieldRequest,
  context: Context,
): Promise<Samples> {
  const request = { ...original, targets: points };
  const stretch = stretchOf([request.potentials[0].potential.kernel]);
  const pairs = findNearPairs(set, { ...points, radius }, nearReach(set.order, request.tolerance) * stretch, carries);
  const columns = strengthsByColumn(request.potentials, set.nodes.wall).map(({ charge, dipole }) => ({
    charge,
    dipole: dipole && madeContinuous(set, dipole, pairs.panel),
  }));
  const sums = FieldSums.for(request, columns);
  const all = Int32Array.from(radius, (_, target) => target);
  await sums.addSmooth(request, set.nodes, columns, all, context, centres);
  for (const [column, strengths] of columns.entries()) {
    await context.workspace.scoped(async (workspace) => {
      const job = { set, column, strengths, points, pairs, sums, centres };
      await excludeNear(job, new Uint8Array(points.count), { ...context, workspace });
      await integrateExpanded(job, centres, stretch, { ...context, workspace });
    });
  }
  return sums.samples;
}

/** A target with no centre is its own: value and gradient are its first coefficients, integrated as all others are. */
export async function evaluateByExpansion(
  set: PanelSet,
  expansion: Expansion,
  request: FieldRequest,
  context: Context,
): Promise<Samples> {
  const { potentials, targets } = request;
  const carries: Carries = (panel) =>
    potentials.some(({ potential }) => radiates(potential, set.panels[panel].span.wall));
  const association = associate(set, request, expansion, carries);
  const { chosen } = association;
  if (chosen.length === 0) return evaluateOnPanels(set, request, context);
  const close = await throughCentres(set, association, carries, request, context);
  const sums = new FieldSums(potentials[0].potential.kernel, targets.count, request.gradient, Boolean(close.value.im));
  sums.add(close, chosen);
  const served = new Uint8Array(targets.count);
  for (const target of chosen) served[target] = 1;
  const others = Int32Array.from(served, (_, target) => target).filter((target) => !served[target]);
  if (others.length > 0)
    sums.add(await evaluateOnPanels(set, { ...request, targets: gatherPoints(targets, others) }, context), others);
  return sums.samples;
}
