import type { Workspace } from '../runtime/workspace.ts';
import { type CellSorter, levelsPerKey, plainSorter, type SpatialItems } from './cells.ts';
import { boxesToSplit, cubesOf, emptyGeneration, type Generation, placeChildren, splitBoxes } from './generation.ts';
import { threadedSorter } from './threaded-sorter.ts';

/** Boxes of 1e-48 times the root: squares and inverse powers of their sizes are still far from the ends of the range. */
const DEEPEST_LEVEL = 160;

export interface TreeOptions {
  /** A box is split if it holds more items than this, unless they all coincide. */
  readonly leafSize?: number;
  /** A ball goes down only into boxes whose half-width times this is at least its radius. */
  readonly overhang?: number;
  /** Keeps every box's sides off the middle of the items, where symmetric bodies tend to meet. */
  readonly offCentre?: boolean;
  /** With one, the same tree is built on its threads, and the tree's `order` lies in it. */
  readonly workspace?: Workspace;
}

/**
 * An adaptive quadtree or octree without empty boxes. Boxes are numbered level by level from the root, 0, and along
 * the Morton curve within a level. Every item's centre lies in the closed cube of its box.
 */
export interface SpatialTree {
  readonly dimension: number;
  readonly boxes: number;
  /** Level l has the boxes from levelStart[l] to before levelStart[l + 1], of half-width rootHalf / 2^l. */
  readonly levelStart: Int32Array;
  readonly rootHalf: number;
  readonly level: Int32Array;
  /** -1 for the root. */
  readonly parent: Int32Array;
  /** The children of box b run from firstChild[b] to before firstChild[b + 1]. */
  readonly firstChild: Int32Array;
  /** Bit a is set if the box is the upper half of its parent along axis a. */
  readonly orthant: Int32Array;
  /** A box's centre is exactly centre + centreResidue. One array for each axis. */
  readonly centre: readonly Float64Array[];
  readonly centreResidue: readonly Float64Array[];
  /** Items by box: those in and below box b run from order[start[b]] to before order[end[b]]. */
  readonly order: Int32Array;
  readonly start: Int32Array;
  readonly end: Int32Array;
  /** Those before ownEnd[b] are in no child: all of a leaf's, and otherwise the balls too large to go down. */
  readonly ownEnd: Int32Array;
}

function extentOf(position: Float64Array): number[] {
  let low = position.length > 0 ? position[0] : 0;
  let high = low;
  for (let i = 0; i < position.length; i++) {
    const x = position[i];
    if (x >= low && x <= high) continue;
    low = Math.min(low, x);
    high = Math.max(high, x);
  }
  if (!Number.isFinite(low / 2 + high / 2)) throw new RangeError('A tree needs finite coordinates and radii.');
  return [low, high];
}

/** A cube round the items whose half-width has few bits, so that the centres of all boxes below it are exact. */
function rootCube({ position, residue }: SpatialItems, offCentre: boolean): { centre: number[]; half: number } {
  const extents = position.map(extentOf);
  const blur = Math.max(0, ...(residue ?? []).flatMap(extentOf).map(Math.abs));
  const reach = Math.max(...extents.map(([low, high]) => high / 2 - low / 2)) + blur || 1;
  const unit = 2 ** (Math.floor(Math.log2(reach)) - 6);
  const centre = extents.map(([low, high]) => (Math.round((low / 2 + high / 2) / unit) + (offCentre ? 3 : 0)) * unit);
  const needed = Math.max(
    reach,
    ...extents.map(([low, high], a) => Math.max(high - centre[a], centre[a] - low) + blur),
  );
  const units = Math.floor(needed / unit) + 1;
  // Halving a large odd number of units never puts a side 3 units from the centre.
  return { centre, half: (offCentre ? units | 1 : units) * unit };
}

function copyShifted(from: Int32Array, count: number, shift: number, to: Int32Array, at: number): void {
  for (let i = 0; i < count; i++) to[at + i] = from[i] + shift;
}

function joinGenerations(generations: readonly Generation[], rootHalf: number, order: Int32Array): SpatialTree {
  const dimension = generations[0].centre.length;
  const levelStart = new Int32Array(generations.length + 1);
  generations.forEach(({ count }, depth) => (levelStart[depth + 1] = levelStart[depth] + count));
  const boxes = levelStart[generations.length];
  const [level, parent, orthant, start, end, ownEnd] = [0, 1, 2, 3, 4, 5].map(() => new Int32Array(boxes));
  const [centre, centreResidue] = [0, 1].map(() => generations[0].centre.map(() => new Float64Array(boxes)));
  const firstChild = new Int32Array(boxes + 1);
  generations.forEach((generation, depth) => {
    const { count } = generation;
    const at = levelStart[depth];
    level.fill(depth, at, at + count);
    copyShifted(generation.parent, count, depth > 0 ? levelStart[depth - 1] : -1, parent, at);
    copyShifted(generation.firstChild, count, at + count, firstChild, at);
    const sources = [
      generation.orthant,
      generation.start,
      generation.end,
      generation.ownEnd,
      ...generation.centre,
      ...generation.residue,
    ];
    [orthant, start, end, ownEnd, ...centre, ...centreResidue].forEach((to, row) =>
      to.set(sources[row].subarray(0, count), at),
    );
  });
  firstChild[boxes] = boxes;
  return {
    dimension,
    boxes,
    levelStart,
    rootHalf,
    level,
    parent,
    firstChild,
    orthant,
    centre,
    centreResidue,
    order,
    start,
    end,
    ownEnd,
  };
}

function countUp(order: Int32Array): void {
  for (let i = 0; i < order.length; i++) order[i] = i;
}

function growTree(items: SpatialItems, leafSize: number, offCentre: boolean, sorter: CellSorter): SpatialTree {
  const dimension = items.position.length;
  const root = rootCube(items, offCentre);
  countUp(sorter.order);
  const generations: Generation[] = [];
  let boxes = emptyGeneration(dimension, 1);
  boxes.count = 1;
  boxes.end[0] = sorter.order.length;
  root.centre.forEach((x, axis) => (boxes.centre[axis][0] = x));
  for (let level = 0, half = root.half; boxes.count > 0; level++, half /= 2) {
    generations.push(boxes);
    const chosen = boxesToSplit(boxes, half, level < DEEPEST_LEVEL ? leafSize : Infinity, items, sorter);
    const depth = level % levelsPerKey(dimension);
    if (depth === 0 && chosen.length > 0) sorter.sort(cubesOf(boxes, chosen, half));
    const children = splitBoxes(boxes, chosen, sorter.keys, depth);
    for (let axis = 0; axis < dimension; axis++) placeChildren(boxes, children, axis, half);
    boxes = children;
  }
  return joinGenerations(generations, root.half, sorter.order);
}

export function buildTree(
  items: SpatialItems,
  { leafSize = 16, overhang = 1, offCentre = false, workspace }: TreeOptions = {},
): SpatialTree {
  const dimension = items.position.length;
  if (dimension !== 2 && dimension !== 3) throw new RangeError(`A tree needs 2 or 3 axes, not ${dimension}.`);
  if (items.radius && extentOf(items.radius)[0] < 0) throw new RangeError('A tree needs radii of at least 0.');
  if (!workspace) return growTree(items, leafSize, offCentre, plainSorter(items, overhang));
  return workspace.scoped((scratch) =>
    growTree(items, leafSize, offCentre, threadedSorter(items, overhang, workspace, scratch)),
  );
}
