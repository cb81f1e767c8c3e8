import { type Cube, DEPTH_BITS, levelsPerKey, sortIntoCells, type SpatialItems, sumError } from './cells.ts';

/** Boxes of 1e-48 times the root: squares and inverse powers of their sizes are still far from the ends of the range. */
const DEEPEST_LEVEL = 160;

export interface TreeOptions {
  /** A box is split if it holds more items than this, unless they all coincide. */
  readonly leafSize?: number;
  /** A ball goes down only into boxes whose half-width times this is at least its radius. */
  readonly overhang?: number;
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

function extentOf(position: Float64Array): [number, number] {
  let [low, high, poison] = [Infinity, -Infinity, 0];
  for (let i = 0; i < position.length; i++) {
    const x = position[i];
    if (x < low) low = x;
    if (x > high) high = x;
    poison += x * 0;
  }
  if (poison !== 0) throw new RangeError('A tree needs finite coordinates.');
  return position.length > 0 ? [low, high] : [0, 0];
}

/** A cube round the items whose half-width has few bits, so that the centres of all boxes below it are exact. */
function rootCube({ position, residue }: SpatialItems): Cube {
  const extents = position.map(extentOf);
  const blur = Math.max(0, ...(residue ?? []).flatMap(extentOf).map(Math.abs));
  const reach = Math.max(...extents.map(([low, high]) => high / 2 - low / 2)) + blur || 1;
  const unit = 2 ** (Math.floor(Math.log2(reach)) - 6);
  const centre = extents.map(([low, high]) => Math.round((low / 2 + high / 2) / unit) * unit);
  const needed = Math.max(
    reach,
    ...extents.map(([low, high], a) => Math.max(high - centre[a], centre[a] - low) + blur),
  );
  return { centre, residue: centre.map(() => 0), half: (Math.floor(needed / unit) + 1) * unit };
}

function allCoincide({ position, residue }: SpatialItems, order: Int32Array, start: number, end: number): boolean {
  const first = order[start];
  return position.every((x, axis) => {
    const fine = residue?.[axis];
    for (let i = start + 1; i < end; i++) {
      if (x[order[i]] - x[first] + (fine ? fine[order[i]] - fine[first] : 0) !== 0) return false;
    }
    return true;
  });
}

/** The first index in the range whose key is at least `key`. */
function lowerBound(keys: Int32Array, start: number, end: number, key: number): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (keys[middle] < key) start = middle + 1;
    else end = middle;
  }
  return start;
}

export function buildTree(items: SpatialItems, { leafSize = 16, overhang = 1 }: TreeOptions = {}): SpatialTree {
  const dimension = items.position.length;
  if (dimension !== 2 && dimension !== 3) throw new RangeError(`A tree needs 2 or 3 axes, not ${dimension}.`);
  if (items.radius?.some((radius) => !(radius >= 0))) throw new RangeError('A tree needs radii of at least 0.');
  const count = items.position[0].length;
  const levels = levelsPerKey(dimension);
  const root = rootCube(items);
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) order[i] = i;
  const keys = new Int32Array(count);
  const [level, parent, orthant, start, end] = [[0], [-1], [0], [0], [count]];
  const [ownEnd, firstChild, levelStart]: number[][] = [[], [], []];
  const centre = root.centre.map((x) => [x]);
  const residue = root.residue.map((x) => [x]);

  function canSplit(box: number, half: number): boolean {
    if (end[box] - start[box] <= leafSize || level[box] === DEEPEST_LEVEL) return false;
    // Past the last bits of the residue, the children's centres would not be exact.
    for (const fine of residue) if (Math.abs(fine[box]) > half * 2 ** 30) return false;
    return keys[start[box]] !== keys[end[box] - 1] || !allCoincide(items, order, start[box], end[box]);
  }

  function addChild(box: number, which: number, half: number, from: number, to: number): void {
    level.push(level[box] + 1);
    parent.push(box);
    orthant.push(which);
    start.push(from);
    end.push(to);
    for (let axis = 0; axis < dimension; axis++) {
      const step = (which >> axis) & 1 ? half / 2 : -half / 2;
      const coarse = centre[axis][box] + step;
      const fine = residue[axis][box] + sumError(centre[axis][box], step);
      centre[axis].push(coarse + fine);
      residue[axis].push(sumError(coarse, fine));
    }
  }

  let half = 2 * root.half;
  for (let box = 0; box < level.length; box++) {
    if (level[box] === levelStart.length) {
      levelStart.push(box);
      half /= 2;
    }
    firstChild.push(level.length);
    ownEnd.push(end[box]);
    if (!canSplit(box, half)) continue;
    const [first, last] = [start[box], end[box]];
    const depth = level[box] % levels;
    if (depth === 0) {
      const cube = { centre: centre.map((x) => x[box]), residue: residue.map((x) => x[box]), half };
      sortIntoCells(items, cube, overhang, order.subarray(first, last), keys.subarray(first, last));
    }
    const shift = DEPTH_BITS + dimension * (levels - depth - 1);
    const corner = depth === 0 ? 0 : (keys[first] >> (shift + dimension)) << (shift + dimension);
    let from = (ownEnd[box] = lowerBound(keys, first, last, corner + depth + 1));
    for (let which = 0; from < last; which++) {
      const to = lowerBound(keys, from, last, corner + (which + 1) * (1 << shift));
      if (to > from) addChild(box, which, half, from, to);
      from = to;
    }
  }

  const boxes = level.length;
  levelStart.push(boxes);
  firstChild.push(boxes);
  return {
    dimension,
    boxes,
    levelStart: new Int32Array(levelStart),
    rootHalf: root.half,
    level: new Int32Array(level),
    parent: new Int32Array(parent),
    firstChild: new Int32Array(firstChild),
    orthant: new Int32Array(orthant),
    centre: centre.map((x) => new Float64Array(x)),
    centreResidue: residue.map((x) => new Float64Array(x)),
    order,
    start: new Int32Array(start),
    end: new Int32Array(end),
    ownEnd: new Int32Array(ownEnd),
  };
}
