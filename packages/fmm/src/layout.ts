// Puts sources and targets in one tree, and sorts each by it.
import {
  type Axes,
  GROUP_SIZE,
  type Points,
  type SeparationRules,
  type SumLayout,
  type SumRequest,
} from '@huygens/core';
import { buildTree, type SpatialItems, type SpatialTree, type Workspace } from '@huygens/numerics';
import { sumError } from '@huygens/numerics/internal';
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

/** The sources, and then the targets unless they are the same points. A target with a centre is its disc. */
function itemsOf({ sources, targets, centres }: Geometry, shared: boolean, scratch: Workspace): SpatialItems {
  const count = sources.count + (shared ? 0 : targets.count);
  function join(head: Float64Array | undefined, tail: Float64Array | undefined): Float64Array {
    const both = scratch.float64(count);
    if (head) both.set(head);
    if (tail && !shared) both.set(tail, sources.count);
    return both;
  }
  const position = sources.position.map((x, axis) => join(x, targets.position[axis]));
  if (!sources.residue && !targets.residue && !centres) return { position };
  const residue = position.map((_, axis) => join(sources.residue?.[axis], targets.residue?.[axis]));
  if (!centres) return { position, residue };
  const radius = scratch.float64(count);
  const ofTargets = (array: Float64Array): Float64Array => array.subarray(sources.count);
  centres.offset.forEach((step, axis) =>
    moveToCentres(ofTargets(position[axis]), ofTargets(residue[axis]), step, ofTargets(radius)),
  );
  for (let i = sources.count; i < count; i++) radius[i] = Math.sqrt(radius[i]);
  return { position, residue, radius };
}

function moveToCentres(
  position: Float64Array,
  residue: Float64Array,
  offset: Float64Array,
  squares: Float64Array,
): void {
  for (let i = 0; i < offset.length; i++) {
    const coarse = position[i] + offset[i];
    const fine = residue[i] + sumError(position[i], offset[i]);
    position[i] = coarse + fine;
    residue[i] = sumError(coarse, fine);
    squares[i] += offset[i] * offset[i];
  }
}

function sameAxes(a: Axes | undefined, b: Axes | undefined): boolean {
  if (!a || !b) return a === b;
  return a.every(
    (axis, index) => axis === b[index] || (axis.length === b[index].length && axis.every((x, i) => x === b[index][i])),
  );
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

/** From the centre of a target's disc and on to its edge; Infinity if the two coincide. */
function distanceBetween({ sources, targets, offset }: SumLayout, source: number, target: number): number {
  let squared = 0;
  let radiusSquared = 0;
  for (let axis = 0; axis < sources.position.length; axis++) {
    const fine =
      (sources.residue ? sources.residue[axis][source] : 0) - (targets.residue ? targets.residue[axis][target] : 0);
    const difference = sources.position[axis][source] - targets.position[axis][target] + fine;
    squared += difference * difference;
    if (offset) radiusSquared += offset[axis][target] * offset[axis][target];
  }
  return squared > 0 ? Math.sqrt(squared) + Math.sqrt(radiusSquared) : Infinity;
}

/** Pairs each point with the last one of the other kind along the Morton curve. */
function closestNeighbours(layout: SumLayout, before: Int32Array | undefined): number {
  let least = Infinity;
  for (let at = 1; at < (before ? before.length : layout.sources.count); at++) {
    const source = before ? before[at] - 1 : at;
    const target = before ? at - before[at] - 1 : at - 1;
    if (source >= 0 && target >= 0) least = Math.min(least, distanceBetween(layout, source, target));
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

type Ranges = Pick<SumLayout, 'sourceStart' | 'sourceEnd' | 'targetCount' | 'groups'> & { ownTargets: Int32Array };

/** Without `before`, each item is a source and a target. */
function rangesOf(
  { boxes, start, end, ownEnd, order }: SpatialTree,
  before: Int32Array | undefined,
  workspace: Workspace,
): Ranges {
  const [sourceStart, sourceEnd, targetCount, ownTargets] = [0, 1, 2, 3].map(() => workspace.int32(boxes));
  const groups = workspace.int32(3 * (boxes + Math.ceil(order.length / GROUP_SIZE)));
  let length = 0;
  for (let box = 0; box < boxes; box++) {
    const first = start[box] - (before ? before[start[box]] : 0);
    const last = ownEnd[box] - (before ? before[ownEnd[box]] : 0);
    sourceStart[box] = before ? before[start[box]] : start[box];
    sourceEnd[box] = before ? before[end[box]] : end[box];
    targetCount[box] = end[box] - (before ? before[end[box]] : 0) - first;
    ownTargets[box] = last - first;
    for (let at = first; at < last; at += GROUP_SIZE) {
      groups[length++] = box;
      groups[length++] = at;
      groups[length++] = Math.min(last, at + GROUP_SIZE);
    }
  }
  return { sourceStart, sourceEnd, targetCount, ownTargets, groups: groups.subarray(0, length) };
}

export function arrange(
  geometry: Geometry,
  { leafSize, overhang }: SeparationRules,
  workspace: Workspace,
): Arrangement {
  const { sources, targets, centres } = geometry;
  const shared = !centres && sameAxes(sources.position, targets.position) && sameAxes(sources.residue, targets.residue);
  return workspace.scoped((scratch) => {
    const items = itemsOf(geometry, shared, scratch);
    const tree = buildTree(items, {
      leafSize: (shared ? 1 : 2) * leafSize,
      overhang,
      workspace: shared ? workspace : scratch,
    });
    const sourceIndices = shared ? tree.order : workspace.int32(sources.count);
    const targetIndices = shared ? tree.order : workspace.int32(targets.count);
    const before = shared ? undefined : splitOrder(tree.order, sourceIndices, targetIndices);
    const sourceOrder = new Permutation(sourceIndices, workspace);
    const targetOrder = shared ? sourceOrder : new Permutation(targetIndices, workspace);
    const sorted = (order: Permutation, axes: Axes | undefined, first = 0): Axes | undefined =>
      axes?.map((axis) => order.sort(axis.subarray(first)));
    const sortedSources: Points = {
      count: sources.count,
      position: sorted(sourceOrder, items.position)!,
      residue: sorted(sourceOrder, sources.residue && items.residue),
    };
    const sortedTargets = (): Points => ({
      count: targets.count,
      position: sorted(targetOrder, items.position, sources.count)!,
      residue: sorted(targetOrder, (targets.residue ?? centres) && items.residue, sources.count),
    });
    const { ownTargets, ...ranges } = rangesOf(tree, before, workspace);
    const layout: SumLayout = {
      ...ranges,
      tree: copyBoxes(tree, workspace),
      sources: { ...sortedSources, normal: geometry.dipoles ? sorted(sourceOrder, sources.normal) : undefined },
      targets: shared ? sortedSources : sortedTargets(),
      offset: sorted(targetOrder, centres?.offset),
    };
    return { layout, sourceOrder, targetOrder, ownTargets, closest: () => closestNeighbours(layout, before) };
  });
}
