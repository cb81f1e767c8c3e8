// Puts sources and targets in one tree, and sorts each by it.
import {
  type Axes,
  GROUP_SIZE,
  type Points,
  type SeparationRules,
  type SumLayout,
  type SumRequest,
} from '@huygens/core';
import { buildTree, type SpatialItems, type SpatialTree, sumError, type Workspace } from '@huygens/numerics';
import { Permutation } from './permutation.ts';

export interface Arrangement {
  readonly layout: SumLayout;
  readonly sourceOrder: Permutation;
  readonly targetOrder: Permutation;
  /** How many targets each box holds itself. */
  readonly ownTargets: Int32Array;
  /** The distance of some close pair of a source and a target that do not coincide; Infinity if it finds none. */
  readonly closest: () => number;
}

type Geometry = Pick<SumRequest, 'sources' | 'targets' | 'centres' | 'dipoles'>;

/** The discs of targets with centres. */
function discsOf({ count, position, residue }: Points, offset: Axes): SpatialItems {
  const radius = new Float64Array(count);
  const centre = position.map(() => new Float64Array(count));
  const fine = position.map(() => new Float64Array(count));
  position.forEach((x, axis) => {
    for (let i = 0; i < count; i++) {
      const step = offset[axis][i];
      const rest = sumError(x[i], step) + (residue ? residue[axis][i] : 0);
      centre[axis][i] = x[i] + step + rest;
      fine[axis][i] = sumError(x[i] + step, rest);
      radius[i] += step * step;
    }
  });
  return { position: centre, residue: fine, radius: radius.map(Math.sqrt) };
}

function joinItems(first: SpatialItems, second: SpatialItems): SpatialItems {
  const [count, more] = [first.position[0].length, second.position[0].length];
  function join(head: Float64Array | undefined, tail: Float64Array | undefined): Float64Array {
    const both = new Float64Array(count + more);
    if (head) both.set(head);
    if (tail) both.set(tail, count);
    return both;
  }
  const hasResidue = first.residue ?? second.residue;
  return {
    position: first.position.map((x, axis) => join(x, second.position[axis])),
    residue: hasResidue?.map((_, axis) => join(first.residue?.[axis], second.residue?.[axis])),
    radius: second.radius && join(undefined, second.radius),
  };
}

function sameAxes(a: Axes | undefined, b: Axes | undefined): boolean {
  return a && b ? a.every((axis, index) => axis === b[index]) : a === b;
}

/** Splits an order of the sources followed by the targets, and counts the sources before each place. */
function splitOrder(order: Int32Array, sources: Int32Array, targets: Int32Array): Int32Array {
  const before = new Int32Array(order.length + 1);
  let seen = 0;
  for (let at = 0; at < order.length; at++) {
    if (order[at] < sources.length) sources[seen++] = order[at];
    else targets[at - seen] = order[at] - sources.length;
    before[at + 1] = seen;
  }
  return before;
}

/** Neighbours along the Morton curve. Items from `firstTarget` on are targets, and those before `sources` sources. */
function closestNeighbours(items: SpatialItems, order: Int32Array, sources: number, firstTarget: number): number {
  const { position, residue, radius } = items;
  let [least, lastSource, lastTarget] = [Infinity, -1, -1];
  for (let at = 0; at < order.length; at++) {
    const item = order[at];
    const other = item < sources ? lastTarget : lastSource;
    if (item < sources) lastSource = item;
    if (item >= firstTarget) lastTarget = item;
    if (other < 0) continue;
    let squared = 0;
    for (let axis = 0; axis < position.length; axis++) {
      const fine = residue ? residue[axis][item] - residue[axis][other] : 0;
      squared += (position[axis][item] - position[axis][other] + fine) ** 2;
    }
    if (squared > 0) least = Math.min(least, Math.sqrt(squared) + (radius ? radius[item] + radius[other] : 0));
  }
  return least;
}

function copyBoxes(tree: SpatialTree, workspace: Workspace): SumLayout['tree'] {
  const { dimension, boxes, levelStart, rootHalf } = tree;
  return {
    dimension,
    boxes,
    levelStart,
    rootHalf,
    level: workspace.copy(tree.level),
    parent: workspace.copy(tree.parent),
    firstChild: workspace.copy(tree.firstChild),
    orthant: workspace.copy(tree.orthant),
    centre: tree.centre.map((axis) => workspace.copy(axis)),
    centreResidue: tree.centreResidue.map((axis) => workspace.copy(axis)),
  };
}

export function arrange(geometry: Geometry, rules: SeparationRules, workspace: Workspace): Arrangement {
  const { sources, targets, centres } = geometry;
  const shared = !centres && sameAxes(sources.position, targets.position) && sameAxes(sources.residue, targets.residue);
  const places = centres ? discsOf(targets, centres.offset) : targets;
  const items = shared ? { position: sources.position, residue: sources.residue } : joinItems(sources, places);
  const tree = buildTree(items, { leafSize: (shared ? 1 : 2) * rules.leafSize, overhang: rules.overhang });

  const sourceIndices = shared ? workspace.copy(tree.order) : workspace.int32(sources.count);
  const targetIndices = shared ? sourceIndices : workspace.int32(targets.count);
  const before = shared ? undefined : splitOrder(tree.order, sourceIndices, targetIndices);
  const sourcesBefore = (at: number): number => (before ? before[at] : at);
  const targetsBefore = (at: number): number => (before ? at - before[at] : at);
  const [sourceStart, sourceEnd, targetCount] = [0, 1, 2].map(() => workspace.int32(tree.boxes));
  const ownTargets = new Int32Array(tree.boxes);
  const groups: number[] = [];
  for (let box = 0; box < tree.boxes; box++) {
    const first = targetsBefore(tree.start[box]);
    const own = (ownTargets[box] = targetsBefore(tree.ownEnd[box]) - first);
    sourceStart[box] = sourcesBefore(tree.start[box]);
    sourceEnd[box] = sourcesBefore(tree.end[box]);
    targetCount[box] = targetsBefore(tree.end[box]) - first;
    for (let at = 0; at < own; at += GROUP_SIZE) groups.push(box, first + at, first + Math.min(own, at + GROUP_SIZE));
  }

  const sourceOrder = new Permutation(sourceIndices, workspace);
  const targetOrder = shared ? sourceOrder : new Permutation(targetIndices, workspace);
  const sorted = (order: Permutation, axes: Axes | undefined): Axes | undefined => axes?.map((x) => order.sort(x));
  const sortedPoints = (order: Permutation, { position, residue }: SpatialItems): Points => ({
    count: position[0].length,
    position: sorted(order, position)!,
    residue: sorted(order, residue),
  });
  const sortedSources = sortedPoints(sourceOrder, sources);
  const layout: SumLayout = {
    tree: copyBoxes(tree, workspace),
    sources: { ...sortedSources, normal: geometry.dipoles ? sorted(sourceOrder, sources.normal) : undefined },
    targets: shared ? sortedSources : sortedPoints(targetOrder, places),
    offset: sorted(targetOrder, centres?.offset),
    sourceStart,
    sourceEnd,
    targetCount,
    groups: workspace.copy(new Int32Array(groups)),
  };
  const closest = (): number => closestNeighbours(items, tree.order, sources.count, shared ? 0 : sources.count);
  return { layout, sourceOrder, targetOrder, ownTargets, closest };
}
