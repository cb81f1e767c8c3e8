// Sorts items along the Morton curve of one box, several levels at a time.

/** Points, or balls if they have radii. An item lies at position + residue, where the residue is of rounding size. */
export interface SpatialItems {
  readonly position: readonly Float64Array[];
  readonly residue?: readonly Float64Array[];
  readonly radius?: Float64Array;
}

/**
 * Doubles in a cube: its centre and the centre's residue, for three axes each, its half-width, and two integers, the
 * first place of its items in the order and their end.
 */
export const CUBE_LENGTH = 8;
const RESIDUE = 3;
const HALF = 6;

export function rangeOf(cube: Float64Array): Int32Array {
  return new Int32Array(cube.buffer, cube.byteOffset + 8 * (CUBE_LENGTH - 1), 2);
}

export interface CellSorter {
  readonly order: Int32Array;
  readonly keys: Int32Array;
  /** Writes the keys of each cube's items, and sorts both stably. A ball comes before the cells inside its own. */
  sort(cubes: Float64Array): void;
}

/** The low bits of a key: how many levels the item may descend. The bits above name its cell at that depth. */
export const DEPTH_BITS = 4;

/** The levels that one key of 31 bits tells apart. */
export function levelsPerKey(dimension: number): number {
  return dimension === 2 ? 13 : 9;
}

/** What rounding takes from a + b. */
export function sumError(a: number, b: number): number {
  const sum = a + b;
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

function spread2(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}

function spread3(bits: number): number {
  bits = (bits | (bits << 16)) & 0x030000ff;
  bits = (bits | (bits << 8)) & 0x0300f00f;
  bits = (bits | (bits << 4)) & 0x030c30c3;
  return (bits | (bits << 2)) & 0x09249249;
}

function addAxis(items: SpatialItems, cube: Float64Array, axis: number, order: Int32Array, keys: Int32Array): void {
  const position = items.position[axis];
  const residue = items.residue?.[axis];
  const centre = cube[axis];
  const centreResidue = cube[RESIDUE + axis];
  const flat = items.position.length === 2;
  const middle = 1 << (levelsPerKey(items.position.length) - 1);
  const width = cube[HALF] / middle;
  const perWidth = 1 / width;
  for (let i = 0; i < order.length; i++) {
    const x = position[order[i]];
    const fine = residue ? residue[order[i]] : 0;
    const place = (x - centre + (fine - centreResidue)) * perWidth + middle;
    let cell = (place + 1e-6) | 0;
    if (place - cell < 1e-6) {
      // An item on the wrong side of a wall by one rounding would lie far outside its box fifty levels down.
      const step = (cell - middle) * width;
      if (x - (centre + step) + (fine - (centreResidue + sumError(centre, step))) < 0) cell--;
    }
    cell = Math.max(0, Math.min(2 * middle - 1, cell));
    keys[i] |= (flat ? spread2(cell) : spread3(cell)) << (axis + DEPTH_BITS);
  }
}

/** Cuts each key at the last level whose boxes have a half-width of at least radius / overhang. */
function stopBalls(
  items: SpatialItems,
  cube: Float64Array,
  overhang: number,
  order: Int32Array,
  keys: Int32Array,
): void {
  const dimension = items.position.length;
  const levels = levelsPerKey(dimension);
  const { radius } = items;
  for (let i = 0; i < order.length; i++) {
    let depth = levels;
    if (radius && radius[order[i]] > 0) {
      const fit = (overhang * cube[HALF]) / radius[order[i]];
      if (fit < 1 << levels) depth = Math.max(0, 31 - Math.clz32(fit));
    }
    const cut = DEPTH_BITS + dimension * (levels - depth);
    keys[i] = ((keys[i] >> cut) << cut) | depth;
  }
}

function radixSort(keys: Int32Array, order: Int32Array, firstBit: number): void {
  const count = keys.length;
  const passes = count < 1024 ? 5 : 3;
  const bits = Math.ceil((31 - firstBit) / passes);
  const mask = (1 << bits) - 1;
  const starts = new Int32Array(mask + 2);
  let [fromKeys, fromOrder] = [keys, order];
  let [toKeys, toOrder]: Int32Array[] = [new Int32Array(count), new Int32Array(count)];
  for (let pass = 0, shift = firstBit; pass < passes; pass++, shift += bits) {
    starts.fill(0);
    for (let i = 0; i < count; i++) starts[((fromKeys[i] >> shift) & mask) + 1]++;
    for (let digit = 0; digit <= mask; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < count; i++) {
      const to = starts[(fromKeys[i] >> shift) & mask]++;
      toKeys[to] = fromKeys[i];
      toOrder[to] = fromOrder[i];
    }
    [fromKeys, fromOrder, toKeys, toOrder] = [toKeys, toOrder, fromKeys, fromOrder];
  }
  keys.set(fromKeys);
  order.set(fromOrder);
}

/** For those who have no workspace. */
export function plainSorter(items: SpatialItems, overhang: number): CellSorter {
  const order = new Int32Array(items.position[0].length);
  const keys = new Int32Array(order.length);
  function sort(cubes: Float64Array): void {
    for (let at = 0; at < cubes.length; at += CUBE_LENGTH) {
      const cube = cubes.subarray(at);
      const [first, end] = rangeOf(cube);
      const [ownOrder, ownKeys] = [order.subarray(first, end), keys.subarray(first, end).fill(0)];
      for (let axis = 0; axis < items.position.length; axis++) addAxis(items, cube, axis, ownOrder, ownKeys);
      stopBalls(items, cube, overhang, ownOrder, ownKeys);
      radixSort(ownKeys, ownOrder, items.radius ? 0 : DEPTH_BITS);
    }
  }
  return { order, keys, sort };
}
