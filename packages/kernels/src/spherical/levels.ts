// The shifts of every level that the lists use, as the Level records of assembly/spherical/state.ts.
import type { BoxLists, InteractionLists, SumLayout } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { writeRecord } from '../expansions/records.ts';
import { type BoxAccuracy, WIDTH } from './orders.ts';
import { buildShift, type ShiftShape } from './shifts.ts';

/** Offsets of list 2 along an axis. */
const SPAN = 7;
const OFFSETS = SPAN ** 3;
/** In widths of a box. Beyond it, orders hardly fall. */
const WIDEST_GAP = 2 ** 12;

export interface FittedLevel {
  readonly accuracy: BoxAccuracy;
  readonly order: number;
}

export interface Levels {
  readonly records: Int32Array;
  readonly highestOrder: number;
  /** Of one channel of all the multipoles, or of all the local expansions. */
  readonly expansionBytes: number;
}

/** Largest first, which is all that the cube's symmetries leave of an offset. */
function stepsOf(offset: number): number[] {
  const digits = [offset % SPAN, Math.floor(offset / SPAN) % SPAN, Math.floor(offset / SPAN ** 2)];
  return digits.map((digit) => Math.abs(digit - (SPAN - 1) / 2)).sort((a, b) => b - a);
}

function remembered(cache: Map<string, number>, key: readonly unknown[], make: () => number): number {
  const name = key.join();
  if (!cache.has(name)) cache.set(name, make());
  return cache.get(name)!;
}

/** A level that no list uses only passes expansions on, as above a tight cluster. It is seen from further away. */
function withOrdersNeeded(
  fitted: readonly (FittedLevel | undefined)[],
  { level: levelOf, levelStart }: SumLayout['tree'],
  { topLevel, peers, locals, multipoles }: InteractionLists,
): (FittedLevel | undefined)[] {
  const ofMultipoles = new Set(multipoles.items.map((box) => levelOf[box]));
  let gap = 1;
  return fitted.map((own, level) => {
    if (!own || level < topLevel) return undefined;
    const hasItems = ({ start }: BoxLists): boolean => start[levelStart[level]] < start[levelStart[level + 1]];
    gap = hasItems(peers) || hasItems(locals) || ofMultipoles.has(level) ? 1 : Math.min(2 * gap, WIDEST_GAP);
    return gap === 1 ? own : { ...own, order: Math.min(own.order, own.accuracy.order([gap + 1, 0, 0])) };
  });
}

export function buildLevels(
  possible: readonly (FittedLevel | undefined)[],
  tree: SumLayout['tree'],
  lists: InteractionLists,
  planes: 1 | 2,
  workspace: Workspace,
): Levels {
  const { levelStart } = tree;
  const { topLevel, offsetsUsed } = lists;
  const fitted = withOrdersNeeded(possible, tree, lists);
  const shifts = new Map<string, number>();
  const shiftFor = (shape: ShiftShape): number =>
    remembered(shifts, [JSON.stringify(shape)], () => buildShift(shape, planes, workspace).byteOffset);

  function shiftsAcross({ accuracy, order: highest }: FittedLevel, used: Int32Array): Int32Array {
    const bySteps = new Map<string, number>();
    return used.map((isUsed, offset) => {
      if (!isUsed) return 0;
      const steps = stepsOf(offset);
      return remembered(bySteps, steps, () => {
        const order = Math.min(highest, accuracy.order(steps));
        const distance = WIDTH * Math.hypot(...steps);
        return shiftFor({ kind: 'across', kappa: accuracy.kappa, distance, fromOrder: order, toOrder: order });
      });
    });
  }

  const records = workspace.int32(fitted.length);
  let [expansionBytes, highestOrder] = [0, 0];
  for (let level = topLevel; level < fitted.length; level++) {
    const [own, below] = [fitted[level]!, fitted[level + 1]];
    const { accuracy, order } = own;
    const across = shiftsAcross(own, offsetsUsed.subarray(level * OFFSETS, (level + 1) * OFFSETS));
    const toChild = { kappa: accuracy.kappa, distance: 0.5 };
    records[level] = writeRecord(workspace, [accuracy.radius], {
      order,
      firstBox: levelStart[level],
      offset: expansionBytes,
      merge: below && shiftFor({ kind: 'merge', ...toChild, fromOrder: below.order, toOrder: order }),
      split: below && shiftFor({ kind: 'split', ...toChild, fromOrder: order, toOrder: below.order }),
      across: workspace.copy(across),
      distinct: workspace.copy(Int32Array.of(...new Set(across.filter((shift) => shift !== 0)), 0)),
    }).byteOffset;
    expansionBytes += (levelStart[level + 1] - levelStart[level]) * 8 * (order + 1) * (order + 2);
    highestOrder = Math.max(highestOrder, order);
  }
  return { records, highestOrder, expansionBytes };
}
