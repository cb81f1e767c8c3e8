// Makes one level of a tree from the one above.
import { type CellSorter, CUBE_LENGTH, DEPTH_BITS, levelsPerKey, type SpatialItems, sumError } from './cells.ts';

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

/** The first index in the range whose key is above `key`. */
function firstAbove(keys: Int32Array, start: number, end: number, key: number): number {
  while (start < end) {
    const middle = (start + end) >>> 1;
    if (keys[middle] <= key) start = middle + 1;
    else end = middle;
  }
  return start;
}

/** The boxes of one level. Its arrays may be longer. */
export interface Generation {
  count: number;
  readonly parent: Int32Array;
  readonly firstChild: Int32Array;
  readonly orthant: Int32Array;
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly ownEnd: Int32Array;
  readonly centre: readonly Float64Array[];
  readonly residue: readonly Float64Array[];
}

export function emptyGeneration(dimension: number, room: number): Generation {
  const block = new ArrayBuffer(room * (24 + 16 * dimension));
  const integers = (row: number): Int32Array => new Int32Array(block, 4 * row * room, room);
  const axes = (row: number): Float64Array[] =>
    Array.from({ length: dimension }, (_, axis) => new Float64Array(block, 8 * (row + axis) * room, room));
  const [parent, firstChild, orthant, start, end, ownEnd] = [0, 1, 2, 3, 4, 5].map(integers);
  return { count: 0, parent, firstChild, orthant, start, end, ownEnd, centre: axes(3), residue: axes(3 + dimension) };
}

export function boxesToSplit(
  boxes: Generation,
  half: number,
  leafSize: number,
  items: SpatialItems,
  sorter: CellSorter,
): Int32Array {
  const { count, start, end, residue } = boxes;
  const chosen = new Int32Array(count);
  let total = 0;
  for (let box = 0; box < count; box++) {
    let splits = end[box] - start[box] > leafSize;
    // Past the last bits of the residue, the children's centres would not be exact.
    for (let axis = 0; splits && axis < residue.length; axis++) splits = Math.abs(residue[axis][box]) <= half * 2 ** 30;
    if (splits && sorter.keys[start[box]] === sorter.keys[end[box] - 1])
      splits = !allCoincide(items, sorter.order, start[box], end[box]);
    if (splits) chosen[total++] = box;
  }
  return chosen.subarray(0, total);
}

export function cubesOf({ centre, residue, start, end }: Generation, chosen: Int32Array, half: number): Float64Array {
  const cubes = new Float64Array(CUBE_LENGTH * chosen.length);
  const integers = new Int32Array(cubes.buffer);
  for (let index = 0, at = 0; index < chosen.length; index++, at += CUBE_LENGTH) {
    for (let axis = 0; axis < centre.length; axis++) {
      cubes[at + axis] = centre[axis][chosen[index]];
      cubes[at + 3 + axis] = residue[axis][chosen[index]];
    }
    cubes[at + 6] = half;
    integers[2 * at + 14] = start[chosen[index]];
    integers[2 * at + 15] = end[chosen[index]];
  }
  return cubes;
}

/** Parents and children are numbered within their levels. `depth` counts the levels since the keys were made. */
export function splitBoxes(boxes: Generation, chosen: Int32Array, keys: Int32Array, depth: number): Generation {
  const dimension = boxes.centre.length;
  const children = emptyGeneration(dimension, chosen.length << dimension);
  const { parent, orthant, start, end } = children;
  const shift = DEPTH_BITS + dimension * (levelsPerKey(dimension) - depth - 1);
  let count = 0;
  for (let box = 0, next = 0; box < boxes.count; box++) {
    const last = boxes.end[box];
    let from = last;
    boxes.firstChild[box] = count;
    if (next < chosen.length && chosen[next] === box) {
      next++;
      const corner = ((keys[boxes.start[box]] >> shift) >> dimension) << dimension;
      from = firstAbove(keys, boxes.start[box], last, (corner << shift) + depth);
    }
    for (boxes.ownEnd[box] = from; from < last; count++) {
      const cell = keys[from] >> shift;
      parent[count] = box;
      orthant[count] = cell & ((1 << dimension) - 1);
      start[count] = from;
      from = end[count] = firstAbove(keys, from, last, (cell << shift) | ((1 << shift) - 1));
    }
  }
  children.count = count;
  return children;
}

export function placeChildren(boxes: Generation, children: Generation, axis: number, half: number): void {
  const { count, parent, orthant } = children;
  const [above, aboveResidue] = [boxes.centre[axis], boxes.residue[axis]];
  const [centre, residue] = [children.centre[axis], children.residue[axis]];
  for (let child = 0; child < count; child++) {
    const step = (((orthant[child] >> axis) & 1) - 0.5) * half;
    const coarse = above[parent[child]] + step;
    const fine = aboveResidue[parent[child]] + sumError(above[parent[child]], step);
    centre[child] = coarse + fine;
    residue[child] = sumError(coarse, fine);
  }
}
