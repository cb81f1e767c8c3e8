// The smoothed potential at points near a ring (Pérez-Arancibia 2018, section 3.3), about each point's foot on it.
// The subtraction alone gains only a few digits, so the rule is that of panels, refined toward the foot.
import type { Context, Nodes, Trace } from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { axpy, type Matrix } from '@huygens/numerics';
import { panelRows } from '../kress/ring-panels.ts';
import { Foot } from '../near/foot.ts';
import { legendre, legendreQuotients, rowTimes } from '../panels/legendre.ts';
import { NONE, type PanelSet } from '../panels/panel-set.ts';
import { emptyNodes, setCoordinate } from '../rule/nodes.ts';
import { type Feet, layerTraces, residualsOf } from './residuals.ts';

/** On a panel this much shorter than its wall, next to a corner, the density's slope is too large to be of use. */
const TINY = 1e-4;

/** The weights that give a density's value and slope at a foot from the nodes of its panel. */
interface FootWeights {
  readonly first: number;
  readonly value: Float64Array;
  readonly slope: Float64Array;
}

function nearestPanel(set: PanelSet, targets: Nodes, target: number, foot: Foot): number {
  const { position, residue, count } = set.nodes;
  const [[x, y], [fineX, fineY]] = [position, residue];
  const [atX, atY] = targets.position.map((axis) => axis[target]);
  const [restX, restY] = targets.residue?.map((axis) => axis[target]) ?? [0, 0];
  let [least, nearest] = [Infinity, 0];
  for (let node = 0; node < count; node++) {
    const dx = x[node] - atX + (fineX[node] - restX);
    const dy = y[node] - atY + (fineY[node] - restY);
    if (dx * dx + dy * dy >= least) continue;
    least = dx * dx + dy * dy;
    nearest = node;
  }
  const home = Math.floor(nearest / set.order);
  const panels = [home, set.previous[home], set.next[home]].filter((panel) => panel !== NONE);
  const distances = panels.map((panel) => foot.find(set.panels[panel], targets, target).distance);
  return panels[distances.indexOf(Math.min(...distances))];
}

function findFeet(set: PanelSet, targets: Nodes): { feet: Feet; weights: FootWeights[] } {
  const { order, layout } = set;
  const feet = emptyNodes(targets.count);
  const foot = new Foot();
  const weights = Array.from({ length: targets.count }, (_, target) => {
    const index = nearestPanel(set, targets, target, foot);
    const panel = set.panels[index];
    const { t, x, y, slopeX, slopeY, speed } = foot.find(panel, targets, target);
    const nodal = (terms: Float64Array, factor: number): Float64Array => {
      const row = new Float64Array(order);
      for (let k = 0; k < order; k++)
        for (let j = 0; j < order; j++) row[j] += factor * terms[k] * panel.basis.toSeries[k * order + j];
      return row;
    };
    const value = nodal(legendre(order, t), 1);
    const tiny = panel.length < TINY * layout.walls[panel.span.wall].length;
    [x, y].forEach((step, axis) =>
      setCoordinate(feet, axis, target, targets.position[axis][target], (targets.residue?.[axis][target] ?? 0) - step),
    );
    feet.normal[0][target] = slopeY / speed;
    feet.normal[1][target] = -slopeX / speed;
    feet.curvature[target] = tiny ? 0 : rowTimes(value, 0, order, set.nodes.curvature, index * order);
    return { first: index * order, value, slope: nodal(legendreQuotients(order, t, t), tiny ? 0 : 1 / speed) };
  });
  return { feet, weights };
}

/** A row for each target, to act on a density at the nodes of a ring's panels. It lives in the context's workspace. */
export async function smoothedRows(
  trace: Trace,
  job: { set: PanelSet; targets: Nodes; tolerance: number },
  context: Context,
): Promise<Matrix> {
  const { set, targets } = job;
  const { workspace } = context;
  const layers = layerTraces(trace);
  const rows = await panelRows(layers.double, job, true, context);
  const { data: single } = await panelRows(layers.single, job, true, context);
  const { feet, weights } = findFeet(set, targets);
  const strength = trace.potential.single[set.nodes.wall[0]]!;
  const residuals = residualsOf(
    { runs: runsOfMatrix(rows), double: rows.data, single },
    { feet, sources: set.nodes, k: trace.potential.kernel.wavenumber, strength },
    workspace,
  );
  axpy(workspace, strength, single, rows.data);
  workspace.free(single);
  weights.forEach(({ first, value, slope }, target) => {
    for (let j = 0, at = 2 * (target * rows.stride + first); j < set.order; j++) {
      for (let part = 0; part < 2; part++)
        rows.data[at++] -= residuals[4 * target + part] * value[j] + residuals[4 * target + 2 + part] * slope[j];
    }
  });
  return rows;
}
