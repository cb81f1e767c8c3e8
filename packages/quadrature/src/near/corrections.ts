// Local corrections (Canino et al. 1998): weights that integrate the kernel exactly against each panel's basis.
import { type Context, gatherPoints, type NearEntries, type Nodes, RUN, type Trace } from '@huygens/core';
import { perNode } from '@huygens/core/internal';
import { type Complex, widthOf } from '@huygens/numerics';
import type { PanelSet } from '../panels/panel-set.ts';
import { finitePart, isSmoothAlong, observes, radiates, singularities } from '../rule/trace.ts';
import { AuxiliaryBatch } from './batch.ts';
import { Foot } from './foot.ts';
import { byTarget, type NearPairs } from './near-pairs.ts';
import { selfRules } from './self-rule.ts';

/** The targets of near pairs: the set's own nodes, or other points of the walls. */
type PairTargets = Pick<Nodes, 'count' | 'position' | 'residue' | 'normal' | 'wall'>;

enum Treatment {
  None,
  /** The plain rule will do, given the kernel's limit on its diagonal. */
  Diagonal,
  OnPanel,
  OffPanel,
}

function treatments(set: PanelSet, targets: PairTargets, pairs: NearPairs, trace: Trace): Uint8Array {
  const { panels, order, layout, next, previous } = set;
  const smooth = new Map<number, boolean>();
  const smoothOn = (panel: number): boolean => {
    const { span, basis } = panels[panel];
    if (!smooth.has(span.wall)) smooth.set(span.wall, isSmoothAlong(trace, span.wall));
    return basis.edge === 0 && smooth.get(span.wall)!;
  };
  const found = new Uint8Array(pairs.panel.length);
  for (let pair = 0; pair < found.length; pair++) {
    const panel = pairs.panel[pair];
    const target = pairs.target[pair];
    const { wall } = panels[panel].span;
    if (!observes(trace, targets.wall[target]) || !radiates(trace.potential, wall)) continue;
    const home = targets === set.nodes ? Math.floor(target / order) : NaN;
    if (home === panel) found[pair] = smoothOn(panel) ? Treatment.Diagonal : Treatment.OnPanel;
    else {
      const alongside = (home === next[panel] || home === previous[panel]) && !layout.walls[wall].edge.breaks?.length;
      found[pair] = alongside && smoothOn(panel) ? Treatment.None : Treatment.OffPanel;
    }
  }
  return found;
}

/** Runs sorted by target, and where each pair's entries begin. */
function arrange(
  pairs: NearPairs,
  treatment: Uint8Array,
  targets: number,
  order: number,
): { runs: Int32Array; offsets: Int32Array; entries: number } {
  const runs = new Int32Array(RUN * treatment.length);
  const offsets = new Int32Array(treatment.length);
  let [at, entries] = [0, 0];
  for (const pair of byTarget(pairs, targets).sorted) {
    if (treatment[pair] === Treatment.None) continue;
    const target = pairs.target[pair];
    const diagonal = treatment[pair] === Treatment.Diagonal;
    const first = diagonal ? target : pairs.panel[pair] * order;
    if (at === 0 || runs[at - RUN] !== target || runs[at - RUN + 1] + runs[at - RUN + 2] !== first) {
      runs[at] = target;
      runs[at + 1] = first;
      runs[at + 3] = entries;
      at += RUN;
    }
    runs[at - RUN + 2] += diagonal ? 1 : order;
    offsets[pair] = entries;
    entries += diagonal ? 1 : order;
  }
  return { runs: runs.slice(0, at), offsets, entries };
}

