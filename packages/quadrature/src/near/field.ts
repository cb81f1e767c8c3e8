// Potentials of densities on panels, at any distance from them.
import type { Centres, Context, FieldRequest, Points, Samples, Sources, Strengths, Tensor } from '@huygens/core';
import { strengthsByColumn } from '@huygens/core/internal';
import type { PanelSet } from '../panels/panel-set.ts';
import { FieldSums } from '../rule/field-sums.ts';
import { weighted } from '../rule/plain-rule.ts';
import { radiates, stretchOf } from '../rule/trace.ts';
import { AuxiliaryBatch } from './batch.ts';
import { type Extrapolation, placeTargets } from './close-targets.ts';
import { madeContinuous, strengthSeries } from './densities.ts';
import { Foot } from './foot.ts';
import { byTarget, findNearPairs, type NearPairs, nearReach } from './near-pairs.ts';

const STAGE = 'evaluating near the walls';
const ENTRIES_AT_ONCE = 2 ** 18;

export interface NearJob {
  readonly set: PanelSet;
  /** Of the kernel's family. */
  readonly column: number;
  readonly strengths: Strengths;
  readonly points: Points;
  readonly pairs: NearPairs;
  readonly extrapolations: ReadonlyMap<number, Extrapolation>;
  readonly sums: FieldSums;
}

/** Adds the panels that extrapolations need, and keeps the pairs in the order of panels. */
function withExtrapolated(pairs: NearPairs, extrapolations: NearJob['extrapolations'], targets: number): NearPairs {
  if (extrapolations.size === 0) return pairs;
  const keys = new Set(Array.from(pairs.panel, (panel, pair) => panel * targets + pairs.target[pair]));
  for (const [target, { panels }] of extrapolations) for (const panel of panels) keys.add(panel * targets + target);
  const sorted = Float64Array.from(keys).sort();
  return {
    panel: Int32Array.from(sorted, (key) => Math.floor(key / targets)),
    target: Int32Array.from(sorted, (key) => key % targets),
  };
}

/** Targets so near a node that its term in the plain rule would drown the sum that it is later taken out of. */
function findSwamped({ set, points, pairs, sums }: Omit<NearJob, 'column' | 'strengths'>): Uint8Array {
  const { position, residue, weight } = set.nodes;
  const swamped = new Uint8Array(points.count);
  const limit = sums.gradient ? 0.05 : 1e-3;
  pairs.panel.forEach((panel, pair) => {
    const target = pairs.target[pair];
    for (let node = panel * set.order; node < (panel + 1) * set.order; node++) {
      const dx =
        points.position[0][target] - position[0][node] + ((points.residue?.[0][target] ?? 0) - residue[0][node]);
      const dy =
        points.position[1][target] - position[1][node] + ((points.residue?.[1][target] ?? 0) - residue[1][node]);
      if (dx * dx + dy * dy < (limit * weight[node]) ** 2) swamped[target] = 1;
    }
  });
  return swamped;
}

/** Takes the near panels out of the smooth sum or, for a swamped target, sums over all other panels directly. */
export async function excludeNear(
  { set, column, strengths, points, pairs, sums, centres }: Omit<NearJob, 'extrapolations'> & { centres?: Centres },
  swamped: Uint8Array,
  context: Context,
): Promise<void> {
  const { order, nodes } = set;
  const sources: Sources = { ...nodes, ...weighted(strengths, nodes.weight) };
  const { sorted, start } = byTarget(pairs, points.count);
  const runs: number[] = [];
  const shares = { owners: [] as number[], factors: [] as number[] };
  let entries = 0;
  const add = (target: number, first: number, end: number, factor: number): void => {
    if (first === end) return;
    runs.push(target, first, end - first, entries, 0);
    shares.owners.push(target);
    shares.factors.push(factor);
    entries += end - first;
  };
  for (let target = 0; target < points.count; target++) {
    let done = 0;
    for (let at = start[target]; at < start[target + 1]; at++) {
      const first = pairs.panel[sorted[at]] * order;
      if (swamped[target]) add(target, done, first, 1);
      else add(target, first, first + order, -1);
      done = first + order;
    }
    if (swamped[target]) add(target, done, nodes.count, 1);
    if (entries < ENTRIES_AT_ONCE && target < points.count - 1) continue;
    sums.addRuns(column, { points, sources, runs: Int32Array.from(runs), centres }, shares, context.workspace);
    runs.length = shares.owners.length = shares.factors.length = entries = 0;
    await context.checkpoint(STAGE);
  }
}

