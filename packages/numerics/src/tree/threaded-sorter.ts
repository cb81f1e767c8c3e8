import { binary } from '../generated/tree.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type CellSorter, CUBE_LENGTH, rangeOf, type SpatialItems } from './cells.ts';

const BUCKETS = 256;
/** The items of one task. A cube with several times as many is shared among the threads. */
const SHARE = 2 ** 14;
const CUBES_PER_TASK = 16;

/** `order` lies in `workspace`, and all else in `scratch`. */
export function threadedSorter(
  items: SpatialItems,
  overhang: number,
  workspace: Workspace,
  scratch: Workspace,
): CellSorter {
  const count = items.position[0].length;
  const order = workspace.int32(count);
  const keys = scratch.int32(count);
  const addressOf = (array: Float64Array | undefined): number => scratch.adopt(array)?.byteOffset ?? 0;
  const arrays = [order, keys, scratch.float64(count), scratch.float64(count)].map((array) => array.byteOffset);
  const axes = [items.position, items.residue].flatMap((all) => [0, 1, 2].map((axis) => addressOf(all?.[axis])));
  const job = scratch.copy(Int32Array.of(items.position.length, ...arrays, addressOf(items.radius), ...axes));
  const counts = scratch.int32(BUCKETS * Math.max(scratch.threads, Math.ceil(count / SHARE)));
  const starts = scratch.int32(BUCKETS + 1);

  function sortLarge(cube: Float64Array): void {
    const [first, end] = rangeOf(cube);
    const tasks = Math.ceil((end - first) / SHARE);
    scratch.parallel(binary, 'countBuckets', tasks, job, overhang, cube, SHARE, counts);
    for (let bucket = 0, place = (starts[0] = first); bucket < BUCKETS; starts[++bucket] = place) {
      for (let at = bucket; at < BUCKETS * tasks; at += BUCKETS) {
        const size = counts[at];
        counts[at] = place;
        place += size;
      }
    }
    scratch.parallel(binary, 'fillBuckets', tasks, job, cube, SHARE, counts);
    scratch.parallel(binary, 'sortBucket', BUCKETS, job, starts, counts);
  }

  return {
    order,
    keys,
    sort(given) {
      const cubes = scratch.copy(given);
      const total = cubes.length / CUBE_LENGTH;
      const ranges = new Int32Array(cubes.buffer, cubes.byteOffset, 2 * cubes.length);
      for (let end = 2 * CUBE_LENGTH - 1; end < ranges.length; end += 2 * CUBE_LENGTH) {
        if (ranges[end] - ranges[end - 1] < 2 * SHARE) continue;
        sortLarge(cubes.subarray((end + 1) / 2 - CUBE_LENGTH));
        ranges[end] = ranges[end - 1];
      }
      const tasks = Math.ceil(total / CUBES_PER_TASK);
      scratch.parallel(binary, 'sortCubes', tasks, job, overhang, cubes, total, CUBES_PER_TASK, counts);
      scratch.free(cubes);
    },
  };
}