/** The terms that no auxiliary node supplies: the limit of a smooth kernel, and the finite part of a pole. */
function addLimits(
  set: PanelSet,
  pairs: NearPairs,
  treatment: Uint8Array,
  trace: Trace,
  add: (pair: number, entry: number, value: Complex, factor: number) => void,
): void {
  const { nodes, order } = set;
  const singularityAt = singularities(trace, nodes);
  for (let pair = 0; pair < treatment.length; pair++) {
    if (treatment[pair] !== Treatment.Diagonal && treatment[pair] !== Treatment.OnPanel) continue;
    const node = pairs.target[pair];
    const singularity = singularityAt(node);
    const { pole } = singularity;
    if (treatment[pair] === Treatment.Diagonal) {
      add(pair, 0, finitePart(singularity, nodes.curvature[node]), nodes.weight[node]);
    } else if (pole.re !== 0 || pole.im !== 0) {
      const { basis } = set.panels[pairs.panel[pair]];
      const speed = nodes.weight[node] / basis.weights[node % order];
      const { poleDefect } = selfRules(basis)[node % order];
      for (let j = 0; j < order; j++) add(pair, j, pole, poleDefect[j] / (2 * Math.PI * speed));
    }
  }
}

/** The true entries of a trace for the given pairs. */
export async function correctedEntries(
  set: PanelSet,
  { targets, pairs }: { targets: PairTargets; pairs: NearPairs },
  trace: Trace,
  complex: boolean,
  context: Context,
): Promise<NearEntries> {
  const { order, panels } = set;
  const { kernel, single, double } = trace.potential;
  const width = widthOf(complex);
  const treatment = treatments(set, targets, pairs, trace);
  const { runs, offsets, entries } = arrange(pairs, treatment, targets.count, order);
  const values = context.workspace.float64(width * entries);
  const isComplex = (factor: Complex | undefined): boolean => factor !== undefined && factor.im !== 0;
  const carried = {
    charge: single.some(Boolean),
    dipole: double.some(Boolean),
    complex: single.some(isComplex) || double.some(isComplex),
  };
  const integrated = treatment.reduce((count, kind) => count + Number(kind >= Treatment.OnPanel), 0);

  await context.workspace.scoped(async (workspace) => {
    if (integrated === 0) return;
    const batch = new AuxiliaryBatch(workspace, integrated, kernel.tensor);
    const out = workspace.float64(width * batch.capacity);
    const owners: number[] = [];
    const flush = (): void => {
      const wall = Int32Array.from(owners, (target) => targets.wall[target]);
      const { normal } = gatherPoints(targets, owners);
      const seen = {
        ...batch.targets,
        normal,
        value: perNode(trace.value, wall),
        derivative: perNode(trace.derivative, wall),
      };
      const logFactors = targets === set.nodes ? batch.logFactors : undefined;
      kernel.fill(
        { targets: seen, sources: batch.place(carried), runs: batch.runs, logFactors, out, complex },
        workspace,
      );
      batch.weigh(out, complex, order, values);
      batch.clear();
      owners.length = 0;
    };
    const foot = new Foot();
    let strengths = { wall: -1, series: new Float64Array(4) };
    for (let pair = 0; pair < treatment.length; pair++) {
      if (treatment[pair] < Treatment.OnPanel) continue;
      const panel = panels[pairs.panel[pair]];
      const target = pairs.target[pair];
      const { wall } = panel.span;
      if (strengths.wall !== wall) {
        const [charge, dipole] = [single[wall], double[wall]];
        strengths = {
          wall,
          series: Float64Array.of(charge?.re ?? 0, charge?.im ?? 0, dipole?.re ?? 0, dipole?.im ?? 0),
        };
      }
      if (treatment[pair] === Treatment.OnPanel)
        batch.addOnPanel(panel, strengths.series, target % order, offsets[pair]);
      else batch.addOffPanel(panel, strengths.series, foot.find(panel, targets, target), offsets[pair]);
      owners.push(target);
      if (!batch.isFull) continue;
      flush();
      await context.checkpoint('integrating near singularities', pair / treatment.length);
    }
    if (owners.length > 0) flush();
  });

  addLimits(set, pairs, treatment, trace, (pair, entry, { re, im }, factor) => {
    const at = width * (offsets[pair] + entry);
    values[at] += factor * re;
    if (complex) values[at + 1] += factor * im;
  });
  return { runs, values };
}