async function integrateNear(
  { set, column, strengths, points, pairs, extrapolations, sums }: NearJob,
  tensor: Tensor | undefined,
  context: Context,
): Promise<void> {
  const { workspace } = context;
  const { charge, dipole } = strengths;
  const carried = { charge: Boolean(charge), dipole: Boolean(dipole), complex: Boolean(charge?.im ?? dipole?.im) };
  const batch = new AuxiliaryBatch(workspace, pairs.panel.length + 24 * extrapolations.size, tensor);
  const shares = { owners: [] as number[], factors: [] as number[] };
  const flush = (): void => {
    sums.addRuns(column, { points: batch.targets, sources: batch.place(carried), runs: batch.runs }, shares, workspace);
    batch.clear();
    shares.owners.length = shares.factors.length = 0;
  };
  const foot = new Foot();
  const itself = [{ x: 0, y: 0, factor: 1 }];
  let series: Float64Array = new Float64Array(0);
  for (let pair = 0; pair < pairs.panel.length; pair++) {
    const index = pairs.panel[pair];
    const target = pairs.target[pair];
    if (index !== pairs.panel[pair - 1]) series = strengthSeries(set, index, strengths);
    const plan = extrapolations.get(target);
    for (const { x, y, factor } of plan?.panels.includes(index) ? plan.stations : itself) {
      batch.addOffPanel(set.panels[index], series, foot.find(set.panels[index], points, target, x, y));
      shares.owners.push(target);
      shares.factors.push(factor);
      if (!batch.isFull) continue;
      flush();
      await context.checkpoint(STAGE, pair / pairs.panel.length);
    }
  }
  if (batch.pairs > 0) flush();
}

export async function evaluateOnPanels(set: PanelSet, request: FieldRequest, context: Context): Promise<Samples> {
  const { potentials, targets, region, gradient, tolerance } = request;
  const { kernel } = potentials[0].potential;
  const carries = (panel: number): boolean =>
    potentials.some(({ potential }) => radiates(potential, set.panels[panel].span.wall));
  const reach = nearReach(set.order, tolerance) * stretchOf([kernel]);
  const search = (points: Points): NearPairs => findNearPairs(set, points, reach, carries);
  const first = search(targets);
  const { points, relocated, extrapolations } = placeTargets(set, targets, first, region, gradient);
  const pairs = withExtrapolated(relocated ? search(points) : first, extrapolations, points.count);

  const columns = strengthsByColumn(potentials, set.nodes.wall).map(({ charge, dipole }) => ({
    charge,
    dipole: gradient && dipole ? madeContinuous(set, dipole, pairs.panel) : dipole,
  }));
  const sums = FieldSums.for(request, columns);
  const job = { set, points, pairs, extrapolations, sums };
  const swamped = findSwamped(job);
  const summed = Int32Array.from(swamped, (_, target) => target).filter((target) => !swamped[target]);
  await sums.addSmooth({ ...request, targets: points }, set.nodes, columns, summed, context);
  for (const [column, strengths] of pairs.panel.length > 0 ? columns.entries() : []) {
    await context.workspace.scoped(async (workspace) => {
      await excludeNear({ ...job, column, strengths }, swamped, { ...context, workspace });
      await integrateNear({ ...job, column, strengths }, kernel.tensor, { ...context, workspace });
    });
  }
  return sums.samples;
}
