import type { Vector } from './chart.ts';
import { boundsOf } from './extent.ts';

/** Cells are this many tolerances wide, so that few points need to look into a second one. */
const CELL = 37.3;

/** For each point, the first that lies within a positive `tolerance` of it along every axis. */
export function weld(points: readonly Vector[], tolerance: number): Int32Array {
  const { min } = boundsOf(points);
  const mask = 2 ** Math.ceil(Math.log2(2 * points.length + 2)) - 1;
  const head = new Int32Array(mask + 1).fill(-1);
  const link = new Int32Array(points.length);
  const first = new Int32Array(points.length);
  const cell = (at: number, axis: number, side: number): number =>
    Math.floor(((at - min[axis]) / tolerance + side) / CELL + 0.41);
  const bucket = (i: number, j: number, k: number): number => {
    const hash = Math.imul(Math.imul(Math.imul(i, 0x9e3779b1) + j, 0x85ebca6b) + k, 0xc2b2ae35);
    return (hash ^ (hash >>> 15)) & mask;
  };
  const find = ([x, y, z]: Vector): number => {
    for (let i = cell(x, 0, -1); i <= cell(x, 0, 1); i++) {
      for (let j = cell(y, 1, -1); j <= cell(y, 1, 1); j++) {
        for (let k = cell(z, 2, -1); k <= cell(z, 2, 1); k++) {
          for (let other = head[bucket(i, j, k)]; other >= 0; other = link[other]) {
            const at = points[other];
            if (Math.max(Math.abs(at[0] - x), Math.abs(at[1] - y), Math.abs(at[2] - z)) <= tolerance) return other;
          }
        }
      }
    }
    return -1;
  };
  points.forEach((point, index) => {
    first[index] = find(point);
    if (first[index] >= 0) return;
    const own = bucket(cell(point[0], 0, 0), cell(point[1], 1, 0), cell(point[2], 2, 0));
    first[index] = index;
    link[index] = head[own];
    head[own] = index;
  });
  return first;
}
