// Expansion coefficients that the smooth rule cannot integrate: by a finer Gauss rule, or on graded auxiliary nodes.
import {
  type Context,
  gatherPoints,
  type NearEntries,
  type Points,
  RUN,
  type Targets,
  type Trace,
} from '@huygens/core';
import { perNode, runsOfMatrix } from '@huygens/core/internal';
import { type Complex, gemm, widthOf, zeroMatrix } from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import { AuxiliaryBatch } from '../near/batch.ts';
import { byTarget, type NearPairs } from '../near/near-pairs.ts';
import { basisOf } from '../panels/basis.ts';
import { nodesOn, type PanelSet } from '../panels/panel-set.ts';
import { observes, radiates, sidesOf } from '../rule/trace.ts';
import { type Discs, gatherCentres } from './discs.ts';
import { fillTwoSided } from './expanded-rule.ts';
import { DiscFoot, nodesPerInterval, resolvedBy } from './resolved.ts';
import { interpolationTo } from './upsampled.ts';

const STAGE = 'integrating expansion coefficients';
/** A finer rule, which a panel's targets share, is several times cheaper than a graded one for each. */
const UPSAMPLING = 4;
const PAIRS_AT_ONCE = 1024;

interface Job {
  readonly set: PanelSet;
  readonly discs: Discs;
  readonly trace: Trace;
  readonly complex: boolean;
  readonly pairs: NearPairs;
  /** Where each pair's entries begin in `values`. */
  readonly offsets: Int32Array;
  readonly values: Float64Array;
}

/** Nodes as targets of the trace; at `places`, if those are given. */
function targetsOf({ set: { nodes }, trace }: Job, owners: Int32Array, places?: Points): Targets {
  const walls = owners.map((node) => nodes.wall[node]);
  const points = gatherPoints(nodes, owners);
  return {
    ...(places ?? points),
    normal: points.normal,
    value: perNode(trace.value, walls),
    derivative: perNode(trace.derivative, walls),
  };
}

async function integrateUpsampled(job: Job, chosen: Int32Array, context: Context): Promise<void> {
  const { set, discs, trace, complex, pairs, offsets, values } = job;
  const { order } = set;
  const fineOrder = UPSAMPLING * order;
  const [basis, data] = [basisOf(fineOrder, 0, 0), interpolationTo(fineOrder, order, 0, 0)];
  const width = widthOf(complex);
  for (let first = 0; first < chosen.length; first += PAIRS_AT_ONCE) {
    const some = chosen.subarray(first, first + PAIRS_AT_ONCE);
    const owners = some.map((pair) => pairs.target[pair]);
    const runs = runsOfMatrix({ rows: some.length, columns: fineOrder, stride: fineOrder });
    const panels: number[] = [];
    some.forEach((pair, row) => {
      if (panels.at(-1) !== pairs.panel[pair]) panels.push(pairs.panel[pair]);
      runs[RUN * row + 1] = (panels.length - 1) * fineOrder;
    });
    const { sources } = sidesOf(
      trace,
      nodesOn(
        panels.map((panel) => ({ ...set.panels[panel], basis })),
        fineOrder,
      ),
    );
    const sides = discs.sides.map((centres) => gatherCentres(centres, owners));
    context.workspace.scoped((workspace) => {
      const [fine, entries] = [fineOrder, order].map((columns) => zeroMatrix(workspace, some.length, columns, complex));
      const interpolation = {
        rows: fineOrder,
        columns: order,
        stride: order,
        complex: false,
        data: workspace.constant(data, () => data),
      };
      fillTwoSided(
        trace.potential.kernel,
        { targets: targetsOf(job, owners), sources, runs, out: fine.data, complex },
        sides,
        workspace,
      );
      gemm(workspace, fine, interpolation, entries);
      for (let row = 0, at = 0; row < some.length; row++)
        for (let j = 0, place = width * offsets[some[row]]; j < width * order; j++)
          values[place + j] = entries.data[at++];
    });
    await context.checkpoint(STAGE, first / pairs.panel.length);
  }
}

