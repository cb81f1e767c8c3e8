// Global, two-sided QBX (Klöckner, Barnett, Greengard and O'Neil, J. Comput. Phys. 252, 2013): a node sees every source
// through the expansions about its two centres. Their mean is the principal value, with no jump.
import {
  type Axes,
  type Centres,
  type Context,
  type Evaluator,
  gatherPoints,
  gatherValues,
  type Interactions,
  type Kernel,
  RUN,
  type SmoothRule,
  type Sources,
  type Summation,
  type SumRequest,
  type Trace,
  type Values,
} from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { type Matrix, widthOf, type Workspace } from '@huygens/numerics';
import { joined } from '@huygens/numerics/internal';
import type { PanelSet } from '../panels/panel-set.ts';
import { PlainRule, weighted } from '../rule/plain-rule.ts';
import { type Discs, gatherCentres } from './discs.ts';
import { Upsampled } from './upsampled.ts';

/** Upsampled entries are made for this many pairs at a time. */
const ENTRIES_AT_ONCE = 2 ** 18;

/** As `Kernel.fillExpanded`, with the mean over the two sides. */
export function fillTwoSided(
  kernel: Kernel,
  interactions: Interactions,
  [front, back]: readonly Centres[],
  workspace: Workspace,
): void {
  const { runs, out, complex } = interactions;
  const width = widthOf(complex);
  let end = 0;
  for (let at = 0; at < runs.length; at += RUN) end = Math.max(end, runs[at + 3] + runs[at + 2]);
  if (end === 0) return;
  workspace.scoped((scratch) => {
    const other = scratch.float64(width * end);
    kernel.fillExpanded!(interactions, front, scratch);
    kernel.fillExpanded!({ ...interactions, out: other }, back, scratch);
    for (let at = 0; at < runs.length; at += RUN) {
      const last = width * (runs[at + 3] + runs[at + 2]);
      for (let entry = width * runs[at + 3]; entry < last; entry++) out[entry] = (out[entry] + other[entry]) / 2;
    }
  });
}

function paired(first: Axes, second: Axes): Axes {
  return first.map((axis, index) => joined([axis, second[index]]));
}

function meanOfHalves({ re, im }: Values): Values {
  const mean = (both: Float64Array): Float64Array => {
    const half = new Float64Array(both.length / 2);
    for (let i = 0; i < half.length; i++) half[i] = (both[i] + both[half.length + i]) / 2;
    return half;
  };
  return { re: mean(re), im: im && mean(im) };
}

function gatherSources(sources: Sources, indices: ArrayLike<number>): Sources {
  const { charge, dipole } = sources;
  return {
    ...gatherPoints(sources, indices),
    charge: charge && gatherValues(charge, indices),
    dipole: dipole && gatherValues(dipole, indices),
  };
}

/** The expansions' coefficients by the Gauss rule on each panel, with `upsampling` times its nodes. */
export class ExpandedRule implements SmoothRule {
  readonly clearance: Float64Array;
  readonly fine: Upsampled;
  private readonly atNodes: PlainRule;
  private readonly atFineNodes: PlainRule;

  constructor(
    private readonly set: PanelSet,
    private readonly discs: Discs,
    upsampling: number,
  ) {
    this.fine = new Upsampled(set, upsampling);
    this.atNodes = new PlainRule(set.nodes);
    this.atFineNodes = this.fine.interpolations ? new PlainRule(this.fine.nodes) : this.atNodes;
    // An upsampled node's density is spread over its whole panel.
    const spread = this.fine.interpolations ? set.order : 0;
    this.clearance = discs.radius.map((radius, node) => Math.max(2 * radius, spread * set.nodes.spacing[node]));
  }

  fill(trace: Trace, runs: Int32Array, out: Float64Array, complex: boolean, workspace: Workspace): void {
    const sides = { targets: this.atNodes.sidesOf(trace).targets, sources: this.atFineNodes.sidesOf(trace).sources };
    const interactions = { ...sides, runs, out, complex };
    if (!this.fine.interpolations)
      return fillTwoSided(trace.potential.kernel, interactions, this.discs.sides, workspace);
    this.fillUpsampled(trace.potential.kernel, interactions, this.discs.sides, (node) => node, workspace);
  }

