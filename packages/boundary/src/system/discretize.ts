import {
  type BoundaryRule,
  type Context,
  type NearEntries,
  RUN,
  slicePoints,
  type Trace,
  type WallFunction,
} from '@huygens/core';
import type { SparseMatrix, Workspace } from '@huygens/numerics';
import { addMultipliers } from './multipliers.ts';
import { type Block, type Numbering, type Stretch, stretchesOf } from './numbering.ts';
import { Triplets } from './triplets.ts';

export interface DiscreteTrace {
  readonly equation: number;
  readonly trace: Trace;
  readonly near: NearEntries;
  /** Where each node's runs begin in `near`. */
  readonly firstRun: Int32Array;
}

/** A system on a rule: the smooth rule and near entries of each trace, and all that comes from no kernel. */
export interface DiscreteSystem {
  readonly numbering: Numbering;
  readonly rule: BoundaryRule;
  readonly traces: readonly DiscreteTrace[];
  /** Local terms, multipliers and constants, scaled, over the intermediate densities too. */
  readonly couplings: SparseMatrix;
}

function couplingsOf(numbering: Numbering, rule: BoundaryRule, workspace: Workspace): SparseMatrix {
  const { system, nodes, blocks } = numbering;
  const triplets = new Triplets();
  const each = (
    stretches: readonly Stretch[],
    factor: WallFunction,
    add: (node: number, re: number, im: number) => void,
  ): void => {
    for (const { wall, start, end } of stretches) {
      const { re, im } = factor(wall, slicePoints(nodes, start, end), workspace);
      for (let node = start; node < end; node++) add(node, re[node - start], im ? im[node - start] : 0);
    }
  };
  system.densities.forEach(({ local }, equation) => {
    const row = blocks[equation];
    for (const { density, factor } of local) {
      const column = blocks[density];
      const shared = row.stretches.filter(({ start }) => column.index[start] >= 0);
      each(shared, factor, (node, re, im) => {
        const scale = row.rowScale[node] * column.columnScale[node];
        triplets.add(row.index[node], column.index[node], scale * re, scale * im);
      });
    }
  });
  addMultipliers(numbering, rule, triplets);
  const onWall = new Map(stretchesOf(nodes).map((stretch) => [stretch.wall, stretch]));
  system.constants.forEach(({ walls, columns, integrals, constants = [] }, index) => {
    const within = ({ stretches, index: places }: Block): readonly Stretch[] =>
      walls?.flatMap((wall) => onWall.get(wall) ?? []).filter(({ start }) => places[start] >= 0) ?? stretches;
    const place = numbering.constants[index];
    for (const { equation, factor } of columns) {
      const { index: rowOf, rowScale } = blocks[equation];
      each(within(blocks[equation]), factor, (node, re, im) =>
        triplets.add(rowOf[node], place, rowScale[node] * re, rowScale[node] * im),
      );
    }
    for (const { density, weight } of integrals) {
      const { index: columnOf, columnScale } = blocks[density];
      each(within(blocks[density]), weight, (node, re, im) => {
        const scale = nodes.weight[node] * columnScale[node];
        triplets.add(place, columnOf[node], scale * re, scale * im);
      });
    }
    for (const { constant, factor } of constants)
      triplets.add(place, numbering.constants[constant], factor.re, factor.im);
  });
  return triplets.compress(numbering.total, system.complex, workspace);
}

export async function discretize(
  numbering: Numbering,
  rule: BoundaryRule,
  context: Context,
  leftOut?: ReadonlySet<Trace>,
): Promise<DiscreteSystem> {
  const { system, nodes } = numbering;
  const { workspace } = context;
  const traces: DiscreteTrace[] = [];
  for (const [equation, density] of system.densities.entries()) {
    for (const trace of density.traces) {
      if (leftOut?.has(trace)) continue;
      const { runs, values } = await rule.near(trace, system.complex, context);
      const firstRun = workspace.int32(nodes.count + 1);
      for (let at = 0; at < runs.length; at += RUN) firstRun[runs[at] + 1]++;
      for (let node = 0; node < nodes.count; node++) firstRun[node + 1] += firstRun[node];
      traces.push({
        equation,
        trace,
        near: { runs: workspace.adopt(runs), values: workspace.adopt(values) },
        firstRun,
      });
    }
  }
  return { numbering, rule, traces, couplings: couplingsOf(numbering, rule, workspace) };
}
