// Expansion coefficients that a panel's Gauss rule cannot integrate, and their integration on graded auxiliary nodes.
import { type Context, gatherPoints, type NearEntries, perNode, type Points, RUN, type Trace } from '@huygens/core';
import { type Complex, widthOf } from '@huygens/numerics';
import { AuxiliaryBatch } from '../near/batch.ts';
import { Foot } from '../near/foot.ts';
import { byTarget, findNearPairs, type NearPairs, nearReach } from '../near/near-pairs.ts';
import type { Panel } from '../panels/panel.ts';
import type { PanelSet } from '../panels/panel-set.ts';
import { observes, radiates } from '../rule/trace.ts';
import { type Discs, gatherCentres } from './discs.ts';
import { fillTwoSided } from './expanded-rule.ts';

/** The high modes have poles of high order at the centre. Grading to this far into the disc keeps 14 digits of them. */
const INTO_DISC = 0.5;
/** On a bent panel a pole may lie this much nearer, in the parameter, than it would on a straight one. */
const BENDING = 0.7;

/** Finds where to grade a panel for a target's discs, with the target at the origin. */
export class DiscFoot {
  private readonly feet = [new Foot(), new Foot()];

  constructor(
    private readonly targets: Points,
    private readonly discs: Pick<Discs, 'sides'>,
  ) {}

  /** The foot of the centre that needs the finer grading. It is overwritten by the next search. */
  find(panel: Panel, target: number): Foot {
    const { sides } = this.discs;
    let nearest = this.feet[0];
    let least = Infinity;
    for (let side = 0; side < sides.length; side++) {
      const x = sides[side].offset[0][target];
      const y = sides[side].offset[1][target];
      const foot = this.feet[side].find(panel, this.targets, target, x, y);
      const { distance } = foot;
      const share = 1 - INTO_DISC * Math.min(1, Math.sqrt(x * x + y * y) / distance);
      foot.poleRe *= share;
      foot.poleIm *= share;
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
 * Bernstein ellipse ρ (af Klinteberg and Tornberg, SIAM J. Sci. Comput. 40, 2018).
 */
function gaussError({ t, poleRe, poleIm, speed }: Foot, radius: number, order: number, degree: number): number {
  const [re, im] = [t + BENDING * poleRe, BENDING * poleIm];
  const [toStart, toEnd] = [Math.hypot(re + 1, im), Math.hypot(re - 1, im)];
  const axis = Math.max(1, (toStart + toEnd) / 2);
  const x = (degree * radius) / (speed * Math.sqrt(toStart * toEnd));
  let sum = 1;
  // Each of the kernel's two derivatives adds a mode.
  for (let l = order + 2; l > 0; l--) sum = 1 + (sum * x) / l;
  return sum * (axis + Math.sqrt(axis * axis - 1)) ** -degree;
}

export function keepPairs({ panel, target }: NearPairs, keep: (panel: number, target: number) => boolean): NearPairs {
  const kept = panel.map((_, pair) => pair).filter((pair) => keep(panel[pair], target[pair]));
  return { panel: kept.map((pair) => panel[pair]), target: kept.map((pair) => target[pair]) };
}

/** The nodes and panels for which a Gauss rule of `sourceOrder` nodes does not give the coefficients. */
export function unresolvedPairs(set: PanelSet, discs: Discs, sourceOrder: number, tolerance: number): NearPairs {
  const { nodes, order, panels } = set;
  const pairs = findNearPairs(set, { ...nodes, radius: discs.radius }, nearReach(order, tolerance));
  if (sourceOrder === order) return pairs;
  const foot = new Foot();
  const allowed = Math.min(1e-4 * tolerance, 1e-10);
  return keepPairs(pairs, (panel, node) =>
    discs.sides.some(({ offset: [x, y], order: modes }) => {
      foot.find(panels[panel], nodes, node, x[node], y[node]);
      return gaussError(foot, Math.hypot(x[node], y[node]), modes, 2 * sourceOrder - order) > allowed;
    }),
  );
}

/** The entries of a trace for the given pairs, through the same expansions as the smooth rule. */
export async function adaptiveEntries(
  set: PanelSet,
  { discs, pairs: all }: { discs: Discs; pairs: NearPairs },
  trace: Trace,
  complex: boolean,
  context: Context,
): Promise<NearEntries> {
  const { nodes, order, panels } = set;
  const { kernel, single, double } = trace.potential;
  const pairs = keepPairs(
    all,
    (panel, node) => observes(trace, nodes.wall[node]) && radiates(trace.potential, panels[panel].span.wall),
  );
  const count = pairs.panel.length;
  const runs = new Int32Array(RUN * count);
  const offsets = new Int32Array(count);
  byTarget(pairs, nodes.count).sorted.forEach((pair, run) => {
    runs[RUN * run] = pairs.target[pair];
    runs[RUN * run + 1] = pairs.panel[pair] * order;
    runs[RUN * run + 2] = order;
    runs[RUN * run + 3] = offsets[pair] = run * order;
  });
  const width = widthOf(complex);
  const values = context.workspace.float64(width * order * count);
  if (count === 0) return { runs, values };

  const isComplex = (factor: Complex | undefined): boolean => factor !== undefined && factor.im !== 0;
  const carried = {
    charge: single.some(Boolean),
    dipole: double.some(Boolean),
    complex: single.some(isComplex) || double.some(isComplex),
  };
  await context.workspace.scoped(async (workspace) => {
    const batch = new AuxiliaryBatch(workspace, count);
    const out = workspace.float64(width * batch.capacity);
    const feet = new DiscFoot(nodes, discs);
    let strengths = { wall: -1, series: new Float64Array(4) };
    for (let pair = 0, first = 0; pair < count; pair++) {
      const panel = panels[pairs.panel[pair]];
      const { wall } = panel.span;
      if (strengths.wall !== wall) {
        const [charge, dipole] = [single[wall], double[wall]];
        strengths = {
          wall,
          series: Float64Array.of(charge?.re ?? 0, charge?.im ?? 0, dipole?.re ?? 0, dipole?.im ?? 0),
        };
      }
      batch.addOffPanel(panel, strengths.series, feet.find(panel, pairs.target[pair]), offsets[pair]);
      if (!batch.isFull && pair < count - 1) continue;
      const owners = pairs.target.subarray(first, (first = pair + 1));
      const walls = owners.map((node) => nodes.wall[node]);
      const targets = {
        ...batch.targets,
        normal: gatherPoints(nodes, owners).normal,
        value: perNode(trace.value, walls),
        derivative: perNode(trace.derivative, walls),
      };
      const sides = discs.sides.map((centres) => gatherCentres(centres, owners));
      fillTwoSided(
        kernel,
        { targets, sources: batch.place(carried), runs: batch.runs, out, complex },
        sides,
        workspace,
      );
      batch.weigh(out, complex, order, values);
      batch.clear();
      await context.checkpoint('integrating expansion coefficients', pair / count);
    }
  });
  return { runs, values };
}
