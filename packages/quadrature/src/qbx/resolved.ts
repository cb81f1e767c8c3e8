// Which rule on a panel resolves the coefficients of an expansion near it.
import type { Points } from '@huygens/core';
import { Foot } from '../near/foot.ts';
import { findNearPairs, type NearPairs, nearReach } from '../near/near-pairs.ts';
import type { Panel } from '../panels/panel.ts';
import type { PanelSet } from '../panels/panel-set.ts';
import type { Discs } from './discs.ts';

/** The high modes have poles of high order at the centre. Grading to this far into the disc keeps 14 digits of them. */
const INTO_DISC = 0.5;
/** On a bent panel a pole may lie this much nearer, in the parameter, than it would on a straight one. */
const BENDING = 0.7;

/** With that grading, the Gauss nodes that each interval needs for expansions of this order. */
export function nodesPerInterval(order: number): number {
  return 12 + order / 3;
}

/** Finds where to grade a panel for a target's discs, with the target at the origin. */
export class DiscFoot {
  private readonly feet = [new Foot(), new Foot()];

  constructor(
    private readonly targets: Points,
    private readonly discs: Pick<Discs, 'sides' | 'stretch'>,
  ) {}

  /** The foot of the centre that needs the finer grading. It is overwritten by the next search. */
  find(panel: Panel, target: number): Foot {
    const { sides, stretch = 1 } = this.discs;
    let nearest = this.feet[0];
    let least = Infinity;
    for (let side = 0; side < sides.length; side++) {
      const x = sides[side].offset[0][target];
      const y = sides[side].offset[1][target];
      const foot = this.feet[side].find(panel, this.targets, target, x, y);
      const { distance } = foot;
      const share = 1 - INTO_DISC * Math.min(1, Math.sqrt(x * x + y * y) / distance);
      foot.poleRe *= share / stretch;
      foot.poleIm *= share / stretch;
      foot.x -= x;
      foot.y -= y;
      if (share * distance >= least) continue;
      nearest = foot;
      least = share * distance;
    }
    return nearest;
  }
}

/**
 * The error of a Gauss rule that is exact to `degree` in an expansion's sum: ρ^-degree Σ x^l / l!, for a centre on the
 * Bernstein ellipse ρ (af Klinteberg and Tornberg, SIAM J. Sci. Comput. 40, 2018). Rising powers of the degree stand for
 * its plain ones, which fall short once the order is comparable to it.
 */
function gaussError({ t, poleRe, poleIm, speed }: Foot, radius: number, order: number, degree: number): number {
  const re = t + BENDING * poleRe;
  const im = BENDING * poleIm;
  const toStart = Math.sqrt((re + 1) * (re + 1) + im * im);
  const toEnd = Math.sqrt((re - 1) * (re - 1) + im * im);
  const axis = Math.max(1, (toStart + toEnd) / 2);
  const step = radius / (speed * Math.sqrt(toStart * toEnd));
  let sum = 1;
  // Each of the kernel's two derivatives adds a mode.
  for (let l = order + 2; l > 0; l--) sum = 1 + (sum * step * (degree + l)) / l;
  return sum * Math.exp(-degree * Math.log(axis + Math.sqrt(axis * axis - 1)));
}

/** Tells whether `sourceOrder` Gauss nodes on a panel give the coefficients of a node's discs, to the error allowed. */
export function resolvedBy(
  { nodes, order, panels }: PanelSet,
  { sides, stretch = 1 }: Discs,
  sourceOrder: number,
  allowed: number,
): (panel: number, node: number) => boolean {
  const foot = new Foot();
  return (panel, node) => {
    for (const { offset, order: modes } of sides) {
      const x = offset[0][node];
      const y = offset[1][node];
      foot.find(panels[panel], nodes, node, x, y);
      foot.poleRe /= stretch;
      foot.poleIm /= stretch;
      if (!(gaussError(foot, stretch * Math.sqrt(x * x + y * y), modes, 2 * sourceOrder - order) <= allowed))
        return false;
    }
    return true;
  };
}

export function keepPairs({ panel, target }: NearPairs, keep: (panel: number, target: number) => boolean): NearPairs {
  const kept = { panel: new Int32Array(panel.length), target: new Int32Array(panel.length) };
  let count = 0;
  for (let pair = 0; pair < panel.length; pair++) {
    if (!keep(panel[pair], target[pair])) continue;
    kept.panel[count] = panel[pair];
    kept.target[count++] = target[pair];
  }
  return { panel: kept.panel.subarray(0, count), target: kept.target.subarray(0, count) };
}

/** The nodes and panels for which the smooth rule, of `sourceOrder` nodes on a panel, does not give the coefficients. */
export function unresolvedPairs(set: PanelSet, discs: Discs, sourceOrder: number, tolerance: number): NearPairs {
  const reach = nearReach(set.order, tolerance) * (discs.stretch ?? 1);
  const pairs = findNearPairs(set, { ...set.nodes, radius: discs.radius }, reach);
  if (sourceOrder === set.order) return pairs;
  const resolved = resolvedBy(set, discs, sourceOrder, Math.min(1e-4 * tolerance, 1e-10));
  return keepPairs(pairs, (panel, node) => !resolved(panel, node));
}
