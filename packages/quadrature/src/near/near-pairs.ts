import type { Points } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import type { PanelSet } from '../panels/panel-set.ts';

/** Targets for which the plain rule on a panel is not good enough, panel by panel. */
export interface NearPairs {
  readonly panel: Int32Array;
  readonly target: Int32Array;
}

/** Below this many pairs in all, testing each beats building a tree. */
const FEW_PAIRS = 4096;

/**
 * The sum of a target's distances to a panel's ends, in panel lengths, within which it is near. A Gauss rule of n nodes
 * errs by ρ^(-2n) for a pole on the Bernstein ellipse ρ; the margin covers derivatives and a density's own variation.
 */
export function nearReach(order: number, tolerance: number): number {
  const error = Math.max(Math.min(1e-4 * tolerance, 1e-10), 1e-17);
  const rho = Math.min(Math.max(error ** (-0.5 / order), 3.2), 1000);
  return (rho + 1 / rho) / 2;
}

/** A target with a radius is a disc, which is near if any of it is. */
export function findNearPairs(
  set: PanelSet,
  targets: Points & { radius?: Float64Array },
  reach: number,
  wanted: (panel: number) => boolean = () => true,
): NearPairs {
  const { panels, order, nodes } = set;
  const [x, y] = targets.position;
  const [fineX, fineY] = targets.residue ?? [0, 1].map(() => new Float64Array(targets.count));
  const index = panels.length * targets.count > FEW_PAIRS ? new SpatialIndex(targets) : undefined;
  const found = index?.found ?? Int32Array.from(x, (_, target) => target);
  const pairs = { panel: [] as number[], target: [] as number[] };
  panels.forEach(({ ends, basis }, panel) => {
    if (!wanted(panel)) return;
    // The length that the panel would have at its greatest speed: it is the parameter that the rule is Gaussian in.
    let length = 0;
    for (let j = 0; j < order; j++) length = Math.max(length, (2 * nodes.weight[panel * order + j]) / basis.weights[j]);
    const limit = reach * length;
    const count = index ? index.around((limit + length) / 2, nodes, panel * order + (order >> 1)) : targets.count;
    for (let at = 0; at < count; at++) {
      const target = found[at];
      let sum = 0;
      for (let end = 0; end < 8; end += 4) {
        const dx = x[target] - ends[end] + (fineX[target] - ends[end + 2]);
        const dy = y[target] - ends[end + 1] + (fineY[target] - ends[end + 3]);
        sum += Math.sqrt(dx * dx + dy * dy);
      }
      if (sum > limit + 2 * (targets.radius?.[target] ?? 0)) continue;
      pairs.panel.push(panel);
      pairs.target.push(target);
    }
  });
  return { panel: Int32Array.from(pairs.panel), target: Int32Array.from(pairs.target) };
}

/** The pairs' indices sorted by target, and where each target's begin. Panels stay in order within a target. */
export function byTarget({ target }: NearPairs, targets: number): { sorted: Int32Array; start: Int32Array } {
  const start = new Int32Array(targets + 1);
  for (const index of target) start[index + 1]++;
  for (let index = 0; index < targets; index++) start[index + 1] += start[index];
  const next = start.slice(0, targets);
  const sorted = new Int32Array(target.length);
  for (let pair = 0; pair < target.length; pair++) sorted[next[target[pair]]++] = pair;
  return { sorted, start };
}