  block(trace: Trace, rows: Int32Array, columns: Int32Array | Sources, out: Matrix, workspace: Workspace): void {
    const { kernel } = trace.potential;
    const all = this.atNodes.sidesOf(trace).targets;
    const targets = {
      ...gatherPoints(all, rows),
      value: all.value && gatherValues(all.value, rows),
      derivative: all.derivative && gatherValues(all.derivative, rows),
    };
    const sides = this.discs.sides.map((centres) => gatherCentres(centres, rows));
    const entries = { targets, runs: runsOfMatrix(out), out: out.data, complex: out.complex };
    if (!(columns instanceof Int32Array))
      return fillTwoSided(kernel, { ...entries, sources: columns }, sides, workspace);
    const { sources } = this.atFineNodes.sidesOf(trace);
    if (this.fine.interpolations)
      this.fillUpsampled(kernel, { ...entries, sources }, sides, (at) => columns[at], workspace);
    else fillTwoSided(kernel, { ...entries, sources: gatherSources(sources, columns) }, sides, workspace);
  }

  async plan(
    request: Omit<SumRequest, 'sources' | 'targets'>,
    evaluator: Evaluator,
    context: Context,
  ): Promise<Summation> {
    const { fine } = this;
    const { count, position, residue } = this.set.nodes;
    const [front, back] = this.discs.sides;
    const targets = { count: 2 * count, position: paired(position, position), residue: paired(residue, residue) };
    const centres = { order: front.order, offset: paired(front.offset, back.offset) };
    const sum = await evaluator.plan({ ...request, sources: fine.nodes, targets, centres }, context);
    return {
      async apply(strengths) {
        const upsampled = strengths.map(({ charge, dipole }) =>
          weighted(
            { charge: charge && fine.interpolate(charge), dipole: dipole && fine.interpolate(dipole) },
            fine.nodes.weight,
          ),
        );
        return (await sum.apply(upsampled)).map(({ value, gradient }) => ({
          value: meanOfHalves(value),
          gradient: gradient?.map(meanOfHalves),
        }));
      },
    };
  }

  /** The sources are all fine nodes, while the runs count columns, each of which stands for the node `nodeOf` gives. */
  private fillUpsampled(
    kernel: Kernel,
    { targets, sources, runs, out, complex }: Interactions,
    sides: readonly Centres[],
    nodeOf: (column: number) => number,
    workspace: Workspace,
  ): void {
    const { order } = this.set;
    const { order: fineOrder, interpolations } = this.fine;
    const width = widthOf(complex);
    const fineRuns: number[] = [];
    /** For each entry: its place in `out`, its node, and where the fine entries of the node's panel begin. */
    const places: number[] = [];
    const flush = (): void =>
      workspace.scoped((scratch) => {
        const fine = scratch.float64((width * fineOrder * fineRuns.length) / RUN);
        fillTwoSided(kernel, { targets, sources, runs: Int32Array.from(fineRuns), out: fine, complex }, sides, scratch);
        for (let at = 0; at < places.length; at += 3) {
          const matrix = interpolations![Math.floor(places[at + 1] / order)];
          for (let part = 0; part < width; part++) {
            let sum = 0;
            for (let m = 0, j = places[at + 1] % order; m < fineOrder; m++, j += order)
              sum += fine[width * (places[at + 2] + m) + part] * matrix[j];
            out[width * places[at] + part] = sum;
          }
        }
        fineRuns.length = places.length = 0;
      });
    const starts = new Map<number, number>();
    for (let at = 0; at < runs.length; at += RUN) {
      starts.clear();
      for (let column = 0; column < runs[at + 2]; column++) {
        const node = nodeOf(runs[at + 1] + column);
        const panel = Math.floor(node / order);
        let start = starts.get(panel);
        if (start === undefined) {
          starts.set(panel, (start = (fineOrder * fineRuns.length) / RUN));
          fineRuns.push(runs[at], panel * fineOrder, fineOrder, start, 0);
        }
        places.push(runs[at + 3] + column, node, start);
      }
      if (fineOrder * fineRuns.length >= RUN * ENTRIES_AT_ONCE) flush();
    }
    if (places.length > 0) flush();
  }
}
