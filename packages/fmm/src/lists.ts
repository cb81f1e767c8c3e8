// Sets up assembly/lists.wasm.ts, which says how the lists are made.
import type { FittedExpansions, InteractionLists, SeparationRules, SumLayout } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { binary } from './generated/lists.ts';

const BOXES_PER_TASK = 256;

function offsetTables(dimension: number, separation: number): { steps: Int32Array; gaps: Float64Array } {
  const radius = 2 * separation + 1;
  const base = 2 * radius + 1;
  const [steps, gaps] = [new Int32Array(2 ** dimension), new Float64Array(base ** dimension)];
  for (let axis = 0, stride = 1; axis < dimension; axis++, stride *= base) {
    for (let orthant = 0; orthant < steps.length; orthant++) steps[orthant] += ((orthant >> axis) & 1) * stride;
    for (let offset = 0; offset < gaps.length; offset++) {
      gaps[offset] = Math.max(gaps[offset], Math.abs((Math.floor(offset / stride) % base) - radius) - 1);
    }
  }
  return { steps, gaps };
}

export function buildLists(
  { tree, sourceStart, sourceEnd, targetCount }: SumLayout,
  ownTargets: Int32Array,
  { separation, overhang, fewPoints, deepestDrop }: SeparationRules,
  { topLevel, reach }: Pick<FittedExpansions, 'topLevel' | 'reach'>,
  workspace: Workspace,
): InteractionLists {
  const { dimension, boxes, level, parent, firstChild, orthant } = tree;
  const levels = tree.levelStart.length - 1;
  const { steps, gaps } = offsetTables(dimension, separation);
  const offsetsUsed = workspace.int32(levels * gaps.length);
  return workspace.scoped((scratch) => {
    const addresses = (arrays: readonly ArrayBufferView[]): Int32Array =>
      scratch.copy(Int32Array.from(arrays, (array) => array.byteOffset));
    const centres = addresses(tree.centre.flatMap((axis, index) => [axis, tree.centreResidue[index]]));
    const halves = Float64Array.from(tree.levelStart, (_, depth) => tree.rootHalf / 2 ** depth);
    const levelsUsed = scratch.int32(levels);
    const numbers = [
      dimension,
      gaps.length,
      separation,
      overhang,
      fewPoints,
      deepestDrop,
      Math.min(topLevel, levels),
      reach,
    ];
    const ofTree = [
      level,
      parent,
      firstChild,
      orthant,
      centres,
      halves,
      sourceStart,
      sourceEnd,
      targetCount,
      ownTargets,
    ];
    const arrays = [...ofTree, steps, gaps, offsetsUsed, levelsUsed].map((array) => scratch.adopt(array).byteOffset);
    const settings = scratch.copy(Float64Array.of(...numbers, ...arrays));
    const preorder = scratch.int32(boxes);
    scratch.call(binary, 'writePreorder', firstChild, 0, preorder);
    // A box may inherit whatever was a child of a neighbour of any of its ancestors.
    const stackLength = levels * (2 + Math.min(boxes, ((4 * separation + 2) ** dimension * (levels + 2)) / 2)) + 32;
    const stacks = scratch.float64(scratch.threads * stackLength);
    const visit = (lists: readonly Int32Array[], write: boolean): void => {
      const shape = [boxes, BOXES_PER_TASK, levels];
      const tasks = Math.ceil(boxes / BOXES_PER_TASK);
      scratch.parallel(
        binary,
        'visit',
        tasks,
        settings,
        preorder,
        ...shape,
        stacks,
        8 * stackLength,
        addresses(lists),
        write,
      );
    };

    const starts = [0, 1, 2, 3].map(() => workspace.int32(boxes + 1));
    visit(
      starts.flatMap((start) => [start, start]),
      false,
    );
    const lists = starts.map((start) => ({
      start,
      items: workspace.int32(scratch.call(binary, 'accumulate', start, boxes + 1)),
    }));
    visit(
      lists.flatMap(({ start, items }) => [start, items]),
      true,
    );
    const [peers, multipoles, locals, direct] = lists;
    return {
      topLevel: levelsUsed.includes(1) ? levelsUsed.indexOf(1) : Infinity,
      offsetsUsed,
      peers,
      multipoles,
      locals,
      direct,
    };
  });
}