async function integrateGraded(job: Job, chosen: Int32Array, context: Context): Promise<void> {
  const { set, discs, trace, complex, pairs, offsets, values } = job;
  const { workspace } = context;
  const { kernel, single, double } = trace.potential;
  const isComplex = (factor: Complex | undefined): boolean => factor !== undefined && factor.im !== 0;
  const carried = {
    charge: single.some(Boolean),
    dipole: double.some(Boolean),
    complex: single.some(isComplex) || double.some(isComplex),
  };
  const batch = new AuxiliaryBatch(workspace, chosen.length, undefined, nodesPerInterval(discs.sides[0].order));
  const out = workspace.float64(widthOf(complex) * batch.capacity);
  const feet = new DiscFoot(set.nodes, discs);
  let strengths = { wall: -1, series: new Float64Array(4) };
  for (let at = 0, first = 0; at < chosen.length; at++) {
    const pair = chosen[at];
    const panel = set.panels[pairs.panel[pair]];
    const { wall } = panel.span;
    if (strengths.wall !== wall) {
      const [charge, dipole] = [single[wall], double[wall]];
      strengths = { wall, series: Float64Array.of(charge?.re ?? 0, charge?.im ?? 0, dipole?.re ?? 0, dipole?.im ?? 0) };
    }
    batch.addOffPanel(panel, strengths.series, feet.find(panel, pairs.target[pair]), offsets[pair]);
    if (!batch.isFull && at < chosen.length - 1) continue;
    const owners = chosen.subarray(first, (first = at + 1)).map((done) => pairs.target[done]);
    const sides = discs.sides.map((centres) => gatherCentres(centres, owners));
    const targets = targetsOf(job, owners, batch.targets);
    fillTwoSided(kernel, { targets, sources: batch.place(carried), runs: batch.runs, out, complex }, sides, workspace);
    batch.weigh(out, complex, set.order, values);
    batch.clear();
    await context.checkpoint(STAGE, 1 - (chosen.length - at) / pairs.panel.length);
  }
}

/** The pairs that the smooth rule does not serve. */
export interface ClosePairs {
  readonly discs: Discs;
  readonly pairs: NearPairs;
  /** Whether the finer rule serves each. */
  readonly upsampled: Uint8Array;
}

export function closePairs(set: PanelSet, discs: Discs, pairs: NearPairs): ClosePairs {
  const resolved = resolvedBy(set, discs, UPSAMPLING * set.order, Number.EPSILON);
  const upsampled = new Uint8Array(pairs.panel.length);
  pairs.panel.forEach((panel, pair) => {
    upsampled[pair] = Number(set.panels[panel].basis.edge === 0 && resolved(panel, pairs.target[pair]));
  });
  return { discs, pairs, upsampled };
}

/** The entries of a trace for the given pairs, through the same expansions as the smooth rule. */
export async function nearEntries(
  set: PanelSet,
  { discs, pairs: all, upsampled }: ClosePairs,
  trace: Trace,
  complex: boolean,
  context: Context,
): Promise<NearEntries> {
  const { nodes, order, panels } = set;
  const kept = indicesWhere(
    all.panel.length,
    (pair) =>
      observes(trace, nodes.wall[all.target[pair]]) && radiates(trace.potential, panels[all.panel[pair]].span.wall),
  );
  const pairs = { panel: kept.map((pair) => all.panel[pair]), target: kept.map((pair) => all.target[pair]) };
  const count = pairs.panel.length;
  const runs = new Int32Array(RUN * count);
  const offsets = new Int32Array(count);
  byTarget(pairs, nodes.count).sorted.forEach((pair, run) => {
    runs[RUN * run] = pairs.target[pair];
    runs[RUN * run + 1] = pairs.panel[pair] * order;
    runs[RUN * run + 2] = order;
    runs[RUN * run + 3] = offsets[pair] = run * order;
  });
  const values = context.workspace.float64(widthOf(complex) * order * count);
  const job = { set, discs, trace, complex, pairs, offsets, values };

  const [graded, others] = [0, 1].map((kind) => indicesWhere(count, (pair) => upsampled[kept[pair]] === kind));
  await integrateUpsampled(job, others, context);
  if (graded.length > 0)
    await context.workspace.scoped((workspace) => integrateGraded(job, graded, { ...context, workspace }));
  return { runs, values };
}
